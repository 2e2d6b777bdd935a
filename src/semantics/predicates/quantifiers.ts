// The terms for quantifiers, once their ranges and bodies have been translated.
import type { Quantifier } from '../../core/core';
import { le, plus } from '../../logic/arithmetic';
import { all, and, conjuncts, disjuncts, implies, not } from '../../logic/boolean';
import { total } from '../../logic/builtins';
import { fold, inhabited } from '../../logic/folds';
import { forall, solveFor } from '../../logic/quantifiers';
import { ite, maximum, minimum } from '../../logic/structures';
import { int, type Term, TRUE, type Var } from '../../logic/term';

/** A bound variable, with the limits that its range sets. Both are inclusive. */
export interface Interval {
  readonly symbol: Var;
  readonly lower: readonly Term[];
  readonly upper: readonly Term[];
}

/** Whether the term says that one of the variables is an element of an array, as `v in a` does. */
function isLookUp(term: Term, symbols: readonly Var[]): term is Term & { op: 'exists' } {
  return (
    term.op === 'exists' && conjuncts(term.args[0]).some((part) => symbols.some((symbol) => solveFor(symbol, part)))
  );
}

/** What is said of every element `v` of an array is put as a claim about every index, which a solver can match. */
export function forEvery(symbols: readonly Var[], range: Term, body: Term): Term {
  if (body.op === 'eq' && body.args.some((side) => isLookUp(side, symbols))) {
    const [a, b] = body.args;
    return and(forEvery(symbols, and(range, a), b), forEvery(symbols, and(range, b), a));
  }
  const claim = implies(range, body);
  const premises = disjuncts(claim).map(not);
  const lookUp = premises.find((premise) => isLookUp(premise, symbols));
  if (!lookUp) return forall(symbols, claim);
  const others = premises.filter((premise) => premise !== lookUp);
  return forall([...symbols, ...lookUp.variables], not(and(lookUp.args[0], ...others)));
}

/** The value of a quantifier that gives a number, and what `max` and `min` need: that their range is not empty. */
export function overRange(
  kind: Exclude<Quantifier, 'forall' | 'exists'>,
  intervals: readonly Interval[],
  inRange: Term,
  body: Term,
): { value: Term; isInhabited: Term } {
  const implied = intervals.flatMap(({ symbol, lower, upper }) => [
    ...lower.map((low) => le(low, symbol)),
    ...upper.map((high) => le(symbol, high)),
  ]);
  let filter = all(conjuncts(inRange).filter((part) => !implied.includes(part)));
  let value = body;
  for (const [depth, { symbol, lower, upper }] of intervals.toReversed().entries()) {
    const [low, high] = [lower.reduce(maximum), plus(upper.reduce(minimum), 1)];
    if (kind === 'greatest' || kind === 'least') {
      value = fold(kind === 'greatest' ? 'max' : 'min', symbol, low, high, filter, value);
      filter = inhabited(symbol, low, high, filter);
      continue;
    }
    if (kind === 'product') value = fold(kind, symbol, low, high, filter, value);
    else if (kind === 'count' && depth === 0)
      value = total(kind, symbol, low, high, ite(and(filter, value), int(1), int(0)));
    else value = total('sum', symbol, low, high, ite(filter, value, int(0)));
    filter = TRUE;
  }
  return { value, isInhabited: filter };
}
