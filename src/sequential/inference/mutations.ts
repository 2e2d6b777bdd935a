// The textbook ways of weakening a postcondition to an invariant.

import { ge, gt, le, lt, mod, plus } from '../../logic/arithmetic';
import { all, and, any, conjuncts, iff, implies, not, or } from '../../logic/boolean';
import type { Sample } from '../../logic/estimate';
import { exists, solveFor } from '../../logic/quantifiers';
import { equal, index } from '../../logic/structures';
import { bind, pairUp, substitute } from '../../logic/substitute';
import { apply, freeVariables, int, mentions, subterms, type Term, type Var, variable } from '../../logic/term';
import { INT, isInteger, typeName } from '../../logic/types';
import { isArray, type Value } from '../../logic/values';
import { type CutPoint, isSmall, moves, numbersOf, type SampleSet, survives, thinned } from './cut-point';

const MOST_SAMPLES = 150;
/** A position may be far out of range where an array is empty. */
const MOSTLY = 0.85;

function sameSort(a: Term, b: Term): boolean {
  return typeName(a.sort) === typeName(b.sort);
}

/** The symbols that can stand for a constant part-way through, with their neighbours. */
export function standIns(symbols: readonly Term[], constant: Term): Term[] {
  return symbols
    .filter((symbol) => symbol !== constant && sameSort(symbol, constant))
    .flatMap((symbol) => (isInteger(symbol.sort) ? [symbol, plus(symbol, 1), plus(symbol, -1)] : [symbol]));
}

/** The symbols by which the work so far is measured: a loop's variables, or a procedure's arguments. */
function progressOf({ cut, moving, fixed }: CutPoint): readonly Var[] {
  return cut.role === 'post' ? fixed : moving;
}

/** The term with first values read as present ones, as in a tail invariant. */
function presentForm(point: CutPoint, term: Term): Term {
  const replacements = new Map<Term, Term>();
  for (const [symbol, value] of point.entryOf) if (value.op === 'var') replacements.set(value, symbol);
  return substitute(term, replacements);
}

/** What the precondition says of all the elements of an array, said of the array as it is now. */
export function keptPreconditions(point: CutPoint): Term[] {
  return conjuncts(point.outline.admits)
    .filter((given) => given.op === 'forall' && isSmall(given) && point.outline.fits(point.cut, given))
    .map((given) => presentForm(point, given));
}

/** The applications in the claims, over other arguments: `fib(i + 1)` for `fib(n)`, `gcd(x, y)` for the first values. */
export function applicationVariants(point: CutPoint, claims: readonly Term[]): Term[] {
  const positions = progressOf(point).filter(({ sort }) => isInteger(sort));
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
      standIns(progressOf(point), from[at])
        .filter(({ op }) => definition.role !== 'power' || at === 1 || op === 'var')
        .map((arg) => apply(definition, from.with(at, arg)));
    const places = definition.summand ? [1, 0] : [...args.keys()];
    const [left, right] = [args.length - 2, args.length - 1];
    const both =
      definition.summand || left < 0
        ? []
        : progressOf(point).flatMap((a) =>
            progressOf(point)
              .filter((b) => a !== b && sameSort(a, args[left]) && sameSort(b, args[right]))
              .map((b) => apply(definition, [...args.slice(0, left), a, b])),
          );
    const window = definition.summand
      ? numbersOf(progressOf(point))
          .filter(({ op }) => op === 'var')
          .flatMap((low) => replaced(args.with(0, low), 1))
      : [];
    return [
      application,
      presentForm(point, application),
      ...places.flatMap((at) => replaced(args, at)),
      ...both,
      ...window,
    ];
  });
  return [...new Set([...applications, ...variants])];
}

/** Whether the limit leaves something of the quantifier's range in some sample. Of nothing, anything is true. */
function narrowsInSamples(
  { samples, estimator }: CutPoint,
  quantifier: Term & { readonly variables: readonly Var[] },
  limit: Term,
): boolean {
  const body = quantifier.op === 'forall' ? not(quantifier.args[0]) : quantifier.args[0];
  const range = conjuncts(body).filter((part) =>
    subterms([part]).every(({ op }) => op !== 'index' && op !== 'apply' && op !== 'mod' && op !== 'product'),
  );
  const inhabited = exists(quantifier.variables, and(limit, ...range));
  return samples.length === 0 || samples.some((sample) => estimator.value(inhabited, sample) === true);
}

/** The numbers that could index the arrays. Without arrays, all may count the work so far. */
export function positionsIn(seen: SampleSet, symbols: readonly Var[]): Term[] {
  const { samples, estimator } = thinned(seen, MOST_SAMPLES);
  const arrays = [...seen.moving, ...seen.fixed].filter(({ sort }) => sort.kind === 'array');
  const sizeOf = (value: Value | undefined): number =>
    value !== undefined && isArray(value) ? Math.max(value.length, ...value.map(sizeOf)) : 0;
  const fits = (symbol: Term, sample: Sample): boolean => {
    const value = Number(estimator.value(symbol, sample));
    return value >= -1 && value <= Math.max(...arrays.map((array) => sizeOf(sample.get(array)))) + 1;
  };
  return symbols.filter(
    (symbol) =>
      isInteger(symbol.sort) &&
      (arrays.length === 0 || samples.filter((sample) => fits(symbol, sample)).length >= MOSTLY * samples.length),
  );
}

