// The compiled search: against Spin on models that Spin takes some seconds for, and its growth with the number of states.
const { spawnSync } = require('node:child_process');
const { CLI, folderWith, isInstalled, medians, ratio, refines, seconds, skipped } = require('./measure');

const list = (count, item) => Array.from({ length: count }, (_, at) => item(at));
const together = (calls) => calls.map((call, at) => (at + 1 < calls.length ? `fork(${call})` : call)).join('; ');

/** Lamport's bakery. A process that would draw a number above `top` starts again. */
function bakery(count, top) {
  return {
    title: `the bakery algorithm for ${count} processes`,
    'impl.gcl': `proc P(me: int) =
  while true do
    local most; drawing[me], most := true, 0;
    for k in 0..${count} do most := max(most, number[k]) end;
    if most < ${top} then number[me] := most + 1 end;
    drawing[me] := false;
    if most < ${top} then
      for k in 0..${count} do
        await not drawing[k];
        await number[k] = 0 or number[k] > number[me] or (number[k] = number[me] and k >= me)
      end;
      busy := busy + 1; busy := busy - 1; number[me] := 0
    end
  end
end
drawing, number := [${list(count, () => false)}], [${list(count, () => 0)}];
${together(list(count, (me) => `P(${me})`))}`,
    'spec.pre': 'pre busy = 0\nalways busy <= 1',
    promela: `bool drawing[${count}]; byte number[${count}], busy;
active [${count}] proctype P() {
  byte most, k;
  do :: drawing[_pid] = true;
     for (k : 0 .. ${count - 1}) { most = (number[k] > most -> number[k] : most) }
     if :: most < ${top} -> number[_pid] = most + 1; most = 0; drawing[_pid] = false;
           for (k : 0 .. ${count - 1}) {
             !drawing[k]; number[k] == 0 || number[k] > number[_pid] || (number[k] == number[_pid] && k >= _pid)
           }
           busy++; assert(busy == 1); busy--; number[_pid] = 0
        :: else -> most = 0; drawing[_pid] = false
     fi
  od
}`,
  };
}

/** Philosophers who take the lower of their two forks first. No two are alike, and few of their steps commute. */
function table(count) {
  const pairs = list(count, (seat) => (seat + 1 < count ? [seat, seat + 1] : [0, seat]));
  return {
    title: `${count} philosophers with locks`,
    'impl.gcl': `proc Take(k: int) = await free[k] then free[k] := false end end
proc Dine(low: int, high: int) = while true do Take(low); Take(high); free[low] := true; free[high] := true end end
free := [${list(count, () => true)}];
${together(pairs.map((pair) => `Dine(${pair})`))}`,
    'spec.pre': 'deadlock-free',
    promela: `bool taken[${count}];
inline take(k) { d_step { !taken[k]; taken[k] = true } }
${pairs.map(([low, high], seat) => `active proctype P${seat}() { do :: take(${low}); take(${high}); taken[${low}] = false; taken[${high}] = false od }`).join('\n')}`,
  };
}

function againstSpin({ title, promela, ...files }) {
  const row = `${title} / spin, end to end`;
  if (!isInstalled('spin') || !isInstalled('gcc')) return skipped(row, 'spin and gcc');
  const cwd = folderWith({ ...files, 'model.pml': promela });
  const script = 'spin -a model.pml && gcc -O2 -w -DSAFETY -o pan pan.c && ./pan -m10000000 | grep -q "errors: 0"';
  const [ours, theirs] = medians(
    3,
    () => refines([...Object.keys(files), '--timeout', '120'], { cwd }),
    () => seconds('sh', ['-c', script], { cwd }),
  );
  return ratio(row, ours, theirs, 1);
}

/** Four counters that each depend on the next, so that nothing is reduced. There are about `size` to the fourth states. */
function counters(size) {
  const cwd = folderWith({
    'impl.gcl': `proc P(me: int) = while true do a[me] := (a[me] + 1 + a[(me + 1) % 4] % 2) % ${size} end end
a := [0, 0, 0, 0]; ${together(list(4, (me) => `P(${me})`))}`,
    'spec.pre': 'deadlock-free',
  });
  const start = performance.now();
  const args = [CLI, 'impl.gcl', 'spec.pre', '--timeout', '300', '--no-infer', '--verbose'];
  const { stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  const { states, bytes } = JSON.parse(stderr.split('\n').find((line) => line.includes('"finding":"closed"')));
  return { states, bytes, time: (performance.now() - start) / 1000 };
}

module.exports = () => {
  const [small, large] = [38, 68].map(counters);
  const growth = (title, measure) => {
    const factor = (10 * (large[measure] / small[measure])) / (large.states / small.states);
    return {
      title,
      figure: `${factor.toFixed(1)} (${small.states} to ${large.states})`,
      target: '<= 12',
      met: factor <= 12,
    };
  };
  return [
    againstSpin(bakery(4, 4)),
    againstSpin(table(12)),
    growth('the time for ten times the states', 'time'),
    growth('the memory for ten times the states', 'bytes'),
    ratio(
      `${large.states} states in ${Math.round(large.bytes / 2 ** 20)} MB / a microsecond for each`,
      large.time,
      large.states / 1e6,
      1,
    ),
  ];
};
