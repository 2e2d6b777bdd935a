// Closed forms for what a counted loop gathers. Two programs with unlike loops can be compared through them.
import { add, multiply, plus, subtract } from '../../logic/arithmetic';
import { power, total } from '../../logic/builtins';
import { equal } from '../../logic/structures';
import { pairUp, substitute } from '../../logic/substitute';
import { freeVariables, int, type Term, type Var, variable } from '../../logic/term';
import { INT, isInteger } from '../../logic/types';
import type { Site } from './site';

/** For a variable that each turn adds to, or multiplies by a constant: its value after the turns so far. */
export function summaries(site: Site): Term[] {
  const { cut, moving, entryOf } = site;
  if (cut.role !== 'invariant') return [];
  const turn = cut.established.at(-1);
  const updates = new Map(
    moving
      .filter(({ sort }) => isInteger(sort))
      .flatMap((symbol) => site.express(turn?.instantiate(symbol) ?? symbol).map((next) => [symbol, next] as const)),
  );
  const dependsOnlyOn = (term: Term, counter?: Var): boolean =>
    freeVariables(term).every((symbol) => symbol === counter || !moving.includes(symbol));
  const position = variable('k!summary', INT, true);
  return [...updates].flatMap(([counter, next]) => {
    const step = subtract(next, counter);
    if (step !== int(1) && step !== int(-1)) return [];
    const first = entryOf.get(counter) as Term;
    const [low, high] = step === int(1) ? [first, counter] : [counter, first];
    // Going down, the turn that adds the summand at k starts from k + 1.
    const atTurn = pairUp([counter], [step === int(1) ? position : plus(position, 1)]);
    return [...updates].flatMap(([symbol, value]) => {
      const [start, gain] = [entryOf.get(symbol) as Term, subtract(value, symbol)];
      const factor = substitute(value, pairUp([symbol], [int(1)]));
      if (symbol === counter || gain === int(0)) return [];
      if (dependsOnlyOn(factor) && multiply(symbol, factor) === value)
        return [equal(symbol, multiply(start, power(factor, subtract(high, low))))];
      return dependsOnlyOn(gain, counter) && freeVariables(gain).includes(counter)
        ? [equal(symbol, add(start, total('sum', position, low, high, substitute(gain, atTurn))))]
        : [];
    });
  });
}
