// What the clauses can forget of the histories. `prefix(out, in) and #in <= #out + 2` says the same once the values that
// both histories begin with are dropped, so it need remember only what a two-place buffer would.
import { linear } from '../../logic/arithmetic';
import { conjuncts } from '../../logic/boolean';
import { isPrefix } from '../../logic/builtins';
import { pairUp, substitute } from '../../logic/substitute';
import { type Term, variable } from '../../logic/term';
import { INT, isInteger } from '../../logic/types';
import { symbolsOf } from '../search/symbols';

export interface Shifts {
  /** The histories of a group may all lose their first values together. */
  readonly groups: readonly (readonly Term[])[];
  /** The histories of which only the length matters. */
  readonly counted: ReadonlySet<Term>;
}

/** The two histories, if the term is the part of `prefix` that compares their elements. */
function prefixPair(term: Term, histories: readonly Term[]): Term[] | undefined {
  const pair: readonly Term[] = term.op === 'forall' ? symbolsOf(term) : [];
  if (pair.length !== 2 || !pair.every((symbol) => histories.includes(symbol))) return undefined;
  const bodyOf = (each: Term): Term | false =>
    each.op === 'forall' &&
    each.variables.length === 1 &&
    substitute(each.args[0], pairUp(each.variables, [variable('k!prefix', INT)]));
  const body = bodyOf(term);
  return [[...pair], pair.toReversed()].find(
    ([a, b]) => body && conjuncts(isPrefix(a, b)).some((part) => bodyOf(part) === body),
  );
}

/** `always` holds after every trace. `others` are the remaining clauses. All speak of the symbols in `histories`. */
export function shiftsOf(histories: readonly Term[], always: Term, others: readonly Term[]): Shifts {
  const groups = new Map(histories.map((history) => [history, [history]]));
  const [fixed, read] = [new Set<Term>(), new Set<Term>()];
  const agreeing = conjuncts(always).flatMap((part) => [prefixPair(part, histories) ?? []]);
  const relate = (related: readonly Term[], isShiftable: boolean): void => {
    const group = [...new Set(related.flatMap((history) => groups.get(history) as Term[]))];
    for (const history of group) groups.set(history, group);
    if (!isShiftable) fixed.add(related[0]);
  };
  const counts = ({ op, args }: Term): boolean => op === 'length' && histories.includes(args[0]);
  const seen = new Set<Term>();
  const visit = (term: Term): void => {
    if (seen.has(term)) return;
    seen.add(term);
    const { op, args } = term;
    const pair = op === 'eq' && args.every((arg) => histories.includes(arg)) ? args : prefixPair(term, histories);
    if (pair) {
      // What is dropped is known to agree only if an `always` clause has said so.
      relate(
        pair,
        agreeing.some((known) => pair.every((history) => known.includes(history))),
      );
      for (const history of pair) read.add(history);
    } else if ((op === 'le' || op === 'eq') && isInteger(args[0].sort)) {
      const monomials = [...linear(args[0]).monomials];
      const lengths = monomials.filter(([monomial]) => counts(monomial));
      const balance = lengths.reduce((sum, [, coefficient]) => sum + coefficient, 0n);
      relate(
        lengths.map(([monomial]) => monomial.args[0]),
        balance === 0n,
      );
      for (const [monomial] of monomials) if (!counts(monomial)) visit(monomial);
    } else if (counts(term)) fixed.add(args[0]);
    else if (histories.includes(term)) for (const set of [fixed, read]) set.add(term);
    else for (const arg of args) visit(arg);
  };
  for (const clause of [always, ...others]) visit(clause);
  return {
    groups: [...new Set(groups.values())].filter((group) => !group.some((history) => fixed.has(history))),
    counted: new Set(histories.filter((history) => !read.has(history))),
  };
}
