// A forking program and its specification, as a model for the compiled search. A state has a slot for each shared
// value, a seat for each process that holds its local state, the `ever` clauses that are waiting, and what is known of
// the initial values that are still symbols.
import type { Expr, Variable } from '../../core/core';
import { forbidsDeadlock, forbidsWaiting } from '../../core/demands';
import { repeats } from '../../core/effects';
import { ownExprs, reachableStatements, variablesIn } from '../../core/walk';
import { and, conjuncts, not } from '../../logic/boolean';
import { pairUp, substitution } from '../../logic/substitute';
import { FALSE, freeVariables, type Term } from '../../logic/term';
import { violation } from '../../sequential/discharge';
import { constantsOf } from '../../sequential/refuting/generator';
import { type Diagram, Diagrams, type Slot } from '../compiled/diagrams';
import { type Choices, type Model, type Moves, NO_SUCCESSOR, Unfit, type Vector, Violation } from '../compiled/model';
import type { Reasoner } from '../search/reasoner';
import type { StubbornSet } from '../search/stubborn';
import { symbolsOf } from '../search/symbols';
import { finalObligations, type Target } from './goal';
import { type Choosing, type CompiledMove, type LocalState, LocalStates, type Rest } from './local-states';
import type { Space } from './space';
import { Starts } from './starts';
import { Stepper } from './stepper';

/** A fact about the start, or a step of the process in a seat, with the seats of those that take its place. */
export type Logged =
  { readonly fact: Term } | (Choosing & { readonly seat: number; readonly heirs: readonly number[] });

/** The two actions that are no move of a process. `SPLIT` tells apart the starts for which a guard holds. */
const [BEGIN, SPLIT] = [-1, -2];
/** A condition is false, true, or this: it depends on the start. */
const OPEN = 2;
const MOST_SPLITS = 3000;
const MOST_CLAUSES = 28;
const MOST_PROCESSES = 200;
/** Within one move, the steps inside an `atomic`, and the choices among them. */
const [LONGEST_ATOMIC, MOST_CHOICES] = [500, 3];

export class CompiledProgram implements Model<Logged> {
  readonly reduction: Model<Logged>['reduction'];
  readonly mayClose = true;
  readonly fair: boolean;
  readonly forbidden: number;
  log: Logged[] | undefined = undefined;
  private readonly diagrams = new Diagrams();
  private readonly factsSlot = this.diagrams.reserve();
  private readonly waitingSlot = this.diagrams.reserve();
  private readonly seats = [this.diagrams.reserve()];
  /** Processes in the same local state are interchangeable, unless it matters which of them is neglected. */
  private readonly isSymmetric: boolean;
  private readonly locals: LocalStates;
  private readonly globals: readonly Term[];
  private readonly starts: Starts;
  /** What each slot holds at first. */
  private readonly initial = new Map<Slot, Term>();
  private readonly withStarts: (term: Term) => Term;
  private readonly breaksAlways: Diagram;
  private readonly clauses: readonly { readonly trigger: Diagram; readonly condition: Diagram }[];
  private readonly endings = new Map<number, Diagram>();
  private readonly truths = new Map<number, Map<number, number>>();
  /** Of the state that was listed last: its processes, which of them can move, and a guard that it leaves open. */
  private readonly present: (LocalState | undefined)[] = [];
  private readonly movable: boolean[] = [];
  private open?: Diagram;
  private readonly enabled: CompiledMove[] = [];

