// The local states of a forking program, each with its step compiled. A local state is a process's stack with the values
// that only it can see. Its step is taken once by the symbolic stepper, with a symbol for each shared slot.
import type { Statement, Variable } from '../../core/core';
import { statementsIn } from '../../core/walk';
import { conjuncts } from '../../logic/boolean';
import { literal } from '../../logic/structures';
import { pairUp, substitution } from '../../logic/substitute';
import { FALSE, type Term, TRUE } from '../../logic/term';
import { defaultValue } from '../../logic/values';
import { charge } from '../../logic/work';
import { violation } from '../../sequential/discharge';
import type { Diagram, Diagrams, Slot, Write } from '../compiled/diagrams';
import { Unfit, type Vector } from '../compiled/model';
import { Trie } from '../compiled/table';
import { fewValuesOf, symbolsOf } from '../search/symbols';
import { Liveness } from './liveness';
import { type Frame, framesOf, isInAtomic, type Layout, layoutOf, type State } from './state';
import type { Move, Stepper } from './stepper';

/** What the interpreter chooses in one step. A missing value is one that does not matter. */
export interface Choosing {
  readonly branch?: number;
  readonly values: readonly (Term | undefined)[];
  /** The step checks a postcondition. */
  readonly returns: boolean;
}

/** Where a process comes to rest, after the steps that no other can notice or affect. It has no state if it has ended. */
export interface Rest {
  readonly local?: LocalState;
  readonly merged: readonly Choosing[];
}

/** A process after a move. Those of its values that the move reads from shared slots are still to be filled in. */
export interface Heir {
  /** By the values that are read. */
  readonly rests: Trie<Rest>;
  readonly layout: Layout;
  readonly values: readonly Term[];
  readonly reads: readonly { readonly at: number; readonly value: Diagram }[];
}

export interface CompiledMove {
  readonly guard: Diagram;
  readonly writes: readonly Write[];
  /** For the locals that the move begins to share: slots that say whether an earlier instance is shared already. */
  readonly claims: readonly number[];
  readonly heirs: readonly Heir[];
  readonly choosing: Choosing;
}

export class LocalState {
  /** Counts from 1, among the states at which a process comes to rest. */
  number = 0;
  readonly isInAtomic: boolean;
  /** Holds where the step may fail. */
  failure: Diagram | undefined = undefined;
  moves: readonly CompiledMove[] = [];
  /** Bits for shared variables: those of its next step, and those of all that it and its children can still do. */
  touches = 0;
  writes = 0;
  mayTouch = 0;
  mayWrite = 0;
  /** Whether its step may go before those of the other processes, if it commutes with them. */
  mayGoFirst = false;

  constructor(readonly state: State) {
    this.isInAtomic = isInAtomic(state.processes[0]);
  }
}

const MOST_MERGED = 200;
const DEEPEST_STACK = 100;
/** What it costs to compile a step, in steps of the interpreter. */
const STEPS_PER_FRAME = 40;
const MOST_LOCAL_STATES = 300_000;
const MOST_CHOSEN_VALUES = 256n;
const MOST_MOVES = 4096;

/** Whether an `atomic` certainly comes to its end. One that does not would shut the other processes out. */
function isStraight(atomic: Statement): boolean {
  return statementsIn(atomic).every(
    (each) => !['do', 'call', 'abort', 'specification'].includes(each.kind) && (each.kind !== 'if' || each.otherwise),
  );
}

export class LocalStates {
  /** By their numbers. */
  readonly resting: (LocalState | undefined)[] = [undefined];
  private readonly known = new Map<string, LocalState>();
  private readonly liveness: Liveness;
  private readonly shared = new Map<Variable, { readonly slot: Slot; readonly claim: number }>();
  private readonly bits = new Map<Variable, number>();

  /**
   * `globals` has a slot, or a value that never changes, for each variable of the alphabet. `withStarts` puts in the
   * slots that hold initial values. Writes to the `watched` variables can be seen by the specification.
   */
  constructor(
    private readonly stepper: Stepper,
    private readonly diagrams: Diagrams,
    private readonly globals: readonly Term[],
    private readonly withStarts: (term: Term) => Term,
    private readonly watched: ReadonlySet<Variable>,
  ) {
    this.liveness = new Liveness(stepper.points);
  }

