// With `--depth 0` the exact search sees next to nothing, so a proof can come only from an invariant.
const fc = require('fast-check');
const { settings } = require('../support/property');
const { Generator, block, show } = require('./random-processes');
const { check, pre } = require('./support');

const CLAUSES = [
  'deadlock-free',
  'deterministic',
  'always #c <= #a + 1',
  'always prefix(c, a)',
  'always forall i :: 0 <= i < #c => c[i] <= 2',
  'stable #c < 2 or not refuses(a)',
];

/** A cycle with a counter, which gives the search no end. */
function cyclic(body) {
  const turn = block('SEQ', 'a ? y', show(body), 'c ! x', 'x := x + 1');
  return block('SEQ', 'x := 0', block('WHILE TRUE', turn));
}

test('what an invariant proves, the exact search cannot refute', async () => {
  const counts = { proved: 0, refuted: 0 };
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.integer()), async (seed) => {
      const generator = new Generator(seed);
      const { random } = generator;
      const [one, other] = generator.pair(2).map(cyclic);
      const specification = random.chance(0.6) ? other : pre(random.pick(CLAUSES));
      const options = { model: random.pick(['traces', 'failures', 'failures-divergences']), timeout: 1 };
      const shallow = await check(one, specification, { ...options, depth: 0 });
      const deep = await check(one, specification, { ...options, depth: 6, infer: false });
      const shown = `${one}\n---\n${specification.text ?? specification}\n${options.model}`;
      const clash = shallow.verdict === 'proved' && deep.verdict === 'refuted';
      expect(clash || shallow.fault || deep.fault ? shown : 'agreed').toBe('agreed');
      if (shallow.verdict === 'proved') counts.proved++;
      if (deep.verdict === 'refuted') counts.refuted++;
    }),
    settings(30),
  );
  for (const count of Object.values(counts)) expect(count).toBeGreaterThan(2);
});
