// Matching cannot solve `k + d` for `k`. So a quantifier is restated, with the same meaning, over the index that it reads.
import { add, linear, negate, subtract } from '../logic/arithmetic';
import { all, and, any, implies, not, or } from '../logic/boolean';
import { forallByClauses } from '../logic/quantifiers';
import { bind, pairUp, rewriting, substitute } from '../logic/substitute';
import { subterms, type Term, type Var } from '../logic/term';
import { candidatesIn, isQuantifier, ownVariables, type Quantifier, triggersOf } from './triggers';

const MOST_SPLITS = 3;
const MOST_SHIFTS = 2;

/** The same quantifier, with the variable ranging over a place such as `k + d` in `a[k + d]`. One for each such place. */
function shifts({ op, variables, args, loose }: Quantifier, variable: Var): Term[] {
  const inScope = (term: Term): boolean => term.loose.every((each) => variables.includes(each) || loose.includes(each));
  const places = subterms(args).flatMap((part) => (part.op === 'index' || part.op === 'apply' ? part.args : []));
  return [...new Set(places.filter((each) => each.op === 'sum' && inScope(each)))].flatMap((place) => {
    const sign = linear(place).monomials.get(variable);
    const offset = sign === 1n ? subtract(place, variable) : add(place, variable);
    if ((sign !== 1n && sign !== -1n) || offset.loose.includes(variable)) return [];
    const value = sign === 1n ? subtract(variable, offset) : add(negate(variable), offset);
    return bind(op, variables, substitute(args[0], pairUp([variable], [value])));
  });
}

/** An element of `a ++ b` is one of `a`, or one of `b` at another index. Each case becomes a quantifier, to be shifted by itself. */
function byCases(term: Term, splits = MOST_SPLITS): Term {
  if (!isQuantifier(term)) return term;
  const { op, variables, args, loose } = term;
  const isOffset = (part: Term): boolean =>
    part.op === 'index' && part.args[1].op === 'sum' && ownVariables(part.args[1], variables).length > 0;
  const leadsToOffset = (part: Term): boolean =>
    isOffset(part) || (part.op === 'ite' && subterms(part.args.slice(1)).some(isOffset));
  const choice = subterms(args).findLast(
    (part) =>
      part.op === 'ite' &&
      part.sort.kind !== 'bool' &&
      part.loose.every((each) => variables.includes(each) || loose.includes(each)) &&
      part.args.slice(1).some(leadsToOffset),
  );
  if (!choice || splits === 0) return shifted(term);
  const cases = [choice.args[0], not(choice.args[0])].map((condition, at) => {
    const body = substitute(args[0], pairUp([choice], [choice.args[at + 1]]));
    return byCases(bind(op, variables, (op === 'forall' ? implies : and)(condition, body)), splits - 1);
  });
  return op === 'forall' ? all(cases) : any(cases);
}

/** For each variable that no trigger could match as it stands. */
function shifted(quantifier: Quantifier): Term {
  return quantifier.variables.reduce((current: Term, variable) => {
    if (!isQuantifier(current) || candidatesIn(current).some(({ loose }) => loose.includes(variable))) return current;
    return shifts(current, variable)[0] ?? current;
  }, quantifier);
}

/**
 * The same facts, in a form in which more of their quantifiers have triggers. With `everyWay`, a quantifier over one
 * variable is also stated once for each further place that it reads.
 */
export function withPlainIndices(everyWay: boolean): (term: Term) => Term {
  return rewriting((term) => {
    if (!isQuantifier(term)) return term;
    const plain = byCases(term);
    // A variable that is only compared with an inner one may be eliminated once they are bound together.
    if (isQuantifier(plain) && !triggersOf(plain, 1)) {
      const { op, variables, args } = plain;
      return op === 'forall' ? forallByClauses(variables, args[0]) : not(forallByClauses(variables, not(args[0])));
    }
    if (!everyWay || term.variables.length > 1) return plain;
    return (term.op === 'forall' ? and : or)(plain, ...shifts(term, term.variables[0]).slice(0, MOST_SHIFTS));
  });
}
