// The step relation of a forking program, with symbolic data. Maibaum (§2.2) reduces `fork` to this choice of steps.
import { assignment } from '../../core/build';
import type { Loop, Procedure, Statement, StatementOf, Variable } from '../../core/core';
import { type Demands, forbidsDeadlock } from '../../core/demands';
import type { Effects } from '../../core/effects';
import { variablesIn } from '../../core/walk';
import { and, any, implies, not } from '../../logic/boolean';
import { literal } from '../../logic/structures';
import { bool, FALSE, int, type Term, TRUE } from '../../logic/term';
import { defaultValue } from '../../logic/values';
import { charge } from '../../logic/work';
import type { ChoicePoint, Obligation, Setting } from '../../semantics/predicates/encoder';
import { Path } from '../../semantics/predicates/path';
import { INDIVISIBLE, MOST_FAIR_PROCESSES } from '../search/graph';
import { Actions } from './actions';
import { awaitedAt, type Point, Points, spanOf } from './points';
import { type Frame, framesOf, isInAtomic, type State } from './state';

export interface Move {
  /** Tells the moves of one step apart, whatever the values are. */
  readonly label: string;
  /** The position of the arm or side that it takes, if it has several. */
  readonly taken?: number;
  readonly guard: Term;
  readonly state: State;
  /** Whether it begins a turn of a loop, enters a recursion or repeats an `abort`. Every endless run keeps doing so. */
  readonly turns: boolean;
  readonly choices: readonly ChoicePoint[];
}

/** All that can come of letting one process step. */
export interface Step {
  readonly moves: readonly Move[];
  /** Each with the choices that lead to it. */
  readonly obligations: readonly (Obligation & { readonly choices: readonly ChoicePoint[] })[];
}

/** Stands for the position of a process in the step that leads to the first state. */
export const BEGIN = -1;
/** Stands for it in the step that a deadlock repeats for ever. */
export const STUCK = -2;

/** What a symbolic step costs, apart from its terms and the size of its state, in steps of the interpreter. */
const STEPS_PER_MOVE = 30;

type Scope = ReadonlyMap<Variable, number>;

/** One way for a step to go: the stacks that take the place of the process, and the path to them. */
interface Way {
  readonly path: Path;
  readonly stacks: readonly (Frame | undefined)[];
  readonly taken?: number;
  readonly choice?: ChoicePoint;
  readonly turns?: boolean;
}

function scopeOf({ point, cells }: Frame): Map<Variable, number> {
  return new Map(point.locals.map((variable, at) => [variable, cells[at]]));
}

function push(point: Point, scope: Scope, next: Frame | undefined, held: readonly Term[] = []): Frame {
  return { point, cells: point.locals.map((variable) => scope.get(variable) as number), held, next };
}

export class Stepper {
  readonly points: Points;
  readonly effects: Effects;
  /** The variables that the temporal clauses read. */
  readonly watched: ReadonlySet<Variable>;
  private readonly actions: Actions;
  private readonly places: ReadonlyMap<Variable, number>;
  /** That of the step under way. It grows by a cell for each local that comes into scope. */
  private store: Term[] = [];

  constructor(
    readonly setting: Setting & Required<Pick<Setting, 'start'>>,
    readonly demands: Demands,
  ) {
    this.actions = new Actions(setting);
    this.effects = this.actions.effects;
    this.points = new Points(this.effects);
    this.places = new Map(setting.alphabet.map((variable, at) => [variable, at]));
    const clauses = [...demands.always, ...demands.ever];
    const conditions = clauses.flatMap(({ trigger, condition }) => (trigger ? [trigger, condition] : [condition]));
    this.watched = variablesIn(conditions, 'now');
  }

  /** The values of the alphabet. */
  globalsOf({ store }: Pick<State, 'store'>, variables: Iterable<Variable> = this.setting.alphabet): Path {
    return new Path(new Map([...variables].map((each) => [each, store[this.places.get(each) as number]])), TRUE);
  }

