import { subterms, type Term } from '../logic/term';
import { Deadline } from './deadline';
import { type Answer, hasFunctions, type Query, type Solver } from './solver';

type Attempt = Pick<Query, 'tactic' | 'unfoldings' | 'seed'>;

export interface Question extends Pick<Query, 'facts' | 'milliseconds' | 'observe'> {
  /** What the caller hopes for, which sets the order of the attempts. */
  readonly hope: 'unsat' | 'sat';
}

function attemptsFor({ facts, hope }: Question): Attempt[] {
  const quantified = subterms(facts).some(({ op }) => op === 'forall' || op === 'exists');
  if (!hasFunctions(facts)) {
    return [
      {},
      { tactic: 'equations' },
      { tactic: 'default', seed: 1 },
      ...(quantified ? [{ tactic: 'quantifiers' } as const] : []),
    ];
  }
  if (hope === 'sat') return [{}, { unfoldings: 'all' }, { unfoldings: 3, tactic: 'equations' }];
  return [{}, { unfoldings: 2, tactic: 'equations' }, { unfoldings: 3, seed: 1 }, { unfoldings: 'all' }];
}

/** Z3 is erratic on small hard goals, so this shares the time among several tactics and depths of unfolding. */
export function decide(solver: Solver, question: Question): Answer {
  const attempts = attemptsFor(question);
  let time: Deadline | undefined;
  let best: Answer = { status: 'unknown', why: 'the solver had no time' };
  for (const [at, attempt] of attempts.entries()) {
    const milliseconds = (time?.remaining ?? question.milliseconds) / (attempts.length - at);
    const answer = solver.solve({ ...question, ...attempt, milliseconds });
    // The clock starts after the first attempt, which may have had to wait for Z3 to load.
    time ??= new Deadline(question.milliseconds - (answer.status === 'unknown' ? milliseconds : 0));
    if (answer.status === 'unsat' || (answer.status === 'sat' && answer.exact)) return answer;
    if (answer.status === 'sat' || best.status !== 'sat') best = answer;
    if (time.passed) break;
  }
  return best;
}

/** Whether the facts are shown to contradict each other. */
export function isImpossible(solver: Solver, facts: readonly Term[], milliseconds: number): boolean {
  return decide(solver, { facts, milliseconds, hope: 'unsat' }).status === 'unsat';
}
