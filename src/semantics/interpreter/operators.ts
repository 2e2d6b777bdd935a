// The operators on values. Nothing here is shared with the translation to terms, so that each can check the other.
import type { Comparison, Quantifier, SetOperation } from '../../core/core';
import { asSet, checkMagnitude, sameValue, showValue, type Value } from '../../logic/values';
import type { Division } from '../../result/options';

/** `b` is not zero. */
export function divide(a: bigint, b: bigint, division: Division): bigint {
  const truncated = a / b;
  if (division === 'truncate' || a % b === 0n) return truncated;
  if (division === 'floor') return a < 0n === b < 0n ? truncated : truncated - 1n;
  return a >= 0n ? truncated : b > 0n ? truncated - 1n : truncated + 1n;
}

export function compareValues(a: Value, comparison: Comparison, b: Value): boolean {
  switch (comparison) {
    case '=':
      return sameValue(a, b);
    case '!=':
      return !sameValue(a, b);
    case '<':
      return a < b;
    case '<=':
      return a <= b;
    case '>':
      return a > b;
    case '>=':
      return a >= b;
  }
}

export function isPermutation(a: readonly Value[], b: readonly Value[]): boolean {
  const [left, right] = [a, b].map((items) => items.map(showValue).sort());
  return a.length === b.length && left.every((text, at) => text === right[at]);
}

export function onSets(kind: Exclude<SetOperation, 'set'>, a: readonly Value[], b: readonly Value[]): Value {
  if (kind === 'union') return asSet([...a, ...b]);
  const members = new Set(b.map(showValue));
  const kept = a.filter((item) => members.has(showValue(item)) === (kind === 'intersection'));
  return kind === 'subset' ? kept.length === 0 : kept;
}

/** Takes one more value into a quantifier's result. `max` and `min` have none before the first. */
export function combine(kind: Quantifier, soFar: bigint | undefined, value: bigint): bigint {
  if (soFar === undefined) return value;
  if (kind === 'greatest' || kind === 'least') return value > soFar === (kind === 'greatest') ? value : soFar;
  return kind === 'product' ? checkMagnitude(soFar * value) : soFar + value;
}
