// Shows that silent steps cannot go on for ever, by a lexicographic bound that is linear in the values.
import { ge, le, lt, weightedSum } from '../../logic/arithmetic';
import { and } from '../../logic/boolean';
import { length } from '../../logic/structures';
import { int, type Term } from '../../logic/term';
import { isInteger } from '../../logic/types';
import type { Budget } from '../../logic/work';
import { cyclicParts, type Link } from './paths';
import type { Reasoner } from './reasoner';
import type { State } from './system';

export interface Transition<Point> extends Link<Point> {
  readonly condition: readonly Term[];
  readonly before: State['values'];
  readonly after: State['values'];
}

interface Measure {
  readonly places: readonly number[];
  readonly weights: readonly bigint[];
}

function sizeOf(value: Term | undefined): Term | undefined {
  if (value?.sort.kind === 'array') return length(value);
  return value && isInteger(value.sort) ? value : undefined;
}

function measuresFor(transitions: readonly Transition<unknown>[]): Measure[] {
  const places = transitions[0].before
    .map((_, at) => at)
    .filter((at) => transitions.every(({ before, after }) => sizeOf(before[at]) && sizeOf(after[at])));
  const moving = places.filter((at) =>
    transitions.some(({ before, after }) => sizeOf(before[at]) !== sizeOf(after[at])),
  );
  const pairs = moving.flatMap((a) => places.filter((b) => b > a || !moving.includes(b)).map((b) => [a, b]));
  return [
    ...moving.flatMap((at) => [1n, -1n].map((weight) => ({ places: [at], weights: [weight] }))),
    ...pairs.flatMap((pair) =>
      [
        [1n, -1n],
        [-1n, 1n],
        [1n, 1n],
      ].map((weights) => ({ places: pair, weights })),
    ),
  ];
}

/** A measure counts as falling only from `floor` or above. */
export function isWellFounded<Point>(
  transitions: readonly Transition<Point>[],
  reasoner: Reasoner,
  floor: bigint,
  budget: Budget,
): boolean {
  return cyclicParts(transitions).every((inside) => {
    for (const { places, weights } of measuresFor(inside)) {
      if (budget.isSpent) return false;
      const measure = (values: State['values']): Term =>
        weightedSum(
          places.map((at) => sizeOf(values[at]) as Term),
          weights,
        );
      if (
        !inside.every(({ condition, before, after }) =>
          reasoner.implies(condition, le(measure(after), measure(before))),
        )
      )
        continue;
      const level = inside.filter(
        ({ condition, before, after }) =>
          !reasoner.implies(condition, and(lt(measure(after), measure(before)), ge(measure(before), int(floor)))),
      );
      if (level.length < inside.length) return isWellFounded(level, reasoner, floor, budget);
    }
    return false;
  });
}
