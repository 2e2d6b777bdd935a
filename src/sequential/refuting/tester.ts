import type { Expr, Problem } from '../../core/core';
import { conjunctsOf } from '../../core/walk';
import { Random } from '../../logic/random';
import { isInteger } from '../../logic/types';
import { BeyondReach, fitsType, type Value } from '../../logic/values';
import { Budget } from '../../logic/work';
import { Undefined } from '../../semantics/interpreter/evaluator';
import { Judge, type Trial, type Trying } from '../../semantics/interpreter/judge';
import type { Failure } from '../../semantics/interpreter/machine';
import { earliestCombinations, smallValues } from '../../semantics/interpreter/small-values';
import { constantsOf, Generator } from './generator';

export interface Round {
  readonly runs: number;
  readonly stepsPerRun: number;
  readonly stepsInAll: number;
  /** It stops once it has spent this much. */
  readonly work?: number;
  readonly scales?: readonly number[];
  /** How many runs of the same round have gone before. */
  readonly from?: number;
  readonly observe?: Trying['observe'];
  readonly interrupted?: () => boolean;
}

/** A few milliseconds, which is enough for most wrong programs. */
export const FIRST_TESTS: Round = { runs: 100, stepsPerRun: 400, stepsInAll: 3000 };
export const DEEP_TESTS: Round = {
  runs: 3000,
  stepsPerRun: 200_000,
  stepsInAll: 4_000_000,
  scales: [5, 20_000, 12, 100, 3000, 4, 30, 8, 500],
};

const SMALLEST_STARTS = 40;
const MOST_KEPT = 40;
const SCALES = [3, 6, 12, 4, 30, 8, 100, 5, 20, 1000];

const FUEL_FOR_A_START = 10_000;

/** A place in the alphabet, and its value. */
type Equation = readonly [number, Expr];

function equationsOf({ specification, alphabet }: Problem): Equation[] {
  const conditions = specification.kind === 'predicate' ? specification.pre.flatMap(conjunctsOf) : [];
  return conditions.flatMap((condition): Equation[] => {
    if (condition.kind !== 'chain' || condition.comparisons.join() !== '=') return [];
    const [own, other] = condition.args[0].kind === 'variable' ? condition.args : condition.args.toReversed();
    const at = own.kind === 'variable' ? alphabet.indexOf(own.variable) : -1;
    return at < 0 || isInteger(own.type) || own.type.kind === 'bool' ? [] : [[at, other]];
  });
}

/** Runs the interpreter on small, boundary and random starts. It needs no solver, and always tries the same ones. */
export class Tester {
  /** Starts that the specification constrains. */
  readonly admitted: (readonly Value[])[] = [];
  /** Runs that were still going when their steps ran out. */
  readonly unfinished: Trial[] = [];
  /** What went wrong in each trial that broke the specification. */
  readonly failures: Failure[] = [];
  private readonly random = new Random(1);
  private readonly constants: readonly bigint[];
  private readonly equations: readonly Equation[];
  private readonly queued: (readonly Value[])[];

  constructor(
    private readonly problem: Problem,
    private readonly judge: Judge = new Judge(problem),
  ) {
    this.constants = constantsOf(problem);
    this.equations = equationsOf(problem);
    this.queued = earliestCombinations(
      problem.alphabet.map(({ type }) => smallValues(type)[0]),
      SMALLEST_STARTS,
    );
  }

  /** Has these starts tried next. */
  suggest(starts: readonly (readonly Value[])[]): void {
    this.queued.unshift(...starts);
  }

  /** A precondition can be hard to hit at random, so half of all starts vary one that has met it. */
  private nextStart(generator: Generator): readonly Value[] {
    const base = this.admitted.length > 0 && this.random.chance(0.5) ? this.random.pick(this.admitted) : undefined;
    return (
      this.queued.shift() ??
      this.problem.alphabet.map(({ type }, at) => (base && this.random.chance(0.6) ? base[at] : generator.value(type)))
    );
  }

  /** An array or a data value is hardly ever hit at random, so where the precondition gives one, that is taken. */
  private withEquations(start: readonly Value[]): readonly Value[] {
    const { evaluator, interpreter } = this.judge;
    return this.equations.reduce((values, [at, expr]) => {
      evaluator.fuel = FUEL_FOR_A_START;
      try {
        const value = evaluator.value(expr, interpreter.atStart(values));
        return fitsType(value, this.problem.alphabet[at].type) ? values.with(at, value) : values;
      } catch (error) {
        if (error instanceof Undefined || error instanceof BeyondReach) return values;
        throw error;
      }
    }, start);
  }

  private keep<T>(kept: T[], item: T): void {
    kept[kept.length < MOST_KEPT ? kept.length : (MOST_KEPT >> 1) + this.random.below(MOST_KEPT >> 1)] = item;
  }

  /** Only runs, for what the observer sees. */
  exercise(round: Round): void {
    for (
      let tries = 0;
      tries < 20 && this.run({ ...round, runs: round.runs >> 2, stepsInAll: round.stepsInAll >> 2 }) !== undefined;
      tries++
    );
    this.run(round);
  }

  /** Returns a trial that breaks the specification, if it finds one. */
  run({
    runs,
    stepsPerRun,
    stepsInAll,
    scales = SCALES,
    from = 0,
    observe,
    work = Number.POSITIVE_INFINITY,
    interrupted,
  }: Round): Trial | undefined {
    const budget = new Budget(work);
    for (let [run, spent] = [0, 0]; run < runs && spent < stepsInAll && !budget.isSpent && !interrupted?.(); run++) {
      const chooser = new Generator(this.random, this.constants, scales[(from + run) % scales.length]);
      const initial = this.withEquations(this.nextStart(chooser));
      const judgement = this.judge.judge(initial, {
        chooser,
        steps: stepsPerRun,
        observe,
        interrupted: () => budget.isSpent || interrupted?.() === true,
      });
      const { execution } = judgement;
      if (!execution) continue;
      const trial = { initial, choices: execution.choices };
      if (judgement.kind === 'violation') {
        this.failures.push(judgement.failure);
        return trial;
      }
      spent += execution.steps;
      this.keep(this.admitted, initial);
      if (execution.ending.kind === 'unfinished') this.keep(this.unfinished, trial);
    }
    return undefined;
  }
}
