import type { JsonState, JsonValue, Run, TraceEvent } from './run';
import type { Reason, Verdict } from './verdict';

export type CalculatorCommand = 'laws' | 'predicate' | 'wp' | 'normal-form' | 'chain' | 'run';

export type SymbolSet = 'ascii' | 'unicode' | 'latex';

/** What a command of the calculator is asked, beyond its files and options. */
export interface Question {
  /** For `laws`: which law of the file, counting from 0, and how many the file was found to hold. */
  readonly law?: { readonly position: number; readonly among: number };
  readonly symbols?: SymbolSet;
  /** For `wp`, where the postcondition is not a file. */
  readonly post?: string;
  /** For `normal-form`. */
  readonly showsSteps?: boolean;
  readonly run?: RunQuestion;
}

/** How long `run` goes on, unless it is told otherwise. */
export const DEFAULT_STEPS = 100_000;
export const DEFAULT_OUTCOMES = 100;

export interface RunQuestion {
  /** Each is `name=value`. */
  readonly set: readonly string[];
  /** Each is `channel=value`, or several values with commas. */
  readonly inputs: readonly string[];
  /** With commas between them, as a counterexample lists them. */
  readonly choices?: string;
  readonly seed?: number;
  /** List the different outcomes, up to this many. */
  readonly outcomes?: number;
  readonly mostSteps: number;
}

/** How a formula stands to the one that was asked for. */
export type Accuracy = 'exact' | 'weaker' | 'stronger';

/** Hoare's `st ∧ pre ⇒ st' ∧ post`, whole and in its parts. */
export interface DesignText {
  readonly pre: string;
  readonly post: string;
  readonly formula: string;
}

export interface Rewrite {
  readonly law: string;
  readonly before: string;
  readonly after: string;
}

export interface ShownRun extends Run {
  readonly ending: 'ends' | 'fails' | 'endless' | 'unfinished' | 'waits';
  readonly reason?: Reason;
  /** One sentence on how it ends. */
  readonly summary: string;
  readonly trace?: readonly TraceEvent[];
  readonly processes?: readonly string[];
}

interface Formulas {
  /** What a file that holds the formula must start with. */
  readonly declarations: readonly string[];
}

interface Approximated extends Formulas {
  readonly accuracy: Accuracy;
  /** For a program with loops or recursion: how many turns of each the formula covers. */
  readonly unrolled?: number;
}

/** What a command of the calculator works out. */
export type Calculation =
  /** `forward` is whether the first file refines the second. */
  | { readonly kind: 'equivalence'; readonly forward: Verdict; readonly backward: Verdict }
  /** What each unknown stands for in the instance that breaks a law. */
  | { readonly kind: 'instance'; readonly unknowns: Readonly<Record<string, JsonValue>> }
  | ({ readonly kind: 'predicate' } & Approximated & DesignText)
  | ({ readonly kind: 'wp'; readonly liberal: boolean; readonly formula: string } & Approximated)
  | ({
      readonly kind: 'normal-form';
      readonly aborts: string;
      readonly assignments: readonly string[];
      readonly formula: string;
      readonly steps?: readonly Rewrite[];
    } & Formulas)
  | ({
      readonly kind: 'chain';
      /** `descends` says that the solver has shown the member to imply the one before. */
      readonly members: readonly (DesignText & { readonly descends: boolean })[];
      readonly limit: 'reached' | 'not reached' | 'unknown';
      /** The first member that is the limit, or else a later one that is stronger than the last. */
      readonly witness?: number;
    } & Formulas)
  | {
      readonly kind: 'run';
      readonly initial: JsonState;
      readonly runs: readonly ShownRun[];
      /** When outcomes are listed: whether there are no others. */
      readonly complete?: boolean;
    };
