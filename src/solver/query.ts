import { substitution } from '../logic/substitute';
import { type Definition, subterms, type Term } from '../logic/term';
import { typeContains } from '../logic/types';
import { dividesByUnknown, divisionLemmas } from './divisions';
import { lemmasFor, meaningOfPerm } from './lemmas';
import { liftConditionals, withoutProducts } from './products';
import { Script } from './script';
import { skolemise } from './skolemise';

export const TACTICS = {
  /** The quickest to start, and weaker on non-linear goals. */
  incremental: '(check-sat)',
  /** Takes products and divisions as unknown, and instantiates quantifiers only by matching. It is quick to give up, with a rough model. */
  matching: '(check-sat)',
  default: '(check-sat-using default)',
  equations: '(check-sat-using (then simplify propagate-values solve-eqs (! simplify :som true) smt))',
  quantifiers: '(check-sat-using (then simplify qe-light (or-else qsat (then qe smt))))',
} as const;

export interface Query {
  readonly facts: readonly Term[];
  readonly milliseconds: number;
  /** The terms whose values a model should give. */
  readonly observe?: readonly Term[];
  /** How often to unfold each recursive function; `all` leaves the equations to Z3. The default is once. */
  readonly unfoldings?: number | 'all';
  readonly tactic?: keyof typeof TACTICS;
  readonly seed?: number;
  /** With `matching`, leaves out all that is known of products. That is enough for most written proofs. */
  readonly bare?: boolean;
  /** Boolean variables taken as true. An `unsat` answer says which of them it needed. */
  readonly assumptions?: readonly Term[];
}

function isAbstract(term: Term): boolean {
  return (
    term.op === 'perm' ||
    (term.op === 'apply' && (term.definition.body !== undefined || term.definition.facts.length > 0))
  );
}

/** Known to the solver only by some facts, however often it unfolds. */
function isOpaque(term: Term): boolean {
  return (
    typeContains(term.sort, ({ kind }) => kind === 'set') ||
    (term.op === 'apply' &&
      !term.definition.body &&
      term.definition.role !== 'declared' &&
      term.definition.role !== 'domain')
  );
}

/** Whether one of the terms passes the test, or a part of the body of a function that they apply. */
function reaches(parts: readonly Term[], test: (term: Term) => boolean): boolean {
  const [seen, pending] = [new Set(parts), [...parts]];
  for (const part of pending) {
    if (test(part)) return true;
    if (part.op === 'apply' && part.definition.body) pending.push(...subterms([part.definition.body], seen));
  }
  return false;
}

/** Whether a model of these terms could give a function values that it does not have. */
export function hasFunctions(terms: readonly Term[]): boolean {
  return subterms(terms).some(isAbstract);
}

function withMeanings(facts: readonly Term[], observe: readonly Term[], unfoldings: number | 'all'): readonly Term[] {
  if (unfoldings !== 'all') {
    const ground = skolemise(facts);
    return [...ground, ...liftConditionals(lemmasFor([...ground, ...observe], unfoldings))];
  }
  const atoms = subterms(facts).filter(({ op }) => op === 'perm');
  return facts.map(substitution(new Map(atoms.map((atom) => [atom, meaningOfPerm(atom.args[0], atom.args[1])]))));
}

function withDivisions(facts: readonly Term[], observe: readonly Term[]): Term[] {
  const ground = skolemise(facts);
  return [...ground, ...divisionLemmas([...ground, ...observe])];
}

/** `observed` has the SMT constants for each term to observe. A model of the script is one of the facts if `exact`. */
export function scriptFor({ facts: given, observe = [], unfoldings = 1, tactic, bare }: Query): {
  script: Script;
  observed: string[][];
  exact: boolean;
} {
  const parts = subterms([...given, ...observe]);
  const abstract = parts.some(isAbstract);
  const lifted = abstract || parts.some(({ op }) => op === 'product') ? liftConditionals(given) : given;
  const meant = abstract ? withMeanings(lifted, observe, unfoldings) : lifted;
  const full = tactic === 'matching' && subterms(meant).some(dividesByUnknown) ? withDivisions(meant, observe) : meant;
  const both = [...full, ...observe];
  const linearised =
    tactic === 'matching' && subterms(both).some((part) => part.op === 'product' || dividesByUnknown(part));
  const { terms, lemmas } = linearised ? withoutProducts(both) : { terms: both, lemmas: [] };
  // Lemmas cannot reach an application under a universal quantifier, so at the deeper tries Z3 gets its equation.
  const quantified = new Set<Definition>(
    unfoldings === 1 || tactic === 'matching'
      ? []
      : subterms(full).flatMap((part) => (part.op === 'apply' && part.loose.length > 0 ? [part.definition] : [])),
  );
  const script = new Script((definition) => unfoldings === 'all' || quantified.has(definition));
  script.assert([...terms.slice(0, full.length), ...(bare ? [] : lemmas)]);
  const observed = terms.slice(full.length).map((term) => script.observe(term));
  return { script, observed, exact: !linearised && (!abstract || unfoldings === 'all') && !reaches(parts, isOpaque) };
}
