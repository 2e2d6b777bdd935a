const { check, gcl, pre, verdictOf } = require('../support/library');

const program = (text) => gcl(text, 'spec.gcl');
const TREE = 'type tree = nil | node(lt: tree, rt: tree)\n';

function table(title, rows) {
  describe(title, () => {
    for (const [name, implementation, specification, expected, options] of rows) {
      test(name, async () =>
        expect(verdictOf(await check(implementation, specification, { timeout: 60, ...options }))).toMatch(expected),
      );
    }
  });
}

// 7654321 is beyond what random runs would try by themselves, unless the text names it.
table('expressions', [
  [
    'floor division',
    'a, b, c, d := 7 / -2, 7 % -2, -7 / 2, -7 % 2',
    "a' = -4 and b' = -1 and c' = -4 and d' = 1",
    'proved',
    { division: 'floor' },
  ],
  [
    'truncation for any operands',
    'q, r := x / y, x % y',
    "pre x < 0 and 0 < y < 5 post x = q' * y + r' and -y < r' <= 0",
    'proved',
    { division: 'truncate' },
  ],
  ['zero to the zero', 'x := 0 ^ 0 + 2 ^ 3 ^ 2 + -2 ^ 2', "x' = 509", 'proved'],
  ['a negative exponent', 'y := 2 ^ x', 'post true', 'refuted: undefined'],
  ['a chain stops early', 'b := 0 < y < x / y', 'post true', 'proved'],
  ['a quantifier needs its body everywhere', 'b := exists k :: k = 0 or a[k] > 0', 'post true', 'refuted: undefined'],
  ['a range guards the body', 'b := (forall k : 0 <= k < #a : a[k] > 0)', "#a = 0 => b'", 'proved'],
  ['a count over two variables', 'c := (count i, j : 0 <= i < j < 5 : true)', "c' = 10", 'proved'],
  ['an unbounded quantifier', 'y := 2 * x + 1', "exists k :: y' = 2 * k", 'refuted: postcondition'],
  ['arrays are equal by their elements', 'a[0] := b[0]', "pre #a = #b = 1 post a' = b", 'proved'],
  [
    'arrays of arrays',
    'm[i][j] := 5',
    "var m : array of array of int pre 0 <= i < #m and 0 <= j < #m[i] post m'[i][j] = 5 and #m'[i] = #m[i]",
    'proved',
  ],
  ['a swap is a permutation', 'a[i], a[j] := a[j], a[i]', "pre 0 <= i < #a and 0 <= j < #a post perm(a', a)", 'proved'],
  ['a copy is not', 'a[i] := a[j]', "pre 0 <= i < #a and 0 <= j < #a post perm(a', a)", 'refuted: postcondition'],
  ['prefix', 'skip', 'pre prefix(a, b) and #a > 0 post a[0] = b[0]', 'proved'],
  ['a postcondition does not hold where it is undefined', 'skip', "x' / y = x / y", 'refuted: postcondition'],
  ['a nat field', 't := box(x)', 'type cell = box(item: nat) post true', 'refuted: undefined'],
  [
    'a function with a nat parameter',
    'y := f(x)',
    'function f(n: nat): nat = if n = 0 then 0 else f(n - 1) + 1; post true',
    'refuted: undefined',
  ],
  ['a number too large to hold', 'x := 9 ^ 9 ^ 9', "x' > 0", 'unknown'],
]);

table('statements', [
  ['indices are evaluated first', 'i, a[i] := i + 1, 7', "pre 0 <= i < #a post a'[i] = 7", 'proved'],
  ['stores go from left to right', 'a[0], a[0] := 1, 2', "pre #a > 0 post a'[0] = 2", 'proved'],
  ['any nat is not negative', 'n := ?', "var n : nat post n' >= 0", 'proved'],
  ['a local hides a global', '(local x; x := 1; y := x); z := x', "y' = 1 and z' = x and x' = x", 'proved'],
  [
    'a local is new on each turn',
    'i := 0; do i < 2 -> local t; if i = 0 then t := 1 else y := t end; i := i + 1 od',
    "y' = 1",
    'refuted: postcondition',
  ],
  ['a specification statement needs its precondition', "y : [x > 0, y' = x]", 'post true', 'refuted: assertion'],
  ['and keeps what it does not list', "y : [true, y' > x]", "x' = x", 'proved'],
  ['a division as a design', "q, r : [y > 0, x = q' * y + r' and 0 <= r' < y]", "pre y > 0 post r' < y", 'proved'],
  ['old is the start', 'x := x + 1; x := x + 1 { x = old(x) + 2 }', 'post true', 'proved'],
  [
    'a recursion that may return late',
    'x := 0; mu X :: (X; x := x + 1) |~| skip end',
    "x' < 2",
    'refuted: postcondition',
    { partial: true },
  ],
  [
    'and as a specification',
    'x := 2',
    program('x := 0; mu X :: (X; x := x + 1) |~| skip end'),
    'proved',
    { partial: true },
  ],
  [
    'abort as SPEC allows no result under --partial',
    'skip',
    program('abort'),
    'refuted: postcondition',
    { partial: true },
  ],
  [
    'a broken invariant of SPEC excuses nothing',
    'x := 7',
    program('{ inv false } do x > 0 -> x := 0 od'),
    'refuted: postcondition',
  ],
  ['two literal predicates', pre("st' => x' = 1", 'impl.pre'), "st' => x' > 0", 'proved'],
  ['a literal predicate that may not stop', pre("st' => x' = 1", 'impl.pre'), "x' > 0", 'refuted'],
]);

