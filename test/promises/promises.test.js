// What was written against release 0.1.0 keeps working, and what was stored with it opens whole.
// released/ holds files of that time, commands over them, and in stored/ what that release printed. Never regenerate it.
const { spawnSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const Ajv = require('ajv');
const { transformSync } = require('@swc/core');
const { FORMATS } = require('../../src/report/formats');
const { ROOT, folderWith } = require('../support/cli');
const { library } = require('../support/library');
const { refinesIn } = require('../support/warm-cli');
const COMMANDS = require('./released/commands.json');

const RELEASED = join(__dirname, 'released');
const read = (...path) => readFileSync(join(RELEASED, ...path), 'utf8');
const stored = (name) => JSON.parse(read('stored', `${name}.json`));
const run = (command) => refinesIn(RELEASED, command.split(' '));

/** These keep their values. Wording, times and the choice of a counterexample may change. */
const FIXED =
  'schema summary name command implementation specification verdict reason expect passed points maxPoints submission shard'.split(
    ' ',
  );

/** Matches a document that has each field of the given one, with the same type. */
function likeness(value, key) {
  if (FIXED.includes(key)) return value;
  // Another method of proof may need nothing inferred. The client below pins the fields of an entry.
  if (key === 'inferred') return expect.any(Array);
  if (key === 'results') return value.map((result) => likeness(result));
  if (Array.isArray(value)) return value.length > 0 ? expect.arrayContaining([loosely(value[0])]) : expect.any(Array);
  if (typeof value !== 'object') return expect.any(value.constructor);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, likeness(field, name)]));
}

function loosely(item) {
  return typeof item === 'object'
    ? expect.objectContaining(Object.fromEntries(Object.keys(item).map((name) => [name, expect.anything()])))
    : expect.anything();
}

test.each(COMMANDS)('`refines $command` keeps its exit code and its JSON', async ({ name, command, status }) => {
  const now = await run(`${command} --timeout 60 --format json`);
  expect(JSON.parse(now.stdout)).toMatchObject(likeness(stored(name)));
  expect(now.status).toBe(status);
});

describe('stored results', () => {
  const names = COMMANDS.map(({ name }) => name).filter((name) => stored(name).results && !stored(name).shard);

  test('meet the schema, and are merged into every format without loss', async () => {
    const validate = new Ajv().compile(require('../../schemas/result.schema.json'));
    expect(names.filter((name) => !validate(stored(name)))).toEqual([]);
    const folder = folderWith();
    const reports = FORMATS.map((format) => `--report=${format}=${join(folder, format)}`);
    const { status } = await refinesIn(RELEASED, ['merge', ...names.map((name) => `stored/${name}.json`), ...reports]);
    const texts = Object.fromEntries(FORMATS.map((format) => [format, readFileSync(join(folder, format), 'utf8')]));
    expect([status, JSON.parse(texts.json).results]).toEqual([1, names.flatMap((name) => stored(name).results)]);
    for (const format of FORMATS) expect(texts[format]).toContain('twice.occ');
  });

  test('shards join, and the gradebook keeps its columns and rows', async () => {
    const { status, stdout } = await run('merge stored/shard-2.json stored/shard-1.json --strict --format csv');
    const untimed = (csv) =>
      csv
        .replace(/,\d+,(?=by |"|no )/g, ',')
        .trimEnd()
        .split('\r\n');
    const [before, now] = [untimed(read('stored', 'marks.csv')), untimed(stdout)];
    expect([status, now.map((row, at) => row.slice(0, before[at].length))]).toEqual([1, before]);
  });

  test("a shard joins one of today's, with a warning", async () => {
    const file = join(folderWith(), '2.json');
    await refinesIn(RELEASED, ['batch', 'week', '--shard', '2/2', '--output', file]);
    const { results, warnings } = JSON.parse(
      (await refinesIn(RELEASED, ['merge', 'stored/shard-1.json', file, '--format=json'])).stdout,
    );
    expect([results.length, warnings]).toMatchObject([3, [{ file: 'stored/shard-1.json' }]]);
  });
});

describe('a client of the library', () => {
  test('still compiles', () => {
    const tsc = join(dirname(require.resolve('typescript/package.json')), 'bin', 'tsc');
    const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', __dirname], { cwd: ROOT, encoding: 'utf8' });
    expect([status, stdout]).toEqual([0, '']);
  });

  test('gets the same verdicts', async () => {
    const settings = { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' }, module: { type: 'commonjs' } };
    const [client, home] = [{}, process.cwd()];
    new Function('exports', 'require', transformSync(read('client.ts'), settings).code)(client, () => library);
    process.chdir(RELEASED);
    const verdicts = await client.verdicts().finally(() => process.chdir(home));
    expect(verdicts.join(' ')).toBe('proved refuted proved error proved refuted refuted proved refuted proved');
  });
});
