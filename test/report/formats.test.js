const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const Ajv = require('ajv');
const { parse } = require('yaml');
const { z } = require('zod');
const { MANIFEST } = require('../../src/batch/manifest-schema');
const { REPORT } = require('../../src/batch/report-schema');
const { FORMATS } = require('../../src/report/formats');
const { BROKEN, RIGHT, SPEC, WRONG } = require('../batch/samples');
const { ROOT, folderWith, refines } = require('../support/cli');

require('@microsoft/jest-sarif');

const schemaOf = (name) => JSON.parse(readFileSync(join(ROOT, 'schemas', `${name}.schema.json`), 'utf8'));

/** Every format, from one run. */
function reportsOf(args, files) {
  const cwd = folderWith({ ...files, '.git/HEAD': '' });
  const flags = FORMATS.flatMap((format) => ['--report', `${format}=${format}.out`]);
  const { status, stderr } = refines([...args, ...flags], { cwd, env: { GITHUB_STEP_SUMMARY: 'summary.out' } });
  const texts = [...FORMATS, 'summary'].map((name) => [name, readFileSync(join(cwd, `${name}.out`), 'utf8')]);
  return { status, stderr, ...Object.fromEntries(texts) };
}

function rowsOf(csv) {
  const cellsOf = (line) =>
    [...`${line},`.matchAll(/(?:"((?:[^"]|"")*)"|([^",]*)),/g)].map(
      ([, quoted, bare]) => bare ?? quoted.replaceAll('""', '"'),
    );
  return csv
    .replace(/^\ufeff/, '')
    .trimEnd()
    .split('\r\n')
    .map(cellsOf);
}

describe('a class', () => {
  const manifest = `checks:
    - { name: next, impl: in/*/a.gcl, spec: my spec.pre, points: 2.5 }
    - { name: twin, impl: in/bob/a.gcl, spec: my spec.pre, expect: refuted }
    - { name: twin, impl: in/ann/a.gcl, spec: unprimed.pre, expect: refuted }`;
  let reports;
  beforeAll(() => {
    reports = reportsOf(['batch', '.'], {
      'refines.yaml': manifest,
      'my spec.pre': SPEC,
      'unprimed.pre': 'post x = x',
      'in/ann/a.gcl': RIGHT,
      'in/bob/a.gcl': `skip;\n${WRONG}`,
      'in/cy/a.gcl': BROKEN,
      'in/di/misnamed.gcl': RIGHT,
    });
  });

  test('json meets the published schema, which allows added fields and no wrong ones', () => {
    const validate = new Ajv().compile(schemaOf('result'));
    const report = JSON.parse(reports.json);
    const withField = (field) => ({ ...report, results: [{ ...report.results[0], ...field }] });
    expect([report, withField({ added: 1 }), withField({ verdict: 'fine' })].map((each) => validate(each))).toEqual([
      true,
      true,
      false,
    ]);
  });

  test('the manifest meets its published schema, and a misspelt one does not', () => {
    const validate = new Ajv().compile(schemaOf('manifest'));
    expect([manifest, manifest.replace('points', 'pints')].map((text) => validate(parse(text)))).toEqual([true, false]);
  });

  test('junit has distinct names, and the details in the text of a failure', () => {
    const names = [...reports.junit.matchAll(/<testcase name="(.*?)"/g)].map(([, name]) => name);
    expect(names).toEqual(['next (ann)', 'next (bob)', 'next (cy)', 'twin', 'twin #2']);
    expect(reports.junit).toContain('tests="5" failures="2" errors="1"');
    expect(reports.junit).toMatch(/<failure type="postcondition"[^>]*>[^<]*x := x \+ 2[^<]*<\/failure>/);
  });

  test('sarif is valid, has what code scanning needs, and gives the run as a code flow', () => {
    const log = JSON.parse(reports.sarif);
    expect(log).toBeValidSarifLog();
    const [{ results, tool }] = log.runs;
    expect(results.map(({ ruleId }) => ruleId)).toEqual(['postcondition', 'error', 'proved', 'warning']);
    expect(tool.driver.rules.map(Object.keys)).toEqual(
      Array(4).fill(['id', 'shortDescription', 'fullDescription', 'help']),
    );
    expect(results[0].locations[0].physicalLocation).toEqual({
      artifactLocation: { uri: 'my%20spec.pre' },
      region: { startLine: 1, startColumn: 6, endLine: 1, endColumn: 16 },
    });
    const flow = results[0].codeFlows[0].threadFlows[0].locations.map(({ location }) => location);
    expect(flow[0].message.text).toBe('start: x = 0');
    expect(flow.at(-2)).toMatchObject({
      message: { text: 'x := x + 2; x = 2' },
      physicalLocation: { region: { startLine: 2 } },
    });
  });

  test('github annotates the clause and the program, and sums up with the failures first', () => {
    expect(reports.github).toMatch(
      /^::error file=my spec.pre,line=1,col=6,endLine=1,endColumn=15,title=refuted%3A next \(bob\)::/,
    );
    expect(reports.github).toMatch(/^::notice file=in\/bob\/a.gcl,line=2,/m);
    expect(reports.github).toMatch(/^::warning file=unprimed.pre,line=1,/m);
    expect(reports.summary.match(/[✅❌]/gu).join('')).toBe('❌❌❌✅✅');
  });

  test('csv is a gradebook', () => {
    const [head, ...rows] = rowsOf(reports.csv);
    const column = (name) => rows.map((row) => row[head.indexOf(name)]);
    expect(column('submission')).toEqual(['ann', 'bob', 'cy', '', '', 'di']);
    expect(column('points')).toEqual(['2.5', '0', '0', '', '', '0']);
    expect(column('passed')).toEqual(['true', 'false', 'false', 'true', 'false', 'false']);
    expect(column('verdict').at(-1)).toBe('missing');
    expect(column('total')).toEqual(['2.5', '0', '0', '', '', '0']);
    expect(column('max_total')).toEqual(['2.5', '2.5', '2.5', '', '', '2.5']);
  });

  test('gradescope scores each test, with its output as plain text', () => {
    const { score, tests } = JSON.parse(reports.gradescope);
    expect(score).toBe(2.5);
    expect(tests.slice(0, 2)).toMatchObject([
      { name: 'next (ann)', score: 2.5, max_score: 2.5, status: 'passed', output_format: 'text' },
      { score: 0, max_score: 2.5, status: 'failed', output: expect.stringContaining('x := x + 2') },
    ]);
  });
});

