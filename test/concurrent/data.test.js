// Data independence: what the compiled search proves with tokens must hold for all integers.
const fc = require('fast-check');
const { Random } = require('../../src/logic/random');
const { withinWork } = require('../../src/logic/work');
const { block } = require('../occam/random-processes');
const { settings } = require('../support/property');
const { outcomeOf } = require('./support');

const occ = (text, name = 'spec.occ') => ({ name, text });
const pre = (text) => ({ name: 'spec.pre', text });
const either = (...choices) =>
  block('IF', ...choices.map(([condition, ...body]) => block(condition, block('SEQ', 'SKIP', ...body))));
const sends = (...values) => values.map((value) => `to ! ${value}`);
const both = ['from ? x', 'from ? y'];

/** The bodies of cells, in families of which some members behave alike. */
const FAMILIES = [
  [
    ['from ? x', 'to ! x'],
    ['from ? x', 'y := x', 'to ! y'],
    ['from ? x', either(['x = 3', ...sends(3)], ['TRUE', ...sends('x')])],
    ['from ? x', either(['x = 3', ...sends(4)], ['TRUE', ...sends('x')])],
    ['from ? x', either(['x > 0', ...sends('x')], ['x < 0', ...sends('x')])],
    ['from ? x', either(['(x \\ 2) = 0', ...sends('x')], ['TRUE', ...sends('x')])],
    ['from ? x', either(['(x >= 0) AND (x < 3)', ...sends('(x * 2) - x')], ['TRUE', ...sends('x')])],
    ['from ? x', block('ALT', block('TRUE & SKIP', 'to ! x'), block('TRUE & SKIP', 'SKIP'))],
  ],
  [
    [...both, ...sends('x', 'y')],
    [...both, ...sends('y', 'x')],
    [...both, ...sends('x', 'x')],
    [...both, block('ALT', ...['xy', 'yx'].map((order) => block('TRUE & SKIP', block('SEQ', ...sends(...order)))))],
    [...both, either(['x = y', ...sends('y', 'x')], ['TRUE', ...sends('x', 'y')])],
    [...both, either(['x < y', ...sends('x', 'y')], ['TRUE', ...sends('y', 'x')])],
    [...both, either(['x <= y', ...sends('x', 'y')], ['x > y', ...sends('y', 'x')])],
    [...both, either(['x < y', ...sends('x', 'y')], ['y < x', ...sends('y', 'x')])],
    [...both, either(['x < y', ...sends('x', 'y')], ['x = y', ...sends('x', 'x')], ['x > y', ...sends('y', 'x')])],
    [...both, either(['x < y', ...sends('x', 'y')], ['x = y', ...sends('x')], ['x > y', ...sends('y', 'x')])],
    [...both, either(['x < (y + 2)', ...sends('x', 'y')], ['TRUE', ...sends('y', 'x')])],
    [...both, either(['(x < y) OR (x = 7)', ...sends('x', 'y')], ['TRUE', ...sends('y', 'x')])],
  ],
];

function pipeline(cells, forEver) {
  const ends = ['in', ...cells.slice(1).map((_, at) => `c${at}`), 'out'];
  const members = cells.map((body, at) => {
    const text = `INT x, y:\n${block('SEQ', ...body)}`.replaceAll('from', ends[at]).replace(/\bto\b/g, ends[at + 1]);
    return forEver ? block('WHILE TRUE', text) : text;
  });
  return `${ends
    .slice(1, -1)
    .map((name) => `CHAN INT ${name}:\n`)
    .join('')}${block('PAR', ...members)}`;
}

const CLAUSES = [
  'always prefix(out, in)',
  'always prefix(out, in) and #in <= #out + 2',
  'always #in <= #out + 2',
  'always #out <= 2',
  'always prefix(out, in)\nstable #in = #out => not refuses(in)',
  'stable prefix(out, in)',
  'stable #out < #in or in = out',
  'always #out < 2 or out[0] <= out[1]',
  'always #out < 2 or out[0] < out[1]',
  'always #out < 2 or out[0] = in[0] or out[0] = in[1]',
  'stable #out != #in or perm(out, in)',
];

