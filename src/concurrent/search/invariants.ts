// Proof by an inductive invariant over control points. The guesses come from anywhere; the proof is that every step
// from a point's invariant is free of faults and lands in the invariant of the next point.
import { all, not } from '../../logic/boolean';
import { Random } from '../../logic/random';
import { arrayLiteral, length } from '../../logic/structures';
import { pairUp, substitution } from '../../logic/substitute';
import { FALSE, int, type Term, TRUE, variable } from '../../logic/term';
import { isInteger } from '../../logic/types';
import { larger, magnitude } from '../../logic/values';
import type { Budget } from '../../logic/work';
import { Guess } from './guess';
import { isWellFounded, type Transition } from './ranking';
import type { Reasoner } from './reasoner';
import { isExistential, solved, symbolsOf } from './symbols';
import { type State, type Successor, type System, sameControl } from './system';

export interface Precision {
  /** A place that takes up to this many numbers counts as control. */
  readonly distinct: number;
  readonly products: boolean;
}

/** A state, split into what tells its point and what the point's invariant speaks of. */
interface Shape {
  readonly key: string;
  readonly values: State['values'];
  readonly symbols: readonly Term[];
  readonly actual: readonly Term[];
}

interface Point {
  readonly control: State['control'];
  readonly shape: Shape;
  readonly guess: Guess;
  transitions: Transition<Point>[];
}

class NoProof extends Error {}
class Restart extends Error {}

const MOST_POINTS = 3000;
const MOST_FUSED = 60;
const MOST_CONSTANTS = 10;
const LONGEST_LISTED = 128;
const IDLE_SAMPLES = 6;

function thresholdsFor(constants: readonly bigint[]): bigint[] {
  const largest = [...new Set(constants)].sort((a, b) => Number(magnitude(b) - magnitude(a))).slice(0, MOST_CONSTANTS);
  return [...new Set([0n, ...largest].flatMap((n) => [n - 1n, n, n + 1n]))].sort((a, b) => Number(a - b));
}

class Induction {
  private points = new Map<string, Point>();
  private pending = new Set<Point>();
  private samples = new Map<string, State[]>();
  private readonly literals = new Map<string, Set<Term>>();
  private readonly thresholds: readonly bigint[];
  private readonly random = new Random(2);

  constructor(
    private readonly system: System<unknown, unknown>,
    private readonly reasoner: Reasoner,
    private readonly precision: Precision,
    private readonly budget: Budget,
  ) {
    this.thresholds = thresholdsFor(system.constants);
  }

  /** Each control point with its invariant, if the proof goes through. */
  prove(samples: readonly State[]): State[] | undefined {
    for (;;) {
      [this.points, this.pending] = [new Map(), new Set()];
      try {
        this.sort(samples);
        for (const successor of this.system.start()) this.arrive(this.fused(successor));
        for (const point of this.pending) {
          this.pending.delete(point);
          this.leave(point);
        }
        const transitions = [...this.points.values()].flatMap((point) => point.transitions);
        const floor = -1n - this.thresholds.map(magnitude).reduce(larger);
        if (isWellFounded(transitions, this.reasoner, floor, this.budget))
          return [...this.points.values()].map(({ control, shape, guess }) => ({
            control,
            values: shape.values,
            condition: guess.facts,
          }));
        throw new NoProof('no bound');
      } catch (error) {
        if (error instanceof Restart) continue;
        if (!(error instanceof NoProof)) throw error;
        this.reasoner.session.log('no invariant', { why: error.message, points: this.points.size });
        return undefined;
      }
    }
  }

  private sort(samples: readonly State[]): void {
    // The first pass finds the places that take too many numbers.
    for (const state of samples) this.shapeOf(state);
    this.samples = new Map();
    for (const state of samples) {
      const { key } = this.shapeOf(state);
      if (!this.samples.get(key)?.push(state)) this.samples.set(key, [state]);
    }
  }

