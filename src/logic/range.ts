import type { Term } from './term';
import { larger, magnitude } from './values';

export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

const ranges = new WeakMap<Term, Range | undefined>();

function work(term: Term): Range | undefined {
  if (term.op === 'mod') {
    const divisor = term.args[1];
    return divisor.op === 'int' && divisor.value !== 0n ? { low: 0n, high: magnitude(divisor.value) - 1n } : undefined;
  }
  if (term.op !== 'sum') {
    const [yes, no] = term.args.slice(1).map(rangeOf);
    return yes && no && { low: -larger(-yes.low, -no.low), high: larger(yes.high, no.high) };
  }
  let [low, high] = [term.constant, term.constant];
  for (const [at, factor] of term.coefficients.entries()) {
    const part = rangeOf(term.args[at]);
    if (!part) return undefined;
    low += factor * (factor > 0n ? part.low : part.high);
    high += factor * (factor > 0n ? part.high : part.low);
  }
  return { low, high };
}

/** Limits that an integer term shows by its form alone. Z3 takes seconds to add up a thousand of these. */
export function rangeOf(term: Term): Range | undefined {
  if (term.op === 'int') return { low: term.value, high: term.value };
  if (term.op !== 'sum' && term.op !== 'ite' && term.op !== 'mod') return undefined;
  if (!ranges.has(term)) ranges.set(term, work(term));
  return ranges.get(term);
}
