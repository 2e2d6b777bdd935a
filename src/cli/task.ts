import type { Check } from '../batch/check';
import { runPool } from '../batch/pool';
import type { Runner } from '../check/checker';
import { summaryOf } from '../report/wording';
import type { GradedReport, Shard } from '../result/graded';
import type { Diagnostic } from '../source/diagnostic';
import type { Arguments } from './flags';
import { complain, type Output } from './output';
import { observerFor } from './progress';

export interface Plan {
  readonly checks: readonly Check[];
  readonly shard?: Shard;
  /** For stderr. */
  readonly remarks?: readonly Diagnostic[];
}

/** What a command wants checked. Under --watch, it is planned and carried out again and again. */
export interface Task {
  readonly argv: Arguments;
  readonly output: Output;
  readonly batch: boolean;
  readonly runners: readonly Runner[];
  /** Throws an `InputError` if there is nothing that can be run. */
  plan(): Promise<Plan>;
  exitCodeOf(report: GradedReport): number;
}

/** Runs the checks of a plan, with their progress on show. */
export async function carryOut(task: Task, plan: Plan, signal: AbortSignal): Promise<GradedReport> {
  const { checks, shard, remarks = [] } = plan;
  for (const remark of remarks) complain(remark);
  const observer = await observerFor(task.argv, checks.length, task.batch);
  const report = await runPool(checks, task.runners, observer, signal);
  observer.done();
  return { ...report, shard };
}

/** Writes the reports, and returns the exit code. */
export function conclude(task: Pick<Task, 'output' | 'batch' | 'exitCodeOf'>, report: GradedReport): Promise<number> {
  if (task.batch && !task.output.showsSummary) process.stderr.write(`${summaryOf(report)}\n`);
  return task.output.deliver(report, task.exitCodeOf(report));
}
