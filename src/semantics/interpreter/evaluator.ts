import type { Binder, Expr, Limit, Moment, PureFunction, Quantified, Variable } from '../../core/core';
import { collectionsFor, mayBeUndefined } from '../../core/ranges';
import { type Type, typeName } from '../../logic/types';
import {
  asSet,
  BeyondReach,
  checkLength,
  checkMagnitude,
  type DataValue,
  fitsType,
  magnitude,
  raise,
  sameValue,
  sameValues,
  showValue,
  type Value,
} from '../../logic/values';
import { charge } from '../../logic/work';
import type { Span } from '../../source/source';
import { combine, compareValues, divide, isPermutation, onSets } from './operators';
import { smallValues } from './small-values';

export type Valuation = (variable: Variable, moment: Moment) => Value;

/** Thrown where an expression has no value. It is no `Error`, since it is common and needs no stack. */
export class Undefined {
  constructor(
    readonly span: Span,
    readonly cause: string,
  ) {}
}

/** Settles a quantifier over too many values to count. Undefined means that it cannot tell. */
export type QuantifierOracle = (question: 'defined' | 'true', expr: Expr, read: Valuation) => boolean | undefined;

const WIDEST_COUNTED = 20_000n;
const PROBE_REACH = 12n;
const DEEPEST_CALL = 20_000;

export function checkFits(value: Value, type: Type, span: Span): Value {
  if (!fitsType(value, type))
    throw new Undefined(span, `${showValue(value)} is not a value of the type ${typeName(type)}`);
  return value;
}

export function checkIndex(array: readonly Value[], position: bigint, span: Span): number {
  if (position < 0n || position >= array.length) {
    throw new Undefined(span, `the index ${position} is outside an array of length ${array.length}`);
  }
  return Number(position);
}

/** Evaluates expressions. It throws `Undefined`, or `BeyondReach` when its fuel runs out or it cannot tell. */
export class Evaluator {
  /** The values of quantified variables and of functions' parameters, by slot. */
  private readonly bound: Value[] = [];
  private readonly results = new Map<PureFunction, Map<string, Value>>();
  private readonly partial = new Map<Expr, boolean>();
  private readonly collections = new Map<Expr, ReturnType<typeof collectionsFor>[]>();
  private depth = 0;

  constructor(
    public fuel: number,
    private readonly oracle?: QuantifierOracle,
  ) {}

  /** A predicate does not hold where it is undefined. */
  holds(expr: Expr, read: Valuation): boolean {
    try {
      return this.value(expr, read) as boolean;
    } catch (error) {
      if (error instanceof Undefined) return false;
      throw error;
    }
  }

  integer(expr: Expr, read: Valuation): bigint {
    return this.value(expr, read) as bigint;
  }

  private array(expr: Expr, read: Valuation): readonly Value[] {
    return this.value(expr, read) as readonly Value[];
  }

