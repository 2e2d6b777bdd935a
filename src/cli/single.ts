// Runs a command that gives one verdict.
import { splitCheck } from '../batch/check';
import type { Checker } from '../check/checker';
import { EXPECT_PROOF } from '../result/graded';
import { completeOptions } from '../result/options';
import { type Command, exitCodeOf } from '../result/result';
import { type Arguments, givenOptions } from './flags';
import { Output } from './output';
import { perform } from './perform';

/** Where a file holds several claims, the first of these that any has is the exit code. */
const GRAVEST_FIRST = [4, 2, 1, 3];

/** Runs one check from the command line, and returns the exit code. */
export function runSingle(
  checker: Checker,
  command: Command,
  files: readonly (string | undefined)[],
  argv: Arguments,
): Promise<number> {
  return perform({
    argv,
    output: Output.of(
      argv,
      files.filter((file) => file !== undefined),
    ),
    batch: false,
    runners: [checker],
    async plan() {
      const options = completeOptions(givenOptions(argv));
      const request = { command, implementation: files[0] as string, specification: files[1], options };
      return { checks: splitCheck({ request, expectation: EXPECT_PROOF, definedBy: [] }) };
    },
    exitCodeOf({ results }) {
      const codes = results.map((result) => (result.passed ? 0 : exitCodeOf(result, false)));
      return GRAVEST_FIRST.find((code) => codes.includes(code)) ?? 0;
    },
  });
}
