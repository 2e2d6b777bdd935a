// Breadth-first search of a compiled model. It knows no language, and makes no object for a state.
import { BeyondReach, larger, magnitude } from '../../logic/values';
import { charge } from '../../logic/work';
import type { Session } from '../../solver/session';
import { LIMITS } from '../../source/limits';
import { Graph, INDIVISIBLE, MOST_FAIR_PROCESSES } from '../search/graph';
import { Numbers } from '../search/numbers';
import { StubbornSet } from '../search/stubborn';
import { dive } from './dive';
import { Choices, MOST_SLOTS, type Model, Moves, NO_SUCCESSOR, Unfit, type Vector, Violation } from './model';
import { BATCH, Store } from './store';

/** A run that may break the specification: by its last step, or by repeating its `lap` for ever. */
export interface Script<Step> {
  readonly stem: readonly Step[];
  readonly lap?: readonly Step[];
}

export type Finding<Step> =
  | { readonly kind: 'closed' | 'full' }
  | { readonly kind: 'suspect'; readonly script: Script<Step> }
  | { readonly kind: 'unfit'; readonly error: Unfit };

/** The states that are expanded between two looks at the budget. */
const STRETCH = 256;
const MILLISECONDS_PER_REPORT = 250;
/** In slots, what a move costs apart from its vector. */
const MOVE_OVERHEAD = 12;
/** After so many states in a row with no stubborn set, one is sought only in every so many. */
const [FRUITLESS, NOW_AND_THEN] = [2000, 16];
const MOST_OUTCOMES = 5000;
const FEW_STATES = 50;
const FEW_VALUES = 40;
/** A number in the text up to this one is taken for the size of a range. */
const LARGEST_RANGE = 4096n;
/** Ranges up to this size are worth listing before anything else is tried. */
const SMALL_RANGE = 100;

/** Any other error is thrown on. */
function unfit(error: unknown): Finding<never> {
  if (error instanceof Unfit) return { kind: 'unfit', error };
  if (error instanceof BeyondReach) return { kind: 'unfit', error: new Unfit(error.message) };
  throw error;
}

export class CompiledSearch<Step> {
  private readonly store = new Store();
  /** By state, the one from which it was first reached. */
  private readonly parents = new Numbers();
  private readonly graph: Graph;
  private readonly stubborn = new StubbornSet();
  private readonly moves = new Moves();
  private readonly choices = new Choices();
  private readonly state: Vector = new Int32Array(MOST_SLOTS);
  private readonly next: Vector = new Int32Array(MOST_SLOTS);
  private readonly valuesInRange: number;
  /** For each state that the store has been offered: where it comes from, the move's kinds, and whom that neglects. */
  private readonly arrivals = new Int32Array(3 * BATCH);
  /** The lowest number that a successor has had since this was last set. */
  private lowest = 0;
  private fruitless = 0;
  private expanded = 0;
  private taken = 0;
  private edgesExamined = 0;
  private lastNewValue = { values: 0, size: 0 };
  /** For the progress line alone. */
  private milliseconds = 0;

  constructor(
    private readonly model: Model<Step>,
    private readonly session: Session,
    private readonly mostBytes: number = LIMITS.searchBytes,
  ) {
    const ranges = model.constants.map(magnitude).filter((number) => number <= LARGEST_RANGE);
    this.valuesInRange = FEW_VALUES + 2 * Number(ranges.reduce(larger, 0n));
    this.graph = new Graph(model.fair);
    this.offer(0, 0, 0);
    this.settle();
  }

  /** The vector that the search begins with is no state of the program. */
  get size(): number {
    return this.store.size - 1;
  }

  /** A search that meets few values, or new states but no new values, is likely to close. */
  get hasFewValues(): boolean {
    const { model, lastNewValue, size } = this;
    const isSettled =
      lastNewValue.values <= Math.min(this.valuesInRange, SMALL_RANGE) + model.processes ||
      size > 2 * lastNewValue.size;
    return isSettled && (model.mayClose || size < FEW_STATES);
  }

  /** So is one whose values keep within the ranges that the text suggests, though it may be far too large. */
  get looksFinite(): boolean {
    return this.hasFewValues || (this.model.mayClose && this.lastNewValue.values <= this.valuesInRange);
  }

  private get bytes(): number {
    return this.store.bytes + this.parents.bytes + this.graph.bytes;
  }

