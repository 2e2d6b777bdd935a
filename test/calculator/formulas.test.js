const { ask, calculate } = require('./support');

const DIVIDE = 'q, r := 0, x; do r >= y -> q, r := q + 1, r - y od';
const LIST = 'type list = nil | cons(hd: int, tl: list) var l : list ';
const SHAPE = 'type shape = dot | line(long: nat) | box(wide: nat, high: int) var s : shape ';
const FACT = 'function fact(n: nat): int = if n = 0 then 1 else n * fact(n - 1);';

const wp = (program, post, options) => calculate('wp', program, { question: { post }, ...options });
const verdictAgainst = async (command, program, text, options) =>
  (await ask(command, program, { second: text, ...options })).verdict;

describe('predicate', () => {
  test.each([
    ['ascii', "st and y != 0 => st' and x' = x / y and y' = y"],
    ['unicode', 'st ∧ y ≠ 0 ⇒ st′ ∧ x′ = x / y ∧ y′ = y'],
    ['latex', "\\mathit{st} \\land y \\neq 0 \\Rightarrow \\mathit{st}' \\land x' = x / y \\land y' = y"],
  ])('writes a design in %s', async (symbols, formula) => {
    expect(await calculate('predicate', 'x := x / y', { question: { symbols } })).toMatchObject({ formula });
  });

  test.each([
    ['arrays', 'a[i], a[j] := a[j], a[i]'],
    ['nested arrays', 'var m : array of array of int m[0][i] := #m'],
    ['nat and const', 'const n : nat var k : nat k := n - k'],
    ['a choice of any value', 'x := ?; assert x = x; y := 2 * x'],
    ['booleans', 'var b, c : bool b := ?; c := b = c'],
    ['a list', `${LIST} if l != nil then l := cons(hd(l) - 1, tl(l)) end`],
    ['a type with three constructors', `${SHAPE} x := high(s)`],
    ['a recursive function', `${FACT} x := fact(x)`],
    ['a sum and a count', 'x, y := (sum i : 0 <= i < n : a[i]), (count i : 0 <= i < #a : a[i] > x)'],
    ['a quantifier', 'b := (forall i : 0 <= i < #a : a[i] > 0)'],
    ['a power', 'x := -(2 ^ y)'],
    ['a specification statement', "x : [y > 0, 0 <= x' < y]; y := y + x"],
    ['a procedure with a contract', "proc P(k: nat) { pre k < 5 } { post x' >= x } = x := x + k - 1 end P(y); P(2)"],
    ['old', 'x := x * 2; { x > old(x) }'],
    ['names that the printer also uses', 'k := ?; choice := k + k1; k := 0'],
    ['a loop that always closes', 'i := 0; do i < 5 -> i, x := i + 1, x + i od'],
    ['a recursion that never ends', 'mu X :: X end'],
  ])('reads back as its program, with %s', async (_, program) => {
    const { text, accuracy } = await calculate('predicate', program);
    expect(accuracy).toBe('exact');
    expect([text, await verdictAgainst('equiv', program, text)]).toEqual([text, 'proved']);
  });

  test('keeps independent choices apart', async () => {
    const names = Array.from({ length: 12 }, (_, at) => `v${at}`);
    const { post } = await calculate('predicate', names.map((name) => `(${name} := 0 |~| ${name} := 5)`).join('; '));
    expect(post).toBe(names.map((name) => `(${name}' = 0 or ${name}' = 5)`).join(' and '));
  });

  test('says that the member of a loop is weaker, and it is', async () => {
    const loop = 'do x > 0 -> x, y := x - 1, y + 2 od';
    const { accuracy, pre, text } = await calculate('predicate', loop, { unroll: 2 });
    expect({ accuracy, pre }).toEqual({ accuracy: 'weaker', pre: 'x <= 2' });
    expect(await verdictAgainst('check', loop, text)).toBe('proved');
    expect(await verdictAgainst('equiv', loop, text)).toBe('refuted');
  });
});

describe('wp', () => {
  test.each([
    ['x := x + 1; y := 2 * x', 'y > x + 3', 'x > 2'],
    ['x := x + y', 'x > old(x)', 'y > 0'],
    ['x := x + y', "x' > x", 'y > 0'],
    ['if x > 0 -> y := 1 [] x > 5 -> y := 2 fi', 'y = 1', '0 < x <= 5'],
    ['x := ?', 'x > 0', 'false'],
    ['a[i] := 0', 'true', '0 <= i < #a'],
    ['x := (x + y) / 2', 'x > y', 'x > y + 1'],
    ['x := x / 3', 'x <= y', 'x <= 3 * y + 2'],
  ])('of %s for %s', async (program, post, formula) => {
    expect(await wp(program, post)).toMatchObject({ formula, accuracy: 'exact', liberal: false });
  });

  test('the liberal one forgives abort, but not an undefined expression', async () => {
    expect((await wp('if x > 0 -> x := 1 / y fi', 'true', { partial: true })).formula).toBe('x <= 0 or y != 0');
  });

  test('approaches a loop from below, and the liberal one from above', async () => {
    const loop = 'do x > 0 -> x := x - 2 od';
    const [total, liberal] = [
      await wp(loop, 'x = 0', { unroll: 1 }),
      await wp(loop, 'x = 0', { unroll: 1, partial: true }),
    ];
    expect([total.accuracy, liberal.accuracy]).toEqual(['stronger', 'weaker']);
    expect(await verdictAgainst('check', `{ (${total.formula}) <=> (x = 0 or x = 2) }`, 'post true')).toBe('proved');
    expect(await verdictAgainst('check', `{ (${liberal.formula}) <=> (x = 0 or x >= 2) }`, 'post true')).toBe('proved');
  });

  test('takes the postcondition of a .pre file, with its frame', async () => {
    const { formula } = await calculate('wp', 'x, y := x + 1, z', { second: "post x' > 0 changes x" });
    expect(formula).toBe('x >= 0 and y = z');
  });
});

