import { and, not, or } from './boolean';
import { rangeOf } from './range';
import { bool, FALSE, int, node, type Term } from './term';
import { BOOL, INT } from './types';
import { checkMagnitude, gcd, magnitude } from './values';

/** A polynomial: a constant, plus monomials with coefficients that are not zero. */
export interface Linear {
  readonly monomials: Map<Term, bigint>;
  constant: bigint;
}

// Past these sizes a sum or product stays whole inside another, so that n steps never cost n² or 2^n.
const LONGEST_SUM = 24;
const MOST_CONDITIONALS = 16;
const LARGEST_EXPANSION = 64;
const HIGHEST_DEGREE = 12;

function isConditional(term: Term): boolean {
  return term.op === 'ite' || term.op === 'sum';
}

function staysWhole({ args }: Term): boolean {
  return args.length > LONGEST_SUM || (args.length > MOST_CONDITIONALS && args.every(isConditional));
}

function accumulate(total: Linear, term: Term, factor: bigint): void {
  const addMonomial = (monomial: Term, coefficient: bigint): void => {
    const combined = checkMagnitude((total.monomials.get(monomial) ?? 0n) + coefficient);
    if (combined === 0n) total.monomials.delete(monomial);
    else total.monomials.set(monomial, combined);
  };
  if (term.op === 'int') total.constant += factor * term.value;
  else if (term.op === 'sum' && !staysWhole(term)) {
    total.constant += factor * term.constant;
    for (const [at, monomial] of term.args.entries()) addMonomial(monomial, factor * term.coefficients[at]);
  } else addMonomial(term, factor);
}

export function linear(term: Term): Linear {
  const total: Linear = { monomials: new Map(), constant: 0n };
  accumulate(total, term, 1n);
  return total;
}

export function fromLinear({ monomials, constant }: Linear): Term {
  if (monomials.size === 0) return int(constant);
  const entries = [...monomials].sort(([a], [b]) => a.id - b.id);
  const conditionals =
    entries.length > MOST_CONDITIONALS ? entries.filter(([monomial]) => isConditional(monomial)) : [];
  if (conditionals.length > MOST_CONDITIONALS && conditionals.length < entries.length) {
    // The conditionals are wrapped up by themselves, so that the variables beside them can still cancel.
    const wrapped = fromLinear({ monomials: new Map(conditionals), constant: 0n });
    return fromLinear({
      monomials: new Map([...entries.filter(([monomial]) => !isConditional(monomial)), [wrapped, 1n]]),
      constant,
    });
  }
  const coefficients = entries.map(([, coefficient]) => coefficient);
  if (entries.length === 1 && constant === 0n && coefficients[0] === 1n) return entries[0][0];
  const args = entries.map(([monomial]) => monomial);
  return node(
    { op: 'sum', coefficients, constant: checkMagnitude(constant) },
    INT,
    args,
    `${constant};${coefficients}`,
  );
}

export function weightedSum(terms: readonly Term[], weights: readonly bigint[], constant = 0n): Term {
  const total: Linear = { monomials: new Map(), constant };
  for (const [at, term] of terms.entries()) accumulate(total, term, weights[at]);
  return fromLinear(total);
}

export function add(...terms: Term[]): Term {
  return weightedSum(
    terms,
    terms.map(() => 1n),
  );
}

export function plus(term: Term, constant: bigint | number): Term {
  return weightedSum([term], [1n], BigInt(constant));
}

export function subtract(a: Term, b: Term): Term {
  return weightedSum([a, b], [1n, -1n]);
}

export function scale(term: Term, factor: bigint): Term {
  return weightedSum([term], [factor]);
}

export function negate(term: Term): Term {
  return scale(term, -1n);
}

function monomialProduct(a: Term, b: Term): Term {
  const factors = [a, b].flatMap((term) => (term.op === 'product' ? term.args : [term]));
  const args = factors.length > HIGHEST_DEGREE ? [a, b] : factors;
  return node(
    { op: 'product' },
    INT,
    args.toSorted((x, y) => x.id - y.id),
  );
}

