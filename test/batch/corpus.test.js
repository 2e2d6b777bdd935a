const { existsSync, readdirSync } = require('node:fs');
const { join } = require('node:path');
const Ajv = require('ajv');
const { ROOT, started } = require('../support/cli');

test('`refines batch corpus` passes, with a right and a wrong solution for each exercise', async () => {
  const run = started(['batch', 'corpus', '--format', 'json'], { cwd: ROOT });
  const status = await run.ended;
  const report = JSON.parse(run.stdout);
  const { results } = report;
  expect(results.filter(({ passed }) => !passed).map(({ name, verdict }) => `${name}: ${verdict}`)).toEqual([]);
  expect(status).toBe(0);
  const validate = new Ajv().compile(require('../../schemas/result.schema.json'));
  validate(report);
  expect(validate.errors).toBeNull();
  const exercises = readdirSync(join(ROOT, 'corpus'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(exercises.length).toBeGreaterThanOrEqual(40);
  const isComplete = ({ name }) => {
    const own = results.filter(({ implementation }) => implementation.startsWith(join('corpus', name, '/')));
    const has = (verdict) => own.some((result) => result.verdict === verdict);
    return existsSync(join(ROOT, 'corpus', name, 'README.md')) && has('proved') && has('refuted');
  };
  expect(exercises.filter((exercise) => !isComplete(exercise)).map(({ name }) => name)).toEqual([]);
}, 900_000);
