// Runs a command of the calculator, whose answer is a formula or a run and not a verdict.
import type { Checker } from '../check/checker';
import { calculationText } from '../report/calculation-text';
import { jsonText } from '../report/escape';
import { inert, painter, wantsColour } from '../report/style';
import {
  type CalculatorCommand,
  DEFAULT_OUTCOMES,
  DEFAULT_STEPS,
  type Question,
  type RunQuestion,
} from '../result/calculation';
import { completeOptions } from '../result/options';
import { exitCodeOf } from '../result/result';
import { languageOf } from '../source/read';
import { type Arguments, givenOptions, listOf, textOf, wholeNumber } from './flags';
import { complain } from './output';
import { listenerFor } from './progress';

function runQuestion(argv: Arguments): RunQuestion {
  return {
    set: listOf(argv, 'set'),
    inputs: listOf(argv, 'input'),
    choices: argv.choices === undefined ? undefined : listOf(argv, 'choices').join(),
    seed: wholeNumber(argv, 'seed', 0),
    outcomes: argv.all ? (wholeNumber(argv, 'limit', 1) ?? DEFAULT_OUTCOMES) : undefined,
    mostSteps: wholeNumber(argv, 'max-steps', 0) ?? DEFAULT_STEPS,
  };
}

/** The answer goes to stdout, and anything else to stderr, so that a formula can be saved as a file. */
export async function runCalculation(checker: Checker, command: CalculatorCommand, argv: Arguments): Promise<number> {
  const [file, second] = [argv.program, argv.spec ?? argv.post] as [string, string | undefined];
  const post = command === 'wp' && !languageOf(second ?? '') ? second : undefined;
  const symbols = argv.latex ? 'latex' : argv.unicode ? 'unicode' : 'ascii';
  const question: Question =
    command === 'run' ? { run: runQuestion(argv) } : { symbols, post, showsSteps: argv.steps === true };
  const options = completeOptions(givenOptions(argv));
  const listener = await listenerFor(argv);
  const specification = post === undefined ? second : undefined;
  const result = await checker.run({ command, implementation: file, specification, options, question }, listener);
  listener.done();
  const { calculation, diagnostics } = result;
  const exitCode = exitCodeOf(result, false);
  if (textOf(argv, 'format') === 'json') {
    const document = { schema: 1, command, file, calculation: calculation ?? null, diagnostics };
    process.stdout.write(jsonText(document));
    return exitCode;
  }
  if (calculation)
    process.stdout.write(inert(calculationText(calculation, symbols, painter(wantsColour(process.stdout)))));
  for (const diagnostic of diagnostics) complain(diagnostic);
  return exitCode;
}
