// Help and shell completion, which yargs makes from the table of commands.
import type { Argv, CommandModule } from 'yargs';
import yargs from 'yargs/yargs';
import { productVersion } from '../source/versions';
import { type CliCommand, formOf, IMPLIED_COMMAND, operandName } from './command';

/** yargs has this method, and its types do not. */
interface Parser extends Argv {
  usageConfiguration(settings: object): Argv;
}

function moduleFor(command: CliCommand): CommandModule {
  const { name, about, operands, flags, examples } = command;
  const isImplied = name === IMPLIED_COMMAND;
  return {
    command: [formOf(command), ...(isImplied ? ['$0'] : [])],
    describe: about,
    builder(parser) {
      for (const [form, describe] of Object.entries(operands))
        parser.positional(operandName(form), { type: 'string', describe, default: undefined });
      for (const [words, meaning] of examples) parser.example(`$0 ${isImplied ? '' : `${name} `}${words}`, meaning);
      return parser.options(flags);
    },
    handler() {},
  };
}

/** `args` ask for help, for the version, or for the completions of a line. */
export async function answer(args: readonly string[], commands: readonly CliCommand[]): Promise<void> {
  await (yargs([...args]) as Parser)
    .usageConfiguration({ 'hide-types': true })
    .scriptName('refines')
    .command(commands.map(moduleFor))
    .parserConfiguration({ 'camel-case-expansion': false, 'dot-notation': false })
    .detectLocale(false)
    .version(productVersion())
    .alias('help', 'h')
    .wrap(Math.min(110, process.stdout.columns ?? 110))
    .exitProcess(false)
    .parseAsync();
}

export function printCompletionScript(): void {
  yargs([]).scriptName('refines').showCompletionScript();
}
