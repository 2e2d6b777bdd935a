// Leaves out hypotheses that are dear and unlikely to matter. What follows from fewer hypotheses follows from all.
import { conjuncts } from '../logic/boolean';
import { subterms, type Term } from '../logic/term';
import { isNonLinear } from './theories/products';

/** `near` keeps the dear hypotheses that share a subject with the goal, and `ground` those without a quantifier. */
export type Slice = 'near' | 'ground';

export function isQuantified({ op, args }: Term): boolean {
  return op === 'forall' || op === 'exists' || (op === 'eq' && args[0].sort.kind === 'array');
}

/** What a solver reasons about at some cost: arrays, data, functions, and the factors of products. */
function subjectsOf(term: Term): Set<unknown> {
  return new Set(
    subterms([term]).flatMap((part): unknown[] => {
      if (part.op === 'apply') return [part.definition];
      if (part.op === 'index' || part.op === 'perm')
        return subterms([part]).filter(({ sort }) => sort.kind === 'array');
      return isNonLinear(part) ? subterms(part.args).filter(({ op }) => op === 'var') : [];
    }),
  );
}

/** The goal is the last of the facts. */
export function sliced(facts: readonly Term[], slice: Slice): Term[] {
  const goal = facts[facts.length - 1];
  const own = new Set([...subjectsOf(goal), ...subterms([goal]).filter(({ sort }) => sort.kind === 'int')]);
  const matters = (hypothesis: Term): boolean => {
    const parts = subterms([hypothesis]);
    if (slice === 'ground') return !parts.some(isQuantified);
    const isDear = parts.some(
      (part) => isQuantified(part) || isNonLinear(part) || part.op === 'apply' || part.op === 'perm',
    );
    return !isDear || [...subjectsOf(hypothesis)].some((subject) => own.has(subject));
  };
  return [...facts.slice(0, -1).flatMap(conjuncts).filter(matters), goal];
}
