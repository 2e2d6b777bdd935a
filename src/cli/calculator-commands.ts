// The commands whose answer is a formula or a run, and `laws`.
import type { Options as Flag } from 'yargs';
import { type CalculatorCommand, DEFAULT_OUTCOMES, DEFAULT_STEPS } from '../result/calculation';
import type { CliCommand } from './command';
import { checkFlags, RERUN_FLAGS, valueFlag } from './flags';
import { OUTPUT_FLAGS } from './output';
import { runSingle } from './single';

const GROUP = 'Calculating:';

const SYMBOL_FLAGS: Record<string, Flag> = {
  unicode: { type: 'boolean', describe: 'Write formulas with ∧, ⇒ and ≤', group: 'Output:', conflicts: 'latex' },
  latex: { type: 'boolean', describe: 'Write formulas for LaTeX', group: 'Output:' },
};

const RUN_FLAGS: Record<string, Flag> = {
  set: valueFlag(GROUP, 'An initial value, as in x=3; the others start at their simplest'),
  input: valueFlag(GROUP, 'For occam: the values that a channel is sent, as in in=1,2,3'),
  choices: valueFlag(GROUP, 'What to pick at each choice: a branch counting from 1, or a value', 'the first'),
  seed: { ...valueFlag(GROUP, 'Pick the choices at random, from this number'), conflicts: ['choices', 'all'] },
  all: { type: 'boolean', describe: 'List the different outcomes of all runs', group: GROUP, conflicts: 'choices' },
  limit: { ...valueFlag(GROUP, 'Most outcomes to list', DEFAULT_OUTCOMES), implies: 'all' },
  'max-steps': valueFlag(GROUP, 'Most steps of one run', DEFAULT_STEPS),
};

function someCheckFlags(...names: string[]): Record<string, Flag> {
  const flags = checkFlags();
  const wanted = ['timeout', 'division', 'include', ...names].filter((name) => name in flags);
  return Object.fromEntries(wanted.map((name) => [name, { ...flags[name], group: GROUP }]));
}

interface Description extends Pick<CliCommand, 'about' | 'flags' | 'examples'> {
  readonly operands?: CliCommand['operands'];
}

function calculating(name: CalculatorCommand, { operands, flags, ...rest }: Description): CliCommand {
  return {
    name,
    ...rest,
    operands: { '<program>': 'A .gcl file', ...operands },
    flags: {
      ...flags,
      format: valueFlag('Output:', 'The answer', 'text', ['text', 'json']),
      verbose: OUTPUT_FLAGS.verbose,
    },
    run: async (argv, checker) => (await import('./calculation')).runCalculation(checker, name, argv),
  };
}

export const CALCULATOR_COMMANDS: readonly CliCommand[] = [
  calculating('predicate', {
    about: "Print a program as a predicate over v, v', st and st'",
    flags: { ...someCheckFlags('unroll'), ...SYMBOL_FLAGS },
    examples: [['swap.gcl', 'See what a program means']],
  }),
  calculating('wp', {
    about: 'Print the weakest precondition; with --partial, the liberal one',
    operands: { '<post>': 'A condition on the final state, or a .pre file' },
    flags: { ...someCheckFlags('unroll', 'partial'), ...SYMBOL_FLAGS },
    examples: [["swap.gcl 'x < y'", 'From which starts does it end with x < y?']],
  }),
  calculating('normal-form', {
    about: 'Reduce a program without loops to a choice of total assignments',
    flags: {
      ...someCheckFlags(),
      steps: { type: 'boolean', describe: 'Show each rewrite, with its law', group: GROUP },
      ...SYMBOL_FLAGS,
    },
    examples: [['swap.gcl --steps', 'Follow the reduction']],
  }),
  calculating('chain', {
    about: 'Print the descending chain that approaches a loop or a recursion',
    flags: { ...someCheckFlags('unroll'), ...SYMBOL_FLAGS },
    examples: [['divide.gcl --unroll 2', 'The members for 0, 1 and 2 turns']],
  }),
  {
    name: 'laws',
    about: 'Prove or refute laws about unknown programs',
    operands: { '<file>': 'A .laws file' },
    flags: { ...someCheckFlags(), ...RERUN_FLAGS, ...OUTPUT_FLAGS },
    examples: [['specs/laws/conditional.laws', 'Check each law of the file']],
    run: (argv, checker) => runSingle(checker, 'laws', [argv.file as string], argv),
  },
  calculating('run', {
    about: 'Execute a program step by step, and print its states',
    operands: { '<program>': 'A .gcl or .occ file', '[spec]': 'Lends its declarations, and is held against the run' },
    flags: {
      ...RUN_FLAGS,
      ...someCheckFlags('partial', 'fair', 'observe', 'word-bits', 'proc', 'spec-proc'),
    },
    examples: [['divide.gcl --set x=7 --set y=2', 'Watch one run']],
  }),
];
