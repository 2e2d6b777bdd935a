import type { Command } from '../result/result';
import type { CliCommand } from './command';
import { checkFlags, RERUN_FLAGS } from './flags';
import { OUTPUT_FLAGS } from './output';
import { runSingle } from './single';

function checking(
  command: Command,
  operands: string,
  about: string,
  example: readonly [files: string, meaning: string],
): CliCommand {
  const names: string[] = operands.match(/\w+/g) ?? [];
  return {
    usage: [`${command} ${operands}`, ...(command === 'check' ? ['$0'] : [])],
    about,
    configure: (parser) =>
      names
        .reduce((so, name) => so.positional(name, { type: 'string', describe: 'A .gcl, .pre or .occ file' }), parser)
        .options({ ...checkFlags(), ...RERUN_FLAGS, ...OUTPUT_FLAGS })
        .example(`$0 ${command === 'check' ? '' : `${command} `}${example[0]}`, example[1]),
    run: (argv, checker) =>
      runSingle(
        checker,
        command,
        names.map((name) => argv[name] as string | undefined),
        argv,
      ),
  };
}

export const CHECK_COMMANDS: readonly CliCommand[] = [
  checking('check', '<impl> [spec]', 'Does IMPL refine SPEC, or meet its own annotations?', [
    'divide.gcl divide.pre',
    'Prove or refute a program',
  ]),
  checking('equiv', '<first> <second>', 'Does each refine the other?', ['before.gcl after.gcl', 'Check a refactoring']),
  checking('feasible', '<spec>', 'Does every allowed start have an allowed result?', [
    'divide.pre',
    'Can it be implemented?',
  ]),
  checking('determinate', '<program> [spec]', 'Does the start decide the outcome, or whether SPEC is met?', [
    'race.gcl',
    'Do the choices matter?',
  ]),
];
