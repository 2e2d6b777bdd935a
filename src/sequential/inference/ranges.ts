// Guesses that something holds of every element in a stretch of an array.

import { ge, gt, le, lt, plus, subtract, within } from '../../logic/arithmetic';
import { all, and, disjuncts, implies, not } from '../../logic/boolean';
import type { Sample } from '../../logic/estimate';
import { equal, index, length, maximum, minimum, perm } from '../../logic/structures';
import { bind, pairUp, substitute } from '../../logic/substitute';
import { freeVariables, int, subterms, type Term, type Var, variable } from '../../logic/term';
import { INT, isInteger, typeName } from '../../logic/types';
import { isArray } from '../../logic/values';
import { moves, numbersOf, type SampleSet, survives } from './cut-point';
import { applicationsAt, positionsIn, standIns } from './mutations';

const MOST_SAMPLES = 150;
const MOST_EDGES = 14;
const MOST_BODIES = 120;
const LONGEST_STEP = 8;

/** From `low` up to `high`, with their values in each sample. */
interface Stretch {
  readonly low: Term;
  readonly high: Term;
  readonly lows: readonly number[];
  readonly highs: readonly number[];
}

function covers(outer: Stretch, inner: Stretch): boolean {
  return inner.lows.every(
    (low, at) => low >= inner.highs[at] || (outer.lows[at] <= low && inner.highs[at] <= outer.highs[at]),
  );
}

/** Of two that cover each other, the earlier stays. */
function widest<T>(items: readonly T[], includes: (outer: T, inner: T) => boolean): T[] {
  return items.filter(
    (item, at) =>
      !items.some((other, place) => place !== at && includes(other, item) && (place < at || !includes(item, other))),
  );
}

export class RangeGuesser {
  private readonly p = variable('k!range', INT, true);
  private readonly q = variable('l!range', INT, true);
  private readonly arrays: readonly Var[];
  private readonly samples: readonly Sample[];
  private readonly sizes: readonly number[];
  private readonly positions: readonly Term[];
  private readonly stretches: readonly Stretch[];

  /** `code` has the tests, assigned values and requirements from which indices and bodies are taken. */
  constructor(
    private readonly seen: SampleSet,
    private readonly code: readonly Term[],
  ) {
    const symbols = [...seen.moving, ...seen.fixed];
    this.arrays = symbols.filter(({ sort }) => sort.kind === 'array');
    const sizeOf = (sample: Sample): number =>
      Math.max(
        0,
        ...this.arrays
          .map((array) => sample.get(array) ?? [])
          .filter(isArray)
          .map((items) => items.length),
      );
    const usable = seen.samples.filter((sample) => sizeOf(sample) <= 10);
    this.samples = usable.filter((_, at) => at % Math.ceil(usable.length / MOST_SAMPLES) === 0);
    this.sizes = this.samples.map(sizeOf);
    const valuesOf = (term: Term): number[] =>
      this.samples.map((sample) => Number(seen.estimator.value(term, sample) ?? Number.NaN));
    this.positions = positionsIn(seen, symbols);
    const mirrored = subterms(code).flatMap(({ op, args }) =>
      op === 'index' && args[1].op === 'sum' && args[1].loose.length === 0 && args[1].args.length > 1
        ? [args[1], plus(args[1], 1)]
        : [],
    );
    // An index that takes long steps can pass the end.
    const capped = numbersOf(seen.moving).flatMap((symbol) => {
      const excess = valuesOf(symbol).map((value, at) => (value < 0 ? Number.NaN : value - this.sizes[at]));
      const passes = symbol.op === 'var' && Math.max(...excess) > 0 && Math.max(...excess) < LONGEST_STEP;
      return passes ? this.arrays.slice(0, 1).map((array) => minimum(symbol, length(array))) : [];
    });
    const candidates = [
      int(0),
      ...this.arrays.toReversed().map(length),
      ...this.positions.flatMap((position) => [position, plus(position, 1)]),
      ...mirrored,
      ...capped,
      int(1),
    ];
    const edges = [...new Map(candidates.toReversed().map((edge) => [valuesOf(edge).join(), edge])).values()]
      .reverse()
      .slice(0, MOST_EDGES)
      .map((edge) => ({ edge, values: valuesOf(edge) }));
    this.stretches = edges
      .flatMap((low) => edges.map((high) => ({ low: low.edge, high: high.edge, lows: low.values, highs: high.values })))
      .filter(
        ({ lows, highs }) =>
          lows.some((low, at) => low + 1 < highs[at]) &&
          lows.every((low, at) => low >= highs[at] || (low >= 0 && highs[at] <= this.sizes[at])),
      );
  }

