// Finite sets. To the solver a set is an opaque value, known by its members, its size and a list of its elements.
import { add, ge, gt, le, subtract, within } from './arithmetic';
import { and, iff, implies, not, or } from './boolean';
import { forall } from './quantifiers';
import { equal, index, ite, length, setOperator, stateThroughTwin } from './structures';
import {
  type Application,
  apply,
  type Definition,
  FALSE,
  freshVariable,
  int,
  oncePerCheck,
  type Term,
  TRUE,
} from './term';
import { arrayOf, BOOL, elementType, INT, type Type, typeName } from './types';
import { asSet, sameValue, type Value } from './values';

type Operator = NonNullable<Definition['setOperator']>;

function operatorOf(term: Term): Operator | undefined {
  return term.op === 'apply' ? term.definition.setOperator : undefined;
}

function has(set: Value, value: Value): boolean {
  return (set as Value[]).some((item) => sameValue(item, value));
}

const COMPUTED: Readonly<Partial<Record<Operator, (set: Value[], other: Value) => Value>>> = {
  empty: () => [],
  insert: (set, value) => asSet([...set, value]),
  remove: (set, value) => set.filter((item) => !sameValue(item, value)),
  union: (set, other) => asSet([...set, ...(other as Value[])]),
  intersection: (set, other) => set.filter((item) => has(other, item)),
  difference: (set, other) => set.filter((item) => !has(other, item)),
  member: has,
  size: (set) => BigInt(set.length),
  subset: (set, other) => set.every((item) => has(other, item)),
  same: sameValue,
};

const BUILDERS = ['empty', 'insert', 'remove', 'union', 'intersection', 'difference'] as const;

/** The operators on the sets of one type. */
class SetTheory {
  private readonly definitions: Readonly<Record<Operator, Definition>>;
  private readonly twins = new Map<Operator, readonly [twin: Application, own: Term]>();
  private isCounted = false;

  constructor(private readonly type: Type) {
    const element = elementType(type);
    const operator = (name: Operator, parameters: readonly Type[], result: Type): Definition =>
      setOperator(name, type, parameters, result);
    this.definitions = {
      empty: operator('empty', [], type),
      insert: operator('insert', [type, element], type),
      remove: operator('remove', [type, element], type),
      union: operator('union', [type, type], type),
      intersection: operator('intersection', [type, type], type),
      difference: operator('difference', [type, type], type),
      member: operator('member', [type, element], BOOL),
      size: operator('size', [type], INT),
      subset: operator('subset', [type, type], BOOL),
      same: operator('same', [type, type], BOOL),
      elements: operator('elements', [type], arrayOf(element)),
      position: operator('position', [type, element], INT),
    };
    for (const [name, definition] of Object.entries(this.definitions) as [Operator, Definition][]) {
      definition.simplify = (args) => this.simplified(name, args[0], args[1]);
      definition.compute = ([set, other]) => COMPUTED[name]?.(set as Value[], other);
    }
    for (const name of BUILDERS) {
      stateThroughTwin(this.definitions[name], (twin, own) => {
        this.twins.set(name, [twin as Application, own]);
        return [this.everyValue((value) => iff(this.of('member', twin, value), this.of('member', own, value)))];
      });
    }
    this.stateComparisons();
  }

  of(name: Operator, ...args: Term[]): Term {
    return apply(this.definitions[name], args);
  }

  everyValue(claim: (value: Term) => Term): Term {
    const value = freshVariable('v', elementType(this.type), true);
    return forall([value], claim(value));
  }

  private includes(small: Term, large: Term): Term {
    return this.everyValue((value) => implies(this.of('member', small, value), this.of('member', large, value)));
  }

  private sizeFacts(name: Operator, size: Term, own: Term): Term[] {
    if (name === 'empty' || name === 'insert' || name === 'remove') return [equal(size, this.of('size', own))];
    const [a, b] = own.args.map((arg) => this.of('size', arg));
    const common = this.of('size', this.of('intersection', ...own.args));
    if (name === 'intersection') return [le(size, a), le(size, b)];
    return [equal(size, subtract(name === 'union' ? add(a, b) : a, common))];
  }

  private stateComparisons(): void {
    const { subset, same } = this.definitions;
    const [a, b] = subset.parameters;
    const [isSubset, isSame] = [apply(subset, [a, b]), apply(same, [a, b])];
    subset.facts = [implies(isSubset, this.includes(a, b)), or(isSubset, not(this.includes(a, b)))];
    const agree = and(this.includes(a, b), this.includes(b, a));
    same.facts = [iff(isSame, equal(a, b)), implies(isSame, agree), or(isSame, not(agree))];
  }

