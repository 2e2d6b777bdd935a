// True facts about `sum` and `count`: how one changes with its array, how ranges add up, and when two are equal.
import { add, ge, le, linear, lt, multiply, plus, scale, subtract, within } from '../../logic/arithmetic';
import { and, implies, not, or } from '../../logic/boolean';
import { total } from '../../logic/builtins';
import { equal, ite, maximum } from '../../logic/structures';
import { pairUp, substitute } from '../../logic/substitute';
import {
  type Application,
  apply,
  define,
  freshVariable,
  int,
  oncePerCheck,
  subterms,
  type Term,
  TRUE,
} from '../../logic/term';
import { INT } from '../../logic/types';

function summandAt({ definition, args }: Application, position: Term): Term {
  const { index: k, value } = definition.summand as NonNullable<typeof definition.summand>;
  return substitute(value, pairUp([k, ...definition.parameters], [position, ...args]));
}

function withArgument(sum: Application, at: number, arg: Term): Application {
  return apply(sum.definition, sum.args.with(at, arg)) as Application;
}

export function withoutLast(sum: Application): Application {
  return withArgument(sum, 1, plus(sum.args[1], -1));
}

/** A sum over an updated array differs by one summand, provided that it reads the array only at its own index. */
export function updateLemmas(sum: Application): Term[] {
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

export function firstSummandLemma(sum: Application): Term {
  const [low, high] = sum.args;
  return implies(lt(low, high), equal(sum, add(summandAt(sum, low), withArgument(sum, 0, plus(low, 1)))));
}

/** A sum is the difference of two running totals, so ranges that meet add up, however their ends are written. */
export function splitLemma(sum: Application): Term {
  const { definition, args } = sum;
  const running = oncePerCheck(`running ${definition.id}`, () =>
    define('running', 'declared', definition.parameters.slice(1), INT),
  );
  const [before, after] = args.slice(0, 2).map((end) => apply(running, [end, ...args.slice(2)]));
  return implies(le(args[0], args[1]), equal(sum, subtract(after, before)));
}

/** Addends come apart, and factors that do not depend on the index come out. */
export function linearityLemma(sum: Application): Term {
  const [[low, high], k] = [sum.args, freshVariable('k', INT, true)];
  const summand = summandAt(sum, k);
  const { monomials, constant } = linear(summand);
  const count = maximum(subtract(high, low), int(0));
  let isSimplest = false;
  const parts = [...monomials].map(([monomial, coefficient]) => {
    const factors = monomial.op === 'product' ? monomial.args : [monomial];
    const [moving, fixed] = [true, false].map((moves) =>
      factors.filter(({ loose }) => loose.includes(k) === moves).reduce(multiply, int(1)),
    );
    isSimplest ||= moving === summand;
    const counts = moving.op === 'ite' && moving.args.slice(1).every((arg) => arg === int(0) || arg === int(1));
    return scale(
      multiply(fixed, moving === int(1) ? count : total(counts ? 'count' : 'sum', k, low, high, moving)),
      coefficient,
    );
  });
  return isSimplest ? TRUE : equal(sum, add(scale(count, constant), ...parts));
}

/** Holds if `claim` does throughout the range, and otherwise names a place where it fails. */
function unlessSomewhere(sum: Application, claim: (position: Term) => Term, conclusion: Term): Term {
  const place = freshVariable('place', INT);
  return or(and(within(sum.args[0], place, sum.args[1]), not(claim(place))), conclusion);
}

/** The sign of a sum, and for a count also that it is full if every value counts. */
export function signLemmas(sum: Application): Term[] {
  const signs = [ge, le].map((compare) =>
    unlessSomewhere(sum, (at) => compare(summandAt(sum, at), int(0)), compare(sum, int(0))),
  );
  const isFull = ge(sum, subtract(sum.args[1], sum.args[0]));
  return [...signs, unlessSomewhere(sum, (at) => ge(summandAt(sum, at), int(1)), isFull)];
}

/** Over ranges of one length, a sum is at most another if each of its summands is. That also frames an unchanged range. */
export function comparisonLemma(a: Application, b: Application): Term {
  const [[low, high], [otherLow, otherHigh]] = [a.args, b.args];
  const isAtMost = (at: Term): Term => le(summandAt(a, at), summandAt(b, add(at, subtract(otherLow, low))));
  return implies(equal(subtract(high, low), subtract(otherHigh, otherLow)), unlessSomewhere(a, isAtMost, le(a, b)));
}

export function pairLemma(a: Application, b: Application): Term {
  if (a.definition !== b.definition || a.args.some((arg, at) => at > 1 && arg !== b.args[at]))
    return comparisonLemma(a, b);
  // `b` covers a part of `a` at one end, and the rest is one more sum.
  const [[low, high], [otherLow, otherHigh]] = [a.args, b.args];
  const inside = and(le(low, otherLow), le(otherLow, otherHigh), le(otherHigh, high));
  if (low === otherLow) return implies(inside, equal(a, add(b, withArgument(a, 0, otherHigh))));
  return high === otherHigh ? implies(inside, equal(a, add(withArgument(a, 1, otherLow), b))) : TRUE;
}
