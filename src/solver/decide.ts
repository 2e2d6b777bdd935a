// Z3 is erratic on small hard goals, so each is put to it in several configurations, the likeliest first.
import { subterms, type Term } from '../logic/term';
import { Budget } from '../logic/work';
import { type Configuration, expanded, hasFunctions, isAbbreviation, type Query } from './query';
import { isQuantified } from './slicing';
import type { Answer, Solver } from './solver';
import { isNonLinear } from './theories/products';

export interface Question extends Pick<Query, 'facts' | 'work' | 'observe'> {
  /** What the caller hopes for, which sets the order of the attempts. */
  readonly hope: 'unsat' | 'sat';
}

/** Where one attempt works at all, it mostly works at once. So each gets this much before any gets more. */
const FIRST_WORK = 300;
/** A formula with more terms than this is slow for its size, and starting it again would not help. */
const LARGE = 3000;

interface Features {
  readonly quantified: boolean;
  readonly nonLinear: boolean;
  readonly functions: boolean;
  readonly abbreviated: boolean;
  readonly large: boolean;
}

function featuresOf(given: readonly Term[]): Features {
  const facts = expanded(given);
  const parts = subterms(facts);
  const bodies = subterms(parts.flatMap((part) => (part.op === 'apply' && part.definition.body) || []));
  return {
    quantified: [...parts, ...bodies].some(isQuantified),
    nonLinear: [...parts, ...bodies].some(isNonLinear),
    functions: hasFunctions(facts),
    abbreviated: subterms(given).some(isAbbreviation),
    large: parts.length >= LARGE,
  };
}

function those(rows: readonly (readonly [applies: boolean, Configuration])[]): Configuration[] {
  return rows.filter(([applies]) => applies).map(([, configuration]) => configuration);
}

/** For showing that the facts contradict each other. The last of them is the denial of the goal. */
export function waysToProve(facts: readonly Term[]): Configuration[] {
  const { quantified, nonLinear, functions, abbreviated, large } = featuresOf(facts);
  const isHard = quantified || nonLinear || functions;
  return those([
    [isHard, { tactic: 'matching', fuel: 1 }],
    [quantified && functions, { tactic: 'matching', fuel: 1, slice: 'near' }],
    [abbreviated && (quantified || nonLinear), { tactic: 'matching', fuel: 1, folded: true }],
    [functions || quantified, { tactic: 'matching', fuel: 2, unfoldings: 2 }],
    [nonLinear, { tactic: 'equations', slice: 'near' }],
    [nonLinear && quantified, { slice: 'ground' }],
    [!functions || quantified || nonLinear, {}],
    [nonLinear && quantified, { tactic: 'matching', fuel: 1, folded: true, products: 'exact' }],
    [quantified, { tactic: 'matching', fuel: 1, instances: true }],
    [quantified, { tactic: 'matching', fuel: 1, shifts: true }],
    [quantified, { tactic: 'matching', fuel: 1, eager: true }],
    [quantified, { tactic: 'matching' }],
    [quantified, { tactic: 'matching', fuel: 2, unfoldings: 2, slice: 'near', folded: true }],
    [true, { tactic: 'equations', unfoldings: 2 }],
    [functions, { unfoldings: 3, seed: 1 }],
    [functions, { unfoldings: 'all' }],
    [!functions && (isHard || !large), { tactic: 'default', seed: 1 }],
    [!functions && quantified, { tactic: 'quantifiers' }],
  ]);
}

function waysToSatisfy(facts: readonly Term[]): Configuration[] {
  const { quantified, nonLinear, functions, large } = featuresOf(facts);
  return those([
    [quantified || nonLinear, { tactic: 'matching' }],
    [true, {}],
    [functions, { unfoldings: 'all' }],
    [true, { tactic: 'equations', unfoldings: 3 }],
    [!functions && (quantified || nonLinear || !large), { tactic: 'default', seed: 1 }],
    [!functions && quantified, { tactic: 'quantifiers' }],
  ]);
}

/** Whether another try of the same kind, with more work, could do better. */
export function ranOut(answer: Answer): boolean {
  return answer.status === 'unknown' && !answer.gaveUp;
}

export function decide(solver: Solver, question: Question): Answer {
  const { facts, hope, observe } = question;
  const budget = new Budget(question.work);
  const isLarge = subterms(facts).length >= LARGE;
  let attempts = hope === 'sat' ? waysToSatisfy(facts) : waysToProve(facts);
  let best: Answer = { status: 'unknown', why: 'the solver was allowed no work' };
  for (const most of [...(isLarge ? [] : [FIRST_WORK]), Number.POSITIVE_INFINITY]) {
    const cutShort: Configuration[] = [];
    for (const [at, attempt] of attempts.entries()) {
      const share = budget.left / Math.min(attempts.length - at, isLarge ? 1.25 : 4);
      const answer = solver.solve({ facts, observe, ...attempt, work: Math.min(most, share) });
      if (answer.status === 'unsat' || (answer.status === 'sat' && answer.exact)) return answer;
      if ((answer.status === 'sat' && !attempt.slice) || (answer.status === 'unknown' && best.status !== 'sat'))
        best = answer;
      if (ranOut(answer) && share > most) cutShort.push({ ...attempt, seed: (attempt.seed ?? 0) + 2 });
      if (budget.isSpent) return best;
    }
    attempts = cutShort;
  }
  return best;
}

/** Whether the facts are shown to contradict each other. */
export function isImpossible(solver: Solver, facts: readonly Term[], work: number): boolean {
  return decide(solver, { facts, work, hope: 'unsat' }).status === 'unsat';
}