/** A quantifier over a part of its range: on one side of a variable, at all values but that one, or row by row. `ends` have been tried as upper limits. */
function restrictions(point: CutPoint, seen: SampleSet, claim: Term, ends: readonly Term[]): Term[] {
  return subterms([claim]).flatMap((part) => {
    if ((part.op !== 'forall' && part.op !== 'exists') || part.loose.length > 0) return [];
    const readsArrays = subterms([part]).some(({ op }) => op === 'index');
    const [rows, columns] = [point.fixed, point.moving].map((symbols) =>
      readsArrays ? positionsIn(point, symbols) : symbols.filter(({ sort }) => isInteger(sort)),
    );
    const indices = part.variables.filter(({ sort }) => isInteger(sort));
    const [first, second] = indices;
    // Each family of limits has the one that leaves most of the range first.
    const sides = indices.flatMap((k) =>
      [...columns, ...rows].flatMap((edge) => [
        ends.some((end) => survives(seen, le(edge, end))) && part === claim ? [] : [le(k, edge), lt(k, edge)],
        [ge(k, edge), gt(k, edge)],
      ]),
    );
    const holes = columns.map((hole) => {
      const others = indices.map((k) => not(equal(k, hole)));
      return [...others, all(others)];
    });
    const rowByRow = rows.flatMap((row) =>
      columns.flatMap((column) =>
        second ? [[or(lt(first, row), lt(second, column))], [or(lt(second, row), lt(first, column))]] : [],
      ),
    );
    const families = part.op === 'forall' ? [...holes, ...sides, ...rowByRow] : sides.map((each) => each.toReversed());
    const restricted = (limit: Term): Term => {
      const body = (part.op === 'forall' ? implies : and)(limit, part.args[0]);
      return substitute(claim, pairUp([part], [bind(part.op as 'forall' | 'exists', part.variables, body)]));
    };
    return families.flatMap((limits) => {
      const limit = limits.find((each) => survives(seen, restricted(each)));
      return limit && narrowsInSamples(point, part, limit) ? [restricted(limit)] : [];
    });
  });
}

/** The claim with a variable in the place of a constant, or else with a neighbour of that variable. */
function replacements(point: CutPoint, seen: SampleSet, claim: Term): { symbol: Term; guesses: Term[] }[] {
  const present = freeVariables(claim);
  const constants = [
    ...point.fixed.filter((symbol) => present.includes(symbol)),
    ...subterms([claim]).filter(({ op, loose }) => op === 'length' && loose.length === 0),
  ];
  return constants.flatMap((constant) => {
    const found = progressOf(point).flatMap((symbol) => {
      const [same, ...beside] = standIns([symbol], constant).map((each) =>
        substitute(claim, pairUp([constant], [each])),
      );
      if (!same) return [];
      const near = beside.filter((guess) => survives(seen, guess));
      const guesses = survives(seen, same) ? [same, ...(near.length === 2 ? [near[0]] : [])] : near;
      return guesses.length > 0 ? [{ symbol, guesses }] : [];
    });
    // Of two ends for a range, the one that is always nearer to the constant says more.
    const isNearer = (a: Term, b: Term): boolean =>
      [le, ge].some(
        (compare) => survives(seen, and(compare(b, a), compare(a, constant))) && !survives(seen, equal(a, b)),
      );
    const isRange = claim.op === 'forall' && isInteger(constant.sort);
    return found.filter(({ symbol }) => !isRange || !found.some((other) => isNearer(other.symbol, symbol)));
  });
}

/** Replaces a constant by a variable, and narrows ranges, as far as the samples in `seen` allow. */
export function weakenings(point: CutPoint, seen: SampleSet, claims: readonly Term[], tests: readonly Term[]): Term[] {
  const guesses = claims.flatMap((claim) => {
    const narrowed = subterms([claim])
      .filter((part) => part.op === 'apply' && part.loose.length === 0)
      .flatMap((part) =>
        applicationVariants(point, [part])
          .filter((variant) => sameSort(variant, part))
          .map((variant) => substitute(claim, pairUp([part], [variant]))),
      );
    const kept = point.cut.role === 'invariant' ? [presentForm(point, claim)] : [];
    // Where the loop ends on an equation, the claim may be kept of its other side.
    const equated = tests.flatMap((test) =>
      point.moving.flatMap((symbol) =>
        mentions(claim, symbol) && test.op === 'eq'
          ? [substitute(claim, pairUp([symbol], [solveFor(symbol, test) ?? symbol]))]
          : [],
      ),
    );
    const replaced = replacements(point, seen, claim);
    const needsRestricting = !survives(seen, claim) || subterms([claim]).some(({ op }) => op === 'exists');
    return [
      claim,
      ...kept,
      ...equated,
      ...replaced.flatMap(({ guesses }) => guesses),
      ...(needsRestricting
        ? restrictions(
            point,
            seen,
            claim,
            replaced.map(({ symbol }) => symbol).filter(({ sort }) => isInteger(sort)),
          )
        : []),
      ...narrowed,
    ];
  });
  return [...new Set(guesses)].filter((guess) => moves(point, guess));
}

