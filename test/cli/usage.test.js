const { spawnSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { CLI, folderWith, refines, reportOf, ROOT } = require('../support/cli');
const { refinesIn } = require('../support/warm-cli');

test.each([
  [[], /a file is missing\n.*`refines <impl> \[spec\]`/],
  [['bacth', 'corpus'], /no command or file `bacth`\n.*`batch`/],
  [['a.gcl', '--tiemout', '3'], /no flag `--tiemout`\n.*`--timeout`/],
  [['a.gcl', '--shard', '1/2'], /`check` has no flag `--shard`/],
  [['a.gcl', '--code-only=perhaps'], /`perhaps` is neither true nor false/],
  [['a.gcl', '--timeout', '1.2.3'], /--timeout takes a number/],
  [['a.gcl', '--no-timeout'], /no flag `--no-timeout`/],
  [['a.gcl', 'a.pre', '--spec', 'b.pre'], /too many files: b.pre/],
  [['a.gcl', 'a.pre', '--', 'b.pre'], /too many files: b.pre/],
  [['a.gcl', 'a.pre', 'help'], /too many files: help/],
  [['a.gcl', '--impl', 'b.gcl'], /no flag `--impl`/],
  [['a.gcl', ''], /a file is missing/],
  [['a.gcl', '--get-yargs-completions'], /has no flag/],
  [['batch', 'corpus', '--paths', 'b'], /no flag `--paths`/],
  [['run', 'a.gcl', '--all', '--seed', '1'], /--seed and --all are mutually exclusive/],
  [['run', 'a.gcl', '--limit', '1'], /--limit needs --all/],
  [['a.gcl', 'b.pre', 'c.pre'], /too many files: c.pre/],
  [['equiv', 'a.gcl'], /a file is missing\n.*`refines equiv <first> <second>`/],
  [['a.gcl', '--timeout'], /--timeout needs a value/],
  [['a.gcl', '--timeout', 'soon'], /--timeout takes a number/],
  [['a.gcl', '--format', 'jsno'], /--format takes one of text, json.*\n.*`json`/],
  [['a.gcl', '--report', 'pdf=a.pdf'], /--report takes FORMAT=FILE/],
  [['a.gcl', '--cache='], /--cache needs a value/],
  [['batch', '.', '--jobs', '0'], /--jobs takes a whole number/],
])('%j is bad usage', async (args, message) => {
  expect(await refinesIn(ROOT, args)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

describe('no word is dropped or misread', () => {
  const cwd = folderWith({
    '-a.gcl': "y : [true, y' = x]",
    '-a.pre': "post y' = x + 1",
    ...Object.fromEntries(['help', 'batch', '007', 'false', "'q'"].map((name) => [`${name}/a.gcl`, 'assert true'])),
  });

  test.each([
    [['--', '-a.gcl', '-a.pre'], 1],
    [['./-a.gcl', '--', '-a.pre'], 1],
    [['--timeout', '9', 'check', './-a.gcl', '--spec', './-a.pre'], 1],
    [['./-a.gcl', '--code-only=Yes'], 2],
    [['./-a.gcl', '--no-code-only=0'], 2],
    [['./-a.gcl', '--code-only', 'true'], 2],
    [['./-a.gcl', '--code-only=off', '-j1'], 0],
  ])('%j exits with %d', async (args, status) => {
    expect((await refinesIn(cwd, args)).status).toBe(status);
  });

  test('an operand may spell a command, a number or a truth value', async () => {
    const folders = ['batch', '007', "'q'", 'false', 'help'];
    const args = ['batch', ...folders.slice(0, 3), '--format=json', '-j', '1', '--strict', ...folders.slice(3)];
    const { results } = JSON.parse((await refinesIn(cwd, args)).stdout);
    expect(results.map(({ name }) => name)).toEqual(folders.map((name) => `${name}/a.gcl`));
  });
});

test('bad usage is JSON where JSON was asked for', () => {
  expect(reportOf(['--nonsense'])).toMatchObject({ status: 2, schema: 1, summary: { error: 1 } });
});

test('each command has help with an example', () => {
  const names = [
    ...refines(['--help'])
      .stdout.split('Examples:')[0]
      .matchAll(/^ {2}refines ([a-z-]+)/gm),
  ].map(([, name]) => name);
  expect(names).toEqual(expect.arrayContaining(['check', 'equiv', 'batch', 'merge', 'completion']));
  for (const name of names)
    expect(refines([name, '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Examples:\n {2}refines /m),
    });
});

test('bash completes commands, flags and choices', () => {
  const script = `refines() { "${process.execPath}" "${CLI}" "$@"; }
    eval "$(refines completion)"
    try() { COMP_WORDS=(refines "$@"); COMP_CWORD=$#; _refines_yargs_completions; echo "\${COMPREPLY[*]}"; }
    try ba; try batch . --sh; try a.gcl --tim; try batch --format sa`;
  const { stdout } = spawnSync('bash', ['-c', script], { env: { ...process.env, SHELL: 'bash' }, encoding: 'utf8' });
  expect(stdout).toBe('batch\n--shard\n--timeout\nsarif\n');
});

function loadsZ3(...args) {
  const cwd = folderWith({
    'bad.gcl': 'x := ',
    'good.gcl': '{ x < y and y < z } skip { x + 1 < z }',
    'spy.js': `const Module = require('node:module');
      const load = Module._load;
      Module._load = (name, ...rest) => {
        if (name.startsWith('z3-solver')) require('node:fs').writeFileSync('loaded', '');
        return load(name, ...rest);
      };`,
  });
  refines(args, { cwd, env: { NODE_OPTIONS: '--require ./spy.js' } });
  return existsSync(join(cwd, 'loaded'));
}

test('--help and a syntax error never load Z3, though a proof that needs it does', () => {
  expect([loadsZ3('--help'), loadsZ3('bad.gcl'), loadsZ3('batch', 'bad.gcl')]).toEqual([false, false, false]);
  expect(loadsZ3('good.gcl')).toBe(true);
});

test('under a short limit, a worker of a batch loads Z3 ahead of its first check', () => {
  expect(loadsZ3('batch', 'bad.gcl', '--timeout', '1')).toBe(true);
});
