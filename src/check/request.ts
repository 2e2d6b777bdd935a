import type { Question } from '../result/calculation';
import type { Options } from '../result/options';
import type { Command, Outcome, Result } from '../result/result';
import type { Diagnostic } from '../source/diagnostic';
import type { Unsaved } from '../source/files';
import { type Input, inputName } from '../source/read';

/** What a check may use. No result depends on it. */
export interface Resources {
  /** How many Z3 threads. */
  readonly solvers?: number;
  /** The folder of `--cache`. */
  readonly cache?: string;
}

/** One check. For `feasible`, the specification stands as `implementation`, since it is the only file. */
export interface Request {
  readonly command: Command;
  readonly implementation: Input;
  readonly specification?: Input;
  readonly options: Options;
  /** By default, the name of the first file. */
  readonly name?: string;
  readonly question?: Question;
  /** In a batch, nobody may have chosen to check a program alone. */
  readonly inBatch?: boolean;
  readonly resources?: Resources;
  /** Stands in for what the disk has at these paths. */
  readonly unsaved?: Unsaved;
}

/** What the thread that runs a check tells the one that watches over it. */
export type Notice =
  | { readonly kind: 'interim'; readonly outcome: Outcome }
  | { readonly kind: 'warning'; readonly diagnostic: Diagnostic }
  | { readonly kind: 'progress'; readonly text: string }
  | { readonly kind: 'log'; readonly message: string; readonly fields?: object }
  | { readonly kind: 'done'; readonly outcome: Outcome; readonly fault?: true };

export interface Order extends Resources {
  readonly request: Request;
  /** When the time is up, by `Date.now()`. */
  readonly endsAt: number;
  readonly logs: boolean;
  /** Shared memory, which is set to 1 to end the check as if its time were up. */
  readonly cancelled?: Int32Array;
}

export function resultOf(
  { command, implementation, specification, name }: Request,
  outcome: Outcome,
  timeMs: number,
): Result {
  return {
    name: name ?? inputName(implementation),
    command,
    implementation: inputName(implementation),
    ...(specification !== undefined && { specification: inputName(specification) }),
    ...outcome,
    timeMs: Math.round(timeMs),
  };
}

export function unknownBecause(message: string, help?: string): Outcome {
  return { verdict: 'unknown', diagnostics: [{ severity: 'note', message, ...(help && { help }) }] };
}

export function outOfTime({ options }: Request): Outcome {
  return unknownBecause(
    `the time limit of ${options.timeout} s ran out before any bound was established`,
    'allow more with --timeout',
  );
}
