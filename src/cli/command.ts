import type { Argv } from 'yargs';
import type { Checker } from '../check/checker';
import type { Arguments } from './flags';

/** A command of `refines`. `run` returns the exit code, and throws an `InputError` for bad usage. */
export interface CliCommand {
  readonly usage: string | readonly string[];
  readonly about: string;
  configure(parser: Argv): Argv;
  run(argv: Arguments, checker: Checker): Promise<number>;
}
