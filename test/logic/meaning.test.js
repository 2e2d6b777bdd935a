// The builders of terms simplify. Whatever they make of an expression must still be what the interpreter computes.
const fc = require('fast-check');
const { lowerRefinement } = require('../../src/core/lowering/problem');
const { Estimator } = require('../../src/logic/estimate');
const { literal } = require('../../src/logic/structures');
const { forgetTerms } = require('../../src/logic/term');
const { BeyondReach } = require('../../src/logic/values');
const { Evaluator, Undefined } = require('../../src/semantics/interpreter/evaluator');
const { Vocabulary } = require('../../src/semantics/predicates/vocabulary');
const { parseProgram, parseSpecification } = require('../../src/syntax/gcl/parse');
const { settings } = require('../support/property');

function grammar(names, depth) {
  const atom = fc.oneof(
    fc.constantFrom(...names, '#a'),
    fc.integer({ min: -3, max: 4 }).map((value) => `(${value})`),
  );
  if (depth === 0)
    return {
      number: atom,
      condition: fc.tuple(atom, fc.constantFrom('<', '=', '>='), atom).map((parts) => parts.join(' ')),
    };
  const { number, condition } = grammar(names, depth - 1);
  const k = `k${depth}`;
  const inner = grammar([...names, k, k], depth - 1);
  const join = (...parts) =>
    fc
      .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
      .map((texts) => `(${texts.join(' ')})`);
  const range = join(
    fc.constantFrom('0', 'x % 2', '1'),
    `<= ${k}`,
    fc.constantFrom('<', '<='),
    fc.constantFrom('#a', '#a - 1', '2'),
  );
  return {
    number: fc.oneof(
      atom,
      join(number, fc.constantFrom('+', '-', '*', '/', '%'), number),
      join(number, '^', atom),
      join(fc.constantFrom('min(', 'max('), number, ',', number, ')'),
      join('abs(', number, ')'),
      join('a[', number, ']'),
      join('a[', atom, ':=', number, '][', atom, ']'),
      join('if', condition, 'then', number, 'else', number),
      join(`sum ${k} :`, range, ':', inner.number),
      join(`count ${k} :`, range, ':', inner.condition),
    ),
    condition: fc.oneof(
      join(number, fc.constantFrom('<', '<=', '=', '!=', '>', '>='), number),
      join(number, '<=', number, '<', number),
      join(condition, fc.constantFrom('and', 'or', '=>', '<=>'), condition),
      join('not', condition),
      join(fc.constantFrom('forall', 'exists'), `${k} :`, range, ':', inner.condition),
    ),
  };
}

function interpret(expr, read) {
  try {
    return { defined: true, value: new Evaluator(100_000).value(expr, read) };
  } catch (error) {
    if (error instanceof Undefined) return { defined: false };
    if (error instanceof BeyondReach) return undefined;
    throw error;
  }
}

test('a term and its definedness agree with the interpreter, before and after substitution', () => {
  const { number, condition } = grammar(['x', 'y'], 3);
  const values = fc.record({
    x: fc.bigInt(-4n, 4n),
    y: fc.bigInt(-4n, 4n),
    a: fc.array(fc.bigInt(-2n, 2n), { maxLength: 3 }),
  });
  let compared = 0;
  fc.assert(
    fc.property(
      fc.oneof(number, condition),
      values,
      fc.constantFrom('euclidean', 'floor', 'truncate'),
      (text, state, division) => {
        forgetTerms();
        const { problem } = lowerRefinement(
          parseProgram({ name: 'p', text: `result := ${text}` }),
          parseSpecification({ name: 's', text: 'var a : array of int post true' }),
          { division },
        );
        const [expr] = problem.program.values;
        const expected = interpret(expr, ({ name }) => state[name]);
        fc.pre(expected !== undefined);
        const vocabulary = new Vocabulary([]);
        const meaning = vocabulary.meaning(expr);
        const sample = new Map(
          problem.alphabet.flatMap((each) => (each.name in state ? [[vocabulary.symbol(each), state[each.name]]] : [])),
        );
        for (const close of [
          (term) => term,
          vocabulary.instantiation(({ name, type }) => literal(state[name], type)),
        ]) {
          const [defined, value] = [meaning.defined, meaning.value].map((term) =>
            new Estimator().value(close(term), sample),
          );
          if (defined === undefined || (defined && value === undefined)) continue;
          expect(defined ? { defined, value } : { defined }).toEqual(expected);
          compared++;
        }
      },
    ),
    settings(2500),
  );
  expect(compared).toBeGreaterThan(4000);
});
