// The symbolic semantics of occam. A thread runs by itself until it has to wait, so a move is a communication,
// a SKIP guard, or some turns of a loop. Control is concrete, and says which guards are open on which channels.
import type { Variable } from '../../core/core';
import type { Channel, Port } from '../../core/occam/process';
import { equal, literal } from '../../logic/structures';
import { substitution } from '../../logic/substitute';
import { int, type Term } from '../../logic/term';
import { defaultValue } from '../../logic/values';
import type { Tense } from '../predicates/vocabulary';
import { type End, isVisible, type Move, type Network, type Node, type NodeOf, type Wire } from './network';
import { type Observed, Relevance } from './relevance';
import type { Rule, Rules } from './rules';

export interface Offer extends Move {
  readonly arm: number;
  readonly wire: Wire;
  readonly port: Port;
  readonly direction: End['direction'];
  readonly visible: boolean;
}

/** Where a thread is. One that has not started has no node. */
export interface Stance {
  readonly id: number;
  readonly node?: Node;
  readonly offers: readonly Offer[];
  /** What it can do with no partner. */
  readonly solos: readonly Move[];
  /** It has met a run-time error, and so it never moves again and is never stable. */
  readonly broken?: boolean;
}

export interface Configuration {
  /** The id of each thread's stance. */
  readonly control: readonly number[];
  readonly store: readonly (Term | undefined)[];
}

export interface Arrival extends Configuration {
  /** Why the run is not followed, if it is not. */
  readonly beyond?: string;
  /** Some thread stopped in a loop whose course depends on symbols. */
  readonly paused?: boolean;
}

/** Answers for the symbols of a run. */
export interface Oracle {
  decide(test: Term): boolean;
  /** A new symbol, for a word that can pass at the port. */
  word(port: Port): Term;
  /** New symbols for the variables, which meet `post`. Undefined if none can. */
  values(frame: readonly Variable[], post: (values: readonly Term[]) => Term): readonly Term[] | undefined;
}

/** The turns of a loop on concrete data that count as one move. */
const TURNS = 64;
/** The values that are followed for a subscript of a channel that depends on symbols, if its array has no size. */
export const MOST_SUBSCRIPTS = 16;
const MOST_SIZED_SUBSCRIPTS = 256;
/** The stance of a thread that is not running. */
export const IDLE = 0;

export class Machine {
  readonly stances: Stance[] = [{ id: IDLE, offers: [], solos: [] }];
  readonly relevance: Relevance;
  private readonly known = new Map<string | number, Stance>();
  /** For the nodes whose stance never depends on the store. */
  private readonly fixed = new Map<Node, Stance>();

  constructor(
    readonly network: Network,
    readonly rules: Rules,
    observed: Observed,
  ) {
    this.relevance = new Relevance(network, rules, observed);
  }

  start(initial: ReadonlyMap<Variable, Term>, oracle: Oracle): Arrival {
    const control = this.network.threads.map(() => IDLE);
    const step = new Step(
      this,
      { control, store: this.relevance.variables.map((variable) => initial.get(variable)) },
      oracle,
    );
    step.run(this.network.start);
    return step.finish();
  }

  internalMoves(control: readonly number[]): Move[] {
    const moves: Move[] = [];
    const senders: number[] = [];
    for (const id of control) {
      const [first] = this.stances[id].offers;
      if (first?.direction === 'out' && !first.visible) senders[first.wire.id] = first.thread;
    }
    for (const id of control) {
      const { offers, solos } = this.stances[id];
      for (const solo of solos) moves.push(solo);
      for (const { thread, arm, wire, direction, visible } of offers)
        if (direction === 'in' && !visible && senders[wire.id] !== undefined)
          moves.push({ thread, arm, partner: senders[wire.id] });
    }
    return moves;
  }

  visibleOffers(control: readonly number[]): Offer[] {
    const found: Offer[] = [];
    for (const id of control) for (const offer of this.stances[id].offers) if (offer.visible) found.push(offer);
    return found;
  }

  isBroken(control: readonly number[]): boolean {
    return control.some((id) => this.stances[id].broken);
  }

  isTerminated(control: readonly number[]): boolean {
    return this.stances[control[0]].node?.kind === 'end';
  }

  nodeOf(control: readonly number[], thread: number): Node {
    return this.stances[control[thread]].node as Node;
  }

  valueOf({ store }: Pick<Configuration, 'store'>, variable: Variable): Term {
    return store[this.relevance.places.get(variable) as number] ?? literal(defaultValue(variable.type), variable.type);
  }

