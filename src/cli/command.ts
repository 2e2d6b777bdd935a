// What a command of `refines` is made of.
import type { Options as Flag } from 'yargs';
import type { Checker } from '../check/checker';
import type { Arguments } from './flags';

export interface CliCommand {
  readonly name: string;
  readonly about: string;
  /** Each as help shows it, with its meaning: `<needed>`, `[optional]`, or last `<several..>`. */
  readonly operands: Readonly<Record<string, string>>;
  readonly flags: Readonly<Record<string, Flag>>;
  /** What follows the command's name, and what that does. */
  readonly examples: readonly (readonly [words: string, meaning: string])[];
  /** Returns the exit code, and throws an `InputError` for bad usage. */
  run(argv: Arguments, checker: Checker): Promise<number>;
}

/** The command that is meant where none is named. */
export const IMPLIED_COMMAND = 'check';

export function operandName(form: string): string {
  return form.replace(/\W/g, '');
}

export function formOf({ name, operands }: CliCommand): string {
  return [name, ...Object.keys(operands)].join(' ');
}
