// Checks that a value suits the type that it is used as, and converts it where occam does.
import { reject } from '../../source/diagnostic';
import { excerpt, type Span } from '../../source/source';
import type { Dialect, Expression, Scalar } from '../../syntax/occam/tree';
import { constant } from '../build';
import type { Expr } from '../core';
import type { Block, Want } from './block';
import { baseOf, type Denotation, extentsOf, type Word, word } from './denotations';
import type { Scope } from './scope';
import { isData, keyOf, recordIn, scalar, scalarIn, showType, type Type } from './types';
import { compared, conditional } from './words';

/** A conversion is `written` in the text, or `free` where a type is left open. Any other is `implicit`. */
export type Manner = 'implicit' | 'free' | 'written';

export function rejectType(wanted: Type, found: Denotation, span: Span): never {
  if (!isData(found.type) && isData(wanted) && found.type.sizes.length === 0)
    reject(span, `\`${excerpt(span)}\` is a ${found.kind}, so it has no value`, 'input from it with `?`');
  const converts = found.kind === 'word' && wanted.sizes.length === 0 && scalarIn(wanted);
  const help = converts ? `to convert it, write \`${showType(wanted)} (…)\`` : undefined;
  return reject(span, `expected ${showType(wanted)}, but \`${excerpt(span, 30)}\` is ${showType(found.type)}`, help);
}

/** For a value of this type. An undeclared name need not take the type of a word, since its value can be converted. */
export function wantFor(type: Type | undefined): Want {
  return { literal: type, outside: type && (recordIn(type) ? type : { sizes: type.sizes }) };
}

export function asWord(denotation: Denotation, span: Span, wanted: Scalar = 'INT'): Word {
  return denotation.kind === 'word' ? denotation : rejectType(scalar(wanted), denotation, span);
}

/** INT and BYTE pass for each other, within range. In occam 2, the other types do so only when told to. */
export function coerce(block: Block, from: Word, base: Scalar, dialect: Dialect, manner: Manner = 'implicit'): Expr {
  const { words, context } = block;
  const { value, outsider } = from;
  const { span } = value;
  const own = baseOf(from);
  if (context.surroundings.isSurvey && manner === 'implicit') outsider?.usedAs.add(base);
  if (own === base) return value;
  const passes = [own, base].every((each) => each === 'INT' || each === 'BYTE');
  if (dialect === 2 && manner === 'implicit' && !passes && !outsider) rejectType(scalar(base), from, span);
  const truth = dialect === 1 ? -1n : 1n;
  if (own === 'BOOL') {
    const number = conditional(value, constant(truth, span), constant(0n, span), span);
    return base === 'BYTE' && dialect === 1 ? words.fitted(number, base, span) : number;
  }
  if (base === 'BOOL') {
    const cause = `this is neither TRUE (${truth}) nor FALSE (0)`;
    return compared(
      words.limited(value, dialect === 1 ? [-1n, 0n] : [0n, 1n], cause, span),
      '!=',
      constant(0n, span),
      span,
    );
  }
  const [range, room] = [words.rangeOf(own), words.rangeOf(base)];
  const fits = range && room && room[0] <= range[0] && range[1] <= room[1];
  return fits || (own === 'BYTE' && base === 'INT' && manner !== 'written') ? value : words.fitted(value, base, span);
}

/** The value of an expression that must be a word of this type. */
export function wordAs(block: Block, syntax: Expression, scope: Scope, base: Scalar, want: Want = {}): Expr {
  const value = asWord(block.denote(syntax, scope, { ...want, literal: scalar(base) }), syntax.span, base);
  return coerce(block, value, base, scope.traits.dialect);
}

export function integer(block: Block, syntax: Expression, scope: Scope): Expr {
  return wordAs(block, syntax, scope, 'INT');
}

export function condition(block: Block, syntax: Expression, scope: Scope): Expr {
  return wordAs(block, syntax, scope, 'BOOL');
}

/** Whether the two have the same sizes, as far as the text shows. */
export function sizesAgree(a: Type, b: Type): boolean {
  return (
    a.sizes.length === b.sizes.length && a.sizes.every((size, at) => (size ?? b.sizes[at]) === (b.sizes[at] ?? size))
  );
}

/** Makes the run check the sizes that are `wanted` of an array, where the text does not show them. */
export function requireExtents(
  block: Block,
  value: Denotation,
  wanted: readonly (Expr | undefined)[],
  span: Span,
): void {
  if (!wanted.some(Boolean)) return;
  for (const [at, extent] of extentsOf(value, span).entries()) {
    const size = wanted[at];
    if (size)
      block.require(
        compared(extent, '=', size, span),
        'this array does not have the size that is written for it',
        span,
      );
  }
}

/** Gives an array the sizes that `type` has. */
export function sized(block: Block, value: Denotation, type: Type, span: Span): Denotation {
  if (value.kind !== 'array') return value;
  const wanted = type.sizes.map((size, at) =>
    size === undefined || value.type.sizes[at] !== undefined ? undefined : constant(BigInt(size), span),
  );
  requireExtents(block, value, wanted, span);
  const [first] = wanted;
  const sizes = value.type.sizes.map((size, at) => size ?? type.sizes[at]);
  return { ...value, type: { ...value.type, sizes }, ...(first && { size: () => first }) };
}

/** The value, as one that may be stored in something of this data type. */
export function conform(
  block: Block,
  value: Denotation,
  type: Type,
  scope: Scope,
  span: Span,
  manner?: Manner,
): Denotation {
  const base = scalarIn(type);
  if (type.sizes.length === 0 && base)
    return { ...word(coerce(block, asWord(value, span, base), base, scope.traits.dialect, manner), base), type };
  const [wanted, found] = [type, value.type].map((each) => keyOf({ ...each, sizes: [] }));
  const alike =
    wanted === found ||
    (wanted === 'INT' && found === 'BYTE') ||
    (block.context.surroundings.isSurvey && value.outsider !== undefined);
  return alike && sizesAgree(type, value.type) ? sized(block, value, type, span) : rejectType(type, value, span);
}