test.each([
  [[], 0],
  [['--strict'], 1],
])('what goes unchecked is named in every format, and with %j the exit code is %d', (flags, status) => {
  const reports = reportsOf(['batch', '.', ...flags], { 'increment.gcl': WRONG, 'inc.pre': SPEC });
  expect(reports.status).toBe(status);
  for (const format of [...FORMATS, 'summary']) {
    for (const words of ['inc.pre', 'no check uses', 'no specification and no annotation'])
      expect(reports[format]).toContain(words);
  }
  expect(reports.junit).toContain(`failures="${status}"`);
  expect(JSON.parse(reports.sarif)).toBeValidSarifLog();
  expect(new Ajv().validate(schemaOf('result'), JSON.parse(reports.json))).toBe(true);
});

test('a single check has every format too, and keeps its own exit code', () => {
  const reports = reportsOf(['a.gcl'], { 'a.gcl': BROKEN });
  expect(reports.status).toBe(2);
  for (const format of FORMATS) expect(reports[format]).toContain('a.gcl');
  expect(JSON.parse(reports.gradescope).tests).toMatchObject([{ score: 0, max_score: 1 }]);
});

describe("users' text stays text", () => {
  const NAMES = [
    '=1+1',
    '@a;=2',
    ' +3',
    '::error::a',
    'b\n::stop-commands::c',
    '##[error]d',
    '\x1b[2J\x9b\u202e',
    '<img src=x>&"',
    '[e](f)|%0A,g',
  ];
  const REMARK = '// </script><b>]]> ##[group] \x1b]0;title\x07 \uffff';
  let reports;
  beforeAll(() => {
    const programs = NAMES.map((name) => [`${name}.gcl`, `assert x = 1 ${REMARK}`]);
    reports = reportsOf(['batch', '.', '--verbose'], Object.fromEntries(programs));
  });

  test.each([...FORMATS, 'summary', 'stderr'])('%s has no terminal escape and no workflow command', (format) => {
    const foreign = reports[format].replace(/^::error file=[^:\n]*::/gm, '');
    expect(foreign).not.toMatch(/(?![\r\n])\p{Cc}|\u202e|##\[|^\s*::/mu);
  });

  test('json loses nothing by that', () => {
    const { results } = JSON.parse(reports.json);
    expect(results.map(({ name }) => name)).toEqual(NAMES.map((name) => `${name}.gcl`).sort());
    expect(results[0].diagnostics[0].sourceLine).toContain(REMARK);
  });

  test('csv has no formula, whether it is split at commas or at semicolons', () => {
    const rows = rowsOf(reports.csv);
    expect(rows.map(({ length }) => length)).toEqual(Array(NAMES.length + 1).fill(16));
    expect([...rows.flat(), ...reports.csv.split(';')].filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
  });

  test('junit, html, sarif and the summary have no markup or link', () => {
    for (const format of ['junit', 'html', 'summary']) expect(reports[format]).not.toMatch(/<img|<b>|\]\]>/);
    expect(reports.junit).not.toContain('\uffff');
    for (const format of ['sarif', 'summary']) expect(reports[format]).not.toContain('[e](f)');
    expect(JSON.parse(reports.sarif)).toBeValidSarifLog();
  });

  test('github has one command for each result, with its properties escaped', () => {
    expect(reports.github.match(/^::/gm)).toHaveLength(NAMES.length);
    expect(reports.github).toContain('file=[e](f)|%250A%2Cg.gcl,');
  });
});

test.each([
  ['manifest', MANIFEST],
  ['result', REPORT],
])('the published %s schema is up to date (`npm run schemas` writes it)', (name, schema) => {
  expect(schemaOf(name)).toEqual(JSON.parse(JSON.stringify(z.toJSONSchema(schema, { target: 'draft-7' }))));
});
