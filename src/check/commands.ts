import { checkFeasible } from '../calculator/feasibility/feasible';
import { lowerAsSpecification } from '../calculator/lowering';
import { isDeclarationsAlone, lowerDeclarations } from '../core/lowering/alone';
import { includedFiles } from '../core/lowering/includes';
import { isModule, lowerModules } from '../core/lowering/modules';
import { lowerAlone, lowerRefinement } from '../core/lowering/problem';
import type { Outcome } from '../result/result';
import type { Session } from '../solver/session';
import { rejectFile } from '../source/diagnostic';
import { inputName, languageOf } from '../source/read';
import { SyntaxErrors } from '../syntax/gcl/recovery';
import { calculate, isFormulaCommand } from './calculate';
import { afterLemmas, checkDeclarations } from './declarations';
import { checkDeterminate } from './determinate';
import { checkEquivalence } from './equivalence';
import { openInput, parseGcl } from './files';
import { checkLawOf } from './law';
import { checkModules } from './modules/check';
import { checkOccam } from './occam';
import { Settled } from './parts';
import { checkRefinement, prepare } from './refinement';
import type { Request } from './request';
import { runFiles } from './run';

function dispatch(request: Request, session: Session): Outcome {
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
  const other = specification && parseGcl(specification);
  if (isModule(program) || isModule(other)) {
    const modules = lowerModules(program, other, options);
    return afterLemmas(modules, session, (task) => checkModules(modules.modules, task));
  }
  if (!other && isDeclarationsAlone(program)) return checkDeclarations(lowerDeclarations(program, options), session);
  const lowered = other ? lowerRefinement(program, other, options) : lowerAlone(program, options);
  return afterLemmas(lowered, session, checkRefinement);
}

/** The files that the `.gcl` and `.pre` files of the request include. */
function includedBy({ implementation, specification, options }: Request): string[] {
  const named = [implementation, specification].filter((input) => input !== undefined);
  return named
    .filter((input) => ['gcl', 'pre'].includes(languageOf(inputName(input)) ?? ''))
    .flatMap((input) => includedFiles(input, options.include));
}

/** From the files of a request to its outcome. */
export function runCommand(request: Request, session: Session): Outcome {
  let outcome: Outcome;
  try {
    outcome = dispatch(request, session);
  } catch (error) {
    if (error instanceof SyntaxErrors) outcome = { verdict: 'error', diagnostics: error.diagnostics };
    else if (error instanceof Settled) outcome = error.outcome;
    else throw error;
  }
  const includes = [...new Set([...(outcome.includes ?? []), ...includedBy(request)])];
  return includes.length === 0 ? outcome : { ...outcome, includes };
}