  /** The step from nothing to the first state. */
  begin(): Step {
    const { alphabet, program, start } = this.setting;
    this.store = alphabet.map(start);
    const processes = this.settled([push(this.points.run(program), new Map(), undefined)]);
    const waiting = this.demands.ever.map(({ trigger }) => !trigger);
    const state = { processes, store: this.store, waiting };
    const moves = this.observed({ label: '', guard: TRUE, state, turns: false, choices: [] });
    return { moves, obligations: this.actions.drain().obligations.map((each) => ({ ...each, choices: [] })) };
  }

  /** What the `ever` clauses ask of a state in which every process has ended. */
  atEnd(state: State): Obligation[] {
    return this.demands.ever.flatMap(({ otherwise, span }, at): Obligation[] => {
      if (!state.waiting[at]) return [];
      const claim = otherwise ? this.actions.holds(otherwise, this.globalsOf(state)) : FALSE;
      return [{ reason: 'temporal', span, title: 'no run ends before this is met', reach: TRUE, claim }];
    });
  }

  /** The positions of the processes that may step, and `STUCK` if all of them might be waiting. */
  movers({ processes }: State): number[] {
    const exclusive = processes.findIndex(isInAtomic);
    if (exclusive >= 0) return [exclusive];
    const allAwait = processes.length > 0 && processes.every(({ point }) => awaitedAt(point));
    return allAwait ? [...processes.keys(), STUCK] : [...processes.keys()];
  }

  /** The condition under which a process does not wait. Where what it awaits is undefined, it steps and fails. */
  isReady(state: State, at: number): Term {
    const frame = state.processes[at];
    const condition = awaitedAt(frame.point);
    if (!condition) return TRUE;
    const [defined, value] = this.actions.meaningOf(condition, this.viewOf(state, frame));
    return implies(defined, value);
  }

  /** The `neglects` of a link from one state to another. `holds` says whether to count a process as ready. */
  neglects(before: State, at: number, after: State, holds: (ready: Term) => boolean): number {
    const { processes } = before;
    if (!this.demands.fair || at < 0) return 0;
    if (isInAtomic(processes[at])) return INDIVISIBLE;
    // Where a process starts or ends, those after it change their positions.
    const kept = Math.min(after.processes.length === processes.length ? processes.length : at, MOST_FAIR_PROCESSES);
    let bits = 0;
    for (let other = 0; other < kept; other++)
      if (other !== at && holds(this.isReady(before, other))) bits |= 1 << other;
    return bits;
  }

  private stuck(state: State): Step {
    const ready = any(state.processes.map((_, at) => this.isReady(state, at)));
    if (ready === TRUE) return { moves: [], obligations: [] };
    if (!forbidsDeadlock(this.demands))
      return { moves: [{ label: '', guard: not(ready), state, turns: true, choices: [] }], obligations: [] };
    const [span, title] = [spanOf(state.processes[0].point), 'some process can step'];
    return { moves: [], obligations: [{ reason: 'deadlock', span, title, reach: TRUE, claim: ready, choices: [] }] };
  }

  private placeOf({ point, cells }: Frame, variable: Variable): number {
    return cells[point.locals.indexOf(variable)] ?? (this.places.get(variable) as number);
  }

  /** The values that the next step of a process touches. */
  private viewOf({ store }: State, frame: Frame): Path {
    const { mentioned } = this.points.stepAccess(frame.point);
    return new Path(new Map([...mentioned].map((each) => [each, store[this.placeOf(frame, each)]])), TRUE);
  }

  step(state: State, at: number): Step {
    if (at === STUCK) return this.stuck(state);
    const frame = state.processes[at];
    const [scope, path] = [scopeOf(frame), this.viewOf(state, frame)];
    const { written } = this.points.stepAccess(frame.point);
    this.store = [...state.store];
    charge('step', STEPS_PER_MOVE + 4 * state.processes.length);
    const ways = this.ways(frame, scope, path);
    for (const variable of written) this.store[this.placeOf(frame, variable)] = path.state.get(variable) as Term;

    const own = this.actions.drain();
    const choices = [...(state.processes.length > 1 ? [{ when: TRUE, value: int(at) }] : []), ...own.choices];
    const visible = isInAtomic(frame) || [...written].some((variable) => this.watched.has(variable));
    const moves = ways.flatMap(({ path: { reach }, stacks, taken, choice, turns = false }) => {
      if (reach === FALSE) return [];
      const heirs = this.settled(stacks);
      const processes = state.processes.toSpliced(at, 1, ...heirs);
      const next = { processes, store: this.store, waiting: state.waiting };
      const move = {
        label: `${taken}`,
        taken,
        guard: reach,
        state: next,
        turns,
        choices: choice ? [...choices, choice] : choices,
      };
      return visible && !isInAtomic(heirs[0]) ? this.observed(move) : [move];
    });
    const obligations = [...own.obligations, ...this.actions.drain().obligations];
    return { moves, obligations: obligations.map((each) => ({ ...each, choices })) };
  }

