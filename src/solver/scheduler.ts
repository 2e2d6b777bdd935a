// The one scheduler. It goes down a table of strategies in rounds, and pays each more work in every round.
import { BeyondReach } from '../logic/values';
import { Budget, checkWork } from '../logic/work';
import type { Session } from './session';

export interface Strategy<Result> {
  readonly name: string;
  /** What it may spend in the first round that it takes part in. */
  readonly work: number;
  /** In how many rounds it takes part at most. By default there is no limit. */
  readonly turns?: number;
  /** Whether it has anything to try just now. */
  applies?(): boolean;
  /** Whether it wants another turn. By default it does if it spent at least half of its work. */
  again?(): boolean;
  /** A result ends the schedule. `turn` counts this strategy's own turns, from 0. */
  run(budget: Budget, turn: number): Result | undefined;
}

/** What a strategy may spend grows by this factor from one of its turns to the next. */
export const GROWTH = 3;

/**
 * Returns the first result, or undefined once no strategy applies. Nothing here reads the clock, so a longer time limit
 * only lets the same sequence go on for longer. A strategy that meets something beyond reach drops out, and says why.
 */
export function schedule<Result>(
  session: Session,
  table: readonly Strategy<Result>[],
  onObstacle: (why: string) => void = () => {},
): Result | undefined {
  const { solver } = session;
  const taken = new Map(table.map((strategy) => [strategy, 0]));
  const outer = solver.patience;
  try {
    for (let goesOn = true; goesOn; ) {
      goesOn = false;
      for (const [strategy, turn] of taken) {
        if (turn >= (strategy.turns ?? Number.POSITIVE_INFINITY) || strategy.applies?.() === false) continue;
        session.deadline.check();
        goesOn = true;
        taken.set(strategy, turn + 1);
        solver.patience = outer * 2 ** turn;
        const budget = new Budget(strategy.work * GROWTH ** turn);
        try {
          const result = strategy.run(budget, turn);
          if (result !== undefined) return result;
          if (!(strategy.again?.() ?? budget.used >= budget.left)) taken.delete(strategy);
        } catch (error) {
          if (!(error instanceof BeyondReach)) throw error;
          taken.delete(strategy);
          onObstacle(error.message);
        } finally {
          session.log('strategy', { name: strategy.name, turn, work: Math.round(budget.used) });
        }
      }
    }
    // A strategy that was cut short by an outer limit has not run out of things to try.
    checkWork();
    return undefined;
  } finally {
    solver.patience = outer;
  }
}
