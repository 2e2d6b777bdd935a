// Cuts an inferred proof down to the facts that it needs, so that it is quick to check and can be read.
import { and, any, implies, not } from '../../logic/boolean';
import { freeVariables, freshVariable, subterms, type Term } from '../../logic/term';
import { BOOL } from '../../logic/types';
import { Budget } from '../../logic/work';
import type { Cut } from '../../semantics/predicates/cuts';
import { isEvident } from '../discharge';
import type { Annotations, Facts, Proof, ProofOutline } from '../proving/checker';
import { asWritten } from './definedness';
import { quickWays } from './prune';
import type { Demand } from './requirements';

const CORE_WORK = 250;
const CHECK_WORK = 120;

/** The facts in the unsatisfiable cores of the goals, and of those facts' own proofs. `reading` says what a fact claims. */
function neededFacts(
  outline: ProofOutline,
  facts: Facts,
  goals: readonly Demand[],
  reading: (fact: Term) => Term,
): Facts | undefined {
  const { solver } = outline.task.session;
  const budget = new Budget(solver.briefly(1200));
  const items = [...facts].flatMap(([cut, own]) =>
    own.map((fact) => ({ cut, fact, claim: reading(fact), selector: freshVariable('fact', BOOL) })),
  );
  const at = (cut: Cut): typeof items => items.filter((item) => item.cut === cut);
  const assume = outline.assuming(
    new Map([...facts.keys()].map((cut) => [cut, at(cut).map(({ selector, claim }) => implies(selector, claim))])),
  );
  const [needed, proved] = [new Set<Term>(), new Set<Term>()];
  const prove = (demands: readonly Demand[]): boolean => {
    const open = demands.filter((demand) => !isEvident([outline.admits], demand));
    const denial = any(open.map(({ reach, claim }) => and(assume(reach), not(claim))));
    const ways = quickWays(any(open.map(({ claim }) => claim))).slice(0, open.length > 1 ? 1 : undefined);
    for (const way of budget.isSpent ? [] : ways) {
      const assumptions = items.map(({ selector }) => selector);
      const answer = solver.solve({ facts: [outline.admits, denial], assumptions, ...way, work: CORE_WORK });
      if (answer.status !== 'unsat') continue;
      for (const selector of answer.core ?? []) needed.add(selector);
      return true;
    }
    if (open.length > 1) return open.every((demand) => prove([demand]));
    // What only a stronger tactic can prove has no core, so it may lean on any fact.
    const flags = subterms(open.map(({ reach }) => reach));
    for (const { cut, selector } of items)
      if (cut.assumed.some(({ flag }) => flags.includes(flag))) needed.add(selector);
    return !budget.isSpent;
  };
  if (!prove(goals)) return undefined;
  for (;;) {
    const isDue = ({ selector }: (typeof items)[number]): boolean => needed.has(selector) && !proved.has(selector);
    const cut = items.findLast(isDue)?.cut;
    if (!cut) break;
    const due = at(cut).filter(isDue);
    for (const { selector } of due) proved.add(selector);
    const steps = cut.established.flatMap(({ reach, instantiate }) =>
      due.map(({ claim }) => ({ reach, claim: instantiate(claim) })),
    );
    if (!prove(steps)) return undefined;
  }
  return new Map(
    [...facts.keys()].map((cut) => [
      cut,
      at(cut).flatMap(({ selector, fact }) => (needed.has(selector) ? [fact] : [])),
    ]),
  );
}

function written({ task }: ProofOutline, facts: Facts): Facts {
  return new Map([...facts].map(([cut, own]) => [cut, own.map((fact) => asWritten(task, fact))]));
}

/** Has the plain checker confirm inductive facts and bounds: if it can, only those needed, and as they would be written. */
export function confirmed(outline: ProofOutline, { facts, bounds }: Annotations, work: number): Proof | undefined {
  const goals = [...outline.safety, ...outline.termination(bounds)];
  // Facts that the rest can do without may still be what makes a specification statement feasible.
  const needed =
    outline.feasibility.length > 0
      ? undefined
      : neededFacts(outline, facts, goals, (fact) => asWritten(outline.task, fact));
  for (const [stated, checked] of [...(needed ? [[needed, written(outline, needed)]] : []), [facts, facts]]) {
    const result = outline.check({ facts: checked, bounds }, { work, hope: 'unsat' });
    outline.task.session.log('checked', { status: result.status, minimised: stated === needed });
    if (result.status === 'holds')
      return { outline, annotations: { facts: stated, bounds }, certificates: result.certificates };
  }
  return undefined;
}

/** Drops facts, the longest first, for as long as the plain checker still accepts the proof as it would be written. */
export function trimmed(proof: Proof, budget: Budget): Proof {
  const { outline, annotations } = proof;
  if (outline.feasibility.length > 0) return proof;
  const { vocabulary } = outline.task;
  const cost = (fact: Term): number =>
    subterms([fact]).length +
    4 * freeVariables(fact).filter((symbol) => vocabulary.standsFor(symbol)?.tense === 'entry').length +
    (fact.op === 'eq' ? -3 : 0);
  let best = proof;
  let kept = [...annotations.facts]
    .flatMap(([cut, facts]) => facts.map((fact) => ({ cut, fact })))
    .sort((a, b) => cost(a.fact) - cost(b.fact));
  for (let chunk = kept.length; chunk >= 1; chunk = chunk === 1 ? 0 : Math.ceil(chunk / 3)) {
    for (let end = kept.length; end > 0 && !budget.isSpent; end -= chunk) {
      const fewer = kept.toSpliced(Math.max(0, end - chunk), Math.min(chunk, end));
      const facts = new Map(
        [...annotations.facts.keys()].map((cut) => [
          cut,
          fewer.filter((each) => each.cut === cut).map(({ fact }) => fact),
        ]),
      );
      const effort = { work: CHECK_WORK, hope: 'unsat', hasty: true } as const;
      const result = outline.check({ ...annotations, facts: written(outline, facts) }, effort);
      if (result.status === 'holds')
        [kept, best] = [fewer, { outline, annotations: { ...annotations, facts }, certificates: result.certificates }];
    }
  }
  return best;
}
