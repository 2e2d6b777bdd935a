// Refinement between processes: each state of IMPL is paired with the set of states that SPEC may be in.
import type { Variable } from '../../core/core';
import { all } from '../../logic/boolean';
import { equal } from '../../logic/structures';
import { bool, FALSE, type Term, TRUE } from '../../logic/term';
import type { Arrival, Configuration, Offer } from '../../semantics/occam/machine';
import type { Network } from '../../semantics/occam/network';
import type { Effect, Hints, State, System } from '../search/system';
import type { Description } from './explain';
import { likest } from './likeness';
import { Escape, type Member, Possibilities, picksValues } from './possibilities';
import {
  type Fault,
  fault,
  following,
  type Label,
  type Next,
  type Picker,
  Player,
  pickStart,
  type Setting,
  successorsOf,
} from './setting';

export interface Comparison {
  readonly specification: Network;
  /** The variables whose final values are compared. */
  readonly finals: readonly Variable[];
  /** False in the traces model. */
  readonly refusals: boolean;
}

export class Refinement implements System<Label, Fault> {
  readonly endless?: Fault;
  readonly fuses = true;
  readonly constants: readonly bigint[];
  private readonly own: Player;
  private readonly other: Player;

  /** With `follows`, SPEC keeps only the states that are most like IMPL's. That can prove, but its faults may be none. */
  constructor(
    private readonly setting: Setting,
    implementation: Network,
    private readonly comparison: Comparison,
    private readonly follows = false,
  ) {
    const observed = { finals: comparison.finals, sees: () => true };
    [this.own, this.other] = [implementation, comparison.specification].map(
      (network) => new Player(network, setting, observed),
    );
    this.constants = [...this.own.constants, ...this.other.constants];
    if (setting.strict) this.endless = 'endless';
  }

  private pack(here: Configuration, possible: readonly Member[]): Effect<Fault> {
    const { control, store } = here;
    // Until IMPL has made its own choices, there is no telling which of SPEC's will match them.
    const narrows = this.follows && this.own.machine.internalMoves(control).length === 0;
    const members = narrows ? likest(possible, this.other.names(), here, this.own.names()) : possible;
    return {
      kind: 'state',
      control: [...control, ...members.flatMap((member) => [Number(member.pending), ...member.control])],
      values: [...store, ...members.flatMap((member) => [member.guard, ...member.store])],
    };
  }

  private unpack({ control, values }: State): [Configuration, Member[]] {
    const [[threads, places], [width, size]] = [this.own, this.other].map(({ network, machine }) => [
      network.threads.length,
      machine.relevance.variables.length,
    ]);
    const members: Member[] = [];
    for (let [at, place] = [threads, places]; at < control.length; at += width + 1, place += size + 1) {
      const store = values.slice(place + 1, place + 1 + size);
      members.push({
        pending: control[at] === 1,
        control: control.slice(at + 1, at + 1 + width),
        guard: values[place] as Term,
        store,
      });
    }
    return [{ control: control.slice(0, threads), store: values.slice(0, places) }, members];
  }

  /** SPEC moves first, since IMPL is free to do anything once SPEC may diverge. */
  private both(
    picker: Picker,
    specification: (possibilities: Possibilities) => Member[] | Fault,
    implementation: () => Arrival | undefined,
  ): Effect<Fault> | undefined {
    try {
      const members = specification(new Possibilities(this.setting, this.other, picker.branch));
      return typeof members === 'string'
        ? fault(members)
        : following(implementation(), (arrival) => this.pack(arrival, members));
    } catch (error) {
      if (!(error instanceof Escape)) throw error;
      return error.beyond === undefined ? undefined : { kind: 'cutoff', why: error.beyond };
    }
  }

  start(): Next[] {
    return successorsOf(this.setting, [], {}, 'idle', (picker) => {
      const initial = pickStart(this.setting, picker);
      if (!initial) return undefined;
      return this.both(
        picker,
        (set) => set.closure(set.ways(TRUE, (choosing) => this.other.machine.start(initial, choosing))),
        () => this.own.machine.start(initial, picker),
      );
    });
  }

