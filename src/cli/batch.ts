import { availableParallelism } from 'node:os';
import { changedSince } from '../batch/changed';
import { findChecks } from '../batch/search';
import { parseShare, shardOf } from '../batch/shard';
import { WorkerProcess } from '../batch/worker';
import { batchExitCode } from '../result/graded';
import { rejectFile } from '../source/diagnostic';
import { type Arguments, givenOptions, listOf, textOf } from './flags';
import { Output } from './output';
import { perform } from './perform';
import { conclude, type Plan } from './task';

const MOST_JOBS = 1024;

function jobsOf(argv: Arguments): number {
  const jobs = Number(textOf(argv, 'jobs') ?? availableParallelism());
  if (Number.isInteger(jobs) && jobs >= 1 && jobs <= MOST_JOBS) return jobs;
  return rejectFile(undefined, `--jobs takes a whole number from 1 to ${MOST_JOBS}`);
}

async function planOf(paths: readonly string[], argv: Arguments): Promise<Plan> {
  const [ref, share] = [textOf(argv, 'changed-since'), textOf(argv, 'shard')];
  const { checks: found, warnings: remarks } = await findChecks(paths, givenOptions(argv));
  const checks = ref === undefined ? found : changedSince(ref, found, paths);
  if (checks.length === 0) remarks.push({ severity: 'note', message: `no check has changed since ${ref}` });
  return { checks, remarks, ...(share !== undefined && shardOf(checks, parseShare(share))) };
}

export async function runBatch(argv: Arguments): Promise<number> {
  const paths = listOf(argv, 'paths');
  const output = new Output(argv, true, paths);
  const runners = Array.from({ length: jobsOf(argv) }, () => new WorkerProcess());
  try {
    const plan = (): Promise<Plan> => planOf(paths, argv);
    return await perform({ argv, output, batch: true, runners, plan, exitCodeOf: batchExitCode });
  } finally {
    await Promise.all(runners.map((runner) => runner.close()));
  }
}

export async function runMerge(argv: Arguments): Promise<number> {
  const files = listOf(argv, 'reports');
  const output = new Output(argv, true, files);
  const { mergeReports } = await import('../batch/merge');
  try {
    return await conclude({ output, batch: true, exitCodeOf: batchExitCode }, mergeReports(files));
  } catch (error) {
    return output.refuse(error);
  }
}
