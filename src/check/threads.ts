// All that a `Checker` needs of threads. In a browser, page/playground/host/threads.ts takes this file's place.
import { Worker } from 'node:worker_threads';
import { availableCores } from '../source/cores';
import { installedFile } from '../source/installation';
import type { Notice, Order } from './request';

export interface CheckThread {
  /** How many Z3 threads a check may use, unless it is told otherwise. */
  readonly solvers: number;
  post(order: Order): void;
  /** Also stops the threads that it has started. */
  stop(): Promise<unknown>;
}

export interface ThreadEvents {
  notice(notice: Notice): void;
  /** It may be called more than once. */
  ended(why: string): void;
}

const MOST_DEFAULT_SOLVERS = 4;
const HEAP_MEGABYTES = 2048;
/** With the default, the parser's short-lived work outlives the nursery, and a large file takes twice as long. */
const NURSERY_MEGABYTES = 96;
const STACK_MEGABYTES = 256;

/** The thread does not keep the process alive. */
export function startCheckThread({ notice, ended }: ThreadEvents): CheckThread {
  const resourceLimits = {
    maxOldGenerationSizeMb: HEAP_MEGABYTES,
    maxYoungGenerationSizeMb: NURSERY_MEGABYTES,
    stackSizeMb: STACK_MEGABYTES,
  };
  const worker = new Worker(installedFile('dist', 'check-thread.js'), { resourceLimits, execArgv: [] });
  const onError = ({ code, message }: NodeJS.ErrnoException): void =>
    ended(
      code === 'ERR_WORKER_OUT_OF_MEMORY'
        ? `the check needs more than its ${HEAP_MEGABYTES} MB of memory`
        : `the check stopped: ${message}`,
    );
  worker.on('message', notice).on('error', onError);
  worker.on('exit', () => ended('the check was stopped')).unref();
  return {
    solvers: Math.min(MOST_DEFAULT_SOLVERS, availableCores()),
    post: (order) => worker.postMessage(order),
    stop: () => worker.terminate(),
  };
}
