// Runs that skip what is predictable, so that samples reach states which are millions of steps away.
// Only guesses rest on them: a leap may land on a state that no run has.
import type { Loop, Procedure, Variable } from '../../core/core';
import { ownExprs, statementsIn } from '../../core/walk';
import { subtract } from '../../logic/arithmetic';
import type { Sample } from '../../logic/estimate';
import { subterms, type Term } from '../../logic/term';
import { isInteger } from '../../logic/types';
import { gcd, magnitude, sameValue, showValue, type Value } from '../../logic/values';
import { charge } from '../../logic/work';
import type { Chooser } from '../../semantics/interpreter/choices';
import { Evaluator, type Valuation } from '../../semantics/interpreter/evaluator';
import { Machine, type Observer, toRun } from '../../semantics/interpreter/machine';
import { type Ending, endingOf } from '../../semantics/interpreter/run';
import type { ProofOutline } from '../proving/checker';
import { atomsIn, type CutPoint } from './cut-point';

const MOST_STEPS = 3000;
const LONGEST_PERIOD = 60n;
/** A leap stops this many periods short of a change, and is made only if it saves as many. */
const MARGIN = 3n;

/** Leaps over the turns of one loop for as long as they all add the same amounts, and no test changes its outcome. */
class Leaper {
  private readonly slacks: readonly Term[];
  private readonly periods: readonly number[];
  private history: Sample[] = [];

  constructor(
    private readonly point: CutPoint,
    loop: Loop,
  ) {
    const { vocabulary } = point.outline.task;
    const code = statementsIn(loop)
      .flatMap(ownExprs)
      .map((expr) => vocabulary.meaning(expr).value);
    this.slacks = atomsIn(code)
      .filter(({ args }) => args.length === 2 && isInteger(args[0].sort))
      .map(({ args }) => subtract(args[0], args[1]));
    const period = subterms(code)
      .flatMap(({ op, args: [, by] }) =>
        (op === 'mod' || op === 'div') && by.op === 'int' ? [magnitude(by.value)] : [],
      )
      .filter((divisor) => divisor > 0n && divisor <= LONGEST_PERIOD)
      .reduce((multiple, divisor) => (multiple * divisor) / gcd(multiple, divisor), 1n);
    this.periods = [1, 2, 3, 4, 5, 6].map((times) => times * Number(period));
  }

  private isSteady(states: readonly Sample[]): boolean {
    return this.point.moving.every((symbol) => {
      const values = states.map((state) => state.get(symbol) as Value);
      if (!isInteger(symbol.sort)) return values.every((value) => sameValue(value, values[0]));
      const [a, b, c, d] = values as bigint[];
      return a - b === b - c && b - c === c - d;
    });
  }

  /** How many periods it takes until some test changes, if any ever does. `states` go back by one period each. */
  private room(states: readonly Sample[]): bigint | undefined {
    const distances = this.slacks.flatMap((slack) => {
      const [value, earlier, , first] = states.map((state) => this.point.estimator.value(slack, state) as bigint);
      if (value === undefined || earlier === undefined || first === undefined || value === earlier) return [];
      if (value * first <= 0n) return [0n];
      return value * (value - earlier) < 0n ? [magnitude(value / (value - earlier))] : [];
    });
    return distances.sort((a, b) => Number(a - b))[0];
  }

  /** Notes a visit to the loop's head. Returns the values to go on with, if it leaps. */
  visit(now: Sample, isFirst: boolean): [Term, Value][] {
    if (isFirst) this.history = [];
    this.history.push(now);
    for (const period of this.periods.filter((each) => 3 * each < this.history.length)) {
      const states = [0, 1, 2, 3].map((back) => this.history.at(-1 - back * period) as Sample);
      const room = this.isSteady(states) ? this.room(states) : undefined;
      if (room === undefined || room < 2n * MARGIN) continue;
      this.history = [];
      return this.point.moving
        .filter(({ sort }) => isInteger(sort))
        .map((symbol) => {
          const [value, earlier] = [now, states[1]].map((state) => state.get(symbol) as bigint);
          return [symbol, value + (room - MARGIN) * (value - earlier)];
        });
    }
    return [];
  }
}

/** One run that leaps over steady turns, and takes the result of a call that it has seen before from memory. */
export function fastForward(
  outline: ProofOutline,
  points: readonly CutPoint[],
  initial: readonly Value[],
  chooser: Chooser,
  observe: (read: Valuation) => Observer,
): Ending {
  const { problem, vocabulary } = outline.task;
  const start = new Map(problem.alphabet.map((variable, at) => [variable, initial[at]]));
  const state = new Map<Variable, unknown>(start);
  const read: Valuation = (variable, moment) => (moment === 'start' ? start : state).get(variable) as Value;
  const write = (variable: Variable, value: unknown): void => void state.set(variable, value);
  const bind = (variable: Variable, value: Value): unknown => {
    const saved = state.get(variable);
    write(variable, value);
    return saved;
  };
  const variableOf = (symbol: Term): Variable => vocabulary.standsFor(symbol)?.variable as Variable;
  const pointOf = (owner: Loop | Procedure): CutPoint | undefined => points.find(({ cut }) => cut.owner === owner);
  const inner = observe(read);
  const leapers = new Map<Loop, Leaper>();
  const results = new Map<string, [Variable, Value][]>();
  const openCalls: string[] = [];
  let remembered: [Variable, Value][] | undefined;

  const observer: Observer = {
    head(loop, first, activation) {
      const point = pointOf(loop);
      if (point) {
        const leaper = leapers.get(loop) ?? new Leaper(point, loop);
        leapers.set(loop, leaper);
        const now = new Map(point.cut.variables.map((each) => [vocabulary.symbol(each), read(each, 'now')]));
        for (const [symbol, value] of leaper.visit(now, first)) write(variableOf(symbol), value);
      }
      inner.head?.(loop, first, activation);
    },
    enter(procedure) {
      const point = pointOf(procedure);
      const inputs = (point?.moving ?? []).map((symbol) => read(variableOf(symbol), 'now'));
      const key = point ? `${points.indexOf(point)} ${showValue(inputs)}` : '';
      openCalls.push(key);
      remembered = results.get(key);
      inner.enter?.(procedure);
    },
    leave(procedure) {
      const key = openCalls.pop();
      const changed = points.findLast(({ cut }) => cut.owner === procedure)?.cut.changed ?? [];
      if (key)
        results.set(
          key,
          changed.map((variable) => [variable, read(variable, 'now')]),
        );
      inner.leave?.(procedure);
    },
  };
  const machine = new Machine({
    memory: { read, write, bind, unbind: write },
    evaluator: new Evaluator(20 * MOST_STEPS),
    chooser,
    effects: outline.program.effects,
    checksAnnotations: false,
    observer,
  });
  return endingOf(() => {
    let control = machine.settle(toRun(problem.program));
    for (let steps = 0; control && steps < MOST_STEPS; steps++) {
      charge('step', 4);
      remembered = undefined;
      const next = machine.step(control);
      for (const [variable, value] of remembered ?? ([] as [Variable, Value][])) write(variable, value);
      // After a call, the next thing to do is its body.
      control = machine.settle(remembered ? next?.next : next);
    }
    return control ? { kind: 'unfinished', why: 'it is too long to sample' } : { kind: 'finished' };
  });
}
