// Z3 does no induction, so each query carries ground instances of the equations and theorems of the functions in it.
// test/solver/lemmas.test.js holds every instance against the functions' real values.
import { add, ge, le, lt, multiply, plus, scale, subtract, within } from '../logic/arithmetic';
import { and, implies, not, or } from '../logic/boolean';
import { everyIndex, total } from '../logic/builtins';
import { equal, index, ite, length } from '../logic/structures';
import { instantiate, pairUp, substitute } from '../logic/substitute';
import { apply, FALSE, freshVariable, int, subterms, type Term, TRUE } from '../logic/term';
import { elementType, INT, typeName } from '../logic/types';

type Application = Term & { op: 'apply' };

const MOST_INSTANCES = 1500;
const MOST_PAIRED = 8;

function pairs<T>(items: readonly T[]): [T, T][] {
  const few = items.slice(0, MOST_PAIRED);
  return few.flatMap((a) => few.filter((b) => b !== a).map((b): [T, T] => [a, b]));
}

function occurrences(array: Term, value: Term): Term {
  const position = freshVariable('k', INT, true);
  return total('count', position, int(0), length(array), ite(equal(index(array, position), value), int(1), int(0)));
}

export function meaningOfPerm(a: Term, b: Term): Term {
  const asOften = (at: Term): Term => equal(occurrences(a, index(a, at)), occurrences(b, index(a, at)));
  return and(equal(length(a), length(b)), everyIndex(a, asOften));
}

/** Where `perm` fails, a witness occurs more often in one array. Where it holds, every such witness occurs equally. */
function permLemmas(atoms: readonly Term[]): Term[] {
  const witnesses = atoms.map(({ args }) => freshVariable('witness', elementType(args[0].sort)));
  return atoms.flatMap((atom, at) => {
    const [a, b] = atom.args;
    const asOften = (value: Term): Term => equal(occurrences(a, value), occurrences(b, value));
    const comparable = witnesses.filter(({ sort }) => typeName(sort) === typeName(witnesses[at].sort));
    const sameLength = equal(length(a), length(b));
    return [
      implies(atom, and(sameLength, ...comparable.map(asOften))),
      or(atom, not(sameLength), not(asOften(witnesses[at]))),
    ];
  });
}

function summandAt({ definition, args }: Application, position: Term): Term {
  const { index: k, value } = definition.summand as NonNullable<typeof definition.summand>;
  return substitute(value, pairUp([k, ...definition.parameters], [position, ...args]));
}

function withArgument(sum: Application, at: number, arg: Term): Application {
  return apply(sum.definition, sum.args.with(at, arg)) as Application;
}

/** A sum over an updated array differs by one summand, provided that it reads the array only at its own index. */
function updateLemmas(sum: Application): Term[] {
  const { parameters, summand } = sum.definition;
  const at = sum.args.findIndex((arg, place) => {
    if (arg.sort.kind !== 'array' || (arg.op !== 'store' && arg.op !== 'ite') || !summand) return false;
    const readers = subterms([summand.value]).filter(({ args }) => args.includes(parameters[place]));
    return arg.op === 'ite' || readers.every((reader) => reader.op === 'index' && reader.args[1] === summand.index);
  });
  if (at < 0) return [];
  const [first, second, third] = sum.args[at].args;
  if (sum.args[at].op === 'ite')
    return [equal(sum, ite(first, withArgument(sum, at, second), withArgument(sum, at, third)))];
  const before = withArgument(sum, at, first);
  const change = subtract(summandAt(sum, second), summandAt(before, second));
  return [equal(sum, add(before, ite(within(sum.args[0], second, sum.args[1]), change, int(0))))];
}

function firstSummandLemma(sum: Application): Term {
  const [low, high] = sum.args;
  return implies(lt(low, high), equal(sum, add(summandAt(sum, low), withArgument(sum, 0, plus(low, 1)))));
}

/** Holds if `claim` does throughout the range, and otherwise names a place where it fails. */
function unlessSomewhere(sum: Application, claim: (position: Term) => Term, conclusion: Term): Term {
  const place = freshVariable('place', INT);
  return or(and(within(sum.args[0], place, sum.args[1]), not(claim(place))), conclusion);
}

function signLemmas(sum: Application): Term[] {
  return [ge, le].map((compare) =>
    unlessSomewhere(sum, (at) => compare(summandAt(sum, at), int(0)), compare(sum, int(0))),
  );
}

