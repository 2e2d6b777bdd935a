// The only way from a suspect run of a forking program to `refuted`: the interpreter must replay it.
import { forks } from '../../core/demands';
import { and, not, or } from '../../logic/boolean';
import { Random } from '../../logic/random';
import { literal } from '../../logic/structures';
import { pairUp, substitution } from '../../logic/substitute';
import { type Term, TRUE } from '../../logic/term';
import { type Type, typeName } from '../../logic/types';
import { defaultValue, showValue, type Value } from '../../logic/values';
import { Budget } from '../../logic/work';
import type { Outcome } from '../../result/result';
import { type Chooser, EveryChoice } from '../../semantics/interpreter/choices';
import type { Configuration } from '../../semantics/interpreter/interleaving/configuration';
import type { WholeExecution } from '../../semantics/interpreter/interleaving/interpreter';
import { InterleavingJudge } from '../../semantics/interpreter/interleaving/judge';
import { RunGraph } from '../../semantics/interpreter/interleaving/run-graph';
import type { Oracle, Trial } from '../../semantics/interpreter/judge';
import type { Failure } from '../../semantics/interpreter/machine';
import { processesOf, StepTable } from '../../semantics/interpreter/step-table';
import { Path } from '../../semantics/predicates/path';
import { violation } from '../../sequential/discharge';
import { solverOracle } from '../../sequential/refuting/oracle';
import { Refuter, refutation } from '../../sequential/refuting/refuter';
import { isSmaller, shrink } from '../../sequential/refuting/shrink';
import { startSymbols, type Task } from '../../sequential/task';
import { isImpossible } from '../../solver/decide';
import type { Target } from './goal';

const ORACLE_WORK = 600;
const KEYS_FOR_A_SCHEDULE = 6_000_000;
const WORK_FOR_SMALLER = 800;
const SCHEDULES_PER_START = 25;
const SHORT_RUN = 100;
const REFERENCE_STEPS = 100_000;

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
    const never = (fact: Term): boolean => isImpossible(task.session.solver, [atStart(fact)], ORACLE_WORK);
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

/** The values that the trial chose, and the simplest one, of each type. */
function everyValueAmong({ choices }: Trial): (type: Type) => Value[] {
  const chosen = choices.filter((choice) => 'value' in choice);
  return (type) => {
    const own = chosen.filter((choice) => typeName(choice.type) === typeName(type)).map(({ value }) => value);
    return [...new Map([defaultValue(type), ...own].map((value) => [showValue(value), value])).values()];
  };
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
    return super.confirm(trial, (small) => this.withFewestSwitches(this.withSmallestStart(improve(small))));
  }

  /** A schedule seldom fits another start, so each smaller start gets random ones of its own. */
  private withSmallestStart(trial: Trial): Trial {
    const { problem } = this.own;
    if (trial.choices.length === 0) return trial;
    const budget = new Budget(WORK_FOR_SMALLER);
    const [random, values] = [new Random(4), everyValueAmong(trial)];
    const chooser: Chooser = { branch: (enabled) => random.pick(enabled), value: (type) => random.pick(values(type)) };
    const steps = (this.replay(trial).execution?.steps ?? 0) + 50;
    let best = trial;
    const retry = ({ initial }: Trial): Trial | undefined => {
      const bare = { initial, choices: [] };
      for (
        let run = 0;
        run < SCHEDULES_PER_START && isSmaller(bare, { ...best, choices: [] }) && !budget.isSpent;
        run++
      ) {
        const { kind, execution } = this.judge.judge(initial, { chooser, steps, thorough: true });
        if (kind !== 'violation' && execution?.choices.length) continue;
        if (kind !== 'violation') break;
        best = { initial, choices: execution.choices };
        return bare;
      }
      return undefined;
    };
    const types = problem.alphabet.map(({ type }) => type);
    shrink({ ...trial, choices: [] }, types, retry, () => budget.isSpent);
    return best;
  }

  private withFewestSwitches(trial: Trial): Trial {
    const { judge } = this;
    const steps = this.describe(trial)?.counterexample?.steps ?? [];
    const switches = steps.filter(({ process }, at) => at > 0 && process !== steps[at - 1].process).length;
    if (trial.choices.length === 0 || (switches === 0 && steps.length > SHORT_RUN)) return trial;
    const budget = new Budget(WORK_FOR_SMALLER);
    const [{ initial }, values] = [trial, everyValueAmong(trial)];
    const graph: RunGraph = new RunGraph(
      judge.interpreter.configure(initial, judge.evaluator),
      () => new EveryChoice((type) => [values(type), false]),
      KEYS_FOR_A_SCHEDULE,
      () => budget.isSpent || graph.switches > switches,
    );
    for (const { choices, configuration } of graph.tips()) {
      if (judge.replay({ initial, choices }, configuration.steps + 1000).kind === 'violation')
        return { initial, choices };
    }
    return trial;
  }

  /**
   * Replays the first `steps` steps of a run that the solver has shown to go on for ever, as from step `from`.
   * `isInSet` says whether a configuration is one of those that a lap leads from and back to.
   */
  endless(
    trial: Trial,
    steps: number,
    from: number,
    failure: Failure,
    isInSet: (configuration: Configuration) => boolean = () => true,
  ): Outcome | undefined {
    const { judge, own } = this;
    const table = new StepTable();
    const { kind, execution } = judge.replay(trial, steps, (read) => table.observer(read));
    if (kind === 'violation') return this.confirm(trial);
    if (execution?.ending.kind !== 'unfinished' || execution.steps !== steps) return undefined;
    const [before, after] = [judge.replay(trial, from - 1).execution, execution].map(
      (each?: WholeExecution) => each?.configuration,
    );
    if (!before || !after?.countsIfRepeated(from - 1) || !isInSet(before) || !isInSet(after)) return undefined;
    if (failure.reason === 'termination' && !judge.demandsEnd(trial.initial, REFERENCE_STEPS)) return undefined;
    own.onCounterexample?.(trial);
    return withColumns(refutation(judge, trial, execution, table, failure, from));
  }
}
