// The quantifiers `max`, `min` and `product`, over the values of a bound variable between two limits.
import { ge, le, lt, multiply, plus, within } from './arithmetic';
import { and, implies, not } from './boolean';
import { fixedParts } from './builtins';
import { exists, forall } from './quantifiers';
import { equal, ite, maximum, minimum } from './structures';
import { pairUp, substitute } from './substitute';
import {
  type Application,
  apply,
  type Definition,
  define,
  freshVariable,
  int,
  oncePerCheck,
  type Term,
  type Var,
  variable,
} from './term';
import { INT } from './types';

export type Fold = 'max' | 'min' | 'product';

/** That some value in the range passes the filter. */
export function inhabited(position: Var, low: Term, high: Term, filter: Term): Term {
  return exists([position], and(within(low, position, high), filter));
}

function defineFold(role: Fold, parameters: readonly Var[], operand: NonNullable<Definition['operand']>): Definition {
  const made = define(role, role, parameters, INT);
  made.operand = operand;
  const [from, to, ...others] = parameters;
  const at = (position: Term): Term[] =>
    [operand.filter, operand.value].map((term) => substitute(term, pairUp([operand.index], [position])));
  const last = plus(to, -1);
  const [[counts, value], rest] = [at(last), apply(made, [from, last, ...others])];
  if (role === 'product') {
    made.body = ite(le(to, from), int(1), ite(counts, multiply(rest, value), rest));
    return made;
  }
  const k = freshVariable('k', INT, true);
  const [passes, each] = at(k);
  const combined = ite(inhabited(k, from, last, passes), (role === 'max' ? maximum : minimum)(rest, value), value);
  made.body = ite(lt(from, to), ite(counts, combined, rest), int(0));
  const [result, inRange] = [apply(made, parameters), and(within(from, k, to), passes)];
  made.facts = [
    forall([k], implies(inRange, (role === 'max' ? le : ge)(each, result))),
    implies(inhabited(k, from, to, passes), not(forall([k], not(and(inRange, equal(each, result)))))),
  ];
  return made;
}

/** A product is its first factor times the rest, where its equation gives only the last. */
export function firstFactorLemma(product: Application): Term {
  const { definition, args } = product;
  const { index, filter, value } = definition.operand as NonNullable<Definition['operand']>;
  const factor = substitute(ite(filter, value, int(1)), pairUp([index, ...definition.parameters], [args[0], ...args]));
  return implies(
    lt(args[0], args[1]),
    equal(product, multiply(factor, apply(definition, args.with(0, plus(args[0], 1))))),
  );
}

/**
 * Combines `value` for `low <= position < high` where `filter` holds. With no such position, `max` and `min` are
 * unspecified. All folds of one shape apply one function, so that facts about one carry over to the others.
 */
export function fold(role: Fold, position: Var, low: Term, high: Term, filter: Term, value: Term): Term {
  const args = [...new Set([filter, value].flatMap((term) => fixedParts(term, position)))];
  const [index, from, to] = ['k', 'from', 'to'].map((name) => variable(`${name}!fold`, INT));
  const parameters = args.map(({ sort }, at) => variable(`p${at}!fold`, sort));
  const [test, operand] = [filter, value].map((term) =>
    substitute(term, pairUp([position, ...args], [index, ...parameters])),
  );
  const definition = oncePerCheck(`${role} ${test.id} ${operand.id} ${parameters.map(({ id }) => id)}`, () =>
    defineFold(role, [from, to, ...parameters], { index, filter: test, value: operand }),
  );
  return apply(definition, [low, high, ...args]);
}