  /** Only a test turns `reduces` off. */
  constructor(
    private readonly space: Space,
    private readonly target: Target,
    private readonly reasoner: Reasoner,
    reduces = true,
  ) {
    const { diagrams } = this;
    const { setting, demands, effects, watched } = space.stepper;
    const { alphabet, program, vocabulary } = setting;
    this.starts = new Starts(space);
    const { listing } = this.starts;
    const start = (variable: Variable): Term => listing(setting.start(variable));
    const waits = demands.ever.reduce(
      (bits, clause, at) => (forbidsWaiting(clause, demands) ? bits | (2 << at) : bits),
      0,
    );
    this.forbidden = demands.mustEnd ? Number(repeats(program)) : waits;
    this.fair = demands.fair === true && this.forbidden !== 0;
    this.isSymmetric = reduces && !this.fair;
    // Fairness depends on the order of the steps, even of those that commute.
    this.reduction = reduces && !this.fair ? 'proviso' : 'none';

    const slotFor = (value: Term): Term => {
      const slot = diagrams.slot(value.sort);
      this.initial.set(slot, value);
      return slot.symbol;
    };
    const assigned = effects.assigned(program);
    this.globals = alphabet.map((each) =>
      assigned.has(each) || symbolsOf(start(each)).length > 0 ? slotFor(start(each)) : start(each),
    );
    const remembered = this.rememberedStarts();
    const fromSlots = substitution(pairUp(remembered, remembered.map(slotFor)));
    this.withStarts = (term) => fromSlots(listing(term));
    const stepper = new Stepper(setting, { ...demands, always: [], ever: [] });
    this.locals = new LocalStates(stepper, diagrams, this.globals, this.withStarts, watched);

    const read = vocabulary.instantiation((each, tense) =>
      tense === 'start' ? start(each) : this.globals[alphabet.indexOf(each)],
    );
    const holds = (...conditions: Expr[]): Term => this.withStarts(read(vocabulary.holds(...conditions)));
    this.breaksAlways = diagrams.of(not(holds(...demands.always.map(({ condition }) => condition))));
    this.clauses = demands.ever.map(({ trigger, condition }) => ({
      trigger: diagrams.of(trigger ? holds(trigger) : FALSE),
      condition: diagrams.of(holds(condition)),
    }));
  }

  get width(): number {
    return this.diagrams.width;
  }

  get processes(): number {
    return this.seats.length;
  }

  get constants(): readonly bigint[] {
    return constantsOf(this.space.task.problem);
  }

  get values(): number {
    return this.diagrams.values.length;
  }

  /** The initial values that are tried one by one, and that something speaks of later. */
  private rememberedStarts(): Term[] {
    const { space, target, globals } = this;
    const { setting, demands } = space.stepper;
    const clauses = [...demands.always, ...demands.ever].flatMap(({ trigger, condition }) =>
      [trigger ?? [], condition].flat(),
    );
    const old = variablesIn([...clauses, ...reachableStatements(setting.program).flatMap(ownExprs)], 'start');
    const anyEnd = { processes: [], store: globals, waiting: demands.ever.map(() => true) };
    const claims = finalObligations(space, target, anyEnd).map(({ claim }) => claim);
    const { listing, tried } = this.starts;
    return freeVariables(...[...claims, ...[...old].map(setting.start)].map(listing)).filter((symbol) =>
      tried.has(symbol),
    );
  }

  private truthOf(condition: Diagram, state: Vector): number {
    const { diagrams, reasoner, truths } = this;
    const value = diagrams.evaluate(condition, state);
    if (value < OPEN) return value;
    const facts = state[this.factsSlot];
    const known = truths.get(facts) ?? new Map<number, number>();
    truths.set(facts, known);
    if (truths.size > MOST_SPLITS) throw new Unfit('the course of a run depends on its start in too many ways');
    if (!known.has(value)) {
      const [given, test] = [conjuncts(diagrams.values[facts] as Term), diagrams.values[value] as Term];
      known.set(value, !reasoner.allows(given, test) ? 0 : reasoner.implies(given, test) ? 1 : OPEN);
    }
    return known.get(value) as number;
  }

  private termOf(condition: Diagram, state: Vector): Term {
    return this.diagrams.values[this.diagrams.evaluate(condition, state)] as Term;
  }

