// The local states of the threads of a process, each with its moves as routines. A variable belongs to one thread at a
// time, so a thread's half of a move depends only on where it stands, its own values, and the word that it is given.
import type { Variable } from '../../core/core';
import { isTag, typeOf } from '../../core/occam/words';
import { index, literal, store } from '../../logic/structures';
import { int, type Term } from '../../logic/term';
import { defaultValue } from '../../logic/values';
import { type Arrival, type Configuration, IDLE, type Offer, type Stance } from '../../semantics/occam/machine';
import type { Move, Node, NodeOf } from '../../semantics/occam/network';
import type { Data } from '../compiled/data';
import { Unfit } from '../compiled/model';
import { type Change, type Local, Part, Routine, type Step } from '../compiled/routines';
import { Table, Trie } from '../compiled/table';
import type { Tracer } from '../compiled/tracer';
import { Picker, type Player, type Setting } from './setting';

/** A move of one thread. It has a wire if it is a hidden input, and an event if it is visible. */
export class Action {
  /** By the number of the word that it takes in. */
  readonly inputs = new Table<Routine>();

  constructor(
    readonly move: Move,
    /** For an input, this only makes the word that the environment gives. */
    readonly routine: Routine | undefined,
    readonly takesWord = false,
    readonly wire = -1,
    readonly partners: readonly number[] = [],
    readonly event = -1,
  ) {}
}

export class ThreadState {
  readonly actions: Action[] = [];
  /** The hidden wire on which it waits to output, and that output. */
  wire = -1;
  output: Routine | undefined = undefined;
  /** The threads that it waits for, if it stands at the end of a PAR. Their local states say how it goes on. */
  branches: readonly number[] | undefined = undefined;
  readonly joins = new Trie<Routine>();
  /** Whether its moves, once they are open, are all that it can do, and may go before those of other threads. */
  isCommitted = false;
  /** Equal for the local states that look alike from outside, and 0 for those that show nothing. */
  appearance = 0;
  readonly hasEnded: boolean;

  constructor(
    readonly stance: Stance,
    readonly values: Local['values'],
  ) {
    this.hasEnded = stance.node?.kind === 'end';
  }
}

export class Threads {
  readonly parts: readonly Part<ThreadState>[];
  private readonly appearances = new Map<string, number>();
  private readonly written = new Map<Variable, { readonly thread: number; readonly path: readonly bigint[] }[]>();

  /** With `eventsFirst`, visible events may be reordered too. */
  constructor(
    private readonly setting: Setting,
    private readonly player: Player,
    data: Data,
    private readonly eventsFirst: boolean,
  ) {
    this.parts = player.network.threads.map(() => new Part(data.reserve(), (local) => this.compile(local)));
  }

  pickerOf(tracer: Tracer): Picker {
    return new Picker(this.setting.words, tracer, tracer.fresh);
  }

  /** With every other thread at rest. */
  configurationOf(states: readonly ThreadState[]): Configuration {
    const { network, machine } = this.player;
    const control = Array<number>(network.threads.length).fill(IDLE);
    const values = Array<Term | undefined>(machine.relevance.variables.length).fill(undefined);
    for (const { stance, values: own } of states) {
      if (!stance.node) continue;
      control[stance.node.thread] = stance.id;
      for (const [at, place] of machine.relevance.liveAt(stance.node).entries()) values[place] = own[at];
    }
    return { control, store: values };
  }

  /** The local states after a move from `before`. */
  changeOf(before: Pick<Configuration, 'control'>, arrival: Arrival | undefined, word?: Term): Change | 'violation' {
    const { machine } = this.player;
    if (!arrival || arrival.beyond !== undefined) throw new Unfit(arrival?.beyond ?? 'a specification has no result');
    const locals: Change['locals'][number][] = [];
    for (let thread = 0; thread < arrival.control.length; thread++) {
      const { id, node, broken } = machine.stances[arrival.control[thread]];
      if (broken) return 'violation';
      const values = node && machine.relevance.liveAt(node).map((place) => arrival.store[place]);
      if (node || (before.control[thread] ?? IDLE) !== IDLE)
        locals.push([this.parts[thread], values && { control: [id], values }]);
    }
    return { locals, word };
  }

  /** The thread's half of a move. An output passes its word on. */
  step(state: ThreadState, move: Move, given?: Term): Step {
    const { machine } = this.player;
    return (tracer) => {
      const [here, picker] = [this.configurationOf([state]), this.pickerOf(tracer)];
      const offer = state.stance.offers.find(({ arm, direction }) => arm === move.arm && direction === 'out');
      const word = offer && (machine.offered(here, offer) ?? this.anyWord(offer, picker));
      return this.changeOf(
        here,
        machine.take(here, { thread: move.thread, arm: move.arm }, picker, word ?? given),
        word,
      );
    };
  }

  private anyWord({ wire, port }: Offer, picker: Picker): Term {
    const type = typeOf({ base: wire.owner.base, sizes: [] });
    return this.player.machine.relevance.carries(wire.owner) ? picker.word(port) : literal(defaultValue(type), type);
  }

