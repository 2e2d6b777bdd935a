// The corpus as a source of hard cases: its proofs go to other solvers, and its right solutions are made wrong.
const { spawnSync } = require('node:child_process');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { folderWith } = require('../support/cli');
const { mutantsOf, sequentialExercises } = require('../support/exercises');
const { library, verdictOf } = require('../support/library');
const { settings } = require('../support/property');
const { taskFor } = require('../support/task');
const { Random } = require('../../src/logic/random');
const { checkWritten } = require('../../src/sequential/proving/written');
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
    for (const { name, path, specificationPath, options } of sequentialExercises()) {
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
    expect(confirmed).toBeGreaterThan(200);
  },
);

test('no mutant that a run shows to be wrong gets through its annotations', () => {
  const { seed, numRuns } = settings(40);
  const random = new Random(seed);
  const exercises = sequentialExercises();
  for (let wrong = 0; wrong < numRuns; ) {
    const { text, specification, options } = random.pick(exercises);
    const mutant = random.pick(mutantsOf(text));
    try {
      const task = taskFor(mutant, specification, options);
      if (!new Tester(task.problem).run({ runs: 300, stepsPerRun: 2000, stepsInAll: 50_000 })) continue;
      expect([mutant, checkWritten(task, 200)?.outline]).toEqual([mutant, undefined]);
      wrong++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
});
