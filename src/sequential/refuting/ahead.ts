// A round of tests that may begin while the solvers are at work. What it finds does not depend on when it is run.
import { Budget, inAdvance } from '../../logic/work';
import type { Trial } from '../../semantics/interpreter/judge';
import type { Tester } from './tester';

const RUNS = 200;
const STEPS_PER_RUN = 40_000;
const WORK = 100;

/** Unwinds the wait for the solvers, whose answers no longer matter. */
export class FaultFound extends Error {}

export class TestsAhead {
  private readonly debts: (() => void)[] = [];
  private spent = 0;
  private found?: Trial;

  constructor(private readonly tester: Tester) {}

  private get isOver(): boolean {
    return this.found !== undefined || this.debts.length >= RUNS || this.spent >= WORK;
  }

  private runOne(): void {
    const { pay, result } = inAdvance(() => {
      const cost = new Budget(0);
      this.found = this.tester.run({
        runs: 1,
        stepsPerRun: STEPS_PER_RUN,
        stepsInAll: STEPS_PER_RUN,
        from: this.debts.length,
      });
      return cost.used;
    });
    this.debts.push(pay);
    this.spent += result;
  }

  /** For `Solver.solveAll`. Throws `FaultFound`. */
  readonly meanwhile = (isDone: () => boolean): void => {
    while (!this.isOver && !isDone()) {
      this.runOne();
      if (this.found) throw new FaultFound();
    }
  };

  /** Runs what is left of the round, and pays for all of it. Call it once. */
  finish(): Trial | undefined {
    while (!this.isOver) this.runOne();
    for (const pay of this.debts) pay();
    return this.found;
  }
}
