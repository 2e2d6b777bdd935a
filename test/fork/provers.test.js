// Each way to `proved`, by itself, must let no wrong program through.
const fc = require('fast-check');
const { isConfluent } = require('../../src/concurrent/determinacy/confluence');
const { forksCommute } = require('../../src/concurrent/fork/commuting');
const { Verifier } = require('../../src/concurrent/fork/verifier');
const { targetOf } = require('../../src/concurrent/fork/goal');
const { proveOverControlPoints } = require('../../src/concurrent/fork/induction');
const { InterleavingRefuter } = require('../../src/concurrent/fork/refuter');
const { Space } = require('../../src/concurrent/fork/space');
const { subcheck } = require('../../src/concurrent/fork/subcheck');
const { demandsOf } = require('../../src/core/demands');
const { checkSequential } = require('../../src/sequential/portfolio');
const { plainProblems } = require('../../src/sequential/temporal');
const { Budget } = require('../../src/logic/work');
const { settings } = require('../support/property');
const model = require('./model');
const { taskFor } = require('./strategies');

const { STARTS, textOf, specificationText } = model;
const AMPLE = 30_000;

function spaceFor(task) {
  const target = targetOf(task, AMPLE);
  return { target, space: new Space(task, target.proof.admits, demandsOf(task.problem)) };
}

function bySearch(task, reduces) {
  const { space, target } = spaceFor(task);
  const verifier = new Verifier(space, target, new InterleavingRefuter(task, () => target), reduces);
  return !verifier.advance(1000, 20_000, new Budget(AMPLE)) && verifier.proves();
}

function byInvariant(task, milliseconds = AMPLE) {
  const { space, target } = spaceFor(task);
  return (
    proveOverControlPoints(space, target, space.search({ forgets: true, reduces: true }), new Budget(milliseconds)) !==
    undefined
  );
}

function byPlainProblems(task, milliseconds = AMPLE) {
  return plainProblems(task.problem, task.problem.specification).every(
    (problem) => subcheck(task, problem, milliseconds, checkSequential).outcome?.verdict === 'proved',
  );
}

/** `accepts` may only accept what `holds`, and must accept something. */
function isSound(arbitraries, runs, accepts, holds) {
  let accepted = 0;
  const property = fc.property(...arbitraries, (...values) => {
    if (!accepts(...values)) return;
    accepted++;
    if (holds(...values)) return;
    const [program, wanted] = values.flat();
    throw new Error(
      `accepted ${textOf(program)}\n${wanted?.clauses ? `${specificationText(wanted)} ${wanted.partial} ${wanted.fair}` : ''}`,
    );
  });
  fc.assert(property, settings(runs));
  expect(accepted).toBeGreaterThan(0);
}

const taskOf = (program, wanted) =>
  taskFor(textOf(program), specificationText(wanted), { partial: wanted.partial, fair: wanted.fair });

const waiting = fc.tuple(model.waiting(), model.fairSpecification);
const cases = (depth) =>
  fc.oneof(
    fc.tuple(model.forking(depth), model.specification),
    waiting,
    waiting,
    model.spinning.map(([program, wanted]) => [program, { ...wanted, fair: true }]),
  );

test('the symbolic search, with its reduction on or off, closes on just the right programs', () => {
  const property = fc.property(cases(2), ([program, wanted]) => {
    const shown = [textOf(program), specificationText(wanted), wanted.partial, wanted.fair];
    for (const reduces of [true, false])
      expect([...shown, bySearch(taskOf(program, wanted), reduces)]).toEqual([...shown, model.meets(program, wanted)]);
  });
  fc.assert(property, settings(25));
});

describe('an invariant over control points', () => {
  test('is found for no wrong program', () =>
    isSound(
      [cases(1)],
      25,
      ([program, wanted]) => byInvariant(taskOf(program, wanted), 1000),
      ([program, wanted]) => model.meets(program, wanted),
    ));

  const countDown = 'fork(while x > 0 do x := x - 1 end); while x > 0 do x := x - 1 end';
  test.each([
    [countDown, "pre x >= 0\npost -1 <= x' <= 0", true],
    [countDown, "pre x >= 0\npost x' = 0", false],
    ['fork(while x > 0 do x := x - 1 end); while x > 0 do x := x + 1 end', 'post true', false],
    ['fork(do true -> x := x + 1 od); y := x', 'always x >= old(x)', true],
    ['fork(do true -> x := x + 1 od); y := x', 'always x <= old(x) + 1000', false],
    ['fork(do true -> x := x + 1 od); y := 1', 'pre y = 0\never y = 1', false],
  ])('%s with %j: %s', (program, specification, holds) => {
    expect(byInvariant(taskFor(program, specification))).toBe(holds);
  });
});

