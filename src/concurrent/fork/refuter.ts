import { forks } from '../../core/demands';
import { and, not, or } from '../../logic/boolean';
import { literal } from '../../logic/structures';
import { pairUp, substitution } from '../../logic/substitute';
import { TRUE } from '../../logic/term';
import { type Type, typeName } from '../../logic/types';
import { defaultValue, showValue, type Value } from '../../logic/values';
import type { Outcome } from '../../result/result';
import { type Choice, EveryChoice, recording, scripted } from '../../semantics/interpreter/choices';
import { InterleavingJudge } from '../../semantics/interpreter/interleaving/judge';
import { RunGraph } from '../../semantics/interpreter/interleaving/run-graph';
import type { Oracle, Trial } from '../../semantics/interpreter/judge';
import { endingOf } from '../../semantics/interpreter/run';
import { processesOf } from '../../semantics/interpreter/step-table';
import { Path } from '../../semantics/predicates/encoder';
import { violation } from '../../sequential/discharge';
import { solverOracle } from '../../sequential/refuting/oracle';
import { Refuter } from '../../sequential/refuting/refuter';
import { startSymbols, type Task } from '../../sequential/task';
import { Deadline } from '../../solver/deadline';
import { isImpossible } from '../../solver/decide';
import type { Target } from './goal';

const ORACLE_MILLISECONDS = 600;
const WORK_FOR_A_SCHEDULE = 6_000_000;
const MOST_SERIAL_STEPS = 1_000_000;

/** What the solver can tell the interpreter, also of a SPEC that forks. */
export function interleavingOracle(task: Task, target: () => Target): Oracle {
  const { alphabet, specification } = task.problem;
  const sequential = solverOracle(task);
  if (specification.kind !== 'program' || !forks(specification.program)) return sequential;
  const allows: Oracle['allows'] = (initial, final) => {
    const { proof, refutation } = target();
    const values = initial.map((value, at) => literal(value, alphabet[at].type));
    const atStart = substitution(pairUp(startSymbols(task), values));
    const result = final && new Map(specification.observed.map((each, at) => [each, literal(final[at], each.type)]));
    const missing = result ? violation(proof.atEnd(new Path(result, TRUE))) : TRUE;
    const never = (fact: Parameters<typeof atStart>[0]): boolean =>
      isImpossible(task.session.solver, [atStart(fact)], ORACLE_MILLISECONDS);
    if (never(and(proof.admits, missing))) return true;
    return never(or(not(refutation.admits), not(missing))) ? false : undefined;
  };
  return { ...sequential, allows };
}

export function withColumns(outcome: Outcome): Outcome {
  const { counterexample } = outcome;
  if (!counterexample) return outcome;
  const steps = [...counterexample.steps, ...(counterexample.other?.steps ?? [])];
  return { ...outcome, counterexample: { ...counterexample, ...processesOf(steps) } };
}

/** Chooses in every way among the values that the trials chose, and the simplest ones. */
export function everyChoiceAmong(trials: readonly Trial[]): () => EveryChoice {
  const chosen = trials.flatMap(({ choices }) => choices.filter((choice) => 'value' in choice));
  const valuesOf = (type: Type): [Value[], boolean] => {
    const own = chosen.filter((choice) => typeName(choice.type) === typeName(type)).map(({ value }) => value);
    return [[...new Map([defaultValue(type), ...own].map((value) => [showValue(value), value])).values()], false];
  };
  return () => new EveryChoice(valuesOf);
}

/** Also looks for the schedule with the fewest switches. */
export class InterleavingRefuter extends Refuter {
  declare readonly judge: InterleavingJudge;

  constructor(
    private readonly own: Task,
    target: () => Target,
  ) {
    super(own, new InterleavingJudge(own.problem, interleavingOracle(own, target)));
  }

  override describe(trial: Trial): Outcome | undefined {
    const outcome = super.describe(trial);
    return outcome && withColumns(outcome);
  }

  override confirm(trial: Trial, improve: (small: Trial) => Trial = (small) => small): Outcome | undefined {
    return super.confirm(trial, (small) => this.withFewestSwitches(improve(small)));
  }

  private withFewestSwitches(trial: Trial): Trial {
    const { judge, own } = this;
    if (!forks(own.problem.program)) return trial;
    const time = new Deadline(Math.min(1500, own.session.deadline.remaining / 2));
    const { initial } = trial;
    const graph = new RunGraph(
      judge.interpreter.configure(initial, judge.evaluator),
      everyChoiceAmong([trial]),
      WORK_FOR_A_SCHEDULE,
      () => time.passed,
    );
    for (const { choices, configuration } of graph.tips()) {
      if (judge.replay({ initial, choices }, configuration.steps + 1000).kind === 'violation')
        return { initial, choices };
    }
    return trial;
  }

  /** The trial in which each `fork` is taken as a call: the youngest process always steps. */
  scheduledSerially({ initial, choices: unscheduled }: Trial): Trial {
    const { interpreter, evaluator } = this.judge;
    const configuration = interpreter.configure(initial, evaluator);
    const choices: Choice[] = [];
    const chooser = recording(scripted(unscheduled), choices);
    const time = new Deadline(this.own.session.deadline.remaining / 8);
    evaluator.fuel = MOST_SERIAL_STEPS;
    endingOf(() => {
      configuration.begin();
      while (configuration.processes.length > 0 && configuration.steps < MOST_SERIAL_STEPS && !time.passed) {
        const { processes } = configuration;
        const youngest = processes.reduce((best, { serial }, at) => (serial > processes[best].serial ? at : best), 0);
        if (processes.length > 1) choices.push({ branch: youngest });
        configuration.step(youngest, chooser);
      }
      return { kind: 'finished' };
    });
    return { initial, choices };
  }
}
