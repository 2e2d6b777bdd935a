// occam's operators on words, as core expressions. Constants fold, since a constant subscript claims less.
import { arrayOf, BOOL, INT, type Type } from '../../logic/types';
import { checkMagnitude } from '../../logic/values';
import type { Span } from '../../source/source';
import type { Dyadic, Scalar } from '../../syntax/occam/tree';
import { constant, logical, reference } from '../build';
import type { Expr, Variables } from '../core';
import type { Shape } from './process';

export type Arithmetic = Exclude<Dyadic, 'AND' | 'OR' | 'AFTER' | '=' | '<>' | '<' | '<=' | '>' | '>='>;

const DEFAULT_BITS = 32;
const MODULAR = { PLUS: '+', MINUS: '-', TIMES: '*' } as const;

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
  const args = [constant(low, span), value, constant(high, span)];
  return { kind: 'chain', comparisons: ['<=', '<='], args, type: BOOL, span };
}

/** Without a check for overflow. */
export function plain(kind: '+' | '-' | '*', a: Expr, b: Expr, span: Span): Expr {
  const [x, y] = [numberIn(a), numberIn(b)];
  if (x === undefined || y === undefined) return x === 0n && kind === '+' ? b : { kind, args: [a, b], type: INT, span };
  return constant(checkMagnitude(kind === '+' ? x + y : kind === '-' ? x - y : x * y), span);
}

function byPower(kind: '/' | '%', value: Expr, bits: number): Expr {
  const [{ span }, known, power] = [value, numberIn(value), BigInt(bits)];
  if (known !== undefined) return constant(kind === '/' ? known >> power : BigInt.asUintN(bits, known), span);
  return { kind, division: 'euclidean', args: [value, constant(1n << power, span)], type: INT, span };
}

export class Words {
  /** Why the expressions that `failure` has made are undefined, by their spans. */
  readonly causes = new Map<Span, string>();
  private readonly bits: number;

  constructor(
    private readonly variables: Variables,
    private readonly wordBits: number | undefined,
  ) {
    this.bits = wordBits ?? DEFAULT_BITS;
  }

  get extremes(): [bigint, bigint] {
    const half = 1n << BigInt(this.bits - 1);
    return [-half, half - 1n];
  }

  /** The least and greatest values of the type, if it has such. */
  rangeOf(base: Scalar): [bigint, bigint] | undefined {
    if (base === 'BYTE') return [0n, 255n];
    return base === 'INT' && this.wordBits !== undefined ? this.extremes : undefined;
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
    const room = base === 'BYTE' ? 'a BYTE' : `${this.bits} bits`;
    return range ? this.limited(value, range, `overflow: the value does not fit in ${room}`, span) : value;
  }

  /** The signed word with the same low bits. */
  wrapped(value: Expr, span: Span): Expr {
    const half = constant(-this.extremes[0], span);
    return plain('-', byPower('%', plain('+', value, half, span), this.bits), half, span);
  }

  /** A hexadecimal number with its top bit set is negative. */
  pattern(value: bigint): bigint {
    return value >> BigInt(this.bits) === 0n ? BigInt.asIntN(this.bits, value) : value;
  }

  operate(operator: Arithmetic, a: Expr, b: Expr, span: Span): Expr {
    switch (operator) {
      case '+':
      case '-':
      case '*':
        return this.fitted(plain(operator, a, b, span), 'INT', span);
      case '/':
      case '\\': {
        const [x, y] = [numberIn(a), numberIn(b)];
        const result: Expr =
          x !== undefined && y
            ? constant(operator === '/' ? x / y : x % y, span)
            : { kind: operator === '/' ? '/' : '%', division: 'truncate', args: [a, b], type: INT, span };
        return operator === '/' && (y === undefined || y === -1n) ? this.fitted(result, 'INT', span) : result;
      }
      case 'PLUS':
      case 'MINUS':
      case 'TIMES':
        return this.wrapped(plain(MODULAR[operator], a, b, span), span);
      case '<<':
      case '>>':
        return this.sharing([a, b], span, (word, count) => this.shifted(operator, word, count, span));
      default:
        return this.sharing([a, b], span, (x, y) => {
          const both = numberIn(x) === undefined ? this.common(x, y, span) : this.common(y, x, span);
          if (operator === '/\\')
            return numberIn(x) === undefined && numberIn(y) === undefined ? this.wrapped(both, span) : both;
          const surplus = plain('*', constant(operator === '><' ? 2n : 1n, span), both, span);
          return this.wrapped(plain('-', plain('+', x, y, span), surplus, span), span);
        });
    }
  }

  /** The bits that both have: as a signed word if `mask` is a number, and otherwise as an unsigned one. */
  private common(word: Expr, mask: Expr, span: Span): Expr {
    const field = (of: Expr, low: number, high: number): Expr =>
      byPower('%', low === 0 ? of : byPower('/', of, low), high - low);
    const known = numberIn(mask);
    let total = constant(0n, span);
    for (let low = 0, high = 1; low < this.bits; low = high++) {
      const weight = constant(1n << BigInt(low), span);
      if (known === undefined) {
        const pair = plain('+', field(word, low, high), field(mask, low, high), span);
        total = plain('+', total, conditional(between(2n, pair, 2n, span), weight, constant(0n, span), span), span);
      } else if ((known >> BigInt(low)) & 1n) {
        while (high < this.bits && (known >> BigInt(high)) & 1n) high++;
        total = plain('+', total, plain('*', weight, field(word, low, high), span), span);
      }
    }
    return known !== undefined && BigInt.asIntN(this.bits, known) < 0n ? this.wrapped(total, span) : total;
  }

  /** Both shifts fill with zeros. */
  private shifted(operator: '<<' | '>>', word: Expr, count: Expr, span: Span): Expr {
    const by = (places: number): Expr => {
      if (operator === '>>' && places > 0) return byPower('/', byPower('%', word, this.bits), places);
      return this.wrapped(plain('*', word, constant(1n << BigInt(places), span), span), span);
    };
    const known = numberIn(count);
    if (known !== undefined && known >= 0n && known <= this.bits) return by(Number(known));
    const cause = `a shift must be by 0 to ${this.bits} places`;
    let result = this.provided(
      between(BigInt(this.bits), count, BigInt(this.bits), span),
      constant(0n, span),
      cause,
      span,
    );
    for (let places = this.bits - 1; places >= 0; places--)
      result = conditional(between(BigInt(places), count, BigInt(places), span), by(places), result, span);
    return result;
  }
}
