// occam's words, and the checks on them, as core expressions. Constants fold, since a constant subscript claims less.
import { arrayOf, BOOL, INT, type Type } from '../../logic/types';
import { checkMagnitude, jsonValue, sameValue, type Value } from '../../logic/values';
import type { JsonValue } from '../../result/run';
import type { Span } from '../../source/source';
import { DEFAULT_BITS } from '../../syntax/occam/directives';
import type { Scalar } from '../../syntax/occam/tree';
import { compare, constant, logical, reference } from '../build';
import type { Comparison, Expr, Target, Variable, Variables } from '../core';
import type { Item, Port, Process, Shape } from './process';
import type { Protocol } from './types';

const SIZED_BITS: Partial<Record<Scalar, number>> = { BOOL: 8, BYTE: 8, INT16: 16, INT32: 32, INT64: 64 };

export function typeOf({ base, sizes }: Shape): Type {
  return sizes.reduce<Type>((element) => arrayOf(element), base === 'BOOL' ? BOOL : INT);
}

export function numberIn(expr: Expr): bigint | undefined {
  return expr.kind === 'literal' && typeof expr.value === 'bigint' ? expr.value : undefined;
}

/** The variable and the subscripts, if the expression is a variable or an element of one. */
export function placeIn(expr: Expr): Pick<Target, 'variable' | 'indices'> | undefined {
  if (expr.kind === 'variable') return { variable: expr.variable, indices: [] };
  if (expr.kind !== 'index') return undefined;
  const array = placeIn(expr.args[0]);
  return array && { ...array, indices: [...array.indices, expr.args[1]] };
}

export function both(first: Expr | undefined, second: Expr | undefined): Expr | undefined {
  return first && second ? logical('and', [first, second], second.span) : (first ?? second);
}

export function compared(a: Expr, comparison: Comparison, b: Expr, span: Span): Expr {
  if (a.kind !== 'literal' || b.kind !== 'literal') return compare(a, comparison, b, span);
  const order = sameValue(a.value, b.value) ? '=' : a.value < b.value ? '<' : '>';
  return constant(comparison === '!=' ? order !== '=' : comparison.includes(order), span);
}

export function allOf(conditions: readonly Expr[], span: Span): Expr {
  const open = conditions.filter((each) => each.kind !== 'literal' || !each.value);
  return open.length > 1 ? logical('and', open, span) : (open[0] ?? constant(true, span));
}

/** By a positive number, rounding down. */
export function quotient(kind: '/' | '%', value: Expr, by: bigint): Expr {
  const [{ span }, known] = [value, numberIn(value)];
  if (known === undefined)
    return by === 1n && kind === '/'
      ? value
      : { kind, division: 'euclidean', args: [value, constant(by, span)], type: INT, span };
  const left = ((known % by) + by) % by;
  return constant(kind === '/' ? (known - left) / by : left, span);
}

export function conditional(condition: Expr, yes: Expr, no: Expr, span: Span): Expr {
  if (condition.kind === 'literal') return condition.value ? yes : no;
  return { kind: 'if', args: [condition, yes, no], type: yes.type, span };
}

export function between(low: bigint, value: Expr, high: bigint, span: Span): Expr {
  const known = numberIn(value);
  if (known !== undefined) return constant(low <= known && known <= high, span);
  const args = [constant(low, span), value, constant(high, span)];
  return { kind: 'chain', comparisons: ['<=', '<='], args, type: BOOL, span };
}

/** Without a check for overflow. */
export function plain(kind: '+' | '-' | '*', a: Expr, b: Expr, span: Span): Expr {
  const [x, y] = [numberIn(a), numberIn(b)];
  if (x === undefined || y === undefined)
    return x === 0n && kind === '+' ? b : y === 1n && kind === '*' ? a : { kind, args: [a, b], type: INT, span };
  return constant(checkMagnitude(kind === '+' ? x + y : kind === '-' ? x - y : x * y), span);
}

export function isTag({ item }: Port): boolean {
  return typeof item?.names?.values().next().value === 'string';
}

/** A word as a trace shows it: a tag by its name. */
export function jsonWord({ item }: Port, value: Value): JsonValue {
  return item?.names?.get(value as bigint) ?? jsonValue(value);
}

export function showWord(port: Port, value: Value): string {
  return String(jsonWord(port, value));
}

export class Words {
  /** By their spans: why the expressions that `failure` has made are undefined, and why an implicit STOP is reached. */
  readonly causes = new Map<Span, string>();
  /** Where a timer is read or waited for. */
  readonly timers = new Set<Span>();
  /** For a local that is retyped as smaller words: where they are kept until each of its own words is complete. */
  readonly looseBytes = new Map<Variable, { readonly variable: Variable; readonly size: number }>();
  private readonly tags = new Map<string, Required<Item>>();

