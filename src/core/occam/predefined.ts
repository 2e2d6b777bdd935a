// The PROCs and the functions on integers that every compiler of occam 2 predefines.
import { INT } from '../../logic/types';
import { reject } from '../../source/diagnostic';
import type { Span } from '../../source/source';
import type { ExpressionOf, Name, ProcessOf } from '../../syntax/occam/tree';
import { constant } from '../build';
import type { Expr } from '../core';
import { Arithmetic, byPower } from './arithmetic';
import type { Block } from './block';
import { condition, integer } from './conversions';
import { type Denotation, word } from './denotations';
import type { Process } from './process';
import type { Scope } from './scope';
import { between, compared, conditional, numberIn, plain } from './words';

/** Arithmetic on single and double words. A double word is an unsigned number, given by its high and low words. */
class Long {
  readonly bits: number;
  private readonly arithmetic: Arithmetic;

  constructor(
    private readonly block: Block,
    readonly span: Span,
  ) {
    this.bits = block.words.bitsOf('INT');
    this.arithmetic = new Arithmetic(block.words, 'INT', span);
  }

  op(kind: '+' | '-' | '*', ...args: Expr[]): Expr {
    return args.reduce((a, b) => plain(kind, a, b, this.span));
  }

  number(value: number | bigint): Expr {
    return constant(BigInt(value), this.span);
  }

  unsigned(value: Expr): Expr {
    return byPower('%', value, this.bits);
  }

  double(high: Expr, low: Expr): Expr {
    return this.op('+', this.op('*', this.unsigned(high), this.number(1n << BigInt(this.bits))), this.unsigned(low));
  }

  low(value: Expr): Expr {
    return this.arithmetic.wrapped(value);
  }

  halves(value: Expr): Expr[] {
    const whole = this.block.frozen('a double word', value);
    return [this.low(byPower('/', whole, this.bits)), this.low(whole)];
  }

  checked(value: Expr): Expr {
    return this.block.words.fitted(value, 'INT', this.span);
  }

  /** The result for the number of places, which may be up to that of so many words. */
  shifted(places: Expr, words: number, by: (places: number) => Expr): Expr {
    const most = words * this.bits;
    const known = numberIn(places);
    this.block.require(
      between(0n, places, BigInt(most), this.span),
      `a shift must be by 0 to ${most} places`,
      this.span,
    );
    if (known !== undefined) return by(known < 0n || known > most ? 0 : Number(known));
    return this.firstOf(most, (at) => compared(places, '=', this.number(at), this.span), by);
  }

  /** The result for the first number that passes the test, or else for `last`. */
  firstOf(last: number, test: (at: number) => Expr, result: (at: number) => Expr): Expr {
    let value = result(last);
    for (let at = last - 1; at >= 0; at--) value = conditional(test(at), result(at), value, this.span);
    return value;
  }

  raised(value: Expr, places: number): Expr {
    return this.op('*', value, this.number(1n << BigInt(places)));
  }

  divided(high: Expr, low: Expr, by: Expr): Expr[] {
    const { span } = this;
    const args = [this.double(high, low), this.unsigned(by)];
    this.block.require(
      compared(this.unsigned(high), '<', args[1], span),
      'overflow: the quotient does not fit in a word',
      span,
    );
    return (['/', '%'] as const).map((kind) => this.low({ kind, division: 'euclidean', args, type: INT, span }));
  }

  normalised(high: Expr, low: Expr): Expr[] {
    const [whole, most] = [this.block.frozen('a double word', this.double(high, low)), 2 * this.bits];
    const isTop = (at: number): Expr => compared(whole, '>=', this.number(1n << BigInt(most - 1 - at)), this.span);
    return [
      this.firstOf(most, isTop, (at) => this.number(at)),
      ...this.halves(this.firstOf(most, isTop, (at) => this.raised(whole, at))),
    ];
  }

  rotatedLeft(value: Expr, places: number): Expr {
    return this.low(this.op('+', this.raised(value, places), byPower('/', this.unsigned(value), this.bits - places)));
  }
}

const lowBit = (value: Expr): Expr => byPower('%', value, 1);

const FUNCTIONS: Readonly<Record<string, (long: Long, ...args: Expr[]) => Expr[]>> = {
  LONGADD: (long, a, b, carry) => [long.checked(long.op('+', a, b, lowBit(carry)))],
  LONGSUB: (long, a, b, borrow) => [long.checked(long.op('-', a, b, lowBit(borrow)))],
  LONGSUM: (long, a, b, carry) => long.halves(long.op('+', long.unsigned(a), long.unsigned(b), lowBit(carry))),
  LONGDIFF(long, a, b, borrow) {
    const [high, low] = long.halves(long.op('-', long.unsigned(a), long.unsigned(b), lowBit(borrow)));
    return [lowBit(high), low];
  },
  LONGPROD: (long, a, b, carry) =>
    long.halves(long.op('+', long.op('*', long.unsigned(a), long.unsigned(b)), long.unsigned(carry))),
  LONGDIV: (long, high, low, by) => long.divided(high, low, by),
  SHIFTLEFT: (long, high, low, places) =>
    long.halves(long.shifted(places, 2, (by) => long.raised(long.double(high, low), by))),
  SHIFTRIGHT: (long, high, low, places) =>
    long.halves(long.shifted(places, 2, (by) => byPower('/', long.double(high, low), by))),
  NORMALISE: (long, high, low) => long.normalised(high, low),
  ASHIFTLEFT: (long, value, places) => [long.checked(long.shifted(places, 1, (by) => long.raised(value, by)))],
  ASHIFTRIGHT: (long, value, places) => [long.shifted(places, 1, (by) => byPower('/', value, by))],
  ROTATELEFT: (long, value, places) => [long.shifted(places, 1, (by) => long.rotatedLeft(value, by))],
  ROTATERIGHT: (long, value, places) => [long.shifted(places, 1, (by) => long.rotatedLeft(value, long.bits - by))],
};

function requireArguments({ text, span }: Name, given: number, wanted: number): void {
  if (given !== wanted)
    reject(span, `\`${text}\` takes ${wanted} argument${wanted === 1 ? '' : 's'}, but has ${given}`);
}

export function predefinedFunction(
  block: Block,
  { name, args, span }: ExpressionOf<'call'>,
  scope: Scope,
): Denotation[] | undefined {
  if (!Object.hasOwn(FUNCTIONS, name.text)) return undefined;
  const rule = FUNCTIONS[name.text];
  requireArguments(name, args.length, rule.length - 1);
  const values = args.map((arg) => block.frozen('an argument', integer(block, arg, scope)));
  return rule(new Long(block, span), ...values).map((value) => word(block.frozen('the result', value), 'INT'));
}

export function predefinedProc(
  block: Block,
  { name, args, span }: ProcessOf<'call'>,
  scope: Scope,
): Process | undefined {
  if (!['ASSERT', 'CAUSEERROR', 'RESCHEDULE'].includes(name.text)) return undefined;
  requireArguments(name, args.length, name.text === 'ASSERT' ? 1 : 0);
  if (name.text === 'ASSERT') block.require(condition(block, args[0], scope), 'this assertion fails', span);
  if (name.text === 'CAUSEERROR') block.require(constant(false, span), 'the process reports an error', span);
  return { kind: 'skip', span };
}
