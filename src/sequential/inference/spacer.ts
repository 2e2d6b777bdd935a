// Asks Spacer, Z3's solver of Horn clauses, for invariants.
import { and, conjuncts } from '../../logic/boolean';
import { apply, define, FALSE, subterms, type Term } from '../../logic/term';
import { BOOL } from '../../logic/types';
import type { Cut } from '../../semantics/predicates/cuts';
import { type HornClause, solveHorn } from '../../solver/horn';
import { violation } from '../discharge';
import type { Facts, ProofOutline } from '../proving/checker';
import type { CutPoint } from './cut-point';
import { isLinear } from './prune';

/** Invariants from Spacer, for a program over integers and booleans. `facts` are known already. */
export function hornGuesses(
  outline: ProofOutline,
  points: readonly CutPoint[],
  facts: Facts,
  work: number,
): Map<Cut, Term[]> | undefined {
  const relations = points.map(({ moving, fixed }) => define('relation', 'declared', [...moving, ...fixed], BOOL));
  const applied = relations.map((relation) => apply(relation, relation.parameters));
  const assume = outline.assuming(
    new Map(points.map(({ cut }, at) => [cut, [applied[at], ...(facts.get(cut) ?? []).filter(isLinear)]])),
  );
  const steps: HornClause[] = [
    ...points.flatMap(({ cut }, at) =>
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
  return typeof answer === 'string' ? undefined : new Map(points.map(({ cut }, at) => [cut, conjuncts(answer[at])]));
}
