// Checks whose parts are lemmas, procedures and a program. A fault in any part outranks one that is left open.

import type { LoweredDeclarations } from '../core/lowering/alone';
import type { Lowered } from '../core/lowering/problem';
import type { Outcome } from '../result/result';
import type { Task } from '../sequential/task';
import type { Session } from '../solver/session';
import { proveLemmas } from './lemmas/prove';
import { checkPart, runOf } from './parts';
import { checkRefinement, prepare } from './refinement';

/** Runs `check` after the lemmas. While one of them is open, only a counterexample counts, since that is replayed. */
export function afterLemmas(
  lowered: Lowered,
  session: Session,
  check: (task: Task) => Outcome,
  share?: number,
): Outcome {
  const task = prepare({ ...lowered, lemmas: [] }, session);
  const open = proveLemmas(lowered.lemmas, task, share);
  if (!open) return check(task);
  const unlessRefuted = (outcome: Outcome): Outcome => (outcome.verdict === 'refuted' ? outcome : open);
  session.interim(open);
  return unlessRefuted(
    check({ ...task, session: { ...session, interim: (each) => session.interim(unlessRefuted(each)) } }),
  );
}

function counted(count: number, noun: string): string[] {
  return count === 0 ? [] : [`${count} ${noun}${count === 1 ? '' : 's'}`];
}

/** A file of declarations alone: each procedure from every state that meets its precondition, and each lemma. */
export function checkDeclarations(lowered: LoweredDeclarations, session: Session): Outcome {
  const { procedures, lemmas } = lowered;
  const checkAll = (task: Task): Outcome => {
    const outcomes: Outcome[] = [];
    for (const [at, { name, problem }] of procedures.entries()) {
      const outcome = runOf(name, checkPart(task, problem, at + 1 < procedures.length ? 0.5 : 0.95, checkRefinement));
      if (outcome.verdict === 'refuted') return outcome;
      const note = { severity: 'note', message: `\`${name}\` is not proved` } as const;
      outcomes.push(
        outcome.verdict === 'proved' ? outcome : { ...outcome, diagnostics: [...outcome.diagnostics, note] },
      );
    }
    const worst = (['vacuous', 'unknown', 'bounded'] as const).flatMap((verdict) =>
      outcomes.filter((each) => each.verdict === verdict),
    );
    const diagnostics = outcomes.flatMap((each) => each.diagnostics);
    if (worst.length > 0) return { ...worst[0], diagnostics };
    const method = `checking ${[...counted(procedures.length, 'procedure'), ...counted(lemmas.length, 'lemma')].join(' and ')}`;
    return { verdict: 'proved', method, inferred: outcomes.flatMap((each) => each.inferred ?? []), diagnostics };
  };
  return afterLemmas(lowered, session, checkAll, procedures.length === 0 ? 0.8 : undefined);
}
