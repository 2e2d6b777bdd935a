// What an expression or an element of the text denotes. An array is known by its elements, so that slices, tables and
// retypings are all alike, and a record is one variable for each of its fields.
import { arrayOf, elementType, INT } from '../../logic/types';
import type { Value } from '../../logic/values';
import type { Span } from '../../source/source';
import type { Direction, Scalar } from '../../syntax/occam/tree';
import { compare, constant } from '../build';
import type { Expr, Target } from '../core';
import type { Block } from './block';
import { narrowClaim } from './claims';
import type { Port, Shape } from './process';
import type { Outsider } from './surroundings';
import { elementTypeOf, type Protocol, recordIn, rowOf, scalar, scalarIn, type Type } from './types';
import { both, numberIn, placeIn, plain, typeOf, type Words } from './words';

/** The parts of an array or a record inherit these. */
interface Traits {
  readonly type: Type;
  readonly writable?: boolean;
  /** Set where the type is taken from the uses of an undeclared name. */
  readonly outsider?: Outsider;
  readonly direction?: Direction;
}

export interface Word extends Traits {
  readonly kind: 'word';
  readonly value: Expr;
  /** How to assign it, if it is not simply a variable or an element of one. */
  store?(block: Block, value: Expr, span: Span): void;
}

export interface Row extends Traits {
  readonly kind: 'array';
  size(span: Span): Expr;
  /** Undefined, where it is used, for a subscript that is out of range. */
  at(index: Expr, span: Span): Denotation;
  /** The whole of it, where one expression can give that. */
  readonly value?: Expr;
  /** For the whole of a declared array of channels, or of one of its rows. */
  readonly port?: Port;
  /** For an array of records: an array for each field. */
  readonly columns?: readonly Denotation[];
  /** For a slice. */
  readonly within?: { readonly array: Row; readonly from: Expr };
  /** In occam 1, byte 0 of a `string` is its length, and a `vector` of bytes can also be read as words. */
  readonly bytes?: 'string' | 'vector';
}

/** One of the channels that an element may be, and `when` it is that one. `protocol` is the one that it was made with. */
export interface End extends Pick<Traits, 'outsider' | 'direction'> {
  readonly port: Port;
  readonly when?: Expr;
  readonly protocol?: Protocol;
}

export type Denotation =
  | Word
  | Row
  | (Traits & { readonly kind: 'record'; readonly fields: readonly Denotation[] })
  | (Traits & { readonly kind: 'channel'; readonly ends: readonly End[] })
  | (Traits & { readonly kind: 'timer' });

export type DenotationOf<Kind extends Denotation['kind']> = Extract<Denotation, { kind: Kind }>;

export function word(value: Expr, base: Scalar): Word {
  return { kind: 'word', value, type: scalar(base) };
}

export function baseOf({ type }: Denotation): Scalar {
  return scalarIn(type) ?? 'INT';
}

export function valueIn(denotation: Denotation): Expr | undefined {
  return 'value' in denotation ? denotation.value : undefined;
}

/** Where an assignment stores it, if that is a variable or an element of one. */
export function targetOf(denotation: Denotation, span: Span): Target | undefined {
  const value = 'store' in denotation ? undefined : valueIn(denotation);
  const place = value && placeIn(value);
  return place && { ...place, type: value.type, span };
}

/** The same thing, as it is mentioned at another place. */
export function mentioned(denotation: Denotation, span: Span): Denotation {
  const value = valueIn(denotation);
  if (denotation.kind === 'record')
    return { ...denotation, fields: denotation.fields.map((each) => mentioned(each, span)) };
  return value ? ({ ...denotation, value: { ...value, span } } as Denotation) : denotation;
}

function partOf(whole: Traits, part: Denotation, type: Type): Denotation {
  const [outsider, direction] = [whole.outsider ?? part.outsider, whole.direction ?? part.direction];
  return { ...part, type, writable: whole.writable, outsider, direction };
}

export function elementOf(array: Row, index: Expr, span: Span): Denotation {
  return partOf(array, array.at(index, span), elementTypeOf(array.type));
}

export function fieldOf(record: DenotationOf<'record'>, position: number): Denotation {
  return partOf(record, record.fields[position], record.fields[position].type);
}

export function subscripted(array: Expr, index: Expr, span: Span): Expr {
  const [type, at] = [elementType(array.type), numberIn(index)];
  const known =
    array.kind === 'literal' && at !== undefined && at >= 0n ? (array.value as Value[])[Number(at)] : undefined;
  return known === undefined
    ? { kind: 'index', args: [array, index], type, span }
    : { kind: 'literal', value: known, type, span };
}

/** A word or an array of words, that one expression gives. */
export function holding(value: Expr, type: Type): Word | Row {
  if (type.sizes.length === 0) return { kind: 'word', value, type };
  const [size] = type.sizes;
  return {
    kind: 'array',
    type,
    value,
    size: (span) =>
      size === undefined ? { kind: 'length', args: [value], type: INT, span } : constant(BigInt(size), span),
    at: (index, span) => holding(subscripted(value, index, span), elementTypeOf(type)),
  };
}

function zipped(type: Type, columns: readonly Denotation[]): Denotation {
  if (type.sizes.length === 0) return { kind: 'record', type, fields: columns };
  const rows = columns as readonly Row[];
  const at = (index: Expr, span: Span): Denotation =>
    zipped(
      elementTypeOf(type),
      rows.map((row) => elementOf(row, index, span)),
    );
  return { kind: 'array', type, columns, size: (span) => rows[0].size(span), at };
}

