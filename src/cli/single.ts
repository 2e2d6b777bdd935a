import type { Checker } from '../check/checker';
import { completeOptions } from '../result/options';
import { type Command, exitCodeOf } from '../result/result';
import { type Arguments, givenOptions } from './flags';
import { listenerFor, printResults } from './output';

/** Runs one check from the command line, and returns the exit code. */
export async function runSingle(
  checker: Checker,
  command: Command,
  files: readonly (string | undefined)[],
  argv: Arguments,
): Promise<number> {
  const options = completeOptions(givenOptions(argv));
  const listener = await listenerFor(argv);
  const result = await checker.run(
    { command, implementation: files[0] as string, specification: files[1], options },
    listener,
  );
  listener.done();
  printResults([result], argv);
  return exitCodeOf(result, options.acceptBounded);
}