  /** The tests and stored values of the code, said of any index. */
  private generalised(): Term[] {
    const { p } = this;
    return subterms(this.code).flatMap((term) => {
      if (term.loose.length > 0) return [];
      if (term.op === 'store' && term.args[1].op === 'var') {
        const [stored, position, value] = term.args;
        const array = this.arrays.find(
          (each) => typeName(each.sort) === typeName(stored.sort) && freeVariables(stored).includes(each),
        );
        return [substitute(equal(index(array ?? stored, position), value), pairUp([position], [p]))];
      }
      if (term.op !== 'le' && term.op !== 'eq' && !(term.op === 'index' && term.sort.kind === 'bool')) return [];
      const indices = new Set(
        subterms([term]).flatMap(({ op, args }) => (op === 'index' ? freeVariables(args[1]) : [])),
      );
      return [...indices]
        .filter(({ sort }) => isInteger(sort))
        .map((position) => substitute(term, pairUp([position], [p])))
        .flatMap((body) => [body, not(body)]);
    });
  }

  /** What the requirements say of the elements, without their ranges. */
  private needed(arity: number): Term[] {
    return subterms(this.code).flatMap((term) => {
      if ((term.op !== 'forall' && term.op !== 'exists') || term.loose.length > 0 || term.variables.length !== arity)
        return [];
      const options = disjuncts(term.op === 'forall' ? term.args[0] : not(term.args[0])).filter((option) =>
        subterms([option]).some(({ op }) => op === 'index'),
      );
      const body = not(all(options.map(not)));
      const [first, second] = term.variables;
      if (!term.variables.every(({ sort }) => isInteger(sort))) return [];
      const rising =
        arity === 1 || [le, lt].some((compare) => disjuncts(term.args[0]).includes(not(compare(first, second))));
      const orders = [[this.p, this.q], ...(rising ? [] : [[this.q, this.p]])];
      return options.length === 0 ? [] : orders.map((order) => substitute(body, pairUp(term.variables, order)));
    });
  }

  /** The greater and the lesser of two elements that the code compares. */
  private extremes(): Term[] {
    return subterms(this.code).flatMap((test) => {
      const [left] = test.op === 'le' && test.loose.length === 0 ? test.args : [];
      const isPair = left?.op === 'sum' && left.args.length === 2 && left.args.every(({ op }) => op === 'index');
      return isPair ? [maximum, minimum].map((extreme) => extreme(left.args[0], left.args[1])) : [];
    });
  }

  /** That the last element put into one array is in order with the next of another, as in a merge. */
  private frontiers(): Term[] {
    const { arrays, code, seen } = this;
    const read = new Set(
      subterms(code).filter(
        ({ op, args, sort, loose }) => op === 'index' && loose.length === 0 && isInteger(sort) && moves(seen, args[1]),
      ),
    );
    const written = arrays.filter((array) => seen.moving.includes(array) && isInteger(index(array, this.p).sort));
    const last = written.flatMap((array) => this.positions.map((position) => index(array, plus(position, -1))));
    const isPresent = ({ args: [array, at] }: Term): Term => within(int(0), at, length(array));
    return last.flatMap((element) =>
      [...read]
        .filter(({ args }) => !seen.moving.includes(args[0] as Var))
        .flatMap((next) => {
          const guesses = [equal, le, ge].map((compare) =>
            implies(and(isPresent(element), isPresent(next)), compare(element, next)),
          );
          return guesses.find((guess) => survives(seen, guess)) ?? [];
        }),
    );
  }

  /** That an array tabulates a function, or agrees with one that counts from some position. */
  private tabulated(): Term[] {
    const { p, seen, positions } = this;
    const values = applicationsAt(this.code, p, standIns(positions, int(0)));
    const tables = this.arrays.filter((array) => seen.moving.includes(array)).map((array) => index(array, p));
    const shifted = this.needed(1).flatMap((body) =>
      subterms([body])
        .filter(({ op, args }) => op === 'apply' && args.includes(p))
        .flatMap((call) =>
          positions.map((from) =>
            substitute(body, pairUp([call], [substitute(call, pairUp([p], [subtract(p, from)]))])),
          ),
        ),
    );
    const isOfSort = (value: Term, { sort }: Term): boolean => typeName(value.sort) === typeName(sort);
    return [
      ...tables.flatMap((cell) => values.filter((value) => isOfSort(value, cell)).map((value) => equal(cell, value))),
      ...shifted,
    ];
  }

  private copies(array: Var): Term[] {
    const { p } = this;
    return this.arrays
      .filter((other) => other !== array && typeName(other.sort) === typeName(array.sort))
      .flatMap((other) =>
        [p, plus(p, -1), plus(p, 1), subtract(plus(length(other), -1), p)].map((at) => index(other, at)),
      )
      .map((copy) => equal(index(array, p), copy));
  }

