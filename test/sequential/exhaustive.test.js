const fc = require('fast-check');
const { Refuter } = require('../../src/sequential/refuting/refuter');
const { Unroller } = require('../../src/sequential/unrolling');
const { check, gcl, verdictOf } = require('../support/library');
const { settings } = require('../support/property');
const { smallProblems } = require('../support/small-programs');
const { provedAlone, taskFor } = require('../support/task');

test('the checker gives the verdict of exhaustive execution', async () => {
  const counts = { proved: 0, refuted: 0 };
  await fc.assert(
    fc.asyncProperty(smallProblems, async ({ implementation, specification, partial, holds }) => {
      const result = await check(
        implementation,
        specification.program ? gcl(specification.program, 'spec.gcl') : specification,
        { partial, timeout: 40 },
      );
      expect(verdictOf(result)).toMatch(holds ? /^proved/ : /^refuted/);
      counts[result.verdict]++;
    }),
    settings(100),
  );
  expect(Math.min(counts.proved, counts.refuted)).toBeGreaterThan(20);
});

test('the chain alone, with no runs to guide it, never disagrees with exhaustive execution', () => {
  const counts = { closed: 0, refuted: 0, clear: 0, undecided: 0 };
  fc.assert(
    fc.property(smallProblems, ({ implementation, specification, partial, holds }) => {
      const task = taskFor(implementation, specification, { partial });
      const { kind } = new Unroller(task, new Refuter(task)).check(3, 5000);
      expect(kind).not.toBe(holds ? 'refuted' : 'closed');
      counts[kind]++;
    }),
    settings(80),
  );
  expect(Math.min(counts.closed, counts.refuted)).toBeGreaterThan(15);
});

test('inference, with nothing to refute first, finds no proof of a false claim', () => {
  fc.assert(
    fc.property(
      smallProblems.filter(({ holds, implementation }) => !holds && implementation.includes('do')),
      ({ implementation, specification, partial }) => {
        expect(provedAlone(taskFor(implementation, specification, { partial }), 600)).toBe(false);
      },
    ),
    settings(12),
  );
});
