import { textOf } from './flags';
import { complain } from './output';
import { carryOut, conclude, type Task } from './task';

/** The exit code after each, as shells have it. */
const INTERRUPTS = { SIGINT: 130, SIGTERM: 143 } as const;

async function withCache(task: Task): Promise<Task> {
  const folder = textOf(task.argv, 'cache');
  if (folder === undefined) return task;
  const { DiskCache, Remembering } = await import('../batch/cache');
  const cache = new DiskCache(folder, (message) => complain({ severity: 'warning', message }));
  return { ...task, runners: task.runners.map((runner) => new Remembering(runner, cache)) };
}

async function once(task: Task, signal: AbortSignal): Promise<number> {
  const report = await carryOut(task, await task.plan(), signal);
  const exitCode = await conclude(task, report);
  return report.unfinished ? signal.reason : exitCode;
}

/** Does a task once, or under --watch until it is interrupted, and returns the exit code. */
export async function perform(task: Task): Promise<number> {
  const interrupt = new AbortController();
  // npm passes on a Ctrl-C that the terminal has already sent, so a second one must not cut the report short.
  const handlers = Object.entries(INTERRUPTS).map(([name, code]) => [name, () => interrupt.abort(code)] as const);
  for (const [name, handler] of handlers) process.on(name, handler);
  try {
    const run = task.argv.watch ? (await import('./watch')).watch : once;
    return await run(await withCache(task), interrupt.signal);
  } catch (error) {
    return await task.output.refuse(error);
  } finally {
    for (const [name, handler] of handlers) process.off(name, handler);
  }
}