  /** How the elements compare with each pivot. */
  private compared(array: Var, pivots: readonly Term[]): Term[] {
    const element = index(array, this.p);
    const orders = subterms(this.code).some(
      ({ op, args }) => op === 'le' && subterms(args).some((part) => part.op === 'index'),
    );
    return orders && isInteger(element.sort)
      ? pivots.flatMap((pivot) => [le, ge, lt, gt].map((compare) => compare(element, pivot)))
      : [];
  }

  /** For each sample, the indices, or rising pairs of them, at which the body is not true. */
  private faults(body: Term, paired: boolean): [number, number][][] {
    return this.samples.map((sample, at) => {
      const found: [number, number][] = [];
      for (let first = 0; first < this.sizes[at]; first++) {
        for (let second = paired ? first + 1 : first; second < (paired ? this.sizes[at] : first + 1); second++) {
          if (
            this.seen.estimator.value(
              body,
              sample,
              new Map([
                [this.p, BigInt(first)],
                [this.q, BigInt(second)],
              ]),
            ) !== true
          )
            found.push([first, second]);
        }
      }
      return found;
    });
  }

  private static avoids(faults: readonly (readonly [number, number][])[], first: Stretch, second: Stretch): boolean {
    return faults.every((pairs, at) =>
      pairs.every(
        ([p, q]) => p < first.lows[at] || p >= first.highs[at] || q < second.lows[at] || q >= second.highs[at],
      ),
    );
  }

  private single(body: Term): Term[] {
    const faults = this.faults(body, false);
    const clear = this.stretches.filter((stretch) => RangeGuesser.avoids(faults, stretch, stretch));
    return widest(clear, covers).map(({ low, high }) =>
      bind('forall', [this.p], implies(within(low, this.p, high), body)),
    );
  }

  /** For a body that relates two elements, such as that they are in order. */
  private double(body: Term): Term[] {
    const { p, q } = this;
    const reads = subterms([body]).filter(({ op, loose }) => op === 'index' && loose.length > 0);
    if (reads.some(({ args }) => args[0] !== reads[0].args[0])) return [];
    const faults = this.faults(body, true);
    // The first index has no use for an upper edge beyond the second's, nor the second for a lower edge before the first's.
    const useful = (first: Stretch, second: Stretch): boolean =>
      first.lows.some(
        (low, at) => low < first.highs[at] && low + 1 < second.highs[at] && second.lows[at] < second.highs[at],
      ) &&
      first.lows.every(
        (low, at) =>
          low >= first.highs[at] ||
          second.lows[at] >= second.highs[at] ||
          (low <= second.lows[at] && first.highs[at] <= second.highs[at]),
      );
    const clear = this.stretches.flatMap((first) =>
      this.stretches
        .filter((second) => RangeGuesser.avoids(faults, first, second) && useful(first, second))
        .map((second) => [first, second]),
    );
    return widest(clear.slice(0, 400), (outer, inner) => covers(outer[0], inner[0]) && covers(outer[1], inner[1])).map(
      ([first, second]) =>
        bind(
          'forall',
          [p, q],
          implies(and(within(first.low, p, first.high), within(second.low, q, second.high), lt(p, q)), body),
        ),
    );
  }

  /** In three ranks: bodies that are required later, those that the code suggests, and the rest. `isPast` tells a saved array. */
  guesses(isPast: (array: Var) => boolean): Term[][] {
    const { arrays, seen, positions } = this;
    if (arrays.length === 0) return [[], [], []];
    const present = arrays.filter((array) => !isPast(array));
    const rearranged = subterms(this.code).some(({ op }) => op === 'perm')
      ? arrays.flatMap((array, at) =>
          arrays
            .slice(at + 1)
            .filter(({ sort }) => typeName(sort) === typeName(array.sort))
            .map((other) => perm(array, other)),
        )
      : [];
    const scalars = [...seen.moving, ...seen.fixed, ...(seen.cells ?? [])].filter(
      (symbol) => isInteger(symbol.sort) && !positions.includes(symbol),
    );
    const stretched = (bodies: readonly Term[]): Term[] =>
      [...new Set(bodies)]
        .filter(({ loose }) => loose.length > 0)
        .slice(0, MOST_BODIES)
        .flatMap((body) => this.single(body));
    const pivots = (array: Var): Term[] => [...scalars, ...positions.map((position) => index(array, position))];
    return [
      stretched([...this.needed(1), ...this.tabulated()]),
      [
        ...this.frontiers(),
        ...stretched([...this.generalised(), ...present.flatMap((array) => this.compared(array, pivots(array)))]),
        ...[...new Set(this.needed(2))].flatMap((body) => this.double(body)),
      ],
      [
        ...rearranged,
        ...stretched(present.flatMap((array) => [...this.copies(array), ...this.compared(array, this.extremes())])),
      ],
    ].map((rank) => rank.filter((guess) => moves(seen, guess)));
  }
}
