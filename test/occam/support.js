const { file, library, verdictOf } = require('../support/library');

/** A template's text, without its first line break and its common indent. */
function dedent(text) {
  if (!text.startsWith('\n')) return text;
  const [indent] = text.slice(1).match(/^ */);
  return text.slice(1).replaceAll(new RegExp(`^${indent}`, 'gm'), '');
}

const occ = (text, name = 'spec.occ') => file(name, dedent(text));
const pre = (text) => file('spec.pre', dedent(text));

/** A string is occam on either side. */
function check(implementation, specification, options = {}) {
  return library.check(
    typeof implementation === 'string' ? occ(implementation, 'impl.occ') : implementation,
    typeof specification === 'string' ? occ(specification) : specification,
    { timeout: 60, ...options },
  );
}

async function verdict(implementation, specification, options) {
  return verdictOf(await check(implementation, specification, options));
}

async function equivalence(first, second, options = {}) {
  return verdictOf(await library.equiv(occ(first, 'a.occ'), occ(second, 'b.occ'), { timeout: 60, ...options }));
}

/** Runs rows of `[title, expected, implementation, specification, options]`. A pattern is for the message of an error. */
function cases(rows) {
  for (const [title, expected, ...inputs] of rows) {
    test(title, async () => {
      const found = await verdict(...inputs);
      if (expected instanceof RegExp) expect(found).toMatch(new RegExp(`^error: .*${expected.source}`));
      else expect(found).toBe(expected);
    });
  }
}

module.exports = { cases, check, dedent, equivalence, occ, pre, verdict };
