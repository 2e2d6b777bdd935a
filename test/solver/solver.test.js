const { add, ge, multiply } = require('../../src/logic/arithmetic');
const { equal, index, length } = require('../../src/logic/structures');
const { apply, define, int, variable } = require('../../src/logic/term');
const { arrayOf, BOOL, INT } = require('../../src/logic/types');
const { Deadline, OutOfTime } = require('../../src/solver/deadline');
const { SolverFault } = require('../../src/solver/solver');
const { newSession, z3 } = require('../support/task');

const HARD =
  '(declare-const x Int)(declare-const y Int)(declare-const z Int)(assert (= 42 (+ (* x x x) (* y y y) (* z z z))))(check-sat)';

test('reads nested arrays from a model', () => {
  const { solver } = newSession();
  const rows = variable('rows', arrayOf(arrayOf(INT)));
  const first = index(rows, int(0));
  const facts = [
    equal(length(rows), int(1)),
    equal(length(first), int(1)),
    equal(index(first, int(0)), int(-(2n ** 70n))),
  ];
  expect(solver.solve({ facts, observe: [rows], work: 10_000 }).values.get(rows)).toEqual([[-(2n ** 70n)]]);
});

test('an error from Z3 is a fault, though an answer follows it', () => {
  const { solver } = newSession();
  const test = define('test', 'declared', [variable('n', INT)], BOOL);
  const illTyped = apply(test, [variable('a', arrayOf(INT))]);
  expect(() => solver.solve({ facts: [illTyped], work: 10_000 })).toThrow(SolverFault);
  expect(solver.solve({ facts: [ge(variable('n', INT), int(0))], work: 10_000 }).status).toBe('sat');
});

test('a query that is too hard is unknown', () => {
  const { solver } = newSession();
  const cubes = ['x', 'y', 'z'].map((name) => variable(name, INT)).map((each) => multiply(each, multiply(each, each)));
  expect(solver.solve({ facts: [equal(add(...cubes), int(42))], work: 100 }).status).toBe('unknown');
});

test('a thread that does not stop by itself is replaced', () => {
  expect(z3.ask({ script: HARD, context: 'alone', renew: true }, new Deadline(60_000))).toEqual({
    crash: expect.stringMatching(/did not stop/),
  });
  expect(z3.ask({ script: '(check-sat)', context: 'alone', renew: true }, new Deadline(60_000)).output).toMatch('sat');
  expect(() => z3.ask({ script: HARD, context: 'alone', renew: true }, new Deadline(100))).toThrow(OutOfTime);
});
