// Keeps the deadline of a check, from outside the thread that runs it.
import { Worker } from 'node:worker_threads';
import type { Outcome, Result } from '../result/result';
import { availableCores } from '../source/cores';
import type { Diagnostic } from '../source/diagnostic';
import { installedFile } from '../source/installation';
import { type Notice, type Order, outOfTime, type Request, resultOf, unknownBecause } from './request';

export interface Listener {
  progress?(text: string): void;
  log?(message: string, fields?: object): void;
}

/** Runs checks one at a time. */
export interface Runner {
  /** Never rejects: every failure is a result. */
  run(request: Request, listener?: Listener): Promise<Result>;
  /** Stops a check that is under way, and frees the memory. A later check starts afresh. */
  close(): Promise<void>;
}

const MOST_DEFAULT_SOLVERS = 4;
const HEAP_MEGABYTES = 2048;
/** With the default, the parser's short-lived work outlives the nursery, and a large file takes twice as long. */
const NURSERY_MEGABYTES = 96;
const STACK_MEGABYTES = 256;
/** A check that stops by itself within this time keeps its thread, and Z3 stays warm. */
const GRACE_MILLISECONDS = 200;

/**
 * Runs checks one at a time in a thread that stays warm between them. The deadline and the memory cap are kept from
 * out here, so they hold for the parser and the interpreter as well as for Z3. A thread that breaks one is replaced.
 */
export class Checker implements Runner {
  private worker?: Worker;
  private queue: Promise<unknown> = Promise.resolve();

  /** Starts the thread ahead of the first check. It does not load Z3, and does not keep the process alive. */
  start(): Worker {
    if (this.worker) return this.worker;
    const resourceLimits = {
      maxOldGenerationSizeMb: HEAP_MEGABYTES,
      maxYoungGenerationSizeMb: NURSERY_MEGABYTES,
      stackSizeMb: STACK_MEGABYTES,
    };
    const worker = new Worker(installedFile('dist', 'check-thread.js'), { resourceLimits, execArgv: [] });
    const forget = (): void => {
      if (this.worker === worker) this.worker = undefined;
    };
    worker.on('error', forget).on('exit', forget).unref();
    this.worker = worker;
    return worker;
  }

  run(request: Request, listener: Listener = {}): Promise<Result> {
    const result = this.queue.then(() => this.watch(request, listener));
    this.queue = result;
    return result;
  }

  async close(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private watch(request: Request, listener: Listener): Promise<Result> {
    const started = performance.now();
    const allowed = request.options.timeout * 1000;
    const worker = this.start();
    const warnings = new Map<string, Diagnostic>();
    let interim: Outcome | undefined;
    return new Promise((resolve) => {
      const finish = (outcome: Outcome, fault?: true): void => {
        clearTimeout(timer);
        worker.off('message', onNotice).off('error', onError).off('exit', onExit).unref();
        // A fault may have left the thread in any state.
        if (fault) void this.close();
        const diagnostics = [...outcome.diagnostics, ...warnings.values()];
        resolve({
          ...resultOf(request, { ...outcome, diagnostics }, performance.now() - started),
          ...(fault && { fault }),
        });
      };
      const onNotice = (notice: Notice): void => {
        if (notice.kind === 'done') finish(notice.outcome, notice.fault);
        else if (notice.kind === 'interim') interim = notice.outcome;
        else if (notice.kind === 'warning') warnings.set(JSON.stringify(notice.diagnostic), notice.diagnostic);
        else if (notice.kind === 'progress') listener.progress?.(notice.text);
        else listener.log?.(notice.message, notice.fields);
      };
      const onError = (error: NodeJS.ErrnoException): void => {
        const why =
          error.code === 'ERR_WORKER_OUT_OF_MEMORY'
            ? `the check needs more than its ${HEAP_MEGABYTES} MB of memory`
            : `the check stopped: ${error.message}`;
        finish(interim ?? unknownBecause(why));
      };
      const onExit = (): void => finish(interim ?? unknownBecause('the check was stopped'));
      const timer = setTimeout(() => {
        finish(interim ?? outOfTime(request));
        void this.close();
      }, allowed + GRACE_MILLISECONDS);
      worker.on('message', onNotice).on('error', onError).on('exit', onExit);
      const { solvers = Math.min(MOST_DEFAULT_SOLVERS, availableCores()), cache } = request.resources ?? {};
      const logs = listener.log !== undefined;
      worker.postMessage({ request, endsAt: Date.now() + allowed, logs, solvers, cache } satisfies Order);
    });
  }
}
