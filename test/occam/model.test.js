// The checker and the interpreter, against a brute-force reading of the paper.
const fc = require('fast-check');
const { openInput } = require('../../src/check/files');
const { loadProcess } = require('../../src/check/occam');
const { DEFAULT_OPTIONS } = require('../../src/result/options');
const { Evaluator } = require('../../src/semantics/interpreter/evaluator');
const { Simulation } = require('../../src/semantics/occam/simulation');
const { settings } = require('../support/property');
const { inNewForms } = require('./forms');
const paper = require('./paper');
const { Generator, WHOLE, block, show, showExpression } = require('./random-processes');
const { equivalence, occ, pre, verdict } = require('./support');

const { CHAOS, EVERYTHING, STATES, TICK, WORDS, allows, event, everywhere, meaning, node, union } = paper;
const WORD = { wordBits: 2 };

function forAll(runs, property) {
  const seeds = fc.noBias(fc.integer());
  return fc.assert(
    fc.asyncProperty(seeds, async (seed) => {
      await property(new Generator(seed));
    }),
    settings(runs),
  );
}

/** The texts go into the comparison, so that a failure shows them. */
async function agrees(holds, implementation, specification, options) {
  const found = (await verdict(implementation, specification, { ...WORD, ...options })).replace(/^(refuted):.*/, '$1');
  const texts = `${implementation}\n---\n${specification.text ?? specification}\n`;
  expect(texts + found).toBe(texts + (holds ? 'proved' : 'refuted'));
  return holds;
}

test('refinement agrees with the order on failures and terminations', async () => {
  const seen = [];
  await forAll(110, async (generator) => {
    const [one, other] = generator.pair(3);
    const holds = STATES.every((state) => allows(meaning(other, state), meaning(one, state)));
    seen.push(await agrees(holds, show(one), show(other)));
  });
  for (const holds of [true, false]) expect(seen.filter((each) => each === holds).length).toBeGreaterThan(20);
});

test('the forms of occam 2.1 mean what the plain ones do', async () => {
  const [verdicts, forms] = [new Set(), new Set()];
  await forAll(60, async (generator) => {
    const [one, other] = generator.pair(3);
    const holds = STATES.every((state) => allows(meaning(other, state), meaning(one, state)));
    const texts = [one, other].map((process) => inNewForms(process, generator.random, forms));
    verdicts.add(await agrees(holds, ...texts));
  });
  expect([verdicts.size, forms.size]).toEqual([2, 13]);
});

test('without divergence, the weaker models compare failures, and traces, with final states', () =>
  forAll(70, async (generator) => {
    const pair = generator.pair(2);
    const trees = STATES.map((state) => pair.map((process) => meaning(process, state)));
    if (!trees.flat().every((tree) => everywhere(tree, () => true))) return;
    for (const model of ['traces', 'failures']) {
      const holds = trees.every(([one, other]) => allows(other, one, model === 'failures'));
      await agrees(holds, ...pair.map(show), { model });
    }
  }));

test.each([
  ['deadlock-free', paper.isDeadlockFree],
  ['divergence-free', (tree) => everywhere(tree, () => true)],
  ['deterministic', paper.isDeterministic],
])('`%s` agrees with its definition', (clause, definition) =>
  forAll(45, (generator) => {
    const process = generator.small(3);
    return agrees(
      STATES.every((state) => definition(meaning(process, state))),
      show(process),
      pre(clause),
    );
  }),
);

describe('the meaning that the interpreter gives', () => {
  /** A state that is still in a loop after its turns is in `WHILE TRUE`, since the other loops are short. */
  function treeOf(simulation, finalOf) {
    if (simulation.failure || simulation.internalMoves.some(({ resumes }) => resumes)) return CHAOS;
    const after = (move, word) => {
      const next = simulation.copy();
      next.take(move, () => BigInt(word));
      return treeOf(next, finalOf);
    };
    const wordsOf = ({ value }) => (value === undefined ? WORDS : [Number(value)]);
    const sent = (move) =>
      move.partner === undefined ? [0] : wordsOf(simulation.readiness({ thread: move.partner, arm: 0 }));
    let refusals = simulation.stable ? [simulation.terminated ? EVERYTHING & ~TICK : EVERYTHING] : [];
    for (const offer of simulation.offers) {
      const events = wordsOf(offer).map((word) => event(offer.wire.name, word));
      const accepted = offer.source.end.direction === 'in' ? [events.reduce((a, b) => a | b)] : events;
      refusals = refusals.flatMap((set) => accepted.map((each) => set & ~each));
    }
    return union([
      node(refusals, simulation.terminated ? [finalOf(simulation)] : []),
      ...simulation.offers.flatMap((offer) =>
        wordsOf(offer).map((word) => node([], [], [[event(offer.wire.name, word), after(offer, word)]])),
      ),
      ...simulation.internalMoves.flatMap((move) => sent(move).map((word) => after(move, word))),
    ]);
  }

  function interpreted(generator) {
    const [process, state] = [generator.small(3), generator.random.pick(STATES)];
    const { network, lowering } = loadProcess(openInput(occ(show(process))), { ...DEFAULT_OPTIONS, ...WORD });
    const { alphabet } = lowering;
    const initial = new Map(alphabet.map((variable) => [variable, BigInt(state[variable.name])]));
    const finalOf = ({ read }) => ({
      ...state,
      ...Object.fromEntries(alphabet.map((each) => [each.name, Number(read(each))])),
    });
    return [treeOf(Simulation.from(network, initial, new Evaluator(1e9)), finalOf), meaning(process, state)];
  }

  test("is the paper's", () =>
    forAll(150, (generator) => {
      const [ours, theirs] = interpreted(generator);
      expect([allows(ours, theirs), allows(theirs, ours)]).toEqual([true, true]);
    }));

  // A tree of largest refusals over finitely many events meets F2, F4, T1, T3 and T4 by its form. Those are held
  // against the checker below.
  test('meets F1, F3 and T2', () =>
    forAll(150, (generator) => {
      const check = (tree) => {
        if (tree === CHAOS) return;
        const impossible = [...tree.after.keys()].reduce(
          (set, each) => set & ~each,
          EVERYTHING & ~(tree.finals.length > 0 ? TICK : 0),
        );
        expect(tree.refusals.length).toBeGreaterThan(0);
        for (const set of tree.refusals) expect(set | impossible).toBe(set);
        for (const next of tree.after.values()) check(next);
      };
      check(interpreted(generator)[0]);
    }));
});

