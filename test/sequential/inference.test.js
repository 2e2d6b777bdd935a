const { check, gcl, verdictOf } = require('../support/library');
const { sample } = require('../support/property');
const { provedAlone, taskFor } = require('../support/task');

const SIZE =
  'type tree = nil | node(lt: tree, rt: tree) function size(t: tree): int = if t = nil then 0 else 1 + size(lt(t)) + size(rt(t));';

/** Each row is a right program, its specification, and an edit that makes it wrong far beyond what any run tries. */
const METHODS = [
  [
    'linear equations',
    'i, s := 0, 0; do i < n -> i, s := i + 1, s + 3 od',
    "pre n >= 0 post s' = 3 * n",
    ['s + 3', 's + 3 + FAR(i)'],
  ],
  [
    'polynomials',
    'i, s := 0, 0; do i < n -> s, i := s + 2 * i + 1, i + 1 od',
    "pre n >= 0 post s' = n * n",
    ['2 * i + 1', '2 * i + 1 + FAR(i)'],
  ],
  ['congruences', 'do x != 1 -> x := x - 3 od', "pre x > 0 and x % 3 = 1 post x' = 1", ['x - 3', 'x - 3 - FAR(x)']],
  [
    'tail invariants',
    'r := 1; do n > 0 -> r, n := r * x, n - 1 od',
    "pre n >= 0 post r' = x ^ n",
    ['r * x', 'r * x + FAR(n)'],
  ],
  [
    'sums',
    'i, s := #a, 0; do i > 0 -> i := i - 1; s := s + a[i] od',
    "s' = (sum k : 0 <= k < #a : a[k])",
    ['a[i] od', 'a[i] + FAR(i) od'],
  ],
  [
    'ranges of arrays',
    'i := 0; do i < #a -> b[i] := a[i] + 1; i := i + 1 od',
    "pre #a = #b post forall k :: 0 <= k < #a => b'[k] > a[k]",
    ['a[i] + 1', 'a[i] + 1 - FAR(i)'],
  ],
  [
    'summaries of procedures',
    'proc P(k: int) = if k > 0 then P(k - 1); r := r + 2 end end r := 0; P(n)',
    "pre n >= 0 post r' = 2 * n",
    ['r + 2', 'r + 2 + FAR(k)'],
  ],
  [
    'recursion from within a loop',
    'proc P(t: tree) = local z; z := t; while z != nil do x := x + 1; P(rt(z)); z := lt(z) end end x := 0; P(T)',
    `${SIZE} post x' = size(T)`,
    ['x + 1', 'x + 1 + FAR(x)'],
  ],
  [
    'lexicographic bounds',
    'do x > 0 and y > 0 -> y := y - 1 [] x > 0 and y <= 0 -> x := x - 1; y := ? od',
    'post true',
    ['y - 1', 'y - 1 + FAR(y)'],
  ],
  [
    'bounds from a guard with chosen values',
    'x := ?; y := ?; do 1 < x < y -> x := x * x od',
    'post true',
    ['x * x', 'x * x * (1 - FAR(x)) + x * FAR(x)'],
  ],
  ['phases', 'do x > 0 -> x, y, z := x + y, y + z, z - 1 od', 'post true', ['z - 1', 'z - 1 + FAR(z)']],
  [
    'bounds over two turns',
    'do x >= 0 -> x, y := x + y, -2 * y - 1 od',
    'post true',
    ['x + y', 'x + y * (1 - FAR(x))'],
  ],
  [
    'loops in step',
    'i, s := 0, 0; do i < n -> s, i := s + a % (i + 1), i + 1 od',
    { program: 'i, s := 0, 0; do i < n -> i := i + 1; s := s + a % i od' },
    ['i + 1 od', 'i + 1 + FAR(i) od'],
  ],
  [
    'a SPEC that chooses',
    'do x > 0 -> x, y := x - 1, y + 2 od',
    { program: 'do x > 0 -> x := x - 1; (y := y + 1 |~| y := y + 2) od' },
    ['y + 2', 'y + 2 + x * FAR(x)'],
  ],
  [
    'loops that are fused',
    's, t, i := 0, 0, 0; do i < #a -> s, t, i := s + a[i], t - a[i], i + 1 od',
    {
      program:
        's, i := 0, 0; do i < #a -> s, i := s + a[i], i + 1 od; t, i := 0, 0; do i < #a -> t, i := t - a[i], i + 1 od',
    },
    ['t - a[i]', 't - a[i] + FAR(i)'],
  ],
  [
    'a SPEC that picks values',
    'do y <= x and 0 <= x -> y := (y + x) % 3 [] x != 0 -> x := 0 od',
    {
      program: 'do y <= x and 0 <= x -> (y := (y + x) % 3 |~| (x := ?; x := x % 3)) [] x != 0 -> x := 0 od',
      partial: true,
    },
    ['(y + x) % 3', '(y + x) % 3 + FAR(x)'],
  ],
  [
    'remainders by an unknown',
    'd := 2; do n % d != 0 -> d := d + 1 od',
    "pre n >= 2 post n % d' = 0 and (forall k : 2 <= k < d' : n % k != 0)",
    ['d + 1', 'd + 1 + FAR(d)'],
  ],
  [
    'bounds that count inversions',
    'do a > b -> a, b := b, a [] b > c -> b, c := c, b [] c > d -> c, d := d, c od',
    "post a' <= b' <= c' <= d'",
    ['c > d', 'c + FAR(c) > d'],
  ],
  [
    'rows of a table',
    'i := 0; do i < #m -> j := 0; do j < #m[i] -> m[i][j] := 0; j := j + 1 od; i := i + 1 od',
    "var m : array of array of int post (forall p, q : 0 <= p < #m' and 0 <= q < #m'[p] : m'[p][q] = 0)",
    ['[j] := 0', '[j] := FAR(j)'],
  ],
  [
    'the greater of two elements',
    'x, y := 0, #a - 1; do x != y -> if a[x] <= a[y] -> x := x + 1 [] a[y] <= a[x] -> y := y - 1 fi od',
    "pre #a > 0 post (forall j : 0 <= j < #a : a[j] <= a[x'])",
    ['if a[x] <=', 'if a[x] - FAR(x) <='],
  ],
  [
    'loops that are a turn apart',
    'm, i := a[0], 1; do i < #a -> m, i := max(m, a[i]), i + 1 od',
    { program: 'm, i := a[0], 0; do i < #a -> if a[i] > m then m := a[i] end; i := i + 1 od' },
    ['max(m, a[i])', 'max(m, a[i]) + FAR(i)'],
  ],
  [
    'remainders that are kept',
    'r := x; do r >= y -> r := r - y od',
    "pre x >= 0 and y > 0 post r' = x % y",
    ['r - y', 'r - y - FAR(r)'],
  ],
  [
    'proportions',
    's, i := 0, 0; do i < #a -> s, i := s + a[i], i + 1 od',
    "pre (forall k : 0 <= k < #a : a[k] <= 100) post s' <= 100 * #a",
    ['s + a[i]', 's + a[i] + FAR(i)'],
  ],
  [
    'two applications at once',
    'r := nil; do t != nil -> r, t := node(r, rt(t)), lt(t) od',
    `${SIZE} var t, r : tree post size(r') = size(t)`,
    ['node(r, rt(t))', 'node(r, if FAR(x) = 1 then nil else rt(t))'],
  ],
  [
    'what the precondition says of an array',
    'i := 0; do i < #a -> a[0], a[i] := a[i], a[0]; s, i := 6 / a[i], i + 1 od',
    'pre (forall k : 0 <= k < #a : a[k] != 0) post true',
    [':= a[i], a[0]', ':= a[i], a[0] - FAR(i)'],
  ],
  [
    'a cell as an accumulator',
    't[0], i := 0, 0; do i < #a -> a[i], i := 3, i + 1 od; do i > 0 -> i := i - 1; t[0] := t[0] + a[i] od',
    "pre #t = 1 post t'[0] = 3 * #a",
    [':= 3,', ':= 3 + FAR(i),'],
  ],
  [
    'recurrences that fill an array',
    'a[0], i := 0, 1; do i < #a -> a[i], i := a[i - 1] + 2 * i - 1, i + 1 od; for j in 0 .. #a do assert a[j] = j * j end',
    'pre #a > 0 post true',
    ['2 * i - 1', '2 * i - 1 + FAR(i)'],
  ],
  [
    'nested loops over one element',
    'i := 0; do i < #a -> a[i], j := 0, 0; do j < i -> a[i], j := a[i] + 2, j + 1 od; i := i + 1 od',
    "forall k :: 0 <= k < #a => a'[k] = 2 * k",
    ['a[i] + 2', 'a[i] + 2 + FAR(j)'],
  ],
  [
    'arrays that are rearranged in place',
    'i, j := 0, #a - 1; do i < j -> a[i], a[j] := a[j], a[i]; i, j := i + 1, j - 1 od',
    "forall k :: 0 <= k < #a => a'[k] = a[#a - 1 - k]",
    [':= a[j],', ':= a[j] + FAR(i),'],
  ],
  [
    'phases that are far apart',
    'x, y := 0, 0; do x < 90000000 -> if x < 30000000 then y := y + 2 else y := y - 1 end; x := x + 1 od',
    "y' = 0",
    ['y - 1', 'y - 1 + FAR(x)'],
  ],
  [
    'a table of the results of a recursion',
    'proc T(k: int) = if k < 3 then r := k else local u; u := 0; T(k - 1); u := r; T(k - 3); r := r + u end end T(40)',
    "r' = 3065997",
    ['r + u', 'r + u + k / 40'],
  ],
  [
    'calls in pairs',
    'proc P(k: int) = if k <= 0 then r := 1 else P(k / 2); P(min(r, k - 1)); r := r + k % 3 end end P(n)',
    { program: 'proc Q(m: int) = if m > 0 then Q(m / 2); Q(min(m - 1, r)); r := m % 3 + r else r := 1 end end Q(n)' },
    ['k % 3', 'k % 3 + FAR(k)'],
  ],
  [
    'a recursion that takes two steps at once',
    'proc P(k: nat) = if k > 1 then P(k - 2); r := r + 2 * k - 1 else r := k end end P(abs(n))',
    { program: 'proc Q(k: nat) = if k > 0 then Q(k - 1); r := r + k else r := 0 end end Q(abs(n))' },
    ['2 * k - 1', '2 * k - 1 + FAR(k)'],
  ],
  [
    'a loop that makes two turns at once',
    'do x > 0 -> x, s := x / 3, s + x % 3; if x > 0 then x, s := x / 3, s + x % 3 end od',
    { program: 'do x > 0 -> x, s := x / 3, s + x % 3 od' },
    ['x % 3 end', 'x % 3 + FAR(x) end'],
  ],
  [
    'a closed form',
    'y, x := y + max(x, 0), min(x, 0)',
    { program: 'do x > 0 -> x, y := x - 1, y + 1 od' },
    ['y + max', 'FAR(x) + y + max'],
  ],
];

