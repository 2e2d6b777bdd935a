const fs = require('node:fs');
const { join, relative } = require('node:path');
const fc = require('fast-check');
const { findChecks } = require('../../src/batch/search');
const { InputError } = require('../../src/source/diagnostic');
const { folderWith } = require('../support/cli');
const { settings } = require('../support/property');

const folder = folderWith(
  Object.fromEntries(
    [
      'in/bob/a.gcl',
      'in/ann/a.gcl',
      'in/cy/a.GCL',
      'in/cy/b.laws',
      'a.pre',
      'x [1].gcl',
      'spec.gcl',
      'cafe\u0301.gcl',
    ].map((name) => [name, '']),
  ),
);

async function checksOf(content, given = {}) {
  fs.writeFileSync(join(folder, 'refines.yaml'), content);
  return (await findChecks([folder], given)).checks;
}

const filesOf = async (content) =>
  (await checksOf(content)).map(({ request }) => relative(folder, request.implementation));

const MANIFEST = `# Week one
defaults: { timeout: 20 }
checks:
  - name: "caf\u00e9"
    impl: in/*/a.gcl
    spec: a.pre
    options:
      code-only: true
    expect: [proved, bounded]
    points: 2.5
  - impl: caf\u00e9.gcl
`;

test('a glob gives a check for each match, in order', async () => {
  const checks = await checksOf(MANIFEST);
  expect(checks.map(({ expectation }) => expectation.submission)).toEqual(['ann', 'bob', 'cy', undefined]);
  expect(checks[0]).toMatchObject({
    request: { name: 'caf\u00e9', specification: join(folder, 'a.pre'), options: { timeout: 20, codeOnly: true } },
    expectation: { expect: ['proved', 'bounded'], maxPoints: 2.5 },
  });
  expect(checks[3].request).toMatchObject({
    implementation: join(folder, 'cafe\u0301.gcl'),
    options: { codeOnly: false },
  });
  expect(checks[3].expectation.expect).toEqual(['proved']);
});

test("a check's options outrank the command line, which outranks the defaults", async () => {
  const text = 'defaults: { timeout: 1, unroll: 1, depth: 1 }\nchecks: [{ impl: a.gcl, options: { timeout: 3 } }]';
  const [{ request }] = await checksOf(text, { timeout: 2, unroll: 2 });
  expect(request.options).toMatchObject({ timeout: 3, unroll: 2, depth: 1 });
});

test('options are written as on the command line', async () => {
  const [{ request }] = await checksOf(
    'checks: [{ impl: a.gcl, options: { no-infer: true, observe: "x, y", include: lib } }]',
  );
  expect(request.options).toMatchObject({ infer: false, observe: ['x', 'y'], include: [join(folder, 'lib')] });
});

test('a name that looks like a glob, backslashes, a list, and the specification among the matches', async () => {
  expect(await filesOf('checks:\n- impl: x [1].gcl\n- impl: in\\b*\\a.gcl')).toEqual(['x [1].gcl', 'in/bob/a.gcl']);
  expect(await filesOf('checks: [{ impl: [in/bob/a.gcl, "in/b*/*"] }]')).toEqual(['in/bob/a.gcl']);
  expect(await filesOf('checks: [{ impl: "[sx]*.gcl", spec: spec.gcl }]')).toEqual(['x [1].gcl']);
});

test('names stay as they are typed', async () => {
  const names = ['1.10', '007', '1e3', 'true', '0x1F', 'Sorting, ‘quick’'];
  const checks = await checksOf(`checks:\n${names.map((name) => `- impl: 010\n  name: ${name}\n`).join('')}`);
  expect(checks.map(({ request }) => request.name)).toEqual(names);
  expect(checks[0].request.implementation).toBe(join(folder, '010'));
});

test('a stray byte garbles nothing else, and gets a warning at its place', async () => {
  const bytes = [Buffer.from('checks: [{ name: Zoë ∀, impl: a.gcl, spec: a.pre }]\n'), Buffer.from('# café', 'latin1')];
  expect((await checksOf(Buffer.concat(bytes)))[0].request.name).toBe('Zoë ∀');
  expect((await findChecks([folder], {})).warnings).toMatchObject([
    { line: 2, column: 6, message: expect.stringMatching(/encoding is mixed/) },
  ]);
});

