// The corpus as a source of hard cases: its proofs go to other solvers, and its right solutions are made wrong.
const { spawnSync } = require('node:child_process');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { folderWith } = require('../support/cli');
const { mutantsOf, sequentialExercises, withoutAnnotations } = require('../support/exercises');
const { check, library, verdictOf } = require('../support/library');
const { sample, settings } = require('../support/property');
const { provedAlone, taskFor } = require('../support/task');
const { Random } = require('../../src/logic/random');
const { Tester } = require('../../src/sequential/refuting/tester');
const { InputError } = require('../../src/source/diagnostic');

const PEERS = [
  ['cvc5', '--tlimit=2000'],
  ['z3', '-T:20'],
].filter(([command]) => spawnSync(command, ['--version']).status === 0);

(PEERS.length === 2 ? test : test.skip)(
  "Debian's cvc5 or z3 confirms each obligation of the corpus's proofs",
  async () => {
    let confirmed = 0;
    for (const { name, path, specificationPath, options } of sample(sequentialExercises(), 3)) {
      const certificate = folderWith();
      const result = await library.check(path, specificationPath, { ...options, certificate, timeout: 60 });
      expect([name, verdictOf(result)]).toEqual([name, 'proved']);
      const files = readdirSync(certificate).map((file) => readFileSync(join(certificate, file), 'utf8'));
      // One process takes all of an exercise's files, and only those that it leaves open go to the next solver.
      const open = PEERS.toReversed().reduce((scripts, [command, limit]) => {
        const answers = spawnSync(
          command,
          [limit, command === 'z3' ? '-in' : '--lang=smt2', ...(command === 'z3' ? ['-t:1500'] : [])],
          { input: scripts.join('(reset)\n'), encoding: 'utf8' },
        ).stdout.split('\n');
        expect(answers.filter((answer) => answer === 'sat' || answer.includes('error'))).toEqual([]);
        return scripts.filter((_, at) => answers[at] !== 'unsat');
      }, files);
      expect([name, open]).toEqual([name, []]);
      confirmed += files.length;
    }
    expect(confirmed).toBeGreaterThan(process.env.RUNS ? 200 : 60);
  },
);

test('a mutant that a run shows to be wrong is never proved, not even by its annotations alone', async () => {
  const { seed, numRuns } = settings(40);
  const random = new Random(seed);
  const exercises = sequentialExercises();
  const verdicts = [];
  while (verdicts.length < numRuns) {
    const { text, specification, options } = random.pick(exercises);
    // Half go without their annotations, which would otherwise give most faults away.
    const mutant = random.pick(mutantsOf(random.chance(0.5) ? text : withoutAnnotations(text)));
    try {
      const task = taskFor(mutant, specification, options);
      if (!new Tester(task.problem).run({ runs: 1500, stepsPerRun: 2000, stepsInAll: 100_000 })) continue;
      const written = taskFor(mutant, specification, { ...options, infer: false });
      expect([mutant, provedAlone(written, 200)]).toEqual([mutant, false]);
    } catch (error) {
      if (error instanceof InputError) continue;
      throw error;
    }
    verdicts.push(verdictOf(await check(mutant, specification, options)));
    expect([mutant, verdicts.at(-1)]).toEqual([mutant, expect.stringMatching(/^(refuted|bounded|unknown)/)]);
  }
  const refuted = verdicts.filter((verdict) => verdict.startsWith('refuted')).length;
  if (process.env.RUNS) console.log(`${refuted} of ${numRuns} wrong mutants are refuted`);
  expect(refuted).toBeGreaterThan(0.9 * numRuns);
});
