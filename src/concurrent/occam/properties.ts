// A process against the clauses of a `.pre` file, or by itself.
import type { Expr, Variable } from '../../core/core';
import type { Watched } from '../../core/occam/clauses';
import type { Channel } from '../../core/occam/process';
import { allExprs, variablesIn } from '../../core/walk';
import type { Term } from '../../logic/term';
import { type Arrival, type Configuration, MOST_SUBSCRIPTS, type Offer } from '../../semantics/occam/machine';
import type { Move, Network, Wire } from '../../semantics/occam/network';
import { leavesOf } from '../search/symbols';
import type { Effect, Hints, State, System } from '../search/system';
import type { Description } from './explain';
import { Histories } from './histories';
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

export interface Demands {
  readonly always: readonly Expr[];
  readonly stable: readonly Expr[];
  readonly post: readonly Expr[];
  readonly deadlockFree: boolean;
  readonly watched: readonly Watched[];
}

/** The parts of a state's values. */
interface Parts extends Configuration {
  readonly starts: readonly Term[];
  readonly passed: readonly Term[];
}

function numbersIn(claims: readonly Expr[]): bigint[] {
  return allExprs(claims).flatMap((expr) =>
    expr.kind === 'literal' && typeof expr.value === 'bigint' ? [expr.value] : [],
  );
}

function rootOf(expr: Expr): Variable | undefined {
  return expr.kind === 'index' ? rootOf(expr.args[0]) : expr.kind === 'variable' ? expr.variable : undefined;
}

export class Properties implements System<Label, Fault> {
  readonly endless = 'endless';
  readonly fuses = true;
  readonly constants: readonly bigint[];
  readonly histories: Histories;
  /** Whether some run has been seen to terminate. */
  terminates = false;
  /** The variables whose initial values a clause needs. */
  private readonly remembered: readonly Variable[];

  private constructor(
    private readonly setting: Setting,
    readonly player: Player,
    readonly demands: Demands,
    streams: boolean,
  ) {
    const claims = [...demands.always, ...demands.stable, ...demands.post];
    this.remembered = [...new Set([...variablesIn(claims, 'now'), ...variablesIn(claims, 'start')])].filter(
      ({ scope }) => scope === 'global',
    );
    this.constants = [...player.constants, ...numbersIn([...claims, ...setting.given])];
    this.histories = new Histories(
      demands.watched,
      player.network.wires,
      (channel) => this.extentOf(channel, claims),
      streams,
    );
  }

  static of(setting: Setting, network: Network, demands: Demands): Properties {
    const finals = [...variablesIn(demands.post, 'after')].filter(({ scope }) => scope === 'global');
    const sees = (channel: Channel): boolean => demands.watched.some((each) => each.channel === channel);
    const endsOnly = demands.watched.length + demands.stable.length === 0;
    return new Properties(setting, new Player(network, setting, { finals, sees }, endsOnly), demands, false);
  }

  /** The same check, in the form that an invariant can be about. */
  overStreams(): Properties {
    return new Properties(this.setting, this.player, this.demands, true);
  }

  /** Far enough for each subscript that the process or a clause is seen to use. */
  private extentOf(channel: Channel, claims: readonly Expr[]): number {
    const { network, machine } = this.player;
    const own = this.demands.watched.flatMap((each) => (each.channel === channel ? [each.history, each.refuses] : []));
    const used = network.nodes.flatMap((node) =>
      node.kind === 'wait'
        ? node.arms.flatMap(({ end }, at) =>
            end?.port.channel === channel ? machine.rules.byNode[node.id].arms[at].transfer.results : [],
          )
        : [],
    );
    const named = allExprs(claims).flatMap((expr) =>
      expr.kind === 'index' && own.includes(rootOf(expr) as Variable) && expr.type.kind !== 'int'
        ? numbersIn([expr.args[1]])
        : [],
    );
    const sizes = [
      ...used.map((subscript) => (subscript.op === 'int' ? Number(subscript.value) + 1 : MOST_SUBSCRIPTS)),
      ...named.map((number) => Number(number) + 1),
    ];
    return Math.min(
      1000,
      sizes.reduce((a, b) => Math.max(a, b), 0),
    );
  }

  /** Whether the text shows that there is never a visible event. */
  get isClosedOff(): boolean {
    return this.player.network.nodes.every(
      (node) => node.kind !== 'wait' || node.arms.every(({ end }) => !end || end.port.channel.declared),
    );
  }

  private get firstHistory(): number {
    return this.player.machine.relevance.variables.length + this.remembered.length;
  }

  grows(position: number): boolean {
    return position >= this.firstHistory;
  }

  private partsOf({ control, values }: State): Parts {
    const stored = this.player.machine.relevance.variables.length;
    const starts = values.slice(stored, this.firstHistory) as Term[];
    return { control, store: values.slice(0, stored), starts, passed: values.slice(this.firstHistory) as Term[] };
  }

