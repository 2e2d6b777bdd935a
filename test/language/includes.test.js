const { readdirSync, readFileSync, symlinkSync } = require('node:fs');
const { join } = require('node:path');
const { folderWith, ROOT } = require('../support/cli');
const { library, verdictOf } = require('../support/library');

const SQUARE = 'function sq(k: int): int = k * k;';

async function checkIn(files, options) {
  const folder = folderWith({ 'work/impl.gcl': 'y := x * x', 'work/spec.pre': 'post true', ...files });
  options?.prepare?.(folder);
  const result = await library.check(join(folder, 'work/impl.gcl'), join(folder, 'work/spec.pre'), options?.flags);
  return { ...result, includes: result.includes?.map((path) => path.slice(folder.length + 1)) };
}

test('a result lists the files that were included, each once', async () => {
  const result = await checkIn({
    'work/impl.gcl': 'include "lib/b.pre" include "lib/a.pre" y := sq(x)',
    'work/spec.pre': `include "lib/a.pre" post y' = x * x`,
    'work/lib/a.pre': 'include "b.pre" var y : int post false',
    'work/lib/b.pre': `var y : int ${SQUARE}`,
  });
  expect([verdictOf(result), result.includes]).toEqual(['proved', ['work/lib/b.pre', 'work/lib/a.pre']]);
});

test.each([
  [
    'a cycle',
    { 'work/spec.pre': 'include "a.pre" true', 'work/a.pre': 'include "b.pre"', 'work/b.pre': '\ninclude "a.pre"' },
    /includes itself/,
    2,
  ],
  ['itself', { 'work/spec.pre': 'include "spec.pre" true' }, /includes itself/, 1],
  ['a way out', { 'work/spec.pre': 'include "../a.pre" true', 'a.pre': SQUARE }, /lies outside/, 1],
  ['a way out to nothing', { 'work/spec.pre': 'include "../none.pre" true' }, /lies outside/, 1],
  ['a missing file', { 'work/spec.pre': '\n\ninclude "none.pre" true' }, /is missing/, 3],
  ['another language', { 'work/spec.pre': 'include "a.occ" true', 'work/a.occ': 'SKIP' }, /cannot be included/, 1],
  ['a late include', { 'work/impl.gcl': 'var x : int\ninclude "a.pre"\nskip' }, /comes first/, 2],
  [
    "IMPL's file for SPEC",
    { 'work/impl.gcl': 'include "a.pre" skip', 'work/spec.pre': "post y' = sq(x)", 'work/a.pre': SQUARE },
    /no function `sq`/,
    1,
  ],
])('%s is an error at its place', async (_, files, pattern, line) => {
  const result = await checkIn(files);
  expect([verdictOf(result), result.diagnostics[0].line]).toEqual([expect.stringMatching(pattern), line]);
});

test('a link does not lead out of the folder', async () => {
  const prepare = (folder) => symlinkSync(join(folder, 'a.pre'), join(folder, 'work/a.pre'));
  expect(verdictOf(await checkIn({ 'work/spec.pre': 'include "a.pre" true', 'a.pre': SQUARE }, { prepare }))).toMatch(
    /lies outside/,
  );
});

test("what SPEC includes is SPEC's", async () => {
  const files = {
    'work/impl.gcl': 'include "a.pre" y := sq(x)',
    'work/spec.pre': `include "a.pre" post y' = sq(x)`,
    'work/a.pre': SQUARE,
  };
  expect(verdictOf(await checkIn(files, { flags: { codeOnly: true } }))).toMatch(/the specification's function `sq`/);
  const bent = { ...files, 'work/impl.gcl': 'function sq(k: int): int = 0; y := 0' };
  expect(verdictOf(await checkIn(bent))).toMatch(/declared differently/);
});

test("a file of the user's comes before the library's, and its lemmas are proved", async () => {
  const files = {
    'work/impl.gcl': 'include "gcd.pre" skip',
    'work/gcd.pre': 'lemma GcdCommutes(a: int) { post a > 0 }',
  };
  expect(verdictOf(await checkIn(files))).toBe('refuted: assertion');
});

describe.each(readdirSync(join(ROOT, 'specs/library')))('the library file %s', (name) => {
  const path = join(ROOT, 'specs/library', name);
  const text = readFileSync(path, 'utf8').replace(/\/\/.*/g, '');

  test.each(/[/%]|\b(div|mod)\b/.test(text) ? ['euclidean', 'floor', 'truncate'] : ['euclidean'])(
    'is proved, with %s division',
    async (division) => {
      expect(verdictOf(await library.check(path, undefined, { division, timeout: 60 }))).toBe('proved');
    },
  );

  test('has no name that a file which includes it could give another meaning', () => {
    expect(text).not.toMatch(/\b(abs|min|max|perm|prefix|array)\(|\b(Int|Nat|Bool)\b/);
  });
});