  /** Shows a new point the reachable states that belong to it, for as long as they teach it something. */
  private seed(point: Point): void {
    let idle = 0;
    for (const state of this.samples.get(point.shape.key) ?? []) {
      idle = this.observeSamples(point, this.shapeOf(state), state.condition) ? 0 : idle + 1;
      if (idle >= IDLE_SAMPLES) break;
    }
  }

  private countsAsControl(place: string, value: Term): boolean {
    const seen = this.literals.get(place) ?? new Set();
    this.literals.set(place, seen);
    if (seen.size > this.precision.distinct) return false;
    if (seen.add(value).size > this.precision.distinct && this.points.size > 0) throw new Restart();
    return true;
  }

  private shapeOf({ control, values }: State): Shape {
    if (this.budget.isSpent) throw new NoProof('out of work');
    const [symbols, actual]: Term[][] = [[], []];
    let key = control.join();
    const generic = (value: Term, place: string, grows: boolean): Term => {
      // While nothing has been added to a growing array, nothing can be said of its last element.
      const isEmpty = grows && value === int(0);
      if (value.op === 'bool' || isEmpty || (value.op === 'int' && this.countsAsControl(place, value))) {
        key += ` ${place}=${value.id}`;
        return value;
      }
      if (value.op === 'array' && !grows && value.args.length <= LONGEST_LISTED) {
        key += ` ${place}#${value.args.length}`;
        return arrayLiteral(
          value.sort,
          value.args.map((element, at) => generic(element, `${place}_${at}`, false)),
        );
      }
      // An invariant would let each value of such a symbol be the one that SPEC needs, or none.
      if (symbolsOf(value).some(isExistential)) throw new NoProof('the specification holds a value that it picked');
      const alias = value.sort.kind === 'array' && !grows ? actual.indexOf(value) : -1;
      key += ` ${place}~${alias}`;
      if (alias >= 0) return symbols[alias];
      actual.push(value);
      symbols.push(variable(`any!p${place}`, value.sort));
      return symbols[symbols.length - 1];
    };
    const open = values.map((value, at) => value && generic(value, String(at), this.system.grows?.(at) ?? false));
    return { key, values: open, symbols, actual };
  }

  private pointFor({ control, condition }: State, shape: Shape): Point {
    let point = this.points.get(shape.key);
    if (point) return point;
    if (this.points.size >= MOST_POINTS) throw new NoProof('too many control points');
    const { symbols, actual, values } = shape;
    const hints = this.system.hints?.({ control, values, condition: [] }, this.precision.products);
    const generalise = substitution(pairUp(actual, symbols));
    const known = condition.filter((fact) => symbolsOf(fact).every((symbol) => actual.includes(symbol)));
    const arrays = values.filter(
      (value, at) => value?.op === 'var' && value.sort.kind === 'array' && !this.system.grows?.(at),
    );
    const scalars = [
      ...symbols.filter(({ sort }) => isInteger(sort) || sort.kind === 'bool'),
      ...new Set((arrays as Term[]).map(length)),
    ];
    const claims = [...(hints?.claims ?? []), ...known.map(generalise)];
    const guess = new Guess(
      scalars,
      { quantities: hints?.quantities ?? [], claims },
      this.thresholds,
      this.precision.products,
    );
    point = { control, shape, guess, transitions: [] };
    this.points.set(shape.key, point);
    this.pending.add(point);
    this.seed(point);
    return point;
  }

  /** Weakens the guess without the solver, for as long as guessed values show that it must. */
  private observeSamples({ guess }: Point, { symbols, actual }: Shape, condition: readonly Term[]): boolean {
    const here = substitution(pairUp(symbols, actual));
    const concrete = actual.every((value) => symbolsOf(value).length === 0);
    let weakened = false;
    for (let misses = 0; misses < (concrete ? 1 : 2); ) {
      const evaluate = this.reasoner.sample(condition, true);
      if (!evaluate) break;
      // An element beyond the end of an array may be anything, but it is the same wherever it is read.
      const anything = (): bigint => BigInt(this.random.below(2 ** 30));
      const fill = substitution({
        get: (term) => (term.op === 'index' && isInteger(term.sort) ? int(anything()) : undefined),
        values: () => [],
      });
      const quantities = guess.quantities
        .map((quantity) => fill(evaluate(here(quantity))))
        .map((value) => (value.op === 'int' ? value.value : anything()));
      const claims = guess.claims.map((claim) => evaluate(here(claim)) !== FALSE);
      if (guess.admit({ quantities, claims })) weakened = true;
      else misses++;
    }
    return weakened;
  }

