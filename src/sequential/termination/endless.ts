import type { Loop, Procedure } from '../../core/core';
import { printTerm } from '../../logic/print';
import type { Term } from '../../logic/term';
import type { Value } from '../../logic/values';
import type { Budget } from '../../logic/work';
import type { Outcome } from '../../result/result';
import { scripted } from '../../semantics/interpreter/choices';
import type { Valuation } from '../../semantics/interpreter/evaluator';
import type { Trial } from '../../semantics/interpreter/judge';
import { Failure, type Observer } from '../../semantics/interpreter/machine';
import type { Execution } from '../../semantics/interpreter/run';
import { StepTable } from '../../semantics/interpreter/step-table';
import { headOf } from '../proving/written';
import { type Refuter, refutation } from '../refuting/refuter';
import { shrink, sizeOf } from '../refuting/shrink';
import type { Task } from '../task';
import { RecurrenceSearch } from './recurrence';

interface Visit {
  readonly step: number;
  readonly state: readonly Value[];
}

const RUN_LENGTHS = [150, 3000];
const TAIL = 16;
const STRIDES = [1, 2];
const SHOWN_STEPS = 8;
const REFERENCE_STEPS = 100_000;

/** Runs that go the same way through the same region would all lead to the same guesses. */
function trendOf([first, second, third]: readonly (readonly Value[])[]): string {
  const signs = (a: bigint, b: bigint, c: bigint): unknown[] => [a > 0n, b > 0n, b > a, c > b, a % 2n, b % 2n];
  return String(
    first.map((value, at) => typeof value === 'bigint' && signs(value, second[at] as bigint, third[at] as bigint)),
  );
}

/** Looks for non-termination in runs that were long. */
export class EndlessSearch {
  private readonly searches = new Map<Loop | Procedure, RecurrenceSearch>();
  private readonly tried = new Set<string>();

  constructor(
    private readonly task: Task,
    private readonly refuter: Refuter,
  ) {}

  private searchAt(owner: Loop | Procedure): RecurrenceSearch {
    const { effects } = this.refuter.judge.interpreter;
    const mentioned = (): Iterable<RecurrenceSearch['variables'][number]> =>
      'kind' in owner
        ? effects.mentioned(owner)
        : new Set([
            ...owner.parameters,
            ...effects.mentioned({ kind: 'call', procedure: owner, args: [], span: owner.span }),
          ]);
    const search = this.searches.get(owner) ?? new RecurrenceSearch(this.task, owner, mentioned());
    this.searches.set(owner, search);
    return search;
  }

  private run(trial: Trial, steps: number, observe: (read: Valuation) => Observer): Execution {
    const { interpreter, evaluator } = this.refuter.judge;
    evaluator.fuel = 100 * steps + 10_000;
    return interpreter.run(trial.initial, { chooser: scripted(trial.choices), evaluator, steps, observe });
  }

  /** The visits to each loop in its latest execution, and the open calls of each procedure. */
  private visits(trial: Trial, steps: number): { visits: Map<RecurrenceSearch, Visit[]>; execution: Execution } {
    const visits = new Map<RecurrenceSearch, Visit[]>();
    let step = 0;
    const execution = this.run(trial, steps, (read) => {
      const visit = (owner: Loop | Procedure, first: boolean): void => {
        const search = this.searchAt(owner);
        if (first || !visits.has(search)) visits.set(search, []);
        visits.get(search)?.push({
          step: step + ('kind' in owner ? 1 : 0),
          state: search.variables.map((variable) => read(variable, 'now')),
        });
      };
      return {
        step: () => step++,
        head: visit,
        enter: (procedure) => visit(procedure, false),
        leave: (procedure) => visits.get(this.searchAt(procedure))?.pop(),
      };
    });
    return { visits, execution };
  }

  /** The trial cut down to its stem, and the step at which it enters the set. */
  private entry(
    trial: Trial,
    search: RecurrenceSearch,
    set: Term,
    steps: number,
  ): { stem: Trial; step: number } | undefined {
    const { visits, execution } = this.visits(trial, steps);
    const step = visits.get(search)?.find(({ state }) => search.contains(set, state))?.step;
    if (
      step === undefined ||
      execution.ending.kind === 'failed' ||
      !this.refuter.judge.demandsEnd(trial.initial, REFERENCE_STEPS)
    )
      return undefined;
    return { stem: { initial: trial.initial, choices: this.run(trial, step, () => ({})).choices }, step };
  }

  private report(
    trial: Trial,
    search: RecurrenceSearch,
    set: Term,
    steps: number,
    budget: Budget,
  ): Outcome | undefined {
    const first = this.entry(trial, search, set, steps);
    if (!first) return undefined;
    let tries = 0;
    const retry = (candidate: Trial): Trial | undefined => this.entry(candidate, search, set, first.step + 20)?.stem;
    const small = shrink(
      first.stem,
      this.task.problem.alphabet.map(({ type }) => type),
      retry,
      () => tries++ > 300 || budget.isSpent,
    );
    const { stem, step } = this.entry(small, search, set, first.step + 20) ?? first;
    // Beyond the stem the default choices may leave the set, so only a run without choices is shown further.
    const isForced = this.run(stem, step + SHOWN_STEPS, () => ({})).choices.length === stem.choices.length;
    const table = new StepTable();
    const execution = this.run(stem, step + (isForced ? SHOWN_STEPS : 0), (read) => table.observer(read));
    this.task.onCounterexample?.(stem);
    const what = 'kind' in search.owner ? 'loop' : 'recursion';
    const label = `from step ${step} on, it can always come back with ${printTerm(set, this.task.vocabulary.nameOf, this.task.session.options)}`;
    return refutation(
      this.refuter.judge,
      stem,
      execution,
      table,
      new Failure('termination', headOf(search.owner), `this ${what} can run for ever`, label),
      step,
    );
  }

  /** Tries those of the trials that it has not tried yet, small ones first, and at most `most` of them. */
  search(trials: readonly Trial[], most: number, budget: Budget): Outcome | undefined {
    const weight = (trial: Trial): number => Number(sizeOf({ ...trial, choices: trial.choices.slice(0, 6) })[2]);
    let left = most;
    for (const steps of RUN_LENGTHS) {
      for (const trial of trials.toSorted((a, b) => weight(a) - weight(b))) {
        if (budget.isSpent) return undefined;
        const { visits, execution } = this.visits(trial, steps);
        for (const [search, seen] of visits) {
          if (seen.length < 7 || (seen.at(-1) as Visit).step < execution.steps / 2) continue;
          // A run that the solver kept going for a while leaves the loop at its last visit.
          const tail = seen.slice(-1 - Math.min(TAIL, seen.length >> 1), -1).map(({ state }) => state);
          const key = `${search.owner.span.start} ${steps} ${trendOf(tail)}`;
          if (this.tried.has(key)) continue;
          if (left-- === 0) return undefined;
          this.tried.add(key);
          for (const stride of STRIDES) {
            const set = search.around(
              tail.filter((_, at) => at % stride === 0),
              stride,
              budget,
            );
            const outcome = set && this.report(trial, search, set, steps, budget);
            if (outcome) return outcome;
          }
        }
      }
    }
    return undefined;
  }
}
