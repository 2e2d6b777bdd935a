import { baseName } from '../logic/term';
import {
  arrayOf,
  type Constructor,
  type DataType,
  recursThroughArrays,
  type SetType,
  type Type,
  typeName,
  widen,
} from '../logic/types';
import { call } from './s-expression';

/**
 * The names and sorts of one script. A value is spread over several SMT terms, its parts:
 * an array is its length, followed by one SMT array for each part of its elements.
 */
export class Signature {
  private readonly names = new Map<unknown, string[]>();
  private readonly dataTypes = new Set<DataType>();
  private readonly setTypes = new Map<string, SetType>();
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
    const own = `((_ is ${this.tagName(tag)}) ${value})`;
    const filler = tag === tag.type.constructors.at(-1) && this.fillerOf(tag.type);
    return filler ? `(or ${own} ((_ is ${filler}) ${value}))` : own;
  }

  /**
   * An SMT array has an element at every index, so a type that recurs through one needs a further constructor to be
   * well founded. It passes for the last constructor, and so is one more way of holding some value of the type.
   */
  private fillerOf(type: DataType): string | undefined {
    return recursThroughArrays(type) ? this.nameOf(type.constructors, 'filler') : undefined;
  }

  fieldParts(tag: Constructor, position: number, value: string): string[] {
    const field = tag.fields[position];
    return this.namesOf(field, field.name, field.type).map((name) => `(${name} ${value})`);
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
    return [...sets.map((type) => `(declare-sort ${this.sorts(type)} 0)\n`), this.dataDeclaration(), ...functions].join(
      '',
    );
  }

  /** Empty if the script has no data types. */
  private dataDeclaration(): string {
    const bodies: string[] = [];
    // The set grows while it is read, as fields bring in further types.
    for (const type of this.dataTypes) {
      const constructors = type.constructors.map((tag) => {
        const fields = tag.fields.flatMap((field) => {
          const sorts = this.sorts(field.type);
          return this.namesOf(field, field.name, field.type).map((name, at) => call(name, [sorts[at]]));
        });
        return `(${[this.tagName(tag), ...fields].join(' ')})`;
      });
      const filler = this.fillerOf(type);
      bodies.push(`(${constructors.join(' ')}${filler ? ` (${filler})` : ''})`);
    }
    const heads = [...this.dataTypes].map((type) => `(${this.sorts(type)[0]} 0)`);
    return bodies.length === 0 ? '' : `(declare-datatypes (${heads.join(' ')}) (${bodies.join(' ')}))\n`;
  }
}
