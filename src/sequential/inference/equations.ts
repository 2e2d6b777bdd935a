// Fits polynomial equations to samples, by the algorithm of Buchberger and Möller, modulo a prime.
import { multiply, weightedSum } from '../../logic/arithmetic';
import { solveFor } from '../../logic/quantifiers';
import { equal } from '../../logic/structures';
import { pairUp, substitution } from '../../logic/substitute';
import { int, mentions, subterms, type Term, TRUE } from '../../logic/term';
import { gcd, magnitude } from '../../logic/values';
import { moves, type SampleSet, thinned } from './cut-point';

/** Below 2^26, so that a product of two residues is exact in a double. */
const PRIME = 67_108_859;
const LARGEST_COEFFICIENT = 5000;
/** A polynomial beyond these is nearly always an accident of the samples. */
const MOST_TERMS = 10;
const LARGEST_PLAUSIBLE = 100n;
const MOST_ROWS = 260;
const MOST_COLUMNS = 170;
/** An equation is believed only with this many more samples than it has unknowns. */
const SPARE_ROWS = 4;

/** Euclid's algorithm on PRIME and `value`, until the remainder is at most `limit`: `remainder ≡ factor * value`. */
function euclid(value: number, limit: number): [remainder: number, factor: number] {
  let [r0, r1, t0, t1] = [PRIME, value, 0, 1];
  while (r1 > limit) {
    const quotient = Math.floor(r0 / r1);
    [r0, r1, t0, t1] = [r1, r0 - quotient * r1, t1, t0 - quotient * t1];
  }
  return [r1, t1];
}

/** Small integers in the same proportions as the residues. */
function smallMultiple(residues: readonly number[]): bigint[] | undefined {
  const fractions = residues.map((residue) => euclid(residue, LARGEST_COEFFICIENT));
  if (fractions.some(([, denominator]) => Math.abs(denominator) > LARGEST_COEFFICIENT)) return undefined;
  const common = fractions.reduce(
    (multiple, [, denominator]) => (multiple * BigInt(Math.abs(denominator))) / gcd(multiple, BigInt(denominator)),
    1n,
  );
  return fractions.map(([numerator, denominator]) => (BigInt(numerator) * common) / BigInt(denominator));
}

/** Columns in echelon form, each with the combination of the original columns that makes it. */
class Basis {
  private readonly rows: { pivot: number; values: Float64Array; recipe: Float64Array }[] = [];

  get rank(): number {
    return this.rows.length;
  }

  /** Adds the column, or returns the factors of the earlier ones that cancel it. */
  add(column: Float64Array): number[] | undefined {
    const [values, recipe] = [column.slice(), new Float64Array(this.rank + 1)];
    recipe[this.rank] = 1;
    for (const row of this.rows) {
      const factor = PRIME - values[row.pivot];
      if (factor === PRIME) continue;
      for (let at = 0; at < values.length; at++) values[at] = (values[at] + factor * row.values[at]) % PRIME;
      for (let at = 0; at < row.recipe.length; at++) recipe[at] = (recipe[at] + factor * row.recipe[at]) % PRIME;
    }
    const pivot = values.findIndex((value) => value !== 0);
    if (pivot < 0) return [...recipe];
    const inverse = (euclid(values[pivot], 1)[1] + PRIME) % PRIME;
    this.rows.push({
      pivot,
      values: values.map((value) => (value * inverse) % PRIME),
      recipe: recipe.map((value) => (value * inverse) % PRIME),
    });
    return undefined;
  }
}

/** A product of features, by their positions in rising order. */
export type Monomial = readonly number[];

function divides(factor: Monomial, monomial: Monomial): boolean {
  let matched = 0;
  for (const position of monomial) if (position === factor[matched]) matched++;
  return matched === factor.length;
}

