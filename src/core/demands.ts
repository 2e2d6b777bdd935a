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
  /** An endless run counts only if it neglects no process that could step in every state from some point on. */
  readonly fair?: boolean;
}

/** For a run that only has to end, such as one of SPEC. */
export function plainDemands({ partial, fair }: Problem): Demands {
  return { always: [], ever: [], mustEnd: !partial, partial, fair };
}

export function demandsOf(problem: Problem): Demands {
  const { specification, partial, fair } = problem;
  if (specification.kind === 'program') return plainDemands(problem);
  const [always, ever] = ['always', 'ever'].map((wanted) =>
    specification.temporal.filter(({ kind }) => kind === wanted),
  );
  return {
    always,
    ever,
    mustEnd: specification.mustEnd && !partial,
    partial,
    fair,
    deadlockFree: specification.deadlockFree,
  };
}

/** Whether an endless run fails by waiting for the clause for ever. Lukkien's wlev forgives that, through `else`. */
export function forbidsWaiting({ otherwise }: TemporalClause, { partial }: Demands): boolean {
  return !(partial && otherwise);
}

/** Elsewhere a deadlock is an endless run that repeats its state. */
export function forbidsDeadlock({ mustEnd, deadlockFree }: Demands): boolean {
  return mustEnd || deadlockFree !== undefined;
}

/** Whether some endless run may be a fault. */
export function forbidsCycles(demands: Demands): boolean {
  return demands.mustEnd || demands.ever.some((clause) => forbidsWaiting(clause, demands));
}

/** Whether the problem is about processes or whole runs, and not only about the results of one program. */
export function interleaves({ program, specification }: Problem): boolean {
  if (forks(program)) return true;
  return specification.kind === 'program'
    ? forks(specification.program)
    : specification.temporal.length > 0 || specification.deadlockFree !== undefined;
}

/** Whether the program has a meaning only as interleaved processes: it has a `fork`, an `atomic` or an `await`. */
export function forks(program: Statement): boolean {
  return reachableStatements(program).some(({ kind }) => kind === 'fork' || kind === 'atomic');
}