  /** Goes on for as long as `goesOn` says, or until it has a finding, after which it can do no more. */
  advance(goesOn: () => boolean): Finding<Step> | undefined {
    let finding: Finding<Step> | undefined;
    try {
      finding = this.explore(goesOn);
    } catch (error) {
      if (error instanceof Violation) finding = { kind: 'suspect', script: this.scriptToViolation() };
      else finding = unfit(error);
    }
    const { size, taken, bytes } = this;
    const why = finding?.kind === 'unfit' ? finding.error.why : undefined;
    this.session.log('compiled', { states: size, moves: taken, bytes, finding: finding?.kind, why });
    return finding;
  }

  /** Takes one long run, without disturbing the search. */
  dive(goesOn: () => boolean): Finding<Step> | undefined {
    try {
      const stem = dive(this.model, goesOn);
      return stem && { kind: 'suspect', script: { stem } };
    } catch (error) {
      return unfit(error);
    }
  }

  private explore(goesOn: () => boolean): Finding<Step> | undefined {
    const { model, store, session } = this;
    let since = performance.now();
    while (this.expanded < store.size && this.bytes < this.mostBytes && goesOn()) {
      const before = this.taken;
      // While the tables are still being filled, one state can be much work.
      for (let left = Math.min(STRETCH, 1 + (this.expanded >> 6)); left > 0 && this.expanded < store.size; left--) {
        this.expand(this.expanded);
        this.expanded++;
      }
      this.settle();
      charge('slot', (this.taken - before) * (MOVE_OVERHEAD + model.width / 2 + model.processes));
      session.deadline.check();
      if (model.values > this.lastNewValue.values) this.lastNewValue = { values: model.values, size: this.size };
      const now = performance.now();
      if (now - since < MILLISECONDS_PER_REPORT) continue;
      [this.milliseconds, since] = [this.milliseconds + now - since, now];
      this.report();
    }
    this.milliseconds += performance.now() - since;
    const [closed, full] = [this.expanded === store.size, this.bytes >= this.mostBytes];
    const script = closed || full || this.graph.edges > 2 * this.edgesExamined ? this.scriptToCycle() : undefined;
    if (script) return { kind: 'suspect', script };
    return closed ? { kind: 'closed' } : full ? { kind: 'full' } : undefined;
  }

  private report(): void {
    const [states, rate] = [this.size, (1000 * this.size) / this.milliseconds].map((number) =>
      Math.round(number).toLocaleString('en'),
    );
    this.session.progress(`${states} states, ${rate} a second, ${Math.round(this.bytes / 2 ** 20)} MB`);
  }

  private list(state: Vector): Moves {
    const { moves } = this;
    moves.count = 0;
    moves.indivisible = false;
    this.model.list(state, moves);
    return moves;
  }

  private expand(from: number): void {
    const { model, stubborn } = this;
    this.store.read(from, this.state, model.width);
    const { count, processes } = this.list(this.state);
    const seeks = count > 1 && model.reduction !== 'none' && (this.fruitless < FRUITLESS || from % NOW_AND_THEN === 0);
    if (!seeks || !stubborn.choose(model, model.processes, processes, count, count)) {
      this.fruitless++;
      for (let move = 0; move < count; move++) this.follow(from, move);
      return;
    }
    this.fruitless = 0;
    const needsProviso = model.reduction === 'proviso';
    if (needsProviso) this.settle();
    this.lowest = from + 1;
    for (let move = 0; move < count; move++) if (stubborn.has(processes[move])) this.follow(from, move);
    if (needsProviso) this.settle();
    // Every cycle has a move back to a state that is no newer.
    if (needsProviso && this.lowest <= from)
      for (let move = 0; move < count; move++) if (!stubborn.has(processes[move])) this.follow(from, move);
  }

  private neglectedBy(move: number): number {
    const { count, processes, indivisible } = this.moves;
    if (!this.model.fair) return 0;
    let bits = 0;
    for (let other = 0; other < count; other++)
      if (processes[other] !== processes[move] && processes[other] < MOST_FAIR_PROCESSES) bits |= 1 << processes[other];
    return indivisible ? INDIVISIBLE : bits;
  }

  /** Takes a move from `state` into `next`, by the present choices. */
  private take(move: number): number {
    const { model, moves, state, next } = this;
    for (let slot = model.width - 1; slot >= 0; slot--) next[slot] = state[slot];
    return model.take(next, moves.processes[move], moves.actions[move], this.choices);
  }