test('a name in another code page gets a warning, and one in Windows-1252 does not', async () => {
  const warningsFor = async (name) => {
    await checksOf(Buffer.from(`checks: [{ name: ${name}, impl: a.gcl, spec: a.pre }]`, 'latin1'));
    return (await findChecks([folder], {})).warnings.length;
  };
  expect([await warningsFor('\xc8\xe2\xe0\xed'), await warningsFor('Zo\xeb ····')]).toEqual([1, 0]);
});

describe('a class', () => {
  const files = ['ann/Src/A.gcl', 'bob/src/a.gcl', 'bob/src/A.gcl', 'cy/src/A.gcl', 'cy/src/A.Gcl', 'di/notes.txt'];
  const root = folderWith({
    'refines.yaml': `checks:
      - { name: one, impl: IN/*/src/a.gcl, spec: One.pre, points: 1 }
      - { name: two, impl: flat/two-*.gcl, points: 2 }`,
    ...Object.fromEntries(
      [...files.map((name) => `in/${name}`), 'flat/two-ann.gcl', 'one.pre'].map((name) => [name, '']),
    ),
  });

  test('globs and paths take another letter case where just one file fits', async () => {
    const { checks } = await findChecks([root], {});
    expect(checks.map(({ request, refusal }) => [relative(root, request.implementation), Boolean(refusal)])).toEqual([
      ['in/ann/Src/A.gcl', false],
      ['in/bob/src/a.gcl', false],
      ['in/cy/src/A.Gcl', true],
      ['flat/two-ann.gcl', false],
    ]);
    expect(checks[0].request.specification).toBe(join(root, 'one.pre'));
  });

  test('whoever has a folder, or a file for another exercise, is missed', async () => {
    const { missing } = await findChecks([root], {});
    expect(missing.map(({ name, student }) => `${name} ${student}`)).toEqual(['one di', 'two bob', 'two cy', 'two di']);
    expect(missing[1]).toMatchObject({ file: join(root, 'flat/two-bob.gcl'), maxPoints: 2 });
  });

  test('a folder that cannot be read is an error of its student', async () => {
    const { readdirSync } = fs;
    const spy = jest.spyOn(fs, 'readdirSync').mockImplementation((path, options) => {
      if (/di\/?$/.test(path)) throw Object.assign(new Error(), { code: 'EACCES' });
      return readdirSync(path, options);
    });
    const { checks } = await findChecks([root], {}).finally(() => spy.mockRestore());
    expect(checks[3]).toMatchObject({
      expectation: { student: 'di' },
      refusal: { message: 'cannot read the folder (EACCES)' },
    });
  });
});

test('a submission cannot change the question by its extension', async () => {
  const checks = await checksOf('checks: [{ impl: in/cy/*, spec: a.pre }]');
  expect(checks.map(({ request }) => request.command)).toEqual(['check', 'check']);
});

test('a glob without a match is an error of its own, unless there is nothing else', async () => {
  const [, { refusal }] = await checksOf('checks:\n- impl: a.gcl\n- impl: none/*.gcl');
  expect(refusal).toMatchObject({ message: 'no file matches `none/*.gcl`', line: 3 });
  await expect(checksOf('checks:\n- impl: none/*.gcl')).rejects.toThrow('no check was found');
});

