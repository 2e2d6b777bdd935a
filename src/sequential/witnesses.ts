// Z3 is weak on "for all, there is" beyond linear arithmetic. So results are guessed as terms over the start, until
// the solver shows that one of the guesses always does. Only that last query is trusted.
import { div, gt, le, mod, plus } from '../logic/arithmetic';
import { all, and, any, implies, not } from '../logic/boolean';
import { everyIndex, wellTyped } from '../logic/builtins';
import { equal, index, length, literal } from '../logic/structures';
import { pairUp, rebuild, substitute, substitution } from '../logic/substitute';
import { FALSE, freeVariables, freshVariable, int, subterms, type Term, TRUE, type Var } from '../logic/term';
import { isInteger, typeName } from '../logic/types';
import { sameValue, type Value } from '../logic/values';
import { Budget } from '../logic/work';
import { decide } from '../solver/decide';
import type { Answer, Solver } from '../solver/solver';

const WORK_AT_FIRST = 700;
const MOST_GUESSES = 24;
const MOST_CANDIDATES = 60;
const LONGEST_SHORT_ARRAY = 6;
const MOST_MEASURES = 4;

/** Wherever `starts` meet `admits`, some values of `unknowns` must meet `allows`. */
export interface Demand {
  readonly starts: readonly Var[];
  readonly admits: Term;
  readonly unknowns: readonly Var[];
  readonly allows: Term;
}

/** What may be assumed of a smaller start, and the results that it has. */
interface Hypothesis {
  readonly fact: Term;
  readonly results: readonly Term[];
}

export interface Witnessed {
  readonly method: string;
  readonly script: string;
}

/** The variables of the claim's outermost `exists` become the unknowns. */
function demandOf(admits: Term, claim: Term): Demand {
  const unknowns: Var[] = [];
  function opened(term: Term): Term {
    if (term.op === 'and' || term.op === 'or') return rebuild(term, term.args.map(opened));
    if (term.op !== 'exists') return term;
    const free = term.variables.map(({ name, sort }) => freshVariable(name, sort));
    unknowns.push(...free);
    return opened(substitute(term.args[0], pairUp(term.variables, free)));
  }
  return { starts: freeVariables(claim), admits, allows: opened(claim), unknowns };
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
  const size = isNumber ? start : length(start);
  const areValues = all(results.map((each) => (each.sort.kind === 'array' ? wellTyped(each, each.sort) : TRUE)));
  const served = implies(gt(size, int(0)), and(shortened, implies(there(admits), there(allows))));
  return { fact: and(areValues, served), results };
}

/** The likeliest first. */
function candidatesFor({ starts, unknowns, allows }: Demand, results: readonly Term[]): Term[] {
  const open = new Set<Term>(unknowns);
  const given = subterms([allows]).filter((part) => {
    if (part.args.some((arg) => open.has(arg))) open.add(part);
    return !open.has(part) && part.loose.length === 0 && part.sort.kind !== 'bool';
  });
  const numbers = starts.filter(({ sort }) => isInteger(sort)).slice(0, MOST_MEASURES);
  const quotients = numbers.flatMap((a) => numbers.flatMap((b) => (a === b ? [] : [div(a, b), mod(a, b)])));
  const ends = starts
    .filter(({ sort }) => sort.kind === 'array')
    .flatMap((array) => [length(array), plus(length(array), -1), index(array, plus(length(array), -1))]);
  const found = [
    ...results.flatMap((result) => (isInteger(result.sort) ? [result, plus(result, 1)] : [result])),
    ...[int(0), int(1), TRUE, FALSE],
    ...starts,
    ...numbers.map((each) => plus(each, 1)),
    ...ends,
    ...(results.length === 0 ? quotients : []),
    ...given,
  ];
  return [...new Set(found)].slice(0, MOST_CANDIDATES);
}

/** The script that shows some guess to do from every start, if the search finds such guesses. */
function guessResults(solver: Solver, demand: Demand, hypothesis: Hypothesis, budget: Budget): string | undefined {
  const { admits, unknowns, allows } = demand;
  const candidates = candidatesFor(demand, hypothesis.results);
  const fitting = unknowns.map(({ sort }) => candidates.filter((each) => typeName(each.sort) === typeName(sort)));
  const isGuessable = all(unknowns.map((each, at) => any(fitting[at].map((candidate) => equal(each, candidate)))));
  const given = freeVariables(allows, ...candidates).filter((each) => !unknowns.includes(each));
  const arrays = given.filter(({ sort }) => sort.kind === 'array');
  const short = all(arrays.map((array) => le(length(array), int(LONGEST_SHORT_ARRAY))));
  const facts = [admits, hypothesis.fact];
  for (let round = 0; round < MOST_GUESSES && !budget.isSpent; round++) {
    const ask = (...limits: Term[]): Answer =>
      decide(solver, { facts: [...facts, ...limits], observe: given, hope: 'unsat', work: budget.left });
    // Left to itself, the solver may pick an array that is too long to try guesses on.
    const among = short === TRUE ? undefined : ask(short);
    const unserved = among?.status === 'sat' ? among : ask();
    if (unserved.status !== 'sat') return unserved.status === 'unsat' ? unserved.script : undefined;
    const values = given.map((each) => literal(unserved.values.get(each) as Value, each.sort));
    const here = substitution(pairUp(given, values));
    const served = decide(solver, {
      facts: [here(allows), here(isGuessable)],
      observe: [...unknowns, ...candidates.map(here)],
      hope: 'sat',
      work: budget.left,
    });
    if (served.status !== 'sat') return undefined;
    const agree = (a: Term, b: Term): boolean =>
      sameValue(served.values.get(a) as Value, served.values.get(b) as Value);
    const guess = unknowns.map((each, at) => fitting[at].find((other) => agree(each, here(other))) ?? fitting[at][0]);
    facts.push(not(substitute(allows, pairUp(unknowns, guess))));
  }
  return undefined;
}

/** Shows that `admits` implies `claim`, which says that some values exist. */
export function findWitnesses(solver: Solver, admits: Term, claim: Term, work: number): Witnessed | undefined {
  const budget = new Budget(work);
  const demand = demandOf(admits, claim);
  const measures = demand.starts.filter(({ sort }) => isInteger(sort) || sort.kind === 'array');
  const ways = [undefined, ...measures.slice(0, MOST_MEASURES)];
  // A search that will succeed is mostly quick, so each way first gets a short try.
  for (const longest of [WORK_AT_FIRST, work]) {
    for (const [at, measure] of ways.entries()) {
      const hypothesis = measure ? hypothesisOn(measure, demand) : { fact: TRUE, results: [] };
      const share = new Budget(Math.min(longest, budget.left / (ways.length - at)));
      const script = guessResults(solver, demand, hypothesis, share);
      if (script) return { script, method: measure ? 'induction on the start' : 'finding a result for each start' };
    }
  }
  return undefined;
}
