// Steps of the symbolic path, compiled to decision trees. The vector has one slot for each part of a system, which
// holds the number of its local state, and slots for the tokens that the local state speaks of. A routine is the step
// of some parts from given local states: it tests tokens, and then gives new local states and moves the tokens about.
import { subterms, type Term } from '../../logic/term';
import { charge } from '../../logic/work';
import type { Reasoner } from '../search/reasoner';
import { symbolsOf } from '../search/symbols';
import type { State } from '../search/system';
import type { Data, Test } from './data';
import { type Choices, Unfit, type Vector, Violation } from './model';
import { Blocked, type Input, Question, Tracer } from './tracer';

export type Local = Omit<State, 'condition'>;

/** What a step does. A part with no local state is not running. `word` is a value that it passes on. */
export interface Change {
  readonly locals: readonly (readonly [Part<unknown>, Local | undefined])[];
  readonly word?: Term;
}

/** Undefined where the step leads nowhere. */
export type Step = (tracer: Tracer) => Change | 'violation' | undefined;

/** Beyond this the tables save no work, and fill the heap. */
const MOST_NODES = 1_000_000;
/** What it costs to work out a node, apart from its terms, in steps of the interpreter. */
const STEPS_PER_NODE = 80;

/** What `run` returns for a step that leads nowhere. Otherwise it returns the number of the word, which is 0 for a token. */
export const NOWHERE = -1;

/** A thread, or the observer. `make` works out what the search needs to know of each of its local states. */
export class Part<Compiled> {
  /** By their numbers. */
  readonly states: Compiled[];
  /** The slots of its tokens. */
  readonly tokens: number[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly counts = [0];

  constructor(
    readonly slot: number,
    private readonly make: (local: Local | undefined) => Compiled,
  ) {
    this.states = [make(undefined)];
  }

  numberOf(local: Local, tokens: number): number {
    const key = `${local.control};${local.values.map((value) => value?.id)}`;
    if (!this.numbers.has(key)) {
      this.numbers.set(key, this.states.push(this.make(local)) - 1);
      this.counts.push(tokens);
    }
    return this.numbers.get(key) as number;
  }

  /** How many tokens a local state speaks of. */
  tokensOf(number: number): number {
    return this.counts[number];
  }
}

/** Pairs of slots and local states, and pairs of slots for the tokens that move. A token that is dropped comes from -1. */
interface Leaf {
  readonly locals: readonly number[];
  readonly copies: readonly number[];
  readonly word: number;
}

/** A node of a decision tree. It is worked out when a run first comes to it. */
export class Routine {
  inputs: readonly Input[] | undefined = undefined;
  test: Test | undefined = undefined;
  yes: Routine | undefined = undefined;
  no: Routine | undefined = undefined;
  leaf: Leaf | 'violation' | undefined = undefined;

  constructor(
    readonly step: Step,
    readonly trail: readonly boolean[] = [],
  ) {}
}

export class Routines {
  /** By their numbers. The first stands for the token that is being passed on. */
  readonly words: Term[];
  readonly constants = new Set<Term>();
  private readonly numbers = new Map<Term, number>();
  /** The slots whose tokens last only for one move. */
  private readonly passing: number[];
  private readonly moved: number[] = [];
  private nodes = 0;

  constructor(
    private readonly data: Data,
    private readonly reasoner: Reasoner,
  ) {
    this.words = [data.symbol('word', 0)];
    this.passing = [data.slotOf(this.words[0]) as number];
  }

  run(routine: Routine, state: Vector, choices: Choices): number {
    let node = routine;
    for (;;) {
      const inputs = node.inputs ?? this.compile(node, state);
      for (let at = 0; at < inputs.length; at++) this.data.input(state, inputs[at].slot, inputs[at].zone, choices);
      if (!node.test) break;
      node = (node.test(state, choices) ? node.yes : node.no) as Routine;
    }
    const { leaf } = node;
    if (leaf === undefined) return NOWHERE;
    if (leaf === 'violation') throw new Violation();
    const { moved } = this;
    const { locals, copies } = leaf;
    for (let at = 0; at < locals.length; at += 2) state[locals[at]] = locals[at + 1];
    for (let at = 0; at < copies.length; at += 2) moved[at >> 1] = copies[at + 1] < 0 ? 0 : state[copies[at + 1]];
    for (let at = 0; at < copies.length; at += 2) state[copies[at]] = moved[at >> 1];
    return leaf.word;
  }

  /** As `sampleOf`, for the token that is being passed on. */
  sampleOfWord(state: Vector): number | undefined {
    return this.data.sampleOf(state, this.passing[0]);
  }

  /** Drops the tokens that no local state holds, and renames the others. */
  normalise(state: Vector): void {
    const { passing } = this;
    for (let at = 0; at < passing.length; at++) state[passing[at]] = 0;
    this.data.normalise(state);
  }

  private compile(node: Routine, state: Vector): readonly Input[] {
    if (++this.nodes > MOST_NODES) throw new Unfit('the processes have too many states of their own');
    charge('step', STEPS_PER_NODE + this.data.width / 4);
    const tracer = new Tracer(this.data, this.reasoner, node.trail);
    try {
      const change = node.step(tracer);
      node.leaf = typeof change === 'object' ? this.leafOf(change, tracer, state) : change;
    } catch (error) {
      if (error instanceof Question) {
        node.test = error.test;
        [node.yes, node.no] = [true, false].map((outcome) => new Routine(node.step, [...node.trail, outcome]));
      } else if (!(error instanceof Blocked)) throw error;
    }
    for (const { slot } of tracer.inputs) if (!this.passing.includes(slot)) this.passing.push(slot);
    node.inputs = tracer.inputs;
    return node.inputs;
  }

  private leafOf(change: Change, tracer: Tracer, state: Vector): Leaf {
    const { data } = this;
    const [locals, copies]: number[][] = [[], []];
    const copy = (to: Term, from: Term): Term => {
      if (to !== from) copies.push(data.slotOf(to) as number, data.slotOf(from) as number);
      return to;
    };
    for (const [part, local] of change.locals) {
      const held = new Map<Term, Term>();
      const keep = (token: Term): Term => {
        if (!held.has(token)) {
          const own = copy(data.symbol(String(part.slot), held.size), token);
          part.tokens[held.size] = data.slotOf(own) as number;
          held.set(token, own);
        }
        return held.get(token) as Term;
      };
      const values = local?.values.map((value) => value && tracer.plain(value, keep)) ?? [];
      for (const term of subterms(values.filter((value) => value !== undefined)))
        if (term.op !== 'array' && symbolsOf(term).length === 0) this.constants.add(term);
      for (const slot of part.tokens.slice(held.size, part.tokensOf(state[part.slot]))) copies.push(slot, -1);
      locals.push(part.slot, local ? part.numberOf({ control: local.control, values }, held.size) : 0);
    }
    const word = change.word && tracer.plain(change.word, (token) => copy(this.words[0], token));
    if (!word || word === this.words[0]) return { locals, copies, word: 0 };
    if (!this.numbers.has(word)) this.numbers.set(word, this.words.push(word) - 1);
    return { locals, copies, word: this.numbers.get(word) as number };
  }
}
