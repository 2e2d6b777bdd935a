// Runs the program, and records the states at each cut.

import type { Loop, Procedure, Variable } from '../../core/core';
import type { Estimator, Sample } from '../../logic/estimate';
import { Random } from '../../logic/random';
import { subterms, type Term } from '../../logic/term';
import { isArray, magnitude, showValue, type Value } from '../../logic/values';
import { Budget } from '../../logic/work';
import type { Valuation } from '../../semantics/interpreter/evaluator';
import type { Trial } from '../../semantics/interpreter/judge';
import type { Observer } from '../../semantics/interpreter/machine';
import type { Cut } from '../../semantics/predicates/cuts';
import type { Tense } from '../../semantics/predicates/vocabulary';
import type { ProofOutline } from '../proving/checker';
import { constantsOf, Generator } from '../refuting/generator';
import { Tester } from '../refuting/tester';
import type { CutPoint } from './cut-point';
import { fastForward } from './fast-forward';
import { repairedStarts, solvedStarts, walkedStarts } from './starts';

const MOST_PER_CUT = 500;
/** Beyond these first visits of a run, only a few are kept, so that one long run cannot crowd out the others. */
const DENSE_VISITS = 14;
const DENSE_FAST_VISITS = 100;
const LONG_RUNS = 8;
const MOST_MISSES = 2;
const ORIGINS = 4;
const LARGE = 50n;
const ENOUGH_STARTS = 15;
const ENOUGH_SHAPES = 4;
const SCALES = [4, 8, 6, 12, 3, 20, 7, 9, 5, 40, 6, 3000];

function isModest(value: Value): boolean {
  return typeof value === 'bigint' ? magnitude(value) < 1n << 128n : !isArray(value) || value.length <= 30;
}

/** The states that real runs have at each cut. A guess that one of them breaks never reaches the solver. */
export class Sampler {
  private readonly samples = new Map<Cut, Map<string, Sample>>();
  private readonly cutsOf = new Map<Loop | Procedure, Cut[]>();
  readonly tester: Tester;
  suspect?: Trial;

  constructor(
    private readonly outline: ProofOutline,
    private readonly points: readonly CutPoint[],
    private readonly estimator: Estimator,
  ) {
    this.tester = new Tester(outline.task.problem);
    for (const cut of outline.program.cuts) {
      this.samples.set(cut, new Map());
      this.cutsOf.set(cut.owner, [...(this.cutsOf.get(cut.owner) ?? []), cut]);
    }
  }

  private observer(read: Valuation, isFastForward = false): Observer {
    const { vocabulary, problem } = this.outline.task;
    const values = (variables: readonly Variable[], tense: Tense): [Term, Value][] =>
      variables.flatMap((variable): [Term, Value][] => {
        const value = read(variable, tense === 'start' ? tense : 'now');
        return value === undefined ? [] : [[vocabulary.symbol(variable, tense), value]];
      });
    const start = values(problem.alphabet, 'start');
    if (problem.specification.kind === 'program' && this.estimator.value(this.outline.admits, new Map(start)) === false)
      return {};
    const visits = new Map<Cut, number>();
    const entries = new Map<unknown, { earlier: [Term, Value][]; turns: number }>();
    const calls: [Term, Value][][] = [];
    const record = (cut: Cut, entriesOf: () => [Term, Value][]): void => {
      const [kept, count] = [this.samples.get(cut) as Map<string, Sample>, (visits.get(cut) ?? 0) + 1];
      visits.set(cut, count);
      // Every run has a first visit, and these must not crowd out the later ones.
      const room = MOST_PER_CUT * (isFastForward ? 2 : count < 3 ? 0.6 : 1);
      const dense = isFastForward ? DENSE_FAST_VISITS : DENSE_VISITS;
      if (kept.size >= room || (count > dense && count % Math.ceil(count / 3) > 0)) return;
      const sample = new Map([...start, ...entriesOf()]);
      const seen = [...sample.values()];
      if (seen.every(isModest)) kept.set(showValue(seen), sample);
    };
    return {
      head: (loop, first, activation) => {
        if (loop.leftWhen && read(loop.leftWhen, 'now')) return;
        const cuts = this.cutsOf.get(loop) ?? [];
        if (first) entries.set(activation ?? loop, { earlier: values(cuts[0]?.changed ?? [], 'entry'), turns: 0 });
        const entry = entries.get(activation ?? loop);
        if (!entry || entry.turns++ % this.outline.strideOf(loop) !== 0) return;
        for (const cut of cuts) record(cut, () => [...values(cut.variables, 'now'), ...entry.earlier]);
      },
      enter: (procedure) => {
        const [pre] = this.cutsOf.get(procedure) ?? [];
        calls.push(values(pre?.variables ?? [], 'now'));
        if (pre) record(pre, () => calls[calls.length - 1]);
      },
      leave: (procedure) => {
        const [before, post] = [calls.pop() ?? [], this.cutsOf.get(procedure)?.[1]];
        if (post) record(post, () => [...before, ...values(post.changed, 'after')]);
      },
    };
  }

