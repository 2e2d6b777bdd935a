// occam's operators on the integers of one type, as core expressions.
import { INT } from '../../logic/types';
import type { Span } from '../../source/source';
import type { Dyadic, Scalar } from '../../syntax/occam/tree';
import { constant } from '../build';
import type { Expr } from '../core';
import { between, conditional, numberIn, plain, quotient, type Words } from './words';

export type Operator = Exclude<Dyadic, 'AND' | 'OR' | 'AFTER' | '=' | '<>' | '<' | '<=' | '>' | '>='>;

const MODULAR = { PLUS: '+', MINUS: '-', TIMES: '*' } as const;

/** `/` drops the low bits of a two's complement number, and `%` keeps only them. */
export function byPower(kind: '/' | '%', value: Expr, bits: number): Expr {
  return quotient(kind, value, 1n << BigInt(bits));
}

export class Arithmetic {
  private readonly bits: number;

  constructor(
    private readonly words: Words,
    private readonly base: Scalar,
    private readonly span: Span,
  ) {
    this.bits = words.bitsOf(base);
  }

  private number(value: bigint | number): Expr {
    return constant(BigInt(value), this.span);
  }

  /** The value of the type that has the same low bits. */
  wrapped(value: Expr): Expr {
    const { span } = this;
    if (this.base === 'BYTE') return byPower('%', value, this.bits);
    const half = this.number(1n << BigInt(this.bits - 1));
    return plain('-', byPower('%', plain('+', value, half, span), this.bits), half, span);
  }

  /** A hexadecimal literal gives the bits of a word, so in a signed type it is negative if the top one is set. */
  literal(value: bigint, isPattern: boolean): Expr {
    const wraps = isPattern && value >> BigInt(this.bits) === 0n;
    return wraps ? this.wrapped(this.number(value)) : this.words.fitted(this.number(value), this.base, this.span);
  }

  flipped(value: Expr): Expr {
    if (this.base === 'BYTE') return plain('-', this.number(255), value, this.span);
    return this.wrapped(plain('-', this.number(-1), value, this.span));
  }

  /** Whether `a` is ahead of `b` by less than half the way round. */
  after(a: Expr, b: Expr): Expr {
    const ahead = byPower('%', plain('-', a, b, this.span), this.bits);
    return between(1n, ahead, (1n << BigInt(this.bits - 1)) - 1n, this.span);
  }

  operate(operator: Operator, a: Expr, b: Expr): Expr {
    const { words, base, span } = this;
    switch (operator) {
      case '+':
      case '-':
      case '*':
        return words.fitted(plain(operator, a, b, span), base, span);
      case '/':
      case '\\': {
        const [x, y] = [numberIn(a), numberIn(b)];
        const result: Expr =
          x !== undefined && y
            ? this.number(operator === '/' ? x / y : x % y)
            : { kind: operator === '/' ? '/' : '%', division: 'truncate', args: [a, b], type: INT, span };
        return operator === '/' && (y === undefined || y === -1n) ? words.fitted(result, base, span) : result;
      }
      case 'PLUS':
      case 'MINUS':
      case 'TIMES':
        return this.wrapped(plain(MODULAR[operator], a, b, span));
      case '<<':
      case '>>':
        return words.sharing([a, b], span, (word, count) => this.shifted(operator, word, count));
      default:
        return words.sharing([a, b], span, (x, y) => {
          const both = numberIn(x) === undefined ? this.common(x, y) : this.common(y, x);
          if (operator === '/\\')
            return numberIn(x) === undefined && numberIn(y) === undefined ? this.wrapped(both) : both;
          const surplus = plain('*', this.number(operator === '><' ? 2 : 1), both, span);
          return this.wrapped(plain('-', plain('+', x, y, span), surplus, span));
        });
    }
  }

  /** The bits that both have: as a value of the type if `mask` is a number, and otherwise as an unsigned one. */
  private common(word: Expr, mask: Expr): Expr {
    const { bits, span } = this;
    const field = (of: Expr, low: number, high: number): Expr =>
      byPower('%', low === 0 ? of : byPower('/', of, low), high - low);
    const known = numberIn(mask);
    // An empty mask must still read the word, which may be unset.
    if (known !== undefined && BigInt.asUintN(bits, known) === 0n) return plain('*', this.number(0), word, span);
    let total = this.number(0);
    for (let low = 0, high = 1; low < bits; low = high++) {
      const weight = this.number(1n << BigInt(low));
      if (known === undefined) {
        const pair = plain('+', field(word, low, high), field(mask, low, high), span);
        total = plain('+', total, conditional(between(2n, pair, 2n, span), weight, this.number(0), span), span);
      } else if ((known >> BigInt(low)) & 1n) {
        while (high < bits && (known >> BigInt(high)) & 1n) high++;
        total = plain('+', total, plain('*', weight, field(word, low, high), span), span);
      }
    }
    return known !== undefined && this.base !== 'BYTE' && BigInt.asIntN(bits, known) < 0n ? this.wrapped(total) : total;
  }

  /** Both shifts fill with zeros. */
  private shifted(operator: '<<' | '>>', word: Expr, count: Expr): Expr {
    const { bits, span } = this;
    const by = (places: number): Expr => {
      if (operator === '>>' && places > 0) return byPower('/', byPower('%', word, bits), places);
      return this.wrapped(plain('*', word, this.number(1n << BigInt(places)), span));
    };
    const known = numberIn(count);
    if (known !== undefined && known >= 0n && known <= bits) return by(Number(known));
    const isBy = (places: number): Expr => between(BigInt(places), count, BigInt(places), span);
    let result = this.words.provided(isBy(bits), by(bits), `a shift must be by 0 to ${bits} places`, span);
    for (let places = bits - 1; places >= 0; places--) result = conditional(isBy(places), by(places), result, span);
    return result;
  }
}
