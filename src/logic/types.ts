export interface Field {
  readonly name: string;
  readonly type: Type;
}

export interface Constructor {
  readonly name: string;
  readonly type: DataType;
  readonly fields: readonly Field[];
}

export interface DataType {
  readonly kind: 'data';
  readonly name: string;
  readonly constructors: readonly Constructor[];
}

export interface ArrayType {
  readonly kind: 'array';
  readonly element: Type;
}

/** A finite set. As a value it is the list of its members, in the order of `compareValues`. */
export interface SetType {
  readonly kind: 'set';
  readonly element: Type;
}

export type Type = { readonly kind: 'int' | 'nat' | 'bool' } | ArrayType | SetType | DataType;

export const INT: Type = { kind: 'int' };
export const NAT: Type = { kind: 'nat' };
export const BOOL: Type = { kind: 'bool' };

export function arrayOf(element: Type): ArrayType {
  return { kind: 'array', element };
}

export function elementType(type: Type): Type {
  if (!('element' in type)) throw new Error(`${typeName(type)} is not an array`);
  return type.element;
}

export function isInteger(type: Type): boolean {
  return type.kind === 'int' || type.kind === 'nat';
}

export function typeName(type: Type): string {
  if ('element' in type) return `${type.kind} of ${typeName(type.element)}`;
  return type.kind === 'data' ? type.name : type.kind;
}

/** The type with `nat` read as `int`. */
export function widen(type: Type): Type {
  if ('element' in type) return { kind: type.kind, element: widen(type.element) };
  return type.kind === 'nat' ? INT : type;
}

/** Whether the type, or any part of one of its values, passes `test`. */
export function typeContains(type: Type, test: (part: Type) => boolean, seen: Set<Type> = new Set()): boolean {
  if (test(type)) return true;
  if (seen.has(type)) return false;
  seen.add(type);
  if ('element' in type) return typeContains(type.element, test, seen);
  if (type.kind !== 'data') return false;
  return type.constructors.some(({ fields }) => fields.some((field) => typeContains(field.type, test, seen)));
}

/** Whether the type is a data type with an array somewhere in it, or an array of such. */
export function holdsArraysInData(type: Type): boolean {
  if (type.kind === 'array') return holdsArraysInData(type.element);
  return type.kind === 'data' && typeContains(type, ({ kind }) => kind === 'array');
}

/** Whether a value of the type may have a part of the same type. */
export function recurs(type: DataType): boolean {
  return type.constructors.some(({ fields }) =>
    fields.some((field) => typeContains(field.type, (part) => part === type)),
  );
}

/** Whether such a part may be an element of an array, as in a tree whose children are listed. */
export function recursThroughArrays(type: DataType): boolean {
  return typeContains(type, (part) => part.kind === 'array' && typeContains(part, (inner) => inner === type));
}
