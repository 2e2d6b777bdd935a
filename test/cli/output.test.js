const { spawnSync } = require('node:child_process');
const { existsSync, lstatSync, readdirSync, readFileSync, symlinkSync } = require('node:fs');
const { join } = require('node:path');
const { WRONG, SPEC } = require('../batch/samples');
const { CLI, folderWith, started } = require('../support/cli');
const { refinesIn } = require('../support/warm-cli');

const CHECK = ['a.gcl', 'a.pre'];
let cwd;
const read = (file) => readFileSync(join(cwd, file), 'utf8');
const inShell = (script) =>
  spawnSync('bash', ['-c', `refines() { "${process.execPath}" "${CLI}" "$@"; }; ${script}`], { cwd, encoding: 'utf8' });

beforeEach(() => {
  cwd = folderWith({ 'a.gcl': WRONG, 'a.pre': SPEC, 'old.html': 'earlier', 'folder/file': '' });
});

const check = (...flags) => refinesIn(cwd, [...CHECK, ...flags]);

test('--output takes the place of stdout, in the format that is given or that the name tells', async () => {
  expect(await check('--output', 'r.xml')).toEqual({ status: 1, stdout: '', stderr: '' });
  expect(read('r.xml')).toMatch(/^<\?xml/);
  await check('--output', 'r.xml', '--format', 'csv');
  expect(read('r.xml')).toMatch(/^name,/);
});

test('--report adds files, and writes through a link', async () => {
  symlinkSync('old.html', join(cwd, 'link'));
  expect((await check('--report', 'html=link', '--report', 'r.json')).stdout).toMatch(/^refuted/);
  expect([read('old.html').slice(0, 9), read('r.json')[0]]).toEqual(['<!doctype', '{']);
  expect(lstatSync(join(cwd, 'link')).isSymbolicLink()).toBe(true);
});

test.each([
  ['missing/r.json', 'its folder does not exist'],
  ['folder/file/r.json', 'its folder is a file'],
  ['folder', 'it is a folder'],
  ['a.gcl', 'it is named like an input'],
  ['old.html', 'this run already uses it'],
])('%s is refused before anything is run', async (file, cause) => {
  const { status, stderr } = await check('--report', 'html=old.html', '--report', `json=${file}`);
  expect([status, stderr]).toEqual([2, `error: cannot write ${file}: ${cause}\n`]);
  expect([read('old.html'), read('a.gcl')]).toEqual([expect.stringContaining('nothing was checked'), WRONG]);
});

test.each([
  ['--timout 3 --report html=old.html'],
  ['--output old.html --format htlm'],
  ['--report htlm=old.html'],
  ['--output old.html --output new.html'],
  ['b.pre --output=old.html'],
  ['--report old.html --timeout'],
])('after %s, the earlier report is gone', async (flags) => {
  expect((await check(...flags.split(' '))).status).toBe(2);
  expect(read('old.html')).toContain('nothing was checked');
});

test('bad usage overwrites no operand, and its SARIF has a location', async () => {
  await refinesIn(cwd, ['merge', 'old.html', '--output', './old.html', '--report', 'r.sarif']);
  expect(read('old.html')).toBe('earlier');
  const [{ locations }] = JSON.parse(read('r.sarif')).runs[0].results;
  expect(locations).toMatchObject([{ physicalLocation: { artifactLocation: { uri: 'old.html' } } }]);
});

(process.platform === 'linux' ? test : test.skip)('streams, descriptors and pipes are written, not replaced', () => {
  const reports = '--report csv=/dev/stdout --report csv=/dev/stderr --report csv=/dev/fd/3 --report csv=pipe';
  inShell(`for f in 1 2 3; do echo earlier > $f; done; mkfifo pipe; cat pipe > 4 &
    refines a.gcl a.pre --output /dev/null ${reports} >> 1 2>> 2 3>> 3; wait`);
  for (const file of '123') expect(read(file)).toMatch(/^earlier\nname,.*\r\na.gcl,.*\r\n$/);
  expect([read('4').slice(0, 5), lstatSync(join(cwd, 'pipe')).isFIFO()]).toEqual(['name,', true]);
});

test('a write that fails half way leaves the earlier file, and the other reports are written', () => {
  const { status, stderr } = inShell("trap '' XFSZ; ulimit -f 4; refines a.gcl a.pre --output old.html --report r.csv");
  expect([status, read('old.html')]).toEqual([2, 'earlier']);
  expect(stderr).toMatch(/^error: cannot write old.html: .*\n$/);
  expect(readdirSync(cwd).sort()).toEqual(['a.gcl', 'a.pre', 'folder', 'old.html', 'r.csv']);
});

test('a closed pipe changes neither the exit code nor the files', async () => {
  const run = started(['batch', '.', '--report', 'r.csv'], { cwd });
  run.child.stdout.destroy();
  expect(await run.ended).toBe(1);
  expect(run.stderr).not.toMatch(/EPIPE|error/);
  expect(read('r.csv')).toContain('refuted');
});

(existsSync('/dev/full') ? test : test.skip)('a full disk behind stdout is an error', () => {
  expect(inShell('refines a.gcl a.pre > /dev/full')).toMatchObject({
    status: 2,
    stderr: 'error: cannot write the output: the disk is full\n',
  });
});
