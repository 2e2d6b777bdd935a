// What follows from the polarity of a subformula.
import { pairUp, rebuild, substitute } from '../logic/substitute';
import { freshVariable, subterms, type Term } from '../logic/term';

/** Names the witness of each outermost existential claim, so that lemmas can be stated about it. */
export function skolemise(facts: readonly Term[]): Term[] {
  const done = [new Map<Term, Term>(), new Map<Term, Term>()];
  function visit(term: Term, positive: boolean): Term {
    const known = done[Number(positive)];
    let result = known.get(term);
    if (result) return result;
    if (term.op === 'and' || term.op === 'or' || term.op === 'not') {
      result = rebuild(
        term,
        term.args.map((arg) => visit(arg, term.op === 'not' ? !positive : positive)),
      );
    } else if ((term.op === 'exists' && positive) || (term.op === 'forall' && !positive)) {
      const witnesses = term.variables.map(({ name, sort }) => freshVariable(name, sort));
      result = visit(substitute(term.args[0], pairUp(term.variables, witnesses)), positive);
    }
    known.set(term, result ?? term);
    return result ?? term;
  }
  return facts.map((fact) => visit(fact, true));
}

/** The parts of the facts that it may help them to make false. Anything within `observed` may be. */
export function deniedIn(facts: readonly Term[], observed: readonly Term[]): Set<Term> {
  const [affirmed, denied] = [new Set<Term>(), new Set<Term>(subterms(observed))];
  const both = new Set<Term>();
  function visit(term: Term, positive: boolean): void {
    const known = positive ? affirmed : denied;
    if (known.has(term)) return;
    known.add(term);
    if (term.op === 'not') visit(term.args[0], !positive);
    else if (['and', 'or', 'forall', 'exists'].includes(term.op)) for (const arg of term.args) visit(arg, positive);
    else subterms(term.args, both);
  }
  for (const fact of facts) visit(fact, true);
  return new Set([...denied, ...both]);
}
