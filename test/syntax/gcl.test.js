const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { lowerRefinement } = require('../../src/core/lowering/problem');
const { Random } = require('../../src/logic/random');
const { sourceFromBytes } = require('../../src/source/decode');
const { InputError } = require('../../src/source/diagnostic');
const { LIMITS } = require('../../src/source/limits');
const { RESERVED } = require('../../src/syntax/gcl/lexer');
const { parseProgram, parseSpecification } = require('../../src/syntax/gcl/parse');
const { folderWith, ROOT } = require('../support/cli');
const { check, verdictOf } = require('../support/library');
const { settings } = require('../support/property');

const shapeOf = (text) =>
  JSON.stringify(parseProgram({ name: 'p', text }), (key, value) =>
    key === 'span' || key === 'source' ? undefined : typeof value === 'bigint' ? String(value) : value,
  );

function complaintAbout(implementation, specification = 'post true') {
  try {
    lowerRefinement(
      parseProgram({ name: 'impl.gcl', text: implementation }),
      parseSpecification({ name: 'spec.pre', text: specification }),
      { division: 'euclidean' },
    );
  } catch (error) {
    if (error instanceof InputError) return error.diagnostic;
    throw error;
  }
  return undefined;
}

test.each([
  ['b := ¬p ∧ q ∨ r ⇒ s ⇔ x ≤ y × 2 − 1', 'b := ((((not p) and q) or r) => s) <=> (x <= ((y * 2) - 1))'],
  ['b := !p && q || r ==> s <==> x <> y div 2 mod 3', 'b := ~p /\\ q \\/ r => s ≡ x ≠ (y / 2) % 3'],
  ['b := p => q => not x == y', 'b := p => (q => (not (x = y)))'],
  ['x := -a[i] ^ 2 ^ #b - 1 - 2', 'x := ((-((a[i]) ^ (2 ^ (#b)))) - 1) - 2'],
  ['b := p and ∀ i :: q or r', 'b := p and (forall i :: (q or r))'],
  ['x := 1; y := 2 ◁ b ▷ x := 3 ◁ c ▷ skip ⊓ abort', '((x := 1; y := 2) <| b |> (x := 3 <| c |> skip)) |~| abort'],
  ['do[p] b → skip; ▯ c → skip od', '{ inv p } do b -> skip [] c -> skip od'],
  ['μX :: X end', 'mu X :: X end'],
  ['x := y --1 -- comment\n------\n/* and */ // more', 'x := y - (-1)'],
])('%s', (text, plain) => expect(shapeOf(text)).toBe(shapeOf(plain)));

test('every word of the language that is not reserved can be a name', async () => {
  const words = [
    ...new Set(readFileSync(join(ROOT, 'src/syntax/gcl/grammar.ohm'), 'utf8').match(/(?<=")[a-z]+(?=")/g)),
  ].filter((word) => !RESERVED.has(word));
  const names = [...words, 'max', 'old', 'int', 'μ', '数', 'toString'];
  expect([...RESERVED].join(' ')).toBe(
    'abort and do else end exists false fi forall if not od or skip then true while',
  );
  const result = await check(
    names.map((name) => `${name} := 1; x := x + ${name}`).join(';\n'),
    `post x' = x + ${names.map((name) => `${name}'`).join(' + ')}`,
  );
  expect(verdictOf(result)).toBe('proved');
});

test.each([
  ['x := 0;\ny = 1', '2:3', /`:=`/],
  ['do x > 0 ->\n  if b -> skip\nod', '3:1', /expected `fi` to close the `if` on line 2/],
  ['while x > 0 do x := x - 1', '1:25', /expected `end` to close the `while`/],
  ['x := (1 + 2; y := 3', '1:12', /expected `\)`/],
  ['x := 1\ny := 2', '1:6', /`;` is missing/],
  ['whlie x > 0 do skip end', '1:1', /did you mean `while`/],
  ['end := 1', '1:1', /reserved word/],
  ['x := abz(y)', '1:6', /did you mean `abs`/],
  ['var x : itn skip', '1:9', /did you mean `int`/],
  ["x := y'", '1:6', /prime may stand only in a postcondition/],
  ['x, y := 1', '1:1', /2 on the left and 1 on the right/],
  ['x, x := 1, 2', '1:4', /assigned twice/],
  ['x := 1.5', '1:6', /integers/],
  ['skip /* open', '1:6', /never closed/],
  ['{ inv true } skip', '1:1', /has no loop/],
  ['skip; var x : int', '1:7', /declarations come first/],
  ['if x then skip end; x := x + 1', '1:26', /expected int, but `x` is bool/],
  ['x := (sum k : k < 3 : k)', '1:6', /on both sides/],
  ['function f(n: int): int = n + x; skip', '1:31', /only its parameters/],
  ['st := 1', '1:1', /`st`/],
  ['assume(x > 0)', '1:1', /`pre`/],
  ['x := old(x)', '1:6', /only in an annotation/],
])('%j is refused at %s', (text, place, pattern) => {
  const { line, column, message, help, sourceLine } = complaintAbout(text);
  expect(`${line}:${column}`).toBe(place);
  expect(`${message} ${help}`).toMatch(pattern);
  expect(sourceLine).toBe(text.split('\n')[line - 1]);
});

