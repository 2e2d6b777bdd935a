// From the runs that `run` has made to its answer.
import type { Variable } from '../../core/core';
import { showValue } from '../../logic/values';
import type { ShownRun } from '../../result/calculation';
import type { Outcome } from '../../result/result';
import type { JsonState } from '../../result/run';
import type { Valuation } from '../../semantics/interpreter/evaluator';
import type { Session } from '../../solver/session';
import type { Diagnostic } from '../../source/diagnostic';

export const FUEL = 50_000_000;

export interface Shown {
  readonly run: ShownRun;
  /** Why the run is wrong, if it is. */
  readonly fault?: readonly Diagnostic[];
}

/** The last tenth of the time is for showing what there is. */
export function isShortOfTime({ deadline, options }: Session): boolean {
  return deadline.remaining < options.timeout * 100;
}

export function endsWith(alphabet: readonly Variable[], read: Valuation): string {
  const values = alphabet.map((variable) => `${variable.name} = ${showValue(read(variable, 'now'))}`);
  return values.length === 0 ? 'ends' : `ends with ${values.join(', ')}`;
}

export function stillGoing(steps: number, most: number): string {
  return `is still going at step ${steps}${steps >= most ? '; --max-steps allows more' : ''}`;
}

/** The verdict only stands for the exit code: `refuted` if a run goes wrong, and `bounded` if there is more to see. */
export function outcomeOf(initial: JsonState, shown: readonly Shown[], complete?: boolean): Outcome {
  const fault = shown.find((each) => each.fault)?.fault;
  const unfinished = shown.some(({ run }) => run.ending === 'unfinished');
  return {
    verdict: fault ? 'refuted' : unfinished || complete === false ? 'bounded' : 'proved',
    calculation: { kind: 'run', initial, runs: shown.map(({ run }) => run), complete: complete && !unfinished },
    diagnostics: fault ?? [],
  };
}

/** One run for each way of ending. */
export class Outcomes {
  private readonly found = new Map<string, Shown>();

  constructor(
    private readonly initial: JsonState,
    private readonly most: number,
    private readonly session: Session,
  ) {}

  get overflows(): boolean {
    return this.found.size > this.most;
  }

  add(shown: Shown | undefined): void {
    const { found } = this;
    if (!shown || found.has(shown.run.summary)) return;
    found.set(shown.run.summary, { ...shown, run: { ...shown.run, steps: [] } });
    if (Number.isInteger(Math.log2(found.size))) this.session.interim(this.result(false));
  }

  result(complete: boolean): Outcome {
    return outcomeOf(this.initial, [...this.found.values()].slice(0, this.most), complete && !this.overflows);
  }
}