  value(expr: Expr, read: Valuation): Value {
    charge('evaluation');
    if (expr.kind === 'literal') return expr.value;
    if (expr.kind === 'variable')
      return expr.variable.scope === 'bound' ? this.bound[expr.variable.slot] : read(expr.variable, expr.moment);
    const { args, span } = expr;
    switch (expr.kind) {
      case '+':
        return checkMagnitude(this.integer(args[0], read) + this.integer(args[1], read));
      case '-':
        return checkMagnitude(this.integer(args[0], read) - this.integer(args[1], read));
      case '*':
        return checkMagnitude(this.integer(args[0], read) * this.integer(args[1], read));
      case '/':
      case '%': {
        const [a, b] = [this.integer(args[0], read), this.integer(args[1], read)];
        if (b === 0n) throw new Undefined(span, `division by zero: ${a} ${expr.kind} 0`);
        const quotient = divide(a, b, expr.division);
        return expr.kind === '/' ? quotient : a - quotient * b;
      }
      case '^': {
        const [base, exponent] = [this.integer(args[0], read), this.integer(args[1], read)];
        if (exponent < 0n) throw new Undefined(span, `the exponent ${exponent} is negative`);
        return raise(base, exponent);
      }
      case 'negate':
        return -this.integer(args[0], read);
      case 'abs':
        return magnitude(this.integer(args[0], read));
      case 'min':
      case 'max':
        return args.map((arg) => this.integer(arg, read)).reduce((a, b) => (a < b === (expr.kind === 'min') ? a : b));
      case 'not':
        return !this.value(args[0], read);
      case 'and':
        return args.every((arg) => this.value(arg, read));
      case 'or':
        return args.some((arg) => this.value(arg, read));
      case '=>':
        return !this.value(args[0], read) || this.value(args[1], read);
      case '<=>':
        return this.value(args[0], read) === this.value(args[1], read);
      case 'if':
        return this.value(args[this.value(args[0], read) ? 1 : 2], read);
      case 'holds':
        return this.holds(args[0], read);
      case 'chain': {
        let left = this.value(args[0], read);
        for (let at = 1; at < args.length; at++) {
          const right = this.value(args[at], read);
          if (!compareValues(left, expr.comparisons[at - 1], right)) return false;
          left = right;
        }
        return true;
      }
      case 'length':
        return BigInt(this.array(args[0], read).length);
      case 'index':
      case 'update': {
        const array = this.array(args[0], read);
        const position = checkIndex(array, this.integer(args[1], read), span);
        return expr.kind === 'index' ? array[position] : array.with(position, this.value(args[2], read));
      }
      case 'list':
        return args.map((arg) => this.value(arg, read));
      case 'concat': {
        const [a, b] = [this.array(args[0], read), this.array(args[1], read)];
        this.spend(checkLength(BigInt(a.length + b.length)) >> 6);
        return [...a, ...b];
      }
      case 'slice': {
        const [array, from, to] = [this.array(args[0], read), this.integer(args[1], read), this.integer(args[2], read)];
        if (from < 0n || from > to || to > array.length)
          throw new Undefined(span, `${from}..${to} is not a range within an array of length ${array.length}`);
        return array.slice(Number(from), Number(to));
      }
      case 'repeat': {
        const [count, element] = [this.integer(args[0], read), this.value(args[1], read)];
        if (count < 0n) throw new Undefined(span, `an array cannot have the length ${count}`);
        this.spend(checkLength(count) >> 6);
        return Array(Number(count)).fill(element);
      }
      case 'member': {
        const value = this.value(args[0], read);
        return this.array(args[1], read).some((item) => sameValue(item, value));
      }
      case 'set':
        return asSet(args.map((arg) => this.value(arg, read)));
      case 'union':
      case 'intersection':
      case 'difference':
      case 'subset':
        return onSets(expr.kind, this.array(args[0], read), this.array(args[1], read));
      case 'is':
        return (this.value(args[0], read) as DataValue).tag === expr.tag;
      case 'perm':
        return isPermutation(this.array(args[0], read), this.array(args[1], read));
      case 'prefix': {
        const [a, b] = [this.array(args[0], read), this.array(args[1], read)];
        return sameValues(a, b.slice(0, a.length));
      }
      case 'construct':
        return { tag: expr.tag, fields: this.passed(args, expr.tag.fields, read) };
      case 'field': {
        const whole = this.value(args[0], read) as DataValue;
        if (whole.tag !== expr.tag)
          throw new Undefined(span, `\`${whole.tag.name}\` has no field \`${expr.tag.fields[expr.position].name}\``);
        return whole.fields[expr.position];
      }
      case 'call':
        return this.call(expr.callee, this.passed(args, expr.callee.parameters, read), read);
      default:
        return this.quantified(expr, read);
    }
  }

  passed(args: readonly Expr[], parameters: readonly { readonly type: Type }[], read: Valuation): Value[] {
    return args.map((arg, at) => checkFits(this.value(arg, read), parameters[at].type, arg.span));
  }

  private spend(fuel = 1): void {
    this.fuel -= fuel;
    if (this.fuel < 0) throw new BeyondReach('an expression takes too long to evaluate');
  }

  /** Runs `work` while the variables have these values. */
  binding<T>(variables: readonly Variable[], values: readonly Value[], work: () => T): T {
    const outer = variables.map(({ slot }) => this.bound[slot]);
    for (const [at, { slot }] of variables.entries()) this.bound[slot] = values[at];
    try {
      return work();
    } finally {
      for (const [at, { slot }] of variables.entries()) this.bound[slot] = outer[at];
    }
  }

  private call(callee: PureFunction, args: readonly Value[], read: Valuation): Value {
    this.spend();
    const results = this.results.get(callee) ?? new Map<string, Value>();
    this.results.set(callee, results);
    const key = showValue(args);
    this.fuel -= key.length >> 4;
    let result = results.get(key);
    if (result === undefined) {
      if (this.depth >= DEEPEST_CALL) throw new BeyondReach(`the calls of \`${callee.name}\` go too deep`);
      this.depth++;
      try {
        result = checkFits(
          this.binding(callee.parameters, args, () => this.value(callee.body, read)),
          callee.result,
          callee.body.span,
        );
      } catch (error) {
        // A browser's stack runs out before the limit on depth is reached.
        if (error instanceof RangeError && /stack/.test(error.message))
          throw new BeyondReach(`the calls of \`${callee.name}\` go too deep`);
        throw error;
      } finally {
        this.depth--;
      }
      results.set(key, result);
    }
    return result;
  }

