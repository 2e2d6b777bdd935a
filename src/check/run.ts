import { lowerAsProgram } from '../calculator/lowering';
import { runOccam } from '../calculator/running/process';
import { runProgram } from '../calculator/running/run';
import { lowerAsEquals } from '../core/lowering/problem';
import type { RunQuestion } from '../result/calculation';
import type { Outcome } from '../result/result';
import type { Session } from '../solver/session';
import { type InputFile, parseGcl } from './files';
import { loadProcess } from './occam';
import { prepare } from './refinement';

/** The files are read as in `equiv`, which accepts every pair that any check does, so that each can be repeated. */
export function runFiles(
  program: InputFile,
  specification: InputFile | undefined,
  question: RunQuestion,
  session: Session,
): Outcome {
  if (program.language === 'occam' || specification?.language === 'occam')
    return runOccam(loadProcess(program, session.options, specification), question, session);
  const file = parseGcl(program);
  const lowered = specification
    ? lowerAsEquals(file, parseGcl(specification), session.options)
    : lowerAsProgram(file, session.options);
  return runProgram(prepare({ ...lowered, lemmas: [] }, session), question);
}
