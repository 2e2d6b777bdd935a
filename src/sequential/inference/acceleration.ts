// Loop acceleration: what the turns so far have done, as a closed form in the loop's counter.
import { statementsIn } from '../../core/walk';
import { add, div, ge, le, linear, lt, mod, multiply, plus, scale, subtract, within } from '../../logic/arithmetic';
import { all, and, any, conjuncts, implies, not, or } from '../../logic/boolean';
import { power, total } from '../../logic/builtins';
import type { Sample } from '../../logic/estimate';
import { forall } from '../../logic/quantifiers';
import { equal, index, ite, length } from '../../logic/structures';
import { pairUp, rewriting, substitute } from '../../logic/substitute';
import { freeVariables, int, mentions, subterms, type Term, TRUE, type Var, variable } from '../../logic/term';
import { INT, isInteger } from '../../logic/types';
import { magnitude } from '../../logic/values';
import {
  type CutPoint,
  fixedNumbers,
  isSmall,
  moves,
  movingNumbers,
  survives,
  thinned,
  withSamples,
} from './cut-point';
import { fitFunction } from './equations';
import type { Demand } from './requirements';

const MOST_WRITES = 4;
const MOST_FITTED_SAMPLES = 60;
const MOST_FITTED_TURNS = 12;

/** The indices at which an array has been updated. */
function writesIn(array: Term): Term[] {
  const versions = new Set([array]);
  for (const { op, args } of versions)
    for (const earlier of op === 'ite' ? args.slice(1) : op === 'store' ? [args[0]] : []) versions.add(earlier);
  return [...versions].flatMap(({ op, args }) => (op === 'store' ? [args[1]] : []));
}

/** The element, with the updates of its array turned into conditionals. */
function elementOf(array: Term, position: Term, done = new Map<Term, Term>()): Term {
  const [first, second, third] = array.args;
  const read = (): Term => {
    if (array.op === 'ite') return ite(first, elementOf(second, position, done), elementOf(third, position, done));
    if (array.op === 'store') return ite(equal(second, position), third, elementOf(first, position, done));
    return index(array, position);
  };
  done.set(array, done.get(array) ?? read());
  return done.get(array) as Term;
}

/** A sum with its constant factors outside, so that adding and taking away the same elements apply one function. */
function summed(k: Var, low: Term, high: Term, summand: Term): Term {
  const { monomials, constant } = linear(summand);
  const isCount = ({ op, args }: Term): boolean => op === 'ite' && args[1] === int(1) && args[2] === int(0);
  const parts = [...monomials].map(([part, factor]) =>
    scale(total(isCount(part) ? 'count' : 'sum', k, low, high, part), factor),
  );
  return add(scale(subtract(high, low), constant), ...parts);
}

export class Accelerator {
  /** Ranges over the values that a counter has had. */
  private readonly k = variable('k!turn', INT, true);
  /** What each turn adds to each counter. */
  private readonly steps = new Map<Term, bigint>();

  constructor(private readonly point: CutPoint) {
    for (const symbol of point.cut.role === 'invariant' ? point.moving : []) {
      const step = isInteger(symbol.sort) && subtract(this.next(symbol) ?? symbol, symbol);
      if (step && step.op === 'int' && step.value !== 0n) this.steps.set(symbol, step.value);
    }
  }

  /** The numbers to which each turn adds a constant. */
  get counters(): Term[] {
    return [...this.steps.keys()];
  }

  /** The value after one more turn, if it depends on nothing but the present state. */
  private next(term: Term): Term | undefined {
    const { point } = this;
    const after = point.cut.established[1]?.instantiate(term);
    if (!after || !isSmall(after)) return undefined;
    return point.express(
      rewriting((part) => (part.op === 'index' ? elementOf(part.args[0], part.args[1]) : part))(after),
    )[0];
  }

  private counterOf(term: Term): Term | undefined {
    const counters = [...this.steps].sort(([, a], [, b]) => Number(magnitude(a) - magnitude(b))).map(([each]) => each);
    return counters.find((counter) => mentions(term, counter));
  }

  /** The term as it was in the turn that began with `k` in the counter. */
  private inTurn(term: Term, counter: Term): Term {
    const { point, steps, k } = this;
    const turns = div(subtract(k, point.onEntry(counter)), int(steps.get(counter) as bigint));
    const values = [...steps].map(([each, step]): [Term, Term] => [
      each,
      each === counter ? k : add(point.onEntry(each), scale(turns, step)),
    ]);
    return substitute(term, new Map(values));
  }

