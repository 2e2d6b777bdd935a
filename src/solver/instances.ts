// Matching finds no witness that is not yet a term, such as `e + 1`. So the goal is also tried at the numbers at hand.
import { plus } from '../logic/arithmetic';
import { and, not, or } from '../logic/boolean';
import { pairUp, rebuild, substitute } from '../logic/substitute';
import { freeVariables, int, type Term } from '../logic/term';
import { isInteger } from '../logic/types';

const MOST_INSTANCES = 60;

function tuples(values: readonly Term[], length: number): Term[][] {
  return length === 0 ? [[]] : tuples(values, length - 1).flatMap((rest) => values.map((value) => [value, ...rest]));
}

/** The facts, with instances beside each universal quantifier of the last one. They must have been skolemised. */
export function withInstances(facts: readonly Term[]): Term[] {
  // The latest variables come first, since they are the witnesses and the present state.
  const numbers = freeVariables(...facts)
    .filter(({ sort }) => isInteger(sort))
    .sort((a, b) => b.id - a.id);
  const near = [int(0), ...numbers, int(1), ...numbers.flatMap((number) => [plus(number, 1), plus(number, -1)])];
  function visit(term: Term, positive: boolean): Term {
    if (term.op === 'not') return not(visit(term.args[0], !positive));
    if (term.op === 'and' || term.op === 'or')
      return rebuild(
        term,
        term.args.map((arg) => visit(arg, positive)),
      );
    if (term.op !== (positive ? 'forall' : 'exists') || !('variables' in term)) return term;
    const { variables } = term;
    if (!variables.every(({ sort }) => isInteger(sort))) return term;
    const values = near.slice(0, Math.floor(MOST_INSTANCES ** (1 / variables.length)));
    const instances = tuples(values, variables.length).map((tuple) =>
      substitute(term.args[0], pairUp(variables, tuple)),
    );
    return (positive ? and : or)(term, ...instances);
  }
  return facts.with(-1, visit(facts[facts.length - 1], true));
}
