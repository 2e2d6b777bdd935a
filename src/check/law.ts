import { checkLaw } from '../calculator/laws/check';
import { lowerLaw } from '../calculator/laws/lowering';
import type { Outcome } from '../result/result';
import type { Session } from '../solver/session';
import { rejectFile } from '../source/diagnostic';
import { languageOf, readSource } from '../source/read';
import { parseLaws } from '../syntax/gcl/laws';
import type { Request } from './request';
import { MOST_LAWS } from './split';

/** The one law that `splitRequest` has picked. */
export function checkLawOf({ implementation, question, options }: Request, session: Session): Outcome {
  const source = readSource(implementation);
  if (languageOf(source.name))
    rejectFile(source.name, '`laws` reads a .laws file', 'to compare two programs, use `refines equiv`');
  const { declarations, laws } = parseLaws(source);
  if (laws.length > MOST_LAWS) rejectFile(source.name, `the file has more than the limit of ${MOST_LAWS} laws`);
  if (question?.law?.among !== laws.length)
    rejectFile(
      source.name,
      'the laws cannot be told apart, or the file has just changed',
      'start each law on a new line',
    );
  return checkLaw(lowerLaw(declarations, laws[question.law.position](), options.division), session);
}
