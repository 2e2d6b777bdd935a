const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');
const { ROOT, folderWith } = require('../support/cli');
const { library, verdictOf, file, gcl } = require('../support/library');
const { refinesIn } = require('../support/warm-cli');
const { settings } = require('../support/property');

const FOLDER = join(ROOT, 'specs', 'laws');
const HEADER = 'program P, Q, R terminating T predicate X, Y condition b, c expression e, f var x, y : int\n';

const laws = (text, options) => library.laws(file('l.laws', text), { timeout: 60, ...options });
const law = async (text, options) => (await laws(`${HEADER}law it: ${text}`, options))[0];

test.each(readdirSync(FOLDER))('every law of %s has the verdict that the file is for', async (name) => {
  const results = await library.laws(join(FOLDER, name), { timeout: 60 });
  expect(results).toHaveLength(readFileSync(join(FOLDER, name), 'utf8').match(/^law /gm).length);
  const wanted = name === 'false.laws' ? 'refuted' : 'proved';
  expect(results.filter(({ verdict }) => verdict !== wanted)).toEqual([]);
});

test.each([
  ['P; P = P', 'a program need not be idempotent'],
  ['P; (x := 0) = (x := 0)', 'a program may abort'],
  ['T; (x, y := 0, 0) = (x, y := 0, 0)', 'a program may change variables that the law does not name'],
  ['T; (Q |~| R) = (T; Q) <| b |> (T; R)', 'a choice is no conditional'],
  ['T => Q |~| R whenever Q => T', 'premises have a direction'],
  ['P => Q |~| R iff P => Q', '`iff` goes both ways'],
  ['P |~| Q => P', 'refinement has a direction'],
  ['(x := e; x := e) = (x := e)', 'an expression may mention x'],
  ['(x := e; y := f) = (x, y := e, f)', 'the second expression sees the first assignment'],
  ['(x := 1 / y; x := 0) = (x := 0)', 'an undefined value is not overwritten'],
  ['P <| 1 / y = 0 |> P = P', 'an undefined condition aborts'],
  ['if b -> P [] c -> P fi = P', 'an `if` with no true guard aborts'],
  ['(x := 77; (P <| b |> Q)) = (x := 77; (P <| b(76) |> Q))', 'a condition can tell any two values apart'],
  ['X; skip = X', 'a predicate need not have units'],
  ['(P; Q); true => skip', 'nothing but true follows from true'],
  ['[b or c]', 'a condition may be false'],
])('refutes %s, since %s', async (text) => {
  const result = await law(text);
  expect(verdictOf(result)).toMatch(/^refuted/);
  expect(result.counterexample.replay).toBeUndefined();
});

test('a law that every small instance meets is still not proved', async () => {
  const result = await law('[e(0) != 5 * e(1) + 7 or e(2) != 9 * e(1) + 100]', { timeout: 2 });
  expect(result).toMatchObject({ verdict: 'unknown' });
  expect(result.fault).toBeUndefined();
});

test('the instance is small, and the interpreter shows its run', async () => {
  const { calculation, counterexample, reason } = await law('P; (Q <| b |> R) = (P; Q) <| b |> (P; R)');
  expect(calculation.unknowns).toEqual({ P: 'x := 1', Q: 'skip', R: 'abort', b: 'x = 0' });
  expect([reason, counterexample.initial]).toEqual(['abort', { x: 0 }]);
  expect(counterexample.steps.map(({ statement }) => statement)).toEqual(['P: x := 1', 'if: not (b)', 'R: abort']);
});

test('premises that cannot hold make a law vacuous', async () => {
  expect(verdictOf(await law('P = Q whenever abort => skip'))).toBe('vacuous');
});

test('a random law is proved only if its instances are equivalent, and refuted only by one that is not', async () => {
  const side = fc.letrec((tie) => ({
    part: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom('P', 'P', 'Q', 'skip', 'abort'),
      fc.tuple(tie('part'), fc.constantFrom(';', '|~|', '<| b |>'), tie('part')).map((parts) => `(${parts.join(' ')})`),
    ),
  })).part;
  const SAMPLES = [
    { P: 'x := x + 3 |~| y := x', Q: 'x, y := y, 2 / x', b: 'x > y' },
    { P: 'y := 0', Q: 'x := ?', b: 'y % 2 = 1' },
  ];
  const verdicts = new Set();
  const property = fc.asyncProperty(side, side, async (left, right) => {
    const result = await law(`${left} => ${right}`);
    verdicts.add(result.verdict);
    for (const instance of result.verdict === 'proved' ? SAMPLES : [result.calculation.unknowns]) {
      const [first, second] = [left, right].map((text) => text.replace(/\b[PQb]\b/g, (name) => `(${instance[name]})`));
      expect((await library.check(gcl(first), gcl(second, 'spec.gcl'), { timeout: 60 })).verdict).toBe(result.verdict);
    }
  });
  await fc.assert(property, settings(20));
  expect([...verdicts].sort()).toEqual(['proved', 'refuted']);
});

