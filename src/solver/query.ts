// From facts, and the way in which the solver is to take them, to a script.
import { listingOf } from '../logic/sets';
import { bind, instantiate, rewriting } from '../logic/substitute';
import { type Application, type Definition, subterms, type Term } from '../logic/term';
import { Axioms, appliedIn, closureOf } from './axioms';
import { isExact } from './exactness';
import { withPlainIndices } from './indices';
import { withInstances } from './instances';
import { lemmasFor } from './lemmas';
import { Script } from './script';
import { skolemise } from './skolemise';
import { type Slice, sliced } from './slicing';
import { dividesByUnknown, divisionLemmas, withPlainQuotients } from './theories/divisions';
import { meaningOfPerm } from './theories/permutations';
import { isNonLinear, liftConditionals, withoutProducts } from './theories/products';
import { type Quantifier, type Triggers, triggersOf } from './triggers';

export const TACTICS = {
  /** The quickest to start, and weaker on non-linear goals. */
  incremental: '(check-sat)',
  /** Takes products and divisions as unknown, and instantiates quantifiers only by matching. It is quick to give up, with a rough model. */
  matching: '(check-sat)',
  default: '(check-sat-using default)',
  equations: '(check-sat-using (then simplify propagate-values solve-eqs (! simplify :som true) smt))',
  quantifiers: '(check-sat-using (then simplify qe-light (or-else qsat (then qe smt))))',
} as const;

/** One way of putting facts to the solver. */
export interface Configuration {
  readonly tactic?: keyof typeof TACTICS;
  /** How often to unfold each application of a recursive function; `all` leaves the equations to Z3. The default is once. */
  readonly unfoldings?: number | 'all';
  /** With `matching`: we choose the triggers, and a function under a quantifier is unfolded this often. */
  readonly fuel?: number;
  /** With `matching`: whether products are left to Z3, or are unknown with nothing known of them. By default they have lemmas. */
  readonly products?: 'exact' | 'bare';
  /** Keeps the calls of functions that do not recur, which make good triggers. By default they are expanded. */
  readonly folded?: boolean;
  /** With `fuel`: `forall k :: P(a[k], b[k + d])` is matched on the elements of `b` too. */
  readonly shifts?: boolean;
  /** Lets Z3 match every term, and not only those that bear on the case at hand. */
  readonly eager?: boolean;
  /** These two take the last fact as the goal. */
  readonly slice?: Slice;
  readonly instances?: boolean;
  readonly seed?: number;
}

export interface Query extends Configuration {
  readonly facts: readonly Term[];
  /** The most that Z3 may spend. */
  readonly work: number;
  /** The terms whose values a model should give. */
  readonly observe?: readonly Term[];
  /** Boolean variables taken as true. An `unsat` answer says which of them it needed. */
  readonly assumptions?: readonly Term[];
}

export interface Encoded {
  readonly script: Script;
  /** The SMT constants for each term to observe. */
  readonly observed: readonly string[][];
  /** Whether a model of the script is one of the facts. */
  readonly exact: boolean;
  /** Whether Z3 may do much that it does not count as work. */
  readonly needsTimer: boolean;
}

function isAbstract(term: Term): boolean {
  return (
    term.op === 'perm' ||
    (term.op === 'apply' && (term.definition.body !== undefined || term.definition.facts.length > 0))
  );
}

export function isAbbreviation(term: Term): term is Application {
  return term.op === 'apply' && term.definition.role === 'abbreviation';
}

/** Whether a model of these terms could give a function values that it does not have. */
export function hasFunctions(terms: readonly Term[]): boolean {
  return subterms(terms).some(isAbstract);
}

/** Replaces each call of a function that does not recur by its body. */
export function expanded(terms: readonly Term[]): readonly Term[] {
  if (!subterms(terms).some(isAbbreviation)) return terms;
  const expand = rewriting(
    (term): Term =>
      isAbbreviation(term) ? instantiate(term.definition, expand(term.definition.body as Term), term.args) : term,
  );
  return terms.map(expand);
}

/** Z3 is given every equation, so that its models are exact. */
function withEquations(facts: readonly Term[], observe: readonly Term[]): Omit<Encoded, 'needsTimer'> {
  const spelt = rewriting((term) => (term.op === 'perm' ? meaningOfPerm(term.args[0], term.args[1]) : term));
  const equationOf = ({ body }: Definition): Term | undefined => body && spelt(body);
  const [asserted, watched] = [facts.map(spelt), observe.map(spelt)];
  const exact = isExact([...asserted, ...watched], equationOf);
  const script = new Script({ equationOf });
  script.assert(exact ? asserted : [...asserted, ...lemmasFor(asserted, 0, watched)]);
  return { script, observed: watched.map((term) => script.observe(term)), exact };
}

