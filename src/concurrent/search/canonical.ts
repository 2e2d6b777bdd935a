// One spelling for symbolic states that differ only in the names of their symbols, so that a search can close.
import { linear, scale, subtract } from '../../logic/arithmetic';
import { pairUp, substitute, substitution } from '../../logic/substitute';
import { baseName, type Term, type Var, variable } from '../../logic/term';
import { bearingOn, isExistential, leavesOf, mapState, solved, symbolsOf } from './symbols';
import type { State } from './system';

export interface Canonical {
  readonly state: State;
  /** What each new symbol stands for, in the old ones. Missing for a concrete state. */
  readonly origins?: ReadonlyMap<Term, Term>;
}

/** Where a value is `a + rest`, and nothing else pins `a` down, lets `a` stand for the whole value. */
function absorbSums(start: State, origins: Map<Term, Term>): State {
  let state = start;
  let leaves = state.values.flatMap(leavesOf);
  for (let at = 0; at < leaves.length; at++) {
    const value = leaves[at];
    if (value.op !== 'sum' || symbolsOf(value).some(isExistential)) continue;
    for (const [symbol, coefficient] of linear(value).monomials) {
      if (symbol.op !== 'var' || coefficient * coefficient !== 1n || leaves.includes(symbol)) continue;
      const rest = subtract(value, scale(symbol, coefficient));
      const constrained = state.condition.some((fact) => symbolsOf(fact).includes(symbol));
      if (symbolsOf(rest).includes(symbol) || (constrained && rest.op !== 'int')) continue;
      origins.set(symbol, substitute(value, origins));
      state = mapState(state, substitution(pairUp([symbol], [scale(subtract(symbol, rest), coefficient)])));
      leaves = state.values.flatMap(leavesOf);
      break;
    }
  }
  return state;
}

function symbolsIn(values: State['values']): Set<Var> {
  return new Set(values.flatMap((value) => (value ? symbolsOf(value) : [])));
}

/** Stands for the same concrete states, provided that the condition can be met. */
export function canonical(given: State): Canonical {
  const { control, values } = given;
  if (values.every((value) => !value || symbolsOf(value).length === 0))
    return { state: given.condition.length === 0 ? given : { control, values, condition: [] } };
  const absorbed = new Map<Term, Term>();
  const state = absorbSums(solved(given), absorbed);
  const live = symbolsIn(state.values);
  const condition = bearingOn(live, state.condition);
  const symbols = [...new Set([...live, ...symbolsIn(condition)])];
  const names = symbols.map(({ name, sort }, at) => variable(`${baseName(name)}!c${at}`, sort));
  const renamed = mapState({ ...state, condition }, substitution(pairUp(symbols, names)));
  return {
    state: renamed,
    origins: pairUp(
      names,
      symbols.map((symbol) => absorbed.get(symbol) ?? symbol),
    ),
  };
}
