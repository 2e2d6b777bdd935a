// What must hold of the process, whatever the check is doing.
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { CLI, folderWith, refines } = require('./support/cli');

const cwd = folderWith({
  'skip.gcl': 'skip',
  'cubes.pre': 'post x * x * x + y * y * y + z * z * z != 42',
  'slow.gcl':
    'function f(n: nat, k: int): int = if n = 0 then k else f(n - 1, 2 * k) + f(n - 1, 2 * k + 1); x := f(200, 1)',
  'one.pre': "post x' = 1",
  'linear.pre': "post x' + y' = x + y",
  'move.gcl':
    'if x > y then x, y := x - 1, y + 1 end { x + y = old(x) + old(y) } assert x < y or x + 1 > y or x - x > 0 - y * 0; z := max(x, y) { z >= x }',
  'broken.gcl': 'x = 1',
});

test.each([
  ['skip.gcl', 'cubes.pre'],
  ['slow.gcl', 'one.pre'],
])('%s against %s ends at its time limit, undecided', (...files) => {
  const { status, stdout } = refines([...files, '--timeout', '1.5', '--format', 'json'], { cwd });
  expect([status, JSON.parse(stdout).results[0].verdict]).toEqual([3, 'unknown']);
});

test('Ctrl-C ends a check that is deep in the solver', async () => {
  const child = spawn(process.execPath, [CLI, 'skip.gcl', 'cubes.pre', '--timeout', '600', '--verbose'], { cwd });
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  const [code, signal] = await once(child, 'exit');
  expect(String(signal ?? code)).toMatch(/SIGINT|130/);
});

(process.platform === 'linux' ? test : test.skip)('too little address space for Z3 is said in words', () => {
  const { status, stdout } = spawnSync(
    'sh',
    ['-c', `ulimit -v 4000000; exec "$0" "$1" move.gcl linear.pre`, process.execPath, CLI],
    { cwd, encoding: 'utf8' },
  );
  expect([status, stdout]).toEqual([3, expect.stringMatching(/ulimit -v/)]);
});

test('a syntax error has no stack trace, no colour in a pipe, and asks the solver nothing', () => {
  const { status, stdout, stderr } = refines(['broken.gcl', 'one.pre', '--verbose'], { cwd });
  expect([status, stderr]).toEqual([2, '']);
  expect(stdout).toMatch(/broken.gcl:1:3 .*\n {2}1 \| x = 1\n {4}\| {3}\^\n {2}help: /);
  expect(stdout).not.toContain('\x1b');
});
