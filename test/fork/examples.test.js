const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { ROOT, folderWith, refines } = require('../support/cli');
const { check, gcl, library, pre, verdictOf } = require('../support/library');

const SLOW = { timeout: 60 };
const read = (...path) => readFileSync(join(ROOT, ...path), 'utf8');
const switchesIn = ({ steps }) => steps.filter(({ process }, at) => at > 0 && process !== steps[at - 1].process).length;
const verdicts = (title, rows, run) =>
  test.each(rows)(`${title}: %s`, async (_, program, specification, expected, options = {}) => {
    expect(verdictOf(await run(program, specification, { ...SLOW, ...options }))).toBe(expected);
  });

verdicts(
  'fork',
  [
    ['a child shares a local', 'local t; t := 0; fork(y := t); t := 1', "post y' = 0", 'refuted: postcondition'],
    ['a local outlives its scope', '(local t; t := 1; fork(y := t)); (local t; t := 2)', "post y' = 1", 'proved'],
    [
      'each turn has a new local',
      'i, s := 0, 0; do i < 2 -> i := i + 1; (local t; t := i; fork(s := 10 * s + t)) od',
      "post s' = 12 or s' = 21",
      'proved',
    ],
    [
      'a parameter is shared too',
      'proc P(k: int) = fork(y := k); k := 5 end P(1)',
      "post y' = 1",
      'refuted: postcondition',
    ],
    ['arguments are taken at once', 'proc P(k: int) = y := k end x := 1; fork(P(x)); x := 2', "post y' = 1", 'proved'],
    ['an undefined argument', 'proc P(k: int) = skip end fork(P(1 / x))', 'post true', 'refuted: undefined'],
    [
      "a forked call sees its caller's local",
      'proc P() = y := t end local t; t := 3; fork(P())',
      "post y' = 3",
      'proved',
    ],
    ['a multiple assignment is one step', 'fork(x, y := x + 1, y - 1); z := x + y', "post z' = x + y", 'proved'],
    [
      'a specification statement is one step',
      "fork(x : [true, x' = 2 * x]); x : [true, x' = 3 * x]",
      "post x' = 6 * x",
      'proved',
    ],
    [
      'a guard and its branch are two steps',
      'fork(x := 0); if x != 0 then y := 1 / x end',
      'post true',
      'refuted: undefined',
    ],
    ['all guards are one step', 'fork(b := not b); if b -> skip [] not b -> skip fi', 'post true', 'proved'],
    ['an assertion must survive the others', 'fork(x := 1); x := 0; { x = 0 }', 'post true', 'refuted: assertion'],
    [
      'so must an invariant',
      'x := 0; fork(x := 1); { inv x = 0 } do false -> skip od',
      'post true',
      'refuted: invariant',
    ],
    ['and a bound', 'fork(x := x + 1); { bound x } do x > 0 -> x := x - 1 od', 'post true', 'refuted: bound'],
    [
      'and a postcondition',
      "proc Z() { post x' = 0 } = x := 0 end fork(x := 1); Z()",
      'post true',
      'refuted: assertion',
    ],
    [
      'and the precondition of a forked call',
      'proc Z() { pre x = 0 } = skip end x := 0; fork(Z()); x := 1',
      'post true',
      'refuted: assertion',
    ],
    [
      'a bound falls across a fork',
      'proc P(k: int) { bound k } = if k > 0 then fork(P(k - 1)) end end P(3)',
      'post true',
      'proved',
    ],
    [
      'or else it fails',
      'proc P(k: int) { bound 5 - k } = if k > 0 then fork(P(k - 1)) end end P(3)',
      'post true',
      'refuted: bound',
    ],
    ['a child that aborts', 'fork(abort); x := 1', "post x' = 1", 'refuted: abort'],
    ['is forgiven by --partial', 'fork(abort); x := 1', 'post false', 'proved', { partial: true }],
    [
      'an endless child hides no failure',
      'fork(do true -> x := x + 1 od); assert y != 4242',
      'post true',
      'refuted: assertion',
      { partial: true },
    ],
    ['a rare start', 'fork(if x = 123456 then y := 1 end); y := 0', "post y' = 0", 'refuted: postcondition'],
    ['a specification that nothing meets', 'fork(x : [true, false]); y := 1', 'post true', 'vacuous'],
    ['a failure outranks that', 'fork(x : [true, false]); assert y != 4242', 'post true', 'refuted: assertion'],
    ['no start', 'fork(x := 1)', 'pre x < x post false', 'vacuous'],
    [
      'any number of commuting forks',
      'i, x := 0, 0; while i < n do fork(x := x + 1); i := i + 1 end',
      "pre n >= 0 post x' = n",
      'proved',
    ],
    [
      'a race over unbounded data',
      'fork(while x > 0 do x := x - 1 end); while x > 0 do x := x - 1 end',
      "pre x >= 0 post -1 <= x' <= 0",
      'proved',
    ],
    [
      'flags in an array',
      'proc W(i: int) = do true -> f[i] := true; f[i] := false od end fork(W(0)); W(1)',
      'var f : array of bool pre not f[2] always not f[2]',
      'proved',
      { infer: false },
    ],
    [
      'SPEC may spin on a value that it picks',
      'x := 7',
      gcl("fork(y := 1); do y <= x -> x : [true, 1 <= x' <= 2] od; x := 7", 'spec.gcl'),
      'refuted: postcondition',
    ],
    [
      'and there it allows anything',
      'x := 7',
      gcl("{ x >= 1 and y = 1 } fork(y := 1); do y <= x -> x : [true, 1 <= x' <= 2] od", 'spec.gcl'),
      'proved',
    ],
    ['SPEC picks any value', 'x, y := 100, 1', gcl('fork(x := ?); y := 1', 'spec.gcl'), 'proved'],
    [
      'but not for every variable',
      'x, y := 100, 50',
      gcl('fork(x := ?); y := 1', 'spec.gcl'),
      'refuted: postcondition',
    ],
    [
      'a SPEC that may spin allows anything',
      'abort',
      gcl('b := false; fork(b := true); do not b -> skip od', 'spec.gcl'),
      'proved',
    ],
    [
      'but not under --partial',
      'b := false',
      gcl('b := false; fork(b := true); do not b -> skip od', 'spec.gcl'),
      'refuted: postcondition',
      { partial: true },
    ],
  ],
  check,
);

