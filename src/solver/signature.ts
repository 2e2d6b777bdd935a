import { baseName } from '../logic/term';
import {
  arrayOf,
  type Constructor,
  type DataType,
  type Field,
  type SetType,
  type Type,
  typeContains,
  typeName,
  widen,
} from '../logic/types';
import { call } from './s-expression';

interface Handle {
  readonly array: string;
  readonly sort: string;
  readonly pack: string;
  readonly unpack: string;
  isPacked: boolean;
}

function functionsOf({ array, sort, pack, unpack, isPacked }: Handle): string {
  const inverse = `(assert (forall ((a ${array})) (! (= (${unpack} (${pack} a)) a) :pattern ((${pack} a)))))\n`;
  return `(declare-fun ${unpack} (${sort}) ${array})\n${isPacked ? `(declare-fun ${pack} (${array}) ${sort})\n${inverse}` : ''}`;
}

/**
 * The names and sorts of one script. A value is spread over several SMT terms, its parts:
 * an array is its length, followed by one SMT array for each part of its elements.
 */
export class Signature {
  private readonly names = new Map<unknown, string[]>();
  private readonly dataTypes = new Set<DataType>();
  private readonly setTypes = new Map<string, SetType>();
  private readonly handles = new Map<Field, (Handle | undefined)[]>();
  private count = 0;

  /** Numbered in order of use, so the same query always has the same text, and no name is one of the solver's. */
  newName(hint: string): string {
    return `${baseName(hint).replace(/^\d|[^A-Za-z0-9]/g, '_')}!${this.count++}`;
  }

  /** The names of the parts of `owner`. `declare` is called for each the first time. */
  namesOf(owner: unknown, hint: string, type: Type, declare?: (name: string, sort: string) => void): string[] {
    let names = this.names.get(owner);
    if (!names) {
      const sorts = this.sorts(type);
      names = sorts.map(() => this.newName(hint));
      this.names.set(owner, names);
      for (const [at, name] of names.entries()) declare?.(name, sorts[at]);
    }
    return names;
  }

  nameOf(owner: unknown, hint: string): string {
    return this.namesOf(owner, hint, { kind: 'bool' })[0];
  }

  sorts(type: Type): string[] {
    if (type.kind === 'array') return ['Int', ...this.sorts(type.element).map((sort) => `(Array Int ${sort})`)];
    if (type.kind === 'set') {
      const name = typeName(widen(type));
      if (!this.setTypes.has(name)) this.setTypes.set(name, type);
      return [this.nameOf(`sort ${name}`, 'set')];
    }
    if (type.kind !== 'data') return [type.kind === 'bool' ? 'Bool' : 'Int'];
    this.dataTypes.add(type);
    return [this.nameOf(type, type.name)];
  }

  tagName(tag: Constructor): string {
    this.dataTypes.add(tag.type);
    return this.nameOf(tag, tag.name);
  }

  test(tag: Constructor, value: string): string {
    return `((_ is ${this.tagName(tag)}) ${value})`;
  }

  /**
   * Z3 wrongly finds cycles in a data type that recurs through an SMT array. So such a field holds a handle, of a sort
   * of its own, from which a function gives the array. One entry for each part of the field, missing for a plain one.
   */
  private handlesOf(tag: Constructor, position: number): (Handle | undefined)[] {
    const field = tag.fields[position];
    const isIndirect = field.type.kind === 'array' && typeContains(field.type, (part) => part === tag.type);
    if (!isIndirect) return [];
    const handles =
      this.handles.get(field) ??
      this.sorts(field.type).map((array, at) => {
        const [sort, pack, unpack] = ['handle', 'pack', 'unpack'].map((hint) => this.newName(hint));
        return at === 0 ? undefined : { array, sort, pack, unpack, isPacked: false };
      });
    this.handles.set(field, handles);
    return handles;
  }

  fieldParts(tag: Constructor, position: number, value: string): string[] {
    const [field, handles] = [tag.fields[position], this.handlesOf(tag, position)];
    return this.namesOf(field, field.name, field.type).map((name, at) =>
      handles[at] ? `(${handles[at].unpack} (${name} ${value}))` : `(${name} ${value})`,
    );
  }

  construction(tag: Constructor, fields: readonly (readonly string[])[]): string {
    const stored = fields.flatMap((parts, position) =>
      parts.map((part, at) => {
        const handle = this.handlesOf(tag, position)[at];
        if (handle) handle.isPacked = true;
        return handle ? `(${handle.pack} ${part})` : part;
      }),
    );
    return call(this.tagName(tag), stored);
  }

  elementParts(array: readonly string[], position: string): string[] {
    return array.slice(1).map((part) => `(select ${part} ${position})`);
  }

  /** A set is a value of a sort of its own. These functions give the parts of the array that lists its members. */
  listingNames(type: SetType): string[] {
    return this.namesOf(`elements ${typeName(widen(type))}`, 'elements', arrayOf(type.element));
  }

  /** The sorts of sets, which data types may hold, and then their functions, which may give values of data types. */
  typeDeclarations(): string {
    // Sets and data types bring in each other, so this goes on until no new one turns up.
    for (let known = -1; known < this.setTypes.size + this.dataTypes.size; ) {
      known = this.setTypes.size + this.dataTypes.size;
      for (const { element } of this.setTypes.values()) this.sorts(element);
      this.dataDeclaration();
    }
    const sets = [...this.setTypes.values()];
    const functions = sets.flatMap((type) =>
      this.listingNames(type).map(
        (name, at) => `(declare-fun ${name} (${this.sorts(type)}) ${this.sorts(arrayOf(type.element))[at]})\n`,
      ),
    );
    const handles = [...this.handles.values()].flat().filter((handle) => handle !== undefined);
    const sorts = [...sets.map((type) => this.sorts(type)[0]), ...handles.map(({ sort }) => sort)];
    return [
      ...sorts.map((sort) => `(declare-sort ${sort} 0)\n`),
      this.dataDeclaration(),
      ...functions,
      ...handles.map(functionsOf),
    ].join('');
  }

  /** Empty if the script has no data types. */
  private dataDeclaration(): string {
    const bodies: string[] = [];
    // The set grows while it is read, as fields bring in further types.
    for (const type of this.dataTypes) {
      const constructors = type.constructors.map((tag) => {
        const fields = tag.fields.flatMap((field, position) => {
          const sorts = this.sorts(field.type).map((sort, at) => this.handlesOf(tag, position)[at]?.sort ?? sort);
          return this.namesOf(field, field.name, field.type).map((name, at) => call(name, [sorts[at]]));
        });
        return `(${[this.tagName(tag), ...fields].join(' ')})`;
      });
      bodies.push(`(${constructors.join(' ')})`);
    }
    const heads = [...this.dataTypes].map((type) => `(${this.sorts(type)[0]} 0)`);
    return bodies.length === 0 ? '' : `(declare-datatypes (${heads.join(' ')}) (${bodies.join(' ')}))\n`;
  }
}
