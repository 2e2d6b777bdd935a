// What a declared channel denotes, and a name that belongs to the surroundings.
import { reject } from '../../source/diagnostic';
import type { Span } from '../../source/source';
import type { Name } from '../../syntax/occam/tree';
import { compare, constant, reference } from '../build';
import type { Expr, Variable } from '../core';
import type { Context } from './block';
import { keepClaim } from './claims';
import { assembled, type Denotation, type End, holding } from './denotations';
import type { Port } from './process';
import type { Outsider } from './surroundings';
import { channelIn, elementTypeOf, keyOf, recordIn, scalarIn, showType, type Type } from './types';
import { numberIn } from './words';

function knownSize({ sizes: [size] }: Type, span: Span): Expr | undefined {
  return size === undefined ? undefined : constant(BigInt(size), span);
}

export function timers(type: Type): Denotation {
  if (type.sizes.length === 0) return { kind: 'timer', type };
  const size = (span: Span): Expr =>
    knownSize(type, span) ?? reject(span, 'the size of this array of timers is not known');
  return { kind: 'array', type, size, at: () => timers(elementTypeOf(type)) };
}

/** A channel or an array of them. An array of the environment's has a size only if some file asks for it. */
export function channels(context: Context, end: End, type: Type): Denotation {
  if (type.sizes.length === 0) return { kind: 'channel', type, ends: [end] };
  const { words, surroundings } = context;
  const { port } = end;
  const { name, declared } = port.channel;
  const outsider = declared || port.indices.length > 0 ? undefined : surroundings.outsiders.get(name);
  const size = (span: Span): Expr =>
    knownSize(type, span) ??
    (outsider
      ? reference(surroundings.sizeOf(outsider), span)
      : reject(span, 'the size of this array of channels is not known'));
  const checked = (index: Expr, span: Span): Expr => {
    const [known] = type.sizes;
    const cause = `the subscript is outside the array \`${name}\`${known === undefined ? '' : ` of ${known} channels`}`;
    if (known !== undefined || outsider?.measured) return words.subscript(index, size(span), cause, span);
    if ((numberIn(index) ?? -1n) >= 0n) return index;
    return words.sharing([index], span, (at) =>
      words.provided(compare(constant(0n, span), '<=', at, span), at, cause, span),
    );
  };
  const at = (index: Expr, span: Span): Denotation => {
    const inner: Port = { ...port, indices: [...port.indices, keepClaim(checked(index, span), index)] };
    return channels(context, { ...end, port: inner }, elementTypeOf(type));
  };
  return { kind: 'array', type, port, size, at };
}

function stateVariable({ surroundings }: Context, name: Name, type: Type, isConstant: boolean): [Denotation, Variable] {
  const outsider = surroundings.outsider(name, false, type.sizes, scalarIn(type));
  if (isConstant) outsider.constant = true;
  const { variable, shape } = surroundings.variable(outsider);
  const value = { ...reference(variable, name.span), type: surroundings.declarations.unifier.resolve(variable.type) };
  const traits = { writable: !isConstant, ...(!outsider.base && { outsider }) };
  return [{ ...holding(value, { ...shape, alias: type.alias }), ...traits }, variable];
}

/** The field `x` of a record `p` is the variable `p_x`, which a `.pre` file can name. */
function stateRecord(context: Context, { text, span }: Name, type: Type, isConstant: boolean): Denotation {
  const columns: Variable[] = [];
  const record = assembled(type, (path, shape) => {
    const name = { text: [text, ...path].join('_'), span };
    const [field, variable] = stateVariable(context, name, shape, isConstant);
    (context.surroundings.outsiders.get(name.text) as Outsider).record = text;
    columns.push(variable);
    return field;
  });
  if (type.sizes.length > 0 && type.sizes[0] === undefined) context.surroundings.columns.push(columns);
  return { ...record, writable: !isConstant };
}

/** `wanted` is the type of a parameter of the checked PROC, or what the context takes an undeclared name for. */
export function outside(context: Context, name: Name, wanted: Type, isConstant = false): Denotation {
  const { surroundings } = context;
  const { text, span } = name;
  const isComposite = wanted.base === 'TIMER' || recordIn(wanted) !== undefined;
  const composite = surroundings.composites.get(text) ?? (isComposite ? wanted : undefined);
  if (composite) {
    const isOther = isComposite && keyOf({ ...wanted, sizes: [] }) !== keyOf({ ...composite, sizes: [] });
    if (isOther) reject(span, `\`${text}\` is ${showType(wanted)} here, but another type elsewhere`);
    surroundings.composites.set(text, composite);
    const type = isComposite ? wanted : composite;
    return type.base === 'TIMER' ? timers(type) : stateRecord(context, name, type, isConstant);
  }
  const channel = channelIn(wanted);
  if (!channel) {
    const owner = surroundings.outsiders.get(text)?.record;
    if (owner) reject(span, `\`${text}\` is also the name of a field of \`${owner}\``, 'rename one of the two');
    return stateVariable(context, name, wanted, isConstant)[0];
  }
  const outsider = surroundings.outsider(name, true, wanted.sizes);
  if (channel.protocol) surroundings.giveProtocol(outsider, channel.protocol, span);
  const port = { channel: surroundings.channel(outsider), indices: [], span };
  const end = { port, protocol: channel.protocol ?? outsider.protocol, ...(!outsider.base && { outsider }) };
  return channels(context, end, { base: channel, sizes: port.channel.sizes });
}
