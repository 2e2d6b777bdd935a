const fc = require('fast-check');
const { check, gcl, library, pre, verdictOf } = require('../support/library');
const { settings } = require('../support/property');
const model = require('./model');

const { RANGE, STARTS, textOf, specificationText } = model;
const TIMEOUT = 60;
const anyProgram = fc.oneof(model.forking(), model.sequential(3));
const hasStart = ({ pre: { at } }) => STARTS.some(at);

/** Also makes sure that the property has met both verdicts. */
async function agrees(arbitraries, runs, compare) {
  const seen = new Set();
  const property = fc.asyncProperty(...arbitraries, async (...values) => {
    const { result, holds, texts } = await compare(...values);
    seen.add(holds);
    const verdict = result.verdict === 'refuted' ? 'refuted' : verdictOf(result);
    if (verdict !== (holds ? 'proved' : 'refuted'))
      throw new Error(`${verdict} is wrong for\n${texts.join('\n---\n')}`);
  });
  await fc.assert(property, settings(runs));
  expect(seen.size).toBe(2);
}

test.each([
  ['forking', model.forking(), 50, model.specification],
  ['sequential', model.sequential(3), 40, model.specification],
  ['waiting', fc.oneof(model.waiting(), model.forking(2, true)), 70, model.fairSpecification],
])('%s programs meet post and the temporal clauses just when all their runs do', (_, program, runs, specification) =>
  agrees([program, specification.filter(hasStart)], runs, async (statement, wanted) => {
    const texts = [textOf(statement), specificationText(wanted), `partial: ${wanted.partial}, fair: ${wanted.fair}`];
    const result = await check(texts[0], texts[1], { partial: wanted.partial, fair: wanted.fair, timeout: TIMEOUT });
    if (result.verdict === 'refuted')
      expect(model.meetsFrom(statement, result.counterexample.initial, wanted)).toBe(false);
    return { result, texts, holds: model.meets(statement, wanted) };
  }),
);

test('a forking program, as SPEC, allows just the results of its runs', () =>
  agrees(
    [
      fc.oneof(model.forking(1), model.sequential(1)),
      fc.oneof(model.forking(1), model.waiting()),
      fc.boolean(),
      fc.boolean(),
    ],
    40,
    async (implementation, reference, partial, fair) => {
      const guarded = { kind: ';', first: { kind: 'assert', condition: { text: RANGE } }, second: reference };
      const texts = [
        textOf(implementation),
        textOf(guarded).replaceAll(/\bP(\d)/g, 'Q$1'),
        `partial: ${partial}, fair: ${fair}`,
      ];
      const result = await check(texts[0], gcl(texts[1], 'spec.gcl'), { partial, fair, timeout: TIMEOUT });
      return { result, texts, holds: model.refines(implementation, reference, partial, fair) };
    },
  ));

test('a program is determinate just when each start has one outcome', () =>
  agrees([fc.oneof(anyProgram, model.waiting()), fc.boolean()], 30, async (statement, fair) => {
    const texts = [textOf({ kind: ';', first: { kind: 'assert', condition: { text: RANGE } }, second: statement })];
    const result = await library.determinate(gcl(texts[0]), undefined, { fair, timeout: TIMEOUT });
    return {
      result,
      texts: [...texts, `fair: ${fair}`],
      holds: STARTS.every((start) => model.outcomesOf(statement, start, fair).length === 1),
    };
  }));

test('a program is determinate for a property just when no start has runs on both sides of it', () => {
  const single = model.specification
    .filter(hasStart)
    .map(({ clauses: [{ kind, condition }], ...rest }) => ({ ...rest, clauses: [{ kind, condition }] }));
  return agrees([anyProgram, single], 30, async (statement, wanted) => {
    const texts = [textOf(statement), specificationText(wanted), `partial: ${wanted.partial}`];
    const result = await library.determinate(gcl(texts[0]), pre(texts[1]), {
      partial: wanted.partial,
      timeout: TIMEOUT,
    });
    const oneSided = (start) =>
      model.meetsFrom(statement, start, wanted) || !model.someRunMeets(statement, start, wanted);
    return { result, texts, holds: STARTS.filter(wanted.pre.at).every(oneSided) };
  });
});

describe("Lukkien's identities", () => {
  const verdict = async (program, clause, partial) => {
    const { verdict: found } = await check(textOf(program), `pre ${RANGE}\n${clause}`, { partial, timeout: TIMEOUT });
    expect(['proved', 'refuted']).toContain(found);
    return found;
  };
  const holdsOf = (arbitraries, runs, sides) =>
    fc.assert(
      fc.asyncProperty(...arbitraries, fc.boolean(), async (...values) => {
        const [left, right] = await sides(...values);
        expect(left).toBe(right);
      }),
      settings(runs),
    );
  const primed = ({ text }) => text.replace(/[xy]/g, "$&'");

  test.each([
    ['wev.S.false.r = wp.S.r, and wlev.S.false.r = wlp.S.r', 'ever false else'],
    ['wto.S.true.false.r = wp.S.r', 'whenever true ever false else'],
  ])('%s', (_, clause) =>
    holdsOf([model.forking(1), model.condition()], 12, async (program, r, partial) => [
      await verdict(program, `${clause} ${r.text}`, partial),
      await verdict(program, `post ${primed(r)}`, partial),
    ]),
  );

  test('wev.(S;U).q.r = wev.S.q.(wev.U.q.r)', () =>
    holdsOf(
      [model.sequential(1), model.sequential(1), model.condition(), model.condition()],
      20,
      async (first, second, q, r, partial) => {
        const wanted = { clauses: [{ kind: 'ever', condition: q, otherwise: r }], partial };
        const middle = STARTS.filter((start) => model.meetsFrom(second, start, wanted)).map(
          ({ x, y }) => `x = ${x} and y = ${y}`,
        );
        // An assertion of U refutes even after q, which wev does not know of.
        fc.pre(!textOf(second).includes('assert'));
        return [
          await verdict({ kind: ';', first, second }, `ever ${q.text} else ${r.text}`, partial),
          await verdict(first, `ever ${q.text} else ${middle.join(' or ') || 'false'}`, partial),
        ];
      },
    ));
});
