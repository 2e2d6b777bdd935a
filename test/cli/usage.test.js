const { spawnSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { CLI, folderWith, refines, reportOf, ROOT } = require('../support/cli');
const { refinesIn } = require('../support/warm-cli');

test.each([
  [[], /a file is missing\n.*`refines <impl> \[spec\]`/],
  [['bacth', 'corpus'], /no command or file `bacth`\n.*`batch`/],
  [['a.gcl', '--tiemout', '3'], /no flag `--tiemout`\n.*`--timeout`/],
  [['a.gcl', '--jobs', '2'], /`check` has no flag `--jobs`/],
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
