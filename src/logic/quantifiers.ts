import { fromLinear, linear, scale, subtract } from './arithmetic';
import { all, and, any, conjuncts, not } from './boolean';
import { bind, pairUp, substitute } from './substitute';
import { FALSE, freshVariable, mentions, type Term, TRUE, type Var } from './term';
import { isInteger } from './types';

/** The term that `fact` makes `variable` equal to, if it is such an equation. */
export function solveFor(variable: Var, fact: Term): Term | undefined {
  if (fact === variable) return TRUE;
  if (fact === not(variable)) return FALSE;
  if (fact.op !== 'eq') return undefined;
  const [left, right] = fact.args;
  let solution: Term | undefined = left === variable ? right : right === variable ? left : undefined;
  if (isInteger(left.sort)) {
    const difference = linear(subtract(left, right));
    const coefficient = difference.monomials.get(variable);
    difference.monomials.delete(variable);
    solution = coefficient === 1n || coefficient === -1n ? scale(fromLinear(difference), -coefficient) : undefined;
  }
  return solution && !mentions(solution, variable) ? solution : undefined;
}

const MOST_ELIMINATED = 200;
const MOST_CASES = 8;

function existsBound(variables: readonly Var[], body: Term): Term {
  if (variables.length > MOST_ELIMINATED) return bind('exists', variables, body);
  const isFixed = (part: Term): boolean => !variables.some((variable) => part.loose.includes(variable));
  if (isFixed(body)) return body;
  if (body.op === 'or' && body.args.length <= MOST_CASES)
    return any(body.args.map((arg) => existsBound(variables, arg)));
  const parts = conjuncts(body);
  const open = parts.filter((part) => !isFixed(part));
  // The one-point rule.
  for (const part of open) {
    for (const variable of variables) {
      const solution = part.loose.includes(variable) && solveFor(variable, part);
      if (!solution) continue;
      const others = variables.filter((other) => other !== variable);
      return existsBound(others, substitute(body, pairUp([variable], [solution])));
    }
  }
  return and(all(parts.filter(isFixed)), bind('exists', variables, all(open)));
}

/** Quantifies over any variables, free or bound, and drops those that an equation fixes. */
export function exists(variables: readonly Var[], body: Term): Term {
  const bound = variables.map((each) => (each.bound ? each : freshVariable(each.name, each.sort, true)));
  const free = variables.filter((each) => !each.bound);
  const renamed = bound.filter((_, at) => !variables[at].bound);
  return existsBound(bound, free.length === 0 ? body : substitute(body, pairUp(free, renamed)));
}

export function forall(variables: readonly Var[], body: Term): Term {
  const dual = exists(variables, not(body));
  return dual.op === 'exists' ? bind('forall', dual.variables, not(dual.args[0])) : not(dual);
}
