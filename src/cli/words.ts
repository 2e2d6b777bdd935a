// Sorts the words of a command line into its command, flags and operands. Left to itself, yargs drops what follows
// `--`, takes an operand `help` for the command, and turns off a switch that is given as `=yes`.
import { existsSync } from 'node:fs';
import type { Options as Flag } from 'yargs';
import { rejectFile } from '../source/diagnostic';
import { didYouMean } from '../source/suggest';
import { type CliCommand, formOf, IMPLIED_COMMAND, operandName } from './command';
import type { Arguments } from './flags';

export interface FlagWord {
  /** With its dashes. */
  readonly spelling: string;
  readonly value?: string;
}

export interface Words {
  readonly command: CliCommand;
  readonly isImplied: boolean;
  readonly flags: readonly FlagWord[];
  readonly operands: readonly string[];
}

const BUILT_IN: Readonly<Record<string, Flag>> = {
  help: { type: 'boolean', alias: 'h' },
  version: { type: 'boolean' },
};
/** An optional SPEC may also be given as a flag. */
const SPEC_FLAG = '--spec';

/** By each spelling: the name that yargs knows, and whether it takes a value. */
function spellingsOf(flags: CliCommand['flags']): Map<string, { name: string; isSwitch: boolean; negated?: true }> {
  return new Map(
    Object.entries({ ...flags, ...BUILT_IN }).flatMap(([name, { type, alias }]) => {
      const meaning = { name, isSwitch: type === 'boolean' };
      const aliases = alias ? [[`-${alias}`, meaning] as const, [`--${alias}`, meaning] as const] : [];
      const opposites = meaning.isSwitch ? [[`--no-${name}`, { ...meaning, negated: true }] as const] : [];
      return [[`--${name}`, meaning] as const, ...aliases, ...opposites];
    }),
  );
}

function isFlag(word: string): boolean {
  return /^-(?!$|\.?\d)/.test(word);
}

/** Never fails, so that even a bad command line tells where its reports were to go. */
export function sortWords(args: readonly string[], commands: readonly CliCommand[]): Words {
  const known = spellingsOf(Object.assign({ spec: {} }, ...commands.map(({ flags }) => flags)));
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const [flags, operands]: [FlagWord[], string[]] = [[], []];
  for (let at = 0; at < end; at++) {
    if (!isFlag(args[at])) {
      operands.push(args[at]);
      continue;
    }
    const [, spelling = args[at], joined] = args[at].match(/^(-\w(?=\d)|[^=]*(?==))=?(.*)$/s) ?? [];
    const next = at + 1 < end && joined === undefined && !isFlag(args[at + 1]) ? args[at + 1] : undefined;
    const isValue = known.get(spelling)?.isSwitch
      ? /^(true|false)$/.test(next ?? '') && !existsSync(next as string)
      : next !== undefined && known.has(spelling);
    flags.push({ spelling, value: isValue ? args[++at] : joined });
  }
  const named = (word?: string): CliCommand | undefined => commands.find(({ name }) => name === word);
  if (operands[0] === 'help' && operands.length === (named(operands[1]) ? 2 : 1) && end === args.length) {
    operands.shift();
    flags.push({ spelling: '--help' });
  }
  const command = named(operands[0]);
  return {
    command: command ?? (named(IMPLIED_COMMAND) as CliCommand),
    isImplied: !command,
    flags,
    operands: [...operands.slice(command ? 1 : 0), ...args.slice(end + 1)],
  };
}

export function seeHelp({ command, isImplied }: Words): string {
  return `see \`refines ${isImplied ? '' : `${command.name} `}--help\``;
}

function truthOf({ spelling, value = 'true' }: FlagWord): boolean {
  if (/^(true|yes|on|1)$/i.test(value)) return true;
  if (/^(false|no|off|0)$/i.test(value)) return false;
  return rejectFile(undefined, `${spelling} is a switch, and \`${value}\` is neither true nor false`);
}

function takesSpecFlag({ command }: Words): boolean {
  return '[spec]' in command.operands;
}

/** The flags by the names that commands know them by. One that is repeated has a list. */
export function flagValues(words: Words): Arguments {
  const known = spellingsOf(words.command.flags);
  const values: Record<string, unknown> = {};
  for (const word of words.flags) {
    const { spelling, value } = word;
    if (spelling === SPEC_FLAG && takesSpecFlag(words)) continue;
    const flag = known.get(spelling);
    if (!flag) {
      const help = didYouMean(spelling, known.keys()) ?? seeHelp(words);
      rejectFile(undefined, `\`${words.command.name}\` has no flag \`${spelling}\``, help);
    }
    const { name, isSwitch, negated = false } = flag;
    if (isSwitch) values[name] = truthOf(word) !== negated;
    else if (value === undefined) rejectFile(undefined, `--${name} needs a value`, seeHelp(words));
    else values[name] = name in values ? [values[name], value].flat() : value;
  }
  return values;
}

/** The operands by their names. Each that was typed has a place, or the usage is bad. */
export function operandValues(words: Words): Arguments {
  const { command, isImplied, flags } = words;
  const asFlags = flags.filter(({ spelling }) => spelling === SPEC_FLAG).map(({ value = '' }) => value);
  const given = [...words.operands, ...asFlags];
  const forms = Object.keys(command.operands);
  const form = formOf(command).slice(isImplied ? command.name.length + 1 : 0);
  const usage = `the form is \`refines ${form}\`; ${seeHelp(words)}`;
  if (given.includes('') || words.operands.length < forms.filter((each) => each.startsWith('<')).length)
    rejectFile(undefined, 'a file is missing', usage);
  if (given.length > forms.length && !forms.at(-1)?.includes('..'))
    rejectFile(undefined, `there are too many files: ${given.slice(forms.length).join(', ')}`, usage);
  return Object.fromEntries(
    forms.map((each, at) => [operandName(each), each.includes('..') ? given.slice(at) : given[at]]),
  );
}