  private follow(from: number, move: number): void {
    const most = this.taken + MOST_OUTCOMES;
    do {
      if (++this.taken > most) throw new Unfit('one move can go in too many ways');
      const kinds = this.take(move);
      if (kinds === NO_SUCCESSOR) continue;
      this.model.normalise(this.next);
      this.offer(from, kinds, this.neglectedBy(move));
    } while (this.choices.advance());
  }

  /** Hands `next` to the store. */
  private offer(from: number, kinds: number, neglects: number): void {
    const { store, arrivals, next } = this;
    const { width } = this.model;
    while (!store.offer(next, width)) {
      this.settle();
      store.widen(next, width);
    }
    const at = 3 * (store.offered - 1);
    arrivals[at] = from;
    arrivals[at + 1] = kinds;
    arrivals[at + 2] = neglects;
    if (store.offered === BATCH) this.settle();
  }

  private settle(): void {
    const { store, arrivals, parents } = this;
    const { offered, numbers } = store;
    const { forbidden } = this.model;
    store.settle();
    for (let at = 0; at < offered; at++) {
      const to = numbers[at];
      if (to === parents.length) parents.push(arrivals[3 * at]);
      if (to < this.lowest) this.lowest = to;
      if ((arrivals[3 * at + 1] & forbidden) !== 0)
        this.graph.add(arrivals[3 * at], to, arrivals[3 * at + 1], arrivals[3 * at + 2]);
    }
  }

  /**
   * Takes the move from `state` that `fits`, and logs it. No moves are stored, and a normal state may have its processes
   * in another order, so a script is made by trying each move afresh.
   */
  private retake(fits: (move: number, kinds: number) => boolean): void {
    const { model, choices, state, next } = this;
    const log = model.log as Step[];
    const { length } = log;
    const { count } = this.list(state);
    for (let move = 0; move < count; move++) {
      choices.reset();
      do {
        log.length = length;
        const kinds = this.take(move);
        if (kinds === NO_SUCCESSOR || !fits(move, kinds)) continue;
        state.set(next.subarray(0, model.width));
        return;
      } while (choices.advance());
    }
    throw new Error('a move of the compiled search cannot be taken again');
  }

  private isNext(number: number): boolean {
    const { model } = this;
    const [normal, stored] = [this.next.slice(0, model.width), new Int32Array(model.width)];
    model.normalise(normal);
    this.store.read(number, stored, model.width);
    return normal.every((value, slot) => value === stored[slot]);
  }

  /** Logs the moves to a state, and then those that `finish` takes. A violation ends the script early. */
  private scriptTo(last: number, finish: (log: readonly Step[]) => Script<Step> | undefined): Script<Step> {
    const path: number[] = [];
    for (let number = last; number !== 0; number = this.parents.at(number)) path.push(number);
    const stem: Step[] = [];
    this.model.log = stem;
    this.state.fill(0);
    try {
      for (const number of path.reverse()) this.retake(() => this.isNext(number));
      return finish(stem) ?? { stem };
    } catch (error) {
      if (!(error instanceof Violation || error instanceof Unfit)) throw error;
      return { stem };
    }
  }

  private scriptToViolation(): Script<Step> {
    return this.scriptTo(this.expanded, () => void this.retake(() => false));
  }

  private scriptToCycle(): Script<Step> | undefined {
    const { graph, model, state } = this;
    this.edgesExamined = graph.edges;
    for (let kind = 1; kind <= model.forbidden; kind *= 2) {
      if ((kind & model.forbidden) === 0) continue;
      charge('slot', MOVE_OVERHEAD * graph.edges);
      for (const component of graph.fairComponents(kind)) {
        const lap = graph.lap(component);
        return this.scriptTo(graph.source(component.first), (log) => {
          // A lap may leave like processes in each other's places, so it is taken until the vector itself repeats.
          const visits = new Map<string, number>();
          for (;;) {
            const key = state.subarray(0, model.width).join();
            const from = visits.get(key);
            if (from !== undefined) return { stem: log.slice(0, from), lap: log.slice(from) };
            visits.set(key, log.length);
            for (const edge of lap) {
              const isAlike = (move: number, kinds: number): boolean =>
                (kinds & kind) !== 0 && this.neglectedBy(move) === graph.neglects(edge);
              this.retake((move, kinds) => isAlike(move, kinds) && this.isNext(graph.target(edge)));
            }
          }
        });
      }
    }
    return undefined;
  }
}
