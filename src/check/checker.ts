// Keeps the deadline of a check, from outside the thread that runs it.
import type { Outcome, Result } from '../result/result';
import type { Diagnostic } from '../source/diagnostic';
import { type Notice, outOfTime, type Request, resultOf, unknownBecause } from './request';
import { type CheckThread, startCheckThread, type ThreadEvents } from './threads';

export interface Listener {
  progress?(text: string): void;
  log?(message: string, fields?: object): void;
  /** What the result would be if the time ran out now. */
  interim?(result: Result): void;
  /** Ends the check as if its time had run out. */
  readonly signal?: AbortSignal;
}

/** Runs checks one at a time. */
export interface Runner {
  /** Never rejects: every failure is a result. */
  run(request: Request, listener?: Listener): Promise<Result>;
  /** Stops a check that is under way, and frees the memory. A later check starts afresh. */
  close(): Promise<void>;
}

/** A check that stops by itself within this time keeps its thread, and Z3 stays warm. */
const GRACE_MILLISECONDS = 200;

/**
 * Runs checks one at a time in a thread that stays warm between them. The deadline and the memory cap are kept from
 * out here, so they hold for the parser and the interpreter as well as for Z3. A thread that breaks one is replaced.
 */
export class Checker implements Runner {
  private thread?: CheckThread;
  /** The check that is under way. */
  private watching?: ThreadEvents & { readonly thread: CheckThread };
  private queue: Promise<unknown> = Promise.resolve();

  /** Starts the thread ahead of the first check. It does not load Z3, and does not keep the process alive. */
  start(): CheckThread {
    if (this.thread) return this.thread;
    const thread = startCheckThread({
      notice: (notice) => this.watching?.thread === thread && this.watching.notice(notice),
      ended: (why) => {
        if (this.thread === thread) this.thread = undefined;
        if (this.watching?.thread === thread) this.watching.ended(why);
      },
    });
    this.thread = thread;
    return thread;
  }

  run(request: Request, listener: Listener = {}): Promise<Result> {
    const result = this.queue
      .then(() => this.watch(request, listener))
      .catch((error: Error) => resultOf(request, unknownBecause(`the check could not start: ${error.message}`), 0));
    this.queue = result;
    return result;
  }

  async close(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    await thread?.stop();
  }

  private watch(request: Request, listener: Listener): Promise<Result> {
    const started = performance.now();
    const allowed = request.options.timeout * 1000;
    const thread = this.start();
    const cancelled = new Int32Array(new SharedArrayBuffer(4));
    const { solvers = thread.solvers, cache } = request.resources ?? {};
    thread.post({ request, endsAt: Date.now() + allowed, logs: listener.log !== undefined, solvers, cache, cancelled });
    const warnings = new Map<string, Diagnostic>();
    const resultFor = (outcome: Outcome): Result => {
      const diagnostics = [...outcome.diagnostics, ...warnings.values()];
      return resultOf(request, { ...outcome, diagnostics }, performance.now() - started);
    };
    let interim: Outcome | undefined;
    return new Promise((resolve) => {
      const finish = (outcome: Outcome, fault?: true): void => {
        clearTimeout(timer);
        listener.signal?.removeEventListener('abort', onAbort);
        this.watching = undefined;
        // A fault may have left the thread in any state.
        if (fault) void this.close();
        resolve({ ...resultFor(outcome), ...(fault && { fault }) });
      };
      const onNotice = (notice: Notice): void => {
        if (notice.kind === 'done') finish(notice.outcome, notice.fault);
        else if (notice.kind === 'warning') warnings.set(JSON.stringify(notice.diagnostic), notice.diagnostic);
        else if (notice.kind === 'progress') listener.progress?.(notice.text);
        else if (notice.kind === 'log') listener.log?.(notice.message, notice.fields);
        else {
          interim = notice.outcome;
          listener.interim?.(resultFor(interim));
        }
      };
      const giveUp = (): void => {
        finish(interim ?? outOfTime(request));
        void this.close();
      };
      let timer = setTimeout(giveUp, allowed + GRACE_MILLISECONDS);
      const onAbort = (): void => {
        Atomics.store(cancelled, 0, 1);
        clearTimeout(timer);
        timer = setTimeout(giveUp, GRACE_MILLISECONDS);
      };
      if (listener.signal?.aborted) onAbort();
      listener.signal?.addEventListener('abort', onAbort);
      this.watching = { thread, notice: onNotice, ended: (why) => finish(interim ?? unknownBecause(why)) };
    });
  }
}