describe('normal-form', () => {
  test('names the law of each step', async () => {
    const { steps, formula } = await calculate('normal-form', '(x := 1 |~| x := 2); x := 6 / (x - y)', {
      question: { showsSteps: true },
    });
    expect(steps.map(({ law }) => law).slice(2, 5)).toEqual([
      'union of choices (§5.2)',
      'an undefined assignment aborts (§4)',
      'composition with abort (§5.3)',
    ]);
    expect(formula).toBe('abort <| y = 1 or y = 2 |> (x, y := 6 / (1 - y), y |~| x, y := 6 / (2 - y), y)');
  });

  test.each([
    'var b : bool b := ?; if b then x := 1 end',
    'type colour = red | green var c : colour local d : colour; c := d',
    "const n : nat proc P(k: nat) { pre k < 5 } { post x' >= x } = x := x + k - 1 end P(y); P(n)",
    'a[i], a[j] := a[j], a[i]; x := x + 1; { x > old(x) + a[0] }',
  ])('reads back as its program: %s', async (program) => {
    const { text } = await calculate('normal-form', program);
    expect([text, await verdictAgainst('equiv', program, { name: 's.gcl', text })]).toEqual([text, 'proved']);
  });

  test('drops repeats, so that many choices can have a short form', async () => {
    const { assignments } = await calculate('normal-form', Array(40).fill('(x := x + 1 |~| x := x + 2)').join('; '));
    expect(assignments).toHaveLength(41);
  });

  test('takes 1000 assignments, and refuses more', async () => {
    const digit = `(${Array.from({ length: 10 }, (_, each) => `x := 10 * x + ${each}`).join(' |~| ')})`;
    const three = Array(3).fill(digit).join('; ');
    expect((await calculate('normal-form', three)).assignments).toHaveLength(1000);
    for (const program of [`${three} |~| skip`, Array(500).fill(digit).join('; ')])
      expect((await ask('normal-form', program)).diagnostics[0].message).toMatch(/limit of 1000 assignments/);
  });
});

describe('chain', () => {
  test('confirms each member, and sees that the limit is further on', async () => {
    const { members, limit, witness } = await calculate('chain', 'while x > 0 do x := x - 1 end', { unroll: 2 });
    expect(members.map(({ pre, descends }) => [pre, descends])).toEqual([
      ['x <= 0', true],
      ['x <= 1', true],
      ['x <= 2', true],
    ]);
    expect([limit, witness]).toEqual(['not reached', 3]);
  });

  test.each([
    ['equal members that are not the limit', 'i := 0; do i < 7 -> i := i + 1 od', 'not reached', 8],
    ['a loop that ends soon', 'do 0 < x < 3 -> x := x + 1 od', 'reached', 2],
    ['a loop that never ends', 'do x > 0 -> x := x + 1 od', 'reached', 0],
    ['a recursion', 'mu X :: (x := x - 1; X; y := y + 1) <| x > 0 |> skip end', 'not reached', 4],
    ['unbounded choice', 'x := ?; do x > 0 -> x := x - 1 od', 'unknown', undefined],
  ])('is not misled by %s', async (_, program, limit, witness) => {
    const chain = await calculate('chain', program, { unroll: 3, timeout: 4 });
    expect([chain.limit, chain.witness]).toEqual([limit, witness]);
  });
});

test.each([
  ['normal-form', DIVIDE, /a loop has no finite normal form/, 15],
  ['normal-form', 'proc P = P end skip; P', /a recursion has no finite normal form/, 10],
  ['normal-form', 'x := ?', /any int/, 1],
  ['normal-form', 'local t; x := t', /`t` is read before it is set/, 1],
  ['normal-form', "x : [true, x' > 0]", /specification statement/, 1],
  ['predicate', 'skip; fork(x := 1)', /no form for `fork`/, 7],
  ['predicate', 'function f(n: int): int = if n <= 0 then 1 / n else f(n - 1); x := f(x)', /may be undefined/, 10],
  ['chain', { name: 'p.occ', text: 'SKIP' }, /also communicates/, 1],
])('%s says which construct has no form, and why: %s', async (command, program, message, column) => {
  const { verdict, diagnostics } = await ask(command, program);
  expect({ verdict, ...diagnostics[0] }).toMatchObject({
    verdict: 'error',
    message: expect.stringMatching(message),
    column,
  });
});

test('a formula that doubles with each statement is refused at once', async () => {
  const program = Array(200).fill('x := abs(x - y) / 2').join('; ');
  for (const command of ['predicate', 'normal-form'])
    expect((await ask(command, program)).diagnostics[0].message).toMatch(/limit of 40000 symbols/);
});