  /** The main process, unless it has nothing to do. */
  get main(): Heir[] {
    const [{ state }] = this.stepper.begin().moves;
    return state.processes.map((top) => this.heirOf(this.layoutOf(top, state.store, new Map()), (term) => term));
  }

  /** The state at which the heir comes to rest, where the move was made from `state`. */
  restOf(heir: Heir, state: Vector): Rest {
    const { reads } = heir;
    let node = heir.rests;
    for (let at = 0; at < reads.length; at++) node = node.at(this.diagrams.evaluate(reads[at].value, state));
    if (node.entry) return node.entry;
    const values = [...heir.values];
    for (const { at, value } of reads) values[at] = this.diagrams.values[this.diagrams.evaluate(value, state)] as Term;
    node.entry = this.merged(this.localState(heir.layout, values));
    return node.entry;
  }

  private merged(first: LocalState): Rest {
    const merged: Choosing[] = [];
    const passed = new Set<LocalState>();
    let local = first;
    while (this.isPrivate(local) && passed.size < MOST_MERGED && !passed.has(local)) {
      const [{ heirs, choosing }] = local.moves;
      passed.add(local);
      merged.push(choosing);
      if (heirs.length === 0) return { local: undefined, merged };
      local = this.localState(heirs[0].layout, heirs[0].values);
    }
    local.number ||= this.resting.push(local) - 1;
    return { local, merged };
  }

  private isPrivate({ failure, moves, isInAtomic, state }: LocalState): boolean {
    if (failure || moves.length !== 1) return false;
    const [{ guard, writes, heirs }] = moves;
    const { point } = state.processes[0];
    // Going into an `atomic` would hide the state before it.
    if (point.kind === 'run' && point.statement.kind === 'atomic' && !isInAtomic) return false;
    return guard.term === TRUE && writes.length === 0 && heirs.length < 2 && !heirs[0]?.reads.length;
  }

  private localState(layout: Layout, values: readonly Term[]): LocalState {
    const own = values.slice(this.globals.length);
    const key = `${layout.shape};${own.map(({ id }) => id)}`;
    let local = this.known.get(key);
    if (!local) {
      if (this.known.size >= MOST_LOCAL_STATES) throw new Unfit('a process has too many states of its own');
      for (const value of own) this.diagrams.numberOf(value);
      local = new LocalState(layout.with([...this.globals, ...own]));
      this.known.set(key, local);
      this.compile(local, layout.owners);
    }
    return local;
  }

  private compile(local: LocalState, owners: readonly Variable[]): void {
    const { state } = local;
    const frames = framesOf(state.processes[0]);
    if (frames.length > DEEPEST_STACK) throw new Unfit('a stack grows too deep');
    charge('step', STEPS_PER_FRAME * frames.length + state.store.length);
    const { moves, obligations } = this.stepper.step(state, 0);
    const slots = new Map<number, Slot>();
    for (const [cell, term] of state.store.entries()) {
      const slot = this.diagrams.slotOf(term);
      if (slot) slots.set(cell, slot);
    }
    const failure = this.withStarts(violation(obligations));
    if (failure !== FALSE) local.failure = this.diagrams.of(failure);
    local.moves = moves.flatMap((move) => this.compileMove(move, slots, state.processes[0]));

    const isShared = new Set([...this.stepper.setting.alphabet, ...[...slots.keys()].map((cell) => owners[cell])]);
    const bitsOf = (variables: Iterable<Variable>): number => {
      let bits = 0;
      for (const variable of variables) {
        if (!isShared.has(variable)) continue;
        // Two variables may have one bit, which only makes for less reduction.
        if (!this.bits.has(variable)) this.bits.set(variable, 1 << (this.bits.size % 31));
        bits |= this.bits.get(variable) as number;
      }
      return bits;
    };
    const { point } = frames[0];
    const atomic = point.kind === 'run' && point.statement.kind === 'atomic' ? point.statement : undefined;
    const { mentioned, written } = atomic ? point.access : this.stepper.points.stepAccess(point);
    [local.touches, local.writes] = [bitsOf(mentioned), bitsOf(written)];
    local.mayTouch = bitsOf(frames.flatMap((frame) => [...frame.point.access.mentioned]));
    local.mayWrite = bitsOf(frames.flatMap((frame) => [...frame.point.access.written]));
    local.mayGoFirst = ![...written].some((variable) => this.watched.has(variable)) && (!atomic || isStraight(atomic));
  }

