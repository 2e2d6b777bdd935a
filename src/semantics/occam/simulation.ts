// The interpreter of occam: one concrete run, a move at a time. It shares no evaluation with the symbolic machine.
import type { Expr, Target, Variable } from '../../core/core';
import type { Port } from '../../core/occam/process';
import { jsonWord } from '../../core/occam/words';
import { defaultValue, jsonValue, type Value } from '../../logic/values';
import type { Communication, Step } from '../../result/run';
import { excerpt, type Span } from '../../source/source';
import { checkFits, checkIndex, type Evaluator, Undefined, type Valuation } from '../interpreter/evaluator';
import { type Arm, type End, isVisible, type Move, type Network, type Node, type NodeOf, type Wire } from './network';

/** What a waiting thread is ready for. A SKIP guard has no wire, and only a plain output has a value. */
export interface Readiness {
  readonly thread: number;
  readonly arm: number;
  readonly source: Arm;
  readonly wire?: Wire;
  readonly visible: boolean;
  readonly value?: Value;
}

interface Place {
  readonly node: Node;
  readonly ready: readonly Readiness[];
  readonly failure?: Undefined;
}

export type Recorder = (span: Span, step: Pick<Step, 'statement' | 'changes' | 'process' | 'communication'>) => void;

/** The turns of a loop after which a thread lets the others have a go. */
const TURNS = 100;

export class Simulation {
  /** By thread. One that has not started has none. */
  private places: (Place | undefined)[] = [];
  /** By slot. */
  private values: Value[] = [];
  private turns = 0;
  /** The loops that this move has come to since a value last changed. One more turn of those shows nothing new. */
  private readonly spinning = new Set<Node>();

  private constructor(
    readonly network: Network,
    private readonly evaluator: Evaluator,
    private readonly record?: Recorder,
  ) {}

  static from(
    network: Network,
    initial: ReadonlyMap<Variable, Value>,
    evaluator: Evaluator,
    record?: Recorder,
  ): Simulation {
    const simulation = new Simulation(network, evaluator, record);
    for (const [{ slot }, value] of initial) simulation.values[slot] = value;
    simulation.run(network.start);
    return simulation;
  }

  copy(): Simulation {
    return Object.assign(new Simulation(this.network, this.evaluator), {
      places: [...this.places],
      values: this.values.slice(),
    });
  }

  readonly read: Valuation = ({ slot, type }) => this.values[slot] ?? defaultValue(type);

  /** Equal for equal states. */
  get key(): string {
    return JSON.stringify([
      this.places.map((place) => place && [place.node.id, !place.failure]),
      this.values.map(jsonValue),
    ]);
  }

  get terminated(): boolean {
    return this.places[0]?.node.kind === 'end';
  }

  /** The run-time error that a thread has met, if one has. */
  get failure(): Undefined | undefined {
    return this.places.find((place) => place?.failure)?.failure;
  }

  /** The threads that wait for a communication or have stopped, with where they do. */
  get waiting(): { readonly node: Node; readonly ready: readonly Readiness[] }[] {
    return this.places.flatMap((place) => (place?.node.kind === 'wait' && !place.failure ? [place] : []));
  }

  get offers(): Readiness[] {
    return this.waiting.flatMap(({ ready }) => ready.filter(({ visible }) => visible));
  }

  /** Whether it has come to something that is not followed. */
  get lost(): boolean {
    return this.places.some((place) => place?.node.kind === 'beyond');
  }

  get internalMoves(): Move[] {
    const hidden = this.waiting.flatMap(({ ready }) => ready.filter(({ visible }) => !visible));
    const senders = new Map(
      hidden.flatMap(({ wire, source, thread }) => (source.end?.direction === 'out' ? [[wire, thread]] : [])),
    );
    const busy = this.places.flatMap((place, thread) =>
      !place?.failure && (place?.node.kind === 'test' || place?.node.kind === 'pick')
        ? [{ thread, resumes: place.node.kind === 'test' }]
        : [],
    );
    const guarded = hidden.flatMap(({ thread, arm, wire, source }): Move[] => {
      if (!wire) return [{ thread, arm }];
      return source.end?.direction === 'in' && senders.has(wire) ? [{ thread, arm, partner: senders.get(wire) }] : [];
    });
    return [...guarded, ...busy];
  }

  get stable(): boolean {
    return !this.failure && !this.lost && this.internalMoves.length === 0;
  }

  get moves(): Move[] {
    return [...this.internalMoves, ...this.offers.map(({ thread, arm }) => ({ thread, arm }))];
  }

  /** Where the thread stands, or else the nearest one above it that has started. */
  placeOf(thread: number): Node {
    return this.places[thread]?.node ?? this.placeOf(this.network.threads[thread].parent as number);
  }

  /** Whether the thread is in the middle of a loop of its own. */
  isRunning(thread: number): boolean {
    return this.places[thread]?.node.kind === 'test' && !this.places[thread].failure;
  }

  readiness({ thread, arm }: Move): Readiness | undefined {
    return this.places[thread]?.ready.find((each) => each.arm === arm);
  }

  /** Where the value of a communication comes from: the output, if that is one of this process's. */
  portOf(move: Move): Port | undefined {
    return this.readiness(move.partner === undefined ? move : { thread: move.partner, arm: 0 })?.source.end?.port;
  }

