// What the rest of the program requires at a cut: the conjuncts of its weakest precondition.
import { all, and, conjuncts, disjuncts, implies, not, or } from '../../logic/boolean';
import { everyIndex } from '../../logic/builtins';
import { equal, index, length } from '../../logic/structures';
import { bind, pairUp, substitute } from '../../logic/substitute';
import { subterms, type Term, TRUE } from '../../logic/term';
import type { Obligation } from '../../semantics/predicates/encoder';
import { type CutPoint, isSmall } from './cut-point';

export type Demand = Pick<Obligation, 'reach' | 'claim'>;

export interface Requirements {
  /** The conjuncts that must hold later, as they would read at the point. */
  readonly claims: readonly Term[];
  /** For those that are needed only after some tests: the claim under those tests. */
  readonly guarded: ReadonlyMap<Term, Term>;
}

const MOST_CLAIMS = 40;

/** Conjuncts, also from under a universal quantifier and from the end of an implication. */
function parts(claim: Term): Term[] {
  return conjuncts(claim).flatMap((part) => {
    const inner = part.op === 'forall' ? part.args[0] : part;
    const options = disjuncts(inner);
    const last = conjuncts(options.at(-1) ?? inner);
    if (last.length < 2 || options.length < 2) return [part];
    return last
      .map((each) => or(...options.slice(0, -1), each))
      .map((each) => (part.op === 'forall' ? bind('forall', part.variables, each) : each));
  });
}

/** What must hold of an array after some stores is often kept of the array itself. */
function withoutStores(term: Term): Term {
  const whole = (array: Term): Term =>
    array.op === 'store' ? whole(array.args[0]) : array.op === 'ite' ? whole(array.args[2]) : array;
  return substitute(
    term,
    new Map(
      subterms([term]).flatMap((part) =>
        part.sort.kind === 'array' && part !== whole(part) ? [[part, whole(part)]] : [],
      ),
    ),
  );
}

/** Equality of arrays as a quantifier, whose range can then be narrowed. */
function elementwise(term: Term): Term {
  const equalities = subterms([term]).filter(({ op, args }) => op === 'eq' && args[0].sort.kind === 'array');
  const spelt = ({ args: [a, b] }: Term): Term =>
    and(
      equal(length(a), length(b)),
      everyIndex(a, (at) => equal(index(a, at), index(b, at))),
    );
  return substitute(term, pairUp(equalities, equalities.map(spelt)));
}

export function requirementsAt(point: CutPoint, demands: readonly Demand[]): Requirements {
  const [claims, guarded] = [new Set<Term>(), new Map<Term, Term>()];
  const flags = point.cut.assumed.map(({ flag }): Term => flag);
  const known = new Set(point.cut.assumed.flatMap(({ reach }) => conjuncts(reach)));
  for (const { reach, claim } of demands) {
    if (claims.size > MOST_CLAIMS || !subterms([reach]).some((part) => flags.includes(part))) continue;
    const tests = conjuncts(reach).filter((test) => !known.has(test) && test.op !== 'forall' && isSmall(test));
    const premise = all(tests.flatMap((test) => point.express(test).slice(0, 1)));
    for (const need of [
      ...parts(elementwise(withoutStores(claim))),
      ...conjuncts(claim).filter(({ op }) => op === 'perm'),
    ]
      .filter(isSmall)
      .flatMap((part) => point.express(part))) {
      claims.add(need);
      if (isSmall(implies(premise, need))) guarded.set(need, and(guarded.get(need) ?? TRUE, implies(premise, need)));
      // What is needed only under a condition is often kept all along.
      const options = need.op === 'or' ? need.args : need.op === 'ite' ? need.args.slice(1) : [];
      const quantified = subterms([need]).filter(
        ({ op, loose }) => (op === 'forall' || op === 'exists') && loose.length === 0,
      );
      for (const option of [
        ...options,
        ...quantified.map((each) => (each.op === 'exists' && each !== need ? not(each) : each)),
      ])
        claims.add(option);
    }
  }
  return { claims: [...claims], guarded };
}