  successors(state: State): Next[] {
    const { machine, reduction, pace } = this.own;
    const { setting } = this;
    const { condition } = state;
    const [here, members] = this.unpack(state);
    if (members.some(({ pending }) => pending)) return this.catchUp(here, members, condition);
    if (machine.isBroken(here.control)) return successorsOf(setting, condition, {}, 'idle', () => fault('error'));
    const internal = machine.internalMoves(here.control);
    const enough = reduction.among(here.control, internal);
    const offers = enough ? [] : machine.visibleOffers(here.control);
    return [
      ...(internal.length > 0
        ? []
        : successorsOf(setting, condition, {}, 'idle', (picker) => this.whenStable(here, offers, members, picker))),
      ...(enough ?? internal).flatMap((move) =>
        successorsOf(setting, condition, { move }, pace, (picker) =>
          following(machine.take(here, move, picker), (arrival) => this.pack(arrival, members)),
        ),
      ),
      ...offers.flatMap((offer) =>
        successorsOf(setting, condition, { move: offer }, 'visible', (picker) =>
          this.event(here, offer, members, picker),
        ),
      ),
    ];
  }

  /**
   * Takes SPEC further round its loops. A loop of IMPL's turns with it, so that an invariant can relate the two.
   * Where divergence allows anything, this may go on for ever, unless SPEC could put the end off by what it picks.
   */
  private catchUp(here: Configuration, members: readonly Member[], condition: readonly Term[]): Next[] {
    const { machine } = this.own;
    const move = machine.internalMoves(here.control).find(({ resumes }) => resumes);
    const pending = members.filter((member) => member.pending).map((member) => ({ ...member, pending: false }));
    const settled = members.filter((member) => !member.pending);
    const mayLast = this.setting.strict && !pending.some(({ store }) => store.some(picksValues));
    return successorsOf(this.setting, condition, { move, catchesUp: true }, mayLast ? 'idle' : 'silent', (picker) =>
      this.both(
        picker,
        (set) => set.closure(pending, settled),
        () => (move ? machine.take(here, move, picker) : here),
      ),
    );
  }

  private event(
    here: Configuration,
    offer: Offer,
    members: readonly Member[],
    picker: Picker,
  ): Effect<Fault> | undefined {
    const { machine } = this.own;
    const word = machine.offered(here, offer) ?? picker.word(offer.port);
    return this.both(
      picker,
      (set) => {
        const next = set.afterEvent(members, offer.wire, word);
        return next.length === 0 ? 'trace' : set.closure(next);
      },
      () => machine.take(here, offer, picker, word),
    );
  }

  /** SPEC must be able to end in the same state, or to be stable while it accepts no more than IMPL does. */
  private whenStable(
    here: Configuration,
    offers: readonly Offer[],
    members: readonly Member[],
    picker: Picker,
  ): Effect<Fault> | undefined {
    const [own, other] = [this.own.machine, this.other.machine];
    const set = new Possibilities(this.setting, this.other, picker.branch);
    if (own.isTerminated(here.control)) {
      const agrees = (member: Member): Term =>
        other.isTerminated(member.control)
          ? all(
              this.comparison.finals.map((variable) =>
                equal(own.valueOf(here, variable), other.valueOf(member, variable)),
              ),
            )
          : FALSE;
      return set.some(members, agrees) ? undefined : fault('final');
    }
    if (!this.comparison.refusals) return undefined;
    const accepted = new Map(
      offers.map((offer) => [
        offer.wire,
        offer.direction === 'in' ? undefined : (own.offered(here, offer) ?? picker.word(offer.port)),
      ]),
    );
    const refusesAsMuch = (member: Member): Term => {
      const { control } = member;
      if (other.isTerminated(control) || other.isBroken(control) || other.internalMoves(control).length > 0)
        return FALSE;
      return all(
        other.visibleOffers(control).map((offer) => {
          const [theirs, ours] = [other.offered(member, offer), accepted.get(offer.wire)];
          return theirs && ours ? equal(theirs, ours) : bool(accepted.has(offer.wire));
        }),
      );
    };
    return set.some(members, refusesAsMuch) ? undefined : fault('refusal');
  }

  describe(state: State): Description {
    const [here, members] = this.unpack(state);
    const theirs = members.flatMap((_, at) => [
      '',
      ...this.other.names(members.length > 1 ? `spec${at + 1}.` : 'spec.'),
    ]);
    return { names: [...this.own.names(), ...theirs], span: this.own.whereabouts(here.control) };
  }

  hints(state: State, rich: boolean): Hints {
    const [here, members] = this.unpack(state);
    return {
      quantities: rich ? [this.own, this.other].flatMap((player) => player.quantities(state.values)) : [],
      claims: [...this.own.claims(here), ...members.slice(0, 2).flatMap((member) => this.other.claims(member))],
    };
  }
}
