// Finds a bound for each loop and recursion, from measures that its tests and its facts suggest.
import { add, ge, gt, lt, negate, plus, subtract } from '../../logic/arithmetic';
import { and, any } from '../../logic/boolean';
import { size } from '../../logic/builtins';
import { absolute, ite, maximum, minimum } from '../../logic/structures';
import { pairUp, substitute } from '../../logic/substitute';
import { int, type Term } from '../../logic/term';
import { isInteger, typeName } from '../../logic/types';
import type { Budget } from '../../logic/work';
import type { Cut } from '../../semantics/predicates/cuts';
import { booleanAbstraction } from '../inference/abstraction';
import { atomsIn, type CutPoint, isSmall, moves, numbersOf } from '../inference/cut-point';
import type { Facts, ProofOutline } from '../proving/checker';
import { synthesiseLinear } from './farkas';
import { BoundSearch, type Edge, type Measure } from './lexicographic';

const MOST_MEASURES = 160;

/** How far a comparison is from turning, on either side. */
export function slacks(atoms: readonly Term[]): Term[] {
  return atoms
    .filter(({ args }) => args.length === 2 && isInteger(args[0].sort))
    .flatMap(({ op, args: [left, right] }) => [
      subtract(right, left),
      plus(subtract(left, right), op === 'le' ? -1 : 0),
    ]);
}

/** The integers, lengths and sizes of some symbols. */
function magnitudes(symbols: readonly Term[]): Term[] {
  return [...numbersOf(symbols), ...symbols.filter(({ sort }) => sort.kind === 'data').map(size)];
}

function pairsOf(terms: readonly Term[]): [Term, Term][] {
  return terms.flatMap((second, at) => terms.slice(0, at).map((first): [Term, Term] => [first, second]));
}

/** How many pairs are out of order. It falls when two such values change places. */
function inversions(numbers: readonly Term[], isOutOfOrder: (a: Term, b: Term) => Term): Term {
  return add(...pairsOf(numbers).map(([a, b]) => ite(isOutOfOrder(a, b), int(1), int(0))));
}

function measuresAt(
  point: CutPoint,
  edges: readonly Edge<Cut>[],
  tests: readonly Term[],
  facts: readonly Term[],
): Term[] {
  const own = tests.filter((test) => moves(point, test));
  const holdsInSamples = (slack: Term): boolean =>
    point.samples.filter((sample) => ((point.estimator.value(slack, sample) ?? 0n) as bigint) >= 0n).length * 4 >=
    point.samples.length;
  const guards = slacks(own);
  const likely = guards.filter(holdsInSamples).slice(0, 6);
  const numbers = magnitudes(point.moving);
  // What a slack gains in one turn may itself fall, and so make a first phase.
  const gains = guards.flatMap((slack) =>
    edges.flatMap(({ from, to, before, after }) =>
      from === to ? point.express(subtract(after(slack), before(slack))) : [],
    ),
  );
  const clamp = (term: Term): Term => maximum(plus(term, 1), int(0));
  const conditions = [...point.moving.filter(({ sort }) => sort.kind === 'bool'), ...own];
  // Once this has taken care of the last turn, the other parts can count on the guard after each turn too.
  const { owner } = point.cut;
  const goesOn =
    'kind' in owner ? [any(owner.arms.map(({ guard }) => point.outline.task.vocabulary.meaning(guard).value))] : [];
  return [
    ...goesOn.filter((guard) => point.outline.fits(point.cut, guard)).map((guard) => ite(guard, int(1), int(0))),
    ...guards,
    ...numbers,
    ...own
      .filter(({ op, args }) => op === 'eq' && isInteger(args[0].sort))
      .map(({ args }) => absolute(subtract(args[0], args[1]))),
    ...pairsOf(likely).map(([a, b]) => add(a, b)),
    ...gains,
    ...numbers.map(negate),
    ...conditions.flatMap((condition) => [ite(condition, int(1), int(0)), ite(condition, int(0), int(1))]),
    ...pairsOf(likely).flatMap(([a, b]) => [minimum(a, b), maximum(a, b), add(clamp(a), clamp(b))]),
    ...pairsOf(numbers.slice(0, 4)).flatMap(([a, b]) => [add(a, b), subtract(a, b), subtract(b, a)]),
    ...numbers.map(absolute),
    // Where values only change places, the least of them is a floor for each.
    ...(numbers.length > 1 && numbers.length < 7
      ? numbers.map((number) => subtract(number, numbers.reduce(minimum)))
      : []),
    ...(numbers.length > 2 && numbers.length < 7 ? [gt, lt].map((compare) => inversions(numbers, compare)) : []),
    ...slacks(atomsIn(facts)),
  ].filter((measure) => moves(point, measure) && isSmall(measure));
}

