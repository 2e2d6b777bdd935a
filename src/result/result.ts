import type { Diagnostic } from '../source/diagnostic';
import type { Calculation, CalculatorCommand } from './calculation';
import type { Counterexample, JsonState } from './run';
import type { Reason, Verdict } from './verdict';

export type Command = 'check' | 'equiv' | 'feasible' | 'determinate' | CalculatorCommand;

/** Something that the proof needed and the user did not write. */
export interface Inferred {
  readonly kind: 'invariant' | 'bound' | 'pre' | 'post';
  readonly file: string;
  readonly line: number;
  /** Where its loop or procedure starts. */
  readonly column?: number;
  readonly text: string;
  /** Statements that must come before the loop's annotations. They save the values on entry that those speak of. */
  readonly ghosts?: string;
  /** Functions that the text applies, which must be declared at the top of the file. */
  readonly declarations?: string;
}

/** A written claim, a conjunct of one, a condition for the code to be defined, or the ending of a loop. */
export interface ObligationReport {
  readonly title: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** `weak` fails from a state that the annotations allow. Of an `open` one the solver could not tell. */
  readonly status: 'proved' | 'weak' | 'open';
  /** For `weak`: that state, from which the interpreter has replayed the failure. */
  readonly state?: JsonState;
  /** What the solver spent on it as written, in units that do not depend on the machine. */
  readonly work: number;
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
  /** For a sequential check that is not `refuted`. */
  readonly obligations?: readonly ObligationReport[];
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