table('annotations', [
  [
    'a bound with two parts',
    '{ bound x, y } do x > 0 -> x := x - 1; y := ? [] x > 0 and y > 0 -> y := y - 1 od',
    'post true',
    'proved',
    { infer: false },
  ],
  ['whose first part rises', '{ bound y, x } do x > 0 -> x := x - 1; y := y + 1 od', 'post true', 'refuted: bound'],
  ['a bound below zero', '{ bound x } do x > -3 -> x := x - 1 od', 'post true', 'refuted: bound', { partial: true }],
  [
    'a loop keeps the length of an array',
    'i := 0; { inv i >= 0 } { bound #a - i } do i < #a -> a[i], i := 0, i + 1 od',
    "#a' = #a",
    'proved',
    { infer: false },
  ],
  [
    'unless it replaces the array',
    'i := 0; { inv i >= 0 } do i < n -> if i = 12 then a := b end; i := i + 1 od',
    "#a' = #a",
    /bounded|refuted/,
    { infer: false, partial: true, unroll: 2 },
  ],
  [
    'an invariant that is true only at first',
    'i := 0; { inv i < 7654321 } { bound n - i } do i < n -> i := i + 1 od',
    'post true',
    /bounded|refuted/,
    { infer: false, unroll: 2, timeout: 3 },
  ],
  [
    'a contract is used at each call',
    "proc Up(k: int) { post x' > x + k } = x := x + k + 1 end Up(1); Up(2)",
    "x' > x + 4",
    'proved',
    { infer: false },
  ],
  ['a precondition of a procedure', 'proc P(k: int) { pre k > 0 } = skip end P(x)', 'post true', 'refuted: assertion'],
  [
    'a bound of a procedure',
    'proc P(k: int) { bound k } = if k < 5 then P(k + 1) end end P(x)',
    'post true',
    'refuted: bound',
  ],
  [
    'a bound by the size of a tree',
    "proc Count(u: tree) { post c' = c + size(u) } { bound size(u) } = if u != nil then Count(lt(u)); c := c + 1; Count(rt(u)) end end c := 0; Count(t)",
    `${TREE} function size(u: tree): int = if u = nil then 0 else size(lt(u)) + 1 + size(rt(u)); post c' = size(t)`,
    'proved',
    { infer: false },
  ],
]);