describe.each(sample(METHODS, 5))('%s', (_, implementation, specification, [from, to]) => {
  const { partial = false } = specification;

  test('prove the right program', async () => {
    const result = await check(
      implementation,
      specification.program ? gcl(specification.program, 'spec.gcl') : specification,
      { timeout: 60, partial },
    );
    expect(verdictOf(result)).toBe('proved');
    expect(result.inferred.length).toBeGreaterThan(0);
  });

  test('find no proof of the wrong one, though every sample agrees with the right one', () => {
    const wrong = implementation.replace(from, to.replace(/FAR\((\w+)\)/g, '(if $1 / 1000 = 1000 * 77 then 1 else 0)'));
    expect(wrong).not.toBe(implementation);
    expect(provedAlone(taskFor(wrong, specification, { partial }), 800)).toBe(false);
  });
});

describe('paired calls excuse only the endless runs that they may', () => {
  const ends = 'proc P(k: int) = if k > 0 then P(k - 1) end end P(n)';
  const sticks = 'proc P(k: int) = if k > 0 then P(if k = 77000077 then k else k - 1) end end P(n)';

  test.each([
    ['of SPEC', ends, sticks, false, true],
    ['not of IMPL', sticks, ends, false, false],
    ['of IMPL under --partial', sticks, ends, true, true],
    ['not of SPEC under --partial', ends, sticks, true, false],
  ])('%s', (_, implementation, program, partial, isProved) => {
    expect(
      provedAlone(
        taskFor(implementation, { program: program.replaceAll('P(', 'Q(') }, { partial }),
        isProved ? 4000 : 600,
      ),
    ).toBe(isProved);
  });
});

