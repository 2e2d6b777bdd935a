// occam's words, and the checks on them, as core expressions. Constants fold, since a constant subscript claims less.
import { arrayOf, BOOL, INT, type Type } from '../../logic/types';
import { checkMagnitude, jsonValue, type Value } from '../../logic/values';
import type { JsonValue } from '../../result/run';
import type { Span } from '../../source/source';
import type { Scalar } from '../../syntax/occam/tree';
import { constant, logical, reference } from '../build';
import type { Expr, Variables } from '../core';
import type { Port, Shape } from './process';

const DEFAULT_BITS = 32;
const SIZED_BITS: Partial<Record<Scalar, number>> = { BOOL: 8, BYTE: 8 };

export function typeOf({ base, sizes }: Shape): Type {
  return sizes.reduce<Type>((element) => arrayOf(element), base === 'BOOL' ? BOOL : INT);
}

export function numberIn(expr: Expr): bigint | undefined {
  return expr.kind === 'literal' && typeof expr.value === 'bigint' ? expr.value : undefined;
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
  if (x === undefined || y === undefined) return x === 0n && kind === '+' ? b : { kind, args: [a, b], type: INT, span };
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
  /** Why the expressions that `failure` has made are undefined, by their spans. */
  readonly causes = new Map<Span, string>();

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

  fitted(value: Expr, base: Scalar, span: Span): Expr {
    const range = this.rangeOf(base);
    const room = base === 'BYTE' ? 'a BYTE' : `${this.bitsOf(base)} bits`;
    return range ? this.limited(value, range, `overflow: the value does not fit in ${room}`, span) : value;
  }
}
