import { type ChildProcess, fork } from 'node:child_process';
import type { Listener, Runner } from '../check/checker';
import { outOfTime, type Request, resultOf, unknownBecause } from '../check/request';
import type { Outcome, Result } from '../result/result';
import { installedFile } from '../source/installation';

export interface Job {
  readonly request: Request;
  readonly logs: boolean;
}

export type News = { readonly result: Result } | { readonly message: string; readonly fields?: object };

/** The process keeps the deadline itself. This is for one that has stopped answering, and covers a warm-up. */
const PATIENCE_MILLISECONDS = 5000;

/**
 * A `Checker` in a process of its own, which is started by the first check and replaced when it dies. A thread would
 * not do: some ways of running out of memory abort the whole process, and the system's killer picks processes too.
 */
export class WorkerProcess implements Runner {
  private child?: ChildProcess;

  run(request: Request, listener: Listener = {}): Promise<Result> {
    const started = performance.now();
    const child = this.start();
    return new Promise((resolve) => {
      const finish = (result: Result): void => {
        clearTimeout(timer);
        child.off('message', onNews).off('exit', onExit).off('error', onError);
        resolve(result);
      };
      const giveUp = (outcome: Outcome): void => {
        this.stop(child);
        finish(resultOf(request, outcome, performance.now() - started));
      };
      const onNews = (news: News): void =>
        'result' in news ? finish(news.result) : listener.log?.(news.message, news.fields);
      const onExit = (code: number | null, signal: string | null): void =>
        giveUp(unknownBecause(`the worker died (${signal ?? `exit code ${code}`}), perhaps for lack of memory`));
      const onError = (error: Error): void => giveUp(unknownBecause(`the worker failed: ${error.message}`));
      const timer = setTimeout(
        () => giveUp(outOfTime(request)),
        request.options.timeout * 1000 + PATIENCE_MILLISECONDS,
      );
      child.on('message', onNews).on('exit', onExit).on('error', onError);
      if (child.connected) child.send({ request, logs: listener.log !== undefined } satisfies Job);
    });
  }

  async close(): Promise<void> {
    if (this.child) this.stop(this.child);
  }

  private start(): ChildProcess {
    if (this.child) return this.child;
    const child = fork(installedFile('dist', 'check-process.js'), {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      // Out of the terminal's reach, so that Ctrl-C does not look like a crash.
      detached: process.platform !== 'win32',
    });
    this.child = child.on('error', () => this.stop(child)).on('exit', () => this.stop(child));
    return child;
  }

  private stop(child: ChildProcess): void {
    if (this.child === child) this.child = undefined;
    child.kill('SIGKILL');
  }
}
