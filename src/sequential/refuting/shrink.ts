import type { Type } from '../../logic/types';
import { defaultValue, fitsType, isArray, larger, magnitude, type Value } from '../../logic/values';
import type { Choice } from '../../semantics/interpreter/choices';
import type { Trial } from '../../semantics/interpreter/judge';

function* integersIn(value: Value): Generator<bigint> {
  if (typeof value === 'bigint') yield value;
  else if (typeof value === 'object') for (const part of isArray(value) ? value : value.fields) yield* integersIn(part);
}

function structureSize(value: Value): number {
  if (typeof value !== 'object') return 0;
  return (isArray(value) ? value : value.fields).reduce((sum: number, part) => sum + 1 + structureSize(part), 0);
}

function valuesOf({ initial, choices }: Trial): Value[] {
  return [...initial, ...choices.flatMap((choice) => ('value' in choice ? [choice.value] : []))];
}

/** Arrays and data first, then the largest number, then all the numbers, then the choices. */
export function sizeOf(trial: Trial): [structure: number, largest: bigint, total: bigint, choices: number] {
  const values = valuesOf(trial);
  const integers = [...integersIn(values)];
  const largest = integers.map(magnitude).reduce(larger, 0n);
  const total = integers.reduce(
    (sum, each) => sum + 2n * magnitude(each) + (each < 0n ? 1n : 0n),
    BigInt(values.filter((each) => each === true).length),
  );
  return [values.reduce((sum: number, value) => sum + structureSize(value), 0), largest, total, trial.choices.length];
}

export function isSmaller(a: Trial, b: Trial): boolean {
  const [first, second] = [sizeOf(a), sizeOf(b)];
  const differs = first.findIndex((part, at) => part !== second[at]);
  return differs >= 0 && first[differs] < second[differs];
}

function* smallerIntegers(value: bigint): Generator<bigint> {
  for (let step = value; step !== 0n; step /= 2n) yield value - step;
  if (value < 0n) yield -value;
  if (magnitude(value) > 3n) yield value - (value < 0n ? -2n : 2n);
}

function* smallerValues(value: Value): Generator<Value> {
  if (value === true) yield false;
  if (typeof value === 'bigint') yield* smallerIntegers(value);
  if (typeof value !== 'object') return;
  if (isArray(value)) {
    if (value.length > 3) yield* [value.slice(0, value.length >> 1), value.slice(value.length >> 1)];
    for (const at of value.keys()) yield value.toSpliced(at, 1);
    for (const [at, item] of value.entries()) for (const smaller of smallerValues(item)) yield value.with(at, smaller);
    return;
  }
  yield defaultValue(value.tag.type);
  yield* value.fields.filter((_, at) => value.tag.fields[at].type === value.tag.type);
  for (const [at, item] of value.fields.entries()) {
    for (const smaller of smallerValues(item))
      if (fitsType(smaller, value.tag.fields[at].type)) yield { ...value, fields: value.fields.with(at, smaller) };
  }
}

function mapValues(trial: Trial, change: (value: Value) => Value): Trial {
  return {
    initial: trial.initial.map(change),
    choices: trial.choices.map((choice) => ('value' in choice ? { ...choice, value: change(choice.value) } : choice)),
  };
}

function mapIntegers(trial: Trial, change: (value: bigint) => bigint): Trial {
  const inValue = (value: Value): Value => {
    if (typeof value !== 'object') return typeof value === 'bigint' ? change(value) : value;
    if (isArray(value)) return value.map(inValue);
    const fields = value.fields.map(inValue);
    return fields.every((field, at) => fitsType(field, value.tag.fields[at].type)) ? { ...value, fields } : value;
  };
  return mapValues(trial, inValue);
}

/** Changes to several values at once, which keep the equalities and the order that a fault may depend on. */
function* jointChanges(trial: Trial): Generator<Trial> {
  const lengths = new Set(trial.initial.flatMap((value) => (isArray(value) ? [value.length] : [])));
  for (const length of lengths) {
    for (const at of length > 0 ? new Set([length - 1, 0]) : []) {
      const shorter = mapValues(trial, (value) =>
        isArray(value) && value.length === length ? value.toSpliced(at, 1) : value,
      );
      yield shorter;
      yield mapValues(shorter, (value) => (value === BigInt(length) ? value - 1n : value));
      yield mapValues(shorter, (value) => (typeof value === 'bigint' && value > at ? value - 1n : value));
    }
  }
  const integers = [...new Set([0n, ...integersIn(valuesOf(trial))])].sort((a, b) => (a < b ? -1 : 1));
  const ranks = new Map(integers.map((value, at) => [value, BigInt(at - integers.indexOf(0n))]));
  yield mapIntegers(trial, (value) => ranks.get(value) as bigint);
  yield mapIntegers(trial, (value) => value / 2n);
  yield mapIntegers(trial, (value) => (value > 0n ? value - 1n : value));
  yield mapIntegers(trial, (value) => value + 1n);
  for (const each of integers.slice(0, 20)) {
    for (const smaller of smallerIntegers(each))
      yield mapIntegers(trial, (value) => (value === each ? smaller : value));
  }
}

function* smallerTrials(trial: Trial): Generator<Trial> {
  const { initial, choices } = trial;
  for (const [at, value] of initial.entries())
    for (const smaller of smallerValues(value)) yield { initial: initial.with(at, smaller), choices };
  yield* jointChanges(trial);
  for (let size = choices.length; size > 0; size >>= 1) {
    for (let from = 0; from < choices.length; from += size) yield { initial, choices: choices.toSpliced(from, size) };
  }
  for (const [at, choice] of choices.entries()) {
    if ('value' in choice)
      for (const value of smallerValues(choice.value))
        yield { initial, choices: choices.with(at, { ...choice, value }) };
  }
}

function isTyped({ initial, choices }: Trial, types: readonly Type[]): boolean {
  const fits = (choice: Choice): boolean => !('value' in choice) || fitsType(choice.value, choice.type);
  return initial.every((value, at) => fitsType(value, types[at])) && choices.every(fits);
}

/**
 * Makes a failing trial smaller for as long as it can. `retry` runs a candidate, and returns the trial as it really
 * went if it still fails. `types` are those of the initial values.
 */
export function shrink(
  start: Trial,
  types: readonly Type[],
  retry: (trial: Trial) => Trial | undefined,
  spent: () => boolean,
): Trial {
  let best = start;
  for (let improved = true; improved; ) {
    improved = false;
    for (const candidate of smallerTrials(best)) {
      if (spent()) return best;
      const failing = isTyped(candidate, types) && retry(candidate);
      if (!failing || !isSmaller(failing, best)) continue;
      [best, improved] = [failing, true];
      break;
    }
  }
  return best;
}
