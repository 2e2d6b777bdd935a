import { bool, FALSE, int, node, type Term, TRUE } from './term';
import { BOOL, isInteger } from './types';

/** A longer conjunction stays whole inside another, which keeps path conditions linear in the program. */
const LONGEST_FLATTENED = 16;

export function not(term: Term): Term {
  if (term.op === 'bool') return bool(!term.value);
  return term.op === 'not' ? term.args[0] : node({ op: 'not' }, BOOL, [term]);
}

interface Interval {
  low?: bigint;
  high?: bigint;
  excluded: bigint[];
}

/** Narrows what is known of a polynomial, if `literal` compares one with a number. Returns that polynomial. */
function narrow(intervals: Map<Term, Interval>, literal: Term): Term | undefined {
  const positive = literal.op !== 'not';
  const atom = positive ? literal : literal.args[0];
  if ((atom.op !== 'le' && atom.op !== 'eq') || !isInteger(atom.args[0].sort)) return undefined;
  const [polynomial, limit] = atom.args as [Term, Term & { value: bigint }];
  const interval = intervals.get(polynomial) ?? { excluded: [] };
  intervals.set(polynomial, interval);
  const low = atom.op === 'le' ? (positive ? undefined : limit.value + 1n) : positive ? limit.value : undefined;
  if (low !== undefined && (interval.low === undefined || low > interval.low)) interval.low = low;
  if (positive && (interval.high === undefined || limit.value < interval.high)) interval.high = limit.value;
  if (!positive && atom.op === 'eq') interval.excluded.push(limit.value);
  return polynomial;
}

function intervalLiterals(polynomial: Term, { low, high, excluded }: Interval): Term[] {
  const compare = (op: 'le' | 'eq', limit: bigint): Term => node({ op }, BOOL, [polynomial, int(limit)]);
  while (low !== undefined && excluded.includes(low)) low++;
  while (high !== undefined && excluded.includes(high)) high--;
  if (low !== undefined && high !== undefined && low >= high) return [low > high ? FALSE : compare('eq', low)];
  const inside = excluded.filter((value) => (low === undefined || value > low) && (high === undefined || value < high));
  return [
    ...(low === undefined ? [] : [not(compare('le', low - 1n))]),
    ...(high === undefined ? [] : [compare('le', high)]),
    ...inside.map((value) => not(compare('eq', value))),
  ];
}

/** The parts of a conjunction without repeats, with comparisons of one polynomial merged. Undefined if they clash. */
function consistentParts(parts: readonly Term[]): Term[] | undefined {
  const intervals = new Map<Term, Interval>();
  const slots = new Set(parts.map((part) => narrow(intervals, part) ?? part));
  const merged = new Set<Term>();
  for (const slot of slots) {
    const interval = intervals.get(slot);
    for (const part of interval ? intervalLiterals(slot, interval) : [slot]) merged.add(part);
  }
  merged.delete(TRUE);
  for (const part of merged) if (part === FALSE || (part.op === 'not' && merged.has(part.args[0]))) return undefined;
  return [...merged];
}

function flatten(op: 'and' | 'or', terms: readonly Term[]): Term[] {
  return terms.flatMap((term) => (term.op === op && term.args.length <= LONGEST_FLATTENED ? term.args : [term]));
}

export function all(terms: readonly Term[]): Term {
  const proper = terms.filter((term) => term !== TRUE);
  const parts = proper.length > 1 ? consistentParts(flatten('and', proper)) : proper;
  if (!parts) return FALSE;
  return parts.length > 1 ? node({ op: 'and' }, BOOL, parts) : (parts[0] ?? TRUE);
}

export function any(terms: readonly Term[]): Term {
  const proper = terms.filter((term) => term !== FALSE);
  const parts = proper.length > 1 ? consistentParts(flatten('or', proper).map(not))?.map(not) : proper;
  if (!parts) return TRUE;
  return parts.length > 1 ? node({ op: 'or' }, BOOL, parts) : (parts[0] ?? FALSE);
}

export function and(...terms: Term[]): Term {
  return all(terms);
}

export function or(...terms: Term[]): Term {
  return any(terms);
}

export function implies(premise: Term, conclusion: Term): Term {
  return or(not(premise), conclusion);
}

export function iff(a: Term, b: Term): Term {
  if (a === b) return TRUE;
  if (a.op === 'bool') return a.value ? b : not(b);
  if (b.op === 'bool') return iff(b, a);
  if (a === not(b)) return FALSE;
  return node({ op: 'eq' }, BOOL, a.id < b.id ? [a, b] : [b, a]);
}

/** All the conjuncts, through any nesting and through negated disjunctions. */
export function conjuncts(term: Term): Term[] {
  const found: Term[] = [];
  const seen = new Set<Term>([TRUE]);
  const visit = (part: Term): void => {
    if (seen.has(part)) return;
    seen.add(part);
    if (part.op === 'and') part.args.forEach(visit);
    else if (part.op === 'not' && part.args[0].op === 'or') part.args[0].args.map(not).forEach(visit);
    else found.push(part);
  };
  visit(term);
  return found;
}

export function disjuncts(term: Term): Term[] {
  return conjuncts(not(term)).map(not);
}
