// occam's types and protocols. A named type is the type that it names.
import type { Scalar } from '../../syntax/occam/tree';

export interface RecordType {
  readonly kind: 'record';
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly type: Type }[];
  readonly packed: boolean;
}

/** With no protocol, it is occam 1's `CHAN` or a `CHAN OF ANY`. */
export interface ChannelType {
  readonly kind: 'channel';
  readonly protocol?: Protocol;
}

export interface Type {
  /** Missing where occam 1 or an undeclared name leaves it open. */
  readonly base?: Scalar | 'TIMER' | RecordType | ChannelType;
  /** Outermost first. A missing one is open, or not a constant. */
  readonly sizes: readonly (number | undefined)[];
  /** What a `DATA TYPE` calls the base. */
  readonly alias?: string;
}

/** One item of a protocol. With a `count`, it is a counted array. */
export interface Carried {
  readonly count?: Scalar;
  readonly type: Type;
}

export interface Protocol {
  readonly name: string;
  /** Equal for protocols that have the same messages, also across files. */
  readonly key: string;
  /** None for a variant protocol. */
  readonly items: readonly Carried[];
  /** The items after each tag. Asking for those of an unsupported type is an error. */
  readonly variants?: ReadonlyMap<string, () => readonly Carried[]>;
  /** Whether some variant has more than its tag. */
  readonly hasData?: boolean;
}

export const OPEN: Type = { sizes: [] };
export const ANY_CHANNEL: Type = { base: { kind: 'channel' }, sizes: [] };

export function scalar(base: Scalar): Type {
  return { base, sizes: [] };
}

export function scalarIn({ base }: Type): Scalar | undefined {
  return typeof base === 'string' && base !== 'TIMER' ? base : undefined;
}

export function recordIn({ base }: Type): RecordType | undefined {
  return typeof base === 'object' && base.kind === 'record' ? base : undefined;
}

export function channelIn({ base }: Type): ChannelType | undefined {
  return typeof base === 'object' && base.kind === 'channel' ? base : undefined;
}

export function isData(type: Type): boolean {
  return type.base !== 'TIMER' && !channelIn(type);
}

export function rowOf(type: Type, size?: number): Type {
  return { ...type, sizes: [size, ...type.sizes] };
}

export function elementTypeOf(type: Type): Type {
  return { ...type, sizes: type.sizes.slice(1) };
}

/** How many words a value has, taking 1 for a size that is not known. */
export function wordsIn(type: Type): number {
  const each = recordIn(type)?.fields.reduce((sum, field) => sum + wordsIn(field.type), 0) ?? 1;
  return type.sizes.reduce<number>((total, size) => total * (size || 1), each);
}

function showSizes({ sizes }: Type): string {
  return sizes.map((size) => `[${size ?? ''}]`).join('');
}

export function showType(type: Type): string {
  const { base = 'INT', alias } = type;
  if (typeof base === 'string') return showSizes(type) + (alias ?? base);
  return showSizes(type) + (base.kind === 'record' ? base.name : `CHAN OF ${base.protocol?.name ?? 'ANY'}`);
}

/** Equal for types of the same structure. */
export function keyOf(type: Type): string {
  const fields = recordIn(type)?.fields.map((field) => `${keyOf(field.type)} ${field.name}`);
  const protocol = channelIn(type)?.protocol;
  if (fields || protocol) return `${showSizes(type)}${fields ? `{${fields}}` : `CHAN ${protocol?.key}`}`;
  return showType({ ...type, alias: undefined });
}

export function showItems(items: readonly Carried[], show = showType): string {
  return items.map(({ count, type }) => `${count ? `${count}::` : ''}${show(type)}`).join('; ');
}

export function protocolOf(items: readonly Carried[], name = showItems(items)): Protocol {
  return { name, key: showItems(items, keyOf), items };
}

/** Whether each message is one word. */
export function isPlain({ items: [first, second] }: Protocol): boolean {
  return first !== undefined && !second && first.type.sizes.length === 0 && !recordIn(first.type);
}

function scalarsIn(type: Type): Scalar[] {
  return recordIn(type)?.fields.flatMap((field) => scalarsIn(field.type)) ?? [scalarIn(type) ?? 'INT'];
}

/** The type of all the words of the protocol, if they have one. Otherwise they travel as INTs. */
export function uniformBase({ items }: Protocol): Scalar | undefined {
  const [first, ...others] = items.flatMap(({ count, type }) => [...(count ? [count] : []), ...scalarsIn(type)]);
  return others.every((base) => base === first) ? first : undefined;
}
