// A process as SPEC, in normal form as in FDR: what it remembers of a trace is the set of states that it may be in.
import type { Variable } from '../../core/core';
import { all } from '../../logic/boolean';
import { equal } from '../../logic/structures';
import { bool, FALSE, type Term, TRUE } from '../../logic/term';
import type { Configuration, Offer } from '../../semantics/occam/machine';
import type { Network } from '../../semantics/occam/network';
import { leavesOf } from '../search/symbols';
import type { Hints } from '../search/system';
import type { Appearance, Memory, Observer, Reaction } from './observer';
import { Escape, type Member, Possibilities, picksValues } from './possibilities';
import { type Fault, fault, type Picker, Player, type Setting } from './setting';

export interface Comparison {
  readonly specification: Network;
  /** The variables whose final values are compared. */
  readonly finals: readonly Variable[];
  /** False in the traces model. */
  readonly refusals: boolean;
}

function memoryOf(members: readonly Member[]): Memory {
  const [control, values]: [number[], (Term | undefined)[]] = [[], []];
  for (const member of members) {
    control.push(Number(member.pending), ...member.control);
    values.push(member.guard, ...member.store);
  }
  return { control, values };
}

export class Refinement implements Observer {
  readonly player: Player;
  readonly constants: readonly bigint[];
  readonly seesRefusals: boolean;
  private readonly other: Player;

  constructor(
    private readonly setting: Setting,
    implementation: Network,
    private readonly comparison: Comparison,
  ) {
    const observed = { finals: comparison.finals, sees: this.sees };
    [this.player, this.other] = [implementation, comparison.specification].map(
      (network) => new Player(network, setting, observed),
    );
    this.constants = this.other.constants;
    this.seesRefusals = comparison.refusals;
  }

  sees(): boolean {
    return true;
  }

  private membersOf({ control, values }: Memory): Member[] {
    const [width, size] = [this.other.network.threads.length, this.other.machine.relevance.variables.length];
    const members: Member[] = [];
    for (let [at, place] = [0, 0]; at < control.length; at += width + 1, place += size + 1) {
      members.push({
        pending: control[at] === 1,
        control: control.slice(at + 1, at + 1 + width),
        guard: values[place] as Term,
        store: values.slice(place + 1, place + 1 + size),
      });
    }
    return members;
  }

  private reaction(picker: Picker, step: (possibilities: Possibilities) => Member[] | Fault): Reaction {
    try {
      const members = step(new Possibilities(this.setting, this.other, picker.branch));
      return typeof members === 'string' ? fault(members) : { kind: 'state', ...memoryOf(members) };
    } catch (error) {
      if (!(error instanceof Escape)) throw error;
      return error.beyond === undefined ? undefined : { kind: 'cutoff', why: error.beyond };
    }
  }

  start(initial: ReadonlyMap<Variable, Term>, picker: Picker): Reaction {
    return this.reaction(picker, (set) =>
      set.closure(set.ways(TRUE, (choosing) => this.other.machine.start(initial, choosing))),
    );
  }

  event(memory: Memory, { wire }: Offer, word: Term, picker: Picker): Reaction {
    return this.reaction(picker, (set) => {
      const next = set.afterEvent(this.membersOf(memory), wire, word);
      return next.length === 0 ? 'trace' : set.closure(next);
    });
  }

  /**
   * Takes SPEC further round its loops. Where divergence allows anything, this may go on for ever, unless SPEC could put
   * the end off by what it picks.
   */
  unfinished(memory: Memory): ReturnType<NonNullable<Observer['unfinished']>> {
    const members = this.membersOf(memory);
    const pending = members.filter((member) => member.pending).map((member) => ({ ...member, pending: false }));
    if (pending.length === 0) return undefined;
    const settled = members.filter((member) => !member.pending);
    const mayLast = this.setting.strict && !pending.some(({ store }) => store.some(picksValues));
    return {
      pace: mayLast ? 'idle' : 'silent',
      step: (picker) => this.reaction(picker, (set) => set.closure(pending, settled)),
    };
  }

  /** SPEC must be able to end in the same state, or to be stable while it accepts no more than IMPL does. */
  stable(memory: Memory, { offers, terminated, finalOf }: Appearance, picker: Picker): Reaction {
    const { machine } = this.other;
    const [members, set] = [this.membersOf(memory), new Possibilities(this.setting, this.other, picker.branch)];
    if (terminated) {
      const agrees = (member: Member): Term =>
        machine.isTerminated(member.control)
          ? all(this.comparison.finals.map((variable) => equal(finalOf(variable), machine.valueOf(member, variable))))
          : FALSE;
      return set.some(members, agrees) ? undefined : fault('final');
    }
    if (!this.comparison.refusals) return undefined;
    const accepted = new Map(
      offers.map(({ wire, direction, value, port }) => [
        wire,
        direction === 'in' ? undefined : (value ?? picker.word(port)),
      ]),
    );
    const refusesAsMuch = (member: Member): Term => {
      const { control } = member;
      if (machine.isTerminated(control) || machine.isBroken(control) || machine.internalMoves(control).length > 0)
        return FALSE;
      return all(
        machine.visibleOffers(control).map((offer) => {
          const [theirs, ours] = [machine.offered(member, offer), accepted.get(offer.wire)];
          return theirs && ours ? equal(theirs, ours) : bool(accepted.has(offer.wire));
        }),
      );
    };
    return set.some(members, refusesAsMuch) ? undefined : fault('refusal');
  }

  /**
   * Where SPEC hides its choices, the set of its states can grow with each event. At each of its control points, the
   * member that shares the most with IMPL is often all that it takes.
   */
  narrowed(memory: Memory, { store }: Configuration): Memory {
    const [members, names, ownNames] = [this.membersOf(memory), this.other.names(), this.player.names()];
    const held = new Set(store.flatMap(leavesOf));
    const shared = (member: Member): number =>
      member.store.flatMap(leavesOf).filter((leaf) => held.has(leaf)).length +
      member.store.filter(
        (value, at) => value && store.some((own, place) => own === value && ownNames[place] === names[at]),
      ).length;
    const pointOf = ({ control, pending }: Member): string => `${control} ${pending}`;
    const best = new Map<string, Member>();
    for (const member of members.toSorted((a, b) => shared(a) - shared(b))) best.set(pointOf(member), member);
    return memoryOf(members.filter((member) => best.get(pointOf(member)) === member));
  }

  names(memory: Memory): string[] {
    return this.membersOf(memory).flatMap((_, at, { length }) => [
      '',
      ...this.other.names(length > 1 ? `spec${at + 1}.` : 'spec.'),
    ]);
  }

  hints(memory: Memory, here: Configuration, rich: boolean): Hints {
    const { player, other } = this;
    const members = this.membersOf(memory).slice(0, 2);
    return {
      quantities: rich ? [player, other].flatMap((each) => each.quantities([...here.store, ...memory.values])) : [],
      claims: [...player.claims(here), ...members.flatMap((member) => other.claims(member))],
    };
  }
}