export function multiply(a: Term, b: Term): Term {
  if (a.op === 'int') return scale(b, a.value);
  if (b.op === 'int') return scale(a, b.value);
  const [left, right] = [linear(a), linear(b)];
  if (left.monomials.size * right.monomials.size > LARGEST_EXPANSION) return monomialProduct(a, b);
  const total: Linear = { monomials: new Map(), constant: 0n };
  accumulate(total, b, left.constant);
  for (const [x, xCoefficient] of left.monomials) {
    accumulate(total, x, xCoefficient * right.constant);
    for (const [y, yCoefficient] of right.monomials)
      accumulate(total, monomialProduct(x, y), xCoefficient * yCoefficient);
  }
  return fromLinear(total);
}

function remainderOf(a: bigint, b: bigint): bigint {
  const remainder = a % b;
  return remainder < 0n ? remainder + magnitude(b) : remainder;
}

/** Splits `a` into `divisor * whole + rest`, moving every multiple of the divisor out of `rest`. */
function splitMultiples(a: Term, divisor: bigint): { whole: Term; rest: Term } {
  const { monomials, constant } = linear(a);
  const whole: Linear = { monomials: new Map(), constant: (constant - remainderOf(constant, divisor)) / divisor };
  const rest: Linear = { monomials: new Map(), constant: remainderOf(constant, divisor) };
  for (const [monomial, coefficient] of monomials) {
    if (coefficient % divisor === 0n) whole.monomials.set(monomial, coefficient / divisor);
    else rest.monomials.set(monomial, coefficient);
  }
  return { whole: fromLinear(whole), rest: fromLinear(rest) };
}

export function div(a: Term, b: Term): Term {
  if (b.op !== 'int' || b.value === 0n) return node({ op: 'div' }, INT, [a, b]);
  const { whole, rest } = splitMultiples(a, b.value);
  return rest.op === 'int' ? whole : add(whole, node({ op: 'div' }, INT, [rest, b]));
}

export function mod(a: Term, b: Term): Term {
  if (b.op !== 'int' || b.value === 0n) return node({ op: 'mod' }, INT, [a, b]);
  const { rest } = splitMultiples(a, b.value);
  return rest.op === 'int' ? rest : node({ op: 'mod' }, INT, [rest, b]);
}

/** `a - b` as `factor * polynomial + constant`, where the polynomial is primitive and starts with a positive part. */
function normalise(a: Term, b: Term): { polynomial?: Term; factor: bigint; constant: bigint } {
  const { monomials, constant } = linear(a === b ? int(0) : subtract(a, b));
  if (monomials.size === 0) return { factor: 0n, constant };
  const coefficients = [...monomials.values()];
  const factor = coefficients.reduce(gcd, 0n) * (coefficients[0] < 0n ? -1n : 1n);
  const reduced = new Map([...monomials].map(([monomial, coefficient]) => [monomial, coefficient / factor]));
  return { polynomial: fromLinear({ monomials: reduced, constant: 0n }), factor, constant };
}

function comparison(op: 'le' | 'eq', polynomial: Term, limit: bigint): Term {
  const range = rangeOf(polynomial);
  if (range && (limit < range.low || limit > range.high || (op === 'le' && limit === range.high)))
    return bool(op === 'le' && limit >= range.high);
  if (polynomial.op === 'ite') {
    const [condition, yes, no] = polynomial.args;
    if (yes.op === 'int' && no.op === 'int') {
      const holds = (value: bigint): Term => bool(op === 'le' ? value <= limit : value === limit);
      return or(and(condition, holds(yes.value)), and(not(condition), holds(no.value)));
    }
  }
  return node({ op }, BOOL, [polynomial, int(limit)]);
}

export function le(a: Term, b: Term): Term {
  const { polynomial, factor, constant } = normalise(a, b);
  if (!polynomial) return bool(constant <= 0n);
  const floorOver = (value: bigint): bigint => (value - remainderOf(value, factor)) / magnitude(factor);
  if (factor > 0n) return comparison('le', polynomial, floorOver(-constant));
  return not(comparison('le', polynomial, floorOver(constant - 1n)));
}

export function lt(a: Term, b: Term): Term {
  return not(le(b, a));
}

export function ge(a: Term, b: Term): Term {
  return le(b, a);
}

export function gt(a: Term, b: Term): Term {
  return lt(b, a);
}

export function integersEqual(a: Term, b: Term): Term {
  const { polynomial, factor, constant } = normalise(a, b);
  if (!polynomial) return bool(constant === 0n);
  return constant % factor === 0n ? comparison('eq', polynomial, -constant / factor) : FALSE;
}

/** `low <= term < high` */
export function within(low: Term, term: Term, high: Term): Term {
  return and(le(low, term), lt(term, high));
}
