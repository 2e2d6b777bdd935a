import { readFileSync } from 'node:fs';
import type { CommandModule } from 'yargs';
import yargs from 'yargs/yargs';
import type { Checker } from '../check/checker';
import { rejectFile } from '../source/diagnostic';
import { installedFile } from '../source/installation';
import { BATCH_COMMANDS } from './batch-commands';
import { CALCULATOR_COMMANDS } from './calculator-commands';
import { CHECK_COMMANDS } from './check-commands';
import type { CliCommand } from './command';

const COMMANDS: readonly CliCommand[] = [...CHECK_COMMANDS, ...BATCH_COMMANDS, ...CALCULATOR_COMMANDS];

/** Parses the arguments and runs their command. */
export async function runCommandLine(args: readonly string[], checker: Checker): Promise<number> {
  let exitCode = 0;
  const moduleFor = ({ usage, about, configure, run }: CliCommand): CommandModule => ({
    command: usage,
    describe: about,
    builder: configure,
    async handler(argv) {
      exitCode = await run(argv, checker);
    },
  });
  await yargs([...args])
    .scriptName('refines')
    .command(COMMANDS.map(moduleFor))
    .parserConfiguration({ 'camel-case-expansion': false, 'dot-notation': false, 'parse-positional-numbers': false })
    .detectLocale(false)
    .version(JSON.parse(readFileSync(installedFile('package.json'), 'utf8')).version)
    .alias('help', 'h')
    .wrap(Math.min(110, process.stdout.columns ?? 110))
    .strict()
    .exitProcess(false)
    .fail((message, error) => {
      if (error && error.name !== 'YError') throw error;
      rejectFile(
        undefined,
        message.startsWith('Not enough non-option')
          ? 'a file is missing, as in `refines impl.gcl spec.pre`'
          : message.replace(/\s+/g, ' '),
        'see `refines --help`',
      );
    })
    .parseAsync();
  return exitCode;
}
