const { renameSync } = require('node:fs');
const { join } = require('node:path');
const { folderWith, started, until, writeFiles } = require('../support/cli');
const { ENDLESS, RIGHT, SPEC, WRONG, verdicts } = require('./samples');

function watching(args, files) {
  const cwd = folderWith(files);
  const run = started([...args, '--watch', '--format', 'json'], { cwd });
  let seen = 0;
  /** Saves the files as editors do, by replacing them, and waits for the next report. */
  async function save(saved = {}) {
    for (const [file, text] of Object.entries(saved)) {
      writeFiles(cwd, { [`${file}~`]: text });
      renameSync(join(cwd, `${file}~`), join(cwd, file));
    }
    const report = await until(() => run.stdout.match(/^\{$.*?^\}$/gms)?.[seen]);
    seen++;
    return JSON.parse(report);
  }
  return { run, save };
}

test('one check is repeated when either file is saved, until Ctrl-C', async () => {
  const { run, save } = watching(['a.gcl', 'a.pre', '--timeout', '60'], { 'a.gcl': WRONG, 'a.pre': SPEC });
  expect(verdicts(await save())).toEqual(['refuted']);
  expect(verdicts(await save({ 'a.gcl': RIGHT }))).toEqual(['proved']);
  expect(verdicts(await save({ 'a.pre': "post x' = x" }))).toEqual(['refuted']);
  run.child.kill('SIGINT');
  expect(await run.ended).toBe(1);
});

test('watching ends when the reader of the reports has gone', async () => {
  const { run } = watching(['a.gcl', 'a.pre'], { 'a.gcl': WRONG, 'a.pre': SPEC });
  run.child.stdout.destroy();
  expect(await run.ended).toBe(1);
});

test('a save cuts short a check that is out of date', async () => {
  const { run, save } = watching(['a.gcl', '--timeout', '100', '--verbose'], { 'a.gcl': ENDLESS });
  await until(() => run.stderr.includes('query'));
  expect(verdicts(await save({ 'a.gcl': 'abort' }))).toEqual(['refuted']);
  run.child.kill();
});

test('a batch reruns only what changed, sees new folders, and outlives a bad manifest', async () => {
  const manifest = 'checks: [{ impl: in/*/a.gcl, spec: a.pre }]';
  const files = { 'refines.yaml': manifest, 'a.pre': SPEC, 'in/ann/a.gcl': RIGHT };
  const { run, save } = watching(['batch', '.', '--jobs', '1'], files);
  const [first] = (await save()).results;
  expect((await save({ 'in/bob/a.gcl': WRONG })).results).toMatchObject([first, { verdict: 'refuted' }]);
  expect(verdicts(await save({ 'refines.yaml': 'checks: 1' }))).toEqual(['error']);
  expect(verdicts(await save({ 'refines.yaml': manifest }))).toEqual(['proved', 'refuted']);
  run.child.kill();
});

test('a file that an occam program includes is watched too', async () => {
  const { run, save } = watching(['p.occ', '--timeout', '60'], {
    'p.occ': '#INCLUDE "lib"\nq()',
    'lib.occ': 'PROC q()\n  SKIP\n:',
  });
  expect(verdicts(await save())).toEqual(['proved']);
  expect(verdicts(await save({ 'lib.occ': 'PROC q()\n  STOP\n:' }))).toEqual(['refuted']);
  run.child.kill();
});
