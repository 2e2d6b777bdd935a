// From the words of a command line to the command that they ask for.
import type { Checker } from '../check/checker';
import { BATCH_COMMANDS } from './batch-commands';
import { CALCULATOR_COMMANDS } from './calculator-commands';
import { CHECK_COMMANDS } from './check-commands';
import { type CliCommand, IMPLIED_COMMAND } from './command';
import { EDITOR_COMMANDS } from './editor-commands';
import { Output } from './output';
import { requireFittingFlags, requireKnownCommand } from './usage';
import { flagValues, operandValues, sortWords, type Words } from './words';

const COMPLETION: CliCommand = {
  name: 'completion',
  about: 'Print a script with which bash or zsh completes commands and flags',
  operands: {},
  flags: {},
  examples: [['>> ~/.bashrc', 'Install it']],
  async run() {
    (await import('./help')).printCompletionScript();
    return 0;
  },
};

const COMMANDS: readonly CliCommand[] = [
  ...CHECK_COMMANDS,
  ...BATCH_COMMANDS,
  ...CALCULATOR_COMMANDS,
  ...EDITOR_COMMANDS,
  COMPLETION,
];
const NAMES = COMMANDS.map(({ name }) => name);

async function answer(args: readonly string[]): Promise<number> {
  await (await import('./help')).answer(args, COMMANDS);
  return 0;
}

/** yargs completes the flags only of a command that is named. */
function complete(args: readonly string[]): Promise<number> {
  const [, , first, ...rest] = args;
  return answer(rest.length > 0 && !NAMES.includes(first) ? args.toSpliced(2, 0, IMPLIED_COMMAND) : args);
}

function run(words: Words, checker: Checker): Promise<number> {
  const { command, isImplied } = words;
  requireKnownCommand(words, [...NAMES, 'help']);
  const flags = flagValues(words);
  if (flags.help) return answer([...(isImplied ? [] : [command.name]), '--help']);
  if (flags.version) return answer(['--version']);
  requireFittingFlags(words, flags);
  return command.run({ ...flags, ...operandValues(words) }, checker);
}

/** Reads the arguments, runs their command, and returns the exit code. */
export async function runCommandLine(args: readonly string[], checker: Checker): Promise<number> {
  if (args[0] === '--get-yargs-completions') return complete(args);
  const words = sortWords(args, COMMANDS);
  try {
    return await run(words, checker);
  } catch (error) {
    return Output.salvaged(words).refuse(error);
  }
}
