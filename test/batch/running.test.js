const { execFileSync, spawnSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { cpuQuota } = require('../../src/source/cores');
const { CLI, folderWith, installed, refines, reportOf, started, until } = require('../support/cli');
const { BROKEN, ENDLESS, RIGHT, SPEC, WRONG, verdicts } = require('./samples');

const MIXED = { 'spec.pre': SPEC, 'a.gcl': RIGHT, 'b.gcl': WRONG, 'c.gcl': BROKEN, 'd.gcl': '\0\x01', 'e.gcl': RIGHT };
const STUCK = { 'a.gcl': 'skip', 'b.gcl': ENDLESS, 'c.gcl': 'abort' };

/** The live processes, as their ids and their parents'. */
function processes() {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' }).trim().split('\n');
  return rows.filter((row) => !row.includes('Z')).map((row) => row.trim().split(/\s+/).map(Number));
}

/** A batch whose only worker is busy with its second check. */
async function stuckBatch(timeout, ...flags) {
  const cwd = folderWith(STUCK);
  const run = started(['batch', '.', '--jobs', '1', '--timeout', timeout, '--format', 'json', ...flags], { cwd });
  await until(() => run.stderr.includes('1 of 3'));
  const [worker] = processes().find(([, parent]) => parent === run.child.pid);
  return { cwd, run, worker };
}

test('a bad file costs only its own result, and the results do not depend on --jobs', () => {
  const cwd = folderWith(MIXED);
  const [one, three] = ['1', '3'].map((jobs) => reportOf(['batch', '.', '--jobs', jobs], { cwd }));
  expect(verdicts(one)).toEqual(['proved', 'refuted', 'error', 'error', 'proved']);
  expect(one).toMatchObject({ status: 1, summary: { proved: 2, refuted: 1, error: 2 } });
  const untimed = ({ results }) => results.map((result) => ({ ...result, timeMs: 0 }));
  expect(untimed(three)).toEqual(untimed(one));
  expect(one.stderr).toMatch(/^5 of 5 checks done, 3 not as expected$/m);
  expect(one.stderr).not.toContain('\x1b');
});

test('expectations decide the exit code and the points, and never come from the program', () => {
  const manifest = (verdict) => `checks:
    - { impl: a.gcl, spec: spec.pre, points: 2 }
    - { impl: b.gcl, spec: spec.pre, points: 3, expect: ${verdict} }
    - { impl: c.gcl, expect: [refuted, error] }`;
  const files = {
    'b.gcl': `// expect: refuted\n${WRONG}`,
    'met.yaml': manifest('refuted'),
    'unmet.yaml': manifest('proved'),
  };
  const cwd = folderWith({ ...MIXED, ...files });
  expect(reportOf(['batch', 'met.yaml'], { cwd })).toMatchObject({
    status: 0,
    results: [{ points: 2 }, { points: 3 }, {}],
  });
  const { status, stdout } = refines(['batch', 'unmet.yaml'], { cwd });
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^FAIL {2}refuted {2}b\.gcl.*b\.gcl does not refine spec\.pre.*1 not as expected\. 2 of 5 points/ms,
  );
});

test('a program that is checked alone gets a warning unless it claims something', () => {
  const files = {
    'a-bare.gcl': 'function f(n: nat): int { bound n } = 0; x := f(1) // { x = 0 }',
    'b-bare.occ': 'SKIP',
    'c.gcl': 'if true -> assert x = x fi',
    'd.gcl': '{ inv true } do false -> skip od',
    'e.gcl': "proc P() { post x' = x } = skip end P()",
  };
  const { status, warnings } = reportOf(['batch', '.', '--strict', '--jobs', '1'], { cwd: folderWith(files) });
  expect([status, ...warnings.map(({ file }) => file)]).toEqual([1, 'a-bare.gcl', 'b-bare.occ']);
});

