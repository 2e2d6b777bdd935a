import { and, not, or } from '../logic/boolean';
import { FALSE, subterms, type Term } from '../logic/term';
import { BeyondReach, type Value } from '../logic/values';
import { Budget } from '../logic/work';
import type { Outcome } from '../result/result';
import type { Trial } from '../semantics/interpreter/judge';
import { ChainMember } from '../semantics/predicates/chain';
import type { Obligation } from '../semantics/predicates/encoder';
import { decide } from '../solver/decide';
import { hasFunctions } from '../solver/query';
import type { Answer } from '../solver/solver';
import { type Certificate, discharge, violation } from './discharge';
import { goalsOf } from './goal';
import { Models } from './refuting/models';
import type { Refuter } from './refuting/refuter';
import { settingFor, type Task } from './task';

/** A run that reaches a specification statement which no result can meet. */
export interface Miracle {
  readonly obligation: Obligation;
  readonly initial: readonly Value[];
}

export type Unrolled =
  | { readonly kind: 'refuted'; readonly outcome: Outcome }
  | { readonly kind: 'closed'; readonly certificates: readonly Certificate[]; readonly unsettled?: Obligation }
  /** No run fails within this depth. `deep` goes beyond it. */
  | { readonly kind: 'clear'; readonly deep?: Trial }
  | { readonly kind: 'undecided' | 'too large'; readonly why: string };

/** Checks members of the descending chain. */
export class Unroller {
  miracle?: Miracle;

  constructor(
    private readonly task: Task,
    private readonly refuter: Refuter,
  ) {}

  check(depth: number, work: number): Unrolled {
    try {
      return this.checkMember(depth, work);
    } catch (error) {
      if (error instanceof BeyondReach) return { kind: 'too large', why: error.message };
      throw error;
    }
  }

  private checkMember(depth: number, work: number): Unrolled {
    const { session } = this.task;
    const member = new ChainMember(settingFor(this.task), depth);
    const end = member.encode();
    const { proof, refutation } = goalsOf(this.task, depth);
    const models = new Models(this.task, member.choices);
    const obligations = [...member.obligations.filter(({ reason }) => reason !== 'feasible'), ...refutation.atEnd(end)];
    const found = discharge(session, [refutation.admits], obligations, {
      work,
      hope: 'sat',
      observe: () => models.observed,
    });
    const budget = new Budget(work);
    if (found.status === 'open') {
      const facts = [refutation.admits, violation(obligations)];
      return this.refute(found.answer, facts, models, budget, member.comparesCalls);
    }
    const unsettled = this.seekMiracle(member, refutation.admits, models, budget);
    // IMPL must have no run beyond this member, and must do without those of SPEC.
    const beyond = or(
      member.cutOff,
      proof === refutation
        ? FALSE
        : and(not(refutation.admits), violation([...member.obligations, ...proof.atEnd(end)])),
    );
    const closure = decide(session.solver, {
      facts: [proof.admits, beyond],
      observe: models.observed,
      hope: 'sat',
      work: budget.left / 2,
    });
    if (closure.status !== 'unsat')
      return { kind: 'clear', deep: closure.status === 'sat' ? models.trialIn(closure.values) : undefined };
    const closes = beyond === FALSE ? [] : [{ title: `no run goes beyond depth ${depth}`, script: closure.script }];
    return { kind: 'closed', certificates: [...found.certificates, ...closes], unsettled };
  }

  private refute(
    answer: Exclude<Answer, { status: 'unsat' }>,
    facts: readonly Term[],
    models: Models,
    budget: Budget,
    mayOverlook: boolean,
  ): Unrolled {
    const confirm = (trial: Trial | undefined): Outcome | undefined =>
      trial && this.refuter.confirm(trial, (small) => models.smallest(small, facts, this.refuter));
    const suspect = answer.status === 'sat' ? models.trialIn(answer.values) : undefined;
    // Among small values the solver is quicker, and less often misled by a function that is only partly unfolded.
    let outcome = confirm(suspect);
    for (const trial of outcome ? [] : models.smallFirst([...facts, models.limits(6, 12n)], budget.left / 2)) {
      outcome = confirm(trial);
      if (outcome) break;
    }
    if (outcome) return { kind: 'refuted', outcome };
    if (answer.status === 'unknown') return { kind: 'undecided', why: answer.why };
    // The interpreter remembers only so many calls, so it may overlook that one of them repeats.
    const isCertain =
      !mayOverlook &&
      answer.exact &&
      !hasFunctions(facts) &&
      subterms(facts).every(({ op, sort }) => op !== 'forall' && op !== 'exists' && sort.kind !== 'data');
    if (isCertain && this.refuter.replay(suspect as Trial).kind !== 'unsure')
      throw new Error('the interpreter rejects a counterexample of the solver');
    return {
      kind: 'undecided',
      why: answer.exact
        ? 'the solver suspects a fault, but the interpreter could not confirm it'
        : 'the solver found neither a proof nor a counterexample',
    };
  }

  /** Notes a miracle if there is one. Returns a specification statement of which the solver cannot tell. */
  private seekMiracle(member: ChainMember, admits: Term, models: Models, budget: Budget): Obligation | undefined {
    const statements = member.obligations.filter(({ reason }) => reason === 'feasible');
    let unsettled: Obligation | undefined;
    for (const span of new Set(this.miracle ? [] : statements.map((each) => each.span))) {
      const own = statements.filter((each) => each.span === span);
      const answer = decide(this.task.session.solver, {
        facts: [admits, violation(own)],
        observe: models.observed,
        hope: 'sat',
        work: budget.left / 2,
      });
      if (answer.status === 'sat' && answer.exact)
        this.miracle ??= { obligation: own[0], initial: models.trialIn(answer.values).initial };
      else if (answer.status !== 'unsat') {
        const effort = { work: budget.left, hope: 'unsat' } as const;
        if (discharge(this.task.session, [admits], own, effort).status === 'open') unsettled ??= own[0];
      }
    }
    return unsettled;
  }
}
