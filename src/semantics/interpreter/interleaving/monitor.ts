// The temporal clauses, as sets of state sequences (Lukkien §3), followed along one run.
import type { TemporalClause } from '../../../core/core';
import { type Demands, forbidsWaiting } from '../../../core/demands';
import type { Evaluator, Valuation } from '../evaluator';
import { Failure } from '../machine';

/** For each `ever` clause: the step since which the run has waited for its condition, if it is waiting. */
export type Waiting = readonly (number | undefined)[];

function since({ trigger }: TemporalClause, step: number): string | undefined {
  return trigger && `it has been due since ${step === 0 ? 'the start' : `step ${step}`}`;
}

export class Monitor {
  constructor(
    readonly demands: Demands,
    private readonly evaluator: Evaluator,
  ) {}

  get atStart(): Waiting {
    return this.demands.ever.map(({ trigger }) => (trigger ? undefined : 0));
  }

  /** Takes in the state after a step. Throws `Failure`. */
  observe(waiting: Waiting, read: Valuation, step: number): Waiting {
    const { demands, evaluator } = this;
    for (const { condition } of demands.always) {
      if (!evaluator.holds(condition, read))
        throw new Failure('temporal', condition.span, 'this does not always hold', { broken: condition, read });
    }
    return demands.ever.map(({ trigger, condition }, at) => {
      const due = waiting[at] ?? (trigger && evaluator.holds(trigger, read) ? step : undefined);
      return due === undefined || evaluator.holds(condition, read) ? undefined : due;
    });
  }

  /** For a run that ends in this state. */
  atEnd(waiting: Waiting, read: Valuation): Failure | undefined {
    for (const [at, clause] of this.demands.ever.entries()) {
      const { condition, otherwise } = clause;
      const due = waiting[at];
      if (due === undefined) continue;
      if (!otherwise)
        return new Failure('temporal', condition.span, 'the run ends without reaching this', since(clause, due));
      if (!this.evaluator.holds(otherwise, read)) {
        const message = 'the run ends without reaching what `ever` asks for, and this fails too';
        return new Failure('temporal', otherwise.span, message, { broken: otherwise, read });
      }
    }
    return undefined;
  }

  /** For a run that does for ever what it has done after its first `steps` steps. */
  inCycle(waiting: Waiting, steps: number): Failure | undefined {
    for (const [at, clause] of this.demands.ever.entries()) {
      const due = waiting[at];
      if (due === undefined || due > steps || !forbidsWaiting(clause, this.demands)) continue;
      const message = 'the run can go on for ever without reaching this';
      return new Failure('temporal', clause.condition.span, message, since(clause, due));
    }
    return undefined;
  }
}
