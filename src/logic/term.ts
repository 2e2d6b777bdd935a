import { BOOL, type Constructor, INT, type Type, typeName, widen } from './types';
import { checkMagnitude, type Value } from './values';
import { charge } from './work';

export type SetOperator =
  | 'empty'
  | 'insert'
  | 'remove'
  | 'union'
  | 'intersection'
  | 'difference'
  | 'member'
  | 'size'
  | 'subset'
  | 'same'
  | 'elements'
  | 'position';

/**
 * A total function, given by an equation whose recursion is known to end.
 * `body` is set after the object is made, since it may apply the function itself.
 */
export interface Definition {
  readonly id: number;
  readonly name: string;
  readonly role:
    | 'declared'
    | 'domain'
    | 'abbreviation'
    | 'equality'
    | 'identity'
    | 'quotient'
    | 'power'
    | 'sum'
    | 'count'
    | 'size'
    | 'typing'
    | 'max'
    | 'min'
    | 'product'
    | 'concat'
    | 'slice'
    | 'repeat'
    | 'set';
  readonly parameters: readonly Var[];
  readonly result: Type;
  /** Without a body the function is uninterpreted. */
  body?: Term;
  /** For `sum` and `count`, whose first two parameters are the range: what each value of `index` adds. */
  summand?: { readonly index: Var; readonly value: Term };
  /** For `max`, `min` and `product`, whose first two parameters are the range: what is combined, and where. */
  operand?: { readonly index: Var; readonly filter: Term; readonly value: Term };
  /** For an array that is built from others: `length` and `index` see through its applications by these. */
  cells?: { length(args: readonly Term[]): Term; at(args: readonly Term[], position: Term): Term };
  setOperator?: SetOperator;
  /** A simpler term with the value of the application, if there is one. */
  simplify?: (args: readonly Term[]) => Term | undefined;
  /** For a function without a body: its value, where that is specified. Only guesses rest on it. */
  compute?: (args: readonly Value[]) => Value | undefined;
  /** Proved facts about the function applied to its parameters. */
  facts: readonly Term[];
  /** Proved claims that apply the function. They are closed, and the solver instantiates them by matching. */
  lemmas?: readonly Term[];
  /** Where this holds of its parameters, the function gives equal results for equal arrays. */
  definedWhere?: Term;
  /** A fact that equates the function with a sum. */
  asSum?: Term;
}

export type Shape =
  | { readonly op: 'int'; readonly value: bigint }
  | { readonly op: 'bool'; readonly value: boolean }
  | { readonly op: 'var'; readonly name: string; readonly bound: boolean }
  /** `constant` plus each argument times its coefficient. */
  | { readonly op: 'sum'; readonly coefficients: readonly bigint[]; readonly constant: bigint }
  /** `div` and `mod` are Euclidean, and unspecified for a zero divisor. */
  | { readonly op: 'product' | 'div' | 'mod' }
  /** On integers the second argument is a literal, and the first has no constant part. */
  | { readonly op: 'le' | 'eq' }
  | { readonly op: 'not' | 'and' | 'or' | 'ite' }
  /** `index` is unspecified out of range, and `array` lists its elements. */
  | { readonly op: 'length' | 'index' | 'store' | 'array' | 'perm' }
  | { readonly op: 'construct'; readonly tag: Constructor }
  | { readonly op: 'is'; readonly tag: Constructor }
  | { readonly op: 'field'; readonly tag: Constructor; readonly position: number }
  | { readonly op: 'apply'; readonly definition: Definition }
  | { readonly op: 'forall' | 'exists'; readonly variables: readonly Var[] };

interface Node {
  readonly id: number;
  /** Never `nat`. */
  readonly sort: Type;
  readonly args: readonly Term[];
  /** The bound variables that occur here and belong to a quantifier further out. */
  readonly loose: readonly Var[];
}

/** Terms are shared: two that are built alike are the same object, so a formula is a graph of linear size. */
export type Term = Shape & Node;
export type Application = Term & { readonly op: 'apply' };
export interface Var extends Node {
  readonly op: 'var';
  readonly name: string;
  readonly bound: boolean;
}

/** The terms with one hash. */
interface Entry {
  readonly term: Term;
  readonly detail: string;
  readonly next?: Entry;
}

const NONE: readonly Var[] = [];
let terms = new Map<number, Entry>();
let nextId = 2;
let nextSerial = 0;