describe('runs without end', () => {
  test.each([
    ['that grow', 'do x != y -> x := x + 2 od'],
    ['that alternate', 'do x != 0 -> x := -2 * x od'],
    ['that must choose well', 'do x > y -> y := x; x := ? od'],
    ['in an inner loop', 'do i < 3 -> j := i; do j > 1 -> j := j + i od; i := i + 1 od'],
    ['of recursion', 'proc F(k: int) = if k != 0 then F(k - 1); r := r + 1 end end F(n)'],
  ])('%s', async (_, implementation) => {
    const result = await check(implementation, 'post true', { timeout: 60 });
    expect(verdictOf(result)).toBe('refuted: termination');
    expect(result.counterexample.repeatsFrom).toBeGreaterThan(0);
  });

  test('a run that is only long is not taken for one', async () => {
    expect(
      verdictOf(await check('x := 0; do x != 1000 * 1000 * 1000 -> x := x + 1 od', 'post true', { timeout: 60 })),
    ).toBe('proved');
  });

  test('nor is one that SPEC has too', async () => {
    expect(
      verdictOf(
        await check('do x > 0 -> x := x + 1 od', gcl('do x > 0 -> x := x + 2 od', 'spec.gcl'), { timeout: 60 }),
      ),
    ).toBe('proved');
  });
});

test('a fault after thousands of turns is found, with the middle of its run left out', async () => {
  const { counterexample } = await check('i := 0; do i < n -> i := i + 1; assert i != 6000 od', 'post true', {
    timeout: 60,
  });
  expect(counterexample.initial.n).toBe(6000);
  expect(counterexample.steps.at(-1).number).toBe(18_001);
  expect(counterexample.steps.length).toBeLessThan(300);
});
