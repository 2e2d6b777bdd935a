import { checkInterleaved } from '../concurrent/fork/portfolio';
import { interleaves } from '../core/demands';
import type { Lowered } from '../core/lowering/problem';
import type { Outcome } from '../result/result';
import { Vocabulary } from '../semantics/predicates/vocabulary';
import { admitFunctions } from '../sequential/functions';
import { checkSequential } from '../sequential/portfolio';
import type { Task } from '../sequential/task';
import type { Session } from '../solver/session';
import { requireLemmas } from './lemmas/prove';

/** Passes on the warnings, and shows that the functions end and that the lemmas hold. */
export function prepare({ problem, warnings, lemmas }: Lowered, session: Session): Task {
  for (const warning of warnings) session.warn(warning);
  const vocabulary = new Vocabulary(problem.functions);
  admitFunctions(problem.functions, vocabulary, session);
  return requireLemmas(lemmas, { problem: { ...problem, fair: session.options.fair }, session, vocabulary });
}

/** Hands a problem to the strategies that fit it. */
export function checkRefinement(task: Task): Outcome {
  return interleaves(task.problem) ? checkInterleaved(task) : checkSequential(task);
}
