import type { Span } from '../source/source';
import type { Problem, Statement, TemporalClause } from './core';
import { reachableStatements } from './walk';

/** What a specification asks of a run as a whole, apart from its result. */
export interface Demands {
  readonly always: readonly TemporalClause[];
  readonly ever: readonly TemporalClause[];
  /** Where this is false, `abort` is only an endless run that repeats its state. */
  readonly mustEnd: boolean;
  readonly partial: boolean;
  /** Where the clause `deadlock-free` is written, if it is. */
  readonly deadlockFree?: Span;
}

/** For a run that only has to end, such as one of SPEC. */
export function plainDemands(partial: boolean): Demands {
  return { always: [], ever: [], mustEnd: !partial, partial };
}

export function demandsOf({ specification, partial }: Problem): Demands {
  if (specification.kind === 'program') return plainDemands(partial);
  const [always, ever] = ['always', 'ever'].map((wanted) =>
    specification.temporal.filter(({ kind }) => kind === wanted),
  );
  return {
    always,
    ever,
    mustEnd: specification.mustEnd && !partial,
    partial,
    deadlockFree: specification.deadlockFree,
  };
}

/** Whether an endless run fails by waiting for the clause for ever. Lukkien's wlev forgives that, through `else`. */
export function forbidsWaiting({ otherwise }: TemporalClause, { partial }: Demands): boolean {
  return !(partial && otherwise);
}

/** Whether the program has a meaning only as interleaved processes: it has a `fork`, an `atomic` or an `await`. */
export function forks(program: Statement): boolean {
  return reachableStatements(program).some(({ kind }) => kind === 'fork' || kind === 'atomic');
}
