// Types occam's operators. Arithmetic stays within the type of its operands.
import { InputError } from '../../source/diagnostic';
import type { Dyadic, Expression, ExpressionOf, Scalar } from '../../syntax/occam/tree';
import { constant, logical, reference } from '../build';
import type { Comparison, Expr } from '../core';
import { Arithmetic, type Operator } from './arithmetic';
import type { Block, Want } from './block';
import { asWord, coerce, condition, integer } from './conversions';
import { baseOf, type Denotation, type Word, word } from './denotations';
import { quietly } from './process';
import type { Scope } from './scope';
import { scalar, type Type } from './types';
import { compared } from './words';

const COMPARISONS: Partial<Record<Dyadic, Comparison>> = {
  '=': '=',
  '<>': '!=',
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
};

/** Whether the expression is made of literals that take their type from the context. */
function isUntyped(syntax: Expression): boolean {
  switch (syntax.kind) {
    case 'number':
    case 'pattern':
    case 'byte':
      return !syntax.type;
    case 'table':
      return !syntax.type && syntax.items.every(isUntyped);
    case 'monadic':
      return syntax.operator !== 'NOT' && syntax.operator !== 'SIZE' && isUntyped(syntax.operand);
    case 'dyadic': {
      const { operator, operands } = syntax;
      if (operator === '<<' || operator === '>>') return isUntyped(operands[0]);
      return !(operator in COMPARISONS) && operator !== 'AFTER' && operands.every(isUntyped);
    }
    default:
      return false;
  }
}

/** Without a context, literals are INTs, unless one of them is a character. */
function hasCharacter(syntax: Expression): boolean {
  if (syntax.kind === 'monadic') return hasCharacter(syntax.operand);
  if (syntax.kind !== 'dyadic') return syntax.kind === 'byte';
  return syntax.operands.slice(0, /^(<<|>>)$/.test(syntax.operator) ? 1 : undefined).some(hasCharacter);
}

/** Which of some values gives them all their type: not an undeclared name, and not a BYTE beside a wider integer. */
export function leading<Value extends Denotation>(values: readonly Value[]): Value {
  const isWide = (value: Value): boolean => !['BYTE', 'BOOL'].includes(baseOf(value));
  return values.find((value) => isWide(value) && !value.outsider) ?? values.find(isWide) ?? values[0];
}

/** Operands that share a type. The untyped ones take it from the others, or else from the context. */
export function alike(block: Block, operands: readonly Expression[], scope: Scope, want: Want): Denotation[] {
  const own = operands.map((each) => (isUntyped(each) ? undefined : block.denote(each, scope, want)));
  const known = own.filter((value) => value !== undefined);
  const literal =
    known.length > 0
      ? leading(known).type
      : (want.literal ?? (operands.some(hasCharacter) ? scalar('BYTE') : undefined));
  return own.map((value, at) => value ?? block.denote(operands[at], scope, { ...want, literal }));
}

/** The operands as words, unless an operator of the user's own applies to them. */
function operandsOf(
  operator: string,
  values: readonly Denotation[],
  syntax: readonly Expression[],
  scope: Scope,
): Word[] {
  return values.map((value, at) => {
    const own = scope.find(
      value.kind === 'word' ? `"${operator}" ${value.type.alias ?? baseOf(value)}` : `"${operator}"`,
    );
    if (own?.kind === 'broken') throw new InputError(own.why);
    return asWord(value, syntax[at].span);
  });
}

/** occam 1 computes in words only. */
function commonType(values: readonly Word[], scope: Scope): [Scalar, Type] {
  const first = leading(values);
  return scope.traits.dialect === 1 || baseOf(first) === 'BOOL' ? ['INT', scalar('INT')] : [baseOf(first), first.type];
}

