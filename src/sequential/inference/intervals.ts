// Bounds and congruences of simple linear forms, read off the samples.

import { add, ge, le, mod, scale, subtract } from '../../logic/arithmetic';
import { all, conjuncts, implies, not } from '../../logic/boolean';
import { equal } from '../../logic/structures';
import { int, type Term } from '../../logic/term';
import { isInteger } from '../../logic/types';
import { gcd, larger, magnitude } from '../../logic/values';
import { fixedNumbers, moves, movingNumbers, type SampleSet, survives, withSamples } from './cut-point';
import { fitEquations } from './equations';

const LARGEST_MODULUS = 1000n;
const SMALL = 3n;
const FEW_SAMPLES = 70;
const MOST_FACTORS = 12;
const MOST_STEPPED = 2;
const HIGHEST_STEP = 12;
const MOST_VALUES = 48;

function valuesOf({ samples, estimator }: SampleSet, form: Term): bigint[] {
  return samples.map((sample) => estimator.value(form, sample)).filter((value) => typeof value === 'bigint');
}

/** Samples seldom reach a true bound, so it is looked for among the numbers that the program suggests. */
function boundsOf(
  form: Term,
  values: readonly bigint[],
  thresholds: readonly bigint[],
  count: number,
  trustsExtremes: boolean,
): Term[] {
  return ([1n, -1n] as const).flatMap((sign) => {
    const extreme = values.length === 0 ? undefined : values.map((value) => sign * value).reduce(larger);
    const beyond = thresholds
      .filter((threshold) => extreme === undefined || threshold >= extreme)
      .slice(0, extreme === undefined ? undefined : count);
    // An extreme that few of many samples reach is most likely just where the sampling stopped.
    const isEdge =
      values.length < FEW_SAMPLES || values.filter((value) => sign * value === extreme).length * 40 > values.length;
    const limits =
      extreme !== undefined && isEdge && (trustsExtremes || magnitude(extreme) <= SMALL)
        ? [extreme, ...beyond]
        : beyond;
    return limits.map((limit) => (sign > 0n ? le(form, int(limit)) : ge(form, int(-limit))));
  });
}

function congruenceOf(form: Term, values: readonly bigint[]): Term[] {
  const modulus = values.reduce((divisor, value) => gcd(divisor, value - values[0]), 0n);
  return modulus < 2n || modulus > LARGEST_MODULUS
    ? []
    : [equal(mod(form, int(modulus)), mod(int(values[0]), int(modulus)))];
}

export function congruences(seen: SampleSet): Term[] {
  return movingNumbers(seen).flatMap((number) => congruenceOf(number, valuesOf(seen, number)));
}

function rising(values: readonly bigint[]): bigint[] {
  return [...new Set(values.flatMap((value) => [value, -value]))].sort((a, b) => (a < b ? -1 : 1));
}

/** Linear guesses that fit the seen. `atoms` are the program's own tests, and `constants` its numbers. */
export function linearGuesses(seen: SampleSet, atoms: readonly Term[], constants: readonly bigint[]): Term[] {
  const [moving, fixed] = [movingNumbers(seen), fixedNumbers(seen)];
  const own = atoms.filter((atom) => moves(seen, atom));
  const compared = own.filter(({ args }) => args.length === 2 && isInteger(args[0].sort));
  const thresholds = rising([
    0n,
    1n,
    ...constants.slice(0, 30).flatMap((constant) => [constant - 1n, constant, constant + 1n]),
  ]);
  const near = rising([0n, 1n]);
  const guesses = [
    ...fitEquations(seen, [...fixed, ...moving]),
    ...[...own, ...seen.moving.filter(({ sort }) => sort.kind === 'bool')]
      .flatMap((atom) => [atom, not(atom)])
      .filter((guess) => survives(seen, guess)),
  ];
  const tested = compared.map(({ args }) => args[0]);
  for (const form of new Set([...moving, ...tested])) {
    const values = valuesOf(seen, form);
    const limits = compared.flatMap(({ args: [left, right] }) =>
      left === form && right.op === 'int' ? [right.value, right.value + 1n, right.value - 1n] : [],
    );
    guesses.push(
      ...congruenceOf(form, values),
      ...boundsOf(form, values, moving.includes(form) ? thresholds : near, 2, true),
      ...boundsOf(form, values, rising(limits), 3, false),
    );
  }
  for (const [at, first] of moving.entries()) {
    for (const second of [...moving.slice(0, at), ...fixed]) {
      for (const form of [subtract(first, second), add(first, second)]) {
        const values = valuesOf(seen, form);
        const isSum = form === add(first, second);
        guesses.push(
          ...(isSum ? [] : congruenceOf(form, values)),
          ...boundsOf(form, values, isSum ? [] : near, 2, false),
        );
      }
    }
  }
  return [...new Set(guesses)];
}

/** That a total stays within a multiple of a counter. The factor is 1, or the tightest of the program's constants. */
export function proportions(seen: SampleSet, counters: readonly Term[], constants: readonly bigint[]): Term[] {
  const totals = movingNumbers(seen).filter((number) => number.op !== 'length');
  const factors = rising([1n, ...constants.filter((constant) => constant > 1n).slice(0, MOST_FACTORS)]);
  return totals.flatMap((total) =>
    counters
      .filter((count) => count !== total)
      .flatMap((count) => [
        factors.map((factor) => le(total, scale(count, factor))),
        factors.toReversed().map((factor) => ge(total, scale(count, factor))),
      ])
      .flatMap((guesses) => guesses.filter((guess) => survives(seen, guess)).slice(0, 1)),
  );
}

/** The values of a number that the facts confine to a few. */
export function fewValues(number: Term, facts: readonly Term[]): bigint[] {
  const [low, high] = [true, false].map((isLower) =>
    conjuncts(all(facts))
      .flatMap((fact) => (isLower ? (fact.op === 'not' ? fact.args : []) : [fact]))
      .flatMap(({ op, args: [left, limit] }) =>
        op === 'le' && left === number && limit.op === 'int' ? [limit.value] : [],
      )
      .at(0),
  );
  const count = low === undefined || high === undefined ? 0 : Number(high - low);
  return count > MOST_VALUES ? [] : Array.from({ length: count }, (_, at) => (high as bigint) - BigInt(at));
}

/** For results that rise with an argument: from each small value of that on, they are at least the least that was seen. */
export function steps(seen: SampleSet): Term[] {
  return fixedNumbers(seen)
    .slice(0, MOST_STEPPED)
    .flatMap((input) =>
      movingNumbers(seen).flatMap((output) => {
        const floors = Array.from({ length: HIGHEST_STEP + 1 }, (_, from) => {
          const beyond = seen.samples.filter((sample) => (seen.estimator.value(input, sample) as bigint) >= from);
          return valuesOf(withSamples(seen, beyond), output).sort((a, b) => Number(a - b))[0];
        });
        return floors.flatMap((floor, from) =>
          floor === undefined || floor === floors[from - 1]
            ? []
            : [implies(ge(input, int(from)), ge(output, int(floor)))],
        );
      }),
    );
}
