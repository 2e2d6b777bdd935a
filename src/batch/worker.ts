// Runs checks in a child process, for the pool of a batch and for the library.
import { type ChildProcess, fork } from 'node:child_process';
import type { Listener, Runner } from '../check/checker';
import { outOfTime, type Request, resultOf, unknownBecause } from '../check/request';
import type { Outcome, Result } from '../result/result';
import { installedFile } from '../source/installation';

export interface Job {
  readonly request: Request;
  readonly logs: boolean;
  /** What the request's paths are relative to. */
  readonly folder?: string;
}

export type News = { readonly result: Result } | { readonly message: string; readonly fields?: object };

/** The process keeps the deadline itself. This is for one that has stopped answering, and covers a warm-up. */
const PATIENCE_MILLISECONDS = 5000;

/** Nothing if it has been deleted. */
function currentFolder(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}

/**
 * A `Checker` in a process of its own, which is started by the first check and replaced when it dies. A thread would
 * not do: some ways of running out of memory abort the whole process, the system's killer picks processes too, and
 * V8's flags hold for all threads. While idle, it does not keep its parent alive.
 */
export class WorkerProcess implements Runner {
  private child?: ChildProcess;
  private queue: Promise<unknown> = Promise.resolve();

  run(request: Request, listener: Listener = {}): Promise<Result> {
    const job = { request, logs: listener.log !== undefined, folder: currentFolder() };
    const result = this.queue
      .then(() => this.watch(job, listener))
      .catch((error: Error) => resultOf(request, unknownBecause(`the worker failed: ${error.message}`), 0));
    this.queue = result;
    return result;
  }

  async close(): Promise<void> {
    if (this.child) this.stop(this.child);
  }

  private watch(job: Job, listener: Listener): Promise<Result> {
    const started = performance.now();
    const child = this.start();
    if (child.connected) child.send(job);
    return new Promise((resolve) => {
      const finish = (result: Result): void => {
        clearTimeout(timer);
        child.off('message', onNews).off('exit', onExit).off('error', onError);
        resolve(result);
      };
      const giveUp = (outcome: Outcome): void => {
        this.stop(child);
        finish(resultOf(job.request, outcome, performance.now() - started));
      };
      const onNews = (news: News): void =>
        'result' in news ? finish(news.result) : listener.log?.(news.message, news.fields);
      const onExit = (code: number | null, signal: string | null): void => {
        const death = `the worker died (${signal ?? `exit code ${code}`}), perhaps for lack of memory`;
        giveUp(unknownBecause(child.killed ? 'the check was stopped' : death));
      };
      const onError = (error: Error): void => giveUp(unknownBecause(`the worker failed: ${error.message}`));
      const timer = setTimeout(
        () => giveUp(outOfTime(job.request)),
        job.request.options.timeout * 1000 + PATIENCE_MILLISECONDS,
      );
      child.on('message', onNews).on('exit', onExit).on('error', onError);
    });
  }

  private start(): ChildProcess {
    if (this.child) return this.child;
    const child = fork(installedFile('dist', 'check-process.js'), {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      // Out of the terminal's reach, so that Ctrl-C does not look like a crash.
      detached: process.platform !== 'win32',
    });
    child.unref();
    child.channel?.unref();
    this.child = child.on('error', () => this.stop(child)).on('exit', () => this.stop(child));
    return child;
  }

  private stop(child: ChildProcess): void {
    if (this.child === child) this.child = undefined;
    child.kill('SIGKILL');
  }
}
