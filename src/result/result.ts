import type { Diagnostic } from '../source/diagnostic';
import type { Calculation, CalculatorCommand } from './calculation';

export const VERDICTS = ['proved', 'refuted', 'bounded', 'unknown', 'vacuous', 'error'] as const;
export type Verdict = (typeof VERDICTS)[number];

export const REASONS = [
  'postcondition',
  'termination',
  'abort',
  'undefined',
  'assertion',
  'invariant',
  'bound',
  'temporal',
  'trace',
  'refusal',
  'deadlock',
  'divergence',
  'nondeterminism',
  'infeasible',
] as const;
export type Reason = (typeof REASONS)[number];

export type Command = 'check' | 'equiv' | 'feasible' | 'determinate' | CalculatorCommand;

/** An integer beyond 2^53 is a decimal string, and a value of a data type is its text, such as `node(nil, nil)`. */
export type JsonValue = number | boolean | string | readonly JsonValue[];
export type JsonState = Readonly<Record<string, JsonValue>>;

export interface TraceEvent {
  readonly channel: string;
  readonly value: JsonValue;
}

/** A value that passes between two processes. Where `from` or `to` is missing, that end is the environment. */
export interface Communication extends TraceEvent {
  readonly from?: string;
  readonly to?: string;
}

export interface Step {
  /** Counts from 1. A long run leaves out its middle, and the numbers then jump. */
  readonly number: number;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly statement: string;
  /** The variables that the step wrote, with their new values. */
  readonly changes: JsonState;
  /** Which process took the step, where there are several. */
  readonly process?: string;
  readonly communication?: Communication;
}

export interface Run {
  readonly final?: JsonState;
  readonly steps: readonly Step[];
  /** For an endless run: the number of the step from which it repeats, or stays in a set of states. */
  readonly repeatsFrom?: number;
  /** What the run picked at each choice, in order: a branch counting from 1, or a value. */
  readonly choices?: readonly JsonValue[];
}

export interface Counterexample extends Run {
  readonly initial: JsonState;
  readonly trace?: readonly TraceEvent[];
  /** A second run from the same start, for `nondeterminism`. */
  readonly other?: Run;
  /** Where there are several processes: their names, in the order of their columns. */
  readonly processes?: readonly string[];
  /** The `refines run` command that repeats the run. */
  readonly replay?: string;
}

/** Something that the proof needed and the user did not write. */
export interface Inferred {
  readonly kind: 'invariant' | 'bound' | 'pre' | 'post';
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

/** What a strategy found out. */
export interface Outcome {
  readonly verdict: Verdict;
  readonly reason?: Reason;
  /** For `proved`. */
  readonly method?: string;
  readonly inferred?: readonly Inferred[];
  /** For `bounded`: how far there is no counterexample. */
  readonly bound?: number;
  /** What `bound` counts, such as "turns of each loop". */
  readonly boundUnit?: string;
  readonly counterexample?: Counterexample;
  readonly calculation?: Calculation;
  /** The paths of the further files that were read, through `#INCLUDE` and `#USE`. */
  readonly includes?: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

export interface Result extends Outcome {
  readonly name: string;
  readonly command: Command;
  readonly implementation: string;
  readonly specification?: string;
  readonly timeMs: number;
  /** Set when `refines` itself is at fault. The verdict is then `unknown`, and the exit code 4. */
  readonly fault?: true;
}

/** What `--format json` prints. */
export interface Report {
  readonly schema: 1;
  readonly results: readonly Result[];
  readonly summary: Readonly<Record<Verdict, number>>;
}

export function reportOf(results: readonly Result[]): Report {
  const summary = { proved: 0, refuted: 0, bounded: 0, unknown: 0, vacuous: 0, error: 0 };
  for (const { verdict } of results) summary[verdict]++;
  return { schema: 1, results, summary };
}

export const EXIT_FAULT = 4;
export const EXIT_CODES: Readonly<Record<Verdict, number>> = {
  proved: 0,
  refuted: 1,
  error: 2,
  bounded: 3,
  unknown: 3,
  vacuous: 3,
};

export function exitCodeOf(result: Result, acceptBounded: boolean): number {
  if (result.fault) return EXIT_FAULT;
  return acceptBounded && result.verdict === 'bounded' ? 0 : EXIT_CODES[result.verdict];
}
