// What the compiled search needs to know of a check, after LTSmin's next-state interface: a state is a vector of small
// numbers, and a language gives the moves from it, what each leads to, and what each depends on.
import type { Dependencies } from '../search/stubborn';

/** The slots beyond a model's `width` hold 0. The search begins with the vector that holds nothing else. */
export type Vector = Int32Array;

export const MOST_SLOTS = 1 << 15;

/** Thrown for a state or a move that may break the specification. */
export class Violation {}

/** Thrown where the model cannot be compiled, so that the check is left to the symbolic path. */
export class Unfit {
  constructor(readonly why: string) {}
}

/** What `take` returns for a move that leads nowhere. */
export const NO_SUCCESSOR = -1;

/** The moves from one state. What an action stands for is the model's own affair. */
export class Moves {
  count = 0;
  /** Set if one process is inside an `atomic`. */
  indivisible = false;
  readonly processes: number[] = [];
  readonly actions: number[] = [];

  add(process: number, action: number): void {
    this.processes[this.count] = process;
    this.actions[this.count++] = action;
  }
}

/** Lets a move be written as plain code that makes choices: it is taken once for each way in which they can fall. */
export class Choices {
  /** The number of choices that the move has made so far. */
  depth = 0;
  private length = 0;
  private readonly taken: number[] = [];
  private readonly counts: number[] = [];

  /** A number from 0 up to `count`. */
  choose(count: number): number {
    if (count === 1) return 0;
    if (this.depth === this.length) {
      this.taken[this.length] = 0;
      this.counts[this.length++] = count;
    }
    return this.taken[this.depth++];
  }

  /** Says false once every way has been taken. */
  advance(): boolean {
    this.depth = 0;
    for (; this.length > 0; this.length--)
      if (++this.taken[this.length - 1] < this.counts[this.length - 1]) return true;
    return false;
  }

  reset(): void {
    this.depth = 0;
    this.length = 0;
  }
}

export interface Model<Step> extends Dependencies {
  /** The number of slots in use. It may grow at any time. */
  readonly width: number;
  readonly processes: number;
  /** How many different values it has met. If that stops growing, the search is likely to close. */
  readonly values: number;
  /** False if the text shows that the states are likely to grow without end. */
  readonly mayClose: boolean;
  /** The numbers in the text, which say how many values to expect. */
  readonly constants: readonly bigint[];
  /**
   * Whether stubborn sets may be used. With `proviso`, every cycle must also have a state in which all moves are
   * taken, so that no process is put off for ever.
   */
  readonly reduction: 'none' | 'plain' | 'proviso';
  readonly fair: boolean;
  /** The kinds of move, as bits, that a run must not keep to for ever. */
  readonly forbidden: number;
  /** While this is set, `take` adds to it the steps that a replay needs. */
  log?: Step[];
  /** Lists the moves. The calls of `needs` that follow are about this state. */
  list(state: Vector, moves: Moves): void;
  /** Changes the state into a successor, and returns the move's kinds. It may go on through states that need not be kept. */
  take(state: Vector, process: number, action: number, choices: Choices): number;
  /** Changes the state into the one that stands for all those with the same future. */
  normalise(state: Vector): void;
}