test.each([
  ['checks:\n  - impl: a.gcl\n    expcet: refuted', 3, /no key `expcet`/, /`expect`/],
  ['checks:\n  - imp: a.gcl', 2, /no key `imp`/, /`impl`/],
  ['checks:\n  - impl: a.gcl\n    timeout: 3', 3, /no key `timeout`/, /under `options`/],
  ['checks: []\ndefaults:\n  codeOnly: true', 3, /no key `codeOnly`/, /`code-only`/],
  ['checks: []\n__proto__: 1', 2, /no key `__proto__`/],
  ['checks:\n  - impl: a.gcl\n    options:\n      timeout: soon', 4, /`timeout` takes a number/],
  ['checks:\n  - impl: a.gcl\n    options: { division: up }', 3, /one of euclidean/],
  ['checks:\n  - impl: a.gcl\n    options: { observe: "," }', 2, /observe takes a list/],
  ['checks:\n  - impl: a.gcl\n    expect: [proved, good]', 3, /`expect` takes one or more of proved/],
  ['checks:\n  - impl: a.gcl\n    points: -1', 3, /`points` takes a number from 0/],
  ['checks:\n  - impl: a.gcl\n  - spec: a.pre', 3, /`impl` is missing/],
  ['checks:\n  - a.gcl', 2, /a check needs keys/],
  ['checks:\n  impl: a.gcl', 2, /`checks` takes a list/],
  ['checks:\n  - impl: a.gcl\n    command: equiv', 3, /needs a second file/],
  ['checks:\n  - impl: a.gcl\n    impl: b.gcl', 3, /not valid YAML.*unique/],
  ['checks:\n  - impl: *.gcl', 2, /anchor/, /quotes/],
  ['checks:\n\t- impl: a.gcl\n\t  points: many', 3, /`points` takes/],
  ['', 1, /needs the key `checks`/],
])('%j is refused at line %d', async (text, line, message, help = /^/) => {
  const { diagnostic } = await checksOf(text).catch((error) => error);
  expect({ help: '', ...diagnostic }).toMatchObject({
    file: join(folder, 'refines.yaml'),
    line,
    message: expect.stringMatching(message),
    help: expect.stringMatching(help),
  });
});

test.each([
  ['a BOM', `\ufeff${MANIFEST}`],
  ['UTF-16', Buffer.from(`\ufeff${MANIFEST}`, 'utf16le')],
  ['Windows-1252', Buffer.from(MANIFEST, 'latin1')],
  ['CRLF', MANIFEST.replaceAll('\n', '\r\n')],
  ['CR', MANIFEST.replaceAll('\n', '\r')],
  ['a tab for two spaces', MANIFEST.replaceAll('  ', '\t')],
  ['a tab for four spaces', MANIFEST.replaceAll('    ', '\t')],
  ['a tab for every space', MANIFEST.replaceAll(' ', '\t')],
  ['tabs after colons', MANIFEST.replaceAll(': ', ':\t')],
  ['no-break spaces', MANIFEST.replaceAll(' ', '\u00a0')],
  ['decomposed accents', MANIFEST.normalize('NFD')],
  ['curly quotes', MANIFEST.replace(/"(.*)"/, '“$1”')],
  ['no last newline', MANIFEST.trimEnd()],
])('a manifest saved with %s reads the same', async (_, content) => {
  expect(await checksOf(content)).toEqual(await checksOf(MANIFEST));
});

test.each([
  ['deep nesting', `checks: ${'['.repeat(20_000)}`],
  [
    'aliases that multiply',
    `a0: &a0 [x]\n${[1, 2, 3, 4, 5, 6, 7, 8, 9].map((n) => `a${n}: &a${n} [${`*a${n - 1},`.repeat(10)}]\n`).join('')}`,
  ],
  ['an alias of itself', 'checks: &a [*a]'],
])('%s gets a message', async (_, text) => {
  await expect(checksOf(text)).rejects.toBeInstanceOf(InputError);
});

test('any damage to a manifest ends in checks or in a located message', async () => {
  const pieces = [
    ...':-[]{},&*!|>#"\'?%@\t\n\0',
    '<<: ',
    '---\n',
    '!!set ',
    '.nan',
    '1e999',
    'null',
    '**',
    '(',
    '\\',
    '',
  ];
  const edit = fc.tuple(fc.nat(MANIFEST.length), fc.nat(6), fc.constantFrom(...pieces));
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
    const text = edits.reduce((so, [at, cut, piece]) => so.slice(0, at) + piece + so.slice(at + cut), MANIFEST);
    const outcome = await checksOf(text).catch((error) => error);
    if (Array.isArray(outcome)) return outcome.length > 0;
    return (
      outcome instanceof InputError && (outcome.diagnostic.line >= 1 || /no check was found/.test(outcome.message))
    );
  });
  await fc.assert(property, settings(400));
});
