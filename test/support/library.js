const library = require('../../src/index');

afterAll(() => library.close());

const file = (name, text) => ({ name, text });
const gcl = (text, name = 'impl.gcl') => file(name, text);
const pre = (text, name = 'spec.pre') => file(name, text);

/** A string is taken as `impl.gcl` on the left and as `spec.pre` on the right. */
function check(implementation, specification, options) {
  const left = typeof implementation === 'string' ? gcl(implementation) : implementation;
  return library.check(left, typeof specification === 'string' ? pre(specification) : specification, options);
}

/** The verdict with its reason, as in `refuted: abort`. A fault or an error shows its message, to read when a test fails. */
function verdictOf({ verdict, reason, fault, diagnostics }) {
  if (fault || verdict === 'error') return `${fault ? 'fault' : verdict}: ${diagnostics[0].message}`;
  return reason ? `${verdict}: ${reason}` : verdict;
}

module.exports = { library, check, verdictOf, file, gcl, pre };
