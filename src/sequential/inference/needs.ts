// What the rest of the program needs at a cut, and the textbook ways of weakening that to an invariant.
import { ge, lt, mod, plus } from '../../logic/arithmetic';
import { all, and, any, conjuncts, disjuncts, iff, implies, not, or } from '../../logic/boolean';
import { everyIndex } from '../../logic/builtins';
import { exists, solveFor } from '../../logic/quantifiers';
import { equal, index, length } from '../../logic/structures';
import { bind, pairUp, substitute } from '../../logic/substitute';
import { apply, freeVariables, subterms, type Term, TRUE, type Var } from '../../logic/term';
import { isInteger, typeName } from '../../logic/types';
import type { Obligation } from '../../semantics/predicates/encoder';
import { moves, numbersOf, type Scene, type Site } from './site';

export type Demand = Pick<Obligation, 'reach' | 'claim'>;

export interface Needs {
  /** The conjuncts that must hold later, as they would read at the site. */
  readonly claims: readonly Term[];
  /** For those that are needed only after some tests: the claim under those tests. */
  readonly guarded: ReadonlyMap<Term, Term>;
}

const LARGEST_GUESS = 120;
const MOST_CLAIMS = 40;

export function isSmall(term: Term): boolean {
  return subterms([term]).length <= LARGEST_GUESS;
}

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

