// The encoder merges branches, and names each choice. A reader wants one case for each way through the program.
import { components } from '../../core/components';
import { all, and, any, conjuncts, not } from '../../logic/boolean';
import { exists } from '../../logic/quantifiers';
import { pairUp, substitution } from '../../logic/substitute';
import { FALSE, freeVariables, subterms, type Term, TRUE, type Var } from '../../logic/term';
import { LARGEST_FORMULA, type Tidier, writtenSize } from './tidy';

const MOST_CASES = 64;
const FEW_CASES = 6;
/** More cases than a few are preferred to nested conditionals until they are this many times as long. */
const TOLERATED_GROWTH = 3;

function splitOn(pivot: Term, body: Term, isChoice: boolean): Term[] {
  const parts = conjuncts(body);
  return [TRUE, FALSE].map((value) => {
    const decided = parts.map(substitution(pairUp([pivot], [value])));
    if (isChoice) return and(...decided);
    // The condition goes just before its first use, so after whatever makes it defined.
    const first = decided.findIndex((part, at) => part !== parts[at]);
    return and(...decided.toSpliced(first, 0, value === TRUE ? pivot : not(pivot)));
  });
}

/** The outermost choice or condition, which is the one that a run meets first, unless it depends on another. */
function pivotIn(term: Term, choices: ReadonlySet<Term>, conditions: boolean): Term | undefined {
  const parts = new Set([term]);
  for (const part of parts) {
    if (choices.has(part)) return part;
    const [condition] = part.args;
    if (conditions && part.op === 'ite' && condition.loose.length === 0)
      return pivotIn(condition, choices, true) ?? condition;
    for (const arg of part.args) parts.add(arg);
  }
  return undefined;
}

/** Undefined if there are too many. */
function casesOf(
  body: Term,
  choices: ReadonlySet<Term>,
  conditions: boolean,
  isPossible: (term: Term) => boolean,
): Term[] | undefined {
  const found: Term[] = [];
  const seen = new Set<Term>();
  const pending = [body];
  for (let term = pending.pop(); term; term = pending.pop()) {
    if (seen.has(term)) continue;
    if (seen.add(term).size > 8 * MOST_CASES || found.length > MOST_CASES) return undefined;
    if (!isPossible(term)) continue;
    const pivot = pivotIn(term, choices, conditions);
    if (pivot) pending.push(...splitOn(pivot, term, choices.has(pivot)).reverse());
    else found.push(term);
  }
  return found;
}

function byCases(unknowns: readonly Var[], body: Term, tidier: Tidier, given: readonly Term[]): Term {
  const choices = new Set<Term>(unknowns.filter(({ sort }) => sort.kind === 'bool'));
  const closed = (term: Term): Term => {
    const free = new Set(freeVariables(term));
    return exists(
      unknowns.filter((each) => free.has(each)),
      term,
    );
  };
  const isPossible = (term: Term): boolean => !tidier.follows(not(term), given);
  const [merged, split] = [false, true].map((conditions) => casesOf(body, choices, conditions, isPossible));
  const plain = any((merged ?? [body]).map(closed));
  const listed = split ? any(split.map(closed)) : plain;
  const isFew = split !== undefined && split.length <= FEW_CASES;
  return isFew || writtenSize([listed]) <= TOLERATED_GROWTH * writtenSize([plain]) ? listed : plain;
}

/** Groups the conjuncts that share an unknown or a condition, so that independent choices do not multiply the cases. */
function independentParts(body: Term, unknowns: ReadonlySet<Term>): Term[] {
  const parts = conjuncts(body);
  const links = new Map<Term, Term[]>();
  const link = (from: Term, to: Term): unknown => links.get(from)?.push(to) ?? links.set(from, [to]);
  for (const part of parts) {
    for (const each of subterms([part])) {
      const shared = unknowns.has(each) ? each : each.op === 'ite' ? each.args[0] : undefined;
      if (!shared) continue;
      link(part, shared);
      link(shared, part);
    }
  }
  return components(parts, (term) => links.get(term) ?? []).map((group) => {
    const members = new Set(group);
    return all(parts.filter((part) => members.has(part)));
  });
}

/** Says that some values of the unknowns meet `body`, with as few quantifiers and conditionals as it can. */
export function forSome(unknowns: readonly Var[], body: Term, tidier: Tidier, given: readonly Term[]): Term {
  if (writtenSize([body]) > MOST_CASES * LARGEST_FORMULA) return exists(unknowns, body);
  return all(independentParts(body, new Set(unknowns)).map((part) => byCases(unknowns, part, tidier, given)));
}
