import { checkFeasible } from '../calculator/feasibility/feasible';
import { lowerAsSpecification } from '../calculator/lowering';
import { lowerAlone, lowerRefinement } from '../core/lowering/problem';
import type { Outcome } from '../result/result';
import type { Session } from '../solver/session';
import { rejectFile } from '../source/diagnostic';
import { calculate, isFormulaCommand } from './calculate';
import { checkDeterminate } from './determinate';
import { checkEquivalence } from './equivalence';
import { openInput, parseGcl } from './files';
import { checkLawOf } from './law';
import { checkOccam } from './occam';
import { checkRefinement, prepare } from './refinement';
import type { Request } from './request';
import { runFiles } from './run';

/** From the files of a request to its outcome. */
export function runCommand(request: Request, session: Session): Outcome {
  const { command, options } = request;
  if (isFormulaCommand(command)) return calculate(command, request, session);
  if (command === 'laws') return checkLawOf(request, session);
  const implementation = openInput(request.implementation);
  const specification = request.specification === undefined ? undefined : openInput(request.specification);
  if (request.question?.run) return runFiles(implementation, specification, request.question.run, session);
  if (implementation.language === 'occam' || specification?.language === 'occam')
    return checkOccam(command, implementation, specification, session);
  if (command === 'equiv' && specification) return checkEquivalence(implementation, specification, session);
  const program = parseGcl(implementation);
  if (command === 'feasible') {
    const lowered = lowerAsSpecification(program, options);
    return checkFeasible(prepare(lowered, session), lowered.constants);
  }
  if (command === 'determinate') return checkDeterminate(program, specification && parseGcl(specification), session);
  if (command !== 'check') rejectFile(undefined, `\`${command}\` is not supported`);
  const lowered = specification
    ? lowerRefinement(program, parseGcl(specification), options)
    : lowerAlone(program, options);
  return checkRefinement(prepare(lowered, session));
}
