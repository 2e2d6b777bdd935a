// Puts the parser's complaints into words that say what to do.
import { existsSync } from 'node:fs';
import { rejectFile } from '../source/diagnostic';
import { didYouMean } from '../source/suggest';

export interface Usage {
  readonly args: readonly string[];
  /** Of the command that was chosen: its name and operands, and its flags. */
  readonly form: string;
  readonly flags: readonly string[];
}

/** A first word that is no command is taken for a file, unless it does not look like one. */
export function requireKnownCommand(word: string | undefined, commands: readonly string[]): void {
  if (word === undefined || commands.includes(word) || !/^\w[\w-]*$/.test(word) || existsSync(word)) return;
  rejectFile(
    undefined,
    `there is no command or file \`${word}\``,
    didYouMean(word, commands) ?? 'see `refines --help`',
  );
}

export function rejectUsage(complaint: string, { args, form, flags }: Usage): never {
  const [command] = form.split(' ');
  const isImplied = !args.includes(command);
  const seeHelp = `see \`refines ${isImplied ? '' : `${command} `}--help\``;
  const usage = `the form is \`refines ${isImplied ? form.slice(command.length + 1) : form}\`; ${seeHelp}`;
  const words = args.map((arg) => arg.split('=')[0]);
  const spellings = flags.flatMap((flag) => (flag.length === 1 ? `-${flag}` : [`--${flag}`, `--no-${flag}`]));
  const stranger = words.find((word) => /^--?[^\d-]/.test(word) && !spellings.includes(word));
  if (stranger) {
    rejectFile(undefined, `\`${command}\` has no flag \`${stranger}\``, didYouMean(stranger, spellings) ?? seeHelp);
  }
  if (complaint.startsWith('Not enough non-option')) rejectFile(undefined, 'a file is missing', usage);
  const [, extra] = complaint.match(/^Unknown arguments?: (.*)/) ?? [];
  if (extra) rejectFile(undefined, `there are too many files: ${extra}`, usage);
  const [, bare] = complaint.match(/^Not enough arguments following: (.*)/) ?? [];
  if (bare) rejectFile(undefined, `--${bare} needs a value`, seeHelp);
  const [, flag, given, choices] = complaint.match(/Argument: (.*?), Given: "(.*?)", Choices: (.*)/) ?? [];
  if (flag) {
    const names = choices.replaceAll('"', '');
    rejectFile(undefined, `--${flag} takes one of ${names}`, didYouMean(given, names.split(', ')));
  }
  rejectFile(undefined, complaint.replace(/\s+/g, ' '), seeHelp);
}
