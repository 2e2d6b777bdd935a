// The `refines run` command that repeats a counterexample.
import { DEFAULT_STEPS } from '../result/calculation';
import { DEFAULT_OPTIONS, flagName, type Options } from '../result/options';
import type { Outcome } from '../result/result';
import type { Counterexample, JsonValue, Run } from '../result/run';
import { inputName, languageOf } from '../source/read';
import type { Request } from './request';

/** The options that bear on one run, or on how it is judged. */
const REPEATED: readonly (keyof Options)[] = [
  'partial',
  'fair',
  'division',
  'observe',
  'wordBits',
  'proc',
  'specProc',
  'include',
];
/** With more variables than this, those that start at 0 go without saying. */
const MOST_SPELT_OUT = 8;

function quoted(word: string): string {
  return /^[\p{L}\p{N}_./:,+@%-][\p{L}\p{N}_./:,+@%=-]*$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function written(value: JsonValue): string {
  return Array.isArray(value) ? `[${value.map(written).join(',')}]` : String(value);
}

/** A value that starts with a dash must be joined to its flag. */
function flag(name: string, value: string): string {
  return `--${name}${value.startsWith('-') ? '=' : ' '}${quoted(value)}`;
}

function optionFlags(options: Options): string[] {
  return REPEATED.filter((name) => options[name] !== DEFAULT_OPTIONS[name]).flatMap((name) =>
    options[name] === true
      ? `--${flagName(name)}`
      : [options[name]].flat().map((value) => flag(flagName(name), String(value))),
  );
}

function commandFor(
  files: readonly string[],
  options: Options,
  { initial }: Counterexample,
  run: Run,
  isProcess: boolean,
): string {
  const values = Object.entries(initial);
  const length = run.steps.at(-1)?.number ?? 0;
  return [
    'refines run',
    ...files.map((file) => quoted(file.startsWith('-') ? `./${file}` : file)),
    ...values.flatMap(([name, value]) =>
      value === 0 && values.length > MOST_SPELT_OUT ? [] : flag('set', `${name}=${written(value)}`),
    ),
    ...(run.choices ? [flag('choices', run.choices.map(written).join())] : []),
    // A process, or an endless run that repeats no state, would go on where its choices end.
    ...(length >= DEFAULT_STEPS || isProcess || run.repeatsFrom !== undefined
      ? [flag('max-steps', String(length))]
      : []),
    ...optionFlags(options),
  ].join(' ');
}

/** A start without a result, an instance of a law, an observation before the start and calls from outside are not runs of a file. */
export function withReplay({ command, implementation, specification, options }: Request, outcome: Outcome): Outcome {
  const { counterexample, calculation } = outcome;
  if (!counterexample || command === 'feasible' || command === 'laws') return outcome;
  if (counterexample.procedure !== undefined || counterexample.calls) return outcome;
  if (counterexample.steps.length === 0 && counterexample.initial.st === false) return outcome;
  const files = [implementation, specification].flatMap((file) => (file === undefined ? [] : inputName(file)));
  // An occam process that was checked as a sequential program numbers its choices in another way.
  const isProcess = files.some((file) => languageOf(file) === 'occam');
  if (isProcess && !counterexample.processes && counterexample.choices) return outcome;
  const isBackward = calculation?.kind === 'equivalence' && calculation.forward !== 'refuted';
  if (isBackward) files.reverse();
  const own = isBackward ? { ...options, proc: options.specProc, specProc: options.proc } : options;
  const runs = counterexample.other ? [counterexample, counterexample.other] : [counterexample];
  const replay = runs.map((run) => commandFor(files, own, counterexample, run, isProcess)).join('; ');
  return { ...outcome, counterexample: { ...counterexample, replay } };
}
