import type { Argv, CommandModule } from 'yargs';
import yargs from 'yargs/yargs';
import type { Checker } from '../check/checker';
import { FORMATS } from '../report/formats';
import { productVersion } from '../source/versions';
import { BATCH_COMMANDS } from './batch-commands';
import { CALCULATOR_COMMANDS } from './calculator-commands';
import { CHECK_COMMANDS } from './check-commands';
import type { CliCommand } from './command';
import { Output } from './output';
import { rejectUsage, requireKnownCommand } from './usage';

const COMPLETION: CliCommand = {
  usage: 'completion',
  about: 'Print a script with which bash or zsh completes commands and flags',
  configure: (parser) => parser.example('$0 completion >> ~/.bashrc', 'Install it'),
  async run() {
    yargs([]).scriptName('refines').showCompletionScript();
    return 0;
  },
};

const COMMANDS: readonly CliCommand[] = [...CHECK_COMMANDS, ...BATCH_COMMANDS, ...CALCULATOR_COMMANDS, COMPLETION];

/** yargs has these methods, and its types do not. */
interface Parser extends Argv {
  getOptions(): { key: object };
  usageConfiguration(settings: object): Argv;
}

function formOf(usage: CliCommand['usage']): string {
  return [usage].flat()[0];
}

/** yargs completes the flags only of a command that is named. */
function withImpliedCommand(args: readonly string[], names: readonly string[]): string[] {
  const [request, , first, ...rest] = args;
  const isImplied = request === '--get-yargs-completions' && rest.length > 0 && !names.includes(first);
  return isImplied ? args.toSpliced(2, 0, 'check') : [...args];
}

async function parseAndRun(args: readonly string[], checker: Checker): Promise<number> {
  const names = [...COMMANDS.map(({ usage }) => formOf(usage).split(' ')[0]), 'help'];
  requireKnownCommand(args[0], names);
  let exitCode = 0;
  let chosen = { form: '', flags: [] as string[] };
  const moduleFor = ({ usage, about, configure, run }: CliCommand): CommandModule => ({
    command: usage,
    describe: about,
    builder(parser) {
      const configured = configure(parser);
      chosen = { form: formOf(usage), flags: Object.keys((configured as Parser).getOptions().key) };
      return configured;
    },
    async handler(argv) {
      exitCode = await run(argv, checker);
    },
  });
  await (yargs(withImpliedCommand(args, names)) as Parser)
    .usageConfiguration({ 'hide-types': true })
    .scriptName('refines')
    .command(COMMANDS.map(moduleFor))
    .parserConfiguration({ 'camel-case-expansion': false, 'dot-notation': false, 'parse-positional-numbers': false })
    .detectLocale(false)
    .version(productVersion())
    .alias('help', 'h')
    .wrap(Math.min(110, process.stdout.columns ?? 110))
    .strict()
    .exitProcess(false)
    .fail((message, error) => {
      if (error && error.name !== 'YError') throw error;
      rejectUsage(message, { args, ...chosen });
    })
    .parseAsync();
  return exitCode;
}

/** Parses the arguments, runs their command, and returns the exit code. */
export async function runCommandLine(args: readonly string[], checker: Checker): Promise<number> {
  try {
    return await parseAndRun(args, checker);
  } catch (error) {
    // The arguments may be too bad to parse, and a script that asked for JSON must still get it.
    const asked = [...args.join(' ').matchAll(/(?:^| )--format[ =](\w+)/g)].at(-1)?.[1];
    return new Output({ format: FORMATS.find((format) => format === asked) }).refuse(error);
  }
}
