// Sees that a recursive function adds up one term for each value of a counter. The solver knows much about sums.
import { add, ge, le, linear, plus, subtract } from '../logic/arithmetic';
import { and, implies } from '../logic/boolean';
import { total } from '../logic/builtins';
import { equal } from '../logic/structures';
import { pairUp, substitute } from '../logic/substitute';
import { apply, bool, type Definition, freshVariable, mentions, subterms, type Term } from '../logic/term';
import { INT, isInteger } from '../logic/types';

/** Where a counter that moves by `step` first changes the truth of the atom, and that truth before then. */
function turningPoint(
  atom: Term,
  counter: Term,
  step: bigint,
): { readonly end: Term; readonly before: boolean } | undefined {
  const excess = subtract(atom.args[0], atom.args[1]);
  const sign = linear(excess).monomials.get(counter);
  if (sign !== 1n && sign !== -1n) return undefined;
  const level = sign === 1n ? subtract(counter, excess) : add(counter, excess);
  if (mentions(level, counter)) return undefined;
  return atom.op === 'le' && sign === step ? { end: plus(level, step), before: true } : { end: level, before: false };
}

/**
 * A fact that equates the function with a sum, if its body has that form. `body` is its value where its parameters
 * `fit`, and they do so for every value of the counter between two for which they do.
 */
export function asSum(definition: Definition, body: Term, fit: Term): Term | undefined {
  const { parameters } = definition;
  const isCall = (part: Term): boolean => part.op === 'apply' && part.definition === definition;
  const [call, ...others] = subterms([body]).filter(isCall);
  const [counter, ...moving] = parameters.filter((parameter, at) => call?.args[at] !== parameter);
  if (!call || others.length > 0 || !counter || moving.length > 0 || ![counter.sort, body.sort].every(isInteger))
    return undefined;
  const step = subtract(call.args[parameters.indexOf(counter)], counter);
  if (step.op !== 'int' || (step.value !== 1n && step.value !== -1n)) return undefined;
  const at = (term: Term, value: Term): Term => substitute(term, pairUp([counter], [value]));
  const turns = subterms([body]).flatMap((atom) => {
    const isComparison =
      (atom.op === 'le' || atom.op === 'eq') && isInteger(atom.args[0].sort) && atom.loose.length === 0;
    const turn = isComparison && !mentions(atom, call) && turningPoint(atom, counter, step.value);
    return turn ? [{ atom, ...turn }] : [];
  });
  // A comparison that has turned stays so, as `n <= #a` does while `n` falls. Such a one may be taken for granted.
  const ways = turns.flatMap((turn) =>
    [[], turns.filter((other) => other !== turn && other.atom.op === 'le')].map((past) => ({ turn, past })),
  );
  for (const { turn, past } of ways) {
    const settled = past.map(({ atom, before }): [Term, Term] => [atom, bool(!before)]);
    const given = (truth: boolean): Term => substitute(body, new Map([...settled, [turn.atom, bool(truth)]]));
    const [gain, last] = [subtract(given(turn.before), call), at(given(!turn.before), turn.end)];
    if (subterms([gain, last]).some(isCall)) continue;
    const k = freshVariable('k', INT, true);
    const sum =
      step.value === 1n
        ? total('sum', k, counter, turn.end, at(gain, k))
        : total('sum', k, turn.end, counter, at(gain, plus(k, 1)));
    const hasNotPassed = (step.value === 1n ? le : ge)(counter, turn.end);
    const premise = and(fit, at(fit, turn.end), hasNotPassed, ...settled.map(([atom, truth]) => equal(atom, truth)));
    return implies(premise, equal(apply(definition, parameters), add(last, sum)));
  }
  return undefined;
}
