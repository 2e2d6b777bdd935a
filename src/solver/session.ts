import type { Options } from '../result/options';
import type { Outcome } from '../result/result';
import type { Diagnostic } from '../source/diagnostic';
import type { Deadline } from './deadline';
import type { Solver } from './solver';

/** What every strategy is given for one check. Strategies block; the check runs in a thread that can be stopped. */
export interface Session {
  readonly options: Options;
  readonly deadline: Deadline;
  readonly solver: Solver;
  /** Says what to answer if time runs out now, such as `bounded` at the depth reached. */
  interim(outcome: Outcome): void;
  /** Adds a diagnostic to the result, whatever the verdict. */
  warn(diagnostic: Diagnostic): void;
  /** A line for a user who is waiting, such as the number of states so far. */
  progress(text: string): void;
  /** For `--verbose`. */
  log(message: string, fields?: object): void;
  /** Records an unsatisfiable script on which the verdict rests, for `--certificate`. */
  certify(title: string, script: string): void;
}
