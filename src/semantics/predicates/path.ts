import type { Variable } from '../../core/core';
import { and, any } from '../../logic/boolean';
import { ite } from '../../logic/structures';
import { FALSE, type Term, TRUE } from '../../logic/term';

export type State = Map<Variable, Term>;

/** Follows the runs along one stretch of code. */
export class Path {
  /** The condition for getting from where this stretch began to here. */
  passes: Term = TRUE;

  constructor(
    public state: State,
    public reach: Term,
  ) {}

  assume(condition: Term): void {
    this.reach = and(this.reach, condition);
    this.passes = this.reach === FALSE ? FALSE : and(this.passes, condition);
  }

  /** A stretch that begins here, for the runs in which `condition` holds. */
  split(condition: Term): Path {
    return new Path(new Map(this.state), and(this.reach, condition));
  }

  /** Goes on from the ends of stretches that were split off under conditions that exclude each other. */
  join(branches: readonly (readonly [Term, Path])[], exhaustive: boolean): void {
    const live = branches.filter(([, { reach }]) => reach !== FALSE);
    for (const variable of live.length > 0 ? this.state.keys() : []) {
      const last = live[live.length - 1][1].state.get(variable) as Term;
      this.state.set(
        variable,
        live.reduceRight((rest, [when, { state }]) => ite(when, state.get(variable) as Term, rest), last),
      );
    }
    const unhindered = exhaustive && branches.every(([, { passes }]) => passes === TRUE);
    if (!unhindered) this.assume(any(live.map(([when, { passes }]) => and(when, passes))));
  }
}
