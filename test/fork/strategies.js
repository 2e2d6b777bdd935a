// Runs single strategies in the test's own thread. Through the library, a wrong program is refuted before they see it.
const { prepare } = require('../../src/check/refinement');
const { lowerRefinement } = require('../../src/core/lowering/problem');
const { forgetTerms } = require('../../src/logic/term');
const { openInput, parseGcl } = require('../../src/check/files');
const { completeOptions } = require('../../src/result/options');
const { Deadline } = require('../../src/solver/deadline');
const { Solver } = require('../../src/solver/solver');
const { Z3 } = require('../../src/solver/z3');

const z3 = new Z3();
afterAll(() => z3.stop());

function taskFor(program, specification, given = {}) {
  forgetTerms();
  const options = completeOptions(given);
  const deadline = new Deadline(100_000);
  const ignore = () => {};
  const solver = new Solver(z3, deadline);
  const session = {
    options,
    deadline,
    solver,
    interim: ignore,
    warn: ignore,
    progress: ignore,
    log: ignore,
    certify: ignore,
  };
  const parse = (name, text) => parseGcl(openInput({ name, text }));
  return prepare(lowerRefinement(parse('impl.gcl', program), parse('spec.pre', specification), options), session);
}

module.exports = { taskFor };