verdicts(
  'temporal',
  [
    ['the first state counts', 'x := 1', 'always x = 1', 'refuted: temporal'],
    ['for ever too', 'x := 1; abort', 'pre x = 0 ever x = 0', 'proved'],
    ['old is the initial value', 'do true -> x := x + 1 od', 'always x >= old(x)', 'proved'],
    ['a local is not the global', 'local x; x := 1', 'pre x = 0 always x = 0', 'proved'],
    ['an undefined clause does not hold', 'skip', 'always 1 / x = 1 / x', 'refuted: temporal'],
    ['post still asks for an end', 'abort', 'always true post true', 'refuted: abort'],
    ['changes does not', 'abort', 'always true changes x', 'proved'],
    ['an undefined step refutes after Q too', 'x := 1; y := 1 / z', 'ever x = 1', 'refuted: undefined'],
    ['Q may coincide with P', 'x := 1; x := 2', 'whenever x = 1 ever x > 0', 'proved'],
    ['else excuses a run that ends', 'x := 1; x := 2', 'whenever x = 1 ever x = 5 else x = 2', 'proved'],
    ['but not an endless one', 'abort', 'ever false else true', 'refuted: temporal'],
    ['except under --partial', 'abort', 'ever false else false', 'proved', { partial: true }],
    ['which forgives nothing without else', 'abort', 'ever false', 'refuted: temporal', { partial: true }],
    [
      'others go on after an abort',
      'fork(if x = 1 -> x := 0 fi); x := 1',
      'pre x = 0 whenever x = 1 ever x = 0',
      'refuted: temporal',
    ],
    ['a target that is left behind', 'do true -> x := x + 1 od', 'ever x = n', 'refuted: temporal'],
    [
      'a target that is stepped over',
      'do true -> x := x + 2 od',
      'pre x = 0 and n > 0 ever x = n',
      'refuted: temporal',
    ],
    ['an endless recursion', 'mu X :: x := x + 1; X; skip end', 'pre x = 11 ever x = 10', 'refuted: temporal'],
    [
      'a recursion that keeps a fact',
      'proc D(k: int) = if k > 0 then x := x + 1; D(k - 1); x := x - 1 end end D(n)',
      'always x >= old(x)',
      'proved',
    ],
    [
      '--no-infer leaves it open',
      'do true -> x := x + 1 od',
      'always x >= old(x)',
      'bounded',
      { infer: false, unroll: 3, timeout: 4 },
    ],
    [
      'unless the invariant is written',
      '{ inv x >= old(x) } do true -> x := x + 1 od',
      'always x >= old(x)',
      'proved',
      { infer: false, unroll: 3 },
    ],
  ],
  check,
);

verdicts(
  'determinate',
  [
    ['a rare overlap', 'if x >= 77777 -> m := 1 [] x <= 77777 -> m := 2 fi', undefined, 'refuted: nondeterminism'],
    ['a leading claim leaves it out', '{ x < 5 } if x >= 77 -> m := 1 [] x <= 77 -> m := 2 fi', undefined, 'proved'],
    ['a run that never repeats', 'skip |~| do true -> x := x + 1 od', undefined, 'refuted: nondeterminism'],
    ['two ways of not ending', 'abort |~| do true -> x := x + 1 od', undefined, 'proved'],
    ['a race', 'fork(x := 1); x := 2', undefined, 'refuted: nondeterminism'],
    ['commuting forks', 'i := 0; while i < n do fork(x := x + 1); i := i + 1 end', undefined, 'proved'],
    ['steps of two sizes', 'do x > 0 -> x := x - 1 [] x > 1 -> x := x - 2 od', undefined, 'proved'],
    ['that may overshoot', 'do x > 0 -> x := x - 1 [] x > 40 -> x := x - 42 od', undefined, 'refuted: nondeterminism'],
    ['the start decides the property', 'x := ?; y := 2 * x + z', pre("post y' % 2 = 0"), 'proved'],
    ['pre limits the starts', 'if x > 0 -> y := 1 [] x < 9 -> y := 2 fi', pre("pre x > 8 post y' = 1"), 'proved'],
    ['a program as the property', 'x := 1 |~| x := 3', gcl('x := 1 |~| x := 2', 'spec.gcl'), 'refuted: nondeterminism'],
    ['a specification that nothing meets', 'x : [true, false]', undefined, 'vacuous'],
  ],
  (program, specification, options) => library.determinate(gcl(program), specification, options),
);

