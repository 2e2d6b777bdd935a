// Starts for sampling, where random ones seldom meet the precondition.

import { variablesIn } from '../../core/walk';
import { linear, subtract } from '../../logic/arithmetic';
import { conjuncts, not } from '../../logic/boolean';
import type { Estimator } from '../../logic/estimate';
import { Random } from '../../logic/random';
import { equal, length, literal } from '../../logic/structures';
import { freeVariables, int, type Term } from '../../logic/term';
import { elementType, isInteger, type Type } from '../../logic/types';
import { BeyondReach, isArray, type Value } from '../../logic/values';
import { Budget, charge } from '../../logic/work';
import { Judge } from '../../semantics/interpreter/judge';
import type { ProofOutline } from '../proving/checker';
import { constantsOf, Generator } from '../refuting/generator';
import { startSymbols, type Task } from '../task';
import { fewValues } from './intervals';

const WANTED = 30;
const LONGEST_ARRAY = 24n;
const WALKS = 10;
const STEPS_PER_WALK = 300;
const STEPS_PER_START = 30;
const WALKED_LENGTH = 8;
const FUEL = 20_000;

/** Small numbers of both signs, often equal, in arrays that are long enough for a false guess to show. */
function lively(type: Type, size: number, generator: Generator, random: Random): Value {
  if (type.kind !== 'array' || !isInteger(type.element)) return generator.value(type);
  const spread = random.pick([2, 5, 9]);
  const least = type.element.kind === 'nat' || random.chance(0.3) ? 0 : -spread;
  return Array.from({ length: size }, () => BigInt(least + random.below(spread - least + 1)));
}

/**
 * Random starts that take each value of a number that the precondition confines to a few. Each of its equations, such as
 * `#a = n`, is solved for one length or number.
 */
export function repairedStarts({ task, admits }: ProofOutline, estimator: Estimator): Value[][] {
  const symbols: Term[] = startSymbols(task);
  const equations = conjuncts(admits).filter(({ op, args }) => op === 'eq' && isInteger(args[0].sort));
  const random = new Random(3);
  const isUnknown = (part: Term): boolean => symbols.includes(part.op === 'length' ? part.args[0] : part);
  const confined = symbols.map((symbol) => fewValues(symbol, [admits]));
  const isPlain = equations.length === 0 && symbols.every(({ sort }) => sort.kind !== 'array');
  const count = isPlain ? Math.max(0, ...confined.map((values) => values.length)) : 2 * WANTED;
  return Array.from({ length: count }, (_, made) => {
    const generator = new Generator(random, [], 9);
    const drawn = (at: number, size: number): Value => lively(task.problem.alphabet[at].type, size, generator, random);
    const start = new Map<Term, Value>(
      symbols.map((symbol, at) => [symbol, confined[at][made % confined[at].length] ?? drawn(at, 2 + random.below(7))]),
    );
    const settled = new Set<Term>();
    for (const equation of equations) {
      const excess = subtract(equation.args[0], equation.args[1]);
      const [part, factor] =
        [...linear(excess).monomials]
          .filter(([each]) => isUnknown(each) && !settled.has(freeVariables(each)[0]))
          .sort(([a], [b]) => Number(b.op === 'length') - Number(a.op === 'length'))[0] ?? [];
      for (const symbol of freeVariables(equation)) settled.add(symbol);
      const [present, error] = [part, excess].map((term) => term && (estimator.value(term, start) as bigint));
      if (!part || present === undefined || error === undefined) continue;
      const value = present - error / factor;
      const { type } = task.problem.alphabet[symbols.indexOf(freeVariables(part)[0])];
      if (value < 0n && type.kind !== 'int') continue;
      if (part.op !== 'length') start.set(part, value);
      else if (value <= LONGEST_ARRAY) {
        const items = Array.from({ length: Number(value) }, () => generator.value(elementType(type), 1));
        start.set(part.args[0], isInteger(elementType(type)) ? lively(type, items.length, generator, random) : items);
      }
    }
    return start;
  })
    .filter((start) => estimator.value(admits, start) !== false)
    .map((start) => [...start.values()]);
}

