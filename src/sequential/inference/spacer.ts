import { and, conjuncts } from '../../logic/boolean';
import { apply, define, FALSE, subterms, type Term } from '../../logic/term';
import { BOOL } from '../../logic/types';
import type { Cut } from '../../semantics/predicates/cuts';
import { type HornClause, solveHorn } from '../../solver/horn';
import { violation } from '../discharge';
import type { Facts, ProofOutline } from '../proving/checker';
import { isLinear } from './prune';
import type { Site } from './site';

/** Invariants from Spacer, for a program over integers and booleans. `facts` are known already. */
export function hornGuesses(
  outline: ProofOutline,
  sites: readonly Site[],
  facts: Facts,
  work: number,
): Map<Cut, Term[]> | undefined {
  const relations = sites.map(({ moving, fixed }) => define('relation', 'declared', [...moving, ...fixed], BOOL));
  const applied = relations.map((relation) => apply(relation, relation.parameters));
  const assume = outline.assuming(
    new Map(sites.map(({ cut }, at) => [cut, [applied[at], ...(facts.get(cut) ?? []).filter(isLinear)]])),
  );
  const steps: HornClause[] = [
    ...sites.flatMap(({ cut }, at) =>
      cut.established.map(({ reach, instantiate }) => ({ body: reach, head: instantiate(applied[at]) })),
    ),
    ...outline.safety.map((obligation) => ({ body: violation([obligation]), head: FALSE })),
  ];
  const parts = subterms([outline.admits, ...steps.flatMap(({ body, head }) => [body, ...head.args])]);
  if (
    parts.some(
      ({ op, sort }) =>
        sort.kind === 'array' || sort.kind === 'data' || op === 'apply' || op === 'forall' || op === 'exists',
    )
  )
    return undefined;
  const clauses = steps.map(({ body, head }) => ({ body: and(outline.admits, assume(body)), head }));
  const answer = solveHorn(outline.task.session.solver, relations, clauses, work);
  return typeof answer === 'string' ? undefined : new Map(sites.map(({ cut }, at) => [cut, conjuncts(answer[at])]));
}
