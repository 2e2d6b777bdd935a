// A solver seldom finds a model of quantifiers. Among small values they can be spelt out. That only gives a suspect.
import { within } from '../../logic/arithmetic';
import { all, and, any, implies, not } from '../../logic/boolean';
import { equal, field, index, is, length } from '../../logic/structures';
import { pairUp, rewriting, substitute } from '../../logic/substitute';
import { int, type Term, TRUE } from '../../logic/term';
import { isInteger } from '../../logic/types';

const MOST_VARIABLES = 3;
const DEEPEST = 4;

function upTo(count: number, from = 0): Term[] {
  return Array.from({ length: count - from }, (_, at) => int(from + at));
}

/** That no array in the value is longer than `size`, no number much larger, and that its data is shallow. */
export function isSmall(value: Term, size: number, depth = 0): Term {
  const { sort } = value;
  if (isInteger(sort)) return within(int(-2), value, int(size + 2));
  if (sort.kind === 'array') {
    const most = depth < DEEPEST ? size >> (depth >> 1) : 0;
    return all([
      within(int(0), length(value), int(most + 1)),
      ...upTo(most).map((at) => isSmall(index(value, at), size, depth + 1)),
    ]);
  }
  if (sort.kind !== 'data') return TRUE;
  return all(
    sort.constructors.map((tag) => {
      const isTooDeep = depth >= DEEPEST && tag.fields.some(({ type }) => type === sort);
      if (isTooDeep || depth > 2 * DEEPEST) return isTooDeep ? not(is(tag, value)) : TRUE;
      return implies(is(tag, value), all(tag.fields.map((_, at) => isSmall(field(tag, at, value), size, depth + 1))));
    }),
  );
}

/** The facts, with each quantifier over integers taken over the small ones alone. */
export function spelledOut(facts: readonly Term[], size: number): Term[] {
  const values = upTo(size + 3, -2);
  const spell = rewriting((term): Term => {
    if (term.op === 'eq' && term.args[0].sort.kind === 'array') {
      const [a, b] = term.args;
      const agree = (at: Term): Term =>
        implies(within(int(0), at, length(a)), spell(equal(index(a, at), index(b, at))));
      return and(equal(length(a), length(b)), ...upTo(size + 2).map(agree));
    }
    if (term.op !== 'forall' && term.op !== 'exists') return term;
    if (term.variables.length > MOST_VARIABLES || !term.variables.every(({ sort }) => isInteger(sort))) return term;
    return term.variables.reduce(
      (body: Term, variable) =>
        (term.op === 'forall' ? all : any)(values.map((value) => substitute(body, pairUp([variable], [value])))),
      term.args[0],
    );
  });
  return facts.map(spell);
}
