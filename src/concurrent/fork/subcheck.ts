import type { Problem } from '../../core/core';
import { BeyondReach } from '../../logic/values';
import type { Outcome } from '../../result/result';
import type { Trial } from '../../semantics/interpreter/judge';
import type { Certificate } from '../../sequential/discharge';
import type { Task } from '../../sequential/task';
import { Deadline, OutOfTime } from '../../solver/deadline';

export interface Finding {
  /** Missing if the time ran out before anything was known. */
  readonly outcome?: Outcome;
  /** The run behind a refutation. */
  readonly trial?: Trial;
  readonly certificates: readonly Certificate[];
}

/** Checks a derived problem within a share of the time. Nothing that it finds reaches the user by itself. */
export function subcheck(task: Task, problem: Problem, milliseconds: number, check: (task: Task) => Outcome): Finding {
  const certificates: Certificate[] = [];
  let outcome: Outcome | undefined;
  let trial: Trial | undefined;
  const session: Task['session'] = {
    ...task.session,
    deadline: new Deadline(milliseconds),
    interim: (soFar) => {
      outcome = soFar;
    },
    warn: () => {},
    certify: (title, script) => certificates.push({ title, script }),
  };
  const onCounterexample = (found: Trial): void => {
    trial = found;
  };
  try {
    outcome = check({ problem, session, vocabulary: task.vocabulary, onCounterexample });
  } catch (error) {
    if (!(error instanceof OutOfTime || error instanceof BeyondReach)) throw error;
    task.session.deadline.check();
  }
  return { outcome, trial, certificates };
}
