import type { Loop, Procedure, StatementOf } from '../../core/core';
import { all, and, any, not } from '../../logic/boolean';
import { equal } from '../../logic/structures';
import { FALSE, type Term, TRUE } from '../../logic/term';
import { Encoder, type Setting } from './encoder';
import type { Path, State } from './path';

/** Comparing each state with all before it is quadratic, so deeper members go without. */
const MOST_COMPARED = 16;

function sameState(a: State, b: State): Term {
  if (a.size !== b.size) return FALSE;
  const pairs = [...a].map(([variable, value]) => [value, b.get(variable) as Term]);
  // Equality of arrays needs a quantifier, which would slow every query.
  return pairs.some(([x, y]) => x !== y && x.sort.kind === 'array') ? FALSE : all(pairs.map(([x, y]) => equal(x, y)));
}

/**
 * A member of the descending chain (Hoare §5.4): each loop makes at most `depth` turns, and each procedure at most
 * `depth` nested calls of itself. It is exact for every run that does not meet the cut-off.
 */
export class ChainMember extends Encoder {
  /** Where runs go on beyond this member, and in which state. */
  readonly cutOffs: { readonly owner: Loop | Procedure; readonly reach: Term; readonly state: State }[] = [];
  /** Whether some obligation is that no recursion comes back to a state. */
  comparesCalls = false;
  private readonly open: { readonly procedure: Procedure; readonly state: State }[] = [];

  constructor(
    setting: Setting,
    private readonly depth: number,
  ) {
    super(setting);
  }

  /** The runs that go on beyond this member. */
  get cutOff(): Term {
    return any(this.cutOffs.map(({ reach }) => reach));
  }

  /** The runs that fail in a way that refutes. */
  get fails(): Term {
    return any(
      this.obligations.filter(({ reason }) => reason !== 'feasible').map(({ reach, claim }) => and(reach, not(claim))),
    );
  }

  private cut(owner: Loop | Procedure, path: Path): void {
    this.cutOffs.push({ owner, reach: path.reach, state: new Map(path.state) });
    path.assume(FALSE);
  }

  /** A run that is back in an earlier state can go on for ever. In a loop, it can do nothing that a shorter one cannot. */
  private noteRepeat(path: Path, earlier: readonly State[], { span }: Loop | StatementOf<'call'>): void {
    if (this.depth > MOST_COMPARED) return;
    this.diverge(
      path,
      'termination',
      span,
      'no state repeats',
      any(earlier.map((state) => sameState(state, path.state))),
    );
  }

  protected loop(loop: Loop, start: Path): void {
    const nested: { outer: Path; enabled: Term; inner: Path }[] = [];
    const heads: State[] = [];
    let path = start;
    this.arrive(loop, path, true);
    for (let turns = 0; path.reach !== FALSE; turns++) {
      if (!(loop.bound && this.setting.checksAnnotations)) this.noteRepeat(path, heads, loop);
      if (turns < MOST_COMPARED) heads.push(new Map(path.state));
      const guards = this.guards(loop, path);
      const enabled = any(guards);
      if (and(path.reach, enabled) === FALSE) break;
      if (enabled !== TRUE) {
        const inner = path.split(enabled);
        nested.push({ outer: path, enabled, inner });
        path = inner;
      }
      if (turns === this.depth) this.cut(loop, path);
      else this.turn(loop, path, guards);
    }
    for (const { outer, enabled, inner } of nested.reverse()) {
      outer.join(
        [
          [enabled, inner],
          [not(enabled), outer.split(not(enabled))],
        ],
        true,
      );
    }
  }

  protected callee(statement: StatementOf<'call'>, path: Path): void {
    const { procedure } = statement;
    const enclosing = this.open.filter((call) => call.procedure === procedure);
    this.comparesCalls ||= enclosing.length > 0 && !this.setting.partial;
    // A repeated call may yet return, and lead to new results.
    if (!this.setting.partial)
      this.noteRepeat(
        path,
        enclosing.map(({ state }) => state),
        statement,
      );
    if (enclosing.length > this.depth) {
      this.cut(procedure, path);
      return;
    }
    this.open.push({ procedure, state: new Map(path.state) });
    this.body(procedure, path);
    this.open.pop();
  }
}
