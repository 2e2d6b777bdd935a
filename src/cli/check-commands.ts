// The commands that give one verdict.
import type { Command } from '../result/result';
import { type CliCommand, operandName } from './command';
import { checkFlags, RERUN_FLAGS } from './flags';
import { OUTPUT_FLAGS } from './output';
import { runSingle } from './single';

function checking(name: Command, forms: string, about: string, example: CliCommand['examples'][number]): CliCommand {
  const operands = forms.split(' ');
  return {
    name,
    about,
    operands: Object.fromEntries(operands.map((form) => [form, 'A .gcl, .pre or .occ file'])),
    flags: { ...checkFlags(), ...RERUN_FLAGS, ...OUTPUT_FLAGS },
    examples: [example],
    run(argv, checker) {
      const files = operands.map((form) => argv[operandName(form)] as string | undefined);
      return runSingle(checker, name, files, argv);
    },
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
