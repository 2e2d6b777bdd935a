// The clauses of a `.pre` file as an observer. It remembers the initial values and the histories that they speak of.
import type { Expr, Variable } from '../../core/core';
import type { Watched } from '../../core/occam/clauses';
import type { Channel } from '../../core/occam/process';
import { allExprs, variablesIn } from '../../core/walk';
import { all, conjuncts } from '../../logic/boolean';
import { substitute } from '../../logic/substitute';
import { bool, type Term, variable } from '../../logic/term';
import { BOOL } from '../../logic/types';
import { type Configuration, MOST_SUBSCRIPTS, type Offer } from '../../semantics/occam/machine';
import type { Network, Wire } from '../../semantics/occam/network';
import type { Reader } from '../../semantics/predicates/vocabulary';
import { expanded } from '../search/expand';
import { leavesOf } from '../search/symbols';
import type { Hints } from '../search/system';
import { Histories, type Shortening } from './histories';
import { type Appearance, appearanceOf, type Memory, type Observer, type Reaction } from './observer';
import { type Fault, fault, type Picker, Player, type Setting } from './setting';

export interface Demands {
  readonly always: readonly Expr[];
  readonly stable: readonly Expr[];
  readonly post: readonly Expr[];
  readonly deadlockFree: boolean;
  readonly watched: readonly Watched[];
}

/** The parts of its memory. */
interface Parts {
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

export class Properties implements Observer {
  readonly seesRefusals: boolean;
  readonly constants: readonly bigint[];
  readonly histories: Histories;
  /** Whether some run has been seen to terminate. */
  terminates = false;
  /** The variables whose initial values a clause needs. */
  private readonly remembered: readonly Variable[];
  private readonly templates = new Map<readonly Expr[], readonly Term[]>();
  private readonly refusals = new Map<Term, Wire>();
  private known?: Shortening;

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
    this.constants = numbersIn([...claims, ...setting.given]);
    this.seesRefusals = demands.stable.length > 0;
    const extents = new Map(demands.watched.map(({ channel }) => [channel, this.extentOf(channel, claims)]));
    this.histories = new Histories(
      demands.watched,
      player.network.wires,
      (channel) => extents.get(channel) as number,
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

  sees(channel: Channel): boolean {
    return this.histories.isWatched(channel);
  }

  grows(position: number): boolean {
    return position >= this.remembered.length;
  }

  private partsOf({ values }: Memory): Parts {
    const { length } = this.remembered;
    return { starts: values.slice(0, length) as Term[], passed: values.slice(length) as Term[] };
  }

  /** The conjuncts of the claims, with a symbol for each history, refusal and variable. */
  private templateOf(claims: readonly Expr[]): readonly Term[] {
    const { vocabulary } = this.setting;
    const refuses = (wire: Wire): Term => {
      const symbol = variable(`refuses!${wire.id}`, BOOL);
      this.refusals.set(symbol, wire);
      return symbol;
    };
    const read: Reader = (each, tense) => this.histories.meaningOf(each, refuses) ?? vocabulary.symbol(each, tense);
    if (!this.templates.has(claims))
      this.templates.set(claims, conjuncts(expanded(vocabulary.instantiation(read)(vocabulary.holds(...claims)))));
    return this.templates.get(claims) as Term[];
  }

  /** An `always` clause needs no appearance. */
  private meaning(template: readonly Term[], { starts, passed }: Parts, appearance?: Appearance): Term | undefined {
    const { vocabulary } = this.setting;
    const get = (symbol: Term): Term | undefined => {
      const wire = this.refusals.get(symbol);
      if (wire) return bool(!appearance?.offers.some((offer) => offer.wire === wire));
      const meant = symbol.op === 'var' && !symbol.bound ? vocabulary.standsFor(symbol) : undefined;
      return (
        meant &&
        ((meant.tense === 'after' && appearance?.finalOf(meant.variable)) ||
          starts[this.remembered.indexOf(meant.variable)])
      );
    };
    return this.histories.instance(substitute(all(template), { get, values: () => [] }), passed);
  }

  /** What comes of it if the template does not hold. */
  private breach(
    kind: Fault,
    template: readonly Term[],
    parts: Parts,
    picker: Picker,
    appearance?: Appearance,
  ): Reaction {
    if (template.length === 0) return undefined;
    const holds = this.meaning(template, parts, appearance);
    if (!holds) return { kind: 'cutoff', why: 'a clause needs a history as a whole' };
    return picker.branch.decide(holds, 'claim') ? undefined : fault(kind);
  }

  /** After an event, only the conjuncts about its channel can have become false. */
  private arrive(parts: Parts, picker: Picker, before?: Parts['passed']): Reaction {
    const due = this.templateOf(this.demands.always).filter(
      (part) => !before || this.histories.hasChanged(part, before, parts.passed),
    );
    const values = [...parts.starts, ...parts.passed];
    return this.breach('always', due, parts, picker) ?? { kind: 'state', control: [], values };
  }

  start(initial: ReadonlyMap<Variable, Term>, picker: Picker): Reaction {
    const starts = this.remembered.map((variable) => initial.get(variable) as Term);
    return this.arrive({ starts, passed: this.histories.empty() }, picker);
  }

  event(memory: Memory, offer: Offer, word: Term, picker: Picker): Reaction {
    const { starts, passed: before } = this.partsOf(memory);
    const passed = this.histories.after(before, offer, word, picker.branch);
    if (!passed)
      return { kind: 'cutoff', why: `the history of \`${offer.wire.name}\` lies beyond those that are kept` };
    return passed === before ? { kind: 'state', ...memory } : this.arrive({ starts, passed }, picker, before);
  }

  stable(memory: Memory, appearance: Appearance, picker: Picker): Reaction {
    const { stable, post, deadlockFree } = this.demands;
    const [{ offers, terminated }, parts] = [appearance, this.partsOf(memory)];
    this.terminates ||= terminated;
    if (offers.length === 0 && !terminated && deadlockFree) return fault('deadlock');
    return (
      this.breach('stable', this.templateOf(stable), parts, picker, appearance) ??
      this.breach('post', terminated ? this.templateOf(post) : [], parts, picker, appearance)
    );
  }

  private get shortening(): Shortening {
    const { always, stable, post } = this.demands;
    const general = (claims: readonly Expr[]): Term => all(this.templateOf(claims));
    this.known ??= this.histories.shortening(general(always), [general(stable), general(post)]);
    return this.known;
  }

  get keepsGrowing(): boolean {
    return !this.shortening.coversAll;
  }

  shortened(memory: Memory): Memory {
    const { starts, passed } = this.partsOf(memory);
    return { control: [], values: [...starts, ...this.shortening.shorten(passed)] };
  }

  names(): string[] {
    return [...this.remembered.map(({ name }) => `old(${name})`), ...this.histories.names];
  }

  hints(memory: Memory, here: Configuration, rich: boolean): Hints {
    const { player, demands } = this;
    const [parts, appearance] = [this.partsOf(memory), appearanceOf(player, here)];
    const clauses = [this.templateOf(demands.always), rich ? this.templateOf(demands.post) : []].flatMap(
      (each) => this.meaning(each, parts, appearance) ?? [],
    );
    const held = here.store.flatMap(leavesOf).filter(({ op }) => op === 'var').length;
    const { quantities, claims } = this.histories.hints(parts.passed, clauses, held);
    return {
      quantities: [...quantities, ...(rich ? player.quantities(here.store) : [])],
      claims: [...claims, ...player.claims(here)],
    };
  }
}
