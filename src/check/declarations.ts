// Checks whose parts are lemmas, procedures and a program. A fault in any part outranks one that is left open.

import type { LoweredDeclarations } from '../core/lowering/alone';
import type { Lowered } from '../core/lowering/problem';
import type { Outcome } from '../result/result';
import type { Verdict } from '../result/verdict';
import type { Task } from '../sequential/task';
import { type Strategy, schedule } from '../solver/scheduler';
import type { Session } from '../solver/session';
import { Lemmas } from './lemmas/prove';
import { Part, runOf } from './parts';
import { checkRefinement, prepare } from './refinement';
import { unknownBecause } from './request';

const WORST_FIRST: readonly Verdict[] = ['refuted', 'vacuous', 'unknown', 'bounded'];
const WORK_FOR_FAULT = 800;
const WORK_FOR_PROCEDURE = 3000;

/** Runs `check` after the lemmas. While one of them is open, only a counterexample counts, since that is replayed. */
export function afterLemmas(lowered: Lowered, session: Session, check: (task: Task) => Outcome): Outcome {
  const task = prepare({ ...lowered, lemmas: [] }, session);
  if (lowered.lemmas.length === 0) return check(task);
  const [lemmas, rest] = [new Lemmas(lowered.lemmas, task), new Part(task, check)];
  const fault: Strategy<Outcome> = {
    name: 'a fault beside an open lemma',
    work: WORK_FOR_FAULT,
    applies: () => lemmas.open !== undefined,
    again: () => !rest.isFinal,
    run: ({ left }) => (rest.attempt(left).verdict === 'refuted' ? rest.outcome : undefined),
  };
  const early = schedule(session, [...lemmas.rows, fault]) ?? lemmas.open;
  if (early) return early;
  const withLemmas = (outcome: Outcome): Outcome =>
    outcome.verdict === 'refuted'
      ? outcome
      : { ...outcome, obligations: [...lemmas.obligations, ...(outcome.obligations ?? [])] };
  session.interim(
    withLemmas(unknownBecause('the time ran out before any bound was established', 'allow more with --timeout')),
  );
  return withLemmas(check({ ...task, session: { ...session, interim: (each) => session.interim(withLemmas(each)) } }));
}

function counted(count: number, noun: string): string[] {
  return count === 0 ? [] : [`${count} ${noun}${count === 1 ? '' : 's'}`];
}

/** A file of declarations alone: each procedure from every state that meets its precondition, and each lemma. */
export function checkDeclarations(lowered: LoweredDeclarations, session: Session): Outcome {
  const { procedures, lemmas } = lowered;
  const method = `checking ${[...counted(procedures.length, 'procedure'), ...counted(lemmas.length, 'lemma')].join(' and ') || 'that each function ends'}`;
  return afterLemmas(lowered, session, (task) => {
    const report = (): void => task.session.interim(whole());
    const parts = procedures.map(
      ({ problem }) => new Part({ ...task, problem: { ...problem, fair: task.problem.fair } }, checkRefinement, report),
    );
    const whole = (): Outcome => {
      const outcomes = parts.map(({ outcome }, at) => runOf(procedures[at].name, outcome));
      const [worst] = WORST_FIRST.flatMap((verdict) => outcomes.filter((each) => each.verdict === verdict));
      if (worst?.verdict === 'refuted') return worst;
      // A procedure's own claims are checked again with each of its callers.
      const distinct = <Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[] => [
        ...new Map(items.map((item) => [JSON.stringify(keyOf(item)), item])).values(),
      ];
      const ordered = outcomes.toSorted((a, b) => Number(b.verdict === 'proved') - Number(a.verdict === 'proved'));
      const obligations = distinct(
        ordered.flatMap((each) => each.obligations ?? []),
        ({ title, file, line, column }) => [title, file, line, column],
      );
      const diagnostics = distinct(
        outcomes.flatMap((each) => each.diagnostics),
        (each) => each,
      );
      const inferred = distinct(
        outcomes.flatMap((each) => each.inferred ?? []),
        (each) => each,
      );
      return { ...(worst ?? { verdict: 'proved', method, inferred }), obligations, diagnostics };
    };
    const rows = parts.map(
      (part, at): Strategy<Outcome> => ({
        name: `procedure ${procedures[at].name}`,
        work: WORK_FOR_PROCEDURE,
        again: () => !part.isFinal,
        run: ({ left }) => (part.attempt(left).verdict === 'refuted' ? whole() : undefined),
      }),
    );
    return schedule(task.session, rows) ?? whole();
  });
}
