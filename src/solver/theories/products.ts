import { div, ge, le, lt, multiply, negate, scale, subtract } from '../../logic/arithmetic';
import { and, implies } from '../../logic/boolean';
import { equal, ite } from '../../logic/structures';
import { bind, pairUp, rebuild, rewriting, substitute, substitution } from '../../logic/substitute';
import {
  apply,
  type Definition,
  define,
  FALSE,
  freshVariable,
  int,
  oncePerCheck,
  subterms,
  type Term,
  TRUE,
  variable,
} from '../../logic/term';
import { INT } from '../../logic/types';
import { dividesByUnknown } from './divisions';

const MOST_CONDITIONS = 3;
const MOST_PRODUCTS = 200;
/** The products of the facts themselves come first. Those that lemmas bring in seldom need their signs known. */
const MOST_WITH_SIGNS = 10;

export function isNonLinear(term: Term): boolean {
  return term.op === 'product' || dividesByUnknown(term);
}

function lifted(term: Term, conditions: readonly Term[]): Term {
  const [condition, ...rest] = conditions;
  if (!condition) return term;
  const [yes, no] = [TRUE, FALSE].map((value) => lifted(substitute(term, pairUp([condition], [value])), rest));
  return ite(condition, yes, no);
}

/** The conditions that choose among the values of the arguments. */
function conditionsIn(term: Term, found: Set<Term>, seen: Set<Term>): Set<Term> {
  if (found.size > MOST_CONDITIONS || seen.has(term)) return found;
  seen.add(term);
  if (term.op === 'ite') found.add(term.args[0]);
  if (term.op === 'ite' || term.op === 'sum' || splitsCases(term)) {
    for (const arg of term.args.slice(term.op === 'ite' ? 1 : 0)) conditionsIn(arg, found, seen);
  }
  return found;
}

function splitsCases(term: Term): boolean {
  return term.op === 'product' || (term.op === 'apply' && term.definition.body !== undefined);
}

/** Moves conditionals out of products and applications, so that each case has the very terms that the hypotheses have. */
export function liftConditionals(facts: readonly Term[]): readonly Term[] {
  const holders = subterms(facts).filter((term) => splitsCases(term) && term.loose.length === 0);
  if (holders.length > MOST_PRODUCTS) return facts;
  const replacements = new Map<Term, Term>();
  for (const holder of holders) {
    const conditions = [...conditionsIn(holder, new Set(), new Set())];
    if (conditions.length > 0 && conditions.length <= MOST_CONDITIONS)
      replacements.set(holder, lifted(holder, conditions));
  }
  return replacements.size === 0 ? facts : facts.map(substitution(replacements));
}

/** What is linear about `result = a * b`. */
function productLemma(result: Term, a: Term, b: Term): Term {
  const [zero, one] = [int(0), int(1)];
  const sides = [
    [a, b],
    [b, a],
  ].flatMap(([x, y]) => [
    implies(equal(x, zero), equal(result, zero)),
    implies(equal(x, one), equal(result, y)),
    implies(and(ge(x, one), ge(y, zero)), ge(result, y)),
    implies(and(ge(x, int(2)), ge(y, zero)), ge(result, scale(y, 2n))),
    implies(and(ge(x, one), le(y, zero)), le(result, y)),
  ]);
  return and(...sides, implies(and(lt(a, zero), lt(b, zero)), and(ge(result, negate(a)), ge(result, negate(b)))));
}

function unknownOperator(name: string): Definition {
  return oncePerCheck(name, () =>
    define(name, 'declared', [variable('a!operand', INT), variable('b!operand', INT)], INT),
  );
}

/** `(a % 10) * b` is `a * b - 10 * (a / 10) * b`, which may cancel against what is beside it. */
function withoutRemainders(): (term: Term) => Term {
  const spelt = (factor: Term): Term => {
    const [a, b] = factor.args;
    return factor.op === 'mod' && b.op === 'int' && b.value !== 0n ? subtract(a, multiply(b, div(a, b))) : factor;
  };
  return rewriting((term) => (term.op === 'product' ? term.args.map(spelt).reduce(multiply) : term));
}

/**
 * Makes each product, and each division by an unknown, an unknown function of which only the lemmas are known.
 * Z3 then answers at once, where it might otherwise search long for a model that nobody needs.
 */
export function withoutProducts(terms: readonly Term[]): { readonly terms: Term[]; readonly lemmas: Term[] } {
  const times = unknownOperator('times');
  const lemmas: Term[] = [];
  const stated = new Set<Term>();
  const product = (a: Term, b: Term): Term => {
    const result = apply(times, [a, b]);
    if (result.loose.length === 0 && !stated.has(result))
      lemmas.push(
        stated.size < MOST_WITH_SIGNS ? productLemma(result, a, b) : TRUE,
        equal(result, apply(times, [b, a])),
      );
    stated.add(result);
    return result;
  };
  const replace = (term: Term, args: readonly Term[]): Term => {
    if (term.op === 'product') return args.reduce(product);
    return dividesByUnknown(term)
      ? apply(unknownOperator(term.op === 'div' ? 'quotient' : 'remainder'), args)
      : rebuild(term, args);
  };
  const done = new Map<Term, Term>();
  const rewrite = (term: Term): Term => {
    const result = done.get(term) ?? replace(term, term.args.map(rewrite));
    done.set(term, result);
    return result;
  };
  const rewritten = terms.map(withoutRemainders()).map(rewrite);
  // The factors of an instance may come in another order than those of the same product elsewhere.
  if ([...stated].some(({ loose }) => loose.length > 0)) {
    const [a, b] = ['a', 'b'].map((name) => freshVariable(name, INT, true));
    lemmas.push(bind('forall', [a, b], equal(apply(times, [a, b]), apply(times, [b, a]))));
  }
  return { terms: rewritten, lemmas };
}
