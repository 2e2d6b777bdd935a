// The specification's side of a check: it follows IMPL's events, and judges the states in which IMPL is stable.
import type { Variable } from '../../core/core';
import type { Channel } from '../../core/occam/process';
import type { Term } from '../../logic/term';
import type { Configuration, Offer } from '../../semantics/occam/machine';
import type { Effect, Hints, Pace, State } from '../search/system';
import type { Fault, Picker, Player } from './setting';

/** What the observer remembers of the run so far. */
export type Memory = Omit<State, 'condition'>;

/** Its new memory, a fault, or a cutoff. Undefined means that anything is allowed from here on. */
export type Reaction = Effect<Fault> | undefined;

/** What can be seen of IMPL where it is stable. */
export interface Appearance {
  /** Each has the value of its output, unless that is left open. */
  readonly offers: readonly (Offer & { readonly value?: Term })[];
  readonly terminated: boolean;
  finalOf(variable: Variable): Term;
}

export interface Observer {
  /** IMPL. */
  readonly player: Player;
  readonly constants: readonly bigint[];
  /** If not, it judges only the states in which IMPL offers nothing. */
  readonly seesRefusals: boolean;
  sees(channel: Channel): boolean;
  start(initial: ReadonlyMap<Variable, Term>, picker: Picker): Reaction;
  event(memory: Memory, offer: Offer, word: Term, picker: Picker): Reaction;
  /** Gives no new memory. */
  stable(memory: Memory, appearance: Appearance, picker: Picker): Reaction;
  /** Set if it has steps of its own to take before IMPL can go on. */
  unfinished?(memory: Memory): { readonly pace: Pace; step(picker: Picker): Reaction } | undefined;
  /** A memory that allows the same futures, and is more likely to come again. */
  shortened?(memory: Memory): Memory;
  /** Whether even a shortened memory grows with the trace. */
  readonly keepsGrowing?: boolean;
  /** A memory that allows less, and is most like IMPL's state. */
  narrowed?(memory: Memory, here: Configuration): Memory;
  /** For an invariant: the names of the memory's values, which of them grow, and where to look. */
  names(memory: Memory): string[];
  grows?(position: number): boolean;
  hints(memory: Memory, here: Configuration, rich: boolean): Hints;
}

export function appearanceOf({ machine }: Player, here: Configuration): Appearance {
  return {
    offers: machine.visibleOffers(here.control).map((offer) => ({ ...offer, value: machine.offered(here, offer) })),
    terminated: machine.isTerminated(here.control),
    finalOf: (variable) => machine.valueOf(here, variable),
  };
}