/** Starts from the solver, each near a random one. */
export function solvedStarts({ task, admits }: ProofOutline, wanted = WANTED): Value[][] {
  const { problem, session } = task;
  const symbols = startSymbols(task);
  const [random, constants, budget] = [new Random(2), constantsOf(problem), new Budget(400)];
  const starts: Value[][] = [];
  for (let tries = 0; tries < 2 * WANTED && starts.length < wanted && !budget.isSpent; tries++) {
    const generator = new Generator(random, constants, 8);
    const wishes = symbols.flatMap((symbol) => {
      if (random.chance(0.5)) return [];
      if (symbol.sort.kind === 'array') return [equal(length(symbol), int(1 + random.below(5)))];
      const wished = equal(symbol, literal(generator.value(symbol.sort), symbol.sort));
      return [isInteger(symbol.sort) && random.chance(0.2) ? not(wished) : wished];
    });
    const answer = session.solver.solve({ facts: [admits, ...wishes], observe: symbols, work: 100, unfoldings: 'all' });
    if (answer.status !== 'sat') continue;
    starts.push(symbols.map((symbol) => answer.values.get(symbol) as Value));
  }
  return starts;
}

/** The value with one number changed, or with an element more in one array or in all its rows. */
function nudged(value: Value, type: Type, generator: Generator, random: Random): Value {
  if (typeof value === 'bigint')
    return random.chance(0.6) ? value + (random.chance(0.7) || value === 0n ? 1n : -1n) : generator.value(type);
  if (!isArray(value) || type.kind !== 'array') return generator.value(type);
  const at = random.below(value.length + 1);
  const grown = (items: readonly Value[], of: Type, place: number): readonly Value[] => {
    const neighbour = items[Math.min(place, items.length - 1)];
    const item = neighbour !== undefined && random.chance(0.6) ? neighbour : generator.value(of, 1);
    return items.length < WALKED_LENGTH ? items.toSpliced(place, 0, item) : items;
  };
  if (at === value.length || random.chance(0.1)) return grown(value, type.element, at);
  if (type.element.kind !== 'array' || random.chance(0.8))
    return value.with(at, nudged(value[at], type.element, generator, random));
  return value.map((row) => grown(row as Value[], elementType(type.element), (row as Value[]).length));
}

/** Random walks from starts that meet the precondition, by small changes that keep it true. The arrays grow on the way. */
export function walkedStarts({ problem }: Task, origins: readonly (readonly Value[])[]): Value[][] {
  const { alphabet, specification } = problem;
  if (specification.kind !== 'predicate' || origins.length === 0) return [];
  const { evaluator, interpreter } = new Judge(problem);
  const meets = (start: readonly Value[]): boolean => {
    evaluator.fuel = FUEL;
    try {
      return specification.pre.every((claim) => evaluator.holds(claim, interpreter.atStart(start)));
    } catch (error) {
      if (error instanceof BeyondReach) return false;
      throw error;
    }
  };
  const read = variablesIn(specification.pre);
  const [bound, free] = [true, false].map((is) => [...alphabet.keys()].filter((at) => read.has(alphabet[at]) === is));
  const [random, budget] = [new Random(5), new Budget(100)];
  const starts: Value[][] = [];
  for (let walk = 0; walk < WALKS && bound.length > 0 && !budget.isSpent; walk++) {
    let start = [...random.pick(origins)];
    for (let step = 1; step <= STEPS_PER_WALK && !budget.isSpent; step++) {
      const [next, generator] = [[...start], new Generator(random, [], 9)];
      do {
        const at = random.pick(bound);
        next[at] = nudged(next[at], alphabet[at].type, generator, random);
      } while (random.chance(0.4));
      charge('step', 5);
      if (meets(next)) start = next;
      if (step % STEPS_PER_START !== 0) continue;
      // A key that is looked for should often be there.
      const elements = (start.filter(isArray) as unknown[]).flat(3).filter((each) => typeof each === 'bigint');
      for (const at of free) {
        const isKey = alphabet[at].type.kind === 'int' && elements.length > 0 && random.chance(0.6);
        start[at] = isKey ? random.pick(elements) : generator.value(alphabet[at].type);
      }
      starts.push([...start]);
    }
  }
  return starts;
}