  /** `word` is the value that an input brings, and `after` the primed values. */
  evaluate(
    term: Term,
    configuration: Pick<Configuration, 'store'>,
    word?: Term,
    after?: (variable: Variable) => Term | undefined,
  ): Term {
    if (term.op === 'int' || term.op === 'bool') return term;
    const read = ({ variable, tense }: { variable: Variable; tense: Tense }): Term =>
      (tense === 'after' && after?.(variable)) || this.valueOf(configuration, variable);
    const get = (part: Term): Term | undefined => {
      if (part.op !== 'var' || part.bound) return undefined;
      const meant = this.rules.vocabulary.standsFor(part);
      return meant ? read(meant) : word;
    };
    return get(term) ?? substitution({ get, values: () => [] })(term);
  }

  /** The value of an output. It is undefined for `ANY` and for an input, which leave the value open. */
  offered(configuration: Configuration, { thread, arm, wire }: Offer): Term | undefined {
    const { value } = this.rules.byNode[this.nodeOf(configuration.control, thread).id].arms[arm];
    if (!value || this.relevance.carries(wire.owner)) return value && this.evaluate(value, configuration);
    return literal(defaultValue(value.sort), value.sort);
  }

  /** `word` is the value of a visible event. Undefined if a specification statement has no result. */
  take(configuration: Configuration, { thread, arm, partner }: Move, oracle: Oracle, word?: Term): Arrival | undefined {
    const step = new Step(this, configuration, oracle);
    const node = this.nodeOf(configuration.control, thread);
    if (node.kind === 'pick') return step.pick(node);
    if (node.kind !== 'wait' || arm === undefined) step.run(node);
    else {
      const output = partner === undefined ? undefined : this.stances[configuration.control[partner]].offers[0];
      const value = output ? (this.offered(configuration, output) ?? oracle.word(output.port)) : word;
      step.update(this.rules.byNode[node.id].arms[arm].transfer, value);
      if (output) step.run((this.nodeOf(configuration.control, output.thread) as NodeOf<'wait'>).arms[0].next);
      step.run(node.arms[arm].next);
    }
    return step.finish();
  }

  /** `wires` has an entry for each open arm of a `wait`: its wire, or null for a SKIP guard. */
  stanceAt(node: Node, wires: ReadonlyMap<number, Wire | null> | 'broken' = new Map()): Stance {
    const key =
      wires === 'broken'
        ? -1 - node.id
        : wires.size === 0
          ? node.id
          : `${node.id} ${[...wires].map(([arm, wire]) => `${arm}:${wire?.id}`)}`;
    let stance = this.known.get(key);
    if (stance) return stance;
    const { thread } = node;
    const open = wires === 'broken' ? [] : [...wires];
    const offers = open.flatMap(([arm, wire]): Offer[] => {
      const end = (node as NodeOf<'wait'>).arms[arm].end as End;
      return wire
        ? [{ thread, arm, wire, port: end.port, direction: end.direction, visible: isVisible(end, wire) }]
        : [];
    });
    const busy = wires !== 'broken' && (node.kind === 'test' || node.kind === 'pick');
    const solos = busy
      ? [{ thread, resumes: node.kind === 'test' }]
      : open.flatMap(([arm, wire]) => (wire ? [] : [{ thread, arm }]));
    stance = { id: this.stances.length, node, offers, solos, broken: wires === 'broken' };
    this.stances.push(stance);
    this.known.set(key, stance);
    return stance;
  }

  /** Works out a stance once, if nothing in the node depends on the store. */
  waitingAt(node: NodeOf<'wait'>, workOut: () => Stance): Stance {
    const fixed = this.fixed.get(node);
    if (fixed) return fixed;
    const stance = workOut();
    const isConstant = ({ needs, results }: Rule): boolean =>
      [needs, ...results].every(({ op }) => op === 'int' || op === 'bool');
    if (this.rules.byNode[node.id].arms.every(({ guard, transfer }) => isConstant(guard) && isConstant(transfer)))
      this.fixed.set(node, stance);
    return stance;
  }
}

/** One move under way. */
class Step {
  readonly control: number[];
  store: (Term | undefined)[];
  private beyond?: string;
  private paused = false;
  private turns = 0;
  private symbolic = false;
  private loops?: Set<Node>;

  constructor(
    private readonly machine: Machine,
    from: Configuration,
    private readonly oracle: Oracle,
  ) {
    [this.control, this.store] = [from.control.slice(), from.store.slice()];
  }

  finish(): Arrival {
    const { machine, control, store, beyond, paused } = this;
    if (store.length === 0) return { control, store, beyond, paused };
    const live = store.map((): Term | undefined => undefined);
    for (const id of control) {
      const { node } = machine.stances[id];
      if (node) for (const place of machine.relevance.liveAt(node)) live[place] = store[place];
    }
    return { control, store: live, beyond, paused };
  }