  private run(runs: number, work: number): void {
    const budget = new Budget(work);
    this.tester.exercise({
      runs,
      stepsPerRun: 500 + 100 * Math.min(this.points.length, 10),
      stepsInAll: 80 * runs,
      scales: SCALES,
      observe: (read) => this.observer(read),
      interrupted: () => budget.isSpent,
    });
  }

  /** A precondition on the lengths of arrays may let through little but the empty ones. */
  private get lacksShapes(): boolean {
    const shapes = this.tester.admitted.map((start) => start.filter(isArray).map(({ length }) => length));
    const isAlwaysOne = (at: number): boolean => shapes.every((lengths) => lengths[at] === 1);
    const roomy = shapes.filter((lengths) => lengths.every((each, at) => each > 1 || isAlwaysOne(at)));
    return shapes.some((lengths) => lengths.length > 1) && new Set(roomy.map(String)).size < ENOUGH_SHAPES;
  }

  private get lacksStarts(): boolean {
    return this.tester.admitted.length < ENOUGH_STARTS || this.lacksShapes;
  }

  /** Where runs are too long for what the text says, such as a loop that counts to a million. */
  private runAhead(): void {
    const { outline, points, tester } = this;
    const constants = constantsOf(outline.task.problem);
    if (outline.program.effects.recursiveGroups.length === 0 && constants.every((each) => each < LARGE)) return;
    const [random, budget] = [new Random(4), new Budget(60)];
    let misses = 0;
    for (const { initial } of tester.unfinished.slice(-LONG_RUNS)) {
      if (budget.isSpent || misses === MOST_MISSES) break;
      const chooser = new Generator(random, constants, 8);
      const ending = fastForward(outline, points, initial, chooser, (read) => this.observer(read, true));
      if (ending.kind === 'unfinished') misses++;
      if (ending.kind === 'failed' && ending.failure.reason === 'assertion') this.suspect ??= { initial, choices: [] };
    }
  }

  /** Gives each point its samples. */
  collect(): void {
    const { outline, tester } = this;
    tester.suggest(repairedStarts(outline, this.estimator));
    // Random arrays that meet a claim about their elements are mostly short or dull.
    const walks = subterms([outline.admits]).some(({ op }) => op === 'index');
    this.run(walks ? 60 : 250, 1200);
    if (walks ? tester.admitted.length === 0 : this.lacksStarts) {
      tester.suggest(solvedStarts(outline, walks ? ORIGINS : undefined));
      this.run(walks ? 30 : 400, 300);
    }
    if (walks) {
      tester.suggest(walkedStarts(outline.task, tester.admitted));
      this.run(200, 300);
    }
    this.runAhead();
    for (const point of this.points) point.samples = [...(this.samples.get(point.cut)?.values() ?? [])];
  }
}