/** Starts afresh, so that one check cannot affect the next. No term but TRUE and FALSE may be kept across this. */
export function forgetTerms(): void {
  terms = new Map();
  nextSerial = 0;
}

function looseIn(shape: Shape, args: readonly Term[]): readonly Var[] {
  let loose = NONE;
  for (const arg of args) {
    if (arg.loose !== loose && arg.loose.length > 0) loose = [...new Set([...loose, ...arg.loose])];
  }
  return 'variables' in shape ? loose.filter((variable) => !shape.variables.includes(variable)) : loose;
}

/** For the builders beside this file, which simplify first. `detail` must tell apart all shapes with one `op`. */
export function node(shape: Shape, sort: Type, args: readonly Term[], detail = ''): Term {
  charge('term');
  let hash = shape.op.charCodeAt(0) + 31 * shape.op.length;
  for (let at = 0; at < detail.length; at++) hash = Math.imul(hash, 0x01000193) ^ detail.charCodeAt(at);
  for (const arg of args) hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + arg.id;
  // A key of 30 bits is not an object to V8.
  hash &= 0x3fffffff;
  const first = terms.get(hash);
  for (let entry = first; entry; entry = entry.next) {
    const { term } = entry;
    const isAlike = term.op === shape.op && entry.detail === detail && term.args.length === args.length;
    if (isAlike && term.args.every((arg, at) => arg === args[at])) return term;
  }
  const term = Object.assign(shape, { id: nextId++, sort, args, loose: looseIn(shape, args) });
  if (term.op === 'var' && term.bound) term.loose = [term];
  terms.set(hash, { term, detail, next: first });
  return term;
}

export const FALSE: Term = { op: 'bool', value: false, id: 0, sort: BOOL, args: [], loose: NONE };
export const TRUE: Term = { op: 'bool', value: true, id: 1, sort: BOOL, args: [], loose: NONE };

export function bool(value: boolean): Term {
  return value ? TRUE : FALSE;
}

export function int(value: bigint | number): Term {
  const exact = checkMagnitude(BigInt(value));
  return node({ op: 'int', value: exact }, INT, [], exact.toString(16));
}

/** In a name, `!` starts a suffix that only keeps it apart from others. */
export function variable(name: string, type: Type, bound = false): Var {
  const sort = widen(type);
  return node({ op: 'var', name, bound }, sort, [], `${name}:${bound}:${typeName(sort)}`) as Var;
}

export function baseName(name: string): string {
  return name.split('!')[0];
}

export function freshVariable(name: string, type: Type, bound = false): Var {
  return variable(`${baseName(name)}!${nextSerial++}`, type, bound);
}

export function define(name: string, role: Definition['role'], parameters: readonly Var[], result: Type): Definition {
  return { id: nextId++, name, role, parameters, result: widen(result), facts: [] };
}

const simplified = new WeakMap<Term, Term>();

export function apply(definition: Definition, args: readonly Term[]): Term {
  const term = node({ op: 'apply', definition }, definition.result, args, String(definition.id));
  if (!definition.simplify) return term;
  const simpler = simplified.get(term) ?? definition.simplify(args) ?? term;
  simplified.set(term, simpler);
  return simpler;
}

/** Every distinct subterm, each after its arguments. */
export function subterms(roots: Iterable<Term>, seen: Set<Term> = new Set()): Term[] {
  const order: Term[] = [];
  const visit = (term: Term): void => {
    if (seen.has(term)) return;
    seen.add(term);
    for (const arg of term.args) visit(arg);
    order.push(term);
  };
  for (const root of roots) visit(root);
  return order;
}

export function freeVariables(...roots: Term[]): Var[] {
  return subterms(roots).filter((term): term is Var => term.op === 'var' && !term.bound);
}

export function mentions(term: Term, part: Term): boolean {
  return subterms([term]).includes(part);
}

const derivedByCheck = new WeakMap<object, Map<string, unknown>>();

/** Makes something once for each check, such as the definition of `^`. */
export function oncePerCheck<T>(key: string, make: () => T): T {
  const derived = derivedByCheck.get(terms) ?? new Map<string, unknown>();
  derivedByCheck.set(terms, derived);
  if (!derived.has(key)) derived.set(key, make());
  return derived.get(key) as T;
}