/** A variable of any data type. `leaf` makes the word or the array of words for each path of fields. */
export function assembled(
  type: Type,
  leaf: (path: readonly string[], shape: Shape) => Denotation,
  path: readonly string[] = [],
): Denotation {
  const { sizes, alias } = type;
  const record = recordIn(type);
  if (!record) {
    const made = leaf(path, { base: scalarIn(type) ?? 'INT', sizes });
    return { ...made, type: { ...made.type, alias }, writable: true };
  }
  const columns = record.fields.map(({ name, type: own }) =>
    assembled({ ...own, sizes: [...sizes, ...own.sizes] }, leaf, [...path, name]),
  );
  return { ...zipped(type, columns), writable: true };
}

/** `from` and `count` must not change, and must lie within the array. */
export function sliceOf(words: Words, array: Row, from: Expr, count: Expr): Row {
  const [first, known] = [numberIn(from), numberIn(count)];
  const { type, value, writable, outsider, direction } = array;
  if (first === 0n && known !== undefined && Number(known) === type.sizes[0]) return array;
  const own = rowOf(elementTypeOf(type), known === undefined || known < 0n ? undefined : Number(known));
  if (value?.kind === 'literal' && first !== undefined && known !== undefined) {
    const part = (value.value as Value[]).slice(Number(first), Number(first + known));
    if (first >= 0n && part.length === Number(known)) return holding({ ...value, value: part }, own) as Row;
  }
  const at = (index: Expr, span: Span): Denotation => {
    const position = plain('+', from, words.subscript(index, count, 'the subscript is outside the slice', span), span);
    if (first !== undefined && known !== undefined) narrowClaim(position, index, first, known);
    return elementOf(array, position, span);
  };
  return { kind: 'array', type: own, writable, outsider, direction, within: { array, from }, size: () => count, at };
}

/** The index of a replicated ALT is left as a sum, so that it claims a whole array. */
function settled(index: Expr): bigint | undefined {
  if (index.kind !== '+') return numberIn(index);
  const [a, b] = index.args.map(settled);
  return a === undefined || b === undefined ? undefined : a + b;
}

function listOf(items: readonly Denotation[], element: Type, span: Span): Expr | undefined {
  const args = items.flatMap((item) => valueIn(item) ?? []);
  const base = scalarIn(element);
  if (!base || args.length < items.length) return undefined;
  const type = arrayOf(typeOf({ base, sizes: element.sizes }));
  const value = args.flatMap((arg) => (arg.kind === 'literal' ? [arg.value] : []));
  if (value.length === args.length) return { kind: 'literal', value, type, span };
  // Naming an array in a table must not read the elements that are never picked.
  return element.sizes.length === 0 ? { kind: 'list', args, type, span } : undefined;
}

/** One of some things of one type, by a subscript that is not a constant. */
function picked(words: Words, items: readonly Denotation[], type: Type, index: Expr, span: Span): Denotation {
  const list = listOf(items, type, span);
  if (list) return holding(subscripted(list, index, span), type);
  const among = (part: (item: never) => Denotation, own: Type): Denotation =>
    picked(
      words,
      items.map((item) => part(item as never)),
      own,
      index,
      span,
    );
  if (type.sizes.length > 0) {
    const at = (inner: Expr, where: Span): Denotation =>
      among((row: Row) => elementOf(row, inner, where), elementTypeOf(type));
    return { kind: 'array', type, size: (where) => (items[0] as Row).size(where), at };
  }
  const record = recordIn(type);
  if (record) {
    const fields = record.fields.map((field, at) =>
      among((each: DenotationOf<'record'>) => fieldOf(each, at), field.type),
    );
    return { kind: 'record', type, fields };
  }
  if (type.base === 'TIMER') return { kind: 'timer', type };
  const inside = words.subscript(
    index,
    constant(BigInt(items.length), span),
    'the subscript is outside the table',
    span,
  );
  const ends = (items as DenotationOf<'channel'>[]).flatMap(({ ends: own, direction }, at) =>
    own.map((end) => ({
      ...end,
      direction: direction ?? end.direction,
      when: both(compare(inside, '=', constant(BigInt(at), span), span), end.when),
    })),
  );
  return { kind: 'channel', type, ends };
}

export function tableOf(words: Words, items: readonly Denotation[], element: Type, span: Span): Row {
  const type = rowOf(element, items.length);
  const list = listOf(items, element, span);
  if (list) return holding(list, type) as Row;
  return {
    kind: 'array',
    type,
    size: (where) => constant(BigInt(items.length), where),
    at: (index, where) => items[Number(settled(index) ?? -1)] ?? picked(words, items, element, index, where),
  };
}

/** Its sizes, outermost first. The rows of an array have one size, so the first stands for all. */
export function extentsOf(denotation: Denotation, span: Span): Expr[] {
  if (denotation.kind !== 'array') return [];
  const [, ...inner] = denotation.type.sizes;
  if (inner.includes(undefined))
    return [denotation.size(span), ...extentsOf(denotation.at(constant(0n, span), span), span)];
  return [denotation.size(span), ...inner.map((size) => constant(BigInt(size as number), span))];
}

/** The words that stand for all of its own, as far as which variables they lie in. */
export function samplesOf(denotation: Denotation, index: Expr): Expr[] {
  const value = valueIn(denotation);
  if (value) return [value];
  if (denotation.kind === 'array') return samplesOf(denotation.at(index, index.span), index);
  return denotation.kind === 'record' ? denotation.fields.flatMap((field) => samplesOf(field, index)) : [];
}
