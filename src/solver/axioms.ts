// Ground lemmas cannot reach a function that is applied under a quantifier, so Z3 gets its equation and its facts as
// axioms. Fuel keeps an equation from unfolding for ever: the recursive calls apply a copy of the function that has one
// unfolding less, and all the copies are equal.
import { all } from '../logic/boolean';
import { identical } from '../logic/structures';
import { instantiate, rewriting } from '../logic/substitute';
import {
  type Application,
  apply,
  type Definition,
  define,
  freshVariable,
  subterms,
  type Term,
  TRUE,
  type Var,
} from '../logic/term';
import { splitLemma } from './theories/sums';

export interface Axiom {
  readonly variables: readonly Var[];
  readonly trigger: Term;
  readonly claim: Term;
}

export function appliedIn(terms: readonly (Term | undefined)[]): Definition[] {
  return subterms(terms.filter((term) => term !== undefined)).flatMap((part) =>
    part.op === 'apply' ? [part.definition] : [],
  );
}

/** These, and all that their equations and facts apply. */
export function closureOf(definitions: Iterable<Definition>): Set<Definition> {
  const found = new Set(definitions);
  for (const { body, facts } of found) for (const other of appliedIn([body, ...facts])) found.add(other);
  return found;
}

export class Axioms {
  readonly all: Axiom[] = [];
  private readonly copies = new Map<Definition, Definition[]>();

  /** For the functions that `facts` apply under a quantifier. Each application there is unfolded `fuel` times. */
  constructor(facts: readonly Term[], fuel: number) {
    const quantified = subterms(facts).filter(({ loose }) => loose.length > 0);
    const definitions = closureOf(quantified.flatMap((part) => (part.op === 'apply' ? [part.definition] : [])));
    const reaches = new Map([...definitions].map((each) => [each, closureOf(appliedIn([each.body]))]));
    for (const definition of definitions) {
      const { name, parameters, result } = definition;
      const count = reaches.get(definition)?.has(definition) ? fuel : 0;
      const lower = Array.from({ length: count }, () => define(name, 'declared', parameters, result));
      this.copies.set(definition, [...lower, definition]);
    }
    for (const definition of definitions)
      this.state(definition, (callee) => reaches.get(callee)?.has(definition) ?? false);
  }

  /** The term with each function that `picks` replaced by its copy that has so much fuel. */
  private withFuel(term: Term, fuel: number, picks: (definition: Definition) => boolean): Term {
    return rewriting((part) => {
      const copy = part.op === 'apply' && picks(part.definition) && this.copies.get(part.definition)?.[fuel];
      return copy ? apply(copy, part.args) : part;
    })(term);
  }

  /** A trigger in this form also matches the terms that the last unfolding makes. */
  spent(term: Term): Term {
    return this.withFuel(term, 0, () => true);
  }

  private state(definition: Definition, recurs: (callee: Definition) => boolean): void {
    const { parameters, body, facts } = definition;
    const variables = parameters.map(({ name, sort }) => freshVariable(name, sort, true));
    const copies = (this.copies.get(definition) as Definition[]).map((copy) => apply(copy, variables));
    const here = (term: Term): Term => instantiate(definition, term, variables);
    const add = (trigger: Term, claim: Term): void => {
      if (claim !== TRUE) this.all.push({ variables, trigger, claim });
    };
    if (copies.length === 1 && body) add(copies[0], identical(copies[0], here(body)));
    for (const [below, own] of copies.slice(1).entries()) {
      const unfolded = this.withFuel(here(body as Term), below, recurs);
      add(own, all([identical(own, copies[below]), identical(own, unfolded)]));
    }
    const split = definition.summand ? [splitLemma(apply(definition, parameters) as Application)] : [];
    add(copies[0], this.withFuel(here(all([...facts, ...split])), 0, recurs));
  }
}
