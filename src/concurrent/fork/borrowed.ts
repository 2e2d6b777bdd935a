import type { Outcome } from '../../result/result';
import type { Obligation } from '../../semantics/predicates/encoder';
import type { Round, Tester } from '../../sequential/refuting/tester';
import { describeStart, emptyPrecondition, unstartedFailure, warnIfUndefined } from '../../sequential/starts';
import type { Task } from '../../sequential/task';
import type { Miracle } from '../../sequential/unrolling';
import { diagnose } from '../../source/diagnostic';

export const FIRST_TESTS: Round = { runs: 100, stepsPerRun: 400, stepsInAll: 3000 };
export const DEEP_TESTS: Round = { runs: 3000, stepsPerRun: 100_000, stepsInAll: 3_000_000 };
export function undecided(why: string): Outcome {
  return { verdict: 'unknown', diagnostics: [{ severity: 'note', message: why }] };
}
export function examineStarts(task: Task, tester: Tester): Outcome | undefined {
  const { specification } = task.problem;
  if (specification.kind !== 'predicate') return undefined;
  if (specification.literal) return unstartedFailure(task, specification.literal);
  warnIfUndefined(task, specification.pre, 'precondition');
  return tester.admitted.length === 0 ? emptyPrecondition(task) : undefined;
}
export function unlessFeasible({ span }: Obligation): Outcome {
  return {
    verdict: 'unknown',
    diagnostics: [
      diagnose(
        'note',
        span,
        'the rest holds, but the solver cannot tell whether some result always meets this specification',
      ),
    ],
  };
}
export function vacuousOutcome(task: Task, miracle: Miracle): Outcome {
  const start = describeStart(task, miracle.initial);
  return {
    verdict: 'vacuous',
    diagnostics: [
      diagnose('error', miracle.obligation.span, 'no result can meet this specification', {
        label: start && `reached from ${start}`,
      }),
    ],
  };
}