  /** That `k` lies from `first` up to but without `now`, in steps of `step`. */
  private between(first: Term, now: Term, step: bigint): Term {
    const { k } = this;
    const isHit = magnitude(step) === 1n ? TRUE : equal(mod(subtract(k, first), int(magnitude(step))), int(0));
    return and(step > 0n ? within(first, k, now) : and(lt(now, k), le(k, first)), isHit);
  }

  private passed(counter: Term): Term {
    return this.between(this.point.onEntry(counter), counter, this.steps.get(counter) as bigint);
  }

  /** Where this loop, and those within it, update the array. */
  private writesTo(array: Var): Term[] {
    const { point } = this;
    const inner: unknown[] = 'kind' in point.cut.owner ? statementsIn(point.cut.owner) : [];
    const { variable: assigned } = point.outline.task.vocabulary.standsFor(array) ?? {};
    const writes = point.outline.program.cuts
      .filter(({ owner, changed }) => inner.includes(owner) && changed.some((each) => each === assigned))
      .flatMap(({ established }) => established.map(({ instantiate }) => instantiate(array)).filter(isSmall))
      .flatMap(writesIn);
    return [...new Set(writes.flatMap((write) => point.express(write)))].slice(0, MOST_WRITES);
  }

  /** That `k` is among the indices which the write has covered. */
  private covered(write: Term): Term {
    const { point, k } = this;
    if (!moves(point, write)) return equal(k, write);
    const [first, step] = [point.onEntry(write), subtract(this.next(write) ?? write, write)];
    const direction = survives(point, le(first, write)) ? 1n : -1n;
    return this.between(first, write, step.op === 'int' && step.value !== 0n ? step.value : direction);
  }

  /** The elements that no turn has written are as they were. */
  private frame(array: Var, writes: readonly Term[]): Term[] {
    const { point, k } = this;
    if (survives(point, le(length(array), int(1))) && point.samples.length > 0) return [];
    const isSpared = and(within(int(0), k, length(array)), not(any(writes.map((write) => this.covered(write)))));
    const before = point.entryOf.get(array) as Term;
    return [forall([k], implies(isSpared, equal(index(array, k), index(before, k))))];
  }

  /** An equation that gives each written element as a polynomial in its turn, fitted to the samples. */
  private fitted(element: Term, counter: Term): Term | undefined {
    const { point, k } = this;
    const [turn, step] = [variable('turn!fitted', INT), this.steps.get(counter) as bigint];
    const first = point.onEntry(counter);
    const samples = thinned(point, MOST_FITTED_SAMPLES).samples.flatMap((sample) => {
      const [from, to] = [first, counter].map((term) => point.estimator.value(term, sample) as bigint);
      const turns =
        from === undefined || to === undefined ? 0 : Math.min(Number((to - from) / step), MOST_FITTED_TURNS);
      return Array.from({ length: turns }, (_, at): Sample => new Map(sample).set(turn, from + step * BigInt(at)));
    });
    const inputs = [...fixedNumbers(point), turn];
    const equation = fitFunction(withSamples(point, samples), inputs, substitute(element, pairUp([k], [turn])));
    return equation && substitute(equation, pairUp([turn], [k]));
  }

  /** The value of each element that the write has covered. */
  private elements(array: Var, write: Term): Term[] {
    const { point, k } = this;
    const counter = this.counterOf(write);
    if (!counter) return [];
    const element = this.inTurn(index(array, write), counter);
    const step = this.steps.get(counter) as bigint;
    // The code before the loop has often set the first element to fit.
    const fromEdge = write === counter && step === 1n ? [within(int(0), k, counter)] : [];
    const firstTrue = (ranges: readonly Term[], bodies: readonly Term[]): Term[] =>
      ranges
        .flatMap((range) => bodies.map((body) => forall([k], implies(range, body))))
        .filter((guess) => survives(point, guess))
        .slice(0, 1);
    const polynomial = isInteger(element.sort) && this.fitted(element, counter);
    const closed = polynomial ? firstTrue([...fromEdge, this.passed(counter)], [polynomial]) : [];
    const turn = point.cut.established[1];
    const [stored] = point.express(elementOf(turn.instantiate(array), point.cut.assumed[0].instantiate(write)));
    if (closed.length > 0 || !stored) return closed;
    // A turn reads elements that no turn has written yet, or those that earlier turns have.
    const value = this.inTurn(stored, counter);
    const reads = subterms([value]).filter(({ op, args }) => op === 'index' && point.moving.includes(args[0] as Var));
    const earlier = (which: readonly Term[]): Term =>
      substitute(
        value,
        pairUp(
          which,
          which.map(({ args }) => index(point.entryOf.get(args[0] as Var) as Term, args[1])),
        ),
      );
    const values = [earlier(reads), earlier(reads.filter((read) => read.args[1] === element.args[1]))];
    return firstTrue(
      [this.passed(counter)],
      [...new Set(values)].map((each) => equal(element, each)),
    );
  }

