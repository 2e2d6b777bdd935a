const { library, verdictOf, gcl, pre } = require('../support/library');

const feasible = (file, options) =>
  library.feasible(typeof file === 'string' ? pre(file) : file, { timeout: 30, ...options });

test.each([
  ['a linear equation', "pre x % 3 = 1 post 3 * y' + 1 = x"],
  ['division', "pre x >= 0 and y > 0 post x = q' * y + r' and 0 <= r' < y"],
  ['a square root, by induction', "pre n >= 0 post r' * r' <= n < (r' + 1) * (r' + 1)"],
  ['the place of a maximum, by induction', "pre #a > 0 post 0 <= k' < #a and (forall i : 0 <= i < #a : a[i] <= a[k'])"],
  ['a recursive function', "function f(n: int): int = if n <= 0 then 1 else n * f(n - 1); post r' = f(n)"],
  ['a literal design', "st and x > 0 => st' and 0 <= x' < x"],
  ['two goals that only an endless run can serve', 'whenever x = 0 ever x = 1 whenever x = 1 ever x = 0 ever x = 0'],
  ['a goal on the way to the result', "ever x = 7 post x' = 0"],
  ['a program', gcl('do x != 0 -> x := x - 2 od')],
  ['a statement that the code before it makes feasible', gcl("x := 2 * x; y : [true, 2 * y' = x]")],
  ['a choice with one feasible side', gcl('skip |~| y : [true, false]')],
])('proves %s', async (_, file) => {
  expect(verdictOf(await feasible(file))).toBe('proved');
});

test.each([
  ['division by zero', "pre x >= 0 and y >= 0 post x = q' * y + r' and 0 <= r' < y", { x: 0, y: 0 }],
  ['an exact square root', "pre n >= 0 post r' * r' = n", { n: 2 }],
  ['the root of a negative number', "post r' * r' <= n < (r' + 1) * (r' + 1)", { n: -1 }],
  ['the maximum of no elements', "post 0 <= k' < #a and (forall i : 0 <= i < #a : a[i] <= a[k'])", { a: [] }],
  ['a changed constant', "const n : int post n' > n", { n: 0 }],
  ['a negative nat', "var n : nat post n' < n", { n: 0 }],
  ['an undefined result', "post y' = 1 / x", { x: 0 }],
  ['one far start', "post y' > 0 and x != 123456", { x: 123456 }],
  ['a demand on a program that has not started', "st and st' and x' = 1", { st: false }],
  ['a demand not to stop', "st => not st' and x' = x", { x: 0 }],
  ['a goal that `always` forbids', 'pre x = 0 always x < 5 ever x = 7', { x: 0 }],
  ['goals that no run that ends can serve', "whenever x = 0 ever x = 1 post x' = 0", { x: 0 }],
  ['a statement in a loop', gcl("do x > 0 -> x := x - 1; y : [true, y' = 0 and x != 2] od"), { x: 3 }],
])('refutes %s', async (_, file, start) => {
  const result = await feasible(file);
  expect(verdictOf(result)).toBe('refuted: infeasible');
  expect(result.counterexample.initial).toMatchObject(start);
});

test('induction does not prove what fails only from a large start', async () => {
  const result = await feasible("pre n >= 0 post r' * r' <= n < (r' + 1) * (r' + 1) and r' < 1000", { timeout: 2 });
  expect(['refuted', 'bounded', 'unknown']).toContain(result.verdict);
  expect(result.fault).toBeUndefined();
});

test('an empty precondition is vacuous', async () => {
  expect(verdictOf(await feasible("pre x < x post x' = 0"))).toBe('vacuous');
});
