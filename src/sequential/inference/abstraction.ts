// Boolean abstraction: hides quantifiers and functions from queries about linear facts.
import { substitution } from '../../logic/substitute';
import { freshVariable, type Term } from '../../logic/term';

function isDear(term: Term): boolean {
  if (term.op === 'apply') return term.definition.role !== 'size';
  return (
    term.op === 'forall' ||
    term.op === 'exists' ||
    term.op === 'perm' ||
    (term.op === 'eq' && term.args[0].sort.kind === 'array')
  );
}

/**
 * Makes a function that turns each quantifier and each application into an unknown. What follows from hypotheses
 * abstracted in this way follows from the hypotheses, and most linear facts do, at a fraction of the cost.
 */
export function booleanAbstraction(): (term: Term) => Term {
  return substitution({
    get: (term) => (isDear(term) && term.loose.length === 0 ? freshVariable('atom', term.sort) : undefined),
    values: () => [],
  });
}