  /** Where the condition depends on the start, it chooses, and adds that to the facts. */
  private decide(condition: Diagram, state: Vector, choices: Choices): boolean {
    const truth = this.truthOf(condition, state);
    if (truth !== OPEN) return truth === 1;
    const { diagrams, truths, factsSlot } = this;
    const holds = choices.choose(2) === 0;
    const fact = holds ? this.termOf(condition, state) : not(this.termOf(condition, state));
    const facts = diagrams.numberOf(and(diagrams.values[state[factsSlot]] as Term, fact));
    // The solver may be unable to tell what the facts imply, even where they say it outright.
    const known = new Map(
      truths.get(facts) ?? [...(truths.get(state[factsSlot]) ?? [])].filter(([, each]) => each !== OPEN),
    );
    truths.set(facts, known.set(diagrams.evaluate(condition, state), Number(holds)));
    state[factsSlot] = facts;
    this.log?.push({ fact });
    return holds;
  }

  private forbid(failure: Diagram, state: Vector): void {
    if (this.truthOf(failure, state) === 0) return;
    this.log?.push({ fact: this.termOf(failure, state) });
    throw new Violation();
  }

  private verify({ failure, state: own }: LocalState, seat: number, state: Vector): void {
    if (!failure || this.truthOf(failure, state) === 0) return;
    this.log?.push({ seat, heirs: [], values: [], returns: own.processes[0].point.kind === 'return' });
    this.forbid(failure, state);
  }

  list(state: Vector, moves: Moves): void {
    if (state[this.factsSlot] === 0) {
      moves.add(0, BEGIN);
      return;
    }
    const { seats, present, movable, locals } = this;
    let exclusive = -1;
    let running = 0;
    for (let seat = 0; seat < seats.length; seat++) {
      const local = locals.resting[state[seats[seat]]];
      present[seat] = local;
      if (local) running++;
      if (local?.isInAtomic) exclusive = seat;
    }
    moves.indivisible = exclusive >= 0;
    if (exclusive < 0) this.forbid(this.breaksAlways, state);
    for (let seat = 0; seat < seats.length; seat++) {
      const local = present[seat];
      if (!local || (exclusive >= 0 && seat !== exclusive)) continue;
      if (this.isSymmetric && seat > 0 && local === present[seat - 1]) {
        movable[seat] = movable[seat - 1];
        continue;
      }
      this.verify(local, seat, state);
      movable[seat] = false;
      for (let action = 0; action < local.moves.length; action++) {
        const truth = this.truthOf(local.moves[action].guard, state);
        if (truth === OPEN) {
          this.open = local.moves[action].guard;
          moves.count = 0;
          moves.add(seat, SPLIT);
          return;
        }
        if (truth === 1) moves.add(seat, action);
        movable[seat] ||= truth === 1;
      }
    }
    if (moves.count === 0) this.whenStill(state, running === 0);
  }

  private whenStill(state: Vector, ended: boolean): void {
    const { space, target, endings } = this;
    const { demands } = space.stepper;
    const bits = state[this.waitingSlot];
    if (!ended) {
      if (forbidsDeadlock(demands) || ((bits << 1) & this.forbidden) !== 0) throw new Violation();
      return;
    }
    if (!endings.has(bits)) {
      const end = {
        processes: [],
        store: this.globals,
        waiting: demands.ever.map((_, at) => ((bits >> at) & 1) === 1),
      };
      endings.set(bits, this.diagrams.of(this.withStarts(violation(finalObligations(space, target, end)))));
    }
    this.forbid(endings.get(bits) as Diagram, state);
  }

  needs(seat: number, set: StubbornSet): boolean {
    const { present } = this;
    const { mayGoFirst, touches, writes } = present[seat] as LocalState;
    if (!mayGoFirst && this.movable[seat]) return false;
    for (let other = 0; other < this.seats.length; other++) {
      const local = present[other];
      if (local && ((writes & local.mayTouch) | (touches & local.mayWrite)) !== 0) set.include(other);
    }
    return true;
  }

