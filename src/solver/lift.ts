import { ite } from '../logic/structures';
import { pairUp, substitute, substitution } from '../logic/substitute';
import { FALSE, subterms, type Term, TRUE } from '../logic/term';

const MOST_CONDITIONS = 3;
const MOST_PRODUCTS = 200;

function lifted(term: Term, conditions: readonly Term[]): Term {
  const [condition, ...rest] = conditions;
  if (!condition) return term;
  const [yes, no] = [TRUE, FALSE].map((value) => lifted(substitute(term, pairUp([condition], [value])), rest));
  return ite(condition, yes, no);
}

/** The conditions that choose among the values of a product's factors. */
function conditionsIn(term: Term, found: Set<Term>): Set<Term> {
  if (found.size > MOST_CONDITIONS) return found;
  if (term.op === 'ite') found.add(term.args[0]);
  if (term.op === 'ite' || term.op === 'sum' || term.op === 'product') {
    for (const arg of term.args.slice(term.op === 'ite' ? 1 : 0)) conditionsIn(arg, found);
  }
  return found;
}

/** Moves conditionals out of products, so that each case is a plain polynomial and most identities become linear. */
export function liftConditionals(facts: readonly Term[]): readonly Term[] {
  const products = subterms(facts).filter(
    ({ op, args, loose }) => op === 'product' && loose.length === 0 && args.some((arg) => arg.op === 'ite'),
  );
  if (products.length === 0 || products.length > MOST_PRODUCTS) return facts;
  const replacements = new Map<Term, Term>();
  for (const product of products) {
    const conditions = [...conditionsIn(product, new Set())];
    if (conditions.length <= MOST_CONDITIONS) replacements.set(product, lifted(product, conditions));
  }
  return facts.map(substitution(replacements));
}
