// A solver's word is not taken for more than it says. Here the solver is made to mislead.
const { Verifier } = require('../../src/concurrent/fork/verifier');
const { targetOf } = require('../../src/concurrent/fork/goal');
const { InterleavingRefuter } = require('../../src/concurrent/fork/refuter');
const { Space } = require('../../src/concurrent/fork/space');
const { demandsOf } = require('../../src/core/demands');
const { Failure } = require('../../src/semantics/interpreter/machine');
const { Budget } = require('../../src/logic/work');
const { taskFor } = require('./strategies');

function verifierFor(task) {
  const target = targetOf(task, 10_000);
  const space = new Space(task, target.proof.admits, demandsOf(task.problem));
  return new Verifier(space, target, new InterleavingRefuter(task, () => target));
}

test('an inexact model that names no obligation does not show that all hold', () => {
  const task = taskFor('fork(x := x * y); y := x * x', "post x' + y' != 20");
  const verifier = verifierFor(task);
  task.session.solver.solve = ({ observe = [] }) => ({
    status: 'sat',
    exact: false,
    values: new Map(observe.map((term) => [term, -1n])),
  });
  expect(verifier.advance(10, 1000, new Budget(5000))).toBeUndefined();
  expect(verifier.proves()).toBe(false);
});

describe('the replay of an endless run', () => {
  const program = 'fork(y := 1); while x != 0 do x := x + 1 end';

  test('shows a run that enters the set', () => {
    const verifier = verifierFor(taskFor(program, 'pre x > 0\npost true'));
    verifier.advance(6, 1000, new Budget(5000));
    expect(verifier.seekEndless(new Budget(10_000))).toMatchObject({ verdict: 'refuted', reason: 'termination' });
  });

  test('rejects a run that is only unfinished', () => {
    const task = taskFor(program, 'pre x != 0\npost true');
    const { solver } = task.session;
    const verifier = verifierFor(task);
    verifier.advance(6, 1000, new Budget(5000));
    const solve = solver.solve.bind(solver);
    // From -1000 the loop takes many turns, and then ends.
    solver.solve = (query) => {
      const answer = solve(query);
      for (const term of answer.values?.keys() ?? [])
        if (
          term ===
          task.vocabulary.symbol(
            task.problem.alphabet.find(({ name }) => name === 'x'),
            'start',
          )
        )
          answer.values.set(term, -1000n);
      return answer;
    };
    expect(verifier.seekEndless(new Budget(10_000))).toBeUndefined();
  });

  test.each([
    [false, 'refuted'],
    [true, undefined],
  ])('with fair: %s, a lap that neglects a process gives %s', (fair, verdict) => {
    const task = taskFor(program, 'pre x > 0\npost true', { fair });
    const refuter = new InterleavingRefuter(task, () => targetOf(task, 10_000));
    const trial = { initial: [1n, 1n], choices: Array(4).fill({ branch: 0 }) };
    const failure = new Failure('termination', task.problem.program.span, 'this can run for ever');
    expect(refuter.endless(trial, 5, 4, failure)?.verdict).toBe(verdict);
  });
});
