// Refuses a command line whose words do not fit together, in words that say what to do.
import { existsSync } from 'node:fs';
import { rejectFile } from '../source/diagnostic';
import { didYouMean } from '../source/suggest';
import { type Arguments, listOf } from './flags';
import { seeHelp, type Words } from './words';

/** A first word that is no command is taken for a file, unless it does not look like one. */
export function requireKnownCommand({ isImplied, operands: [word] }: Words, commands: readonly string[]): void {
  if (!isImplied || word === undefined || !/^\w[\w-]*$/.test(word) || existsSync(word)) return;
  const help = didYouMean(word, commands) ?? 'see `refines --help`';
  rejectFile(undefined, `there is no command or file \`${word}\``, help);
}

export function requireFittingFlags(words: Words, argv: Arguments): void {
  for (const [name, { choices, conflicts, implies }] of Object.entries(words.command.flags)) {
    if (!argv[name]) continue;
    const allowed = choices?.map(String);
    const stranger = allowed && listOf(argv, name).find((value) => !allowed.includes(value));
    if (stranger !== undefined)
      rejectFile(undefined, `--${name} takes one of ${allowed?.join(', ')}`, didYouMean(stranger, allowed ?? []));
    const rival = [conflicts ?? []].flat().find((other) => argv[String(other)]);
    if (rival) rejectFile(undefined, `--${name} and --${rival} are mutually exclusive`, seeHelp(words));
    if (implies && !argv[String(implies)]) rejectFile(undefined, `--${name} needs --${implies}`, seeHelp(words));
  }
}