function withLemmas(facts: readonly Term[], observe: readonly Term[], query: Query): readonly Term[] {
  const { unfoldings = 1, tactic, instances, fuel } = query;
  const parts = subterms([...facts, ...observe]);
  const divides = (terms: readonly Term[]): boolean => tactic === 'matching' && terms.some(dividesByUnknown);
  if (!parts.some(isAbstract) && !divides(parts) && !instances) return facts;
  const ground = instances ? skolemise(withInstances(skolemise(facts))) : skolemise(facts);
  const known = [...ground, ...liftConditionals(lemmasFor(ground, unfoldings as number, observe, fuel !== undefined))];
  return divides(subterms(known)) ? [...known, ...divisionLemmas([...known, ...observe])] : known;
}

/** The proved lemmas about the functions that the facts lead to. */
function writtenLemmas(facts: readonly Term[], { folded }: Query): readonly Term[] {
  const lemmas = [...new Set([...closureOf(appliedIn(facts))].flatMap((definition) => definition.lemmas ?? []))];
  return folded ? lemmas : expanded(lemmas);
}

/** Z3 is given instances of the equations, and perhaps axioms. */
function withUnfoldings(given: readonly Term[], observe: readonly Term[], query: Query): Omit<Encoded, 'needsTimer'> {
  const { tactic, unfoldings = 1, fuel, products } = query;
  const facts = [...withLemmas(given, observe, query), ...(fuel === undefined ? [] : writtenLemmas(given, query))];
  const axioms = fuel === undefined ? undefined : new Axioms(facts, fuel);
  const claims = axioms?.all.map(({ claim }) => claim) ?? [];
  const whole = [...facts, ...observe, ...claims];
  const linearised = tactic === 'matching' && products !== 'exact' && subterms(whole).some(isNonLinear);
  const { terms, lemmas } = linearised ? withoutProducts(whole) : { terms: whole, lemmas: [] };
  const quotients = axioms && withPlainQuotients([...terms, ...(products === 'bare' ? [] : lemmas)]);
  const plain = quotients?.terms.map(withPlainIndices(query.shifts === true)) ?? [...terms, ...lemmas];

  const chosen = new Map<Term, Triggers>();
  const stated = (axioms?.all ?? []).map(({ variables, trigger }, at) => {
    const axiom = bind('forall', variables, plain[facts.length + observe.length + at]);
    if (axiom.op === 'forall' && axiom.variables.length === variables.length)
      chosen.set(axiom, { alternatives: [[trigger]], weight: 1 });
    return axiom;
  });
  const triggersFor = (quantifier: Quantifier): Triggers | undefined => {
    const own = chosen.has(quantifier) ? undefined : triggersOf(quantifier, fuel as number);
    if (!own || !axioms || fuel === 1) return own ?? chosen.get(quantifier);
    return { ...own, alternatives: own.alternatives.map((set) => set.map((term) => axioms.spent(term))) };
  };
  // Without axioms, the deeper tries get the equation of what is applied under a quantifier.
  const quantified = new Set(
    (unfoldings === 1 || tactic === 'matching' ? [] : subterms(facts)).flatMap((part) =>
      part.op === 'apply' && part.loose.length > 0 ? [part.definition] : [],
    ),
  );
  const script = new Script({
    equationOf: (definition) => (quantified.has(definition) ? definition.body : undefined),
    triggersOf: axioms && triggersFor,
  });
  script.assert([
    ...plain.slice(0, facts.length),
    ...stated,
    ...plain.slice(whole.length),
    ...(quotients?.lemmas ?? []),
  ]);
  const observed = observe.map((_, at) => script.observe(plain[facts.length + at]));
  return {
    script,
    observed,
    exact: !linearised && !quotients?.lemmas.length && isExact([...given, ...observe], () => undefined),
  };
}

export function encode(query: Query): Encoded {
  const { tactic, unfoldings, products, slice, folded } = query;
  const [whole, observe] = [query.facts, query.observe ?? []].map((terms) => (folded ? terms : expanded(terms)));
  const listings = observe.filter(({ sort }) => sort.kind === 'set').map(listingOf);
  const some = [...listings, ...(slice ? sliced(whole, slice) : whole)];
  const parts = subterms([...some, ...observe]);
  const facts = parts.some((part) => isAbstract(part) || part.op === 'product') ? liftConditionals(some) : some;
  const encoded = unfoldings === 'all' ? withEquations(facts, observe) : withUnfoldings(facts, observe, query);
  const isLinear =
    (tactic === 'matching' && products !== 'exact') || !parts.some((part) => isNonLinear(part) || isAbstract(part));
  return { ...encoded, exact: encoded.exact && !slice, needsTimer: !isLinear || tactic === 'quantifiers' };
}