/** A term of one procedure's point, said of another's: parameters match by position, and what else is missing is 0. */
function translated(term: Term, from: CutPoint, to: CutPoint): Term {
  if (from === to) return term;
  const [source, target] = [from, to].map(({ cut, outline }) =>
    'parameters' in cut.owner ? cut.owner.parameters.map((each) => outline.task.vocabulary.symbol(each)) : [],
  );
  const matched = source.map(
    (parameter, at) =>
      [target[at], ...target].find((other) => other && typeName(other.sort) === typeName(parameter.sort)) ?? parameter,
  );
  const result = substitute(term, pairUp(source, matched));
  return to.outline.fits(to.cut, result) ? result : int(0);
}

/** Bounds for the loops and recursions that have none, given the facts. `found` keeps them from one try to the next. */
export function findBounds(
  outline: ProofOutline,
  guessers: ReadonlyMap<Cut, { readonly point: CutPoint; readonly tests: readonly Term[] }>,
  facts: Facts,
  found: Map<Cut, readonly Term[]>,
  budget: Budget,
  thorough: boolean,
): boolean {
  const { solver } = outline.task.session;
  const assume = outline.assuming(facts);
  const abstract = thorough ? (term: Term): Term => term : booleanAbstraction();
  const groupOf = ({ owner }: Cut): unknown =>
    'kind' in owner ? undefined : outline.program.effects.recursiveGroup(owner);
  const pointOf = (cut: Cut): CutPoint => guessers.get(cut)?.point as CutPoint;
  // Inner loops come first, and are cheaper to fail on.
  for (const { from: cut } of outline.descents) {
    if (found.has(cut)) continue;
    const own = outline.descents.filter(
      ({ from }) => from === cut || (groupOf(cut) !== undefined && groupOf(from) === groupOf(cut)),
    );
    const edges = own.map(
      ({ from, to, reach, before, after }): Edge<Cut> => ({
        from,
        to,
        when: abstract(and(outline.admits, assume(reach))),
        before: (term) => abstract(before(term)),
        after: (term) => abstract(after(term)),
      }),
    );
    const places = [...new Set(own.flatMap(({ from, to }) => [from, to]))];
    const measures = places.flatMap((place) => {
      const terms = [
        ...new Set(measuresAt(pointOf(place), edges, guessers.get(place)?.tests ?? [], facts.get(place) ?? [])),
      ].slice(0, MOST_MEASURES / places.length);
      return terms.map(
        (term): Measure<Cut> =>
          (other) =>
            translated(term, pointOf(place), pointOf(other)),
      );
    });
    const point = pointOf(cut);
    const numbers = magnitudes([...point.moving, ...point.fixed]);
    const deeper = thorough &&
      places.length === 1 && {
        cases: [
          ...(guessers.get(cut)?.tests ?? []),
          ...numbers.flatMap((number) => [ge(number, int(0)), ge(number, int(1))]),
        ],
        synthesise: (rest: readonly Edge<Cut>[]) =>
          synthesiseLinear(solver, rest, numbers, budget).map((term) => () => term),
      };
    const search = new BoundSearch(solver, { measures, ...deeper }, budget);
    const rough = search.find(edges);
    if (!rough) return false;
    const parts = search.simplified(edges, rough);
    for (const place of places)
      found.set(
        place,
        parts.map((part) => part(place)),
      );
  }
  return true;
}
