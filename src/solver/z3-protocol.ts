import type { MessagePort } from 'node:worker_threads';

export interface Z3Link {
  /** The first message to Z3's thread is a `Z3Start`, and the rest are requests. */
  readonly port: MessagePort;
  /** Set to 1 when a reply is on the port, so that the asking thread can block until then. */
  readonly signal: Int32Array;
}

export interface Z3Start {
  readonly binary: ArrayBuffer;
  /** Whether to ask Z3 something at once, so that V8 compiles its code while the check is busy with other work. */
  readonly warmUp: boolean;
}

export interface Z3Request {
  readonly script: string;
  /** `new` replaces the context that scripts share; `keep` continues in it. */
  readonly context: 'new' | 'keep';
  /** A command that may run long, sent after the script, and the time that Z3 is asked to give it. */
  readonly search?: { readonly command: string; readonly milliseconds: number };
}

export type Z3Reply = { readonly output: string } | { readonly crash: string };