  constructor(
    private readonly variables: Variables,
    private readonly wordBits: number | undefined,
  ) {}

  /** Even an unbounded INT has a width, for the operators that wrap. */
  bitsOf(base: Scalar): number {
    return SIZED_BITS[base] ?? this.wordBits ?? DEFAULT_BITS;
  }

  /** `MOSTNEG` and `MOSTPOS`. */
  extremesOf(base: Scalar): [bigint, bigint] {
    const half = 1n << BigInt(this.bitsOf(base) - 1);
    return base === 'BYTE' ? [0n, 255n] : [-half, half - 1n];
  }

  /** The least and greatest values of the type, if it has such. */
  rangeOf(base: Scalar): [bigint, bigint] | undefined {
    return base === 'BOOL' || (base === 'INT' && this.wordBits === undefined) ? undefined : this.extremesOf(base);
  }

  /** The least and greatest values that an input or `! ANY` can pass here. */
  rangeAt({ item, channel }: Port): readonly [bigint, bigint] | undefined {
    return item ? item.range : this.rangeOf(channel.base);
  }

  /** The numbers that stand for the tags of a variant protocol. No two protocols share one. */
  tagsOf({ key, variants = new Map() }: Protocol): Required<Item> {
    const known = this.tags.get(key);
    if (known) return known;
    const first = BigInt([...this.tags.values()].reduce((sum, { names }) => sum + names.size, 0));
    const names = new Map([...variants.keys()].map((tag, at) => [first + BigInt(at), tag]));
    this.tags.set(key, { names, range: [first, first + BigInt(names.size - 1)] });
    return this.tags.get(key) as Required<Item>;
  }

  numberOfTag(protocol: Protocol, tag: string): bigint | undefined {
    return [...this.tagsOf(protocol).names].find(([, name]) => name === tag)?.[0];
  }

  looseBytesOf(owner: Variable, size: number): Variable {
    const deeper = (type: Type): Type => arrayOf(type.kind === 'array' ? deeper(type.element) : INT);
    const variable =
      this.looseBytes.get(owner)?.variable ??
      this.variables.create(`a part of ${owner.name}`, deeper(owner.type), 'local');
    this.looseBytes.set(owner, { variable, size });
    return variable;
  }

  /** A STOP that the text implies. */
  stop(cause: string, at: Span): Process {
    const span = { ...at };
    this.causes.set(span, cause);
    return { kind: 'stop', span };
  }

  /** A condition that is never defined. */
  failure(cause: string, at: Span): Expr {
    const span = { ...at };
    this.causes.set(span, cause);
    const nothing: Expr = { kind: 'list', args: [], type: arrayOf(BOOL), span };
    return { kind: 'index', args: [nothing, constant(0n, span)], type: BOOL, span };
  }

  /** `value`, which must be small, where `condition` holds; undefined elsewhere. As a term it is just the value. */
  provided(condition: Expr, value: Expr, cause: string, span: Span): Expr {
    return {
      kind: 'if',
      args: [logical('or', [condition, this.failure(cause, span)], span), value, value],
      type: value.type,
      span,
    };
  }

  /** Lets `build` mention each argument many times, without copying it. */
  sharing(args: readonly Expr[], span: Span, build: (...args: Expr[]) => Expr): Expr {
    if (args.every(({ kind }) => kind === 'literal' || kind === 'variable')) return build(...args);
    const parameters = args.map(({ type }) => this.variables.create('word', type, 'bound'));
    const body = build(...args.map((arg, at) => (arg.kind === 'literal' ? arg : reference(parameters[at], span))));
    return {
      kind: 'call',
      callee: { name: 'word', parameters, result: body.type, body, span },
      args,
      type: body.type,
      span,
    };
  }

  limited(value: Expr, [low, high]: readonly [bigint, bigint], cause: string, span: Span): Expr {
    const known = numberIn(value);
    if (known !== undefined && low <= known && known <= high) return value;
    return this.sharing([value], span, (word) => this.provided(between(low, word, high, span), word, cause, span));
  }

  /** `index`, where it picks one of `size` elements. */
  subscript(index: Expr, size: Expr, cause: string, span: Span): Expr {
    const known = numberIn(size);
    if (known !== undefined) return this.limited(index, [0n, known - 1n], cause, span);
    return this.sharing([index, size], span, (at, count) => {
      const inside = allOf([compared(constant(0n, span), '<=', at, span), compare(at, '<', count, span)], span);
      return this.provided(inside, at, cause, span);
    });
  }

  fitted(value: Expr, base: Scalar, span: Span): Expr {
    const range = this.rangeOf(base);
    const room = base === 'BYTE' ? 'a BYTE' : `${this.bitsOf(base)} bits`;
    return range ? this.limited(value, range, `overflow: the value does not fit in ${room}`, span) : value;
  }
}
