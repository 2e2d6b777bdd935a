const { library, verdictOf, gcl, pre } = require('../support/library');

const equiv = (first, second, options) =>
  library.equiv(gcl(first, 'a.gcl'), typeof second === 'string' ? gcl(second, 'b.gcl') : second, {
    timeout: 30,
    ...options,
  });

test('proves a swap by arithmetic, and a program against its predicate', async () => {
  expect(verdictOf(await equiv('x := x + y; y := x - y; x := x - y', 'x, y := y, x'))).toBe('proved');
  expect(verdictOf(await equiv('x := x / y', pre("pre y != 0 post x' = x / y changes x")))).toBe('proved');
});

test.each([
  ['x := 0 |~| x := 5', 'x := 5', 'refuted', 'proved', 'a.gcl does not refine b.gcl; b.gcl refines a.gcl'],
  ['x := 5', 'x := 0 |~| x := 5', 'proved', 'refuted', 'b.gcl does not refine a.gcl; a.gcl refines b.gcl'],
  ['x := 5', 'x := 0', 'refuted', 'refuted', 'a.gcl does not refine b.gcl; b.gcl does not refine a.gcl'],
])('says which direction fails between %s and %s', async (first, second, forward, backward, message) => {
  const result = await equiv(first, second, { timeout: 60 });
  expect(verdictOf(result)).toBe('refuted: postcondition');
  expect(result.calculation).toEqual({ kind: 'equivalence', forward, backward });
  expect(result.diagnostics.at(-1).message).toBe(message);
});

test('one proved direction does not prove the whole', async () => {
  // Stopping at once is one of the loop's runs, but no depth of unrolling shows that it has no other result.
  const loop = 'y := ?; do y > 0 -> y := y - 1 od; y := 0';
  const result = await equiv('y := 0', loop, { unroll: 2, infer: false });
  expect(result).toMatchObject({
    verdict: 'bounded',
    bound: 2,
    calculation: { forward: 'proved', backward: 'bounded' },
  });
});

test('a fault in one direction outranks an empty reason in the other', async () => {
  const result = await equiv('x : [true, false]', 'x := 1');
  expect(result).toMatchObject({ verdict: 'refuted', calculation: { forward: 'vacuous', backward: 'refuted' } });
});

test('the declarations of either file serve both, and the directions keep their data types apart', async () => {
  const list = 'type list = nil | cons(hd: int, tl: list) var l : list\n';
  const push = `${list}l := cons(x, l); x := hd(l) + 1`;
  expect(verdictOf(await equiv(push, 'l, x := cons(x, l), x + 1'))).toBe('proved');
  expect(
    verdictOf(
      await equiv(push, 'l, x := cons(x, l), x + 1 |~| (l := nil <| x = 77123 |> (l, x := cons(x, l), x + 1))'),
    ),
  ).toBe('refuted: postcondition');
});
