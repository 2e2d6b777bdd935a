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

/** During the work, an interrupt aborts its signal and does not end the process. So does the loss of stdout's reader. */
async function interruptibly(work: (signal: AbortSignal) => Promise<number>): Promise<number> {
  const interrupt = new AbortController();
  // npm passes on a Ctrl-C that the terminal has already sent, so a second one must not cut the report short.
  const handlers = Object.entries(INTERRUPTS).map(([name, code]) => [name, () => interrupt.abort(code)] as const);
  const onLoss = (): void => interrupt.abort(INTERRUPTS.SIGTERM);
  for (const [name, handler] of handlers) process.on(name, handler);
  process.stdout.on('error', onLoss);
  try {
    return await work(interrupt.signal);
  } finally {
    for (const [name, handler] of handlers) process.off(name, handler);
    process.stdout.off('error', onLoss);
  }
}

async function once(task: Task): Promise<number> {
  // The search blocks, so it could not heed a signal.
  const plan = await task.plan();
  return interruptibly(async (signal) => {
    const report = await carryOut(task, plan, signal);
    const exitCode = await conclude(task, report);
    return report.unfinished ? signal.reason : exitCode;
  });
}

/** Does a task once, or under --watch until it is interrupted, and returns the exit code. */
export async function perform(given: Task): Promise<number> {
  try {
    const task = await withCache(given);
    if (!task.argv.watch) return await once(task);
    const { watch } = await import('./watch');
    return await interruptibly((signal) => watch(task, signal));
  } catch (error) {
    return given.output.refuse(error);
  }
}
