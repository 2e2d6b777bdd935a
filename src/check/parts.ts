// A check that is made of several problems, such as a program and its lemmas. They share one schedule.
import { Budget, withinWork } from '../logic/work';
import type { ObligationReport, Outcome } from '../result/result';
import type { Task } from '../sequential/task';
import { positionAt, type Span } from '../source/source';
import { unknownBecause } from './request';

/** Ends a check early, from wherever its outcome has become known. */
export class Settled extends Error {
  constructor(readonly outcome: Outcome) {
    super(outcome.verdict);
  }
}

/** One problem among several. Each attempt starts afresh, which is cheap, since the solver remembers its answers. */
export class Part {
  outcome: Outcome = unknownBecause('the time ran out', 'allow more with --timeout');
  /** Whether more work would change nothing. */
  isFinal = false;

  /** What the part finds on the way is not the whole check's, so only `onInterim` hears of it. */
  constructor(
    private readonly task: Task,
    private readonly check: (task: Task) => Outcome,
    private readonly onInterim: () => void = () => {},
  ) {}

  attempt(work: number): Outcome {
    if (this.isFinal) return this.outcome;
    const interim = (outcome: Outcome): void => {
      if (outcome.verdict === 'refuted' || (outcome.bound ?? -1) >= (this.outcome.bound ?? -1)) this.outcome = outcome;
      this.onInterim();
    };
    const budget = new Budget(work);
    const found = withinWork(work, () => this.check({ ...this.task, session: { ...this.task.session, interim } }));
    const isDecided = ({ verdict }: Outcome): boolean => verdict === 'proved' || verdict === 'refuted';
    if (found && (isDecided(found) || this.outcome.verdict !== 'refuted')) this.outcome = found;
    this.isFinal = isDecided(this.outcome) || (found !== undefined && !budget.isSpent);
    if (this.outcome.verdict !== 'proved') this.onInterim();
    return this.outcome;
  }
}

export function obligationAt(
  { source, start }: Span,
  title: string,
  status: ObligationReport['status'],
  work = 0,
): ObligationReport {
  return { title, file: source.name, ...positionAt(source, start), status, work };
}

/** Says of a counterexample that it is a run of this procedure or lemma alone. */
export function runOf(name: string, outcome: Outcome): Outcome {
  const { counterexample } = outcome;
  return counterexample ? { ...outcome, counterexample: { ...counterexample, procedure: name } } : outcome;
}
