// Proof by an invariant over the processes' control points, with the engine that occam uses too.
import type { Expr, Variable } from '../../core/core';
import { forbidsWaiting } from '../../core/demands';
import { ownExprs, reachableStatements, variablesIn } from '../../core/walk';
import { and, conjuncts, not } from '../../logic/boolean';
import { wellTyped } from '../../logic/builtins';
import { printTerm } from '../../logic/print';
import { substitution } from '../../logic/substitute';
import { FALSE, freeVariables, type Term } from '../../logic/term';
import type { Budget } from '../../logic/work';
import type { Inferred } from '../../result/result';
import type { Obligation } from '../../semantics/predicates/encoder';
import { constantsOf } from '../../sequential/refuting/generator';
import { positionAt } from '../../source/source';
import { proveByInvariant } from '../search/invariants';
import { Reasoner } from '../search/reasoner';
import { joined } from '../search/symbols';
import type { State as Flat, Hints, Successor, System } from '../search/system';
import { finalObligations, type Target } from './goal';
import type { Interleavings } from './interleavings';
import { type Point, spanOf } from './points';
import { stepsToTry } from './reduction';
import type { Space } from './space';
import { type Frame, framesOf, type Layout, layoutOf, type State } from './state';
import type { Step } from './stepper';

type Outlet = Successor<undefined, string>;

const MOST_PROCESSES = 8;
const DEEPEST_RECURSION = 2;

/** A recursion that is no tail call, or a loop that forks, can make control points without end. */
function isOvergrown({ processes }: State): boolean {
  const repeats = (points: readonly Point[]): boolean => points.length - new Set(points).size > DEEPEST_RECURSION;
  return processes.length > MOST_PROCESSES || processes.some((top) => repeats(framesOf(top).map(({ point }) => point)));
}

/**
 * The engine knows a state only by its values, so the initial values that SPEC speaks of are carried along as the
 * first of them. Each other variable keeps one position, so that a bound can name it.
 */
class ForkingSystem implements System<undefined, string> {
  readonly constants: readonly bigint[];
  private readonly carried: readonly Variable[];
  private readonly unchanging: readonly Variable[];
  private readonly claims: readonly Expr[];
  private readonly shapes = new Map<string, number>();
  private readonly layouts: { readonly layout: Layout; readonly positions: readonly number[] }[] = [];
  private readonly positions = new Map<string, number>();

  /** `mustLeave` says whether a run may not stay for ever among such states. */
  constructor(
    private readonly space: Space,
    private readonly target: Target,
    private readonly reasoner: Reasoner,
    private readonly mustLeave: (state: State) => boolean,
  ) {
    const { problem, vocabulary } = space.task;
    const { alphabet, program, specification } = problem;
    const clauses = specification.kind === 'predicate' ? specification.temporal : [];
    this.claims = [
      ...clauses.flatMap(({ trigger, condition, otherwise }) => [trigger ?? [], condition, otherwise ?? []].flat()),
      ...reachableStatements(program).flatMap((each) =>
        each.kind === 'specification' || each.kind === 'call' ? [] : ownExprs(each),
      ),
    ].filter(({ type }) => type.kind === 'bool');
    const old = variablesIn([...this.claims, ...reachableStatements(program).flatMap(ownExprs)], 'start');
    const anyEnd = { processes: [], store: alphabet.map((variable) => vocabulary.symbol(variable)), waiting: [] };
    const needed = freeVariables(
      ...finalObligations(space, target, anyEnd).map(({ claim }) => claim),
      ...[...old].map((variable) => space.stepper.setting.start(variable)),
    );
    const assigned = space.stepper.effects.assigned(program);
    this.unchanging = alphabet.filter((variable) => !assigned.has(variable));
    this.carried = alphabet.filter((each) => assigned.has(each) && needed.includes(vocabulary.symbol(each, 'start')));
    this.constants = constantsOf(problem);
  }

  private positionOf(name: string): number {
    if (!this.positions.has(name)) this.positions.set(name, this.carried.length + this.positions.size);
    return this.positions.get(name) as number;
  }

