const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { readFileSync, rmSync } = require('node:fs');
const { join } = require('node:path');
const { CLI, ROOT, folderWith, isInstalled, medians, ratio, recheck, refines, seconds, skipped } = require('./measure');

/** Each loop adds `step` to s on every turn, and so keeps `s = total(i)`. */
const SHAPES = [
  (k) => ({ step: `${k}`, total: (i) => `${k} * ${i}` }),
  (k) => ({ step: `${k} + x`, total: (i) => `(${k} + x) * ${i}` }),
  (k) => ({ step: `2 * i + ${k + 1}`, total: (i) => `${i} * ${i} + ${k} * ${i}` }),
  (k) => ({ step: `${k} - 2 * x`, total: (i) => `${k} * ${i} - 2 * x * ${i}` }),
];

function loops(count) {
  return Array.from({ length: count }, (_, at) => SHAPES[at % SHAPES.length](at + 2));
}

function batchOf(count) {
  const files = loops(count).flatMap(({ step, total }, at) => [
    [
      `loops/${at}.gcl`,
      `s, i := 0, 0;\n{ inv s = ${total('i')} and i <= n } { bound n - i }\ndo i < n -> s, i := s + ${step}, i + 1 od\n`,
    ],
    [`loops/${at}.pre`, `pre n >= 0\npost s' = ${total('n')}\n`],
  ]);
  return folderWith(Object.fromEntries(files));
}

function dafnyOf(count) {
  const methods = loops(count).map(
    (
      { step, total },
      at,
    ) => `method Loop${at}(n: int, x: int) returns (s: int) requires n >= 0 ensures s == ${total('n')}
{
  var i := 0;
  s := 0;
  while i < n invariant s == ${total('i')} && i <= n decreases n - i { s, i := s + ${step}, i + 1; }
}
`,
  );
  return folderWith({ 'loops.dfy': methods.join('') });
}

const BATCH = ['batch', 'loops', '--jobs', '2', '--format', 'json'];

function againstDafny(cwd) {
  const title = '200 annotated loops / Dafny on the same';
  if (!isInstalled('dafny')) return skipped(title, 'dafny');
  const theirs = dafnyOf(200);
  const [ours, dafny] = medians(
    3,
    () => refines(BATCH, { cwd }),
    () => seconds('dafny', ['/compile:0', '/vcsCores:2', 'loops.dfy'], { cwd: theirs }),
  );
  return ratio(title, ours, dafny, 0.25);
}

function fromCache(cwd) {
  const cached = () => refines([...BATCH, '--cache', 'cache'], { cwd });
  const afresh = () => {
    rmSync(join(cwd, 'cache'), { recursive: true, force: true });
    return cached();
  };
  const [cold, warm] = medians(3, afresh, cached);
  return ratio('200 loops from the cache / cold', warm, cold, 0.2);
}

/** The resident megabytes of a process and its workers together. */
function megabytesOf(pid) {
  const rows = spawnSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' }).stdout.trim().split('\n');
  const family = rows.map((row) => row.trim().split(/\s+/).map(Number)).filter((ids) => ids.slice(0, 2).includes(pid));
  return family.reduce((sum, [, , kilobytes]) => sum + kilobytes, 0) / 1024;
}

async function sampled(count) {
  const cwd = batchOf(count);
  const start = performance.now();
  const child = spawn(process.execPath, [CLI, ...BATCH], { cwd, stdio: 'ignore' });
  const samples = [];
  const timer = setInterval(() => samples.push(megabytesOf(child.pid)), 500);
  const [status] = await once(child, 'exit');
  clearInterval(timer);
  if (status !== 0) throw new Error(`a batch of ${count} gave ${status}`);
  return { time: (performance.now() - start) / 1000, samples };
}

async function atScale() {
  const [few, many] = [await sampled(500), await sampled(5000)];
  const half = many.samples.length >> 1;
  const [early, late] = [many.samples.slice(0, half), many.samples.slice(half)].map((part) => Math.max(...part));
  return [
    ratio('5,000 checks / 500', many.time, few.time, 11),
    {
      title: 'peak memory of 5,000 checks, in their first and second half',
      figure: `${early.toFixed(0)} MB, ${late.toFixed(0)} MB`,
      target: '< 1000 MB, and within 15%',
      met: Math.max(early, late) < 1000 && late <= 1.15 * early,
    },
  ];
}

async function underWatch() {
  const [program, specification] = ['gcl', 'pre'].map((kind) =>
    readFileSync(join(ROOT, `examples/divide.${kind}`), 'utf8'),
  );
  const cwd = folderWith({ 'impl.gcl': program, 'spec.pre': specification });
  const [cold] = medians(7, () => refines(['impl.gcl', 'spec.pre'], { cwd }));
  const again = await recheck(cwd, (edit) => program.replace('bound r', `bound r + ${edit}`));
  return ratio('a recheck under --watch / a cold check', again, cold, 0.25);
}

module.exports = async () => {
  const cwd = batchOf(200);
  return [againstDafny(cwd), fromCache(cwd), ...(await atScale()), await underWatch()];
};