/** Lowest degree first. */
export function* monomials(features: number, degree: number): Generator<Monomial> {
  let level: Monomial[] = [[]];
  for (let reached = 0; reached < degree; reached++) {
    level = level.flatMap((monomial) =>
      Array.from({ length: features - (monomial.at(-1) ?? 0) }, (_, step) => [
        ...monomial,
        (monomial.at(-1) ?? 0) + step,
      ]),
    );
    level.sort((a, b) => (a.at(-1) as number) - (b.at(-1) as number));
    yield* level;
  }
}

/** The equations among the monomials that all samples meet, without those that follow from earlier ones. */
export function fitEquations(
  seen: SampleSet,
  features: readonly Term[],
  columns: Iterable<Monomial> = monomials(features.length, 1),
): Term[] {
  const { estimator } = seen;
  const table = thinned(seen, MOST_ROWS).samples.map((sample) =>
    features.map((feature) => estimator.value(feature, sample)),
  );
  const rows = [
    ...new Map(
      table.filter((row): row is bigint[] => !row.includes(undefined)).map((row) => [row.join(), row]),
    ).values(),
  ];
  if (rows.length === 0) return [];
  const residues = features.map((_, at) =>
    Float64Array.from(rows, (row) => Number(((row[at] % BigInt(PRIME)) + BigInt(PRIME)) % BigInt(PRIME))),
  );
  const basis = new Basis();
  basis.add(new Float64Array(rows.length).fill(1));
  const [independent, leading, equations]: [Monomial[], Monomial[], Term[]] = [[], [], []];
  for (const monomial of columns) {
    if (leading.some((factor) => divides(factor, monomial))) continue;
    if (basis.rank >= MOST_COLUMNS || (monomial.length > 1 && basis.rank + SPARE_ROWS > rows.length)) break;
    const recipe = basis.add(
      monomial.map((at) => residues[at]).reduce((a, b) => a.map((value, row) => (value * b[row]) % PRIME)),
    );
    if (!recipe) {
      independent.push(monomial);
      continue;
    }
    leading.push(monomial);
    // The constant may be large, so it is read off a sample instead.
    const weights = smallMultiple(recipe.slice(1));
    const parts = [...independent, monomial];
    const exact = (row: readonly bigint[]): bigint =>
      parts.reduce(
        (total, part, at) => total + part.reduce((product, factor) => product * row[factor], weights?.[at] ?? 0n),
        0n,
      );
    if (!weights || rows.slice(0, 8).some((row) => exact(row) !== exact(rows[0]))) continue;
    const used = weights.filter((weight) => weight !== 0n);
    if (
      monomial.length > 1 &&
      (used.length > MOST_TERMS || used.some((weight) => magnitude(weight) > LARGEST_PLAUSIBLE))
    )
      continue;
    const terms = parts.map((part, at) =>
      weights[at] === 0n ? int(0) : part.map((factor) => features[factor]).reduce(multiply),
    );
    equations.push(equal(weightedSum(terms, weights), int(exact(rows[0]))));
  }
  return equations.filter((equation) => moves(seen, equation));
}

/** Puts each equation that gives a variable its value into the later ones, and drops those that then say nothing new. */
export function triangular({ moving }: SampleSet, equations: readonly Term[]): Term[] {
  const kept: Term[] = [];
  for (let [first, ...rest] = equations; first; [first, ...rest] = rest) {
    if (first === TRUE) continue;
    kept.push(first);
    const symbol = moving.findLast((each) => solveFor(each, first));
    if (symbol) rest = rest.map(substitution(pairUp([symbol], [solveFor(symbol, first) as Term])));
  }
  return kept;
}

const HIGHEST_DEGREE = 4;

/** An equation of the lowest degree that gives `output`, or a multiple of it, as a polynomial in the inputs. */
export function fitFunction(seen: SampleSet, inputs: readonly Term[], output: Term): Term | undefined {
  for (let degree = 1; degree <= HIGHEST_DEGREE; degree++) {
    const columns = [...monomials(inputs.length, degree), [inputs.length]];
    const equation = fitEquations(seen, [...inputs, output], columns).find((each) => mentions(each, output));
    if (equation)
      return subterms([equation]).filter(({ op }) => op === 'product').length < MOST_TERMS ? equation : undefined;
  }
  return undefined;
}
