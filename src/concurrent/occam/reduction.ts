// Partial-order reduction. A channel has one writer and one reader, so a group of threads that holds every possible
// partner of its members cannot be disturbed from outside: its moves commute with all others, and may go first.
import { components } from '../../core/components';
import type { Machine, Stance } from '../../semantics/occam/machine';
import type { Move } from '../../semantics/occam/network';
import type { Wiring } from '../../semantics/occam/wiring';

/**
 * `internal` puts hidden moves first, and keeps every trace, stable state and divergence. It needs endless internal
 * activity to be impossible, or to settle the check. `all` also reorders visible events, and keeps only the states
 * in which nothing can happen.
 */
export type Reach = 'none' | 'internal' | 'all';

export class Reduction {
  private readonly partners: (readonly number[])[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly wiring: Wiring,
    readonly reach: Reach,
  ) {}

  /** Some of `moves` that are enough to follow, or undefined if all must be. For `all`, they include the visible ones. */
  among(control: readonly number[], moves: readonly Move[]): Move[] | undefined {
    if (this.reach === 'none' || moves.length === 0) return undefined;
    const { stances } = this.machine;
    const isCommitted = (thread: number): boolean =>
      stances[control[thread]].offers.length + stances[control[thread]].solos.length === 1;
    const sure = moves.find(
      ({ thread, partner }) => isCommitted(thread) && (partner === undefined || isCommitted(partner)),
    );
    if (sure) return [sure];

    const counts = control.map(() => 0);
    for (const { thread } of moves) counts[thread]++;
    const needs: number[][] = [];
    const needsOf = (thread: number): number[] => {
      needs[thread] ??= this.needs(control, thread);
      return needs[thread];
    };
    // A group that has a move, and whose members need no thread that has one or is observed, is as small as any.
    const idle = new Set<number>();
    let best: number[] | undefined;
    let fewest = Number.POSITIVE_INFINITY;
    for (const group of components(new Set(moves.map(({ thread }) => thread)), needsOf)) {
      const members = new Set(group);
      const closed = group.every(
        (thread) =>
          !this.isObserved(stances[control[thread]]) &&
          needsOf(thread).every((other) => members.has(other) || idle.has(other)),
      );
      const count = group.reduce((total, thread) => total + counts[thread], 0);
      if (closed && count === 0) for (const thread of group) idle.add(thread);
      else if (closed && count < fewest) [best, fewest] = [group, count];
    }
    const chosen = new Set(best);
    return best && moves.filter(({ thread }) => chosen.has(thread));
  }

  private isObserved({ offers }: Stance): boolean {
    return this.reach !== 'all' && offers.some(({ visible }) => visible);
  }

  /** The threads that must stand still if what this one can do is to stay as it is. */
  private needs(control: readonly number[], thread: number): number[] {
    const { machine } = this;
    const { threads } = machine.network;
    const stance = machine.stances[control[thread]];
    if (stance.node?.kind === 'join') {
      const unfinished = stance.node.branches.find(({ end }) => machine.nodeOf(control, end.thread) !== end);
      return unfinished ? [unfinished.end.thread] : [];
    }
    this.partners[stance.id] ??= [
      ...new Set(
        stance.offers.flatMap(({ wire, direction, visible }) =>
          visible ? [] : this.wiring.partnersOn(wire, direction),
        ),
      ),
    ];
    const found: number[] = [];
    for (const partner of this.partners[stance.id]) {
      // A thread that is not running can start only when the nearest running one above it moves on.
      let active = partner;
      while (active !== 0 && (machine.stances[control[active]].node?.kind ?? 'end') === 'end')
        active = threads[active].parent as number;
      if (!machine.network.isWithin(thread, active)) found.push(active);
    }
    return found;
  }
}