describe('a fault that neither the tests nor the search can see', () => {
  const options = { timeout: 3, unroll: 0 };
  const count = 'i := 0; do i < 2 -> i := i + 1 od';

  test('is not hidden by an endless child that is taken as a call', async () => {
    const program = `fork(do true -> x := x + 1 od); ${count}; assert 7 * y != 6913578`;
    expect((await check(program, 'post true', { ...options, partial: true })).verdict).toMatch(
      /refuted|bounded|unknown/,
    );
  });

  test.each([
    ['final states', undefined],
    ['a property', pre("post x' = 0")],
    ['its opposite', pre("post x' != 0")],
  ])('does not pass as determinate for %s', async (_, specification) => {
    const program = gcl(`${count}; if true -> x := 0 [] 7 * y = 6913578 -> x := 1 fi`);
    expect((await library.determinate(program, specification, options)).verdict).toMatch(/refuted|bounded|unknown/);
  });
});

describe("Maibaum's tree counter", () => {
  const size = read('specs', 'tree-counter.pre');

  test('is proved for a given tree by the search alone', async () => {
    const given = size.replace('post', 'pre T = node(node(nil, nil), node(nil, node(nil, nil)))\npost');
    const { verdict, method } = await check(read('corpus', 'tree-counter', 'right.gcl'), given, {
      ...SLOW,
      infer: false,
    });
    expect([verdict, method]).toEqual(['proved', expect.stringMatching(/search of all/)]);
  });

  test('loses an update on the smallest tree that can show it', async () => {
    const { counterexample } = await check(read('corpus', 'tree-counter', 'wrong-lost-update.gcl'), size, SLOW);
    expect(counterexample.initial.T).toBe('node(node(nil, nil), node(nil, nil))');
    expect(counterexample.final.x).toBe(2);
  });
});

describe('a counterexample', () => {
  test('has a column for each process, and the fewest switches', async () => {
    const add = 'proc Add() = local t; t := x; x := t + 1 end x := 0; fork(Add()); Add()';
    const { counterexample } = await check(add, "post x' = 2", SLOW);
    expect([counterexample.processes, switchesIn(counterexample)]).toEqual([['main', 'fork 1'], 2]);
  });

  test('shows a short stem and one lap of an endless run', async () => {
    const { counterexample } = await check(
      'b := false; fork(b := true); while not b do x := x + 1 end',
      'post true',
      SLOW,
    );
    expect([counterexample.steps.length, counterexample.repeatsFrom]).toEqual([5, 4]);
  });

  test('of determinacy has two runs from one start', async () => {
    const { counterexample } = await library.determinate(gcl('fork(x := 1); x := 2'), undefined, SLOW);
    expect([counterexample.final.x, counterexample.other.final.x].sort()).toEqual([1, 2]);
  });
});

test('a proof over control points says what it inferred', async () => {
  const { inferred } = await check(
    'fork(do true -> x := x + 2 od); do true -> x := x + 1 od',
    'always x >= old(x)',
    SLOW,
  );
  expect(inferred).toContainEqual(
    expect.objectContaining({ kind: 'invariant', text: expect.stringContaining('old(x)') }),
  );
});

test('a `whenever` that can be undefined gets a warning', async () => {
  const { diagnostics } = await check('skip', 'whenever 1 / x = 7 ever false', SLOW);
  expect(diagnostics).toMatchObject([{ severity: 'warning', message: expect.stringContaining('undefined') }]);
});

describe('a fork bomb', () => {
  test.each([
    'proc B() = fork(B()); fork(B()) end B()',
    'proc B() = x := x + 1; fork(B()); fork(B()) end B()',
    'do true -> fork(x := x + 1) od',
  ])('is refuted: %s', async (bomb) =>
    expect(verdictOf(await check(bomb, undefined, SLOW))).toBe('refuted: termination'),
  );

  test('that cannot be decided ends at the deadline, with no fault', () => {
    const cwd = folderWith({
      'bomb.gcl': 'proc B() = x := 2 * x + 1; fork(B()); y := x; fork(B()) end B()',
      'spec.pre': 'pre x = 0 always x >= 0',
    });
    const { status, stdout } = refines(['bomb.gcl', 'spec.pre', '--timeout', '2', '--format', 'json'], { cwd });
    expect([status, JSON.parse(stdout).results[0].verdict]).toEqual([3, expect.stringMatching(/bounded|unknown/)]);
  });
});
