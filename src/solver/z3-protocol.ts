// What passes between a check and a thread that holds Z3.
import type { MessagePort } from 'node:worker_threads';

export interface Z3Link {
  /** The first message to Z3's thread is a `Z3Start`, and the rest are requests. */
  readonly port: MessagePort;
  /** Counts the replies of all the threads, so that the asking thread can block until there is another. */
  readonly signal: Int32Array;
}

export interface Z3Start {
  /** Z3's binary, or the module that another thread has compiled from it. */
  readonly code: ArrayBuffer | object;
  /** Whether to ask Z3 something at once, so that V8 compiles its code while the check is busy with other work. */
  readonly warmUp: boolean;
}

export interface Z3Request {
  readonly script: string;
  /** A thread has one context of each name. A script that stands alone cannot disturb a series of small ones. */
  readonly context: 'alone' | 'series';
  /** Whether to replace that context first. */
  readonly renew: boolean;
  /** A command that may run long, sent after the script. */
  readonly search?: {
    readonly command: string;
    /** The limit on Z3's own count of work. */
    readonly resources: number;
    /** For the parts of Z3 that do not count their work. */
    readonly milliseconds?: number;
  };
}

export type Z3Reply =
  /** `resources` are those that the search used. The reply to a `Z3Start` has the compiled module. */
  | { readonly output: string; readonly resources?: number; readonly module?: object; readonly milliseconds?: number }
  | { readonly crash: string };
