import { add, fromLinear, ge, integersEqual, type Linear, le, linear, negate, subtract, within } from './arithmetic';
import { all, and, iff, implies, not, or } from './boolean';
import {
  apply,
  bool,
  type Definition,
  define,
  FALSE,
  int,
  node,
  oncePerCheck,
  type SetOperator,
  type Term,
  TRUE,
  type Var,
  variable,
} from './term';
import {
  BOOL,
  type Constructor,
  type DataType,
  elementType,
  holdsArraysInData,
  INT,
  isInteger,
  recurs,
  type Type,
  typeName,
  widen,
} from './types';
import { isArray, sameValue, type Value } from './values';

/** Z3 is far quicker on `x + ite(b, 1, 2)` than on `ite(b, x + 1, x + 2)`. */
function integerIte(condition: Term, yes: Term, no: Term): Term {
  const other = linear(no).monomials;
  const shared = [...linear(yes).monomials].filter(([monomial, coefficient]) => other.get(monomial) === coefficient);
  if (shared.length === 0) return node({ op: 'ite' }, INT, [condition, yes, no]);
  const common = fromLinear({ monomials: new Map(shared), constant: 0n } satisfies Linear);
  return add(common, node({ op: 'ite' }, INT, [condition, subtract(yes, common), subtract(no, common)]));
}

export function ite(condition: Term, yes: Term, no: Term): Term {
  if (condition.op === 'bool') return condition.value ? yes : no;
  if (condition.op === 'not') return ite(condition.args[0], no, yes);
  if (yes.op === 'ite' && yes.args[0] === condition) return ite(condition, yes.args[1], no);
  if (no.op === 'ite' && no.args[0] === condition) return ite(condition, yes, no.args[2]);
  if (yes === no) return yes;
  if (isInteger(yes.sort)) return integerIte(condition, yes, no);
  if (yes.op === 'bool') return yes.value ? or(condition, no) : and(not(condition), no);
  if (no.op === 'bool') return no.value ? implies(condition, yes) : and(condition, yes);
  return node({ op: 'ite' }, yes.sort, [condition, yes, no]);
}

export function minimum(a: Term, b: Term): Term {
  return ite(le(a, b), a, b);
}

export function maximum(a: Term, b: Term): Term {
  return ite(le(a, b), b, a);
}

export function absolute(term: Term): Term {
  return ite(ge(term, int(0)), term, negate(term));
}

export function equal(a: Term, b: Term): Term {
  if (a === b) return TRUE;
  if (isInteger(a.sort)) return integersEqual(a, b);
  if (a.sort.kind === 'bool') return iff(a, b);
  if (a.op === 'construct' && b.op === 'construct' && a.tag !== b.tag) return FALSE;
  if (a.op === b.op && (a.op === 'construct' || a.op === 'array')) {
    return a.args.length === b.args.length ? all(a.args.map((arg, at) => equal(arg, b.args[at]))) : FALSE;
  }
  if (a.op === 'construct' && a.args.length === 0) return is(a.tag, b);
  if (b.op === 'construct' && b.args.length === 0) return is(b.tag, a);
  const [first, second] = a.id < b.id ? [a, b] : [b, a];
  return holdsArraysInData(a.sort) ? equalByParts(first, second) : node({ op: 'eq' }, BOOL, [first, second]);
}

function equalByCases(type: DataType, a: Term, b: Term): Term {
  return all(
    type.constructors.map((tag) =>
      implies(is(tag, a), and(is(tag, b), ...tag.fields.map((_, at) => equal(field(tag, at, a), field(tag, at, b))))),
    ),
  );
}

/** A solver's own equality on a data value would also compare what its arrays hold out of range. */
function equalByParts(a: Term, b: Term): Term {
  const { sort } = a;
  if (sort.kind !== 'data') {
    // One name for each depth of nesting keeps equal comparisons one term.
    const named = (depth: number): Var => variable(`k!equal${depth}`, INT, true);
    let depth = 0;
    while ([...a.loose, ...b.loose].includes(named(depth))) depth++;
    const k = named(depth);
    const agree = implies(within(int(0), k, length(a)), equal(index(a, k), index(b, k)));
    const everywhere = agree.loose.includes(k)
      ? node({ op: 'forall', variables: [k] }, BOOL, [agree], `${k.id}`)
      : agree;
    return and(equal(length(a), length(b)), everywhere);
  }
  if (!recurs(sort)) return equalByCases(sort, a, b);
  const [x, y] = ['x', 'y'].map((name) => variable(`${name}!equal`, sort));
  const definition = oncePerCheck(`equality ${sort.name}`, () => define('equal', 'equality', [x, y], BOOL));
  if (!definition.compute) {
    definition.compute = ([left, right]) => sameValue(left, right);
    definition.body = equalByCases(sort, x, y);
    definition.facts = [
      implies(identical(x, y), apply(definition, [x, y])),
      iff(apply(definition, [x, y]), apply(definition, [y, x])),
    ];
  }
  return apply(definition, [a, b]);
}

/** That the solver holds both in the same way, out of range too. Only what defines a term may say so. */
export function identical(a: Term, b: Term): Term {
  const { sort } = a;
  if (a === b || (sort.kind !== 'array' && !holdsArraysInData(sort))) return equal(a, b);
  const parameters = ['x', 'y'].map((name) => variable(`${name}!identical`, sort));
  const definition = oncePerCheck(`identity ${typeName(sort)}`, () =>
    define('identical', 'identity', parameters, BOOL),
  );
  return apply(definition, [a, b]);
}

