const { folderWith, isInstalled, medians, ratio, refines, seconds, skipped } = require('./measure');

const FOR_DEADLOCK = ['impl.occ', 'spec.pre', '--model', 'failures'];

/** With `leftHanded`, the first philosopher takes the forks in the other order, and there is no deadlock. */
function philosophers(count, leftHanded) {
  return `DEF n = ${count}:
PROC diner(CHAN one, other, meal) =
  WHILE TRUE
    SEQ
      one ! ANY
      other ! ANY
      meal ! ANY
      one ! ANY
      other ! ANY
:
PROC fork(CHAN one, other) =
  WHILE TRUE
    ALT
      one ? ANY
        one ? ANY
      other ? ANY
        other ? ANY
:
CHAN near[n], far[n]:
PAR
  diner(${leftHanded ? 'far[0], near[0]' : 'near[0], far[0]'}, meal[0])
  PAR i = [1 FOR n - 1]
    diner(near[i], far[i], meal[i])
  PAR i = [0 FOR n]
    fork(near[i], far[(i + 1) \\ n])
`;
}

/** The same network for SPIN, with rendezvous channels. */
function promela(count) {
  const seats = Array.from({ length: count }, (_, i) => {
    const order = i === 0 ? 'far[0], near[0]' : `near[${i}], far[${i}]`;
    return `run diner(${order}); run fork(near[${i}], far[${(i + 1) % count}])`;
  });
  return `chan near[${count}] = [0] of { bit };
chan far[${count}] = [0] of { bit };
proctype diner(chan one, other) { do :: one ! 0; other ! 0; skip; one ! 0; other ! 0 od }
proctype fork(chan one, other) { do :: one ? 0; one ? 0 :: other ? 0; other ? 0 od }
init { atomic { ${seats.join('; ')} } }
`;
}

function chain(cells) {
  return `PROC cell (CHAN INT left?, right!)
  WHILE TRUE
    INT x:
    SEQ
      left ? x
      right ! x
:
[${cells - 1}]CHAN INT link:
PAR
  cell (in, link[0])
  PAR i = 0 FOR ${cells - 2}
    cell (link[i], link[i + 1])
  cell (link[${cells - 2}], out)
`;
}

function timing(text, args, status) {
  const cwd = folderWith({ 'impl.occ': text, 'spec.pre': 'deadlock-free' });
  return () => refines(args, { cwd, status });
}

function againstSpin() {
  const title = '10 philosophers proved deadlock-free / spin end to end';
  if (!isInstalled('spin') || !isInstalled('cc')) return skipped(title, 'spin and cc');
  const cwd = folderWith({ 'table.pml': promela(10) });
  const script = 'spin -a table.pml && cc -O2 -DSAFETY -o pan pan.c && ./pan -m10000000 | grep -q "errors: 0"';
  const [ours, theirs] = medians(3, timing(philosophers(10, true), FOR_DEADLOCK, 0), () =>
    seconds('sh', ['-c', script], { cwd }),
  );
  return ratio(title, ours, theirs, 1);
}

module.exports = () => {
  const [deadlock, cells] = medians(
    3,
    timing(philosophers(100, false), FOR_DEADLOCK, 1),
    timing(chain(20), ['impl.occ', 'spec.pre'], 0),
  );
  return [
    againstSpin(),
    ratio('the deadlock of 100 philosophers found / the 10 s limit', deadlock, 10, 1),
    ratio('a chain of 20 buffer cells proved deadlock-free / the 10 s limit', cells, 10, 1),
  ];
};
