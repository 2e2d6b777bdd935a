// A check that is made of several problems, such as a program and its lemmas.
import type { Problem } from '../core/core';
import { BeyondReach } from '../logic/values';
import type { Outcome } from '../result/result';
import type { Task } from '../sequential/task';
import { Deadline, OutOfTime } from '../solver/deadline';
import { unknownBecause } from './request';

/** Ends a check early, from wherever its outcome has become known. */
export class Settled extends Error {
  constructor(readonly outcome: Outcome) {
    super(outcome.verdict);
  }
}

/** Decides one problem in this fraction of the time that is left. What it finds on the way is not the whole check's. */
export function checkPart(task: Task, problem: Problem, share: number, check: (part: Task) => Outcome): Outcome {
  const { session } = task;
  let soFar = unknownBecause('the time ran out', 'allow more with --timeout');
  const interim = (outcome: Outcome): void => {
    soFar = outcome;
  };
  session.solver.waitUntilLoaded();
  const deadline = new Deadline(session.deadline.remaining * share);
  try {
    return check({ ...task, problem, session: { ...session, deadline, interim } });
  } catch (error) {
    if (error instanceof OutOfTime || error instanceof BeyondReach) return soFar;
    throw error;
  }
}

/** Says of a counterexample that it is a run of this procedure or lemma alone. */
export function runOf(name: string, outcome: Outcome): Outcome {
  const { counterexample } = outcome;
  return counterexample ? { ...outcome, counterexample: { ...counterexample, procedure: name } } : outcome;
}