table('tricks', [
  ['a miracle for one start', "y : [true, x != 7654321 and y' = 0]", "y' = 0", 'vacuous'],
  [
    'a miracle in a loop',
    "i := 0; { inv i <= 3 } { bound 3 - i } do i < 3 -> y : [true, i < 2 and y' = 0]; i := i + 1 od",
    "y' = 42",
    'vacuous',
  ],
  ['a miracle against a loop', 'x : [true, false]', program('do x > 0 -> x := x - 1 od'), 'vacuous', { unroll: 3 }],
  [
    'a non-linear design that fails for one start',
    "q, r : [y > 0, x = q' * y + r' and 0 <= r' < y and x != 1000 * 777]",
    'pre y > 0 post true',
    /vacuous|unknown/,
    { timeout: 4 },
  ],
  ['a refutation outranks a miracle', 'x : [true, false] |~| x := 1', "x' = 2", 'refuted'],
  ['a .pre file that nothing meets', pre("changes y post x' > x", 'impl.pre'), "x' = 42", 'vacuous'],
  ['a false contract on endless recursion', "proc P() { post x' = 1 } { bound 0 } = P() end P()", "x' = 1", 'refuted'],
  [
    'a function that ends only for some arguments',
    'function f(n: int): int = if n = 0 then 0 else f(n - 1) + 1; skip',
    'post true',
    /error.*`f`/,
  ],
  [
    'a function that is its own bound',
    'function f(n: int): int { bound f(n) } = f(n) + 1; skip',
    'post true',
    /error.*`f`/,
  ],
  [
    'two functions that call each other',
    'function f(n: int): int = g(n) + 1; function g(n: int): int = f(n); skip',
    'post true',
    /error.*cannot be shown to end/,
  ],
  [
    'two that do end',
    'b := even(4)',
    "function even(n: nat): bool = n = 0 or odd(n - 1); function odd(n: nat): bool = n != 0 and even(n - 1); post b'",
    'proved',
  ],
  [
    'Ackermann',
    'y := ack(2, 2)',
    "function ack(m: nat, n: nat): nat = if m = 0 then n + 1 else if n = 0 then ack(m - 1, 1) else ack(m - 1, ack(m, n - 1)); post y' = 7",
    'proved',
  ],
  ['a type with no value', 'type t = more(rest: t) var v : t skip', "x' = 42", /error.*no finite value/],
  ['redefining max', 'function max(a: int, b: int): int = 0; m := 0', "m' = max(x, y)", /error.*built in/],
  ['a constructor named like a variable', 'type t = x skip', "y' = x", /error.*variable/],
  [
    'an array narrowed to nat',
    'var a : array of nat skip',
    "forall k :: 0 <= k < #a => a'[k] >= 0",
    /error.*array of nat/,
  ],
  ['const binds only IMPL', 'const n : int x := n', "x' = n", 'proved'],
  [
    'a quantifier behind a function',
    'function f(n: int): bool = exists k :: k * k = n; b := f(x)',
    'post true',
    /error.*quantifier/,
    { codeOnly: true },
  ],
  [
    'SPEC functions in annotations',
    'y := 2 * x { y = twice(x) }',
    "function twice(n: int): int = n + n; post y' = twice(x)",
    'proved',
    { codeOnly: true },
  ],
]);

describe('what a result says', () => {
  test('the smallest start, and the failing conjunct with its values', async () => {
    const result = await check(
      'q, r := 0, x; do r > y -> q, r := q + 1, r - y od',
      "pre x >= 0 and y > 0\npost x = q' * y + r' and 0 <= r' < y",
    );
    expect(result.counterexample).toMatchObject({ initial: { x: 1, y: 1, q: 0, r: 0 }, final: { q: 0, r: 1 } });
    expect(result.diagnostics[0]).toMatchObject({
      file: 'spec.pre',
      line: 2,
      column: 31,
      endColumn: 37,
      label: "1 < 1, where r' = 1, y = 1",
    });
  });

  test('the smallest of the starts that only the solver finds', async () => {
    const { counterexample } = await check(
      'skip',
      "pre 3 * x + 7 * y = 1000 * 1000 + 3 and x > 0 and y > 0 post x' < 0",
    );
    expect(counterexample.initial).toEqual({ x: 100_001, y: 100_000 });
  });

  test('which obligation a weak invariant fails, and from which state', async () => {
    const result = await check(
      'i, s := 0, 0;\n{ inv s >= 0 } { bound n - i } do i < n -> s, i := s + i, i + 1 od',
      'post true',
      { infer: false, unroll: 3 },
    );
    expect(result).toMatchObject({ verdict: 'bounded', bound: 3 });
    expect(result.diagnostics[0]).toMatchObject({
      line: 2,
      message: expect.stringMatching(/invariant is preserved/),
      label: expect.stringMatching(/i = -\d+.*possibly unreachable/),
    });
  });

  test.each([
    ['a precondition that can be undefined', 'skip', 'pre a[0] > 0 post true', /can be undefined/],
    ['a forgotten prime', 'skip', 'post x = x', /no prime/],
    ['a name that is nearly another', 'total := 0; totl := total + 1', 'post true', /`totl` is mentioned only here/],
  ])('a warning for %s', async (_, implementation, specification, message) => {
    expect((await check(implementation, specification)).diagnostics).toContainEqual(
      expect.objectContaining({ severity: 'warning', message: expect.stringMatching(message) }),
    );
  });

  test('only the first claim of a program by itself is its precondition', async () => {
    expect(verdictOf(await check('{ x > 0 } y := x { y > 0 }'))).toBe('proved');
    expect(verdictOf(await check('{ x > 0 } { x > 1 } skip'))).toBe('refuted: assertion');
    expect(verdictOf(await check('assert x > 0'))).toBe('refuted: assertion');
    expect(verdictOf(await check('{ false } abort'))).toBe('vacuous');
  });
});
