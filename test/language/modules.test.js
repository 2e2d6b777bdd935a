const { check, gcl, verdictOf } = require('../support/library');

const COUNTER = 'module var n : int proc Tick() = n := n + 1 end proc Read() returns (v: int) = return n end n := 0';
const DRAW = "module var last : int proc Draw() returns (v: int) = v : [true, v' > last]; last := v end last := 0";
const READ = 'proc Read() returns (v: int) = return n end';

const refines = (implementation, specification, options) =>
  check(implementation, specification && gcl(specification, 'spec.gcl'), { timeout: 30, ...options });
const callsOf = ({ counterexample }) =>
  counterexample.trace.map(({ call, arguments: given }) => `${call}(${given})`).join(' ');

test.each([
  [
    'an inferred coupling',
    'module var m : int proc Tick() = m := m + 2 end proc Read() returns (v: int) = return m / 2 - 1 end m := 2',
    COUNTER,
    /^proved/,
  ],
  [
    'a choice of SPEC',
    'module var k : int coupling k = last proc Draw() returns (v: int) = k := k + 7; return k end k := 0',
    DRAW,
    /^proved/,
  ],
  [
    'a choice that SPEC cannot make',
    'module var k : int proc Draw() returns (v: int) = k := (k + 7) % 20; return k end k := 0',
    DRAW,
    /^refuted: postcondition/,
  ],
  [
    'a start of SPEC',
    'module proc Read() returns (v: int) = return 41 end skip',
    `module var n : int ${READ} skip`,
    /^proved/,
  ],
  [
    'a free constant',
    'module proc Read() returns (v: int) = return n + n end',
    'module const n : int proc Read() returns (v: int) = return 2 * n end',
    /^proved/,
  ],
  [
    'a constant that IMPL ignores',
    'module proc Read() returns (v: int) = return 0 end',
    `module const n : int ${READ}`,
    /^refuted: postcondition/,
  ],
  [
    'a private procedure of SPEC',
    COUNTER,
    COUNTER.replace('proc Tick', 'private proc Other() = skip end proc Tick'),
    /^proved/,
  ],
  [
    'functions of one name',
    'module function f(k: int): int = 1; proc Read() returns (v: int) = return f(0) end',
    'module function f(k: int): int = 2; proc Read() returns (v: int) = return f(0) end',
    /^refuted: postcondition/,
  ],
  ['a broken invariant of IMPL', COUNTER.replace('proc Tick', 'inv n < 3 proc Tick'), COUNTER, /^refuted: invariant/],
  [
    'a run that never repeats',
    COUNTER.replace('n := n + 1', 'n := n + 1; while n > 1 do n := n + 1 end'),
    COUNTER,
    /^refuted: termination/,
  ],
  ['another type', COUNTER.replace('v: int', 'v: nat'), COUNTER, /^error: `Read` takes \(\) returns \(nat\) here/],
  ['a private operation', COUNTER.replace('proc Tick', 'private proc Tick'), COUNTER, /^error: `Tick` is an operation/],
  [
    'a slip in the coupling',
    COUNTER.replace('proc Tick', 'coupling n = spec_m proc Tick'),
    COUNTER,
    /^error: neither module has a variable `spec_m`/,
  ],
  ['a program for a module', 'n := 0', COUNTER, /^error: this file is not a module/],
  [
    'a fork',
    COUNTER.replace('n := n + 1', 'fork(n := n + 1)'),
    COUNTER,
    /^error: a module's operations run one at a time/,
  ],
  [
    'a weak invariant, alone',
    'module var a, b : int inv a >= 0 proc Step() = a, b := a + b, b + 1 end a, b := 0, 0',
    undefined,
    /^proved/,
  ],
  [
    'a private call outside its pre, alone',
    'module private proc Half(k: int) { pre k % 2 = 0 } = skip end proc Use(k: int) = Half(k) end',
    undefined,
    /^refuted: assertion/,
  ],
])('%s', async (_, implementation, specification, verdict) => {
  expect(verdictOf(await refines(implementation, specification))).toMatch(verdict);
});

test("SPEC's variables are hidden from the code of IMPL", async () => {
  const result = await refines(`module proc Tick() = skip end ${READ}`, COUNTER);
  expect([verdictOf(result), callsOf(result)]).toEqual(['refuted: postcondition', 'Read()']);
});

test('the solver finds an argument that no search would', async () => {
  const store = (test) => `module var n : int proc Put(k: int) = n := if ${test} then 0 else k end ${READ} n := 0`;
  expect(callsOf(await refines(store('k * 7 = 86415 + n'), store('false')))).toBe('Put(12345) Read()');
});

test('a wrong coupling gives the obligation that fails, and does not refute', async () => {
  const result = await refines(COUNTER.replace('proc Tick', '\ncoupling n = 2 * spec_n\nproc Tick'), COUNTER, {
    infer: false,
    unroll: 3,
  });
  expect(result).toMatchObject({ verdict: 'bounded', boundUnit: 'calls' });
  expect(result.diagnostics).toContainEqual(
    expect.objectContaining({ line: 2, message: 'it does not follow that `Tick` keeps this part of the coupling' }),
  );
});
