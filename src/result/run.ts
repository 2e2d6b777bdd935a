// A run of a program, as reports show it.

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
