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

/** A call of a module's operation. */
export interface Call {
  readonly call: string;
  readonly arguments: readonly JsonValue[];
  readonly results: readonly JsonValue[];
}

/** A call with the states that it leaves. For the initialisation, `call` is empty. */
export interface CallRow extends Call {
  /** Missing if the call failed. */
  readonly state?: JsonState;
  /** `results` lists some that the specification can give here. */
  readonly specification?: { readonly state?: JsonState; readonly results: readonly (readonly JsonValue[])[] };
}

/** The `trace` of a module. Its type is that of occam's, since clients of the library read `channel` unguarded. */
export function traceOfCalls(rows: readonly CallRow[]): NonNullable<Counterexample['trace']> {
  const calls = rows.filter(({ call }) => call !== '');
  return calls.map(({ call, arguments: given, results }) => ({ call, arguments: given, results }) as TraceEvent & Call);
}

export interface Counterexample extends Run {
  readonly initial: JsonState;
  /** For occam, the visible events. For a module, each entry is a `Call` and has no `channel` or `value`. */
  readonly trace?: readonly (TraceEvent & Partial<Call>)[];
  /** For a module: the initialisation and each call. `steps` are then those of the last. */
  readonly calls?: readonly CallRow[];
  /** The lemma or procedure that was run by itself. `initial` has its parameters. */
  readonly procedure?: string;
  /** A second run from the same start, for `nondeterminism`. */
  readonly other?: Run;
  /** Where there are several processes: their names, in the order of their columns. */
  readonly processes?: readonly string[];
  /** The `refines run` command that repeats the run. */
  readonly replay?: string;
}
