import { decideDeterminacy } from '../concurrent/determinacy/portfolio';
import { design } from '../core/build';
import { lowerAlone, lowerRefinement } from '../core/lowering/problem';
import type { Outcome } from '../result/result';
import type { Task } from '../sequential/task';
import type { Session } from '../solver/session';
import { diagnose } from '../source/diagnostic';
import type { GclFile } from '../syntax/gcl/tree';
import { checkRefinement, prepare } from './refinement';

/** Without a specification, it is the final states that are compared, from every start. */
export function checkDeterminacyOf(task: Task, hasSpecification: boolean): Outcome {
  const { problem, session } = task;
  const { specification, program } = problem;
  if (!hasSpecification) {
    const alone = { ...problem, specification: design([], [], program.span), partial: false };
    return decideDeterminacy({ ...task, problem: alone }, 'final state', checkRefinement);
  }
  if (specification.kind === 'predicate' && specification.post.length + specification.temporal.length === 0) {
    const help =
      'to compare final states from some starts only, name no specification and begin the program with `{ P }`';
    session.warn(diagnose('warning', specification.span, 'this specification asks only whether a run ends', { help }));
  }
  return decideDeterminacy(task, 'specification', checkRefinement);
}

export function checkDeterminate(program: GclFile, specification: GclFile | undefined, session: Session): Outcome {
  const { options } = session;
  // A predicate is checked against itself only to have it read as a program.
  const lowered =
    specification || program.language === 'pre'
      ? lowerRefinement(program, specification ?? program, options)
      : lowerAlone(program, options);
  return checkDeterminacyOf(prepare(lowered, session), specification !== undefined);
}
