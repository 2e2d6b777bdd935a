// The ranges that go without saying, such as `0 <= i` for a counter that starts at 0 and rises. They are only guessed here.
import { ge, le, plus, subtract } from '../../logic/arithmetic';
import { conjuncts, not } from '../../logic/boolean';
import { rangeOf } from '../../logic/range';
import { pairUp, substitute } from '../../logic/substitute';
import { freeVariables, int, type Term, TRUE } from '../../logic/term';
import { isInteger } from '../../logic/types';
import type { Cut } from '../../semantics/predicates/cuts';
import { isEvident } from '../discharge';
import type { Facts, ProofOutline } from './checker';

/** The comparison, loosened so that it still holds when it has just been overstepped by 1. */
function overstepped(literal: Term): Term[] {
  const atom = literal.op === 'not' ? literal.args[0] : literal;
  if (atom.op !== 'le') return [];
  const [left, right] = atom.args;
  return [atom === literal ? le(left, plus(right, 1)) : not(le(left, plus(right, -1)))];
}

function rangesAt(outline: ProofOutline, cut: Cut): Term[] {
  const { owner, changed, variables, assumed, established } = cut;
  const { vocabulary } = outline.task;
  if (!('kind' in owner)) return [];
  const [head, onEntry, afterTurn] = [assumed[0], ...established].map(({ instantiate }) => instantiate);
  const fixed = variables
    .filter((variable) => !changed.includes(variable))
    .map((variable) => vocabulary.symbol(variable));
  const named = fixed.filter((symbol) => head(symbol).op === 'var');
  const counters = changed
    .filter(({ type, hidden }) => isInteger(type) && !hidden)
    .map((variable) => vocabulary.symbol(variable));
  const limits = counters.flatMap((counter) => {
    const first = substitute(onEntry(counter), pairUp(named.map(head), named));
    const gain = rangeOf(subtract(afterTurn(counter), head(counter)));
    if (gain && gain.high <= 0n) return [le(counter, first)];
    return [ge(counter, first.op === 'int' ? first : int(0)), ...(gain && gain.low >= 0n ? [ge(counter, first)] : [])];
  });
  const guards = owner.arms.flatMap(({ guard }) => conjuncts(vocabulary.meaning(guard).value)).flatMap(overstepped);
  const isPlain = ({ args }: Term): boolean => args.every((arg) => arg.op !== 'index' && isPlain(arg));
  const written = vocabulary.holds(...owner.invariants);
  return [...new Set([...limits, ...guards.filter(isPlain)])].filter(
    (range) =>
      outline.fits(cut, range) &&
      freeVariables(range).some((symbol) => counters.includes(symbol)) &&
      !isEvident([written], { reach: TRUE, claim: range }),
  );
}

export function obviousRanges(outline: ProofOutline): Facts {
  return new Map(outline.program.cuts.map((cut) => [cut, rangesAt(outline, cut)]));
}