  update({ updates }: Rule, word?: Term): void {
    if (updates.size === 0) return;
    const { machine } = this;
    const changes = [...updates].flatMap(([variable, value]) => {
      const place = machine.relevance.places.get(variable);
      return place === undefined ? [] : [[place, machine.evaluate(value, this, word)] as const];
    });
    for (const [place, value] of changes) this.store[place] = value;
  }

  pick(node: NodeOf<'pick'>): Arrival | undefined {
    const { machine } = this;
    const { frame } = node;
    const [post] = machine.rules.byNode[node.id].own.results;
    const values = this.oracle.values(frame, (picked) =>
      machine.evaluate(post, this, undefined, (variable) => picked[frame.indexOf(variable)]),
    );
    if (!values) return undefined;
    for (const [at, variable] of frame.entries()) {
      const place = machine.relevance.places.get(variable);
      if (place !== undefined) this.store[place] = values[at];
    }
    this.run(node.next);
    return this.finish();
  }

  run(first: Node): void {
    for (let node: Node | undefined = first; node; ) node = this.after(node);
  }

  private holds(test: Term): boolean {
    return this.decide(this.machine.evaluate(test, this));
  }

  private decide(test: Term): boolean {
    this.symbolic ||= test.op !== 'bool';
    return this.oracle.decide(test);
  }

  private rest(node: Node, stance = this.machine.stanceAt(node)): undefined {
    this.control[node.thread] = stance.id;
    return undefined;
  }

  private after(node: Node): Node | undefined {
    const { machine, control } = this;
    const { own } = machine.rules.byNode[node.id];
    if (node.kind === 'test' && node.loop) {
      this.loops ??= new Set();
      const returns = this.loops.has(node);
      const pauses = this.symbolic && returns;
      this.paused ||= pauses;
      if (pauses || (returns && ++this.turns >= TURNS)) return this.rest(node);
      this.loops.add(node);
    }
    if (!this.holds(own.needs)) return this.rest(node, machine.stanceAt(node, 'broken'));
    switch (node.kind) {
      case 'assign':
        this.update(own);
        return node.next;
      case 'test':
        return this.holds(own.results[0]) ? node.yes : node.no;
      case 'wait':
        return this.rest(
          node,
          machine.waitingAt(node, () => this.waiting(node)),
        );
      case 'fork':
        this.rest(node);
        for (const { start } of node.join.branches) this.run(start);
        return node.join;
      case 'join':
        if (!node.branches.every(({ end }) => machine.nodeOf(control, end.thread) === end)) return this.rest(node);
        for (const { end } of node.branches) control[end.thread] = IDLE;
        return node.next;
      case 'end': {
        this.rest(node);
        const { parent } = machine.network.threads[node.thread];
        const above = parent === undefined ? undefined : machine.nodeOf(control, parent);
        return above?.kind === 'join' ? above : undefined;
      }
      case 'beyond':
        this.beyond = node.why;
        return this.rest(node);
      default:
        return this.rest(node);
    }
  }

  /** The guards, the subscripts and the value of an output are all evaluated on arrival, as in the paper. */
  private waiting(node: NodeOf<'wait'>): Stance {
    const { machine } = this;
    const wires = new Map<number, Wire | null>();
    for (const [arm, { guard, transfer }] of machine.rules.byNode[node.id].arms.entries()) {
      if (!this.holds(guard.needs)) return machine.stanceAt(node, 'broken');
      if (!this.holds(guard.results[0])) continue;
      if (!this.holds(transfer.needs)) return machine.stanceAt(node, 'broken');
      const channel = node.arms[arm].end?.port.channel;
      const path =
        channel &&
        transfer.results.map((subscript, depth) => this.pinned(machine.evaluate(subscript, this), channel, depth));
      wires.set(arm, channel ? machine.network.wires.at(channel, path as bigint[]) : null);
    }
    return machine.stanceAt(node, wires);
  }

  private pinned(subscript: Term, { name, sizes }: Channel, depth: number): bigint {
    if (subscript.op === 'int') return subscript.value;
    const most = Math.min(sizes[depth] ?? MOST_SUBSCRIPTS, MOST_SIZED_SUBSCRIPTS);
    for (let value = 0; value < most; value++) if (this.decide(equal(subscript, int(value)))) return BigInt(value);
    this.beyond = `a subscript of \`${name}\` that depends on data is followed only below ${most}`;
    return 0n;
  }
}