  /** That `elements` lists each member once, and that `position` finds a member in that list. */
  listing(set: Term): Term {
    const [items, at] = [this.of('elements', set), freshVariable('k', INT, true)];
    const isFound = (value: Term): Term => {
      const place = this.of('position', set, value);
      return and(within(int(0), place, length(items)), equal(index(items, place), value));
    };
    const isListed = and(
      this.of('member', set, index(items, at)),
      equal(this.of('position', set, index(items, at)), at),
    );
    return and(
      ge(length(items), int(0)),
      this.everyValue((value) => implies(this.of('member', set, value), isFound(value))),
      forall([at], implies(within(int(0), at, length(items)), isListed)),
      implies(gt(length(items), int(0)), this.of('member', set, index(items, int(0)))),
    );
  }

  /** What is known of sizes slows every proof, so it is stated only once the check speaks of one. */
  stateSizes(): void {
    if (this.isCounted) return;
    this.isCounted = true;
    const { size, subset } = this.definitions;
    const [a, b] = subset.parameters;
    const [small, large] = [this.of('size', a), this.of('size', b)];
    size.facts = [equal(small, length(this.of('elements', a))), this.listing(a)];
    const smaller = and(le(small, large), implies(equal(small, large), equal(a, b)));
    subset.facts = [...subset.facts, implies(apply(subset, [a, b]), smaller)];
    for (const [name, [twin, own]] of this.twins)
      twin.definition.facts = [...twin.definition.facts, ...this.sizeFacts(name, this.of('size', twin), own)];
  }

  private membership(set: Term, value: Term): Term | undefined {
    const [a, b, c] = set.args;
    const within = (part: Term): Term => this.of('member', part, value);
    if (set.op === 'ite') return ite(a, within(b), within(c));
    switch (operatorOf(set)) {
      case 'empty':
        return FALSE;
      case 'insert':
        return or(within(a), equal(b, value));
      case 'remove':
        return and(within(a), not(equal(b, value)));
      case 'union':
        return or(within(a), within(b));
      case 'intersection':
        return and(within(a), within(b));
      case 'difference':
        return and(within(a), not(within(b)));
      default:
        return undefined;
    }
  }

  private cardinality(set: Term): Term | undefined {
    const [a, b, c] = set.args;
    if (set.op === 'ite') return ite(a, this.of('size', b), this.of('size', c));
    const kind = operatorOf(set);
    if (kind !== 'insert' && kind !== 'remove') return kind === 'empty' ? int(0) : undefined;
    const [ifIn, ifOut] = kind === 'insert' ? [0, 1] : [-1, 0];
    return add(this.of('size', a), ite(this.of('member', a, b), int(ifIn), int(ifOut)));
  }

  /** Where an operand is listed element by element, the operator is applied one element at a time. */
  private simplified(name: Operator, a: Term, b: Term): Term | undefined {
    if (name === 'member') return this.membership(a, b);
    if (name === 'size') return this.cardinality(a);
    if ((name === 'same' || name === 'subset') && a === b) return TRUE;
    const isListed = (set: Term): boolean =>
      operatorOf(set) === 'empty' || (operatorOf(set) === 'insert' && isListed(set.args[0]));
    switch (name) {
      case 'same':
        return isListed(a) && isListed(b) ? and(this.of('subset', a, b), this.of('subset', b, a)) : undefined;
      case 'subset':
        if (!isListed(a)) return undefined;
        return a.args.length === 0 ? TRUE : and(this.of(name, a.args[0], b), this.of('member', b, a.args[1]));
      case 'union':
      case 'intersection':
      case 'difference': {
        if (!isListed(b)) return name !== 'difference' && isListed(a) ? this.of(name, b, a) : undefined;
        if (b.args.length === 0) return name === 'intersection' ? b : a;
        const [rest, value] = [this.of(name, a, b.args[0]), b.args[1]];
        if (name !== 'intersection') return this.of(name === 'union' ? 'insert' : 'remove', rest, value);
        return ite(this.of('member', a, value), this.of('insert', rest, value), rest);
      }
      default:
        return undefined;
    }
  }
}

function theoryOf(type: Type): SetTheory {
  return oncePerCheck(`theory of ${typeName(type)}`, () => new SetTheory(type));
}

export function setLiteral(sort: Type, elements: readonly Term[]): Term {
  const theory = theoryOf(sort);
  return elements.reduce((set, value) => theory.of('insert', set, value), theory.of('empty'));
}

/** `same` is equality, in a form that tells the solver that two sets with the same members are equal. */
export function onSets(
  name: 'union' | 'intersection' | 'difference' | 'member' | 'size' | 'subset' | 'same',
  set: Term,
  ...others: Term[]
): Term {
  if (name === 'size') theoryOf(set.sort).stateSizes();
  return theoryOf(set.sort).of(name, set, ...others);
}

/** What a model must meet for the set to be read from it. */
export function listingOf(set: Term): Term {
  return theoryOf(set.sort).listing(set);
}

export function everyMember(set: Term, claim: (value: Term) => Term): Term {
  return theoryOf(set.sort).everyValue((value) => implies(onSets('member', set, value), claim(value)));
}