  private meaning(claims: readonly Expr[], parts: Parts): Term | undefined {
    const { vocabulary } = this.setting;
    const { machine } = this.player;
    const accepted = new Set<Wire>(machine.visibleOffers(parts.control).map(({ wire }) => wire));
    const template = vocabulary.instantiation(
      (variable, tense) =>
        this.histories.meaningOf(variable, accepted) ??
        (tense === 'after' ? machine.valueOf(parts, variable) : parts.starts[this.remembered.indexOf(variable)]),
    )(vocabulary.holds(...claims));
    return this.histories.instance(template, parts.passed);
  }

  /** What comes of it if the claims do not hold. */
  private breach(kind: Fault, claims: readonly Expr[], parts: Parts, picker: Picker): Effect<Fault> | undefined {
    if (claims.length === 0) return undefined;
    const holds = this.meaning(claims, parts);
    if (!holds) return { kind: 'cutoff', why: 'a clause needs a history as a whole' };
    return picker.decide(holds) ? undefined : fault(kind);
  }

  private arrive(
    arrival: Arrival | undefined,
    rest: Omit<Parts, keyof Configuration>,
    news: boolean,
    picker: Picker,
  ): Effect<Fault> | undefined {
    return following(arrival, ({ control, store }) => {
      const breach = news ? this.breach('always', this.demands.always, { ...rest, control, store }, picker) : undefined;
      if (breach || this.player.machine.isBroken(control)) return breach ?? fault('error');
      return {
        kind: 'state',
        control,
        values: rest.starts.length + rest.passed.length === 0 ? store : [...store, ...rest.starts, ...rest.passed],
      };
    });
  }

  start(): Next[] {
    return successorsOf(this.setting, [], {}, 'idle', (picker) => {
      const initial = pickStart(this.setting, picker);
      if (!initial) return undefined;
      const rest = {
        starts: this.remembered.map((variable) => initial.get(variable) as Term),
        passed: this.histories.empty(),
      };
      return this.arrive(this.player.machine.start(initial, picker), rest, true, picker);
    });
  }

  successors(state: State): Next[] {
    const { machine, reduction } = this.player;
    const parts = this.partsOf(state);
    const internal = machine.internalMoves(state.control);
    const offers = machine.visibleOffers(state.control);
    const every = [...internal, ...offers];
    const moves = reduction.among(state.control, reduction.reach === 'all' ? every : internal) ?? every;
    const found = internal.length === 0 ? this.whenStable(parts, state, offers.length === 0) : [];
    for (const move of moves)
      found.push(...('wire' in move ? this.event(parts, state, move as Offer) : this.internal(parts, state, move)));
    return found;
  }

  private whenStable(parts: Parts, { condition }: State, stuck: boolean): Next[] {
    const { stable, post, deadlockFree } = this.demands;
    const terminated = this.player.machine.isTerminated(parts.control);
    this.terminates ||= terminated;
    if (!stuck && stable.length === 0) return [];
    return successorsOf(this.setting, condition, {}, 'idle', (picker) => {
      if (stuck && !terminated && deadlockFree) return fault('deadlock');
      return this.breach('stable', stable, parts, picker) ?? this.breach('post', terminated ? post : [], parts, picker);
    });
  }

  private internal(parts: Parts, { condition }: State, move: Move): Next[] {
    const { machine, pace } = this.player;
    return successorsOf(this.setting, condition, { move }, pace, (picker) =>
      this.arrive(machine.take(parts, move, picker), parts, false, picker),
    );
  }

  private event(parts: Parts, { condition }: State, offer: Offer): Next[] {
    const { machine } = this.player;
    const { wire } = offer;
    return successorsOf(this.setting, condition, { move: offer }, 'visible', (picker) => {
      const word = machine.offered(parts, offer) ?? picker.word(offer.port);
      const passed = this.histories.after(parts.passed, offer, word, picker.branch);
      if (!passed) return { kind: 'cutoff', why: `the history of \`${wire.name}\` lies beyond those that are kept` };
      return this.arrive(
        machine.take(parts, offer, picker, word),
        { starts: parts.starts, passed },
        passed !== parts.passed,
        picker,
      );
    });
  }

  describe(state: State): Description {
    const names = [
      ...this.player.names(),
      ...this.remembered.map(({ name }) => `old(${name})`),
      ...this.histories.names,
    ];
    return { names, span: this.player.whereabouts(state.control) };
  }

  hints(state: State, rich: boolean): Hints {
    const parts = this.partsOf(state);
    const { always, post } = this.demands;
    const clauses = [always, rich ? post : []].flatMap((claims) => this.meaning(claims, parts) ?? []);
    const held = parts.store.flatMap(leavesOf).filter(({ op }) => op === 'var').length;
    const { quantities, claims } = this.histories.hints(parts.passed, clauses, held);
    return {
      quantities: [...quantities, ...(rich ? this.player.quantities(parts.store) : [])],
      claims: [...claims, ...this.player.claims(parts)],
    };
  }
}
