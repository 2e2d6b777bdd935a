// What the searches need to know of a concurrent check: states with concrete control and symbolic data.
import type { Term } from '../../logic/term';

export interface State {
  readonly control: readonly number[];
  /** A missing value is one that no longer matters. */
  readonly values: readonly (Term | undefined)[];
  /** What is known of the symbols in `values`, as conjuncts. */
  readonly condition: readonly Term[];
}

/** A `visible` step lengthens the trace. A run of `silent` ones must end, and a run of `idle` ones need not. */
export type Pace = 'visible' | 'silent' | 'idle';

export type Effect<Fault> =
  | ({ readonly kind: 'state' } & Omit<State, 'condition'>)
  | { readonly kind: 'fault'; readonly fault: Fault }
  /** The system cannot follow the run any further, so nothing is proved. */
  | { readonly kind: 'cutoff'; readonly why: string };

export interface Successor<Label, Fault> {
  readonly label: Label;
  readonly pace: Pace;
  /** The terms whose values a replay of the step needs. */
  readonly picks: readonly Term[];
  /** Includes the condition of the state before. */
  readonly condition: readonly Term[];
  readonly effect: Effect<Fault>;
  /** As for a `Link`. */
  readonly neglects?: number;
}

/** Where to look for an invariant. Wrong hints cost only time. */
export interface Hints {
  /** Integer terms that may be linear in the values. */
  readonly quantities: readonly Term[];
  readonly claims: readonly Term[];
}

export interface System<Label, Fault> {
  start(): Successor<Label, Fault>[];
  successors(state: State): Successor<Label, Fault>[];
  /** What an endless silent run is. Without this, one only stands in the way of a proof. */
  readonly endless?: Fault;
  /** Numbers that may bound a value. */
  readonly constants: readonly bigint[];
  /** Whether the value at this position is an array that grows, or its count. An invariant cannot list its elements. */
  grows?(position: number): boolean;
  /** With `rich`, the first attempt has failed, and more are worth their cost. */
  hints?(state: State, rich: boolean): Hints;
  /** Whether an invariant should skip the states in which one internal step is all that can happen. */
  readonly fuses?: boolean;
}

/** A run from the start. Its terms are over one set of symbols, and `condition` is all that they must meet. */
export interface Path<Label> {
  readonly steps: readonly { readonly label: Label; readonly picks: readonly Term[] }[];
  readonly condition: readonly Term[];
  /** For an endless run: the position of the first of the steps that repeat. */
  readonly repeatsFrom?: number;
}

export function sameControl(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((point, at) => point === b[at]);
}