test.each([
  [{ 'sys/fs/cgroup/a/cpu.max': '250000 100000\n', 'sys/fs/cgroup/a/b/cpu.max': 'max 100000\n' }, '0::/a/b\n', 2.5],
  [{ 'sys/fs/cgroup/cpu.max': '50000 100000\n' }, '0::/\n', 0.5],
  [
    { 'sys/fs/cgroup/cpu/cpu.cfs_quota_us': '3000\n', 'sys/fs/cgroup/cpu/cpu.cfs_period_us': '1000\n' },
    '4:cpu,cpuacct:/docker/1\n',
    3,
  ],
  [
    { 'sys/fs/cgroup/cpu/cpu.cfs_quota_us': '-1\n', 'sys/fs/cgroup/cpu/cpu.cfs_period_us': '1000\n' },
    '4:cpu:/\n',
    Infinity,
  ],
  [{}, '', Infinity],
])("a container's quota is read from %j", (files, groups, cores) => {
  expect(cpuQuota(folderWith({ ...files, 'proc/self/cgroup': groups }))).toBe(cores);
});

test('a bad manifest exits with 2, and is reported as JSON too', () => {
  const cwd = folderWith({ 'refines.yaml': 'checks:\n  - impl: a.gcl\n    point: 1' });
  expect(reportOf(['batch', '.'], { cwd })).toMatchObject({
    status: 2,
    results: [{ verdict: 'error', diagnostics: [{ file: 'refines.yaml', line: 3, column: 5 }] }],
  });
});

test('names that one check declares mean nothing to the next', () => {
  const sample = (body) => `function f(k: int): int = ${body};\nassert f(x) > x`;
  const cwd = folderWith({ 'a.gcl': sample('k + 1'), 'b.gcl': sample('k - 1'), 'c.gcl': 'assert f(x) > x' });
  expect(verdicts(reportOf(['batch', '.', '--jobs', '1', '--timeout', '60'], { cwd }))).toEqual([
    'proved',
    'refuted',
    'error',
  ]);
});

test('a worker that dies costs one result, and is replaced', async () => {
  const { run, worker } = await stuckBatch('100');
  process.kill(worker, 'SIGKILL');
  expect(await run.ended).toBe(1);
  const report = JSON.parse(run.stdout);
  expect(verdicts(report)).toEqual(['proved', 'unknown', 'refuted']);
  expect(report.results[1].diagnostics[0].message).toMatch(/worker died/);
});

test('a worker that stops answering costs one result, and is replaced', async () => {
  const { run, worker } = await stuckBatch('5');
  process.kill(worker, 'SIGSTOP');
  await run.ended;
  expect(verdicts(JSON.parse(run.stdout))).toEqual(['proved', 'unknown', 'refuted']);
});

test('after Ctrl-C the finished results are reported, and no report looks complete', async () => {
  const { cwd, run } = await stuckBatch('100', '--report', 'junit=junit.xml');
  run.child.kill('SIGINT');
  expect(await run.ended).toBe(130);
  expect(JSON.parse(run.stdout)).toMatchObject({ results: [{ name: 'a.gcl', verdict: 'proved' }], unfinished: 2 });
  expect(readFileSync(join(cwd, 'junit.xml'), 'utf8')).toContain('errors="1"');
});

test('workers do not outlive a batch that is killed', async () => {
  const { run, worker } = await stuckBatch('100');
  run.child.kill('SIGKILL');
  await expect(until(() => !processes().some(([pid]) => pid === worker))).resolves.toBe(true);
});

const withTerminal = process.platform === 'linux' && installed('script') ? test : test.skip;
withTerminal('a terminal gets a bar, which is cleared before the report', () => {
  const command = `"${process.execPath}" "${CLI}" batch a.gcl b.gcl`;
  const env = { ...process.env, TERM: 'xterm', NO_COLOR: '1' };
  const { stdout } = spawnSync('script', ['-qec', command, '/dev/null'], {
    cwd: folderWith(MIXED),
    env,
    encoding: 'utf8',
  });
  expect(stdout).toContain(`${'█'.repeat(24)}  2 of 2 checks done, 1 not as expected\r\x1b[Kok `);
});