describe('the axioms, as the checker sees them', () => {
  const either = (...texts) => block('ALT', ...texts.map((text) => block('TRUE & SKIP', text)));
  const SPIN = show({ kind: 'spin' });

  test('F1 and T1: the traces of a process that is cut short are traces of the whole', () =>
    forAll(10, async (generator) => {
      const rest = show(generator.process(2));
      await agrees(true, block('SEQ', 'a ? x', 'STOP'), block('SEQ', 'a ? x', rest), { model: 'traces' });
    }));

  test('F2 and F3: what refuses each of two sets may also refuse less', () =>
    forAll(10, async (generator) => {
      const [one, other] = [0, 1].map(() => show(generator.process(1)));
      const both = block('ALT', block('a ? x', one), block('b ? y', other));
      await agrees(true, both, either(block('SEQ', 'a ? x', one), block('SEQ', 'b ? y', other)));
    }));

  test('F4: with finitely many words, `! ANY` is the choice among them', async () => {
    expect(await equivalence('c ! ANY', either(...WORDS.map((word) => `c ! ${word}`)), WORD)).toBe('proved');
    await agrees(false, 'c ! ANY', either(...WORDS.slice(1).map((word) => `c ! ${word}`)));
  });

  test('T2: a process that cannot terminate yet refuses to', async () => {
    await agrees(false, 'a ? ANY', block('ALT', block('a ? ANY', 'SKIP'), block('TRUE & SKIP', 'SKIP')));
  });

  test('T3 and T4: after a divergence, everything is allowed', () =>
    forAll(10, async (generator) => {
      const [first, rest] = [0, 1].map(() => show(generator.process(2)));
      await agrees(true, block('SEQ', first, rest), block('SEQ', first, SPIN));
    }));
});

describe('the laws', () => {
  const using = ({ inputs, outputs, writes }, own = []) => {
    const claims = Object.entries({ INCHAN: inputs, OUTCHAN: outputs, OWNCHAN: own, VAR: writes });
    return `USING(${claims.flatMap(([word, names]) => (names.length > 0 ? [`${word} ${names.join(', ')}`] : [])).join('; ')}):\n`;
  };
  const three = (generator) => [0, 1, 2].map(() => show(generator.process(1)));

  const LAWS = {
    'a: SEQ associates'(generator) {
      const [p, q, r] = three(generator);
      return [block('SEQ', p, block('SEQ', q, r)), block('SEQ', p, q, r), block('SEQ', block('SEQ', p, q), r)];
    },
    'b: SKIP is its unit'(generator) {
      const p = show(generator.process(2));
      return [block('SEQ', p, 'SKIP'), p, block('SEQ', 'SKIP', p)];
    },
    'c: SEQ distributes through ALT'(generator) {
      const [guards, p] = [generator.guards(2, WHOLE), generator.process(1)];
      const inner = guards.map((guard) => ({ ...guard, body: { kind: 'SEQ', parts: [guard.body, p] } }));
      return [block('SEQ', show({ kind: 'ALT', guards }), show(p)), show({ kind: 'ALT', guards: inner })];
    },
    'd: WHILE unfolds'(generator) {
      const [e, p] = [showExpression(generator.condition(WHOLE)), show(generator.process(1))];
      const loop = block(`WHILE ${e}`, p);
      return [loop, block('IF', block(e, block('SEQ', p, loop)), block('TRUE', 'SKIP'))];
    },
    'e: PAR associates'(generator) {
      const {
        shares: [first, rest],
      } = generator.split(WHOLE);
      const { shares, channel } = generator.split(rest);
      const [p, q, r] = [first, ...shares].map((rights) => using(rights) + show(generator.process(1, rights)));
      return [block('PAR', p, q, r), block('PAR', p, using(rest, [channel]) + block('PAR', q, r))];
    },
    'f: PAR commutes'(generator) {
      const [p, q] = generator.split(WHOLE).shares.map((rights) => using(rights) + show(generator.process(2, rights)));
      return [block('PAR', p, q), block('PAR', q, p)];
    },
    '§4: a communication is an assignment'(generator) {
      const left = { inputs: ['a'], outputs: ['c'], writes: [], reads: ['y'], level: 1 };
      const right = { inputs: ['b'], outputs: ['d'], writes: ['x'], reads: ['x', 'y'], level: 1 };
      const [e, p, q] = [
        showExpression(generator.expression(left)),
        ...[left, right].map((rights) => show(generator.process(2, rights))),
      ];
      return [
        block('SEQ', `x := ${e}`, block('PAR', p, q)),
        block('PAR', block('SEQ', `link ! ${e}`, p), block('SEQ', 'link ? x', q)),
      ];
    },
  };

  test.each(Object.keys(LAWS))('%s', (name) =>
    forAll(6, async (generator) => {
      const [first, ...others] = LAWS[name](generator);
      for (const other of others)
        expect(`${first}\n---\n${other}\n${await equivalence(first, other, WORD)}`).toMatch(/\nproved$/);
    }),
  );
});
