// Written proofs, claim by claim: what is proved, what is said of the rest, and that effort is counted in work.
const { readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { RecentReplies, SavedReplies } = require('../../src/check/reply-store');
const { withinWork } = require('../../src/logic/work');
const { checkSequential, REFUTING } = require('../../src/sequential/portfolio');
const { Solver } = require('../../src/solver/solver');
const algorithms = require('../support/algorithms');
const { folderWith } = require('../support/cli');
const { check, verdictOf } = require('../support/library');
const { sample } = require('../support/property');
const { provedAlone, taskFor, z3 } = require('../support/task');

const WRITTEN = { infer: false, unroll: 1, timeout: 60 };

function having(status, { obligations }) {
  return obligations.filter((each) => each.status === status);
}

describe.each(sample(algorithms, 3))('$name', ({ program, specification, fault }) => {
  test('is proved from its annotations', async () => {
    const result = await check(program, specification, { timeout: 60 });
    expect([verdictOf(result), result.method]).toEqual(['proved', expect.stringMatching(/written annotations/)]);
    expect(having('proved', result)).toHaveLength(result.obligations.length);
  });

  test('is not proved with a fault, though nothing refutes it first', () => {
    const wrong = program.replace(...fault);
    expect(provedAlone(taskFor(wrong, specification, { partial: true, infer: false }), 500)).toBe(false);
  });
});

describe('the report', () => {
  test('has each conjunct at its own place, the trivial and the unreached too', async () => {
    const program = `i := 0;
{ inv 0 <= i and i = i }
do i < n -> i := i + 1; if false then { i = 7 } end od`;
    const { obligations } = await check(program, "post i' >= n");
    expect(obligations.map(({ line, column, title }) => `${line}:${column} ${title}`)).toEqual([
      '2:7 the invariant holds on entry',
      '2:7 the invariant is preserved',
      '2:18 the invariant holds on entry',
      '2:18 the invariant is preserved',
      '3:1 this loop ends',
      '3:41 this assertion holds',
      '1:6 the postcondition holds at the exit',
    ]);
  });

  test('gives a small state for a weak invariant over an array', async () => {
    const program = `i, m := 0, 0;
{ inv 0 <= i <= #a } { bound #a - i }
do i < #a -> if a[i] > m then m := a[i] end; i := i + 1 od`;
    const specification = "const a : array of int\npost m' >= 0 => (forall k : 0 <= k < #a : a[k] <= m')";
    const result = await check(program, specification, WRITTEN);
    expect(having('weak', result)).toMatchObject([{ file: 'spec.pre', line: 2, state: { a: [1], i: 1, m: 0 } }]);
    expect(having('open', result)).toEqual([]);
  });

  test('names the call whose precondition does not follow', async () => {
    const program = `proc Grow() { post x' > x } = x := x + 2 end
proc Use(k: int) { pre k >= 2 } { post true } = skip end
x := 0; i := 0; { inv x = 0 } { bound n - i } do i < n -> i := i + 1 od;
Use(5);
Grow(); Use(x)`;
    const result = await check(program, undefined, WRITTEN);
    expect(having('weak', result)).toMatchObject([{ title: expect.stringMatching(/`Use`.*line 5/), state: { x: 1 } }]);
  });

  test('finds a weak contract from the entry of its procedure', async () => {
    const program = `proc Down(k: int) { post y' >= 0 } { bound k } = if k > 0 then Down(k - 1) else y := k end end
Down(abs(n))`;
    expect(having('weak', await check(program, undefined, WRITTEN))).toMatchObject([{ line: 1, state: { k: -1 } }]);
  });

  test('leaves a hard claim open at its place, and proves those after it', () => {
    const program = `{ x ^ 5 + y ^ 5 != z ^ 5 }
i := 0; { inv i <= n } { bound n - i } do i < n -> i := i + 1 od`;
    const task = taskFor(program, "pre x > 0 and y > 0 and z > 0 and n >= 0 post i' = n", { timeout: 100 });
    let last;
    task.session.interim = (outcome) => {
      last = outcome;
    };
    withinWork(400, () => checkSequential(task));
    expect(last.obligations.map(({ status }) => status)).toEqual(['open', 'proved', 'proved', 'proved', 'proved']);
    expect(last.diagnostics).toContainEqual(
      expect.objectContaining({ line: 1, message: expect.stringMatching(/could not tell/) }),
    );
  });
});

describe('what goes without saying', () => {
  const SEARCH = 'i := 0; { inv (forall k : 0 <= k < i : a[k] != x) } do i < #a and a[i] != x -> i := i + 1 od';
  const FOUND = "const a : array of int\npost i' = #a or a[i'] = x";

  test('is all that is inferred', async () => {
    const result = await check(SEARCH, FOUND);
    expect(result.method).toBe('induction on the written annotations, with inferred bounds and ranges');
    expect(result.inferred.map(({ kind }) => kind)).toEqual(['invariant', 'bound']);
  });

  test.each([
    ['a range that a turn leaves', 'i := 0; { inv true } do i < n -> i := i + 2 od; { n > 0 => i <= n }'],
    [
      'a range that leans on a false one',
      'i, j := 0, 0; { inv true } do n > 0 -> i, j, n := j, j - 1, n - 1 od; { i >= 0 }',
    ],
    ['a bound that one arm does not lower', '{ inv true } do i < n -> i := i + 1 [] i < n and i = 900 -> skip od'],
    ['a bound that may be negative', '{ inv true } do i != n -> i := i + 1 od'],
    ['a bound for a recursion that may stay', 'proc P(k: int) { post true } = if k > 0 then P(k - k % 2) end end P(n)'],
  ])('does not take in %s', (_, program) => {
    expect(provedAlone(taskFor(program, 'post true'), 300)).toBe(false);
  });
});

describe('an empty proof', () => {
  const warningsOf = async (program) =>
    (await check(program)).diagnostics.filter(({ severity }) => severity === 'warning').map(({ message }) => message);

  test.each([
    ['if x > 0 and x * 2 = 1 then { x = 99 } end', /no run reaches/],
    ['i := 0; { inv i >= 0 } do i < n -> i := i + 1 od; if i < 0 then { n = 3 } end', /no run reaches/],
    ['proc P(k: nat) { pre k < 0 } = skip end if x != x + 0 * y then P(0) end', /no call can meet/],
  ])('is warned of in %s', async (program, message) => {
    expect(await warningsOf(program)).toEqual([expect.stringMatching(message)]);
  });

  test.each(['if x > 0 and x < 0 then { false } end', 'if x * 7 = 864199 then { x > 0 } end'])(
    'is not seen in %s',
    async (program) => {
      expect(await warningsOf(program)).toEqual([]);
    },
  );
});

describe('effort', () => {
  const procedure = (at, step = 1) => `
proc Fill${at}(n: nat) { pre n <= #a } { post #a' = #a and (forall k : 0 <= k < n : a'[k] = k * ${at + step}) } =
  local i : int; i := 0;
  { inv 0 <= i <= n and (forall k : 0 <= k < i : a[k] = k * ${at + step}) } { bound n - i }
  do i < n -> a[i] := i * ${at + step}; i := i + 1 od
end`;
  const program = (step) => `${procedure(1)}${procedure(2, step)}${procedure(3)}\nFill1(#a); Fill2(#a); Fill3(#a)`;

  /** The outcome, and how many queries went to Z3. */
  function run(text, settings, options) {
    const task = taskFor(text, 'var a : array of int\npost true', options);
    let asked = 0;
    const counting = Object.create(z3);
    counting.askAll = (batch, deadline) => {
      asked += batch.requests.length;
      z3.askAll(batch, deadline);
    };
    const session = { ...task.session, solver: new Solver(counting, task.session.deadline, settings) };
    return { outcome: checkSequential({ ...task, session }, REFUTING), asked };
  }

  test('does not depend on the number of solvers or the time limit', () => {
    const { outcome } = run(program(), { solvers: 1 }, { timeout: 60 });
    expect(outcome.verdict).toBe('proved');
    expect(outcome.obligations.some(({ work }) => work > 0)).toBe(true);
    expect(run(program(), { solvers: 3 }, { timeout: 6000 }).outcome).toEqual(outcome);
  });

  test('after an edit is spent only on what changed', () => {
    const store = new RecentReplies();
    const cold = run(program(), { store });
    expect(run(program(), { store })).toEqual({ outcome: cold.outcome, asked: 0 });
    const edited = run(program(5), { store });
    expect(edited.outcome.verdict).toBe('proved');
    expect(edited.asked).toBeGreaterThan(0);
    expect(edited.asked).toBeLessThanOrEqual(cold.asked / 2);
  });

  test('is saved in a cache, whose damaged entries are not believed', () => {
    const cache = folderWith();
    const saved = () => ({ store: new SavedReplies(cache, new RecentReplies()) });
    const cold = run(program(), saved());
    expect(run(program(), saved())).toEqual({ outcome: cold.outcome, asked: 0 });
    const folder = join(cache, 'obligations');
    for (const file of readdirSync(folder))
      writeFileSync(join(folder, file), readFileSync(join(folder, file), 'utf8').replace('(assert', '(assert '));
    expect(run(program(), saved())).toEqual(cold);
  });
});
