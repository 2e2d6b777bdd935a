// True facts that relate two powers: squaring the base, and adding or doubling exponents.
import { add, ge, le, lt, multiply, plus, scale } from '../../logic/arithmetic';
import { and, implies } from '../../logic/boolean';
import { equal } from '../../logic/structures';
import { FALSE, int, type Term, TRUE } from '../../logic/term';

export function powerPairLemma(a: Term, b: Term, depth: number): Term {
  const [[x, m], [y, n]] = [a.args, b.args];
  const squared = x === multiply(y, y) || (depth > 1 && x !== y) ? and(equal(x, multiply(y, y)), ge(m, int(0))) : FALSE;
  return and(
    implies(and(squared, equal(n, scale(m, 2n))), equal(a, b)),
    implies(and(squared, equal(n, plus(scale(m, 2n), 1))), equal(multiply(a, y), b)),
    x === y && depth > 1 ? implies(and(ge(x, int(2)), ge(m, int(0)), lt(m, n)), le(multiply(x, a), b)) : TRUE,
    x === y && n === scale(m, 2n) ? implies(ge(m, int(0)), equal(multiply(a, a), b)) : TRUE,
  );
}

export function powerProductLemmas([a, b]: readonly Term[], powers: readonly Term[]): Term[] {
  return powers
    .filter(
      ({ args }) =>
        a.id < b.id && args[0] === a.args[0] && args[0] === b.args[0] && args[1] === add(a.args[1], b.args[1]),
    )
    .map((product) => implies(and(ge(a.args[1], int(0)), ge(b.args[1], int(0))), equal(product, multiply(a, b))));
}
