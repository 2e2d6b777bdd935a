// The guessed invariant of one control point. It starts as `false`, and weakens to take in each point that it is shown.
import { ge, le, multiply, subtract } from '../../logic/arithmetic';
import { ite } from '../../logic/structures';
import { FALSE, int, type Term } from '../../logic/term';
import { isInteger } from '../../logic/types';
import { Hull } from './hull';
import { joined } from './symbols';
import type { Hints } from './system';

/** The values of a guess's `quantities` and `claims` in one concrete state. */
export interface Observation {
  readonly quantities: readonly bigint[];
  readonly claims: readonly boolean[];
}

interface Range {
  readonly term: Term;
  readonly measure: (quantities: readonly bigint[]) => bigint;
  /** Positions among the thresholds. One beyond either end is no limit. */
  low: number;
  high: number;
}

const MOST_PAIRED = 8;

export class Guess {
  readonly quantities: readonly Term[];
  claims: readonly Term[];
  private readonly hull = new Hull();
  private readonly ranges: Range[];
  private known?: Term[] = [FALSE];

  /** `thresholds` are in ascending order. With `rich`, equations may be quadratic, and ranges may compare a value with a hint. */
  constructor(
    scalars: readonly Term[],
    hints: Hints,
    private readonly thresholds: readonly bigint[],
    rich: boolean,
  ) {
    const numbers = scalars.map((scalar) => (isInteger(scalar.sort) ? scalar : ite(scalar, int(1), int(0))));
    const own = numbers.length > MOST_PAIRED ? [] : numbers;
    const linear = [...new Set([...numbers, ...hints.quantities])];
    const squares = rich ? own.flatMap((a, at) => own.slice(0, at + 1).map((b) => multiply(a, b))) : [];
    this.quantities = [...new Set([...linear, ...squares])];
    this.claims = [...new Set(hints.claims)];
    const compared = linear.slice(0, rich ? 2 * MOST_PAIRED : numbers.length);
    const measured: Pick<Range, 'term' | 'measure'>[] = [
      ...numbers.map((term, at) => ({ term, measure: (point: readonly bigint[]) => point[at] })),
      ...own.flatMap((term, a) =>
        compared.flatMap((other, b) =>
          b > a ? [{ term: subtract(term, other), measure: (point: readonly bigint[]) => point[a] - point[b] }] : [],
        ),
      ),
    ];
    this.ranges = measured.map((range) => ({ ...range, low: thresholds.length - 1, high: 0 }));
  }

  get facts(): readonly Term[] {
    const { thresholds } = this;
    this.known ??= joined(
      this.hull.equations(this.quantities),
      this.ranges.flatMap(({ term, low, high }) => [
        ...(low < 0 ? [] : [ge(term, int(thresholds[low]))]),
        ...(high >= thresholds.length ? [] : [le(term, int(thresholds[high]))]),
      ]),
      this.claims,
    );
    return this.known;
  }

  /** Says whether the guess had to weaken. */
  admit({ quantities, claims }: Observation): boolean {
    let weakened = this.hull.add(quantities);
    for (const range of this.ranges) {
      const [value, width] = [range.measure(quantities), range.high - range.low];
      while (range.low >= 0 && value < this.thresholds[range.low]) range.low--;
      while (range.high < this.thresholds.length && value > this.thresholds[range.high]) range.high++;
      weakened ||= range.high - range.low !== width;
    }
    if (weakened) this.known = undefined;
    return this.keepClaims(claims) || weakened;
  }

  /** Says whether any claim was dropped. The guess must have admitted a point. */
  keepClaims(kept: readonly boolean[]): boolean {
    if (!kept.includes(false)) return false;
    this.claims = this.claims.filter((_, at) => kept[at]);
    this.known = undefined;
    return true;
  }
}