  /** `pick` gives each value that the move leaves open. Says false if they do not meet a specification statement. */
  take(move: Move, pick: (owner: Variable | Wire) => Value): boolean {
    const { thread, partner } = move;
    const { node } = this.places[thread] as Place;
    const own = this.readiness(move);
    this.turns = 0;
    this.spinning.clear();
    if (node.kind === 'pick') return this.picked(node, node.frame.map(pick));
    if (!own) this.run(node);
    else if (!own.wire) {
      this.note(own.source.span, thread, `ALT: ${excerpt(own.source.span, 40)}`, []);
      this.run(own.source.next);
    } else {
      const sender = partner === undefined ? undefined : (this.places[partner] as Place).ready[0];
      const value = (sender ?? own).value ?? pick(own.wire);
      const { targets, span, end } = own.source;
      this.store(
        targets,
        targets.map(() => value),
      );
      const [from, to] = (end?.direction === 'in' ? [partner, thread] : [thread]).map((each) =>
        each === undefined ? undefined : this.network.threads[each].name,
      );
      const communication = {
        channel: own.wire.name,
        value: jsonWord((end as End).port, value),
        ...(from && { from }),
        ...(to && { to }),
      };
      this.note(span, thread, excerpt(span), targets, communication);
      if (sender) this.run(sender.source.next);
      this.run(own.source.next);
    }
    return true;
  }

  private picked({ frame, post, next, span, thread }: NodeOf<'pick'>, values: readonly Value[]): boolean {
    const read: Valuation = (variable, moment) =>
      moment === 'after' && frame.includes(variable) ? values[frame.indexOf(variable)] : this.read(variable, moment);
    if (!post.every((claim) => this.evaluator.holds(claim, read))) return false;
    for (const [at, { slot }] of frame.entries()) this.values[slot] = values[at];
    this.note(
      span,
      thread,
      excerpt(span),
      frame.map((variable) => ({ variable })),
    );
    this.run(next);
    return true;
  }

  private note(
    span: Span,
    thread: number,
    statement: string,
    targets: readonly Pick<Target, 'variable'>[],
    communication?: Communication,
  ): void {
    if (!this.record) return;
    const shown = targets.filter(({ variable }) => !variable.name.includes(' '));
    const changes = Object.fromEntries(
      shown.map(({ variable }) => [variable.name, jsonValue(this.read(variable, 'now'))]),
    );
    this.record(span, {
      statement,
      changes,
      process: this.network.threads[thread].name,
      ...(communication && { communication }),
    });
  }

  private value(expr: Expr): Value {
    return this.evaluator.value(expr, this.read);
  }

  /** The value of the target's variable once `value` is stored there. */
  private stored({ variable, span, type }: Target, indices: readonly Value[], value?: Value): Value {
    const into = (old: Value, [index, ...rest]: readonly Value[]): Value => {
      if (index === undefined) return value === undefined ? old : checkFits(value, type, span);
      const array = old as readonly Value[];
      const at = checkIndex(array, index as bigint, span);
      return array.with(at, into(array[at], rest));
    };
    return into(this.read(variable, 'now'), indices);
  }

  /** A missing value stores nothing, and only checks the subscripts. */
  private store(targets: readonly Target[], values: readonly Value[]): void {
    const subscripts = targets.map(({ indices }) => indices.map((index) => this.value(index)));
    for (const [at, target] of targets.entries()) {
      const [{ slot }, value] = [target.variable, this.stored(target, subscripts[at], values[at])];
      if (value !== this.values[slot]) this.spinning.clear();
      this.values[slot] = value;
    }
  }

  private readyAt({ arms, thread }: NodeOf<'wait'>): Readiness[] {
    return arms.flatMap((source, arm): Readiness[] => {
      if (source.condition && !this.value(source.condition)) return [];
      const { end, targets, value } = source;
      if (!end) return [{ thread, arm, source, visible: false }];
      const wire = this.network.wires.at(
        end.port.channel,
        end.port.indices.map((index) => this.value(index) as bigint),
      );
      this.store(targets, []);
      return [{ thread, arm, source, wire, visible: isVisible(end, wire), value: value && this.value(value) }];
    });
  }

  /** Runs a thread until it has to wait, or has had its turns. */
  private run(first: Node): void {
    for (let node: Node | undefined = first; node; ) {
      this.places[node.thread] = { node, ready: [] };
      try {
        node = this.after(node);
      } catch (error) {
        if (!(error instanceof Undefined) || !node) throw error;
        this.places[node.thread] = { node, ready: [], failure: error };
        return;
      }
    }
  }

  private after(node: Node): Node | undefined {
    const { thread, span } = node;
    switch (node.kind) {
      case 'assign':
        this.store(
          node.targets,
          node.values.map((value) => this.value(value)),
        );
        if (!node.quiet) this.note(span, thread, excerpt(span), node.targets);
        return node.next;
      case 'test': {
        if (node.loop && (this.spinning.has(node) || ++this.turns > TURNS)) return undefined;
        if (node.loop) this.spinning.add(node);
        const holds = this.value(node.condition);
        if (node.loop === 'while' && holds && node.yes === node) this.note(span, thread, excerpt(span), []);
        return holds ? node.yes : node.no;
      }
      case 'wait':
        this.places[thread] = { node, ready: this.readyAt(node) };
        return undefined;
      case 'fork':
        for (const { start } of node.join.branches) this.run(start);
        return node.join;
      case 'join':
        if (!node.branches.every(({ end }) => this.places[end.thread]?.node === end)) return undefined;
        for (const { end } of node.branches) this.places[end.thread] = undefined;
        return node.next;
      case 'end': {
        const parent = this.places[this.network.threads[thread].parent ?? -1]?.node;
        return parent?.kind === 'join' ? parent : undefined;
      }
      default:
        return undefined;
    }
  }
}