  private compile(local: Local | undefined): ThreadState {
    const { machine, wiring } = this.player;
    const state = new ThreadState(machine.stances[local?.control[0] ?? IDLE], local?.values ?? []);
    const { node, solos, offers } = state.stance;
    if (node?.kind === 'join') state.branches = node.branches.map(({ end }) => end.thread);
    for (const move of solos) state.actions.push(new Action(move, new Routine(this.step(state, move))));
    for (const offer of offers) {
      const { wire, port, direction, visible } = offer;
      const output = direction === 'out' ? new Routine(this.step(state, offer)) : undefined;
      if (visible) {
        const routine =
          output ?? new Routine((tracer) => ({ locals: [], word: this.anyWord(offer, this.pickerOf(tracer)) }));
        state.actions.push(new Action(offer, routine, !output, -1, [], 2 * wire.id + Number(isTag(port))));
      } else if (output) [state.wire, state.output] = [wire.id, output];
      else state.actions.push(new Action(offer, undefined, true, wire.id, wiring.partnersOn(wire, direction)));
    }
    const visible = offers.filter((offer) => offer.visible);
    state.isCommitted =
      state.actions.length > 0 &&
      offers.length * state.actions.length <= 1 &&
      (visible.length === 0 || this.eventsFirst);
    if (visible.length > 0 || (state.hasEnded && node?.thread === 0)) {
      const here = visible.some(({ direction }) => direction === 'out') ? this.configurationOf([state]) : undefined;
      const shown = visible.map((offer) => `${offer.wire.id} ${node?.id} ${here && machine.offered(here, offer)?.id}`);
      const key = state.hasEnded ? state.values.map((value) => value?.id).join() : `offers ${shown}`;
      if (!this.appearances.has(key)) this.appearances.set(key, this.appearances.size + 1);
      state.appearance = this.appearances.get(key) as number;
    }
    return state;
  }

  /** The step by which a thread goes on, once all its branches have ended. */
  join(parent: ThreadState, ends: readonly ThreadState[]): Step {
    const { machine } = this.player;
    const { thread } = parent.stance.node as NodeOf<'join'>;
    return (tracer) => {
      const { control, store: whole } = this.configurationOf([parent, ...ends]);
      const copies = new Map<number, [branch: number, value: Term][]>();
      for (const { stance, values } of ends) {
        const end = stance.node as Node;
        for (const [at, place] of machine.relevance.liveAt(end).entries())
          if (values[at]) copies.set(place, [...(copies.get(place) ?? []), [end.thread, values[at]]]);
      }
      const here = {
        control,
        store: whole.map((value, place) => this.merged(place, copies.get(place) ?? []) ?? value),
      };
      return this.changeOf(here, machine.take(here, { thread }, this.pickerOf(tracer)));
    };
  }

  /** Where several branches write one array, each has had a copy, and has written its own elements of it. */
  private merged(place: number, copies: readonly (readonly [branch: number, value: Term])[]): Term | undefined {
    if (copies.length < 2) return copies[0]?.[1];
    const { network, machine } = this.player;
    const writes = this.writesTo(machine.relevance.variables[place]);
    const paths = copies.map(([branch]) =>
      writes.filter(({ thread }) => network.isWithin(thread, branch)).map(({ path }) => path),
    );
    const owners = new Map(paths.flatMap((own, at) => own.map((path) => [path.join(), at])));
    const put = (into: Term, from: Term, [first, ...rest]: readonly bigint[]): Term =>
      first === undefined ? from : store(into, int(first), put(index(into, int(first)), index(from, int(first)), rest));
    let whole = copies[0][1];
    for (const [at, own] of paths.entries()) {
      for (const path of own) {
        for (let length = 0; length <= path.length; length++)
          if ((owners.get(path.slice(0, length).join()) ?? at) !== at)
            throw new Unfit('two processes write one array by subscripts that vary');
        whole = put(whole, copies[at][1], path);
      }
    }
    return whole;
  }

  /** Each path stops at the first subscript that is not a number. */
  private writesTo(variable: Variable): { readonly thread: number; readonly path: readonly bigint[] }[] {
    const { written } = this;
    for (const node of written.size === 0 ? this.player.network.nodes : []) {
      const targets =
        node.kind === 'assign'
          ? node.targets
          : node.kind === 'wait'
            ? node.arms.flatMap((arm) => arm.targets)
            : node.kind === 'pick'
              ? node.frame.map((each) => ({ variable: each, indices: [] }))
              : [];
      for (const { variable: target, indices } of targets) {
        const path: bigint[] = [];
        for (const subscript of indices) {
          if (subscript.kind !== 'literal') break;
          path.push(subscript.value as bigint);
        }
        if (!written.get(target)?.push({ thread: node.thread, path }))
          written.set(target, [{ thread: node.thread, path }]);
      }
    }
    return written.get(variable) ?? [];
  }
}
