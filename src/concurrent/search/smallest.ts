// From a symbolic path to small values that take it.
import { add, le, within } from '../../logic/arithmetic';
import { all } from '../../logic/boolean';
import { index, length, literal } from '../../logic/structures';
import { substitution } from '../../logic/substitute';
import { int, type Term, TRUE } from '../../logic/term';
import { isInteger } from '../../logic/types';
import { defaultValue, isArray, larger, magnitude, type Value } from '../../logic/values';
import { Budget } from '../../logic/work';
import { expanded } from './expand';
import type { Reasoner } from './reasoner';
import { bearingOn, symbolsOf } from './symbols';
import type { Path } from './system';

type Model = ReadonlyMap<Term, Value>;

const WORK_FOR_SMALLER = 1200;
const MOST_GUESSED = 3;

function largestIn(value: Value): bigint {
  if (isArray(value)) return value.map(largestIn).reduce(larger, 0n);
  return typeof value === 'bigint' ? magnitude(value) : 0n;
}

function meets(model: Model, facts: readonly Term[]): boolean {
  const assign = substitution(new Map([...model].map(([symbol, value]) => [symbol, literal(value, symbol.sort)])));
  return facts.every((fact) => expanded(assign(fact)) === TRUE);
}

/** Tries the values up to 2, and for one symbol those beside the numbers that it is compared with. */
function guessed(symbols: readonly Term[], facts: readonly Term[]): Model | undefined {
  if (symbols.length > MOST_GUESSED || symbols.some(({ sort }) => sort.kind === 'array')) return undefined;
  const atoms = facts.map((fact) => (fact.op === 'not' ? fact.args[0] : fact));
  const limits = atoms.flatMap(({ args }) => (args[0] === symbols[0] && args[1]?.op === 'int' ? [args[1].value] : []));
  const near = symbols.length === 1 && limits.length === atoms.length ? limits.flatMap((n) => [n - 1n, n, n + 1n]) : [];
  const tuples = symbols.reduce<Value[][]>(
    (shorter, { sort }) =>
      shorter.flatMap((tuple) =>
        (isInteger(sort) ? [0n, 1n, -1n, 2n, -2n, ...near] : sort.kind === 'bool' ? [false, true] : []).map((value) => [
          ...tuple,
          value,
        ]),
      ),
    [[]],
  );
  return tuples
    .sort((a, b) => Number(largestIn(a) - largestIn(b)))
    .map((tuple) => new Map(symbols.map((symbol, at) => [symbol, tuple[at]])))
    .find((model) => meets(model, facts));
}

/** Shortest arrays first, then smallest numbers. */
function solvedFor(
  reasoner: Reasoner,
  symbols: readonly Term[],
  facts: readonly Term[],
  budget: Budget,
): Model | undefined {
  const find = (limits: readonly Term[]): Model | undefined => {
    const answer = reasoner.ask([...facts, ...limits], 'sat', symbols);
    return answer.status === 'sat' && answer.exact ? answer.values : undefined;
  };
  let best = find([]);
  const limits: Term[] = [];
  const lower = (measure: (model: Model) => bigint, atMost: (size: bigint) => Term): void => {
    for (let low = 0n; best && low < measure(best) && !budget.isSpent; ) {
      const middle = [2n * low, (low + measure(best)) / 2n].reduce((a, b) => (a < b && low < 8n ? a : b));
      const found = find([...limits, atMost(middle)]);
      if (found && measure(found) <= middle) best = found;
      else low = middle + 1n;
    }
    if (best) limits.push(atMost(measure(best)));
  };
  const arrays = symbols.filter(({ sort }) => sort.kind === 'array');
  const elements = (model: Model): Term[] =>
    arrays.flatMap((array) => (model.get(array) as Value[]).map((_, at) => index(array, int(at))));
  lower(
    (model) => BigInt(elements(model).length),
    (size) => le(add(...arrays.map(length)), int(size)),
  );
  const numbers = [...symbols, ...(best ? elements(best) : [])].filter(({ sort }) => isInteger(sort));
  lower(
    (model) => largestIn([...model.values()]),
    (size) => all(numbers.map((number) => within(int(-size), number, int(size + 1n)))),
  );
  return best;
}

export function literalValue(term: Term): Value {
  return term.op === 'int' || term.op === 'bool' ? term.value : term.args.map(literalValue);
}

/** The values of each step's picks, which are symbols or literals. Undefined if the solver finds no exact model. */
export function smallestPicks(reasoner: Reasoner, { steps, condition }: Path<unknown>): Value[][] | undefined {
  const budget = new Budget(WORK_FOR_SMALLER);
  const model = new Map<Term, Value>();
  let rest = condition;
  while (rest.length > 0) {
    const facts = [...new Set([rest[0], ...bearingOn(symbolsOf(rest[0]), rest)])];
    const symbols = [...new Set(facts.flatMap(symbolsOf))];
    const part = guessed(symbols, facts) ?? solvedFor(reasoner, symbols, facts, budget);
    if (!part) return undefined;
    for (const [symbol, value] of part) model.set(symbol, value);
    rest = rest.filter((fact) => !facts.includes(fact));
  }
  const valueOfPick = (pick: Term): Value =>
    pick.op === 'var'
      ? (model.get(pick) ?? defaultValue(pick.sort))
      : pick.op === 'array'
        ? pick.args.map(valueOfPick)
        : literalValue(pick);
  return steps.map(({ picks }) => picks.map(valueOfPick));
}
