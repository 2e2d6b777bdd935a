// Checks a derived problem on so much work. Nothing that it finds reaches the user by itself.
import type { Problem } from '../../core/core';
import { BeyondReach } from '../../logic/values';
import { withinWork } from '../../logic/work';
import type { Outcome } from '../../result/result';
import type { Trial } from '../../semantics/interpreter/judge';
import type { Certificate } from '../../sequential/discharge';
import type { Task } from '../../sequential/task';

export interface Finding {
  /** Missing if the work ran out before anything was known. */
  readonly outcome?: Outcome;
  /** The run behind a refutation. */
  readonly trial?: Trial;
  readonly certificates: readonly Certificate[];
}

export function subcheck(task: Task, problem: Problem, work: number, check: (task: Task) => Outcome): Finding {
  const certificates: Certificate[] = [];
  let outcome: Outcome | undefined;
  let trial: Trial | undefined;
  const session: Task['session'] = {
    ...task.session,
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
    outcome =
      withinWork(work, () => check({ problem, session, vocabulary: task.vocabulary, onCounterexample })) ?? outcome;
  } catch (error) {
    if (!(error instanceof BeyondReach)) throw error;
  }
  return { outcome, trial, certificates };
}