  private tightest(limits: readonly Limit[], sign: bigint, read: Valuation): bigint | undefined {
    try {
      const values = limits.map(({ value, offset }) => this.integer(value, read) + offset);
      return values.length === 0 ? undefined : values.reduce((a, b) => (sign * a > sign * b ? a : b));
    } catch (error) {
      if (error instanceof Undefined) return undefined;
      throw error;
    }
  }

  /** The values to try for a variable, and whether the quantifier's range holds for no other. */
  private candidates({ variable, lower, upper }: Binder, margin: bigint, read: Valuation): [readonly Value[], boolean] {
    const { type } = variable;
    if (type.kind !== 'int' && type.kind !== 'nat') return smallValues(type);
    const [low, high] = [this.tightest(lower, 1n, read), this.tightest(upper, -1n, read)];
    const counted = low !== undefined && high !== undefined && high - low <= WIDEST_COUNTED;
    const stretches = counted
      ? [[low - margin, high + margin]]
      : [low ?? high ?? 0n, 0n].map((middle) => [middle - PROBE_REACH, middle + PROBE_REACH]);
    const values = new Set<bigint>();
    for (const [from, to] of stretches) for (let value = from; value <= to; value++) values.add(value);
    this.fuel -= values.size;
    return [[...values].filter((value) => fitsType(value, type)), counted];
  }

  /** The values that settle a variable which is looked up in arrays or sets, if it is and they are defined. */
  private members(expr: Quantified, at: number, read: Valuation): readonly Value[] | undefined {
    const known = this.collections.get(expr) ?? expr.binders.map((_, each) => collectionsFor(expr, each));
    this.collections.set(expr, known);
    if (!known[at]) return undefined;
    try {
      const values = asSet(known[at].collections.flatMap((each) => this.array(each, read)));
      if (known[at].others) values.push(((values.at(-1) as bigint | undefined) ?? 0n) + 1n);
      return values.filter((value) => fitsType(value, expr.binders[at].variable.type));
    } catch (error) {
      if (error instanceof Undefined) return undefined;
      throw error;
    }
  }

  /** Calls `visit` for each choice of values in the range, until it returns true. Says whether there are no others. */
  forEachInRange(
    expr: Quantified,
    read: Valuation,
    visit: () => boolean,
    from = 0,
  ): { complete: boolean; stopped: boolean; byMembers: boolean } {
    this.spend();
    if (from === expr.binders.length)
      return { complete: true, stopped: this.value(expr.args[0], read) === true && visit(), byMembers: true };
    const binder = expr.binders[from];
    const isTruth = expr.kind === 'forall' || expr.kind === 'exists';
    const members = isTruth && !expr.definedOutside ? this.members(expr, from, read) : undefined;
    let [values, complete] = members ? [members, true] : this.candidates(binder, expr.definedOutside ? 0n : 2n, read);
    let byMembers = members !== undefined;
    for (const value of values) {
      const inner = this.binding([binder.variable], [value], () => this.forEachInRange(expr, read, visit, from + 1));
      if (inner.stopped) return inner;
      complete &&= inner.complete;
      byMembers &&= inner.byMembers;
    }
    return { complete, stopped: false, byMembers };
  }

  private consult(question: 'defined' | 'true', expr: Expr, read: Valuation): boolean {
    const answer = this.oracle?.(question, expr, (variable, moment) =>
      variable.scope === 'bound' ? this.bound[variable.slot] : read(variable, moment),
    );
    if (answer === undefined) throw new BeyondReach('a quantifier ranges over too many values to count');
    return answer;
  }

  private quantified(expr: Quantified, read: Valuation): Value {
    const partial = this.partial.get(expr) ?? expr.args.some(mayBeUndefined);
    this.partial.set(expr, partial);
    const { kind } = expr;
    const totals = kind !== 'forall' && kind !== 'exists';
    let total = kind === 'greatest' || kind === 'least' ? undefined : kind === 'product' ? 1n : 0n;
    let witnessed = false;
    const { complete, byMembers } = this.forEachInRange(expr, read, () => {
      const value = this.value(expr.args[1], read);
      if (totals) total = combine(kind, total, BigInt(value as bigint | boolean));
      else witnessed ||= value === (kind === 'exists');
      // A later value could still make the whole undefined.
      return witnessed && !partial;
    });
    const isSettled = complete && (expr.definedOutside || byMembers);
    if (partial && !isSettled && total !== undefined && !this.consult('defined', expr, read)) {
      throw new Undefined(expr.span, 'its body is undefined for some value');
    }
    if (totals && !complete) throw new BeyondReach('a quantifier ranges over too many values to count');
    if (total === undefined) throw new Undefined(expr.span, 'its range is empty');
    if (totals) return total;
    return witnessed || complete ? witnessed === (kind === 'exists') : this.consult('true', expr, read);
  }
}
