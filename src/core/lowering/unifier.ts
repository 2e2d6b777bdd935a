import { arrayOf, INT, isInteger, type Type, typeName } from '../../logic/types';

/** Infers the types that are not written. Until `settle`, an unknown type is an object that only this class can read. */
export class Unifier {
  private readonly holes = new Map<Type, Type | undefined>();
  /** The types that are arrays only for want of a use that makes them sets. */
  private readonly collections = new Set<Type>();
  private unsettled: { type: Type }[] = [];

  unknown(): Type {
    const hole: Type = { kind: 'int' };
    this.holes.set(hole, undefined);
    return hole;
  }

  /** Has `settle` fill in the holder's type. */
  track<Holder extends { readonly type: Type }>(holder: Holder): Holder {
    if ('element' in holder.type || this.holes.has(holder.type)) this.unsettled.push(holder);
    return holder;
  }

  private follow(type: Type): Type {
    const solution = this.holes.get(type);
    return solution ? this.follow(solution) : type;
  }

  private occurs(hole: Type, type: Type): boolean {
    const known = this.follow(type);
    return known === hole || ('element' in known && this.occurs(hole, known.element));
  }

  /** A variable is `nat` only where it is declared so. */
  withoutNat(type: Type): Type {
    const known = this.follow(type);
    if (this.collections.has(known)) return known;
    return 'element' in known
      ? { kind: known.kind, element: this.withoutNat(known.element) }
      : known.kind === 'nat'
        ? INT
        : known;
  }

  unify(first: Type, second: Type): boolean {
    const [a, b] = [this.follow(first), this.follow(second)];
    if (a === b) return true;
    if (this.holes.has(a)) {
      if (this.occurs(a, b)) return false;
      this.holes.set(a, this.withoutNat(b));
      return true;
    }
    if (this.holes.has(b)) return this.unify(b, a);
    if ('element' in a && 'element' in b && this.collections.has(a)) {
      if (this.occurs(a, b) || !this.unify(a.element, b.element)) return false;
      this.collections.delete(a);
      this.holes.set(a, this.withoutNat(b));
      return true;
    }
    if (this.collections.has(b) && 'element' in a) return this.unify(b, a);
    if ('element' in a && 'element' in b) return a.kind === b.kind && this.unify(a.element, b.element);
    return isInteger(a) ? isInteger(b) : a.kind === 'bool' && b.kind === 'bool';
  }

  /** The type of an element, if `type` is or can be an array. */
  element(type: Type): Type | undefined {
    const known = this.follow(type);
    if (known.kind === 'array') {
      this.collections.delete(known);
      return known.element;
    }
    const element = this.unknown();
    return this.unify(known, arrayOf(element)) ? element : undefined;
  }

  /** The type of an element, if `type` is or can be an array or a set. It leaves open which. */
  member(type: Type): Type | undefined {
    const known = this.follow(type);
    if (!this.holes.has(known)) return 'element' in known ? known.element : undefined;
    const collection = arrayOf(this.unknown());
    this.collections.add(collection);
    this.holes.set(known, collection);
    return collection.element;
  }

  /** The type without `nat`, if it is known to be a set. */
  asSet(type: Type): Type | undefined {
    const known = this.follow(type);
    return known.kind === 'set' ? this.withoutNat(known) : undefined;
  }

  /** With `int` for what is still unknown. */
  resolve(type: Type): Type {
    const known = this.follow(type);
    return 'element' in known
      ? { kind: known.kind, element: this.resolve(known.element) }
      : this.holes.has(known)
        ? INT
        : known;
  }

  describe(type: Type): string {
    return typeName(this.resolve(type));
  }

  /** Makes every unknown type `int`, for good. */
  settle(): void {
    for (const [hole, solution] of this.holes) if (!solution) this.holes.set(hole, INT);
    for (const holder of this.unsettled) holder.type = this.resolve(holder.type);
    this.unsettled = [];
    this.collections.clear();
  }
}
