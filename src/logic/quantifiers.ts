import { fromLinear, le, linear, plus, scale, subtract } from './arithmetic';
import { all, and, any, conjuncts, disjuncts, not } from './boolean';
import { bind, pairUp, substitute } from './substitute';
import { FALSE, freshVariable, mentions, subterms, type Term, TRUE, type Var } from './term';
import { isInteger } from './types';

/** The term that `fact` makes `variable` equal to, if it is such an equation. */
export function solveFor(variable: Var, fact: Term): Term | undefined {
  if (fact === variable) return TRUE;
  if (fact === not(variable)) return FALSE;
  if (fact.op !== 'eq' && !(fact.op === 'apply' && fact.definition.setOperator === 'same')) return undefined;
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
const LARGEST_ELIMINATED = 80;

/** `variable >= limit` or `variable <= limit`, if that is what the literal says. */
function limitIn(variable: Var, literal: Term): { readonly isLower: boolean; readonly limit: Term } | undefined {
  const atom = literal.op === 'not' ? literal.args[0] : literal;
  if (atom.op !== 'le') return undefined;
  const excess = linear(
    atom === literal ? subtract(atom.args[0], atom.args[1]) : plus(subtract(atom.args[1], atom.args[0]), 1),
  );
  const coefficient = excess.monomials.get(variable);
  excess.monomials.delete(variable);
  const limit = (coefficient === 1n || coefficient === -1n) && scale(fromLinear(excess), -coefficient);
  return limit && !limit.loose.includes(variable) ? { isLower: coefficient < 0n, limit } : undefined;
}

/** Whether the variable is only ever compared, as an index is in a condition for being defined. */
function isOnlyCompared(variable: Var, term: Term): boolean {
  if (!term.loose.includes(variable) || limitIn(variable, term)) return true;
  const inner = term.op === 'not' ? term.args[0] : term;
  return (inner.op === 'and' || inner.op === 'or') && inner.args.every((arg) => isOnlyCompared(variable, arg));
}

/** Fourier and Motzkin: there is room for a value if each lower limit is at most each upper one. */
function eliminated(variable: Var, parts: readonly Term[]): Term | undefined {
  const own = parts.filter(({ loose }) => loose.includes(variable));
  if (
    own.length > MOST_CASES ||
    subterms(own).length > LARGEST_ELIMINATED ||
    !own.every((part) => isOnlyCompared(variable, part))
  )
    return undefined;
  const branching = own.filter((part) => !limitIn(variable, part));
  const others = parts.filter((part) => !own.includes(part));
  if (branching.length > 2) return undefined;
  if (branching.length > 0) {
    const rest = own.filter((part) => part !== branching[0]);
    return and(...others, any(disjuncts(branching[0]).map((option) => existsBound([variable], and(...rest, option)))));
  }
  const limits = own.flatMap((part) => limitIn(variable, part) ?? []);
  const room = limits.flatMap((low) =>
    limits.flatMap((high) => (low.isLower && !high.isLower ? [le(low.limit, high.limit)] : [])),
  );
  return all([...others, ...room]);
}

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
  for (const variable of variables) {
    const without = body.loose.includes(variable) && eliminated(variable, parts);
    if (without)
      return existsBound(
        variables.filter((other) => other !== variable),
        without,
      );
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

const MOST_DISTRIBUTED = 24;

function asUniversal(term: Term): { readonly variables: readonly Var[]; readonly body: Term } | undefined {
  if (term.op === 'forall') return { variables: term.variables, body: term.args[0] };
  const denied = term.op === 'not' ? term.args[0] : undefined;
  return denied?.op === 'exists' ? { variables: denied.variables, body: not(denied.args[0]) } : undefined;
}

/** The clauses of a formula, where it can be split without copying any but its premises. Each has its inner variables. */
function clausesOf(body: Term): { readonly variables: readonly Var[]; readonly clause: Term }[] {
  return conjuncts(body).flatMap((part) => {
    const own = asUniversal(part);
    if (own)
      return clausesOf(own.body).map(({ variables, clause }) => ({
        variables: [...own.variables, ...variables],
        clause,
      }));
    const options = disjuncts(part);
    const last = options.findLast((option) => option !== part && (asUniversal(option) || conjuncts(option).length > 1));
    const others = options.filter((option) => option !== last);
    const inner = last ? clausesOf(last) : [];
    const captures = inner.some(({ variables }) =>
      variables.some((each) => others.some(({ loose }) => loose.includes(each))),
    );
    if (!last || captures) return [{ variables: [], clause: part }];
    return inner.map(({ variables, clause }) => ({ variables, clause: any([...others, clause]) }));
  });
}

/**
 * The same as `forall`, taken clause by clause. In a condition for being defined most variables can then be eliminated,
 * and the rest have triggers.
 */
export function forallByClauses(variables: readonly Var[], body: Term): Term {
  const whole = forall(variables, body);
  const clauses = subterms([whole]).some(({ op }) => op === 'forall' || op === 'exists') ? clausesOf(body) : [];
  if (clauses.length === 0 || clauses.length > MOST_DISTRIBUTED) return whole;
  return all(clauses.map((each) => forall([...new Set([...variables, ...each.variables])], each.clause)));
}
