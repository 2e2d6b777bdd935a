import type { Division } from '../result/options';
import { add, div, ge, le, lt, mod, multiply, negate, plus, subtract, within } from './arithmetic';
import { all, and, implies, not, or } from './boolean';
import { exists, forall } from './quantifiers';
import { everyMember } from './sets';
import { equal, field, index, is, ite, length, minimum } from './structures';
import { pairUp, substitute } from './substitute';
import {
  apply,
  type Definition,
  define,
  freshVariable,
  int,
  oncePerCheck,
  type Term,
  TRUE,
  type Var,
  variable,
} from './term';
import { BOOL, type Constructor, type DataType, INT, recurs, type Type, typeContains, typeName } from './types';
import { raise } from './values';

export function quotient(a: Term, b: Term, division: Division): Term {
  if (division === 'euclidean') return div(a, b);
  if (division === 'floor') return ite(lt(b, int(0)), div(negate(a), negate(b)), div(a, b));
  return ite(lt(a, int(0)), negate(div(negate(a), b)), div(a, b));
}

export function remainder(a: Term, b: Term, division: Division): Term {
  if (division === 'euclidean') return mod(a, b);
  return ite(lt(division === 'floor' ? b : a, int(0)), negate(mod(negate(a), b)), mod(a, b));
}

const HIGHEST_EXPANDED_POWER = 8n;

/** 1 for a negative exponent, where the language leaves it undefined. */
export function power(base: Term, exponent: Term): Term {
  if (exponent.op === 'int') {
    if (exponent.value <= 0n) return int(1);
    if (base.op === 'int') return int(raise(base.value, exponent.value));
    if (exponent.value <= HIGHEST_EXPANDED_POWER) return multiply(base, power(base, plus(exponent, -1)));
  }
  const definition = oncePerCheck('power', () => {
    const [x, n] = [variable('x!power', INT), variable('n!power', INT)];
    const made = define('power', 'power', [x, n], INT);
    const result = apply(made, [x, n]);
    made.body = ite(le(n, int(0)), int(1), multiply(x, apply(made, [x, plus(n, -1)])));
    made.facts = [
      implies(ge(x, int(0)), ge(result, minimum(x, int(1)))),
      implies(ge(x, int(2)), lt(n, result)),
      implies(and(within(int(0), x, int(2)), ge(n, int(1))), equal(result, x)),
    ];
    return made;
  });
  return apply(definition, [base, exponent]);
}

/** The largest parts of `term` that do not depend on `position`, but for literals. */
export function fixedParts(term: Term, position: Var): Term[] {
  const parts = new Set<Term>();
  const seen = new Set<Term>();
  const visit = (part: Term, inner: readonly Var[]): void => {
    if (seen.has(part) || part.op === 'int' || part.op === 'bool') return;
    seen.add(part);
    if (!inner.some((bound) => part.loose.includes(bound))) parts.add(part);
    else for (const arg of part.args) visit(arg, 'variables' in part ? [...inner, ...part.variables] : inner);
  };
  visit(term, [position]);
  // The order in which they are met depends on which was made first, and must not tell two shapes apart.
  return [...parts].sort((a, b) => typeName(a.sort).localeCompare(typeName(b.sort)));
}

/**
 * The sum of `summand` for `low <= position < high`, where `position` is a bound variable.
 * All sums of one shape apply one function, so that facts about one carry over to the others.
 */
export function total(role: 'sum' | 'count', position: Var, low: Term, high: Term, summand: Term): Term {
  if (!summand.loose.includes(position)) return ite(le(high, low), int(0), multiply(subtract(high, low), summand));
  const args = fixedParts(summand, position);
  const [k, from, to] = ['k', 'from', 'to'].map((name) => variable(`${name}!sum`, INT));
  const parameters = args.map(({ sort }, at) => variable(`p${at}!sum`, sort));
  const value = substitute(summand, pairUp([position, ...args], [k, ...parameters]));
  const definition = oncePerCheck(`${role} ${value.id} ${parameters.map(({ id }) => id)}`, () => {
    const made = define(role, role, [from, to, ...parameters], INT);
    const last = plus(to, -1);
    const rest = apply(made, [from, last, ...parameters]);
    made.body = ite(le(to, from), int(0), add(rest, substitute(value, pairUp([k], [last]))));
    made.summand = { index: k, value };
    const result = apply(made, made.parameters);
    if (role === 'count') made.facts = [ge(result, int(0)), or(le(to, from), le(result, subtract(to, from)))];
    return made;
  });
  return apply(definition, [low, high, ...args]);
}