describe('taking forks as calls', () => {
  const serial = (node) =>
    Array.isArray(node)
      ? node.map(serial)
      : node?.kind === 'fork'
        ? serial(node.body)
        : typeof node === 'object'
          ? Object.fromEntries(Object.entries(node).map(([key, part]) => [key, serial(part)]))
          : node;

  test('keeps every outcome, where the serial runs all end', () =>
    isSound(
      [model.forking(1)],
      120,
      (program) => forksCommute(taskFor(textOf(program), 'post true'), new Budget(AMPLE)),
      (program) =>
        STARTS.every((start) => {
          const outcomes = model.outcomesOf(serial(program), start);
          return outcomes.includes('never') || `${outcomes}` === `${model.outcomesOf(program, start)}`;
        }),
    ));

  test.each([
    ['fork(x := x + 1); x := x - 2', true],
    ['fork(x := max(x, y)); x := max(x, z)', true],
    ['fork(a[0] := 1); if a[1] > 0 then y := 1 end', true],
    ['y := x; fork(x := x + 1)', true],
    ['proc P(k: int) = x := x + k end local t; t := 1; fork(P(t)); t := 2; P(t)', true],
    ['fork(x := x + 1); x := 2 * x', false],
    ['fork(x := x + 1); y := x', false],
    ['fork(x := x + 1); if x > 0 then y := 1 end', false],
    ['fork(x := x + 1); { x = old(x) + 1 }', false],
    ['fork(x := x + 1); { inv x > 0 } do false -> skip od', false],
    ['var n : nat; fork(n := n + 1); n := n - 1', false],
    ['local t; t := 0; fork(y := t); t := 1', false],
    ['proc P(k: int) = y := k end fork(x := x + 1); fork(P(x))', false],
    ['proc P() = fork(x := 1) end P(); x := 2', false],
    ["proc P() { post x' = 1 } = fork(x := 1) end P()", false],
    ['proc P(k: int) = x := k end do i < 2 -> fork(P(i)); i := i + 1 od', false],
    ['proc P(k: int) = if k > 0 then P(k - 1); y := x; fork(x := x + 1) end end P(2)', false],
    ['fork(fork(x := 1)); x := 2', false],
    ['fork(x := ?); x := x + 1', false],
  ])('%s: %s', (program, commutes) => {
    expect(forksCommute(taskFor(program, 'post true'), new Budget(AMPLE)) !== undefined).toBe(commutes);
  });
});

describe('temporal clauses as plain problems', () => {
  test('hold for no wrong program', () =>
    isSound(
      [model.sequential(2), model.specification],
      25,
      (program, wanted) => byPlainProblems(taskOf(program, wanted), 700),
      model.meets,
    ));

  test.each([
    ['do x > 0 -> x := x - 1 od; do true -> skip od', 'whenever x > 0 ever x = 0', true],
    ['do x > 0 -> x := x - 1 od; do true -> skip od', 'whenever x = 0 ever x < 0', false],
    ['x := 1; x := 0; x := 1; abort', 'pre x = 0\nwhenever x = 1 ever x = 0', false],
    ['x := 1; x := 0; abort', 'pre x = 0\nwhenever x = 1 ever x = 0', true],
    ['x := 1; if false -> x := 0 fi', 'pre x = 0\nwhenever x = 1 ever x = 0', false],
    ['x := 1; y := 1 / z', 'ever x = 1', false],
    ['proc P() = x := -1; x := 0 end P()', 'pre x = 0\nalways x >= 0', false],
  ])('%s with %j: %s', (program, specification, holds) => {
    expect(byPlainProblems(taskFor(program, specification))).toBe(holds);
  });
});

describe('determinacy from the text', () => {
  const accepts = (text, stepForStep = false) => {
    const task = taskFor(text, 'post true');
    return isConfluent(task, task.problem.program, stepForStep, new Budget(AMPLE)) !== undefined;
  };

  test('is claimed of no program with two outcomes', () =>
    isSound(
      [model.sequential(2)],
      100,
      (program) => accepts(textOf(program)),
      (program) => STARTS.every((start) => model.outcomesOf(program, start).length === 1),
    ));

  test.each([
    ['do x > 0 -> x := x - 1 [] y > 0 -> y := y - 1 od', true],
    ['if x >= y -> m := x [] y >= x -> m := y fi', true],
    ['do x > y -> x := x - 1 [] x > y -> y := y + 1 od', false],
    ['if x > 0 -> x := x - 1 [] y > 0 -> y := y - 1 fi', false],
    ['{ inv x <= y + 1 } do x > 0 -> x := x - 1 [] y > 0 -> y := y - 1 od', false],
    ['skip |~| assert x > 0', false],
  ])('%s: %s', (program, confluent) => {
    expect(accepts(program)).toBe(confluent);
  });

  test('allows no choice at all where the states on the way count', () => {
    expect(accepts('do x > 0 -> x := x - 1 [] y > 0 -> y := y - 1 od', true)).toBe(false);
  });
});