  /** Holds the state after a move against `always`, and splits the move by which `ever` clauses are then waiting. */
  private observed(move: Move): Move[] {
    const { actions, demands } = this;
    const path = this.globalsOf(move.state, this.watched);
    path.assume(move.guard);
    actions.always(demands.always, path);
    let cases = [{ guard: path.reach, waiting: [] as boolean[] }];
    for (const [at, { trigger, condition }] of demands.ever.entries()) {
      const due = move.state.waiting[at] || !trigger ? bool(move.state.waiting[at]) : actions.holds(trigger, path);
      const waits = and(due, not(actions.holds(condition, path)));
      cases = cases
        .flatMap(({ guard, waiting }) => [
          { guard: and(guard, waits), waiting: [...waiting, true] },
          { guard: and(guard, not(waits)), waiting: [...waiting, false] },
        ])
        .filter(({ guard }) => guard !== FALSE);
    }
    return cases
      .filter(({ guard }) => guard !== FALSE)
      .map(({ guard, waiting }) => ({
        ...move,
        label: `${move.label} ${waiting}`,
        guard,
        state: { ...move.state, waiting },
      }));
  }

  private bind(scope: Scope, variables: readonly Variable[], values: readonly Term[]): Scope {
    return new Map([...scope, ...variables.map((each, at) => [each, this.store.push(values[at]) - 1] as const)]);
  }

  /** Takes the steps that nothing can observe, and leaves out the processes that end. */
  private settled(stacks: Way['stacks']): Frame[] {
    return stacks.flatMap((top) => {
      for (let frame = top; frame; ) {
        const { point, next } = frame;
        if (point.kind === 'then') {
          const scope = scopeOf(frame);
          frame = push(point.first, scope, push(point.rest, scope, next));
        } else if (
          point.kind === 'bounded' ||
          point.kind === 'release' ||
          (point.kind === 'run' && point.statement.kind === 'sequence')
        )
          frame = next;
        else if (point.kind === 'run' && point.statement.kind === 'local' && !point.statement.arbitrary) {
          const { variable, body } = point.statement;
          const scope = this.bind(scopeOf(frame), [variable], [literal(defaultValue(variable.type), variable.type)]);
          frame = push(this.points.run(body), scope, next);
        } else return [frame];
      }
      return [];
    });
  }

  private ways({ point, held, next }: Frame, scope: Scope, path: Path): Way[] {
    switch (point.kind) {
      case 'run':
        return this.run(point.statement, scope, path, next);
      case 'again':
        return this.test(point.statement, scope, path, next, held);
      case 'enter':
        return this.enter(point.procedure, scope, path, next);
      case 'return':
        this.actions.leave(point.procedure, path, held);
        return [{ path, stacks: [next] }];
      default:
        return [{ path, stacks: [push(point, scope, next)], turns: true }];
    }
  }

