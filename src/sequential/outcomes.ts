import type { Outcome } from '../result/result';
import type { Obligation } from '../semantics/predicates/encoder';
import { diagnose } from '../source/diagnostic';
import { describeStart } from './starts';
import type { Task } from './task';
import type { Miracle } from './unrolling';

export function undecided(why: string, help?: string): Outcome {
  return { verdict: 'unknown', diagnostics: [{ severity: 'note', message: why, ...(help && { help }) }] };
}

export function unlessFeasible({ span }: Obligation): Outcome {
  const message = 'the rest holds, but the solver cannot tell whether some result always meets this specification';
  return { verdict: 'unknown', diagnostics: [diagnose('note', span, message)] };
}

export function vacuousOutcome(task: Task, { obligation, initial }: Miracle): Outcome {
  const start = describeStart(task, initial);
  const remarks = { label: start && `reached from ${start}` };
  return {
    verdict: 'vacuous',
    diagnostics: [diagnose('error', obligation.span, 'no result can meet this specification', remarks)],
  };
}
