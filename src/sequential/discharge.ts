import { all, and, any, conjuncts, not } from '../logic/boolean';
import { FALSE, type Term } from '../logic/term';
import { Budget } from '../logic/work';
import type { Obligation } from '../semantics/predicates/encoder';
import { decide } from '../solver/decide';
import type { Session } from '../solver/session';
import type { Answer } from '../solver/solver';
import { positionAt } from '../source/source';
import { findWitnesses } from './witnesses';

export interface Certificate {
  readonly title: string;
  readonly script: string;
}

export type Discharge =
  | { readonly status: 'holds'; readonly certificates: readonly Certificate[] }
  /** `obligation` is missing where the solver was asked about all at once. */
  | {
      readonly status: 'open';
      readonly answer: Exclude<Answer, { status: 'unsat' }>;
      readonly obligation?: Obligation;
    };

export interface Effort {
  readonly work: number;
  readonly hope: 'sat' | 'unsat';
  /** Makes one quick try, and no more. */
  readonly hasty?: boolean;
  readonly observe?: (obligation?: Obligation) => readonly Term[];
}

const MOST_TAKEN_SINGLY = 150;
const MOST_COMPARED = 200;

export function violation(obligations: readonly Obligation[]): Term {
  return any(obligations.map(({ reach, claim }) => and(reach, not(claim))));
}

export function titleOf({ span, title }: Pick<Obligation, 'span' | 'title'>): string {
  return `${span.source.name}:${positionAt(span.source, span.start).line}: ${title}`;
}

/** Whether each conjunct of the claim is among the hypotheses, or is a looser limit than one of them. Many are. */
export function isEvident(given: readonly Term[], { reach, claim }: Pick<Obligation, 'reach' | 'claim'>): boolean {
  const known = [...given, reach].flatMap(conjuncts);
  return known.length < MOST_COMPARED && conjuncts(claim).every((part) => all([...known, not(part)]) === FALSE);
}

function isUndecided(answer: Answer): boolean {
  return answer.status === 'unknown' || (answer.status === 'sat' && !answer.exact);
}

/** One conjunct at a time, with those before it as known. */
function singly(
  session: Session,
  given: readonly Term[],
  obligations: readonly Obligation[],
  effort: Effort,
  budget: Budget,
): Discharge {
  const certificates: Certificate[] = [];
  for (const obligation of obligations) {
    const parts = conjuncts(obligation.claim);
    const asksForResult = obligation.reason === 'feasible';
    for (const [at, part] of parts.entries()) {
      const facts = [...given, obligation.reach, ...parts.slice(Math.max(0, at - 8), at), not(part)];
      const answer = decide(session.solver, {
        facts,
        hope: effort.hope,
        work: budget.left / (asksForResult ? 4 : 1),
        observe: effort.observe?.(obligation),
      });
      const witnessed =
        asksForResult &&
        isUndecided(answer) &&
        findWitnesses(session.solver, all(facts.slice(0, -1)), part, budget.left);
      if (witnessed) {
        certificates.push({ title: titleOf(obligation), script: witnessed.script });
        continue;
      }
      if (answer.status !== 'unsat') return { status: 'open', answer, obligation };
      certificates.push({ title: titleOf(obligation), script: answer.script });
    }
  }
  return { status: 'holds', certificates };
}

/** Shows that no run breaks an obligation: all in one query if that is quick, and otherwise one by one. */
export function discharge(
  session: Session,
  given: readonly Term[],
  owed: readonly Obligation[],
  effort: Effort,
): Discharge {
  const few = owed.length <= MOST_TAKEN_SINGLY;
  const obligations =
    few && session.options.certificate === undefined ? owed.filter((each) => !isEvident(given, each)) : owed;
  const facts = [...given, violation(obligations)];
  if (facts.includes(FALSE)) return { status: 'holds', certificates: [] };
  const budget = new Budget(effort.work);
  if (effort.hasty && session.options.certificate === undefined) {
    const quick = session.solver.solve({ facts, tactic: 'matching', fuel: 1, work: effort.work });
    return quick.status === 'unsat' ? { status: 'holds', certificates: [] } : { status: 'open', answer: quick };
  }
  if (few && session.options.certificate !== undefined) return singly(session, given, obligations, effort, budget);
  const question = {
    facts,
    hope: effort.hope,
    observe: effort.observe?.(),
    work: few ? effort.work / 3 : effort.work,
  };
  const answer =
    few && effort.hope === 'unsat'
      ? session.solver.solve({
          ...question,
          tactic: 'matching',
          fuel: 1,
          products: 'bare',
          work: Math.min(300, question.work),
        })
      : decide(session.solver, question);
  if (answer.status === 'unsat')
    return { status: 'holds', certificates: [{ title: 'every obligation holds', script: answer.script }] };
  if (!few || (answer.status === 'sat' && effort.hope === 'sat')) return { status: 'open', answer };
  return singly(session, given, obligations, effort, budget);
}
