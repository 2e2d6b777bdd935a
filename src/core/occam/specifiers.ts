// Resolves what the text says of types and protocols.
import { InputError, reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import { excerpt, type Span } from '../../source/source';
import type { CarriedSyntax, DeclarationOf, Name, Scalar, TypeSyntax } from '../../syntax/occam/tree';
import type { Expr } from '../core';
import { rejectRepeats } from '../lowering/declarations';
import type { Block } from './block';
import { integer } from './conversions';
import type { Scope } from './scope';
import {
  type Carried,
  isData,
  keyOf,
  OPEN,
  type Protocol,
  protocolOf,
  scalarIn,
  showItems,
  type Type,
  wordsIn,
} from './types';
import { numberIn } from './words';

const BUILT_IN = ['INT', 'BOOL', 'BYTE', 'INT16', 'INT32', 'INT64', 'TIMER'];

export function rejectVarying(span: Span): never {
  return reject(span, `\`${excerpt(span, 30)}\` must be a constant here, and one that is defined`);
}

function limited(type: Type, span: Span): Type {
  const what = type.sizes.length > 0 ? 'array' : 'record';
  return wordsIn(type) > LIMITS.elements
    ? reject(span, `this ${what} has more than the limit of ${LIMITS.elements} elements`)
    : type;
}

/** The type of that name, if there is one. */
export function typeNamed({ text }: Name, scope: Scope): Type | undefined {
  const binding = scope.use(text);
  if (binding?.kind === 'type') return binding.named;
  return BUILT_IN.includes(text.toUpperCase()) ? { base: text.toUpperCase() as Scalar, sizes: [] } : undefined;
}

function baseType(block: Block, { base, bytewise }: TypeSyntax, scope: Scope): Type {
  if (!base) return bytewise ? { base: 'BYTE', sizes: [] } : OPEN;
  if (!('text' in base))
    return {
      base: { kind: 'channel', protocol: resolveProtocol(block, base.carries, scope) },
      sizes: [],
    };
  const type = typeNamed(base, scope);
  if (!type && scope.find(base.text)) reject(base.span, `\`${base.text}\` is not a type`);
  return type ?? scope.rejectUnknown('type', base);
}

export function resolveType(block: Block, syntax: TypeSyntax, scope: Scope): Type {
  let type = baseType(block, syntax, scope);
  for (const size of syntax.sizes.toReversed()) {
    const known = size && (numberIn(integer(block.inner(), size, scope)) ?? rejectVarying(size.span));
    type = { ...type, sizes: [known === undefined ? undefined : Math.max(0, Number(known)), ...type.sizes] };
    if (size) limited(type, size.span);
  }
  return type;
}

/** In an abbreviation a size may be any expression. Gives the type, and the value of each size that is written. */
export function resolveSpecifier(block: Block, syntax: TypeSyntax, scope: Scope): [Type, (Expr | undefined)[]] {
  const base = baseType(block, syntax, scope);
  const extents = syntax.sizes.map((size) => size && block.frozen('a size', integer(block, size, scope)));
  const known = extents.map((extent) => extent && numberIn(extent));
  const sizes = known.map((size) => (size === undefined ? undefined : Math.max(0, Number(size))));
  const type = { ...base, sizes: [...sizes, ...base.sizes] };
  const last = syntax.sizes.findLast(Boolean);
  return [last ? limited(type, last.span) : type, extents];
}

/** A data type whose size is known, but for the `open` outermost ones. */
export function dataType(block: Block, syntax: TypeSyntax, scope: Scope, span: Span, open = 0): Type {
  const type = resolveType(block, syntax, scope);
  if (!isData(type)) reject(span, 'a channel or a timer cannot be a part of a value');
  return type.sizes.slice(open).includes(undefined) ? reject(span, 'an array needs a size here') : type;
}

function carried(block: Block, { count, type }: CarriedSyntax, scope: Scope): Carried {
  const { span } = type.base as Name;
  if (!count) return { type: dataType(block, type, scope, span) };
  const [counter, array] = [dataType(block, count, scope, span), dataType(block, type, scope, span, 1)];
  const base = counter.sizes.length === 0 ? scalarIn(counter) : undefined;
  if (!base || base === 'BOOL' || array.sizes.length === 0)
    reject(span, 'a counted array has an integer before `::`, and an array after it', 'as in `INT::[]BYTE`');
  return { count: base, type: array };
}

/** Undefined for `ANY`. */
export function resolveProtocol(
  block: Block,
  items: readonly CarriedSyntax[],
  scope: Scope,
  name?: string,
): Protocol | undefined {
  if (items.length === 0) return undefined;
  const [{ count, type }] = items;
  const first = type.base as Name;
  if (items.length === 1 && !count && type.sizes.length === 0) {
    const binding = scope.use(first.text);
    if (binding?.kind === 'protocol') return binding.protocol;
    if (!binding && !typeNamed(first, scope)) scope.rejectUnknown('protocol or type', first);
  }
  return protocolOf(
    items.map((item) => carried(block, item, scope)),
    name,
  );
}

/** A variant that cannot be read is an error only for a process that uses its items. */
export function resolveVariants(block: Block, { name, variants }: DeclarationOf<'variants'>, scope: Scope): Protocol {
  rejectRepeats(
    variants.map(({ tag }) => tag),
    'is a tag twice',
  );
  const resolved = variants.map(({ tag, items }) => {
    try {
      const known = items().flatMap(
        (item) => resolveProtocol(block, [item], scope)?.items ?? reject(tag.span, 'a variant cannot carry `ANY`'),
      );
      return { tag: tag.text, key: showItems(known, keyOf), items: () => known };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const fail = (): never => {
        throw error;
      };
      return { tag: tag.text, key: '?', items: fail };
    }
  });
  const key = `CASE ${resolved.map((each) => `${each.tag}(${each.key})`).toSorted()}`;
  const hasData = resolved.some((each) => each.key !== '');
  return {
    name: name.text,
    key,
    hasData,
    items: [],
    variants: new Map(resolved.map(({ tag, items }) => [tag, items])),
  };
}

export function resolveRecord(block: Block, { name, fields, packed }: DeclarationOf<'record'>, scope: Scope): Type {
  rejectRepeats(
    fields.map((field) => field.name),
    'is a field twice',
  );
  if (fields.length === 0) reject(name.span, `the record \`${name.text}\` has no field`);
  const own = fields.map((field) => ({
    name: field.name.text,
    type: dataType(block, field.type, scope, field.name.span),
  }));
  return limited({ base: { kind: 'record', name: name.text, fields: own, packed }, sizes: [] }, name.span);
}
