// Checks a process in the test's own thread, with the shortcuts of the search on or off.
const { openInput } = require('../../src/check/files');
const { checkOccam } = require('../../src/check/occam');
const { newSession } = require('../support/task');

/** The outcome, with what the compiled search found for each naming of the data, and the states of the symbolic one. */
function outcomeOf(implementation, specification, options, shortcuts = {}) {
  const seen = { findings: [], states: 0 };
  const log = (message, { states, finding } = {}) => {
    if (message === 'compiled' && finding) seen.findings.push(finding);
    if (message === 'explored' || finding === 'closed') seen.states = states;
  };
  const session = { ...newSession({ timeout: 120, ...options }), log };
  const files = [implementation, specification].map((file) => file && openInput(file));
  return { ...checkOccam('check', ...files, session, { reduces: true, compiles: true, ...shortcuts }), ...seen };
}

module.exports = { outcomeOf };