/** Applies a function on a data type that is defined by one case for each constructor, and may apply itself. */
function byCases(
  role: 'size' | 'typing',
  term: Term,
  result: Type,
  each: (tag: Constructor, fields: readonly Term[]) => Term,
): Term {
  const type = term.sort as DataType;
  const cases = (value: Term): Term =>
    type.constructors
      .map((tag) =>
        each(
          tag,
          tag.fields.map((_, at) => field(tag, at, value)),
        ),
      )
      .reduceRight((rest, body, at) => ite(is(type.constructors[at], value), body, rest));
  if (role === 'typing' && !recurs(type)) return cases(term);
  const value = variable(`value!${role}`, type);
  const state = oncePerCheck(`${role} ${type.name}`, () => ({
    definition: define(role, role, [value], result) as Definition,
    started: false,
  }));
  if (!state.started) {
    state.started = true;
    state.definition.body = cases(value);
    if (role === 'size') state.definition.facts = [ge(apply(state.definition, [value]), int(1))];
  }
  return apply(state.definition, [term]);
}

export function hasSize(type: Type): boolean {
  return type.kind === 'data' || (type.kind === 'array' && hasSize(type.element));
}

/** One more than the size of its largest element, so a part of an array is no larger than the whole. */
function arraySize(term: Term): Term {
  const array = variable('value!size', term.sort);
  const state = oncePerCheck(`size ${typeName(term.sort)}`, () => ({
    definition: define('size', 'size', [array], INT),
    started: false,
  }));
  if (!state.started) {
    state.started = true;
    const [own, k] = [apply(state.definition, [array]), freshVariable('k', INT, true)];
    const isLargest = and(within(int(0), k, length(array)), equal(own, plus(size(index(array, k)), 1)));
    state.definition.facts = [
      ge(own, int(1)),
      everyIndex(array, (at) => lt(size(index(array, at)), own)),
      or(equal(own, int(1)), exists([k], isLargest)),
    ];
  }
  return apply(state.definition, [term]);
}

/** A measure of a value of a data type, or of an array of those. It falls under structural recursion. */
export function size(term: Term): Term {
  if (term.sort.kind === 'array') return arraySize(term);
  return byCases('size', term, INT, (_, fields) =>
    add(int(1), ...fields.filter(({ sort }) => hasSize(sort)).map(size)),
  );
}

export function everyIndex(array: Term, claim: (position: Term) => Term): Term {
  const position = freshVariable('k', INT, true);
  return forall([position], implies(within(int(0), position, length(array)), claim(position)));
}

export function isPrefix(a: Term, b: Term): Term {
  return and(
    le(length(a), length(b)),
    everyIndex(a, (at) => equal(index(a, at), index(b, at))),
  );
}

/** What the type says beyond the sort: that a `nat` is not negative, and nor is the length of an array. */
export function wellTyped(term: Term, type: Type): Term {
  if (type.kind === 'nat') return ge(term, int(0));
  if (!typeContains(type, ({ kind }) => kind === 'nat' || kind === 'array')) return TRUE;
  if (type.kind === 'set') return everyMember(term, (value) => wellTyped(value, type.element));
  if (type.kind === 'array') {
    const elements = everyIndex(term, (at) => wellTyped(index(term, at), type.element));
    return and(not(lt(length(term), int(0))), elements);
  }
  return byCases('typing', term, BOOL, (tag, fields) =>
    all(fields.map((each, at) => wellTyped(each, tag.fields[at].type))),
  );
}

/** The condition under which a value that a program computed may be stored as this type. */
export function assignable(term: Term, type: Type): Term {
  if (type.kind === 'nat') return ge(term, int(0));
  if (type.kind === 'set') return everyMember(term, (value) => assignable(value, type.element));
  return type.kind === 'array' ? everyIndex(term, (at) => assignable(index(term, at), type.element)) : TRUE;
}

/** Whether a bound falls: the first part that changes goes down, from 0 or more. */
export function falls(before: readonly Term[], after: readonly Term[]): Term {
  const shared = before.slice(0, after.length);
  return shared.reduceRight(
    (rest, part, at) => or(and(lt(after[at], part), ge(part, int(0))), and(equal(after[at], part), rest)),
    not(TRUE),
  );
}
