// How a comparison of integers is best put to a reader.
import { fromLinear, linear, negate, plus, subtract } from './arithmetic';
import { freeVariables, int, type Term } from './term';
import { isInteger } from './types';

export interface Relation {
  readonly left: Term;
  readonly sign: string;
  readonly right: Term;
}

const MIRRORED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

function mirrored({ left, sign, right }: Relation): Relation {
  return { left: right, sign: MIRRORED[sign] ?? sign, right: left };
}

/** With no negative parts on either side, unless one final value can stand alone on the left. */
function withZero(difference: Term, sign: string, isFinal: (term: Term) => boolean): Relation {
  const { monomials, constant } = linear(difference);
  const finals = [...monomials].filter(([each]) => freeVariables(each).some(isFinal));
  const [subject, factor] = finals.length === 1 && isFinal(finals[0][0]) ? finals[0] : [];
  if (subject && factor === 1n) return { left: subject, sign, right: subtract(subject, difference) };
  if (factor === -1n) return withZero(negate(difference), MIRRORED[sign] ?? sign, isFinal);
  const positive = new Map([...monomials].filter(([, coefficient]) => coefficient > 0n));
  const onBothSides = positive.size < monomials.size;
  const left = fromLinear({ monomials: positive, constant: onBothSides && constant > 0n ? constant : 0n });
  return { left, sign, right: subtract(left, difference) };
}

/** Undefined unless the term compares integers, or is the negation of one that does. */
export function relationIn(term: Term, isFinal: (term: Term) => boolean): Relation | undefined {
  const positive = term.op !== 'not';
  const { op, args } = positive ? term : term.args[0];
  if ((op !== 'le' && op !== 'eq') || !isInteger(args[0].sort)) return undefined;
  const difference = subtract(args[0], args[1]);
  if (op === 'eq') return withZero(difference, positive ? '=' : '!=', isFinal);
  // `x <= y - 1` reads better as `x < y`, and `x > -1` as `x >= 0`.
  if (args[1] === int(-1)) return withZero(plus(difference, -1), positive ? '<' : '>=', isFinal);
  return withZero(difference, positive ? '<=' : '>', isFinal);
}

/** `0 <= i` and `i < n` as the links of `0 <= i < n`, if the two relations make such a chain. */
export function asChain(first: Relation | undefined, second: Relation | undefined): [Relation, Relation] | undefined {
  const [low, high] = [first, second].map((each) => (each?.sign[0] === '>' ? mirrored(each) : each));
  const links = low?.sign[0] === '<' && high?.sign[0] === '<' && low.right === high.left && low.right.op !== 'int';
  return links ? [low, high] : undefined;
}