test('what the compiled search proves, the symbolic search cannot refute', () => {
  const counts = { distinct: 0, threshold: 0, ordered: 0, refuted: 0 };
  fc.assert(
    fc.property(fc.noBias(fc.integer()), (seed) => {
      const random = new Random(seed);
      const families = Array.from({ length: 1 + random.below(2) }, () => random.pick(FAMILIES));
      const cells = families.map((family) => random.pick(family));
      const others = cells.map((cell, at) => (random.chance(0.5) ? cell : random.pick(families[at])));
      const isProcess = random.chance(0.65);
      const specification = isProcess ? occ(pipeline(others, true)) : pre(random.pick(CLAUSES));
      const forEver = isProcess || !/\[|perm|<= 2$|^stable/.test(specification.text);
      const files = [occ(pipeline(cells, forEver), 'impl.occ'), specification];
      const options = { model: random.pick(['traces', 'failures', 'failures-divergences']), infer: false };
      const plainly = () => outcomeOf(...files, { ...options, depth: 6 }, { reduces: false, compiles: false });
      const exact = withinWork(400, plainly) ?? { verdict: 'bounded' };
      const shown = `${files[0].text}\n---\n${specification.text}\n${options.model} `;
      // The symbolic search need not close, so a check that the compiled one leaves open is cut short.
      const compiled = withinWork(exact.verdict === 'refuted' || exact.verdict === 'proved' ? 20_000 : 200, () =>
        outcomeOf(...files, options),
      );
      if (!compiled) return;
      if (exact.verdict === 'proved' || exact.verdict === 'refuted')
        expect(shown + compiled.verdict).toBe(shown + exact.verdict);
      if (compiled.findings.at(-1) === 'closed') counts[Object.keys(counts)[compiled.findings.length - 1]]++;
      if (exact.verdict === 'refuted') counts.refuted++;
    }),
    settings(40),
  );
  for (const kind of ['distinct', 'threshold', 'refuted']) expect(counts[kind]).toBeGreaterThan(0);
});

const [straight, swapped, , , , sorting, , , , dropsTies] = FAMILIES[1];
test.each([
  ['passed on', straight, occ(pipeline([straight], true)), ['closed']],
  ['sorted', sorting, occ(pipeline([FAMILIES[1][6]], true)), ['unfit', 'closed']],
  ['told apart by equality', dropsTies, occ(pipeline([dropsTies], true)), ['unfit', 'suspect', 'closed']],
  ['held against a history', straight, pre(CLAUSES[1]), ['closed']],
])('data that is %s is named no more finely than it must be', (_, cell, specification, findings) => {
  const outcome = outcomeOf(occ(pipeline([cell], true), 'impl.occ'), specification, { infer: false });
  expect([outcome.verdict, outcome.findings]).toEqual(['proved', findings]);
});

test('a sorter that is one pass short is refuted by high and low values', () => {
  const pass = [
    'from ? x',
    block('SEQ i = 0 FOR 6', block('SEQ', 'from ? y', either(['y <= x', 'to ! y'], ['TRUE', 'to ! x', 'x := y']))),
    'to ! x',
  ];
  const sorted = pre('post (forall i : 0 <= i < 6 : out[i] <= out[i + 1])');
  const [right, wrong] = [6, 5].map((passes) =>
    outcomeOf(occ(pipeline(Array(passes).fill(pass), false), 'impl.occ'), sorted, {}),
  );
  expect([right.verdict, wrong.verdict]).toEqual(['proved', 'refuted']);
  expect(new Set(wrong.counterexample.trace.map(({ value }) => value))).toEqual(new Set([0, 1]));
});

test('a history is not shortened by values that need not agree', () => {
  const outcome = outcomeOf(occ(pipeline([swapped], true), 'impl.occ'), pre('stable #in = #out => in = out'), {});
  expect(outcome.verdict).toBe('refuted');
});
