// Leaves out hypotheses that are dear and unlikely to matter. What follows from fewer hypotheses follows from all.
import { conjuncts } from '../logic/boolean';
import { freeVariables, subterms, type Term } from '../logic/term';
import { isNonLinear } from './theories/products';

/** `near` keeps the dear hypotheses that share a subject with the goal, `ground` those without a quantifier, and `linear` none. */
export type Slice = 'near' | 'ground' | 'linear';

export function isQuantified({ op, args }: Term): boolean {
  return op === 'forall' || op === 'exists' || (op === 'eq' && args[0].sort.kind === 'array');
}

/** What is dearest to reason about in a term: its functions, or failing those its arrays and the factors of its products. */
function subjectsOf(term: Term): unknown[] {
  const parts = subterms([term]);
  const functions = parts.flatMap((part): unknown[] =>
    part.op === 'apply' ? [part.definition] : part.op === 'perm' ? [part.op] : [],
  );
  if (functions.length > 0) return functions;
  const factors = subterms(parts.filter(isNonLinear)).filter(({ op }) => op === 'var');
  return [...factors, ...parts.filter(({ sort }) => sort.kind === 'array')];
}

function isDear(part: Term): boolean {
  return isQuantified(part) || isNonLinear(part) || part.op === 'apply' || part.op === 'perm';
}

/** The goal is the last of the facts. */
export function sliced(facts: readonly Term[], slice: Slice): Term[] {
  const goal = facts[facts.length - 1];
  const own = new Set([...subjectsOf(goal), ...freeVariables(goal).filter(({ sort }) => sort.kind === 'int')]);
  const matters = (hypothesis: Term): boolean => {
    const parts = subterms([hypothesis]);
    if (slice === 'ground') return !parts.some(isQuantified);
    return !parts.some(isDear) || (slice === 'near' && subjectsOf(hypothesis).some((subject) => own.has(subject)));
  };
  return [...facts.slice(0, -1).flatMap(conjuncts).filter(matters), goal];
}
