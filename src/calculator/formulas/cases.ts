// The encoder merges branches, and names each choice. A reader wants one case for each way through the program.
import { and, any, conjuncts, not } from '../../logic/boolean';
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
    const next = subterms([term]).find(
      (part) => choices.has(part) || (conditions && part.op === 'ite' && part.args[0].loose.length === 0),
    );
    if (!next) found.push(term);
    else pending.push(...splitOn(next.args[0] ?? next, term, choices.has(next)).reverse());
  }
  return found;
}

/** Says that some values of the unknowns meet `body`, with as few quantifiers and conditionals as it can. */
export function forSome(unknowns: readonly Var[], body: Term, tidier: Tidier, given: readonly Term[]): Term {
  const choices = new Set<Term>(unknowns.filter(({ sort }) => sort.kind === 'bool'));
  const closed = (term: Term): Term => {
    const free = new Set(freeVariables(term));
    return exists(
      unknowns.filter((each) => free.has(each)),
      term,
    );
  };
  if (writtenSize([body]) > MOST_CASES * LARGEST_FORMULA) return closed(body);
  const isPossible = (term: Term): boolean => !tidier.follows(not(term), given);
  const [merged, split] = [false, true].map((conditions) => casesOf(body, choices, conditions, isPossible));
  const plain = any((merged ?? [body]).map(closed));
  const byCases = split ? any(split.map(closed)) : plain;
  const isFew = split !== undefined && split.length <= FEW_CASES;
  return isFew || writtenSize([byCases]) <= TOLERATED_GROWTH * writtenSize([plain]) ? byCases : plain;
}