  /** Weakens the guess until the state is shown to meet it. */
  private cover(point: Point, shape: Shape, condition: readonly Term[]): boolean {
    const { guess } = point;
    const here = substitution(pairUp(shape.symbols, shape.actual));
    const unshown = (): Term => all(guess.facts.map(here).filter((fact) => !condition.includes(fact)));
    if (unshown() === TRUE) return false;
    let weakened = this.observeSamples(point, shape, condition);
    while (all([...condition, not(unshown())]) !== FALSE) {
      if (this.budget.isSpent) throw new NoProof('out of work');
      const [quantities, claims] = [guess.quantities.map(here), guess.claims.map(here)];
      const answer = this.reasoner.ask([...condition, not(unshown())], 'guess', [
        ...new Set([...quantities, ...claims]),
      ]);
      if (answer.status === 'unsat') break;
      const progress =
        answer.status === 'sat'
          ? guess.admit({
              quantities: quantities.map((term) => answer.values.get(term) as bigint),
              claims: claims.map((term) => answer.values.get(term) as boolean),
            })
          : !guess.facts.includes(FALSE) &&
            guess.keepClaims(claims.map((claim) => this.reasoner.implies(condition, claim)));
      if (!progress) throw new NoProof('the solver cannot tell whether a step keeps the invariant');
      weakened = true;
    }
    return weakened;
  }

  /** The step together with the forced internal ones after it. Their exact effect then needs no guess. */
  private fused(first: Successor<unknown, unknown>): Successor<unknown, unknown> {
    const passed: State['control'][] = [];
    let step = first;
    while (this.system.fuses && step.effect.kind === 'state' && passed.length < MOST_FUSED) {
      const { control, values } = step.effect;
      if (passed.some((earlier) => sameControl(earlier, control))) break;
      const [next, other] = this.system.successors({ control, values, condition: step.condition });
      if (!next || other || next.pace === 'visible') break;
      passed.push(control);
      step = { ...next, pace: step.pace === 'idle' ? next.pace : step.pace };
    }
    return step;
  }

  private arrive({ effect, condition }: Successor<unknown, unknown>): { point: Point; state: State } {
    if (effect.kind !== 'state') throw new NoProof(`the invariant allows a ${effect.kind}`);
    const state = { ...effect, condition };
    const shape = this.shapeOf(state);
    const point = this.pointFor(state, shape);
    if (this.cover(point, shape, condition)) this.pending.add(point);
    return { point, state };
  }

  private leave(point: Point): void {
    const { control, shape, guess } = point;
    point.transitions = [];
    if (guess.facts.includes(FALSE)) return;
    const state = solved(
      { control, values: shape.values, condition: guess.facts },
      ({ sort }) => sort.kind !== 'array',
    );
    for (const successor of this.system.successors(state).map((each) => this.fused(each))) {
      const { point: to, state: after } = this.arrive(successor);
      if (successor.pace === 'silent')
        point.transitions.push({
          from: point,
          to,
          condition: successor.condition,
          before: state.values,
          after: after.values,
          neglects: successor.neglects,
        });
    }
  }
}

/** `samples` are reachable states, which save queries. Returns each control point with its invariant, if it finds a proof. */
export function proveByInvariant(
  system: System<unknown, unknown>,
  reasoner: Reasoner,
  samples: readonly State[],
  precision: Precision,
  budget: Budget,
): State[] | undefined {
  return new Induction(system, reasoner, precision, budget).prove(samples);
}