  private run(statement: Statement, scope: Scope, path: Path, next: Frame | undefined): Way[] {
    const { actions, points } = this;
    switch (statement.kind) {
      case 'abort':
        return this.abort(statement, path, TRUE, next);
      case 'if':
      case 'do':
        return this.test(statement, scope, path, next);
      case 'choice':
        return statement.parts.map((part, taken) => ({
          path,
          stacks: [push(points.run(part), scope, next)],
          taken,
          choice: { when: TRUE, value: int(taken) },
        }));
      case 'local': {
        const { variable, body, span } = statement;
        actions.perform(assignment([variable], [undefined], span), path);
        const inner = this.bind(scope, [variable], [path.state.get(variable) as Term]);
        return [{ path, stacks: [push(points.run(body), inner, next)] }];
      }
      case 'call': {
        const { procedure } = statement;
        const values = actions.pass(statement, path);
        for (const [at, parameter] of procedure.parameters.entries()) path.state.set(parameter, values[at]);
        return this.enter(procedure, this.bind(scope, procedure.parameters, values), path, next);
      }
      case 'atomic': {
        const { guard, body } = statement;
        if (guard) path.assume(actions.awaited(guard, path));
        if (body.kind === 'skip') return [{ path, stacks: [next] }];
        return [
          { path, stacks: [push(points.run(body), scope, push(points.marker('release', statement), scope, next))] },
        ];
      }
      case 'fork':
        return [{ path, stacks: [next, this.child(statement.body, scope, path, next)] }];
      default:
        actions.perform(statement, path);
        return [{ path, stacks: [next] }];
    }
  }

  private abort(statement: Statement, path: Path, when: Term, next: Frame | undefined): Way[] {
    if (!this.demands.mustEnd) {
      const mark = (kind: 'aborted' | 'release', below?: Frame): Frame =>
        push(this.points.marker(kind, statement), new Map(), below);
      return [{ path: path.split(when), stacks: [mark('aborted', isInAtomic(next) ? mark('release') : undefined)] }];
    }
    this.actions.neverAborts(statement, path.split(TRUE), not(when));
    return [];
  }

  private test(
    statement: StatementOf<'if'> | Loop,
    scope: Scope,
    path: Path,
    next: Frame | undefined,
    before?: readonly Term[],
  ): Way[] {
    const { actions, points } = this;
    const guards = actions.test(statement, path, before);
    const turns = statement.kind === 'do';
    const ways = statement.arms.map(({ body }, taken): Way => {
      const inner = path.split(guards[taken]);
      const below = turns ? push(points.again(statement), scope, next, actions.boundOf(statement, inner)) : next;
      const choice = { when: any(guards.toSpliced(taken, 1)), value: int(taken) };
      return { path: inner, stacks: [push(points.run(body), scope, below)], taken, choice, turns };
    });
    const none = not(any(guards));
    if (statement.kind === 'do') return [...ways, { path: path.split(none), stacks: [next] }];
    if (!statement.otherwise) return [...ways, ...this.abort(statement, path, none, next)];
    return [...ways, { path: path.split(none), stacks: [push(points.run(statement.otherwise), scope, next)] }];
  }

  /** For each recursive group with a written bound, the frame of its innermost open call. */
  private openBounds(top: Frame | undefined): Map<object | undefined, Frame> {
    return new Map(
      framesOf(top)
        .reverse()
        .flatMap((frame) =>
          frame.point.kind === 'bounded' ? [[this.effects.boundGroup(frame.point.procedure), frame]] : [],
        ),
    );
  }

  /** A call leaves no frame unless its contract needs one, so a tail call does not make the stack grow. */
  private enter(procedure: Procedure, scope: Scope, path: Path, caller: Frame | undefined): Way[] {
    const { actions, points, effects } = this;
    const above = procedure.bound && this.openBounds(caller).get(effects.boundGroup(procedure));
    const measure = actions.enter(procedure, path, above?.held);
    let next = caller;
    if (measure.length > 0)
      next = push(points.ofProcedure('bounded', procedure), scope, next === above ? next?.next : next, measure);
    if (procedure.post.length > 0) {
      const before = actions.remembered(procedure).map((variable) => path.state.get(variable) as Term);
      next = push(points.ofProcedure('return', procedure), scope, next, before);
    }
    const turns = effects.recursiveGroup(procedure) !== undefined;
    return [{ path, stacks: [push(points.run(procedure.body), scope, next)], turns }];
  }

  private child(body: Statement, scope: Scope, path: Path, parent: Frame | undefined): Frame {
    let base: Frame | undefined;
    for (const frame of this.openBounds(parent).values()) base = { ...frame, next: base };
    if (body.kind !== 'call') return push(this.points.run(body), scope, base);
    const { procedure } = body;
    const inner = this.bind(scope, procedure.parameters, this.actions.pass(body, path));
    return push(this.points.ofProcedure('enter', procedure), inner, base);
  }
}
