// What SPEC can do after a concrete trace, by the interpreter alone.
import type { Variable } from '../../core/core';
import type { Port } from '../../core/occam/process';
import { typeOf, type Words } from '../../core/occam/words';
import { sameValue, type Value } from '../../logic/values';
import { EveryChoice } from '../../semantics/interpreter/choices';
import type { Evaluator } from '../../semantics/interpreter/evaluator';
import { smallValues } from '../../semantics/interpreter/small-values';
import type { Network, Wire } from '../../semantics/occam/network';
import { Simulation } from '../../semantics/occam/simulation';

const MOST_STATES = 400;

/**
 * Some of the states that SPEC may be in: all of them, unless there are many or it picks a value out of sight.
 * That there are no others then rests on the symbolic search.
 */
export function statesAfter(
  network: Network,
  initial: ReadonlyMap<Variable, Value>,
  trace: readonly { readonly wire: Wire; readonly value: Value }[],
  evaluator: Evaluator,
  words: Words,
): Simulation[] {
  const closure = (roots: readonly Simulation[]): Simulation[] => {
    const seen = new Map<string, Simulation>();
    const stack = [...roots];
    for (let state = stack.pop(); state && seen.size < MOST_STATES; state = stack.pop()) {
      const { key } = state;
      if (seen.has(key)) continue;
      seen.set(key, state);
      for (const move of state.internalMoves) {
        const chooser = new EveryChoice(smallValues);
        let left = MOST_STATES;
        do {
          const next = state.copy();
          let fits = true;
          const possible = next.take(move, (owner) => {
            if ('slot' in owner) return chooser.value(owner.type);
            const [value, range] = [
              chooser.value(typeOf({ base: owner.owner.base, sizes: [] })),
              words.rangeAt(state.portOf(move) as Port),
            ];
            fits &&= !range || (range[0] <= (value as bigint) && (value as bigint) <= range[1]);
            return value;
          });
          if (possible && fits) stack.push(next);
        } while (--left > 0 && chooser.advance());
      }
    }
    return [...seen.values()];
  };
  return trace.reduce(
    (states, { wire, value }) =>
      closure(
        states.flatMap((state) =>
          state.offers
            .filter((offer) => offer.wire === wire && sameValue(offer.value ?? value, value))
            .map((offer) => {
              const next = state.copy();
              next.take(offer, () => value);
              return next;
            }),
        ),
      ),
    closure([Simulation.from(network, initial, evaluator)]),
  );
}