const lengths = new WeakMap<Term, Term>();

export function length(array: Term): Term {
  if (array.op === 'array') return int(array.args.length);
  if (array.op === 'apply' && array.definition.cells) {
    const known = lengths.get(array) ?? array.definition.cells.length(array.args);
    lengths.set(array, known);
    return known;
  }
  if (array.op !== 'store' && array.op !== 'ite') return node({ op: 'length' }, INT, [array]);
  const [first, yes, no] = array.args;
  const known = lengths.get(array) ?? (array.op === 'store' ? length(first) : ite(first, length(yes), length(no)));
  lengths.set(array, known);
  return known;
}

function listedAt(array: Term, position: Term): number | undefined {
  const listed = array.op === 'array' && position.op === 'int' && position.value >= 0n;
  return listed && position.value < array.args.length ? Number(position.value) : undefined;
}

const elements = new WeakMap<Term, Map<Term, Term>>();

/** For a choice in which one array is built from others, whose elements would otherwise stay hidden. */
function indexByCases(choice: Term, position: Term): Term {
  const [condition, yes, no] = choice.args;
  const known = elements.get(choice) ?? new Map<Term, Term>();
  elements.set(choice, known);
  if (!known.has(position)) known.set(position, ite(condition, index(yes, position), index(no, position)));
  return known.get(position) as Term;
}

export function index(array: Term, position: Term): Term {
  let inner = array;
  while (inner.op === 'store') {
    const same = integersEqual(inner.args[1], position);
    if (same === TRUE) return inner.args[2];
    if (same !== FALSE) break;
    inner = inner.args[0];
  }
  if (inner.op === 'apply' && inner.definition.cells) return inner.definition.cells.at(inner.args, position);
  if (inner.op === 'ite' && inner.args.some((arg) => arg.op === 'apply' && arg.definition.cells))
    return indexByCases(inner, position);
  const at = listedAt(inner, position);
  return at === undefined ? node({ op: 'index' }, elementType(inner.sort), [inner, position]) : inner.args[at];
}

export function store(array: Term, position: Term, value: Term): Term {
  const at = listedAt(array, position);
  if (at !== undefined) return arrayLiteral(array.sort, array.args.with(at, value));
  return node({ op: 'store' }, array.sort, [array, position, value]);
}

export function arrayLiteral(type: Type, elements: readonly Term[]): Term {
  const sort = widen(type);
  return node({ op: 'array' }, sort, elements, typeName(sort));
}

export function perm(a: Term, b: Term): Term {
  if (a.op === 'array' && b.op === 'array') {
    if (a.args.length !== b.args.length) return FALSE;
    const shared = a.args.find((item) => b.args.includes(item));
    const without = ({ sort, args }: Term): Term => arrayLiteral(sort, args.toSpliced(args.indexOf(shared as Term), 1));
    if (shared) return perm(without(a), without(b));
  }
  return a === b ? TRUE : node({ op: 'perm' }, BOOL, [a, b]);
}

export function construct(tag: Constructor, fields: readonly Term[]): Term {
  return node({ op: 'construct', tag }, tag.type, fields, tag.name);
}

export function is(tag: Constructor, term: Term): Term {
  const { constructors } = tag.type;
  if (term.op === 'construct' || constructors.length === 1) return bool(term.op !== 'construct' || term.tag === tag);
  // One atom serves both constructors of a list or a tree.
  if (constructors.length === 2 && tag === constructors[1]) return not(is(constructors[0], term));
  return node({ op: 'is', tag }, BOOL, [term], tag.name);
}

export function field(tag: Constructor, position: number, term: Term): Term {
  if (term.op === 'construct' && term.tag === tag) return term.args[position];
  return node({ op: 'field', tag, position }, widen(tag.fields[position].type), [term], `${tag.name}.${position}`);
}

/**
 * The builders see through some functions, so a fact about one of those would simplify to `true`. It is stated instead
 * of an opaque twin, which the function equals. The solver needs it where an application is passed on or compared whole.
 */
export function stateThroughTwin(definition: Definition, facts: (twin: Term, own: Term) => Term[]): void {
  const { name, role, parameters, result } = definition;
  const opaque = define(name, role, parameters, result);
  const [twin, own] = [apply(opaque, parameters), apply(definition, parameters)];
  opaque.facts = facts(twin, own);
  definition.facts = [equal(own, twin)];
}

/** An operator on the sets of one type. sets.ts says what it means. */
export function setOperator(name: SetOperator, type: Type, parameters: readonly Type[], result: Type): Definition {
  return oncePerCheck(`${name} ${typeName(widen(type))}`, () => {
    const variables = parameters.map((each, at) => variable(`p${at}!set`, each));
    return { ...define(name, 'set', variables, result), setOperator: name };
  });
}

export function literal(value: Value, type: Type): Term {
  if (typeof value === 'bigint') return int(value);
  if (typeof value === 'boolean') return bool(value);
  if (isArray(value)) {
    const elements = value.map((item) => literal(item, elementType(type)));
    if (type.kind !== 'set') return arrayLiteral(type, elements);
    const insert = setOperator('insert', type, [type, type.element], type);
    return elements.reduce((set, item) => apply(insert, [set, item]), apply(setOperator('empty', type, [], type), []));
  }
  const fields = value.fields.map((item, at) => literal(item, value.tag.fields[at].type));
  return construct(value.tag, fields);
}