describe('files as people save them', () => {
  const text = "größe := 2 × x;\n-- done\ny : [true, y' = 1]\n";
  const latin1 = (each) => Buffer.from(each.replace("'", '\x92'), 'latin1');
  test.each([
    ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16 with no mark', Buffer.from(text, 'utf16le').swap16()],
    ['Windows-1252', latin1(text)],
    ['CR alone', Buffer.from(text.replaceAll('\n', '\r'))],
    ['no-break spaces', Buffer.from(text.replaceAll(' ', '\u00a0'))],
    ['combining marks', Buffer.from(text.normalize('NFD'))],
  ])('%s', (_, bytes) => expect(shapeOf(sourceFromBytes('p', bytes).text)).toBe(shapeOf(text)));

  test.each([
    ['right.GCL', /^proved/],
    ['rihgt.GCL', /no such file/],
    ['inner.gcl', /folder/],
    ['binary.gcl', /binary/],
    ['notes.txt', /does not tell the language/],
  ])('%s', async (name, expected) => {
    const folder = folderWith({
      'right.GCL': 'skip',
      'inner.gcl/a': '',
      'binary.gcl': Buffer.from([127, 69, 76, 70, 0, 0, 0, 0, 200, 1]),
      'notes.txt': 'skip',
    });
    expect(verdictOf(await require('../../src/index').check(join(folder, name)))).toMatch(expected);
  });
});

describe('each stated limit, from both sides', () => {
  const nested = (depth) => `x := ${'('.repeat(depth)}1${')'.repeat(depth)}`;
  const blocks = (depth) => `${'if b then '.repeat(depth)}x := 1${' else x := 1 end'.repeat(depth)}`;
  const row = (count) => `x := 1${' + 0'.repeat(count - 1)}`;
  const digits = (count) => `x := 1 + 0 * ${'9'.repeat(count)}`;
  const bytes = (count) => 'x := 1 //'.padEnd(count, '.');
  test.each([
    ['brackets', nested, LIMITS.nesting],
    ['blocks', blocks, LIMITS.nesting],
    ['operands', row, LIMITS.operands],
    ['digits', digits, LIMITS.digits],
    ['bytes', bytes, LIMITS.fileBytes],
  ])('%s', async (_, make, limit) => {
    expect(verdictOf(await check(make(limit), "x' = 1", { timeout: 60 }))).toBe('proved');
    expect(verdictOf(await check(make(limit + 1), "x' = 1"))).toMatch(/^error.*the limit of/);
  });

  test('tokens', async () => {
    expect(verdictOf(await check('x := x + 1;\n'.repeat(20_000), "x' = x + 20000", { timeout: 60 }))).toBe('proved');
    expect(verdictOf(await check('skip;'.repeat(LIMITS.tokens / 2 + 1), 'post true', { timeout: 60 }))).toMatch(
      /^error.*the limit of/,
    );
  });
});

test('a damaged file of the corpus is either read or refused at a place', () => {
  const read = (folder, ending) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((name) => name.endsWith(ending))
      .sort()
      .map((name) => readFileSync(join(ROOT, folder, name), 'utf8'));
  const [programs, specifications] = [read('corpus', '.gcl'), read('specs', '.pre')];
  const { seed, numRuns } = settings(500);
  const random = new Random(seed);
  const damaged = (texts) => {
    const [pieces, spare] = [0, 1].map(() =>
      random
        .pick(texts)
        .replace(/\/\/.*/g, '')
        .match(/\s+|\w+|[^\s\w]/g),
    );
    for (let edits = random.below(3); edits >= 0; edits--)
      pieces.splice(random.below(pieces.length), random.below(3), ...(random.chance(0.6) ? [random.pick(spare)] : []));
    return pieces.join('');
  };
  let refused = 0;
  for (let run = 0; run < numRuns; run++) {
    const complaint =
      run % 2 === 0 ? complaintAbout(damaged(programs)) : complaintAbout('skip', damaged(specifications));
    if (complaint)
      expect(complaint).toMatchObject({
        line: expect.any(Number),
        column: expect.any(Number),
        message: expect.not.stringContaining('undefined'),
      });
    if (complaint) refused++;
  }
  expect(refused).toBeGreaterThan(numRuns / 2);
});

test('a large file, which is parsed in stretches, has the tree and the faults of a small one', () => {
  const piece =
    'x := 1; { x > 0 } y := 2; if b -> x := 2; y := 3 [] c -> skip; fi; { inv p }; do b -> local t; t := 1; x := t od;';
  const many = JSON.parse(shapeOf(`var x : int; ${piece.repeat(200)}`)).program.parts;
  expect(many).toEqual(
    Array(200)
      .fill(JSON.parse(shapeOf(piece)).program.parts)
      .flat(),
  );
  expect(complaintAbout(`${`${piece}\n`.repeat(150)}y = 1;${piece.repeat(50)}`)).toMatchObject({
    line: 151,
    column: 3,
  });
});
