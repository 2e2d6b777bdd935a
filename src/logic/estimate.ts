// Evaluates terms to sift guesses. Quantifiers are tried on a window of values only, so no verdict may rest on this.
import { type Definition, subterms, type Term } from './term';
import { isInteger } from './types';
import {
  BeyondReach,
  checkMagnitude,
  type DataValue,
  isArray,
  larger,
  magnitude,
  raise,
  sameValue,
  showValue,
  type Value,
} from './values';
import { charge } from './work';

export type Sample = ReadonlyMap<Term, Value>;

const WIDEST_WINDOW = 40;
const UNLIKELY = 982_451_653n;
const FUEL = 1500;
const LARGEST_ARGUMENT = 1n << 64n;
const DEEPEST = 60;
/** Made once, since taking a stack trace costs more than the evaluation. */
const TOO_COSTLY = new BeyondReach();

function euclideanRemainder(a: bigint, b: bigint): bigint {
  return ((a % b) + magnitude(b)) % magnitude(b);
}

export class Estimator {
  private readonly results = new Map<Definition, Map<string, Value | undefined>>();
  private readonly indexes = new Map<Term, boolean>();
  private readonly bound = new Map<Term, Value>();
  private fuel = 0;
  private depth = 0;

  /** With `strict`, an element out of range is a value that no guess would hit, so that guesses about it fail. */
  constructor(private readonly strict = false) {}

  /** Undefined where the term is unspecified, or too costly. `extra` gives values to bound variables. */
  value(term: Term, sample: Sample, extra?: Sample): Value | undefined {
    [this.fuel, this.depth] = [FUEL, 0];
    this.bound.clear();
    for (const [variable, value] of extra ?? []) this.bound.set(variable, value);
    try {
      return this.evaluate(term, sample);
    } catch (error) {
      if (error instanceof BeyondReach) return undefined;
      throw error;
    }
  }

  private junction(stop: boolean, count: number, part: (at: number) => Value | undefined): boolean | undefined {
    let result: boolean | undefined = !stop;
    for (let at = 0; at < count; at++) {
      const value = part(at);
      if (value === stop) return stop;
      if (value === undefined) result = undefined;
    }
    return result;
  }

  private quantified(term: Term & { op: 'forall' | 'exists' }, sample: Sample): boolean | undefined {
    if (!term.variables.every(({ sort }) => isInteger(sort))) return undefined;
    const indexes =
      this.indexes.get(term) ?? subterms(term.args).some(({ op, loose }) => op === 'index' && loose.length > 0);
    this.indexes.set(term, indexes);
    const sizes = [...sample.values()].map((value) =>
      isArray(value) ? value.length : typeof value === 'bigint' && !indexes ? Number(magnitude(value)) : 0,
    );
    const width = Math.max(0, ...sizes) + 3;
    const stop = term.op === 'exists';
    const over = (from: number): boolean | undefined => {
      if (from === term.variables.length) return this.evaluate(term.args[0], sample) as boolean | undefined;
      return this.junction(stop, Math.min(width, WIDEST_WINDOW), (at) => {
        this.spend();
        this.bound.set(term.variables[from], BigInt(at - 1));
        return over(from + 1);
      });
    };
    const result = over(0);
    return result === stop || width <= WIDEST_WINDOW ? result : undefined;
  }

  private spend(): void {
    if (--this.fuel < 0 || this.depth > DEEPEST) throw TOO_COSTLY;
  }

  private apply(definition: Definition, args: readonly Value[]): Value | undefined {
    if (definition.compute) return definition.compute(args);
    if (definition.role === 'power')
      return (args[1] as bigint) > 200n ? undefined : raise(args[0] as bigint, larger(args[1] as bigint, 0n));
    if (args.some((arg) => typeof arg === 'bigint' && magnitude(arg) > LARGEST_ARGUMENT)) return undefined;
    const results = this.results.get(definition) ?? new Map<string, Value | undefined>();
    this.results.set(definition, results);
    const key = showValue(args);
    if (!results.has(key)) {
      this.spend();
      // If this turns out too costly, it stays on record as unknown.
      if (this.depth === 0) results.set(key, undefined);
      this.depth++;
      results.set(
        key,
        definition.body &&
          this.evaluate(definition.body, new Map(definition.parameters.map((parameter, at) => [parameter, args[at]]))),
      );
      this.depth--;
    }
    return results.get(key);
  }

  private evaluate(term: Term, sample: Sample): Value | undefined {
    charge('evaluation');
    switch (term.op) {
      case 'int':
      case 'bool':
        return term.value;
      case 'var':
        return (term.bound ? this.bound : sample).get(term);
      case 'and':
      case 'or':
        return this.junction(term.op === 'or', term.args.length, (at) => this.evaluate(term.args[at], sample));
      case 'ite': {
        const condition = this.evaluate(term.args[0], sample);
        return condition === undefined ? undefined : this.evaluate(term.args[condition ? 1 : 2], sample);
      }
      case 'forall':
      case 'exists':
        return this.quantified(term, sample);
    }
    const args: Value[] = [];
    for (const arg of term.args) {
      const value = this.evaluate(arg, sample);
      if (value === undefined) return undefined;
      args.push(value);
    }
    const [a, b] = args as bigint[];
    const [array, whole] = [args[0] as readonly Value[], args[0] as DataValue];
    switch (term.op) {
      case 'sum':
        return term.coefficients.reduce(
          (total, coefficient, at) => total + coefficient * (args[at] as bigint),
          term.constant,
        );
      case 'product':
        return (args as bigint[]).reduce((product, factor) => checkMagnitude(product * factor));
      case 'div':
        return b === 0n ? undefined : (a - euclideanRemainder(a, b)) / b;
      case 'mod':
        return b === 0n ? undefined : euclideanRemainder(a, b);
      case 'le':
        return a <= b;
      case 'eq':
        return sameValue(args[0], args[1]);
      case 'not':
        return !args[0];
      case 'length':
        return BigInt(array.length);
      case 'index':
        return (
          array[Number(b)] ??
          (this.strict && isInteger(term.sort) ? UNLIKELY * (b % 2n === 0n ? 1n : -1n) + b : undefined)
        );
      case 'store':
        return b >= 0n && b < array.length ? array.with(Number(b), args[2]) : undefined;
      case 'array':
        return args;
      case 'perm':
        return sameValue(
          ...(args.map((items) =>
            (items as readonly Value[]).toSorted((x, y) => (showValue(x) < showValue(y) ? -1 : 1)),
          ) as [Value[], Value[]]),
        );
      case 'construct':
        return { tag: term.tag, fields: args };
      case 'is':
        return whole.tag === term.tag;
      case 'field':
        return whole.tag === term.tag ? whole.fields[term.position] : undefined;
      case 'apply':
        return this.apply(term.definition, args);
    }
  }
}
