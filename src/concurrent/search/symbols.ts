// The symbols of a state, and what plain facts say of them.
import { all, conjuncts } from '../../logic/boolean';
import { solveFor } from '../../logic/quantifiers';
import { store } from '../../logic/structures';
import { pairUp, substitution } from '../../logic/substitute';
import { FALSE, freeVariables, freshVariable, int, type Term, TRUE, type Var } from '../../logic/term';
import { isInteger, type Type } from '../../logic/types';
import type { State } from './system';

const NONE: readonly Var[] = [];
const symbolsByTerm = new WeakMap<Term, readonly Var[]>();

export function symbolsOf(term: Term): readonly Var[] {
  if (term.op === 'int' || term.op === 'bool') return NONE;
  let symbols = symbolsByTerm.get(term);
  if (!symbols) {
    symbols = freeVariables(term);
    symbolsByTerm.set(term, symbols);
  }
  return symbols;
}

/** Stands for any value: the check must hold for all of them. */
export function anyValue(type: Type): Var {
  return freshVariable('any', type);
}

/** Stands for a value that SPEC picks: one that fits is enough. */
export function someValue(type: Type): Var {
  return freshVariable('some', type);
}

export function isExistential({ name }: Var): boolean {
  return name.startsWith('some!');
}

/** A variable, or a fixed part of one. */
function isPlace({ op, args }: Term): boolean {
  return op === 'var' || ((op === 'field' || (op === 'index' && args[1].op === 'int')) && isPlace(args[0]));
}

/** Such facts can only clash in ways that `all` sees. */
export function isSimple(fact: Term): boolean {
  const atom = fact.op === 'not' ? fact.args[0] : fact;
  if (atom.op === 'is') return atom.tag.type.constructors.length === 2 && isPlace(atom.args[0]);
  if (atom.op === 'le' || atom.op === 'eq') return isInteger(atom.args[0].sort) && isPlace(atom.args[0]);
  return isPlace(atom);
}

export function joined(...parts: readonly (readonly Term[])[]): Term[] {
  return conjuncts(all(parts.flat().flatMap(conjuncts)));
}

/** The facts that bear on these symbols, at first hand or through other facts. */
export function bearingOn(symbols: Iterable<Term>, facts: readonly Term[]): Term[] {
  const reached = new Set(symbols);
  const kept = new Set<Term>();
  for (let size = -1; size < reached.size; ) {
    size = reached.size;
    for (const fact of facts) {
      const own = symbolsOf(fact);
      if (kept.has(fact) || (own.length > 0 && !own.some((symbol) => reached.has(symbol)))) continue;
      kept.add(fact);
      for (const symbol of own) reached.add(symbol);
    }
  }
  return facts.filter((fact) => kept.has(fact));
}

export function mapState({ control, values, condition }: State, change: (term: Term) => Term): State {
  return { control, values: values.map((value) => value && change(value)), condition: joined(condition.map(change)) };
}

function firstSolution(facts: readonly Term[], eligible: (symbol: Var) => boolean): Map<Term, Term> | undefined {
  for (const fact of facts) {
    for (const symbol of symbolsOf(fact).toReversed()) {
      const solution = eligible(symbol) && solveFor(symbol, fact);
      if (solution) return pairUp([symbol], [solution]);
    }
  }
  return undefined;
}

/** The same states, without the symbols that an equation fixes. */
export function solved(state: State, eligible: (symbol: Var) => boolean = () => true): State {
  const solution = firstSolution(state.condition, eligible);
  return solution ? solved(mapState(state, substitution(solution)), eligible) : state;
}

/** The value itself, or the elements of a listed array. */
export function leavesOf(value: Term | undefined): Term[] {
  if (!value) return [];
  return value.op === 'array' ? value.args.flatMap(leavesOf) : [value];
}

/** The latest updates of an array at fixed indices, once each and in order, so that an array can come back to a value. */
export function tidied(value: Term): Term {
  if (value.op !== 'store') return value;
  const updates = new Map<Term, Term>();
  let array: Term = value;
  for (; array.op === 'store' && array.args[1].op === 'int'; array = array.args[0]) {
    if (!updates.has(array.args[1])) updates.set(array.args[1], array.args[2]);
  }
  return [...updates].sort(([a], [b]) => a.id - b.id).reduce((inner, [at, item]) => store(inner, at, item), array);
}

/** The values of a symbol, if the facts plainly leave it at most so many. */
export function fewValuesOf(symbol: Term, facts: readonly Term[], most: bigint): Term[] | undefined {
  if (symbol.sort.kind === 'bool') return [FALSE, TRUE];
  let [low, high]: (bigint | undefined)[] = [];
  for (const fact of conjuncts(all(facts.filter((each) => isSimple(each) && symbolsOf(each)[0] === symbol)))) {
    const { op, args } = fact.op === 'not' ? fact.args[0] : fact;
    if (args[0] !== symbol || args[1]?.op !== 'int') continue;
    const limit = args[1].value;
    if (fact.op === 'eq') return [args[1]];
    if (op === 'le') [low, high] = fact.op === 'not' ? [limit + 1n, high] : [low, limit];
  }
  if (low === undefined || high === undefined || high - low >= most) return undefined;
  const first = low;
  return Array.from({ length: Number(high - low) + 1 }, (_, at) => int(first + BigInt(at)));
}