export function needsAt(site: Site, demands: readonly Demand[]): Needs {
  const [claims, guarded] = [new Set<Term>(), new Map<Term, Term>()];
  const flags = site.cut.assumed.map(({ flag }): Term => flag);
  const known = new Set(site.cut.assumed.flatMap(({ reach }) => conjuncts(reach)));
  for (const { reach, claim } of demands) {
    if (claims.size > MOST_CLAIMS || !subterms([reach]).some((part) => flags.includes(part))) continue;
    const tests = conjuncts(reach).filter((test) => !known.has(test) && test.op !== 'forall' && isSmall(test));
    const premise = all(tests.flatMap((test) => site.express(test).slice(0, 1)));
    for (const need of parts(elementwise(withoutStores(claim)))
      .filter(isSmall)
      .flatMap((part) => site.express(part))) {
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

function sameSort(a: Term, b: Term): boolean {
  return typeName(a.sort) === typeName(b.sort);
}

/** The symbols that can stand for a constant part-way through, with their neighbours. */
function standIns(symbols: readonly Var[], constant: Term): Term[] {
  return symbols
    .filter((symbol) => symbol !== constant && sameSort(symbol, constant))
    .flatMap((symbol) => (isInteger(symbol.sort) ? [symbol, plus(symbol, 1), plus(symbol, -1)] : [symbol]));
}

/** The symbols by which the work so far is measured: a loop's variables, or a procedure's arguments. */
function progressOf({ cut, moving, fixed }: Site): readonly Var[] {
  return cut.role === 'post' ? fixed : moving;
}

/** The term with first values read as present ones, as in a tail invariant. */
function presentForm(site: Site, term: Term): Term {
  const replacements = new Map<Term, Term>();
  for (const [symbol, value] of site.entryOf) if (value.op === 'var') replacements.set(value, symbol);
  return substitute(term, replacements);
}

/** What the precondition says of all the elements of an array, said of the array as it is now. */
export function keptPreconditions(site: Site): Term[] {
  return conjuncts(site.outline.admits)
    .filter((given) => given.op === 'forall' && isSmall(given) && site.outline.fits(site.cut, given))
    .map((given) => presentForm(site, given));
}

/** The applications in the needs, over other arguments: `fib(i + 1)` for `fib(n)`, `gcd(x, y)` for the first values. */
export function applicationVariants(site: Site, claims: readonly Term[]): Term[] {
  const positions = progressOf(site).filter(({ sort }) => isInteger(sort));
  const applications = subterms(claims)
    .filter((term) => term.op === 'apply' && term.definition.role !== 'domain' && term.loose.length < 2)
    .flatMap((term) =>
      term.loose.length === 0
        ? [term]
        : standIns(positions, term.loose[0]).map((position) => substitute(term, pairUp(term.loose, [position]))),
    );
  const variants = applications.flatMap((application) => {
    if (application.op !== 'apply') return [];
    const { definition, args } = application;
    const replaced = (from: readonly Term[], at: number): Term[] =>
      standIns(progressOf(site), from[at])
        .filter(({ op }) => definition.role !== 'power' || at === 1 || op === 'var')
        .map((arg) => apply(definition, from.with(at, arg)));
    const places = definition.summand ? [1, 0] : [...args.keys()];
    const both =
      definition.summand || args.length !== 2
        ? []
        : progressOf(site).flatMap((a) =>
            progressOf(site)
              .filter((b) => a !== b && sameSort(a, args[0]) && sameSort(b, args[1]))
              .map((b) => apply(definition, [a, b])),
          );
    const window = definition.summand
      ? numbersOf(progressOf(site))
          .filter(({ op }) => op === 'var')
          .flatMap((low) => replaced(args.with(0, low), 1))
      : [];
    return [
      application,
      presentForm(site, application),
      ...places.flatMap((at) => replaced(args, at)),
      ...both,
      ...window,
    ];
  });
  return [...new Set([...applications, ...variants])];
}

/** Whether the limit leaves something of the quantifier's range in some sample. Of nothing, anything is true. */
function narrowsInSamples(
  { samples, estimator }: Site,
  quantifier: Term & { readonly variables: readonly Var[] },
  limit: Term,
): boolean {
  const body = quantifier.op === 'forall' ? not(quantifier.args[0]) : quantifier.args[0];
  const range = conjuncts(body).filter((part) =>
    subterms([part]).every(({ op }) => op !== 'index' && op !== 'apply' && op !== 'mod' && op !== 'product'),
  );
  const inhabited = exists(quantifier.variables, and(limit, ...range));
  return samples.length === 0 || samples.slice(-60).some((sample) => estimator.value(inhabited, sample) === true);
}

/** The pairs that an inner loop has passed: those of earlier rows, and the start of this one. */
function rowByRow({ moving, fixed }: Site, [first, second]: readonly Var[]): Term[] {
  const [rows, columns] = [fixed, moving].map((symbols) => symbols.filter(({ sort }) => isInteger(sort)));
  return rows.flatMap((row) =>
    columns.flatMap((column) => [or(lt(first, row), lt(second, column)), or(lt(second, row), lt(first, column))]),
  );
}

/** A quantifier over the part of its range that lies on one side of a variable. */
function restrictions(site: Site, claim: Term): Term[] {
  const edges = numbersOf([...site.moving, ...site.fixed])
    .filter(({ op }) => op === 'var')
    .flatMap((symbol) => [symbol, plus(symbol, 1)]);
  return subterms([claim]).flatMap((part) => {
    if ((part.op !== 'forall' && part.op !== 'exists') || part.loose.length > 0) return [];
    // What holds throughout a stretch of an array is guessed by RangeGuesser.
    const reads = subterms([part]).filter(({ op }) => op === 'index');
    if (part === claim && part.op === 'forall' && reads.length > 0 && reads.every(({ sort }) => sort.kind !== 'array'))
      return [];
    const indices = part.variables.filter(({ sort }) => isInteger(sort));
    const limits = [
      ...indices.flatMap((k) => edges.flatMap((edge) => [lt(k, edge), ge(k, edge)])),
      ...(indices.length === 2 ? rowByRow(site, indices) : []),
    ].filter((limit) => narrowsInSamples(site, part, limit));
    return limits.map((limit) => {
      const restricted = bind(
        part.op as 'forall' | 'exists',
        part.variables,
        (part.op === 'forall' ? implies : and)(limit, part.args[0]),
      );
      return substitute(claim, pairUp([part], [restricted]));
    });
  });
}

/** Replaces a constant by a variable, and narrows ranges. */
export function weakenings(site: Site, claims: readonly Term[], tests: readonly Term[]): Term[] {
  const guesses = claims.flatMap((claim) => {
    const present = freeVariables(claim);
    const constants = [
      ...site.fixed.filter((symbol) => present.includes(symbol)),
      ...subterms([claim]).filter(({ op, loose }) => op === 'length' && loose.length === 0),
    ];
    const replaced = constants.flatMap((constant) =>
      standIns(progressOf(site), constant).map((standIn) => substitute(claim, pairUp([constant], [standIn]))),
    );
    const narrowed = subterms([claim])
      .filter((part) => part.op === 'apply' && part.loose.length === 0)
      .flatMap((part) =>
        applicationVariants(site, [part])
          .filter((variant) => sameSort(variant, part))
          .map((variant) => substitute(claim, pairUp([part], [variant]))),
      );
    const kept = site.cut.role === 'invariant' && presentForm(site, claim) !== claim ? [presentForm(site, claim)] : [];
    // Where the loop ends on an equation, the claim may be kept of its other side.
    const equated = tests.flatMap((test) =>
      site.moving.flatMap((symbol) =>
        present.includes(symbol) && test.op === 'eq'
          ? [substitute(claim, pairUp([symbol], [solveFor(symbol, test) ?? symbol]))]
          : [],
      ),
    );
    return [claim, ...kept, ...equated, ...restrictions(site, claim), ...replaced, ...narrowed];
  });
  return [...new Set(guesses)].filter((guess) => moves(site, guess));
}

/** Where a remainder is needed, some variable may keep it all along. */
export function sameRemainders({ moving }: Scene, claims: readonly Term[]): Term[] {
  return subterms(claims)
    .filter((term) => term.op === 'mod' && term.loose.length === 0)
    .flatMap((wanted) =>
      moving.filter(({ sort }) => isInteger(sort)).map((symbol) => equal(mod(symbol, wanted.args[1]), wanted)),
    );
}

/** A boolean variable often records whether some test has held. */
export function flagMeanings(scene: Scene, tests: readonly Term[]): Term[] {
  return scene.moving
    .filter(({ sort }) => sort.kind === 'bool')
    .flatMap((flag) => tests.flatMap((test) => [iff(flag, test), iff(flag, not(test))]));
}

/** Every disjunction of two literals. */
export function clauses(atoms: readonly Term[]): Term[] {
  const literals = atoms.flatMap((atom) => [atom, not(atom)]);
  return literals.flatMap((first, at) => literals.slice(0, at).map((second) => any([second, first])));
}
