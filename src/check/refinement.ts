import type { Lowered } from '../core/lowering/problem';
import { reachableStatements } from '../core/walk';
import type { Outcome } from '../result/result';
import { Vocabulary } from '../semantics/predicates/vocabulary';
import { admitFunctions } from '../sequential/functions';
import { checkSequential } from '../sequential/portfolio';
import type { Task } from '../sequential/task';
import type { Session } from '../solver/session';
import { reject } from '../source/diagnostic';

/** Passes on the warnings, and shows that the functions end. */
export function prepare({ problem, warnings }: Lowered, session: Session): Task {
  for (const warning of warnings) session.warn(warning);
  const vocabulary = new Vocabulary(problem.functions);
  admitFunctions(problem.functions, vocabulary, session);
  return { problem, session, vocabulary };
}

/** Hands a problem to the strategies that fit it. */
export function checkRefinement(task: Task): Outcome {
  const { program, specification } = task.problem;
  const statements = [program, ...(specification.kind === 'program' ? [specification.program] : [])].flatMap(
    reachableStatements,
  );
  const fork = statements.find(({ kind }) => kind === 'fork');
  if (fork) reject(fork.span, '`fork` is not supported');
  if (specification.kind === 'predicate' && specification.temporal.length > 0)
    reject(specification.temporal[0].span, 'temporal clauses are not supported');
  return checkSequential(task);
}
