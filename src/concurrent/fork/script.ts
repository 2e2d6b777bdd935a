// From a script of the compiled search to a run that the interpreter can replay.
import { forks } from '../../core/demands';
import type { Term } from '../../logic/term';
import { defaultValue, type Value } from '../../logic/values';
import { type Choice, type Chooser, recording } from '../../semantics/interpreter/choices';
import type { InterleavingJudge } from '../../semantics/interpreter/interleaving/judge';
import type { Trial } from '../../semantics/interpreter/judge';
import { endingOf } from '../../semantics/interpreter/run';
import type { Script } from '../compiled/search';
import { literalValue } from '../search/smallest';
import type { Logged } from './compiled';

/** The interpreter keeps dead values, so its state may repeat only after further laps. */
const LAPS = 4;
const FUEL_PER_STEP = 10_000;

/** What the script takes for granted of its start. */
export function factsOf({ stem, lap = [] }: Script<Logged>): Term[] {
  return [...stem, ...lap].flatMap((step) => ('fact' in step ? step.fact : []));
}

/** Lets the interpreter take the script's steps, and notes the choices that it is asked to make. */
export function trialOf(
  { stem, lap = [] }: Script<Logged>,
  initial: readonly Value[],
  judge: InterleavingJudge,
): Trial {
  const { interpreter, evaluator, problem } = judge;
  const configuration = interpreter.configure(initial, evaluator);
  // In a program that does not fork, the interpreter checks a postcondition within the step before.
  const returnsCount = forks(problem.program);
  const choices: Choice[] = [];
  const seats = [0];
  endingOf(() => {
    configuration.begin();
    for (const step of [stem, ...Array<readonly Logged[]>(LAPS).fill(lap)].flat()) {
      if ('fact' in step) continue;
      const [at, values] = [seats.indexOf(step.seat), [...step.values]];
      seats.splice(at, 1, ...step.heirs);
      if (step.returns && !returnsCount) continue;
      evaluator.fuel = FUEL_PER_STEP;
      if (!configuration.ready.includes(at)) break;
      const chooser: Chooser = {
        branch: (enabled) => enabled.find((each) => each === step.branch) ?? enabled[0],
        value: (type) => {
          const value = values.shift();
          return value ? literalValue(value) : defaultValue(type);
        },
      };
      if (configuration.processes.length > 1) choices.push({ branch: at });
      configuration.step(at, recording(chooser, choices));
    }
    return { kind: 'finished' };
  });
  return { initial, choices };
}
