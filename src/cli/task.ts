// One round of checks, from its plan to its reports.
import type { Check } from '../batch/check';
import { runPool } from '../batch/pool';
import type { Runner } from '../check/checker';
import { summaryOf } from '../report/wording';
import type { Findings, GradedReport, Shard } from '../result/graded';
import { type Arguments, jobsOf, textOf } from './flags';
import { complain, type Output } from './output';
import { observerFor } from './progress';

export interface Plan extends Findings {
  readonly checks: readonly Check[];
  readonly shard?: Shard;
  /** For stderr. */
  readonly note?: string;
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
  const { checks, shard, note } = plan;
  if (note) complain({ severity: 'note', message: note });
  const observer = await observerFor(task.argv, checks.length, task.batch);
  // Where checks run side by side, each core is already in use.
  const solvers = task.batch && checks.length > 1 ? 1 : jobsOf(task.argv);
  const resources = { solvers, cache: textOf(task.argv, 'cache') };
  const supplied = checks.map((check) => ({ ...check, request: { ...check.request, resources } }));
  const report = await runPool({ ...plan, checks: supplied }, task.runners, observer, signal);
  observer.done();
  return { ...report, shard };
}

/** Writes the reports, and returns the exit code. */
export function conclude(task: Pick<Task, 'output' | 'batch' | 'exitCodeOf'>, report: GradedReport): Promise<number> {
  if (task.batch && !task.output.showsSummary) {
    for (const warning of report.warnings ?? []) complain(warning);
    process.stderr.write(`${summaryOf(report)}\n`);
  }
  return task.output.deliver(report, task.exitCodeOf(report));
}
