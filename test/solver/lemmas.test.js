// A false lemma would prove false things. So each is held against the functions' real values.
const fc = require('fast-check');
const { add, div, le, mod, multiply, plus, scale } = require('../../src/logic/arithmetic');
const { and, implies } = require('../../src/logic/boolean');
const { power, total } = require('../../src/logic/builtins');
const { Estimator } = require('../../src/logic/estimate');
const { concat, repeat, slice } = require('../../src/logic/sequences');
const { arrayLiteral, equal, index, ite, perm, store } = require('../../src/logic/structures');
const { apply, define, forgetTerms, freeVariables, int, subterms, TRUE, variable } = require('../../src/logic/term');
const { arrayOf, INT } = require('../../src/logic/types');
const { divisionLemmas } = require('../../src/solver/theories/divisions');
const { asSum } = require('../../src/sequential/folding');
const { lemmasFor } = require('../../src/solver/lemmas');
const { withoutProducts } = require('../../src/solver/theories/products');
const { settings } = require('../support/property');

const SMALL = [-2n, -1n, 0n, 1n, 2n, 3n, 4n];
const array = fc.array(fc.bigInt(0n, 2n), { minLength: 4, maxLength: 4 });

/** A lemma may name a witness, and then need hold only for some value of it. */
function holdsForSomeWitness(lemma, sample, estimator) {
  const [witness] = freeVariables(lemma).filter((each) => !sample.has(each));
  if (!witness) return estimator.value(lemma, sample) !== false;
  return SMALL.some((value) => holdsForSomeWitness(lemma, new Map(sample).set(witness, value), estimator));
}

/** A running total is unknown to the solver. Here it is the sum from 0, and has no value below that. */
function giveRunningTotals(lemmas) {
  for (const lemma of lemmas) {
    const applied = subterms([lemma]).filter(({ op }) => op === 'apply');
    const running = applied.find(({ definition }) => definition.name === 'running');
    const sum = running && applied.findLast(({ definition }) => definition.summand);
    if (sum) running.definition.body = apply(sum.definition, [int(0), ...running.definition.parameters]);
    if (sum)
      running.definition.body = ite(
        le(int(0), running.definition.parameters[0]),
        running.definition.body,
        variable('unknown', INT),
      );
  }
}

function expectTrueLemmas(makeFacts, least, lemmasOf = lemmasFor) {
  forgetTerms();
  const numbers = ['i', 'j', 'x', 'y'].map((name) => variable(name, INT));
  const arrays = ['a', 'b'].map((name) => variable(name, arrayOf(INT)));
  const lemmas = lemmasOf(makeFacts(...numbers, ...arrays), 2);
  expect(lemmas.length).toBeGreaterThan(least);
  const estimator = new Estimator();
  giveRunningTotals(lemmas);
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...SMALL), { minLength: 4, maxLength: 4 }), array, array, (values, a, b) => {
      const sample = new Map([...numbers, ...arrays].map((each, at) => [each, [...values, a, b][at]]));
      return lemmas.every((lemma) => holdsForSomeWitness(lemma, sample, estimator));
    }),
    settings(150),
  );
}

test('of powers', () => {
  expectTrueLemmas(
    (i, j, x, y) =>
      [
        power(x, i),
        power(x, j),
        power(y, j),
        power(multiply(x, x), i),
        power(x, scale(i, 2n)),
        multiply(y, power(x, plus(i, 1))),
      ].map((each) => equal(each, y)),
    15,
  );
});

test('of sums and counts, also over an updated array', () => {
  expectTrueLemmas((i, j, x, y, a, b) => {
    const k = variable('k', INT, true);
    const sum = (low, high, items) => total('sum', k, low, high, index(items, k));
    const rising = (items) =>
      total('count', k, int(0), j, ite(equal(index(items, k), index(items, plus(k, 1))), int(1), int(0)));
    return [
      sum(int(0), i, a),
      sum(int(0), j, a),
      sum(i, j, a),
      sum(int(0), j, store(a, i, x)),
      sum(int(0), j, b),
      rising(store(a, i, x)),
    ].map((each) => equal(each, y));
  }, 30);
});

test('of permutations', () => {
  expectTrueLemmas((i, _j, x, _y, a, b) => [implies(perm(a, b), perm(store(a, i, x), b))], 5);
});

test('of permutations of arrays that are built from others', () => {
  expectTrueLemmas((i, j, x, _y, a, b) => {
    const joined = concat(slice(a, i, j), arrayLiteral(a.sort, [x]));
    return [implies(perm(a, b), perm(joined, concat(repeat(i, x), b))), equal(a, b)];
  }, 5);
});

test('of sums whose summands come apart', () => {
  expectTrueLemmas((i, j, x, y, a) => {
    const k = variable('k', INT, true);
    const mixed = add(multiply(x, index(a, k)), scale(k, 2n), y, int(3));
    return [mixed, index(a, plus(k, 1))].map((summand) => equal(total('sum', k, i, j, summand), y));
  }, 10);
});

test.each([
  ['up', (i, x, self) => ite(le(x, i), int(5), add(multiply(i, i), self(plus(i, 1))))],
  ['down', (i, x, self) => ite(le(i, x), x, add(i, self(plus(i, -1))))],
  [
    'down between limits',
    (i, x, self) => ite(le(i, int(-1)), int(2), ite(le(i, x), add(i, self(plus(i, -1))), int(7))),
  ],
  ['down to an equation', (i, x, self) => ite(equal(i, x), int(1), add(mod(i, int(2)), self(plus(i, -1))))],
])('of a function that adds as it counts %s', (_, bodyOf) => {
  expectTrueLemmas((i, j, x) => {
    const [counter, limit] = ['counter', 'limit'].map((name) => variable(name, INT));
    const f = define('f', 'declared', [counter, limit], INT);
    f.body = bodyOf(counter, limit, (next) => apply(f, [next, limit]));
    f.asSum = asSum(f, f.body, TRUE);
    expect(f.asSum).toBeDefined();
    return [equal(apply(f, [i, x]), j)];
  }, 4);
});

test('of divisions', () => {
  expectTrueLemmas(
    (i, j, x, y) =>
      [mod(i, j), div(plus(i, 1), j), mod(x, j), div(x, y), multiply(x, j), multiply(i, y)].map((each) =>
        equal(each, y),
      ),
    20,
    divisionLemmas,
  );
});

test('of products taken as unknown', () => {
  forgetTerms();
  const [x, y] = ['x', 'y'].map((name) => variable(name, INT));
  const { lemmas } = withoutProducts([multiply(x, y)]);
  const { definition } = subterms(lemmas).find(({ op }) => op === 'apply');
  definition.body = multiply(...definition.parameters);
  const values = SMALL.flatMap((a) =>
    SMALL.map((b) =>
      new Estimator().value(
        and(...lemmas),
        new Map([
          [x, a],
          [y, b],
        ]),
      ),
    ),
  );
  expect(new Set(values)).toEqual(new Set([true]));
});
