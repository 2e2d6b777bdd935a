// Names, subscripts, fields and slices.
import { isArray } from '../../logic/values';
import { diagnose, reject } from '../../source/diagnostic';
import { excerpt, type Span } from '../../source/source';
import { didYouMean } from '../../source/suggest';
import type { Expression, ExpressionOf, Name } from '../../syntax/occam/tree';
import { constant } from '../build';
import type { Expr } from '../core';
import type { Block, Want } from './block';
import { integer } from './conversions';
import { abbreviated } from './declarations';
import {
  baseOf,
  type Denotation,
  elementOf,
  fieldOf,
  holding,
  mentioned,
  type Row,
  sliceOf,
  word,
} from './denotations';
import { outside } from './outside';
import { retyped } from './retyping';
import { type Scope, tagName } from './scope';
import { ANY_CHANNEL, channelIn, OPEN, type RecordType, recordIn, rowOf, scalar } from './types';
import { allOf, compared, plain } from './words';

const USES = {
  proc: 'a PROC, so it can only be called',
  function: 'a function, so it needs its arguments in brackets',
  type: 'a type, so it has no value',
  protocol: 'a protocol, so it has no value',
};

export function named(block: Block, name: Name, scope: Scope, { outside: wanted = OPEN }: Want): Denotation {
  const { context } = block;
  const { text, span } = name;
  const binding = scope.use(text);
  if (binding?.kind === 'deferred') {
    context.spend(span);
    return mentioned(abbreviated(block, binding.declaration, binding.scope, true), span);
  }
  if (binding && !('type' in binding)) reject(span, `\`${text}\` is ${USES[binding.kind]}`);
  if (binding) return mentioned(binding, span);
  if (text === 'EOF' && scope.traits.dialect === 1) return word(constant(-1n, span), 'INT');
  const isChannel = channelIn(wanted) !== undefined;
  if (!isChannel && scope.find(tagName(text)))
    reject(span, `\`${text}\` is a tag, so it can only begin a message of its protocol`, 'input a tag with `? CASE`');
  if (!context.open || (scope.traits.missing && !isChannel))
    scope.rejectUnknown(isChannel ? 'channel' : 'variable or constant', name);
  if (text === 'true' || text === 'false')
    context.surroundings.declarations.warnings.push(
      diagnose('warning', span, `the keywords of this file are upper-case, so \`${text}\` is a variable`),
    );
  return outside(context, name, wanted);
}

export function directed(
  block: Block,
  { channel, direction, span }: ExpressionOf<'directed'>,
  scope: Scope,
  want: Want,
): Denotation {
  const { outside: wanted = OPEN } = want;
  const end = block.denote(channel, scope, {
    ...want,
    outside: channelIn(wanted) ? wanted : { ...ANY_CHANNEL, sizes: wanted.sizes },
  });
  if (!channelIn(end.type) && end.type.base !== 'TIMER')
    reject(span, `\`${excerpt(channel.span)}\` is not a channel, so it has no direction`);
  if ((end.direction ?? direction) !== direction)
    reject(
      span,
      `\`${excerpt(channel.span)}\` is the ${end.direction}put end of a channel, but \`${excerpt(span, 30)}\` is the other end`,
    );
  return { ...end, direction };
}

export function asRow(denotation: Denotation, span: Span, consequence: string): Row {
  return denotation.kind === 'array'
    ? denotation
    : reject(span, `\`${excerpt(span)}\` is not an array, so it ${consequence}`);
}

export function fieldNamed({ name, fields }: RecordType, syntax: Pick<Expression, 'span'> & { text?: string }): number {
  const { text = excerpt(syntax.span), span } = syntax;
  const position = fields.findIndex((field) => field.name === text);
  const known = fields.map((field) => field.name);
  if (position < 0)
    reject(
      span,
      `the record \`${name}\` has no field \`${text}\``,
      didYouMean(text, known) ?? `it has ${known.join(', ')}`,
    );
  return position;
}

/** In occam 1, an array can be read as bytes or as words, whichever it was declared as. */
function inUnits(block: Block, array: Row, bytewise: boolean | undefined, span: Span): Row {
  const { value, bytes } = array;
  if (bytewise && bytes === 'string' && value?.kind === 'literal' && isArray(value.value)) {
    const counted = [BigInt(value.value.length), ...value.value];
    return holding({ ...value, value: counted }, rowOf(scalar('BYTE'), counted.length)) as Row;
  }
  if (bytewise) return baseOf(array) === 'BYTE' ? array : (retyped(block, array, rowOf(scalar('BYTE')), span) as Row);
  if (bytes !== 'vector') return array;
  const width = Math.ceil(block.words.bitsOf('INT') / 8);
  const whole = constant(BigInt(Math.floor((array.type.sizes[0] ?? 0) / width) * width), span);
  return retyped(block, sliceOf(block.words, array, constant(0n, span), whole), rowOf(scalar('INT')), span) as Row;
}

export function subscript(block: Block, syntax: ExpressionOf<'subscript'>, scope: Scope, want: Want): Denotation {
  const { span } = syntax;
  const { outside: wanted = OPEN, literal, fixed } = want;
  const whole = block.denote(syntax.array, scope, {
    outside: rowOf(wanted),
    literal: literal && rowOf(literal),
    fixed,
  });
  if (whole.kind === 'record')
    return mentioned(fieldOf(whole, fieldNamed(recordIn(whole.type) as RecordType, syntax.index)), span);
  const array = inUnits(block, asRow(whole, syntax.array.span, 'takes no subscript'), syntax.bytewise, span);
  let index = integer(block, syntax.index, scope);
  // Nothing later evaluates the subscript of a timer.
  if (fixed || array.type.base === 'TIMER') {
    // An array of the environment's channels or timers need have no size.
    const size =
      (array.port || array.type.base === 'TIMER') && array.type.sizes[0] === undefined ? undefined : array.size(span);
    const cause = `the subscript is outside \`${excerpt(syntax.array.span, 30)}\``;
    index = block.frozen('a subscript', index);
    const below = size ? [compared(index, '<', size, span)] : [];
    block.require(allOf([compared(constant(0n, span), '<=', index, span), ...below], span), cause, span);
  }
  return elementOf(array, index, span);
}

export function slice(block: Block, syntax: ExpressionOf<'slice'>, scope: Scope, want: Want): Row {
  const { span } = syntax;
  const [wanted, literal] = [want.outside ?? OPEN, want.literal].map(
    (type) => type && rowOf({ ...type, sizes: type.sizes.slice(1) }),
  );
  const whole = block.denote(syntax.array, scope, { outside: wanted, literal, fixed: true });
  const array = inUnits(block, asRow(whole, syntax.array.span, 'has no slices'), syntax.bytewise, span);
  const zero = constant(0n, span);
  const from = syntax.from ? block.frozen('the start of a slice', integer(block, syntax.from, scope)) : zero;
  const rest = (): Expr => plain('-', array.size(span), from, span);
  const count = block.frozen('the size of a slice', syntax.count ? integer(block, syntax.count, scope) : rest());
  const bounds = [
    compared(zero, '<=', from, span),
    compared(zero, '<=', count, span),
    compared(count, '<=', rest(), span),
  ];
  block.require(allOf(bounds, span), `the slice does not lie within \`${excerpt(syntax.array.span, 30)}\``, span);
  return sliceOf(block.words, array, from, count);
}