function sumPairLemma(a: Application, b: Application): Term {
  const [[low, high], [otherLow, otherHigh]] = [a.args, b.args];
  if (a.definition !== b.definition || a.args.some((arg, at) => at > 1 && arg !== b.args[at])) {
    const agree = unlessSomewhere(a, (at) => equal(summandAt(a, at), summandAt(b, at)), equal(a, b));
    return a.id < b.id ? implies(and(equal(low, otherLow), equal(high, otherHigh)), agree) : TRUE;
  }
  // `b` covers a part of `a` at one end, and the rest is one more sum.
  const inside = and(le(low, otherLow), le(otherLow, otherHigh), le(otherHigh, high));
  if (low === otherLow) return implies(inside, equal(a, add(b, withArgument(a, 0, otherHigh))));
  return high === otherHigh ? implies(inside, equal(a, add(withArgument(a, 1, otherLow), b))) : TRUE;
}

function powerPairLemma(a: Term, b: Term, depth: number): Term {
  const [[x, m], [y, n]] = [a.args, b.args];
  const squared = x === multiply(y, y) || (depth > 1 && x !== y) ? and(equal(x, multiply(y, y)), ge(m, int(0))) : FALSE;
  return and(
    implies(and(squared, equal(n, scale(m, 2n))), equal(a, b)),
    implies(and(squared, equal(n, plus(scale(m, 2n), 1))), equal(multiply(a, y), b)),
    x === y && depth > 1 ? implies(and(ge(x, int(2)), ge(m, int(0)), lt(m, n)), le(multiply(x, a), b)) : TRUE,
    x === y && n === scale(m, 2n) ? implies(ge(m, int(0)), equal(multiply(a, a), b)) : TRUE,
  );
}

function powerProductLemmas(powers: readonly Term[]): Term[] {
  return pairs(powers).flatMap(([a, b]) =>
    powers
      .filter(
        ({ args }) =>
          a.id < b.id && args[0] === a.args[0] && args[0] === b.args[0] && args[1] === add(a.args[1], b.args[1]),
      )
      .map((product) => implies(and(ge(a.args[1], int(0)), ge(b.args[1], int(0))), equal(product, multiply(a, b)))),
  );
}

/** The equation of a factor, multiplied by the other factors, which spares Z3 from having to regroup them. */
function unfoldedInProduct(product: Term): Term[] {
  return (product.op === 'product' ? product.args : []).flatMap((factor, at) => {
    if (factor.op !== 'apply' || !factor.definition.body) return [];
    return [
      equal(
        product,
        product.args.with(at, instantiate(factor.definition, factor.definition.body, factor.args)).reduce(multiply),
      ),
    ];
  });
}

/** True facts about the functions in `facts`. Each equation is unfolded `depth` times, and more where no case splits. */
export function lemmasFor(facts: readonly Term[], depth: number): Term[] {
  const seen = new Set<Term>();
  const lemmas: Term[] = [];
  const pending: { application: Application; level: number }[] = [];
  const groundIn = (terms: readonly Term[]): Term[] => subterms(terms, seen).filter(({ loose }) => loose.length === 0);
  const enqueue = (terms: readonly Term[], level: number): void => {
    for (const application of terms) if (application.op === 'apply') pending.push({ application, level });
  };
  const learn = (level: number, ...learnt: Term[]): void => {
    lemmas.push(...learnt);
    enqueue(groundIn(learnt), level);
  };

  const ground = groundIn(facts);
  enqueue(ground, 0);
  const own = pending.map(({ application }) => application);
  learn(depth, ...permLemmas(ground.filter(({ op }) => op === 'perm')));
  const powers = own.filter(({ definition }) => definition.role === 'power');
  learn(1, ...pairs(powers).map(([a, b]) => powerPairLemma(a, b, depth)), ...powerProductLemmas(powers));
  learn(1, ...ground.flatMap(unfoldedInProduct));
  const sums = own.filter(({ definition }) => definition.summand);
  learn(1, ...sums.map(firstSummandLemma));
  if (depth > 1) learn(1, ...sums.flatMap(signLemmas), ...pairs(sums).map(([a, b]) => sumPairLemma(a, b)));

  for (let next = 0; next < Math.min(pending.length, MOST_INSTANCES); next++) {
    const { application, level } = pending[next];
    const { definition, args } = application;
    learn(level + 1, ...definition.facts.map((fact) => instantiate(definition, fact, args)));
    if (definition.summand) learn(level, ...updateLemmas(application));
    if (!definition.body) continue;
    const decided = args.some(({ op }) => op === 'int' || op === 'construct');
    if (level >= depth && !decided) continue;
    const body = instantiate(definition, definition.body, args);
    const splits =
      !decided ||
      subterms([body]).some((part) => part.op === 'ite' && subterms([part]).some(({ op }) => op === 'apply'));
    if (level < depth || !splits) learn(splits ? level + 1 : level, equal(application, body));
  }
  return lemmas.filter((lemma) => lemma !== TRUE);
}