  /** Each counter lies between its first value and the limit in the guard, and keeps pace with the others. */
  ranges(): Term[] {
    const { point, steps } = this;
    const limits = conjuncts(this.guard).filter((test) => subterms([test]).every(({ op }) => op !== 'index'));
    const [[lead, pace] = []] = steps;
    return [...steps].flatMap(([counter, step]) => {
      const first = point.onEntry(counter);
      const gone = subtract(counter, first);
      const overshoots = limits
        .filter((limit) => mentions(limit, counter))
        .flatMap((limit) => {
          const [atom] = limit.op === 'not' ? limit.args : [limit];
          const bounds =
            atom.op === 'eq' && isInteger(atom.args[0].sort)
              ? [le, ge].map((compare) => compare(atom.args[0], atom.args[1]))
              : [substitute(limit, pairUp([counter], [plus(counter, -step)]))];
          return bounds.map((bound) => (survives(point, bound) ? bound : or(equal(counter, first), bound)));
        });
      return [
        (step > 0n ? ge : le)(counter, first),
        equal(mod(gone, int(magnitude(step))), int(0)),
        equal(scale(gone, pace as bigint), scale(subtract(lead as Term, point.onEntry(lead as Term)), step)),
        ...overshoots,
      ];
    });
  }

  /** What must hold now for the claim to hold after the next turn. */
  oneTurnEarlier(claim: Term): Term[] {
    const next = this.next(claim);
    return next ? [implies(this.guard, next)] : [];
  }

  private get guard(): Term {
    const { cut, outline } = this.point;
    const arms = 'arms' in cut.owner ? cut.owner.arms : [];
    return any(arms.map((arm) => outline.task.vocabulary.meaning(arm.guard).value));
  }

  /** For each array that the loop updates: which elements are as they were, and what the others are. */
  arrays(): Term[] {
    return this.point.moving.flatMap((array) => {
      const writes = array.sort.kind === 'array' ? this.writesTo(array) : [];
      if (writes.length === 0) return [];
      return [...this.frame(array, writes), ...writes.flatMap((write) => this.elements(array, write))];
    });
  }

  /** For a number that each turn adds to, or multiplies by a constant: its value after the turns so far. */
  totals(): Term[] {
    const { point, k } = this;
    const counters = [...this.steps].filter(([, step]) => magnitude(step) === 1n);
    return counters.flatMap(([counter, step]) => {
      const first = point.onEntry(counter);
      const [low, high] = step > 0n ? [first, counter] : [counter, first];
      return movingNumbers(point).flatMap((number) => {
        const value = this.steps.has(number) ? undefined : this.next(number);
        if (!value || value === number) return [];
        const [start, gain] = [point.onEntry(number), subtract(value, number)];
        const factor = substitute(value, pairUp([number], [int(1)]));
        if (!moves(point, factor) && multiply(number, factor) === value)
          return [equal(number, multiply(start, power(factor, subtract(high, low))))];
        // Going down, the turn that adds the summand at k starts from k + 1.
        const summand = substitute(this.inTurn(gain, counter), pairUp([k], [plus(k, step > 0n ? 0 : 1)]));
        return mentions(gain, counter) && !moves(point, summand)
          ? [equal(number, add(start, summed(k, low, high, summand)))]
          : [];
      });
    });
  }

  /** What the turns assert of arrays that the loop leaves alone must hold of all their elements on entry. */
  checks(): Demand[] {
    const { point, k } = this;
    const { cut, outline } = point;
    if (!('kind' in cut.owner)) return [];
    const asserted = statementsIn(cut.owner).flatMap((each) => (each.kind === 'assert' ? [each.condition] : []));
    return asserted.flatMap((condition) => {
      const { value } = outline.task.vocabulary.meaning(condition);
      const counter = this.counterOf(value);
      if (!counter || !subterms([value]).some(({ op }) => op === 'index')) return [];
      const hasBegun = ((this.steps.get(counter) as bigint) > 0n ? ge : le)(k, point.onEntry(counter));
      const claim = forall(
        [k],
        implies(all([hasBegun, this.inTurn(this.guard, counter)]), this.inTurn(value, counter)),
      );
      if (!outline.fits(cut, claim) || freeVariables(claim).some((each) => point.moving.includes(each))) return [];
      return [{ reach: cut.established[0].reach, claim: cut.assumed[0].instantiate(claim) }];
    });
  }
}