  /** The cells that a `fork` leaves with both processes, and that one of them may write. Each has a copy of any other. */
  private newlyShared(processes: readonly Frame[], slots: ReadonlyMap<number, Slot>): Map<number, Variable> {
    const [parent = [], child = []] = processes.map((top) =>
      framesOf(top).flatMap(({ point, cells }) =>
        point.locals.map((variable, at) => ({ variable, cell: cells[at], writes: point.access.written.has(variable) })),
      ),
    );
    return new Map(
      parent
        .filter(
          ({ cell, writes }) => !slots.has(cell) && child.some((own) => own.cell === cell && (writes || own.writes)),
        )
        .map(({ cell, variable }) => [cell, variable]),
    );
  }

  /** One move for each way to choose the values that matter. */
  private compileMove(
    { guard, state, choices, taken }: Move,
    known: ReadonlyMap<number, Slot>,
    from: Frame,
  ): CompiledMove[] {
    const { diagrams } = this;
    const slots = new Map(known);
    const claims = [...this.newlyShared(state.processes, known)].map(([cell, variable]) => {
      const shared = this.shared.get(variable) ?? { slot: diagrams.slot(variable.type), claim: diagrams.reserve() };
      this.shared.set(variable, shared);
      slots.set(cell, shared.slot);
      return shared.claim;
    });
    const writes = [...slots].filter(([cell, slot]) => state.store[cell] !== slot.symbol);
    const layouts = state.processes.map((top) => this.layoutOf(top, state.store, slots));
    const terms = [
      guard,
      ...writes.map(([cell]) => state.store[cell]),
      ...layouts.flatMap(({ layout }) => layout.values),
    ];
    const symbols = choices.flatMap(({ type, value }) => (type ? [value] : []));
    let ways: (Term | undefined)[][] = [[]];
    for (const symbol of symbols) {
      const matters = terms.some((term) => symbolsOf(term).some((each) => each === symbol));
      const values = matters ? fewValuesOf(symbol, conjuncts(guard), MOST_CHOSEN_VALUES) : [undefined];
      if (!values || ways.length * values.length > MOST_MOVES) throw new Unfit('a step chooses among too many values');
      ways = ways.flatMap((way) => values.map((value) => [...way, value]));
    }
    return ways.flatMap((values) => {
      const chosen = substitution(pairUp(symbols, values as Term[]));
      const fill = symbols.length === 0 ? this.withStarts : (term: Term): Term => this.withStarts(chosen(term));
      if (fill(guard) === FALSE) return [];
      return {
        guard: diagrams.of(fill(guard)),
        writes: writes.map(([cell, target]) => ({ target, value: diagrams.of(fill(state.store[cell])) })),
        claims,
        heirs: layouts.map((each) => this.heirOf(each, fill)),
        choosing: { branch: taken, values, returns: from.point.kind === 'return' },
      };
    });
  }

  /** A process by itself, with the values of its dead locals forgotten. `shared` are the positions of shared locals. */
  private layoutOf(top: Frame, values: readonly Term[], slots: ReadonlyMap<number, Slot>): Parted {
    const store = [...this.globals, ...values.slice(this.globals.length)];
    for (const cell of this.liveness.deadCells(top))
      store[cell] = literal(defaultValue(store[cell].sort), store[cell].sort);
    for (const [cell, { symbol }] of slots) store[cell] = symbol;
    const layout = layoutOf({ processes: [top], store, waiting: [] }, this.stepper.setting.alphabet);
    const cells = [...new Set(framesOf(top).flatMap((frame) => frame.cells))];
    return { layout, shared: cells.flatMap((cell, at) => (slots.has(cell) ? this.globals.length + at : [])) };
  }

  private heirOf({ layout, shared }: Parted, fill: (term: Term) => Term): Heir {
    const { diagrams, globals } = this;
    const reads: Heir['reads'][number][] = [];
    const values = layout.values.map((given, at) => {
      if (at < globals.length || shared.includes(at)) return given;
      const value = diagrams.of(fill(given));
      if (value.slot < 0) return diagrams.values[diagrams.valueOf(value)] as Term;
      reads.push({ at, value });
      return given;
    });
    return { layout, values, reads, rests: new Trie() };
  }
}

interface Parted {
  readonly layout: Layout;
  readonly shared: readonly number[];
}
