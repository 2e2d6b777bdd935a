import { Remembering } from '../batch/cache';
import { fingerprint } from '../batch/inputs';
import { WARM_UP } from '../batch/warm-up';
import { Watcher } from '../batch/watcher';
import type { Result } from '../result/result';
import { InputError } from '../source/diagnostic';
import { carryOut, conclude, type Plan, type Task } from './task';

/** A round that is out of date may take this much longer. To stop it would cost a warm Z3. */
const GRACE_MILLISECONDS = 500;

/** How things stand on the disk. Two looks with the same `state` would give the same report. */
interface Look {
  readonly plan: Plan | InputError;
  readonly state: string;
  readonly keys: ReadonlySet<string>;
  readonly files: readonly string[];
  readonly milliseconds: number;
}

async function lookAt(task: Task): Promise<Look> {
  const started = performance.now();
  const plan = await task.plan().catch((error: unknown) => {
    if (error instanceof InputError) return error;
    throw error;
  });
  const checks = plan instanceof InputError ? [] : plan.checks;
  const prints = checks.map(({ request }) => fingerprint(request));
  const keys = prints.map(({ key }) => key);
  return {
    plan,
    state: JSON.stringify([plan, keys]),
    keys: new Set(keys),
    files: [...prints.flatMap(({ paths }) => paths), ...checks.flatMap(({ definedBy }) => definedBy)],
    milliseconds: performance.now() - started,
  };
}

class Watch {
  private readonly watcher = new Watcher();
  /** Every verdict is kept, so that a save costs only the checks that it touches. */
  private readonly known = new Map<string, Result>();
  private readonly task: Task;
  private exitCode = 0;
  private isWarm = false;

  constructor(
    private readonly given: Task,
    private readonly interrupt: AbortSignal,
  ) {
    this.task = { ...given, runners: given.runners.map((runner) => new Remembering(runner, this.known)) };
    interrupt.addEventListener('abort', () => this.watcher.stir());
  }

  async run(): Promise<number> {
    let look = await lookAt(this.task);
    while (!this.interrupt.aborted) {
      const outdated = new AbortController();
      if (look.files.length > 0) this.watcher.follow(look.files);
      const round = this.round(look, outdated.signal);
      // A fault in the round is thrown where it is awaited.
      round.catch(() => {});
      look = await this.changeFrom(look);
      const timer = setTimeout(() => outdated.abort(), this.interrupt.aborted ? 0 : GRACE_MILLISECONDS);
      await round;
      clearTimeout(timer);
    }
    return this.exitCode;
  }

  private async changeFrom(look: Look): Promise<Look> {
    let latest = look;
    while (latest.state === look.state && !this.interrupt.aborted) {
      await this.watcher.next(latest.milliseconds);
      if (!this.interrupt.aborted) latest = await lookAt(this.task);
    }
    return latest;
  }

  private async round({ plan, keys }: Look, outdated: AbortSignal): Promise<void> {
    if (process.stdout.isTTY && this.task.output.showsSummary) console.clear();
    if (plan instanceof InputError) this.exitCode = await this.task.output.refuse(plan);
    else {
      for (const key of this.known.keys()) if (!keys.has(key)) this.known.delete(key);
      const report = await carryOut(this.task, plan, outdated);
      if (report.unfinished && !this.interrupt.aborted) return;
      this.exitCode = await conclude(this.task, report);
    }
    if (this.interrupt.aborted) return;
    process.stderr.write('\nWatching for changes. Ctrl-C ends it.\n');
    // The first files may have been refuted without Z3. A lone check goes to the first runner.
    if (!this.isWarm) await this.given.runners[0].run(WARM_UP);
    this.isWarm = true;
  }
}

/** Reports afresh after each save, until the interrupt. Returns the exit code of the last report. */
export function watch(task: Task, interrupt: AbortSignal): Promise<number> {
  return new Watch(task, interrupt).run();
}
