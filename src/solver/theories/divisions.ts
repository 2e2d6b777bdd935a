// Z3 is erratic where a divisor is not a number. Most proofs need only that quotient and remainder are unique.
import { add, div, ge, gt, lt, mod, multiply, plus, subtract, within } from '../../logic/arithmetic';
import { and, implies, not } from '../../logic/boolean';
import { absolute, equal } from '../../logic/structures';
import { bind, rewriting } from '../../logic/substitute';
import { apply, define, int, oncePerCheck, subterms, type Term, variable } from '../../logic/term';
import { INT } from '../../logic/types';

const MOST_DIVISIONS = 10;
const MOST_SUGGESTED = 4;

export function dividesByUnknown({ op, args }: Term): boolean {
  return (op === 'div' || op === 'mod') && args[1].op !== 'int';
}

function definition(a: Term, b: Term): Term {
  const [quotient, remainder] = [div(a, b), mod(a, b)];
  return and(
    implies(
      not(equal(b, int(0))),
      and(equal(a, add(multiply(b, quotient), remainder)), within(int(0), remainder, absolute(b))),
    ),
    implies(and(ge(a, int(0)), gt(b, int(0))), and(within(int(0), quotient, plus(a, 1)), lt(remainder, plus(a, 1)))),
  );
}

function uniqueness(a: Term, b: Term, quotient: Term): Term {
  const remainder = subtract(a, multiply(b, quotient));
  return implies(within(int(0), remainder, b), and(equal(div(a, b), quotient), equal(mod(a, b), remainder)));
}

/** True facts about the divisions in `terms`. A quotient may be small, near another, or whatever multiplies the divisor. */
export function divisionLemmas(terms: readonly Term[]): Term[] {
  const ground = subterms(terms).filter(({ loose }) => loose.length === 0);
  const quotients = [...new Set(ground.filter(dividesByUnknown).map(({ args: [a, b] }) => div(a, b)))].slice(
    0,
    MOST_DIVISIONS,
  );
  return quotients.flatMap(({ args: [a, b] }, at) => {
    const factors = ground.flatMap(({ op, args }) =>
      op === 'product' && args.includes(b) ? [args.toSpliced(args.indexOf(b), 1).reduce(multiply)] : [],
    );
    const earlier = quotients.slice(0, at).filter(({ args }) => args[1] === b);
    const suggested = [int(0), ...[...factors, ...earlier].slice(0, MOST_SUGGESTED)];
    const nearby = suggested.flatMap((quotient) => [plus(quotient, -1), quotient, plus(quotient, 1)]);
    return [definition(a, b), ...nearby.map((quotient) => uniqueness(a, b, quotient))];
  });
}

/**
 * Where a quantifier divides by a number, as one over a heap does, Z3 is many times quicker if the quotient is an unknown
 * function between its limits, with no remainder beside it. Returns the terms in that form, and then those limits.
 */
export function withPlainQuotients(terms: readonly Term[]): {
  readonly terms: readonly Term[];
  readonly lemmas: Term[];
} {
  const byNumber = (term: Term): boolean =>
    (term.op === 'div' || term.op === 'mod') && term.args[1].op === 'int' && term.args[1].value !== 0n;
  if (!subterms(terms).some((part) => byNumber(part) && part.loose.length > 0)) return { terms, lemmas: [] };
  const x = variable('x!quotient', INT, true);
  const lemmas = new Set<Term>();
  const plain = rewriting((term) => {
    if (!byNumber(term)) return term;
    const [a, b] = term.args;
    const definition = oncePerCheck(`quotient ${b.id}`, () =>
      define('quotient', 'quotient', [variable('a!operand', INT)], INT),
    );
    const remainderOf = (value: Term): Term => subtract(value, multiply(b, apply(definition, [value])));
    lemmas.add(bind('forall', [x], within(int(0), remainderOf(x), absolute(b))));
    return term.op === 'div' ? apply(definition, [a]) : remainderOf(a);
  });
  return { terms: terms.map(plain), lemmas: [...lemmas] };
}
