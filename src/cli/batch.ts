// Runs `batch` and `merge`.
import { changedSince } from '../batch/changed';
import { findChecks } from '../batch/search';
import { parseShare, shardOf } from '../batch/shard';
import { WorkerProcess } from '../batch/worker';
import { batchExitCode } from '../result/graded';
import { availableCores } from '../source/cores';
import { type Arguments, givenOptions, jobsOf, listOf, textOf } from './flags';
import { Output } from './output';
import { perform } from './perform';
import { conclude, type Plan } from './task';

async function planOf(paths: readonly string[], argv: Arguments): Promise<Plan> {
  const [ref, share] = [textOf(argv, 'changed-since'), textOf(argv, 'shard')];
  const found = await findChecks(paths, givenOptions(argv), argv.strict as boolean | undefined);
  const { checks, warnings, missing } = ref === undefined ? found : changedSince(ref, found, paths);
  const note = checks.length === 0 ? `no check has changed since ${ref}` : undefined;
  return { checks, warnings, missing, note, ...(share !== undefined && shardOf(checks, parseShare(share))) };
}

export async function runBatch(argv: Arguments): Promise<number> {
  const paths = listOf(argv, 'paths');
  const output = Output.of(argv, paths, true);
  const runners = Array.from({ length: jobsOf(argv) ?? availableCores() }, () => new WorkerProcess());
  try {
    const plan = (): Promise<Plan> => planOf(paths, argv);
    return await perform({ argv, output, batch: true, runners, plan, exitCodeOf: batchExitCode });
  } finally {
    await Promise.all(runners.map((runner) => runner.close()));
  }
}

export async function runMerge(argv: Arguments): Promise<number> {
  const files = listOf(argv, 'reports');
  const output = Output.of(argv, files, true);
  const { mergeReports } = await import('../batch/merge');
  try {
    return await conclude(
      { output, batch: true, exitCodeOf: batchExitCode },
      mergeReports(files, argv.strict === true),
    );
  } catch (error) {
    return output.refuse(error);
  }
}
