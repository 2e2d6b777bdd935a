import type { Command, Outcome } from '../result/result';
import type { Session } from '../solver/session';
import { rejectFile } from '../source/diagnostic';
import type { InputFile } from './files';

/** Any command in which one of the files is occam. */
export function checkOccam(
  command: Command,
  implementation: InputFile,
  _specification: InputFile | undefined,
  _session: Session,
): Outcome {
  return rejectFile(implementation.source.name, `\`${command}\` does not read occam`);
}
