// The one table that orders the strategies for [P ⇒ S]. docs/architecture.md explains it.
import type { Budget } from '../logic/work';
import type { Outcome } from '../result/result';
import { type Strategy, schedule } from '../solver/scheduler';
import type { Stage } from './inference/prover';
import { Strategies } from './strategies';
import type { Task } from './task';

/** Without these, a wrong program reaches the provers. */
export const TESTING: readonly string[] = ['first tests', 'short tests', 'suspects', 'long tests'];
export const REFUTING: readonly string[] = [...TESTING, 'chain', 'weak claims', 'endless runs'];

type Row = Strategy<Outcome>;

function only(condition: boolean, ...rows: Row[]): Row[] {
  return condition ? rows : [];
}

function tableFor(s: Strategies, leftOut: readonly string[]): Row[] {
  const { inference, repeats, infers } = s;
  const isWrittenFirst = repeats && (s.isAnnotated || !infers);
  const alone = infers && !inference.needsProducts;
  const paired = infers && inference.needsProducts;
  const [isSafe, isUnsafe] = [(): boolean => inference.isSafe, (): boolean => !inference.isSafe];
  const inferring = (
    name: string,
    work: number,
    find: Parameters<Strategies['infer']>[0],
    applies?: () => boolean,
  ): Row => ({
    name,
    work,
    applies,
    run: (budget) => s.infer(find, budget),
  });
  const proving = (name: string, work: number, stage: Stage, fits = (): boolean => true): Row =>
    inferring(
      name,
      work,
      (budget) => inference.attempt(stage, budget),
      () => isUnsafe() && fits(),
    );
  const chain = (work: number, depth: (turn: number) => number, turns?: number): Row => ({
    name: 'chain',
    work,
    turns,
    applies: () => s.canDeepen,
    again: () => true,
    run: (budget, turn) => s.deepen(depth(turn), budget),
  });
  const tests = (work: number, turns: number): Row => ({
    name: 'long tests',
    work,
    turns,
    again: () => s.canDeepen,
    run: (budget) => s.test(budget),
  });
  const endless = (work: number, most: number, applies?: () => boolean): Row => ({
    name: 'endless runs',
    work,
    applies,
    run: (budget: Budget) => s.seekEndless(most, budget),
  });
  // These get their work for each claim, and not for all.
  const written: Row[] = [
    {
      name: 'claims together',
      work: 120,
      turns: 1,
      run: ({ left }) => s.proveTogether(left, isWrittenFirst && !leftOut.includes('short tests')),
    },
    ...only(
      infers && s.isAnnotated,
      {
        name: 'claims singly, in one way',
        work: 120,
        turns: 1,
        run: ({ left }) => s.proveSingly(left, Number.MIN_VALUE),
      },
      { name: 'obvious ranges', work: 50, turns: 1, run: ({ left }) => s.guessRanges(left) },
    ),
    { name: 'claims singly', work: 120, turns: 1, run: ({ left }) => s.proveSingly(left, 2 * left) },
    ...only(infers, { name: 'obvious bounds', work: 100, turns: 1, run: ({ left }) => s.guessBounds(left) }),
  ];
  const weak: Row = {
    name: 'weak claims',
    work: 200,
    turns: 3,
    again: () => true,
    run: ({ left }) => s.seekWeakness(left),
  };
  const hard: Row = {
    name: 'hard claims',
    work: 200,
    applies: () => s.hasHardClaims,
    again: () => true,
    run: ({ left }) => s.proveHard(left),
  };
  const first: Row[] = [
    { name: 'first tests', work: 0, turns: 1, run: () => s.testFirst() },
    { name: 'starts', work: 0, turns: 1, run: () => s.begin() },
  ];
  if (!repeats) return [...first, ...written, chain(1200, () => 0), hard, tests(600, 2), weak];

  return [
    ...first,
    ...only(isWrittenFirst, ...written),
    { name: 'short tests', work: 120, turns: 1, run: () => s.testBriefly() },
    ...only(
      isWrittenFirst,
      weak,
      chain(200, () => 1, 1),
      hard,
    ),
    ...only(
      alone,
      ...only(inference.hasArrays, proving('acceleration', 2000, 'accelerated')),
      { name: 'suspects', work: 0, turns: 1, run: () => s.testSuspects() },
      inferring('linear invariants', 2200, (budget) => inference.attempt('linear', budget)),
      proving('ratios', 400, 'ratios', () => inference.isLinear),
      proving('phases', 1200, 'phases', () => inference.isLinear),
      endless(1000, 3, isSafe),
      inferring('bounds', 900, (budget) => inference.bounds(budget), isSafe),
    ),
    // Where no claim is known to be weak, more work is likelier to help than more facts.
    ...only(isWrittenFirst, { ...hard, work: 700, turns: 1 }),
    ...only(
      paired,
      inferring('first product', 1800, ({ left }) => inference.nextProducts(1, left)),
    ),
    ...only(
      !isWrittenFirst,
      chain(600, () => 1, 1),
      ...written,
      weak,
    ),
    ...only(alone, proving('shaped invariants', 4500, 'shaped')),
    chain(500, () => 6, 1),
    tests(150, 1),
    endless(500, 4),
    ...only(
      alone,
      inferring('two turns at a time', 2200, (budget) => inference.doubled(budget), isSafe),
      inferring('bounds', 1200, (budget) => inference.bounds(budget), isSafe),
      proving('ratios', 400, 'ratios', () => !inference.isLinear),
      proving('phases', 1200, 'phases', () => !inference.isLinear),
      ...only(
        inference.isModular,
        inferring('inlined calls', 2200, (budget) => inference.inlined(budget), isUnsafe),
      ),
      proving('invariants by cases', 1200, 'cases'),
      proving('Horn clauses', 1500, 'horn'),
      inferring('bounds by phases', 1200, (budget) => inference.attempt('phases', budget), isSafe),
      inferring('bounds by cases', 2200, (budget) => inference.attempt('cases', budget), isSafe),
    ),
    ...only(
      paired,
      inferring('other products', 1200, ({ left }) => inference.nextProducts(Number.POSITIVE_INFINITY, left)),
      inferring('shaped products', 1800, ({ left }) => inference.onProducts('shaped', left)),
    ),
    chain(400, () => 18, 1),
    ...only(!isWrittenFirst, hard),
    ...only(
      alone,
      inferring('shaped bounds', 1000, (budget) => inference.attempt('shaped', budget), isSafe),
    ),
    ...only(
      paired,
      inferring('products by phases', 900, ({ left }) => inference.onProducts('phases', left)),
      inferring('products by Horn clauses', 600, ({ left }) => inference.onProducts('horn', left)),
      inferring('products by cases', 600, ({ left }) => inference.onProducts('cases', left)),
    ),
    tests(800, 3),
    endless(1200, Number.POSITIVE_INFINITY),
    chain(2000, () => Number.POSITIVE_INFINITY),
  ];
}

/** Decides a sequential problem without temporal clauses, whose functions have been admitted. `leftOut` names strategies to do without. */
export function checkSequential(task: Task, leftOut: readonly string[] = []): Outcome {
  const strategies = new Strategies(task);
  return (
    schedule(
      task.session,
      tableFor(strategies, leftOut).filter(({ name }) => !leftOut.includes(name)),
      (why) => strategies.meet(why),
    ) ?? strategies.finalOutcome()
  );
}