test('each law has its own result, and a slip costs only its own', async () => {
  const results = await laws(
    `// law none: here\nprogram P /* law */\nlaw one lawless: P = P\nlaw two: P = = P\nlaw flaw: P = skip law flaw: P = P`,
  );
  expect(results.map(({ name, verdict }) => `${name} ${verdict}`)).toEqual([
    'l.laws: one lawless proved',
    'l.laws: two error',
    'l.laws: flaw refuted',
    'l.laws: flaw error',
  ]);
});

test.each([
  ['P = Z', /`Z` is not declared/],
  ['(w := 1) = skip', /`w` is not declared/],
  ['x := e = x := e', /./, /in brackets/],
  ['P or Q = Q or P', /./, /`\|~\|`/],
  ['e = e', /cannot stand for a program/],
  ['(x := P) = skip', /declared by `program`/],
  ['(b := true) = skip', /declared by `condition`/],
  ['P(1, 2, 3) = P', /only 2/],
  ['while b do P end = skip', /loop or a recursion/],
  ['(local t; P) = P', /`local`/],
  ['{ old(x) = x } = skip', /`old` has no meaning/],
  ['P', /expected/],
  ['', /expected a law/],
])('refuses `%s` at its place', async (text, message, help = /^/) => {
  const { verdict, diagnostics } = await law(text);
  expect([verdict, diagnostics[0].line]).toEqual(['error', 2]);
  expect(diagnostics[0].message).toMatch(message);
  expect(diagnostics[0].help ?? '').toMatch(help);
});

test('laws are checks of their own in a batch, and in its cache', async () => {
  const folder = folderWith({ 'set/l.laws': 'program P law true one: P = P law false one: P = skip' });
  for (const _ of ['cold', 'cached']) {
    const { status, stdout } = await refinesIn(
      folder,
      'batch set --jobs 1 --timeout 60 --cache kept --format json'.split(' '),
    );
    const verdicts = JSON.parse(stdout).results.map(({ name, verdict }) => `${name.split(': ')[1]} ${verdict}`);
    expect([status, verdicts]).toEqual([1, ['true one proved', 'false one refuted']]);
  }
});

test('a file without laws is an error, not an empty success', async () => {
  expect((await laws('program P // law a: P = P')).map(verdictOf)).toEqual(['error: the file has no law']);
});

test('a law file gives the same results however it is saved', async () => {
  const text = 'program P\ncondition é\nlaw one:\tP ◁ é ▷ P = P\nlaw\u00a0two: P ⊓ skip ⇒ P';
  const folder = folderWith({
    'bom.laws': `\ufeff${text.replaceAll('\n', '\r\n')}`,
    'wide.LAWS': Buffer.from(`\ufeff${text.replaceAll('\n', '\r').replace('é ▷', 'e\u0301 ▷')}`, 'utf16le'),
  });
  for (const name of ['bom.laws', 'wide.LAWS'])
    expect((await library.laws(join(folder, name), { timeout: 60 })).map(({ verdict }) => verdict)).toEqual([
      'proved',
      'refuted',
    ]);
});

test('a mutated law file ends in a verdict or a located message', async () => {
  const text = `${HEADER}law a: (x := e; (P <| b |> Q)) => P(e) |~| false\nlaw b: (x := e) = (x := f) iff [e = f]`;
  const words = text.match(/\w+|\s+|[^\w\s(),;]+|./g);
  const edit = fc.tuple(
    fc.nat(words.length - 1),
    fc.constantFrom('', '', "'", '/*', '9 ^ 9 ^ 9', 'law', '\0', ...words),
  );
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 2 }), async (edits) => {
    const mutant = edits.reduce((each, [at, word]) => each.with(at, word), words).join('');
    for (const { verdict, fault, diagnostics } of await laws(mutant, { timeout: 3 })) {
      expect({ mutant, fault }).toEqual({ mutant, fault: undefined });
      if (verdict === 'error')
        expect(diagnostics[0]).toMatchObject({ file: 'l.laws', line: expect.any(Number), column: expect.any(Number) });
    }
  });
  await fc.assert(property, settings(40));
});
