// Shows a run to be endless, for every language: by a recurrent set, from each state of which a lap of steps can be
// taken, and leads back into the set.
import { ge, gt, le, lt, mod, subtract } from '../../logic/arithmetic';
import { all, and, any, conjuncts, not, or } from '../../logic/boolean';
import { equal, literal } from '../../logic/structures';
import { pairUp, substitution } from '../../logic/substitute';
import { FALSE, int, type Term } from '../../logic/term';
import { isInteger } from '../../logic/types';
import { defaultValue } from '../../logic/values';
import type { Reasoner } from './reasoner';
import { anyValue, joined, mapState, symbolsOf } from './symbols';
import { type Path, type State, type System, sameControl } from './system';

/** A lap from a state whose values are `symbols`. It makes the same choices each time. */
export interface Lap {
  readonly symbols: readonly Term[];
  /** Their values where the run first comes to the lap, and their values after a lap. */
  readonly first: readonly Term[];
  readonly next: readonly Term[];
  /** What holds in any case, and the condition under which the lap can be taken. */
  readonly given: readonly Term[];
  readonly guard: Term;
}

interface Turn<Label> {
  readonly steps: Path<Label>['steps'];
  readonly state: State;
}

const MOST_TURNS = 6;

/** A condition that implies `fact`, and that tends to stay true, since each lap moves away from where it fails. */
function lasting(fact: Term, next: (term: Term) => Term, depth = 2): Term {
  if (fact.op === 'and' || fact.op === 'or')
    return (fact.op === 'and' ? all : any)(fact.args.map((arg) => lasting(arg, next, depth)));
  const atom = fact.op === 'not' ? fact.args[0] : fact;
  if (depth === 0 || (atom.op !== 'le' && atom.op !== 'eq') || !isInteger(atom.args[0].sort)) return fact;
  const [value, limit] = atom.args;
  const gain = subtract(next(value), value);
  const [rises, sinks] = [ge, le].map((compare) => lasting(compare(gain, int(0)), next, depth - 1));
  if (atom.op === 'le') return and(fact, atom === fact ? sinks : rises);
  if (atom === fact) return and(fact, rises, sinks);
  const skips = gain.op === 'int' && gain.value !== 0n ? not(equal(mod(subtract(value, limit), gain), int(0))) : FALSE;
  return or(and(gt(value, limit), rises), and(lt(value, limit), sinks), skips);
}

/** Some recurrent sets of the lap. Whether a run can enter one is for the caller to find out. */
export function* recurrentSets(reasoner: Reasoner, { symbols, first, next, given, guard }: Lap): Generator<Term> {
  const after = substitution(pairUp(symbols, next));
  const tests = conjuncts(guard);
  const pinned = symbols.flatMap((symbol, at) => (symbolsOf(first[at]).length === 0 ? equal(symbol, first[at]) : []));
  const repeats = symbols.map((symbol, at) => equal(symbol, next[at]));
  const tried = new Set<Term>([FALSE]);
  for (const candidates of [
    tests,
    tests.map((test) => lasting(test, after)),
    [...tests, ...pinned],
    [...tests, ...repeats],
    [...tests, after(guard)],
  ]) {
    // Houdini: drop each candidate that a lap may break, until the rest are kept.
    let kept = candidates.flatMap(conjuncts);
    for (let size = -1; size !== kept.length; ) {
      const known = joined(given, tests, kept);
      size = kept.length;
      kept = kept.filter((candidate) => reasoner.implies(known, after(candidate)));
    }
    const set = all(kept);
    // The one check that a verdict rests on.
    if (!tried.has(set) && reasoner.implies(joined(given, kept), and(guard, after(set)))) yield set;
    tried.add(set);
  }
}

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

/** Extends a path that ends in `state` by one lap of an endless loop through the controls of `route`, if it can. */
export function endlessRun<Label>(
  system: System<Label, unknown>,
  reasoner: Reasoner,
  stem: Path<Label>,
  state: State,
  route: readonly State['control'][],
): Path<Label> | undefined {
  // Only the values that a lap changes are left open.
  const values = [...state.values];
  const open: number[] = [];
  for (let known = -1; known < open.length; ) {
    known = open.length;
    const turns = turnsFrom(system, { ...state, values }, route);
    const changed = (turn: Turn<Label>): number[] =>
      values.flatMap((value, at) => (value && turn.state.values[at] !== value && !open.includes(at) ? [at] : []));
    const opened = (each: State['values']): Term[] => open.map((at) => each[at] as Term);
    const [symbols, first] = [opened(values), opened(state.values)];
    const atFirst = substitution(pairUp(symbols, first));
    for (const turn of turns.filter((each) => changed(each).length === 0)) {
      const tests = turn.state.condition.filter((fact) => symbolsOf(fact).some((symbol) => symbols.includes(symbol)));
      const given = turn.state.condition.filter((fact) => !tests.includes(fact));
      for (const set of recurrentSets(reasoner, {
        symbols,
        first,
        next: opened(turn.state.values),
        given,
        guard: all(tests),
      })) {
        const condition = joined(given, [atFirst(set)]);
        if (reasoner.allows([], all(condition)))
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
