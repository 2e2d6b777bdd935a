import type { Problem } from '../../core/core';
import { Budget } from '../../logic/work';
import type { Outcome } from '../../result/result';
import { explainFailure } from '../../semantics/interpreter/explain';
import { Judge, type Judgement, type Trial } from '../../semantics/interpreter/judge';
import type { Failure } from '../../semantics/interpreter/machine';
import type { Execution } from '../../semantics/interpreter/run';
import { jsonChoice, jsonState, StepTable } from '../../semantics/interpreter/step-table';
import type { Task } from '../task';
import { solverOracle } from './oracle';
import { shrink } from './shrink';

const MOST_STEPS = 5_000_000;
const STEPS_FOR_SHRINKING = 1_500_000;
const MOST_LISTED_CHOICES = 10_000;

/** The outcome for a run that has just been replayed into `table`. */
export function refutation(
  judge: Judge,
  trial: Trial,
  execution: Execution,
  table: StepTable,
  failure: Failure,
  repeatsFrom?: number,
): Outcome {
  const { alphabet }: Problem = judge.problem;
  const { ending, choices, read } = execution;
  const from = ending.kind === 'endless' ? ending.from : repeatsFrom;
  const counterexample = {
    initial: jsonState(alphabet, judge.interpreter.atStart(trial.initial)),
    ...(ending.kind === 'finished' && { final: jsonState(alphabet, read) }),
    steps: table.steps,
    ...(from !== undefined && { repeatsFrom: from }),
    ...(choices.length > 0 && choices.length <= MOST_LISTED_CHOICES && { choices: choices.map(jsonChoice) }),
  };
  return {
    verdict: 'refuted',
    reason: failure.reason,
    counterexample,
    diagnostics: [explainFailure(failure, judge.evaluator)],
  };
}

/** The only way from a suspect run to `refuted`: the interpreter must replay it and see it fail. */
export class Refuter {
  constructor(
    private readonly task: Task,
    readonly judge: Judge = new Judge(task.problem, solverOracle(task)),
  ) {}

  replay(trial: Trial): Judgement {
    return this.judge.replay(trial, MOST_STEPS, undefined, () => this.task.session.deadline.passed);
  }

  /** For a trial that is known to fail. */
  describe(trial: Trial): Outcome | undefined {
    const table = new StepTable();
    const judgement = this.judge.replay(trial, MOST_STEPS, (read) => table.observer(read));
    if (judgement.kind !== 'violation') return undefined;
    this.task.onCounterexample?.(trial);
    return refutation(this.judge, trial, judgement.execution, table, judgement.failure);
  }

  /** The smallest trial that it can reach from one that fails after `steps` steps. */
  shrink(trial: Trial, steps: number): Trial {
    const { problem } = this.task;
    const budget = new Budget(1500);
    let spent = 0;
    const retry = (candidate: Trial): Trial | undefined => {
      const { kind, execution } = this.judge.replay(candidate, 2 * steps + 200);
      spent += 50 + (execution?.steps ?? 0);
      return kind === 'violation' ? { initial: candidate.initial, choices: execution.choices } : undefined;
    };
    return shrink(
      trial,
      problem.alphabet.map(({ type }) => type),
      retry,
      () => spent > STEPS_FOR_SHRINKING || budget.isSpent,
    );
  }

  /** `improve` may find a smaller trial by other means. */
  confirm(trial: Trial, improve: (small: Trial) => Trial = (small) => small): Outcome | undefined {
    const { kind, execution } = this.replay(trial);
    const first = kind === 'violation' && this.describe(trial);
    if (!first || !execution) return undefined;
    this.task.session.interim(first);
    const small = this.shrink({ initial: trial.initial, choices: execution.choices }, execution.steps);
    this.task.session.interim(this.describe(small) ?? first);
    return this.describe(improve(small)) ?? first;
  }
}
