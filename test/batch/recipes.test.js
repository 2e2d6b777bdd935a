// No CI service runs here, so these tests take the commands out of each recipe and give them the service's variables.
const { spawnSync } = require('node:child_process');
const { chmodSync, existsSync, readdirSync, readFileSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const { parseAllDocuments } = require('yaml');
const { CLI, ENVIRONMENT, ROOT, folderWith } = require('../support/cli');
const { RIGHT, SPEC, WRONG } = require('./samples');

const documentsOf = (path) => parseAllDocuments(readFileSync(join(ROOT, path), 'utf8')).map((each) => each.toJS());

const bin = folderWith({ refines: `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n` });
chmodSync(join(bin, 'refines'), 0o755);

function shell(script, cwd, variables) {
  const env = { ...ENVIRONMENT, PATH: `${bin}${delimiter}${process.env.PATH}`, ...variables };
  return spawnSync('bash', ['-eo', 'pipefail', '-c', script.replace('npx --no-install ', '')], {
    cwd,
    env,
    encoding: 'utf8',
  });
}

const RECIPES = {
  github([{ jobs }]) {
    const [check, report] = [jobs.check, jobs.report].map(
      ({ steps }) => steps.find(({ run }) => run?.includes('refines')).run,
    );
    const { shard } = jobs.check.strategy.matrix;
    return { check, report, machines: shard.map((INDEX) => ({ INDEX, COUNT: shard.length })) };
  },
  gitlab([{ check, report }]) {
    const variables = (_, at) => ({ CI_NODE_INDEX: at + 1, CI_NODE_TOTAL: check.parallel });
    return {
      check: check.script[0],
      report: report.script[0],
      machines: Array.from({ length: check.parallel }, variables),
    };
  },
  kubernetes(jobs) {
    const [check, report] = jobs.map(({ spec }) => spec.template.spec.containers[0].command[2]);
    return {
      check,
      report,
      machines: Array.from({ length: jobs[0].spec.completions }, (_, at) => ({ JOB_COMPLETION_INDEX: at })),
    };
  },
};

const PROJECT = { 'proofs/spec.pre': SPEC, 'proofs/a.gcl': RIGHT, 'proofs/b.gcl': WRONG };

test.each(Object.keys(RECIPES))('the recipe for %s splits a batch, and fails in its last job', (name) => {
  const { check, report, machines } = RECIPES[name](documentsOf(`examples/ci/${name}.yaml`));
  const cwd = folderWith({ ...PROJECT, 'proofs/lost.pre': SPEC });
  const outside = { RUNNER_TEMP: folderWith(), CACHE: folderWith() };
  expect(machines.map((variables) => shell(check, cwd, { ...variables, ...outside }).status)).toEqual([0, 0, 0, 0]);
  expect(shell(report, cwd)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/2 checks: 1 proved, 1 refuted.*The batch is strict/),
  });
  expect(existsSync(join(cwd, 'report.html'))).toBe(true);
  expect(readdirSync(cwd).filter((file) => file.includes('cache'))).toEqual([]);
});

describe('the action', () => {
  const [{ inputs, runs }] = documentsOf('action.yml');
  const { env, run } = runs.steps.at(-1);

  function act(given, cwd) {
    const variables = Object.entries(env).map(([name, expression]) => {
      const [, input] = expression.match(/inputs\.([\w-]+)/);
      return [name, given[input] ?? inputs[input].default];
    });
    const runner = { GITHUB_ACTION_PATH: ROOT, GITHUB_STEP_SUMMARY: join(cwd, 'summary.md') };
    return shell(run, cwd, { ...Object.fromEntries(variables), ...runner });
  }

  test('annotates, writes the summary and fails', () => {
    const cwd = folderWith(PROJECT);
    expect(act({}, cwd)).toMatchObject({ status: 1, stdout: expect.stringMatching(/^::error file=proofs\//) });
    expect(readFileSync(join(cwd, 'summary.md'), 'utf8')).toContain('1 not as expected');
  });

  test('is strict when it is asked to be', () => {
    const cwd = folderWith({ '-p/a.gcl': RIGHT });
    expect(['false', 'true'].map((strict) => act({ paths: '-p', strict }, cwd).status)).toEqual([0, 1]);
  });

  test('passes on its inputs as they are written', () => {
    const cwd = folderWith({ ...PROJECT, '$(a b)/a.gcl': 'skip' });
    const given = {
      paths: '$(a b)\nproofs\n',
      shard: '1/3',
      cache: 'kept',
      reports: 'csv=a b.csv\n',
      flags: '--jobs 1',
    };
    expect(act(given, cwd).status).toBe(0);
    expect(readFileSync(join(cwd, 'a b.csv'), 'utf8')).toContain('$(a b)/a.gcl');
    expect(existsSync(join(cwd, 'kept'))).toBe(true);
  });
});