/** The applications of functions to a quantified variable, with `k` for one number and each of `others` for the rest. */
export function applicationsAt(claims: readonly Term[], k: Term, others: readonly Term[]): Term[] {
  const variants = subterms(claims).flatMap((term) => {
    if (term.op !== 'apply' || ['domain', 'typing', 'power'].includes(term.definition.role)) return [];
    const places = [...term.args.keys()].filter((at) => isInteger(term.args[at].sort));
    if (places.length > 2 || term.args.some((arg, at) => !places.includes(at) && arg.loose.length > 0)) return [];
    return places.flatMap((place) => {
      const [other] = places.filter((at) => at !== place);
      const args = term.args.with(place, k);
      if (other === undefined) return [apply(term.definition, args)];
      const kept = args[other].loose.length === 0 ? [args[other]] : [];
      return [...kept, ...others].map((value) => apply(term.definition, args.with(other, value)));
    });
  });
  return [...new Set(variants)];
}

/** A variable often holds the least or the greatest value that a function or an array has had up to the counter. */
export function runningExtremes(point: CutPoint, claims: readonly Term[], counters: readonly Term[]): Term[] {
  const k = variable('k!extreme', INT, true);
  const holders = point.moving.filter((symbol) => isInteger(symbol.sort) && !counters.includes(symbol));
  const quantified = subterms(claims).filter(({ op, loose }) => op === 'apply' && loose.length > 0);
  // The solver needs an element as a witness only where one is claimed to exist.
  const elements = subterms(subterms(claims).filter(({ op }) => op === 'exists'))
    .filter(({ op, args, loose }) => op === 'index' && loose.length > 0 && args[0].loose.length === 0)
    .map(({ args }) => index(args[0], k));
  return counters.flatMap((counter) =>
    [...applicationsAt(quantified, k, [counter]), ...new Set(elements)]
      .filter(({ sort }) => isInteger(sort))
      .flatMap((value) =>
        holders.flatMap((holder) => {
          const range = and(le(int(0), k), (value.op === 'index' ? lt : le)(k, counter));
          const reached = bind('exists', [k], and(range, equal(value, holder)));
          const limits = [le, ge].map((compare) => bind('forall', [k], implies(range, compare(value, holder))));
          const kept = limits.filter((limit) => survives(point, limit));
          return kept.length > 0 && survives(point, reached) ? [...kept, witnessed(point, reached)] : [];
        }),
      ),
  );
}

/** An existential guess with variables of the loop as its witnesses, if some will do. That is far easier to prove. */
export function witnessed(point: CutPoint, guess: Term): Term {
  const { cut, outline } = point;
  if (guess.op !== 'exists' || guess.variables.length > 2 || cut.role !== 'invariant') return guess;
  // They may be of no other use, and so not among the moving symbols.
  const symbols = cut.changed.map((each) => outline.task.vocabulary.symbol(each));
  const instances = guess.variables.reduce(
    (bodies, k) =>
      bodies.flatMap((body) =>
        symbols.filter((symbol) => sameSort(symbol, k)).map((symbol) => substitute(body, pairUp([k], [symbol]))),
      ),
    [guess.args[0]],
  );
  return (point.samples.length > 0 && instances.find((instance) => survives(point, instance))) || guess;
}

/** Where a remainder is needed, some variable may keep it all along. */
export function sameRemainders({ moving }: SampleSet, claims: readonly Term[]): Term[] {
  return subterms(claims)
    .filter((term) => term.op === 'mod' && term.loose.length === 0)
    .flatMap((wanted) =>
      moving.filter(({ sort }) => isInteger(sort)).map((symbol) => equal(mod(symbol, wanted.args[1]), wanted)),
    );
}

/** A boolean variable often records whether some test has held. */
export function flagMeanings(seen: SampleSet, tests: readonly Term[]): Term[] {
  return seen.moving
    .filter(({ sort }) => sort.kind === 'bool')
    .flatMap((flag) => tests.flatMap((test) => [iff(flag, test), iff(flag, not(test))]));
}

/** Every disjunction of two literals. */
export function clauses(atoms: readonly Term[]): Term[] {
  const literals = atoms.flatMap((atom) => [atom, not(atom)]);
  return literals.flatMap((first, at) => literals.slice(0, at).map((second) => any([second, first])));
}
