import type { Outcome } from '../result/result';
import type { Session } from '../solver/session';
import { rejectFile } from '../source/diagnostic';
import type { GclFile } from '../syntax/gcl/tree';

export function checkDeterminate(_program: GclFile, _specification: GclFile | undefined, _session: Session): Outcome {
  return rejectFile(undefined, '`determinate` is not supported');
}
