import type { JsonValue } from '../result/run';
import type { Constructor, Type } from './types';

export interface DataValue {
  readonly tag: Constructor;
  readonly fields: readonly Value[];
}

export type Value = bigint | boolean | readonly Value[] | DataValue;

/** Input that is legal, but beyond what can be worked out. It leaves the check undecided. */
export class BeyondReach extends Error {}

const MOST_BITS = 65_536n;
const LARGEST = 1n << MOST_BITS;
const SMALLEST = -LARGEST;

/** Keeps `9 ^ 9 ^ 9` and repeated squaring from taking all memory. */
export function checkMagnitude(value: bigint): bigint {
  if (value > LARGEST || value < SMALLEST) throw new BeyondReach(`a number needs more than ${MOST_BITS} bits`);
  return value;
}

const MOST_ELEMENTS = 1_000_000n;

/** Keeps `array(10 ^ 12, 0)` and repeated doubling from taking all memory. */
export function checkLength(length: bigint): number {
  if (length > MOST_ELEMENTS) throw new BeyondReach(`an array has more than ${MOST_ELEMENTS} elements`);
  return Number(length);
}

export function raise(base: bigint, exponent: bigint): bigint {
  if (base >= -1n && base <= 1n) return base ** (exponent === 0n ? 0n : 2n - (exponent % 2n));
  let result = 1n;
  for (let [square, rest] = [base, exponent]; rest > 0n; rest >>= 1n) {
    if (rest & 1n) result = checkMagnitude(result * square);
    if (rest > 1n) square = checkMagnitude(square * square);
  }
  return result;
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function larger(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return magnitude(a);
}

export function isArray(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

export function sameValues(a: readonly Value[], b: readonly Value[]): boolean {
  return a.length === b.length && a.every((item, index) => sameValue(item, b[index]));
}

export function sameValue(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object') return false;
  if (isArray(a) || isArray(b)) return isArray(a) && isArray(b) && sameValues(a, b);
  return a.tag === b.tag && sameValues(a.fields, b.fields);
}

/** A total order on the values of one type. */
export function compareValues(a: Value, b: Value): number {
  if (typeof a !== 'object' || typeof b !== 'object') return a === b ? 0 : a < b ? -1 : 1;
  const parts = (value: typeof a): readonly Value[] =>
    isArray(value) ? value : [BigInt(value.tag.type.constructors.indexOf(value.tag)), ...value.fields];
  const [first, second] = [parts(a), parts(b)];
  for (let at = 0; at < Math.min(first.length, second.length); at++) {
    const order = compareValues(first[at], second[at]);
    if (order !== 0) return order;
  }
  return first.length - second.length;
}

export function asSet(items: readonly Value[]): Value[] {
  return items.toSorted(compareValues).filter((item, at, all) => at === 0 || !sameValue(all[at - 1], item));
}

/** The value as a user would write it. Different values of one type have different texts. */
export function showValue(value: Value): string {
  if (typeof value !== 'object') return String(value);
  if (isArray(value)) return `[${value.map(showValue).join(', ')}]`;
  return value.fields.length === 0 ? value.tag.name : `${value.tag.name}(${value.fields.map(showValue).join(', ')})`;
}

export function jsonValue(value: Value): JsonValue {
  if (typeof value === 'bigint') return magnitude(value) <= 2n ** 53n ? Number(value) : String(value);
  if (typeof value === 'boolean') return value;
  return isArray(value) ? value.map(jsonValue) : showValue(value);
}

/** A simplest value of the type, or undefined for a data type that has no finite one. */
export function simplestValue(type: Type, open: readonly Type[] = []): Value | undefined {
  if ('element' in type) return [];
  if (type.kind !== 'data') return type.kind === 'bool' ? false : 0n;
  if (open.includes(type)) return undefined;
  for (const tag of type.constructors.toSorted((a, b) => a.fields.length - b.fields.length)) {
    const fields = tag.fields.map((field) => simplestValue(field.type, [...open, type]));
    if (fields.every((field) => field !== undefined)) return { tag, fields };
  }
  return undefined;
}

export function defaultValue(type: Type): Value {
  return simplestValue(type) as Value;
}

/** Whether a value of the right shape also keeps its `nat` parts at 0 or more, and its sets in order. Constructors check their own fields. */
export function fitsType(value: Value, type: Type): boolean {
  if (type.kind === 'nat') return (value as bigint) >= 0n;
  if (!('element' in type) || (type.kind === 'array' && type.element.kind === 'int')) return true;
  return (value as readonly Value[]).every(
    (item, at, items) =>
      fitsType(item, type.element) && (type.kind === 'array' || at === 0 || compareValues(items[at - 1], item) < 0),
  );
}
