// Shows a run to be endless: by a state that repeats, or by a set of states that a loop of steps cannot leave.
import { ge, gt, le, lt } from '../../logic/arithmetic';
import { all } from '../../logic/boolean';
import { equal, literal } from '../../logic/structures';
import { pairUp, substitution } from '../../logic/substitute';
import { type Term, TRUE } from '../../logic/term';
import { isInteger } from '../../logic/types';
import { defaultValue } from '../../logic/values';
import type { Reasoner } from './reasoner';
import { anyValue, joined, mapState, symbolsOf } from './symbols';
import { type Path, type State, type System, sameControl } from './system';

interface Turn<Label> {
  readonly steps: Path<Label>['steps'];
  readonly state: State;
}

const MOST_TURNS = 6;

/** The ways to follow the route by silent steps. Whatever a step picks is fixed at its simplest. */
function turnsFrom<Label>(
  system: System<Label, unknown>,
  start: State,
  route: readonly State['control'][],
): Turn<Label>[] {
  let turns: Turn<Label>[] = [{ steps: [], state: start }];
  for (const control of route) {
    turns = turns.slice(0, MOST_TURNS).flatMap(({ steps, state }) =>
      system.successors(state).flatMap(({ label, pace, picks, condition, effect }) => {
        if (pace !== 'silent' || effect.kind !== 'state' || !sameControl(effect.control, control)) return [];
        const simplest = picks.map(({ sort }) => literal(defaultValue(sort), sort));
        const after = mapState({ ...effect, condition }, substitution(pairUp(picks, simplest)));
        return [{ steps: [...steps, { label, picks: simplest }], state: after }];
      }),
    );
  }
  return turns;
}

/** Ways to strengthen a guard so that a turn may keep it: each quantity that it compares moves away from its limit. */
function strengthenings(guard: readonly Term[], after: (term: Term) => Term): Term[] {
  return [true, false].map((upwards) =>
    all(
      guard.map((fact) => {
        const atom = fact.op === 'not' ? fact.args[0] : fact;
        const [quantity, limit] = atom.args;
        if ((atom.op !== 'le' && atom.op !== 'eq') || !isInteger(quantity.sort) || fact.op === 'eq') return after(fact);
        if (atom.op === 'le') return (fact === atom ? le : ge)(after(quantity), quantity);
        if (after(quantity) === quantity) return TRUE;
        return all([(upwards ? gt : lt)(quantity, limit), (upwards ? ge : le)(after(quantity), quantity)]);
      }),
    ),
  );
}

/** Extends a path that ends in `state` by one turn of an endless loop through the controls of `route`, if it can. */
export function endlessRun<Label>(
  system: System<Label, unknown>,
  reasoner: Reasoner,
  stem: Path<Label>,
  state: State,
  route: readonly State['control'][],
): Path<Label> | undefined {
  // Only the values that a turn changes are left open.
  const values = [...state.values];
  const open: number[] = [];
  for (let known = -1; known < open.length; ) {
    known = open.length;
    const turns = turnsFrom(system, { ...state, values }, route);
    const changed = (turn: Turn<Label>): number[] =>
      values.flatMap((value, at) => (value && turn.state.values[at] !== value && !open.includes(at) ? [at] : []));
    const symbols = open.map((at) => values[at] as Term);
    const atFirst = substitution(
      pairUp(
        symbols,
        open.map((at) => state.values[at] as Term),
      ),
    );
    for (const turn of turns.filter((each) => changed(each).length === 0)) {
      const next = open.map((at) => turn.state.values[at] as Term);
      const after = substitution(pairUp(symbols, next));
      const guard = turn.state.condition.filter((fact) => symbolsOf(fact).some((symbol) => symbols.includes(symbol)));
      const repeats = all(symbols.map((symbol, at) => equal(symbol, next[at])));
      for (const extra of new Set([TRUE, repeats, ...strengthenings(guard, after)])) {
        const inside = joined(turn.state.condition, [extra]);
        const condition = joined(inside.map(atFirst));
        if (reasoner.allows([], all(condition)) && reasoner.implies(inside, all([...guard, extra].map(after))))
          return { steps: [...stem.steps, ...turn.steps], condition, repeatsFrom: stem.steps.length };
      }
    }
    for (const at of new Set(turns.flatMap(changed))) {
      values[at] = anyValue((values[at] as Term).sort);
      open.push(at);
    }
  }
  return undefined;
}