  flatten(state: State, starts = this.carried.map(this.space.stepper.setting.start)): Omit<Flat, 'condition'> {
    const layout = layoutOf(state, this.space.task.problem.alphabet);
    if (!this.shapes.has(layout.shape)) {
      const slots = layout.values.map((_, at) => layout.owners[at]?.slot ?? 'held');
      const positions = slots.map((slot, at) =>
        this.positionOf(`${slot} ${slots.slice(0, at).filter((other) => other === slot).length}`),
      );
      this.shapes.set(layout.shape, this.layouts.push({ layout, positions }) - 1);
    }
    const number = this.shapes.get(layout.shape) as number;
    const { positions } = this.layouts[number];
    const values: (Term | undefined)[] = Array.from(
      { length: Math.max(starts.length - 1, ...positions) + 1 },
      (_, at) => starts[at],
    );
    for (const [at, position] of positions.entries()) values[position] = layout.values[at];
    return { control: [number], values };
  }

  /** The state, what its types say of it, and how to read initial values off it. */
  private open({ control, values }: Flat): { state: State; typed: Term[]; old: (term: Term) => Term } {
    const { layout, positions } = this.layouts[control[0]];
    const { vocabulary, problem } = this.space.task;
    const state = layout.with(positions.map((position) => values[position] as Term));
    const starts = new Map<Term, Term>([
      ...this.carried.map((each, at) => [vocabulary.symbol(each, 'start'), values[at] as Term] as const),
      ...this.unchanging.map(
        (each) => [vocabulary.symbol(each, 'start'), state.store[problem.alphabet.indexOf(each)]] as const,
      ),
    ]);
    const typed = layout.owners.map(({ type }, at) => wellTyped(state.store[at], type));
    return { state, typed, old: substitution(starts) };
  }

  private faults(obligations: readonly Obligation[], known: readonly Term[], old: (term: Term) => Term): Outlet[] {
    return obligations
      .filter(({ reach, claim }) => this.reasoner.allows(known, old(and(reach, not(claim)))))
      .map(({ title }) => ({
        label: undefined,
        pace: 'idle',
        picks: [],
        condition: known,
        effect: { kind: 'fault', fault: title },
      }));
  }

  private outlets(
    { moves, obligations }: Step,
    known: readonly Term[],
    old: (term: Term) => Term,
    from?: Flat,
    neglects?: (after: State) => number,
  ): Outlet[] {
    const onward = moves
      .filter(({ guard }) => this.reasoner.allows(known, old(guard)))
      .map(({ guard, state }): Outlet => {
        const { control, values } = this.flatten(
          state,
          from?.values.slice(0, this.carried.length) as Term[] | undefined,
        );
        return {
          label: undefined,
          pace: this.mustLeave(state) ? 'silent' : 'idle',
          picks: [],
          condition: joined(known, [old(guard)]),
          neglects: neglects?.(state),
          effect: isOvergrown(state)
            ? { kind: 'cutoff', why: 'the stacks may grow without end' }
            : { kind: 'state', control, values: values.map((value) => value && old(value)) },
        };
      });
    return [...this.faults(obligations, known, old), ...onward];
  }

  get admitted(): Term[] {
    return conjuncts(this.space.simplify(this.space.admits));
  }

  start(): Outlet[] {
    return this.outlets(this.space.stepper.begin(), this.admitted, (term) => term);
  }

  successors(flat: Flat): Outlet[] {
    const { state, typed, old } = this.open(flat);
    const known = joined(flat.condition, typed);
    if (known.includes(FALSE)) return [];
    if (state.processes.length === 0) return this.faults(finalObligations(this.space, this.target, state), known, old);
    const { stepper } = this.space;
    const isKnown = (ready: Term): boolean => this.reasoner.implies(known, old(ready));
    return stepsToTry(stepper, state).flatMap(([at, step]) =>
      this.outlets(step, known, old, flat, (after) => stepper.neglects(state, at, after, isKnown)),
    );
  }

