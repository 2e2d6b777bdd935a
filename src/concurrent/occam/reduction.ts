// What disturbs a thread. A channel has one writer and one reader, so a group of threads that holds every possible
// partner of its members cannot be disturbed from outside: it is a stubborn set.
import type { Machine } from '../../semantics/occam/machine';
import type { Move } from '../../semantics/occam/network';
import type { Wiring } from '../../semantics/occam/wiring';
import { StubbornSet } from '../search/stubborn';

/**
 * `internal` puts hidden moves first, and keeps every trace, stable state and divergence. `all` also reorders visible
 * events, and keeps only the states in which nothing can happen. Either may put a thread off for ever, so it needs a
 * proviso against that, unless the text shows that it does no harm.
 */
export type Reach = 'none' | 'internal' | 'all';

export class Reduction {
  /** By stance, and then by offer. */
  private readonly partners: (readonly (readonly number[])[])[] = [];
  private readonly stubborn = new StubbornSet();

  constructor(
    private readonly machine: Machine,
    private readonly wiring: Wiring,
    readonly reach: Reach,
  ) {}

  /** Some of `moves` that are enough to follow, or undefined if all must be. For `all`, they include the visible ones. */
  among(control: readonly number[], moves: readonly Move[]): Move[] | undefined {
    const { stubborn } = this;
    if (this.reach === 'none') return undefined;
    const dependencies = { needs: (thread: number) => this.needsAt(control, thread, stubborn) };
    const movers = moves.map(({ thread }) => thread);
    return stubborn.choose(dependencies, control.length, movers, moves.length, moves.length + 1)
      ? moves.filter(({ thread }) => stubborn.has(thread))
      : undefined;
  }

  /** As `needs` of `Dependencies`. */
  needsAt(control: readonly number[], thread: number, set: StubbornSet): boolean {
    const { machine } = this;
    const { stances, network } = machine;
    const { id, node, offers } = stances[control[thread]];
    if (node?.kind === 'join') {
      const unfinished = node.branches.find(({ end }) => machine.nodeOf(control, end.thread) !== end);
      if (unfinished) set.include(unfinished.end.thread);
      return true;
    }
    this.partners[id] ??= offers.map(({ wire, direction }) => this.wiring.partnersOn(wire, direction));
    for (let at = 0; at < offers.length; at++) {
      if (offers[at].visible) {
        if (this.reach !== 'all') return false;
        continue;
      }
      const partners = this.partners[id][at];
      const present = partners.length > 1 ? this.presentOn(control, partners, offers[at].wire.id) : undefined;
      if (present !== undefined) set.include(present);
      else {
        for (let other = 0; other < partners.length; other++) {
          // A thread that is not running can start only when the nearest running one above it moves on.
          let active = partners[other];
          while (active !== 0 && (stances[control[active]].node?.kind ?? 'end') === 'end')
            active = network.threads[active].parent as number;
          if (stances[control[active]].node?.kind !== 'join' || !network.isWithin(thread, active)) set.include(active);
        }
      }
    }
    return true;
  }

  /** The partner that is at the other end of the wire now. While it stands still, no other can take that end. */
  private presentOn(control: readonly number[], partners: readonly number[], wire: number): number | undefined {
    return partners.find((partner) =>
      this.machine.stances[control[partner]].offers.some((offer) => offer.wire.id === wire),
    );
  }
}
