// The net: verdicts on random programs of the whole language, held against every run of an interpreter of the test's own.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { checkRefinement } = require('../../src/check/refinement');
const { interleaves } = require('../../src/core/demands');
const { lowerRefinement } = require('../../src/core/lowering/problem');
const { allExprs, ownExprs, reachableStatements } = require('../../src/core/walk');
const { BeyondReach } = require('../../src/logic/values');
const { withinWork } = require('../../src/logic/work');
const { checkSequential, REFUTING, TESTING } = require('../../src/sequential/portfolio');
const { OutOfTime } = require('../../src/solver/deadline');
const { parseProgram, parseSpecification } = require('../../src/syntax/gcl/parse');
const { ROOT } = require('../support/cli');
const { check, verdictOf } = require('../support/library');
const { settings } = require('../support/property');
const { taskFor } = require('../support/task');
const { problemFrom } = require('./programs');

const SECONDS = 2;
const WORK = 700;

function problems(count) {
  const { seed, numRuns } = settings(count);
  return Array.from({ length: numRuns }, (_, at) => ({
    seed: seed * 100_003 + at,
    ...problemFrom(seed * 100_003 + at),
  }));
}

/** Goes through all the problems, so that a long run reports every wrong verdict and not just the first. */
async function holdAgainstRuns(title, count, verdictFor) {
  const [counts, wrong] = [{ proved: 0, refuted: 0, undecided: 0 }, []];
  for (const problem of problems(count)) {
    const verdict = await verdictFor(problem);
    const kind = /^(bounded|unknown)/.test(verdict) ? 'undecided' : verdict.split(':')[0];
    if (kind === 'undecided' || kind === (problem.holds ? 'proved' : 'refuted')) counts[kind]++;
    else
      wrong.push(`seed ${problem.seed}: ${verdict}\n${problem.implementation}\n--- against\n${problem.specification}`);
  }
  if (process.env.RUNS) console.log(title, { ...counts, wrong: wrong.length });
  expect(wrong.join('\n\n')).toBe('');
  return counts;
}

test('the checker never contradicts the runs', async () => {
  const counts = await holdAgainstRuns('the checker', 16, async ({ implementation, specification }) =>
    verdictOf(await check(implementation, specification, { timeout: SECONDS })),
  );
  expect(Math.min(counts.proved, counts.refuted)).toBeGreaterThan(0);
});

test('nor does the prover alone, with no tests to refute first', async () => {
  const counts = await holdAgainstRuns('the prover alone', 16, ({ implementation, specification, holds }) => {
    try {
      const task = taskFor(implementation, specification, { timeout: 2 * SECONDS });
      // Without the chain, a false claim also reaches the written annotations and inference.
      const leftOut = holds || implementation.length % 2 === 0 ? TESTING : REFUTING;
      const outcome = withinWork(WORK, () =>
        interleaves(task.problem) ? checkRefinement(task) : checkSequential(task, leftOut),
      );
      return outcome ? verdictOf(outcome) : 'unknown';
    } catch (error) {
      return error instanceof OutOfTime || error instanceof BeyondReach ? 'unknown' : `fault: ${error.message}`;
    }
  });
  expect(Math.min(counts.proved, counts.refuted)).toBeGreaterThan(0);
});

/** The values of `kind` in one of the types of core.ts, through the names of other types. */
function kindsOf(name) {
  const text = readFileSync(join(ROOT, 'src/core/core.ts'), 'utf8').replace(/\/\*[\s\S]*?\*\//g, '');
  const definitionOf = (type) =>
    new RegExp(`export (?:type|interface) ${type}\\b([\\s\\S]*?)(?=\\nexport )`).exec(text)[1];
  const literalsIn = (union) =>
    union
      .match(/'[^']+'|\b[A-Z]\w+/g)
      .flatMap((each) => (each[0] === "'" ? each.slice(1, -1) : literalsIn(definitionOf(each))));
  const definition = definitionOf(name);
  const own = [...definition.matchAll(/kind:([^;}]+)/g)].flatMap(([, union]) => literalsIn(union));
  return [...own, ...[...definition.matchAll(/^ {2}\| ([A-Z]\w+)$/gm)].flatMap(([, other]) => kindsOf(other))];
}

test('every kind of core node is generated', () => {
  const kinds = [...kindsOf('ExprShape'), ...kindsOf('Statement')];
  const missing = new Set(kinds);
  for (let seed = 0; seed < 500 && missing.size > 0; seed++) {
    const { implementation, specification } = problemFrom(seed);
    const { problem } = lowerRefinement(
      parseProgram({ name: 'impl.gcl', text: implementation }),
      parseSpecification({ name: 'spec.pre', text: specification }),
      { division: 'euclidean' },
    );
    const statements = reachableStatements(problem.program);
    const exprs = allExprs([...statements.flatMap(ownExprs), ...problem.specification.pre]);
    for (const { kind } of [...statements, ...exprs]) missing.delete(kind);
  }
  expect(kinds).toEqual(expect.arrayContaining(['literal', 'perm', 'greatest', 'do', 'atomic']));
  expect([...missing]).toEqual([]);
});
