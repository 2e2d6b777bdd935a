const fc = require('fast-check');
const { lowerAsProgram } = require('../../src/calculator/lowering');
const { printTerm } = require('../../src/logic/print');
const { forgetTerms } = require('../../src/logic/term');
const { DEFAULT_OPTIONS } = require('../../src/result/options');
const { Evaluator } = require('../../src/semantics/interpreter/evaluator');
const { Vocabulary } = require('../../src/semantics/predicates/vocabulary');
const { parseProgram, parseSpecification } = require('../../src/syntax/gcl/parse');
const { settings } = require('../support/property');
const { shapes } = require('./support');

const PROGRAM = parseProgram({
  name: 'p.gcl',
  text: 'var x, k, long_name : int var b : bool var a : array of int skip',
});

function lowered(text, division = 'euclidean') {
  const post = parseSpecification({ name: 's.pre', text: `post ${text}` });
  return lowerAsProgram(PROGRAM, { ...DEFAULT_OPTIONS, division }, post).problem.specification.post[0];
}

function printed(expr, notation) {
  forgetTerms();
  const vocabulary = new Vocabulary([]);
  return printTerm(vocabulary.meaning(expr).value, vocabulary.nameOf, notation);
}

const NUMBERS = [
  ...[
    '($0 + $1)',
    '($0 - $1)',
    '($0 * $1)',
    '(-$0)',
    '($0 / 3)',
    '($0 % (-2))',
    '($0 / (2 * $1 + 1))',
    '($0 % (2 * $1 + 1))',
  ],
  ...[
    '($0 ^ 2)',
    '((-2) ^ ($0 % 2 + 1))',
    'abs($0)',
    'min($0, $1)',
    '(if $2 then $0 else $1)',
    'a[1 := $0][abs($1 % 2)]',
  ],
  ...['(sum k : 0 <= k < 3 : k * $0)', '(count i : 0 <= i <= 2 : i < $0)'],
];
const TRUTHS = [
  ...[
    '($0 < $1)',
    '($0 = $1)',
    '($0 != $1)',
    '(0 <= $0 < $1)',
    '($2 and $3)',
    '($2 or $3)',
    '($2 => $3)',
    '($2 <=> $3)',
  ],
  ...['(not $2)', '(forall k : 0 <= k < 2 : a[k] > $0)', '(exists i : -1 <= i <= 1 : i * i > $0)', '(a = [$0, $1])'],
];

function number(depth) {
  const leaf = fc.constantFrom('x', "x'", 'k', 'long_name', '#a', '0', '2', '(-3)');
  return depth === 0
    ? leaf
    : fc.oneof(leaf, { arbitrary: shapes(NUMBERS, number(depth - 1), number(depth - 1), truth(depth - 1)), weight: 3 });
}

function truth(depth) {
  if (depth === 0) return fc.constantFrom('b', "b'", '(x < k)');
  return shapes(TRUTHS, number(depth - 1), number(depth - 1), truth(depth - 1), truth(depth - 1));
}

test('a printed term reads back with the same value, under each division and in each layout', () => {
  const notation = fc.record({
    symbols: fc.constantFrom('ascii', 'unicode'),
    division: fc.constantFrom('euclidean', 'floor', 'truncate'),
    wraps: fc.boolean(),
  });
  const states = fc.array(fc.array(fc.bigInt(-4n, 4n), { minLength: 6, maxLength: 6 }), { minLength: 6, maxLength: 6 });
  const property = fc.property(truth(3), notation, states, (text, style, points) => {
    const original = lowered(text, style.division);
    const again = lowered(printed(original, style), style.division);
    for (const [x, next, k, long_name, ...a] of points) {
      const read = ({ name }, moment) =>
        (moment === 'after' ? { x: next, b: k > 0n } : { x, k, long_name, a, b: x > 0n })[name];
      expect(new Evaluator(1e6).value(again, read)).toBe(new Evaluator(1e6).value(original, read));
    }
  });
  fc.assert(property, settings(120));
});

test.each([
  ["x + 1 = x'", "x' = x + 1", 'x′ = x + 1', "x' = x + 1"],
  ['0 <= k and k < #a', '0 <= k < #a', '0 ≤ k < #a', '0 \\leq k < \\#a'],
  [
    'not b or long_name % 2 != 0',
    'not b or long_name % 2 != 0',
    '¬b ∨ long_name % 2 ≠ 0',
    '\\lnot b \\lor \\mathit{long\\_name} \\bmod 2 \\neq 0',
  ],
  [
    'forall i :: 2 ^ (i + 1) > k',
    'forall i :: 2 ^ (i + 1) > k',
    '∀i :: 2 ^ (i + 1) > k',
    '\\forall i :: 2^{i + 1} > k',
  ],
])('prints %s', (text, ...expected) => {
  expect(['ascii', 'unicode', 'latex'].map((symbols) => printed(lowered(text), { symbols }))).toEqual(expected);
});