  /** The invariant of a point at which every process is in a loop, in the user's names. */
  stated({ control, values, condition }: Flat): Inferred | undefined {
    const { layout, positions } = this.layouts[control[0]];
    const { processes } = layout.with(layout.values);
    const loops = (top: Frame): boolean => framesOf(top).some(({ point }) => point.kind === 'again');
    if (processes.length === 0 || !processes.every(loops)) return undefined;
    const named = [
      ...this.carried.map(({ name }, at) => [values[at] as Term, `old(${name})`] as const),
      ...layout.owners.map(({ name }, at) => [values[positions[at]] as Term, name] as const),
    ];
    const names = new Map(named.filter(([{ op }]) => op === 'var'));
    const isNamed = (term: Term): boolean => freeVariables(term).every((symbol) => names.has(symbol));
    const print = (term: Term): string => printTerm(term, (symbol) => names.get(symbol) as string);
    const facts = [
      ...named.flatMap(([value, name]) =>
        names.get(value) !== name && isNamed(value) ? [`${name} = ${print(value)}`] : [],
      ),
      ...condition.filter(isNamed).map((fact) => (fact.op === 'or' ? `(${print(fact)})` : print(fact))),
    ];
    const spans = processes.map(({ point }) => spanOf(point));
    const lines = spans.map(({ source, start }) => positionAt(source, start).line);
    const where = lines.length > 1 ? ` /* with the processes at lines ${lines.join(', ')} */` : '';
    return {
      kind: 'invariant',
      file: spans[0].source.name,
      line: lines[0],
      text: `${facts.join(' and ') || 'true'}${where}`,
    };
  }

  /** Each condition in the two texts, and its opposite, as each process would read it. */
  hints(flat: Flat): Hints {
    const { state, old } = this.open(flat);
    const { stepper, task } = this.space;
    const globals = stepper.globalsOf(state).state;
    const views = state.processes.map((top) => {
      const locals = framesOf(top)
        .reverse()
        .flatMap(({ point, cells }) => point.locals.map((each, at) => [each, state.store[cells[at]]] as const));
      return new Map([...globals, ...locals]);
    });
    const stated = [globals, ...views].flatMap((view) => {
      const read = task.vocabulary.instantiation((variable, tense) =>
        tense === 'start' ? stepper.setting.start(variable) : (view.get(variable) as Term),
      );
      return this.claims
        .filter((claim) => [...variablesIn([claim])].every((each) => view.has(each)))
        .map((claim) => read(task.vocabulary.holds(claim)));
    });
    const results = finalObligations(this.space, this.target, state).map(({ claim }) => claim);
    const claims = [...[...stated, ...stated.map(not), ...results].flatMap(conjuncts), ...this.admitted].map(old);
    const isOwn = (claim: Term): boolean =>
      claim.op !== 'bool' && freeVariables(claim).every((symbol) => !this.space.starts.has(symbol));
    return { quantities: [], claims: claims.filter(isOwn) };
  }
}

export interface Induction {
  readonly points: number;
  readonly inferred: readonly Inferred[];
}

const MOST_STATED = 20;
const PRECISIONS = [
  { distinct: 0, products: false },
  { distinct: 3, products: false },
];

/** Returns the number of control points and some of their facts, if it finds a proof. `search` supplies reachable states. */
export function proveOverControlPoints(
  space: Space,
  target: Target,
  search: Interleavings,
  budget: Budget,
): Induction | undefined {
  const { demands } = space.stepper;
  const { session } = space.task;
  const reasoner = new Reasoner(session);
  const waits = demands.ever.flatMap((clause, at) =>
    forbidsWaiting(clause, demands) ? [({ waiting }: State) => waiting[at]] : [],
  );
  if (search.samples.some(({ state }) => isOvergrown(state))) return undefined;
  let proof: Induction | undefined;
  for (const mustLeave of demands.mustEnd || waits.length === 0 ? [() => demands.mustEnd] : waits) {
    const system = new ForkingSystem(space, target, reasoner, mustLeave);
    const samples = search.samples.map(({ state, facts }) => ({
      ...system.flatten(state),
      condition: joined(system.admitted, facts),
    }));
    let points: readonly Flat[] | undefined;
    for (const precision of PRECISIONS) points ??= proveByInvariant(system, reasoner, samples, precision, budget);
    if (!points) return undefined;
    proof = {
      points: points.length,
      inferred: points.flatMap((point) => system.stated(point) ?? []).slice(0, MOST_STATED),
    };
  }
  for (const script of reasoner.scripts) session.certify('a step keeps the invariant', script);
  return proof;
}
