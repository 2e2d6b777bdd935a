// Runs strategies in the test's own thread, so that each can be tried without the others to cover for it.
const { prepare } = require('../../src/check/refinement');
const { lowerRefinement } = require('../../src/core/lowering/problem');
const { forgetTerms } = require('../../src/logic/term');
const { withinWork } = require('../../src/logic/work');
const { checkSequential, REFUTING } = require('../../src/sequential/portfolio');
const { completeOptions } = require('../../src/result/options');
const { Deadline } = require('../../src/solver/deadline');
const { Solver } = require('../../src/solver/solver');
const { Z3 } = require('../../src/solver/z3');
const { parseProgram, parseSpecification } = require('../../src/syntax/gcl/parse');

const z3 = new Z3();
afterAll(() => z3.stop());

function newSession(given = {}) {
  forgetTerms();
  const options = completeOptions({ timeout: 30, ...given });
  const deadline = new Deadline(options.timeout * 1000);
  const ignore = () => {};
  return {
    options,
    deadline,
    solver: new Solver(z3, deadline),
    interim: ignore,
    warn: ignore,
    progress: ignore,
    log: ignore,
    certify: ignore,
  };
}

/** `specification` is the text of a `.pre` file, or `{ program }`. */
function taskFor(implementation, specification, options) {
  const session = newSession(options);
  const right =
    typeof specification === 'string'
      ? parseSpecification({ name: 'spec.pre', text: specification })
      : parseProgram({ name: 'spec.gcl', text: specification.program });
  return prepare(
    lowerRefinement(parseProgram({ name: 'impl.gcl', text: implementation }), right, session.options),
    session,
  );
}

/** Whether the provers find a proof within the work, with nothing to refute first. */
function provedAlone(task, work) {
  return withinWork(work, () => checkSequential(task, REFUTING))?.verdict === 'proved';
}

module.exports = { provedAlone, newSession, taskFor, z3 };
