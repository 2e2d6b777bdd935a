const { check, verdictOf } = require('./support/library');

const DIVISION = "pre x >= 0 and y > 0 post x = q' * y + r' and 0 <= r' < y";

test('proves annotated division', async () => {
  const program = 'q, r := 0, x; { inv x = q * y + r and r >= 0 } { bound r } do r >= y -> q, r := q + 1, r - y od';
  expect(verdictOf(await check(program, DIVISION, { infer: false }))).toBe('proved');
});

test('refutes division that stops one turn early, from the smallest start', async () => {
  const result = await check('q, r := 0, x; do r > y -> q, r := q + 1, r - y od', DIVISION);
  expect(verdictOf(result)).toBe('refuted: postcondition');
  expect(result.counterexample.initial).toEqual({ x: 1, y: 1, q: 0, r: 0 });
});
