import { reject } from '../../source/diagnostic';
import { excerpt } from '../../source/source';
import type * as Syntax from '../../syntax/occam/tree';
import { compare, reference } from '../build';
import type { Block, Context } from './block';
import { SCALAR, typed } from './expressions';
import { type Guard, inSequence, type Port, type Process, whole } from './process';
import type { Denotation, Scope } from './scope';

export function assignment(
  context: Context,
  { targets, values, span }: Syntax.Process & { kind: 'assign' },
  scope: Scope,
): Process {
  const { expressions } = context;
  if (targets.length !== values.length)
    reject(span, `this assigns ${values.length} value(s) to ${targets.length} variable(s)`);
  const places = targets.map((target) => expressions.target(target, scope));
  const twice = places.find(
    ([{ variable, indices }], at) =>
      indices.length === 0 && places.findIndex(([other]) => other.variable === variable) < at,
  );
  if (twice) reject(twice[0].span, `\`${excerpt(twice[0].span)}\` is assigned twice here`);
  const stored = places.map(([target, { shape, outsider }], at) => {
    const value = expressions.value(values[at], scope, { channel: false, sizes: shape.sizes, literal: shape.base });
    if (!value.outsider) outsider?.usedAs.add(value.shape.base === 'BOOL' ? 'BOOL' : 'INT');
    const expr = expressions.conform(value, shape, scope, outsider !== undefined);
    if (shape.sizes.length === 0 || (shape.sizes[0] !== undefined && value.shape.sizes[0] !== undefined)) return expr;
    const lengths = [targets[at], values[at]].map((array) => expressions.size(array, scope, span));
    return expressions.words.provided(
      compare(lengths[0], '=', lengths[1], span),
      expr,
      'the two arrays differ in size',
      target.span,
    );
  });
  return { kind: 'assign', targets: places.map(([target]) => target), values: stored, span };
}

function portOf(
  context: Context,
  { channel: syntax, kind }: Syntax.Transfer,
  scope: Scope,
): [Port, Denotation & { kind: 'port' }] {
  const { span } = syntax;
  const end = context.expressions.denote(syntax, scope, { channel: true, sizes: [] });
  if (end.kind !== 'port') return reject(span, `\`${excerpt(span)}\` is not a channel`);
  if (end.shape.sizes.length > 0) reject(span, `\`${excerpt(span)}\` is an array of channels, so it needs a subscript`);
  if (end.direction && `${end.direction}put` !== kind)
    reject(span, `\`${excerpt(span)}\` is the ${end.direction}put end of a channel, so it cannot ${kind}`);
  return [{ ...end.port, span }, end];
}

/** The guard for the first of `items`, whose body goes on to the others. */
export function receiving(
  context: Context,
  syntax: Syntax.Transfer,
  [item, ...rest]: Syntax.Transfer['items'],
  scope: Scope,
  block: Block,
): Guard {
  const { expressions } = context;
  const { span } = syntax;
  const [port, { shape, outsider, untyped }] = portOf(context, syntax, scope);
  const body = transfer(context, syntax, rest, scope, block);
  if (!item) return { input: { port, targets: [] }, body, span };
  const [target, place] = expressions.target(item, scope, SCALAR);
  if (!place.outsider) outsider?.usedAs.add(place.shape.base);
  if (!outsider) place.outsider?.usedAs.add(shape.base === 'BOOL' ? 'BOOL' : 'INT');
  if (place.shape.sizes.length > 0)
    reject(item.span, `a channel carries one word at a time, but \`${excerpt(item.span)}\` is an array`);
  const fits = place.shape.base === shape.base || (place.shape.base === 'INT' && shape.base === 'BYTE');
  if (fits && target.type.kind !== 'nat') return { input: { port, targets: [target] }, body, span };
  const word = block.local(`the input from ${port.channel.name}`, shape);
  const value = expressions.coerce(
    typed(reference(word, port.span), shape.base),
    place.shape.base,
    scope,
    untyped || place.outsider !== undefined,
  );
  const store: Process = { kind: 'assign', targets: [target], values: [value], span };
  return { input: { port, targets: [whole(word, span)] }, body: inSequence([store, body], span), span };
}

export function transfer(
  context: Context,
  syntax: Syntax.Transfer,
  items: Syntax.Transfer['items'],
  scope: Scope,
  block: Block,
): Process {
  const { span } = syntax;
  const parts = items.map((item): Process => {
    if (syntax.kind === 'input')
      return { kind: 'alt', guards: [receiving(context, syntax, [item], scope, block)], span };
    const [port, { shape, outsider, untyped }] = portOf(context, syntax, scope);
    const value = item && context.expressions.value(item, scope, { ...SCALAR, literal: untyped ? 'INT' : shape.base });
    if (!value) return { kind: 'send', port, span };
    outsider?.usedAs.add(value.shape.base === 'BOOL' && scope.traits.dialect === 2 ? 'BOOL' : 'INT');
    const freely = untyped && (value.shape.base === 'BOOL' || scope.traits.dialect === 2);
    return { kind: 'send', port, value: context.expressions.coerce(value, shape.base, scope, freely), span };
  });
  return inSequence(parts, span);
}