export function monadic(
  block: Block,
  { operator, operand, span }: ExpressionOf<'monadic'>,
  scope: Scope,
  literal?: Type,
): Word {
  const { dialect } = scope.traits;
  const [value] = operandsOf(operator, [block.denote(operand, scope, { literal })], [operand], scope);
  if (operator === 'NOT' && (baseOf(value) === 'BOOL' || dialect === 2)) {
    const inner = coerce(block, value, 'BOOL', dialect);
    return word(inner.kind === 'literal' ? constant(!inner.value, span) : logical('not', [inner], span), 'BOOL');
  }
  const [base, type] =
    operator === '~' && baseOf(value) === 'BYTE' ? (['BYTE', value.type] as const) : commonType([value], scope);
  const arithmetic = new Arithmetic(block.words, base, span);
  // In occam 1, `NOT x` tells nothing of whether x is a truth value: its own use does.
  if (operator === 'NOT')
    return { ...word(arithmetic.flipped(coerce(block, value, base, dialect, 'free')), base), outsider: value.outsider };
  const number = coerce(block, value, base, dialect);
  const result =
    operator === '~'
      ? arithmetic.flipped(number)
      : arithmetic.operate(operator as Operator, constant(0n, span), number);
  return { kind: 'word', value: result, type };
}

/** `AND` and `OR` stop early, so the steps that an operand needs are taken only if it is reached. */
function connective(block: Block, { operator, operands, span }: ExpressionOf<'dyadic'>, scope: Scope): Expr {
  const parts = operands.map((operand, at) => {
    const own = at === 0 ? block : block.inner();
    return { own, value: condition(own, operand, scope) };
  });
  const [first, ...others] = parts;
  if (others.every(({ own }) => own.steps.length === 0)) {
    const args = parts.map(({ value }) => value);
    const deciding = args.find((arg) => arg.kind !== 'literal' || arg.value === (operator === 'OR')) ?? args[0];
    return deciding.kind === 'literal' ? { ...deciding, span } : logical(operator === 'AND' ? 'and' : 'or', args, span);
  }
  const result = block.local('the truth so far', { base: 'BOOL', sizes: [] });
  const truth = reference(result, span);
  block.steps.push(quietly(result, first.value, span));
  for (const { own, value } of others)
    block.when(operator === 'AND' ? truth : logical('not', [truth], span), own.around(quietly(result, value, span)));
  return truth;
}

function comparison(block: Block, { operator, operands, span }: ExpressionOf<'dyadic'>, scope: Scope): Expr {
  const { dialect } = scope.traits;
  const denoted = alike(block, operands, scope, {});
  const values = operandsOf(operator, denoted, operands, scope);
  const isTruth = (value: Word): boolean => baseOf(value) === 'BOOL';
  const mayBeTruth = (value: Word): boolean =>
    isTruth(value) || (value.outsider !== undefined && block.context.surroundings.isSurvey && dialect === 2);
  const onTruths = (operator === '=' || operator === '<>') && values.some(isTruth) && values.every(mayBeTruth);
  const base = onTruths ? 'BOOL' : commonType(values, scope)[0];
  const [a, b] = values.map((value, at) => {
    const operand = operands[at];
    // A number that is merely compared with a BYTE need not be one.
    if (base === 'BYTE' && operand.kind === 'number' && !operand.type) return constant(operand.value, operand.span);
    return coerce(block, value, base, dialect);
  });
  return compared(a, COMPARISONS[operator] as Comparison, b, span);
}

export function dyadic(block: Block, syntax: ExpressionOf<'dyadic'>, scope: Scope, literal?: Type): Word {
  const { operator, operands, span } = syntax;
  if (operator === 'AND' || operator === 'OR') return word(connective(block, syntax, scope), 'BOOL');
  if (operator in COMPARISONS) return word(comparison(block, syntax, scope), 'BOOL');
  const shifts = operator === '<<' || operator === '>>';
  const denoted = alike(block, shifts ? [operands[0]] : operands, scope, operator === 'AFTER' ? {} : { literal });
  const values = operandsOf(operator, denoted, operands, scope);
  const [base, type] = commonType(values, scope);
  const arithmetic = new Arithmetic(block.words, base, span);
  const numbers = values.map((value) => coerce(block, value, base, scope.traits.dialect));
  if (shifts) numbers.push(integer(block, operands[1], scope));
  if (operator === 'AFTER') return word(arithmetic.after(numbers[0], numbers[1]), 'BOOL');
  return { kind: 'word', value: numbers.reduce((a, b) => arithmetic.operate(operator as Operator, a, b)), type };
}
