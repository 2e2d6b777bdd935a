// Z3 is weak on "for all, there is" beyond linear arithmetic. So results are guessed as terms over the start, until
// the solver shows that one of the guesses always does. Only that last query is trusted.
import { div, gt, mod, plus } from '../../logic/arithmetic';
import { all, and, any, implies, not } from '../../logic/boolean';
import { everyIndex } from '../../logic/builtins';
import { equal, index, length, literal } from '../../logic/structures';
import { pairUp, substitute, substitution } from '../../logic/substitute';
import { FALSE, freeVariables, freshVariable, int, subterms, type Term, TRUE, type Var } from '../../logic/term';
import { isInteger, typeName } from '../../logic/types';
import { sameValue, type Value } from '../../logic/values';
import { Deadline } from '../../solver/deadline';
import { decide } from '../../solver/decide';
import type { Solver } from '../../solver/solver';
import type { Demand } from './demands';

const MILLISECONDS_AT_FIRST = 700;
const MOST_GUESSES = 24;
const MOST_CANDIDATES = 60;
const MOST_DIVIDED = 4;

/** What may be assumed of a smaller start, and the results that it has. */
interface Hypothesis {
  readonly fact: Term;
  readonly results: readonly Term[];
}

export interface Witnessed {
  readonly method: string;
  readonly script: string;
}

/** Induction on one number that is above 0, or on one array that is not empty. */
function hypothesisOn(start: Var, { admits, unknowns, allows }: Demand): Hypothesis {
  const results = unknowns.map(({ name, sort }) => freshVariable(name, sort));
  const isNumber = isInteger(start.sort);
  const smaller = isNumber ? plus(start, -1) : freshVariable(start.name, start.sort);
  const shortened = isNumber
    ? TRUE
    : and(
        equal(length(smaller), plus(length(start), -1)),
        everyIndex(smaller, (at) => equal(index(smaller, at), index(start, at))),
      );
  const there = substitution(pairUp([start, ...unknowns], [smaller, ...results]));
  const fact = implies(
    gt(isNumber ? start : length(start), int(0)),
    and(shortened, implies(there(admits), there(allows))),
  );
  return { fact, results };
}

function candidatesFor({ starts, unknowns, allows }: Demand, results: readonly Term[]): Term[] {
  const open = new Set<Term>(unknowns);
  const given = subterms([allows]).filter((part) => {
    if (part.args.some((arg) => open.has(arg))) open.add(part);
    return !open.has(part) && part.loose.length === 0 && part.sort.kind !== 'bool';
  });
  const numbers = starts.filter(({ sort }) => isInteger(sort)).slice(0, MOST_DIVIDED);
  const ends = starts
    .filter(({ sort }) => sort.kind === 'array')
    .flatMap((array) => [length(array), plus(length(array), -1), index(array, plus(length(array), -1))]);
  const found = [
    ...results.flatMap((result) => (isInteger(result.sort) ? [result, plus(result, 1)] : [result])),
    ...numbers.flatMap((a) => numbers.flatMap((b) => (a === b ? [] : [div(a, b), mod(a, b)]))),
    ...starts,
    ...ends,
    ...[int(0), int(1), TRUE, FALSE],
    ...numbers.map((each) => plus(each, 1)),
    ...given,
  ];
  return [...new Set(found)].slice(0, MOST_CANDIDATES);
}

/** The script that shows some guess to do from every start, if the search finds such guesses. */
function guessResults(
  solver: Solver,
  demand: Demand,
  { fact, results }: Hypothesis,
  time: Deadline,
): string | undefined {
  const { admits, unknowns, allows } = demand;
  const candidates = candidatesFor(demand, results);
  const fitting = unknowns.map(({ sort }) => candidates.filter((each) => typeName(each.sort) === typeName(sort)));
  const isGuessable = all(unknowns.map((each, at) => any(fitting[at].map((candidate) => equal(each, candidate)))));
  const given = freeVariables(admits, fact, allows, ...candidates).filter((each) => !unknowns.includes(each));
  const facts = [admits, fact];
  for (let round = 0; round < MOST_GUESSES && !time.passed; round++) {
    const unserved = decide(solver, { facts, observe: given, hope: 'unsat', milliseconds: time.remaining });
    if (unserved.status !== 'sat') return unserved.status === 'unsat' ? unserved.script : undefined;
    const here = given.map((each) => equal(each, literal(unserved.values.get(each) as Value, each.sort)));
    const observe = [...unknowns, ...candidates];
    const served = decide(solver, {
      facts: [...here, allows, isGuessable],
      observe,
      hope: 'sat',
      milliseconds: time.remaining,
    });
    if (served.status !== 'sat') return undefined;
    const agree = (a: Term, b: Term): boolean =>
      sameValue(served.values.get(a) as Value, served.values.get(b) as Value);
    const guess = unknowns.map((each, at) => fitting[at].find((candidate) => agree(each, candidate)) ?? fitting[at][0]);
    facts.push(not(substitute(allows, pairUp(unknowns, guess))));
  }
  return undefined;
}

export function findWitnesses(solver: Solver, demand: Demand, milliseconds: number): Witnessed | undefined {
  const time = new Deadline(milliseconds);
  const mentioned = freeVariables(demand.allows);
  const measures = demand.starts.filter(
    (start) => mentioned.includes(start) && (isInteger(start.sort) || start.sort.kind === 'array'),
  );
  const ways = [undefined, ...measures.slice(0, MOST_DIVIDED)];
  // A search that will succeed is mostly quick, so each way first gets a short try.
  for (const longest of [MILLISECONDS_AT_FIRST, milliseconds]) {
    for (const [at, measure] of ways.entries()) {
      const hypothesis = measure ? hypothesisOn(measure, demand) : { fact: TRUE, results: [] };
      const share = new Deadline(Math.min(longest, time.remaining / (ways.length - at)));
      const script = guessResults(solver, demand, hypothesis, share);
      if (script) return { script, method: measure ? 'induction on the start' : 'finding a result for each start' };
    }
  }
  return undefined;
}
