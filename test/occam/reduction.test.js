const fc = require('fast-check');
const { outcomeOf } = require('../concurrent/support');
const { settings } = require('../support/property');
const { Generator, WHOLE, block, show } = require('./random-processes');
const { occ, pre } = require('./support');

/** Three or four processes in a row, most of them cyclic. Their data is concrete or unread, so each search closes. */
function network(generator, rights = { ...WHOLE, writes: [], reads: [] }) {
  const member = (own) => {
    const body = show({ kind: 'SEQ', parts: [0, 1].map(() => generator.process(1, { ...own, level: 3 })) });
    return generator.random.chance(0.6) ? block('WHILE TRUE', body) : body;
  };
  if (rights.level >= 2 + generator.random.below(2)) return member(rights);
  const { channel, shares } = generator.split(rights);
  const [near, far] = generator.random.chance(0.5) ? shares : shares.toReversed();
  return `CHAN ${channel}:\n${block('PAR', member(near), network(generator, far))}`;
}

test('neither partial-order reduction nor the compiled path ever changes a verdict', () => {
  const counts = { proved: 0, refuted: 0, smaller: 0, compiled: 0 };
  fc.assert(
    fc.property(fc.noBias(fc.integer()), (seed) => {
      const generator = new Generator(seed, true);
      const text = network(generator);
      const altered = text.replace(/ALT|SKIP$|! \d/gm, (part) =>
        generator.random.chance(0.2) ? ({ ALT: part, SKIP: 'STOP' }[part] ?? '! ANY') : part,
      );
      const specification = generator.random.pick([
        pre('deadlock-free'),
        pre('deadlock-free'),
        pre('divergence-free'),
        pre('deterministic'),
        pre('always #c <= 1'),
        occ(altered),
        occ(altered),
      ]);
      const options = {
        model: generator.random.pick(['traces', 'failures', 'failures-divergences']),
        infer: false,
        ...(specification.text.includes('always') && { depth: 3 }),
      };
      const [full, reduced, ...compiled] = [false, true].flatMap((compiles) =>
        [false, true].map((reduces) => outcomeOf(occ(text, 'impl.occ'), specification, options, { reduces, compiles })),
      );
      const shown = `${text}\n---\n${specification.text}\n${options.model} `;
      for (const { verdict } of [reduced, ...compiled]) expect(shown + verdict).toBe(shown + full.verdict);
      if (compiled.every(({ findings }) => findings.includes('closed'))) counts.compiled++;
      if (full.verdict in counts) counts[full.verdict]++;
      if (reduced.states < full.states) counts.smaller++;
    }),
    settings(100),
  );
  for (const count of Object.values(counts)) expect(count).toBeGreaterThan(10);
});
