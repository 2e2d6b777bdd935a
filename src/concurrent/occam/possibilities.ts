// The set of states that SPEC may be in after a trace. Its choices are existential: a branch is one more member, and a
// value that it picks is a symbol that a member's guard constrains.
import { all, any, not } from '../../logic/boolean';
import { exists } from '../../logic/quantifiers';
import { equal } from '../../logic/structures';
import { FALSE, type Term, TRUE } from '../../logic/term';
import type { Arrival, Configuration } from '../../semantics/occam/machine';
import type { Wire } from '../../semantics/occam/network';
import { type Branch, nextTrail, type Stake } from '../search/branching';
import { isExistential, isSimple, joined, solved, someValue, symbolsOf } from '../search/symbols';
import { Picker, type Player, type Setting } from './setting';

export interface Member extends Configuration {
  readonly guard: Term;
  /** Its internal moves have yet to be followed. */
  readonly pending: boolean;
}

/** Ends the work on a branch: SPEC allows anything from here, or, with `beyond`, cannot be followed. */
export class Escape {
  constructor(readonly beyond?: string) {}
}

/** The members that are followed in one step of the search. */
const MOST_FOLLOWED = 2000;

export function picksValues(term: Term | undefined): boolean {
  return term !== undefined && symbolsOf(term).some(isExistential);
}

/** Whether SPEC can have picked values for which the term holds. */
function possibly(term: Term, branch: Branch): boolean {
  if (!picksValues(term)) return branch.decide(term, 'match');
  const facts = joined([term]);
  if (facts.every((fact) => isSimple(fact) && symbolsOf(fact).every(isExistential))) return true;
  return branch.decide(exists(symbolsOf(term).filter(isExistential), term));
}

function keyOf({ control, store, guard }: Member): string {
  return `${control} ${store.map((value) => value?.id)} ${guard.id}`;
}

/** A test on what SPEC has picked splits the member, and any other splits the search. */
class Choosing implements Branch {
  private next = 0;

  constructor(
    public guard: Term,
    private readonly outer: Branch,
    private readonly trail: boolean[],
  ) {}

  decide(test: Term, stake?: Stake): boolean {
    if (!picksValues(test)) return this.outer.decide(test, stake);
    const [yes, no] = [test, not(test)].map((fact) => all([this.guard, fact]));
    if (yes === FALSE || no === FALSE) return no === FALSE;
    this.trail[this.next] ??= true;
    this.guard = this.trail[this.next] ? yes : no;
    return this.trail[this.next++];
  }

  assume(fact: Term): void {
    this.guard = all([this.guard, fact]);
  }
}

export class Possibilities {
  constructor(
    private readonly setting: Setting,
    private readonly player: Player,
    private readonly branch: Branch,
  ) {}

  /** Each way in which SPEC can take a step from a member with this guard. */
  ways(guard: Term, step: (picker: Picker) => Arrival | undefined): Member[] {
    const found: Member[] = [];
    const trail: boolean[] = [];
    do {
      const choosing = new Choosing(guard, this.branch, trail);
      const arrival = step(new Picker(this.setting.words, choosing, someValue));
      const member = arrival && this.admitted(arrival, choosing.guard);
      if (member) found.push(member);
    } while (nextTrail(trail));
    return found;
  }

  private admitted({ control, store, beyond, paused = false }: Arrival, guard: Term): Member | undefined {
    const state =
      guard === TRUE
        ? { values: store, condition: [] }
        : solved({ control, values: store, condition: joined([guard]) }, isExistential);
    const rest = all(state.condition);
    if (!possibly(rest, this.branch)) return undefined;
    if (beyond !== undefined) throw new Escape(beyond);
    if (this.setting.strict && this.player.machine.isBroken(control)) throw new Escape();
    return {
      control,
      store: state.values,
      guard: state.values.some(picksValues) ? all(state.condition.filter(picksValues)) : TRUE,
      pending: paused,
    };
  }

  afterEvent(members: readonly Member[], wire: Wire, word: Term): Member[] {
    const { machine } = this.player;
    return members.flatMap((member) =>
      machine
        .visibleOffers(member.control)
        .filter((offer) => offer.wire === wire)
        .flatMap((offer) =>
          this.ways(member.guard, (picker) => {
            const own = machine.offered(member, offer);
            return own && !picker.branch.decide(equal(own, word), 'match')
              ? undefined
              : machine.take(member, offer, picker, word);
          }),
        ),
    );
  }

  /** Follows the internal moves of `roots`, and adds to `settled` the members that an observer could tell. */
  closure(roots: readonly Member[], settled: readonly Member[] = []): Member[] {
    const { machine, reduction } = this.player;
    const kept = new Map(settled.map((member) => [keyOf(member), member]));
    const waiting = new Map<string, Member>();
    const open = new Map<string, boolean>();
    const visit = (member: Member, isRoot: boolean): void => {
      const key = keyOf(member);
      if (open.get(key) && this.setting.strict) throw new Escape();
      if (open.has(key)) return;
      if (member.pending || (open.size >= MOST_FOLLOWED && !isRoot)) {
        waiting.set(key, { ...member, pending: true });
        return;
      }
      open.set(key, true);
      const internal = machine.internalMoves(member.control);
      const enough = reduction.among(member.control, internal);
      if (!enough && (internal.length === 0 || machine.visibleOffers(member.control).length > 0)) kept.set(key, member);
      for (const move of enough ?? internal)
        for (const next of this.ways(member.guard, (picker) => machine.take(member, move, picker))) visit(next, false);
      open.set(key, false);
    };
    for (const root of roots) visit(root, true);
    const found = [...kept, ...[...waiting].filter(([key]) => !open.has(key))];
    return found.sort(([a], [b]) => (a < b ? -1 : 1)).map(([, member]) => member);
  }

  /** Whether some member passes the test, for some values that it may have picked. */
  some(members: readonly Member[], test: (member: Member) => Term): boolean {
    return possibly(any(members.map((member) => all([member.guard, test(member)]))), this.branch);
  }
}
