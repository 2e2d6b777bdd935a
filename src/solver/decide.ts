import { FALSE, subterms, type Term } from '../logic/term';
import { Deadline } from './deadline';
import { dividesByUnknown } from './divisions';
import { hasFunctions, type Query } from './query';
import type { Answer, Solver } from './solver';

type Attempt = Pick<Query, 'tactic' | 'unfoldings' | 'seed'>;

export interface Question extends Pick<Query, 'facts' | 'milliseconds' | 'observe'> {
  /** What the caller hopes for, which sets the order of the attempts. */
  readonly hope: 'unsat' | 'sat';
}

/** Where one attempt works at all, it mostly works at once. So each gets this long before any gets longer. */
const FIRST_ROUND_MILLISECONDS = 300;
/** A formula with more terms than this is slow for its size, and starting it again would not help. */
const LARGE = 3000;

function attemptsFor({ facts, hope }: Question, parts: readonly Term[]): Attempt[] {
  const quantified = parts.some(({ op }) => op === 'forall' || op === 'exists');
  const nonLinear = parts.some((part) => part.op === 'product' || dividesByUnknown(part));
  const rough: Attempt[] = quantified || nonLinear ? [{ tactic: 'matching' }] : [];
  if (!hasFunctions(facts)) {
    const others: Attempt[] = [
      { tactic: 'equations' },
      { tactic: 'default', seed: 1 },
      ...(quantified ? [{ tactic: 'quantifiers' } as const] : []),
    ];
    return [...rough, {}, ...(rough.length > 0 || parts.length < LARGE ? others : others.slice(0, 1))];
  }
  if (hope === 'sat') return [...rough, {}, { unfoldings: 'all' }, { unfoldings: 3, tactic: 'equations' }];
  return [
    { tactic: 'matching' },
    { tactic: 'matching', unfoldings: 2 },
    ...(rough.length > 0 ? [{}] : []),
    { unfoldings: 2, tactic: 'equations' },
    { unfoldings: 3, seed: 1 },
    { unfoldings: 'all' },
  ];
}

/** Z3 is erratic on small hard goals, so this shares the time among several tactics and depths of unfolding. */
export function decide(solver: Solver, question: Question): Answer {
  const parts = subterms(question.facts);
  if (!question.facts.includes(FALSE)) solver.waitUntilLoaded();
  const time = new Deadline(question.milliseconds);
  let attempts = attemptsFor(question, parts);
  let best: Answer = { status: 'unknown', why: 'the solver had no time' };
  for (const most of [...(parts.length < LARGE ? [FIRST_ROUND_MILLISECONDS] : []), Number.POSITIVE_INFINITY]) {
    const timedOut: Attempt[] = [];
    for (const [at, attempt] of attempts.entries()) {
      const share = time.remaining / Math.min(attempts.length - at, parts.length < LARGE ? attempts.length : 1.25);
      const answer = solver.solve({ ...question, ...attempt, milliseconds: Math.min(most, share) });
      if (answer.status === 'unsat' || (answer.status === 'sat' && answer.exact)) return answer;
      if (answer.status === 'sat' || best.status !== 'sat') best = answer;
      if (answer.status === 'unknown' && share > most) timedOut.push({ ...attempt, seed: (attempt.seed ?? 0) + 2 });
      if (time.passed) return best;
    }
    attempts = timedOut;
  }
  return best;
}

/** Whether the facts are shown to contradict each other. */
export function isImpossible(solver: Solver, facts: readonly Term[], milliseconds: number): boolean {
  return decide(solver, { facts, milliseconds, hope: 'unsat' }).status === 'unsat';
}
