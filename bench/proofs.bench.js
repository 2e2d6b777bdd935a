// Written proofs: beside Dafny, as a file grows, after an edit, and in memory.
const { spawnSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { CLI, ROOT, folderWith, isInstalled, medians, ratio, recheck, refines, skipped } = require('./measure');

/** Algorithms with a twin in Dafny. They are not ours to pass on, so they lie beside the repository. */
const TWINS = join(ROOT, '..', 'shared', 'benchmarks', 'twins');

const SHAPES = [
  (name, k) => `proc ${name}() { post #a' = #a and (forall j : 0 <= j < #a : a'[j] = a[j] + ${k}) } =
  local i : int; local b : array of int; i, b := 0, a;
  { inv 0 <= i <= #a and (forall j : 0 <= j < i : a[j] = b[j] + ${k}) and (forall j : i <= j < #a : a[j] = b[j]) }
  { bound #a - i } do i < #a -> a[i] := a[i] + ${k}; i := i + 1 od
end`,
  (name, k) => `proc ${name}() { post r' >= ${k} and (forall j : 0 <= j < #a : a[j] <= r') } =
  local i : int; i, r := 0, ${k};
  { inv 0 <= i <= #a and r >= ${k} and (forall j : 0 <= j < i : a[j] <= r) }
  { bound #a - i } do i < #a -> if a[i] > r then r := a[i] end; i := i + 1 od
end`,
  (name, k) => `proc ${name}() { post r' = (count j : 0 <= j < #a : a[j] > ${k}) } =
  local i : int; i, r := 0, 0;
  { inv 0 <= i <= #a and r = (count j : 0 <= j < i : a[j] > ${k}) }
  { bound #a - i } do i < #a -> if a[i] > ${k} then r := r + 1 end; i := i + 1 od
end`,
];

/** No two procedures are alike. `edit` changes the constant of the one in the middle. */
function procedures(count, edit = 0) {
  const names = Array.from({ length: count }, (_, at) => `Step${at}`);
  const declarations = names.map((name, at) =>
    SHAPES[at % SHAPES.length](name, at + 1 + (at === count / 2 ? 1000 * edit : 0)),
  );
  return `${declarations.join('\n')}\n${names.map((name) => `${name}()`).join(';\n')}\n`;
}

function fileOf(count) {
  return folderWith({ 'impl.gcl': procedures(count), 'spec.pre': "var a : array of int\npost #a' = #a\n" });
}

function againstDafny() {
  const title = 'annotated algorithms / Dafny';
  if (!isInstalled('dafny') || !existsSync(TWINS)) return skipped(title, 'dafny and the twins');
  const { stdout, status } = spawnSync(process.execPath, [`${TWINS}.mjs`, TWINS], { cwd: ROOT, encoding: 'utf8' });
  return { title, figure: stdout.trim().split('\n').at(-1), target: ' all, <= 1', met: status === 0 };
}

function peakMemory(cwd) {
  const report = "process.on('exit', () => require('node:fs').writeSync(2, String(process.resourceUsage().maxRSS)))";
  const preload = join(folderWith({ 'report.js': report }), 'report.js');
  const args = ['--require', preload, CLI, 'impl.gcl', 'spec.pre', '--jobs', '2'];
  const megabytes = Number(spawnSync(process.execPath, args, { cwd, encoding: 'utf8' }).stderr) / 1024;
  const figure = `${megabytes.toFixed(0)} MB`;
  return {
    title: 'peak memory of 100 procedures with two solvers',
    figure,
    target: '< 1000 MB',
    met: megabytes < 1000,
  };
}

module.exports = async () => {
  const [few, many] = [10, 100].map(fileOf);
  const [small, large] = medians(3, ...[few, many].map((cwd) => () => refines(['impl.gcl', 'spec.pre'], { cwd })));
  return [
    againstDafny(),
    ratio('100 annotated procedures / 10', large, small, 12),
    peakMemory(many),
    ratio(
      'one of them edited under --watch / the cold check',
      await recheck(many, (edit) => procedures(100, edit)),
      large,
      0.2,
    ),
  ];
};