  take(state: Vector, seat: number, action: number, choices: Choices): number {
    if (action === BEGIN) return this.begin(state, choices);
    if (action === SPLIT) {
      this.decide(this.open as Diagram, state, choices);
      return state[this.factsSlot] === 0 ? NO_SUCCESSOR : 0;
    }
    const { enabled } = this;
    const kinds = 1 | (state[this.waitingSlot] << 1);
    let local = this.perform((this.present[seat] as LocalState).moves[action], seat, state);
    for (let left = LONGEST_ATOMIC; local?.isInAtomic && left > 0 && choices.depth < MOST_CHOICES; left--) {
      this.verify(local, seat, state);
      let count = 0;
      for (const move of local.moves) if (this.decide(move.guard, state, choices)) enabled[count++] = move;
      if (count === 0) return NO_SUCCESSOR;
      local = this.perform(enabled[choices.choose(count)], seat, state);
    }
    if (!local?.isInAtomic) this.observe(state, choices);
    return state[this.factsSlot] === 0 ? NO_SUCCESSOR : kinds;
  }

  private begin(state: Vector, choices: Choices): number {
    const { diagrams, space } = this;
    const { ever } = space.stepper.demands;
    if (ever.length > MOST_CLAUSES) throw new Unfit('there are too many `ever` clauses');
    const start = this.starts.choose(choices);
    if (!start) return NO_SUCCESSOR;
    const { assign, facts, choice } = start;
    this.log?.push({ fact: choice });
    state[this.factsSlot] = diagrams.numberOf(facts);
    state[this.waitingSlot] = ever.reduce((bits, { trigger }, at) => (trigger ? bits : bits | (1 << at)), 0);
    for (const [target, value] of this.initial) diagrams.write({ target, value: diagrams.of(assign(value)) }, state);
    diagrams.commit(state);
    for (const heir of this.locals.main) this.seat(this.locals.restOf(heir, state), 0, state);
    this.observe(state, choices);
    return state[this.factsSlot] === 0 ? NO_SUCCESSOR : 0;
  }

  private observe(state: Vector, choices: Choices): void {
    const { clauses, waitingSlot } = this;
    for (let at = 0; at < clauses.length; at++) {
      const due = ((state[waitingSlot] >> at) & 1) === 1 || this.decide(clauses[at].trigger, state, choices);
      if (due && !this.decide(clauses[at].condition, state, choices)) state[waitingSlot] |= 1 << at;
      else state[waitingSlot] &= ~(1 << at);
    }
  }

  private seat({ local, merged }: Rest, seat: number, state: Vector): void {
    state[this.seats[seat]] = local ? local.number : 0;
    if (!this.log) return;
    for (const [at, choosing] of merged.entries())
      this.log.push({ ...choosing, seat, heirs: local || at + 1 < merged.length ? [seat] : [] });
  }

  private freeSeat(state: Vector): number {
    const { seats } = this;
    const free = seats.findIndex((slot) => state[slot] === 0);
    if (free < 0 && seats.length >= MOST_PROCESSES) throw new Unfit('there are too many processes at once');
    return free < 0 ? seats.push(this.diagrams.reserve()) - 1 : free;
  }

  /** Returns the local state that the seat then holds. */
  private perform(
    { writes, claims, heirs, choosing }: CompiledMove,
    seat: number,
    state: Vector,
  ): LocalState | undefined {
    const { diagrams, locals } = this;
    const own = heirs.length > 0 ? locals.restOf(heirs[0], state) : undefined;
    const child = heirs.length > 1 ? locals.restOf(heirs[1], state) : undefined;
    const childSeat = child ? this.freeSeat(state) : -1;
    for (let at = 0; at < claims.length; at++)
      if (state[claims[at]]++ > 0) throw new Unfit('two instances of one local are shared');
    for (let at = 0; at < writes.length; at++) diagrams.write(writes[at], state);
    diagrams.commit(state);
    this.log?.push({ ...choosing, seat, heirs: [seat, childSeat].slice(0, heirs.length) });
    if (own) this.seat(own, seat, state);
    else state[this.seats[seat]] = 0;
    if (child) this.seat(child, childSeat, state);
    return own?.local;
  }

  normalise(state: Vector): void {
    const { seats } = this;
    if (!this.isSymmetric) return;
    for (let sorted = 1; sorted < seats.length; sorted++) {
      const local = state[seats[sorted]];
      let seat = sorted;
      for (; seat > 0 && state[seats[seat - 1]] < local; seat--) state[seats[seat]] = state[seats[seat - 1]];
      state[seats[seat]] = local;
    }
  }
}
