// The flags that several commands share, and their values.
import type { Options as Flag } from 'yargs';
import { completeOptions, DEFAULT_OPTIONS, flagName, OPTIONS, type OptionKind, type Options } from '../result/options';
import { rejectFile } from '../source/diagnostic';

export type Arguments = Readonly<Record<string, unknown>>;

/** Of a flag that is given twice, the last counts. */
export function last(value: unknown): unknown {
  return Array.isArray(value) ? value.at(-1) : value;
}

/** The value of a flag that takes one. */
export function textOf(argv: Arguments, flag: string): string | undefined {
  const value = last(argv[flag]);
  if (value === '') rejectFile(undefined, `--${flag} needs a value`);
  return value === undefined ? undefined : String(value);
}

/** The values of a flag that may be repeated, or of a list of operands. */
export function listOf(argv: Arguments, flag: string): string[] {
  return [argv[flag] ?? []].flat().map(String);
}

/** A flag that takes a value. Help shows the description alone, so the choices and the default go into that. */
export function valueFlag(group: string, about: string, fallback?: string | number, choices?: readonly string[]): Flag {
  const describe = `${about}${choices ? `: ${choices.join(', ')}` : ''}${fallback ? ` (default: ${fallback})` : ''}`;
  return { type: 'string', requiresArg: true, group, describe, ...(choices && { choices }) };
}

export function wholeNumber(argv: Arguments, flag: string, least: number, most = 999_999_999): number | undefined {
  const given = textOf(argv, flag);
  if (given === undefined) return undefined;
  const fits = Number.isInteger(Number(given)) && Number(given) >= least && Number(given) <= most;
  return fits ? Number(given) : rejectFile(undefined, `--${flag} takes a whole number from ${least} to ${most}`);
}

const MOST_JOBS = 1024;
export const DEFAULT_PORT = 8417;

export function jobsOf(argv: Arguments): number | undefined {
  return wholeNumber(argv, 'jobs', 1, MOST_JOBS);
}

export const RERUN_FLAGS: Record<string, Flag> = {
  jobs: { ...valueFlag('Running:', 'How many cores to use', 'those that there are'), alias: 'j' },
  cache: valueFlag('Running:', 'Keep final verdicts in this folder, and reuse them'),
  watch: { type: 'boolean', group: 'Running:', describe: 'Check again whenever a file is saved' },
};

function flagFor(name: keyof Options): Flag {
  const kind = OPTIONS[name];
  if (kind.type === 'boolean') return { type: 'boolean', group: 'Checking:', describe: kind.about };
  const choices = kind.type === 'choice' ? kind.choices : undefined;
  return valueFlag('Checking:', kind.about, DEFAULT_OPTIONS[name]?.toString(), choices);
}

/** The flags of one check. Defaults are only described here, so that a command can tell which flags were given. */
export function checkFlags(): Record<string, Flag> {
  return Object.fromEntries(Object.keys(OPTIONS).map((name) => [flagName(name), flagFor(name as keyof Options)]));
}

function valueFor(kind: OptionKind, given: unknown): unknown {
  if (kind.type === 'paths') return [given].flat();
  if (kind.type === 'names')
    return [given]
      .flat()
      .flatMap((list) => String(list).normalize('NFC').split(','))
      .map((name) => name.trim());
  return kind.type === 'integer' || kind.type === 'number'
    ? Number(/^[\d.e]+$/.test(String(last(given))) ? last(given) : Number.NaN)
    : last(given);
}

/** The options that the command line sets. Throws an `InputError` for a bad value. */
export function givenOptions(argv: Arguments): Partial<Options> {
  const entries = Object.entries(OPTIONS).flatMap(([name, kind]) =>
    argv[flagName(name)] === undefined ? [] : [[name, valueFor(kind, argv[flagName(name)])]],
  );
  const given: Partial<Options> = Object.fromEntries(entries);
  completeOptions(given);
  return given;
}
