// The obligations of a program as it is written, each with its own place, status and cost.
import type { Procedure } from '../../core/core';
import { falls } from '../../logic/builtins';
import type { Term } from '../../logic/term';
import type { JsonState } from '../../result/run';
import type { Cut, Descent } from '../../semantics/predicates/cuts';
import type { Obligation } from '../../semantics/predicates/encoder';
import { waysToProve } from '../../solver/decide';
import { type Certificate, isEvident, titleOf, violation } from '../discharge';
import type { Task } from '../task';
import { ProofOutline } from './checker';
import { allowance, type Goal, goalsFor, type Meanwhile, tryNextWay } from './goals';
import { endingOf, type Heading, keyOf, writtenClaims } from './written';

export interface Claim extends Heading {
  /** The obligations that are not yet proved or split into goals. */
  owed: Obligation[];
  readonly goals: Goal[];
  /** For an ending: the cuts that still need a bound. */
  readonly unbounded: Set<Cut>;
  /** The procedures from whose entry it is checked. Undefined stands for the main program. */
  readonly units: Set<Procedure | undefined>;
  /** Its share of the work of queries that it had with others. */
  sharedWork: number;
  /** A state that the annotations allow, from which the interpreter has seen it fail. */
  weakFrom?: JsonState;
}

export function isProved({ owed, goals, unbounded }: Claim): boolean {
  return owed.length === 0 && unbounded.size === 0 && goals.every(({ status }) => status === 'proved');
}

/** A group of more obligations than this is split into smaller groups before they are taken singly. */
const LARGEST_GROUP = 40;
const SUBGROUPS = 4;

function split<T>(items: readonly T[], count: number): T[][] {
  const size = Math.ceil(items.length / count);
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

/**
 * Each claim is proved on the assumption that no other has failed before it in the run. So once all are, no run has a
 * first failure, and it makes no difference that some were proved here and others on an outline with inferred facts.
 */
export class Ledger {
  readonly outline: ProofOutline;
  /** Those that were guessed, for cuts that have no written one. */
  readonly bounds = new Map<Cut, readonly Term[]>();
  private readonly byKey = new Map<string, Claim>();
  private readonly claimOf = new Map<Obligation, Claim>();
  private readonly assume: (term: Term) => Term;
  /** Obligations that are still to be tried in one query. */
  private groups: Obligation[][];
  private readonly keepsEvident: boolean;

  constructor(private readonly task: Task) {
    this.keepsEvident = task.session.options.certificate !== undefined;
    const outline = new ProofOutline({ ...task, vocabulary: task.vocabulary.folded() }, { inline: false });
    this.outline = outline;
    this.assume = outline.assuming(new Map());
    for (const heading of writtenClaims(task.problem, outline.program.effects)) this.claimFor(heading);
    for (const { from } of outline.descents) this.claimFor(endingOf(from.owner)).unbounded.add(from);
    const byUnit = new Map<unknown, Obligation[]>();
    for (const each of [...outline.safety, ...outline.feasibility]) {
      const [claim, unit] = [this.claimFor(each), outline.program.unitOf.get(each)];
      const obligation = { ...each, reach: this.assume(each.reach) };
      claim.units.add(unit);
      if (!this.keepsEvident && isEvident([outline.admits], obligation)) continue;
      claim.owed.push(obligation);
      this.claimOf.set(obligation, claim);
      // That a result exists is a question of another kind, which would only spoil a group.
      const key = each.reason === 'feasible' ? each : outline.program.stretchOf.get(each);
      byUnit
        .set(key, byUnit.get(key) ?? [])
        .get(key)
        ?.push(obligation);
    }
    this.groups = [...byUnit.values()];
  }

  private claimFor(heading: Heading): Claim {
    const { reason, span, title, site } = heading;
    const fresh = { reason, span, title, site, owed: [], goals: [], sharedWork: 0 };
    const claim = this.byKey.get(keyOf(heading)) ?? { ...fresh, unbounded: new Set(), units: new Set() };
    this.byKey.set(keyOf(heading), claim);
    return claim;
  }

  get claims(): Claim[] {
    return [...this.byKey.values()];
  }

  get unproved(): Claim[] {
    return this.claims.filter((claim) => !isProved(claim));
  }

  /** The keys of the claims that need no more proof. */
  get shown(): Set<string> {
    return new Set(this.claims.filter(isProved).map(keyOf));
  }

  get certificates(): Certificate[] {
    return this.claims
      .filter(isProved)
      .flatMap((claim) => claim.goals.map(({ script }) => ({ title: titleOf(claim), script: script as string })));
  }

  /** No more work is spent on a claim once it is known not to follow. */
  private get goals(): Goal[] {
    const isHopeful = ({ weakFrom, goals }: Claim): boolean =>
      !weakFrom && goals.every(({ status }) => status !== 'false');
    return this.claims.filter(isHopeful).flatMap(({ goals }) => goals);
  }

  get hasMoreToTry(): boolean {
    return this.groups.length > 0 || this.goals.some((goal) => goal.hasUntried || goal.wantsMore);
  }

  private takeSingly(group: readonly Obligation[]): void {
    for (const obligation of group)
      this.settle(obligation).goals.push(...goalsFor(this.outline.admits, obligation, this.keepsEvident));
  }

  private settle(obligation: Obligation): Claim {
    const claim = this.claimOf.get(obligation) as Claim;
    claim.owed = claim.owed.filter((other) => other !== obligation);
    return claim;
  }

  /** Most procedures are right and easy, and one query settles all that is claimed in one. */
  proveTogether(work: number, meanwhile?: Meanwhile): void {
    const isSingle = (group: readonly Obligation[]): boolean =>
      group.length === 1 || (this.keepsEvident && group.length <= LARGEST_GROUP);
    for (const group of this.groups.filter(isSingle)) this.takeSingly(group);
    const groups = this.groups.filter((group) => !isSingle(group));
    const queries = groups.map((group) => {
      const facts = [this.outline.admits, violation(group)];
      return { ...waysToProve(facts)[0], facts, work: allowance(facts, work) };
    });
    const smaller: Obligation[][][] = groups.map(() => []);
    const failed: boolean[] = [];
    this.task.session.solver.solveAll(
      queries,
      (at, answer, spent) => {
        for (const each of groups[at]) (this.claimOf.get(each) as Claim).sharedWork += spent / groups[at].length;
        failed[at] = answer.status !== 'unsat' || this.keepsEvident;
        if (!failed[at]) for (const each of groups[at]) this.settle(each);
      },
      meanwhile,
    );
    // In the order of the groups, whichever solver answered first.
    for (const [at, group] of groups.entries()) {
      if (failed[at] && group.length > LARGEST_GROUP) smaller[at] = split(group, SUBGROUPS);
      else if (failed[at]) this.takeSingly(group);
    }
    this.groups = smaller.flat();
  }

  /** Goes on through the ways of each open goal, until it has cost `most`. */
  proveSingly(work: number, most: number, meanwhile?: Meanwhile): void {
    while (this.groups.length > 0) this.proveTogether(work, meanwhile);
    const due = (): Goal[] => this.goals.filter((goal) => goal.work < most);
    while (tryNextWay(this.task.session.solver, due(), work, meanwhile));
  }

  /** The ways that ran out of work are to be tried again. */
  renew(): void {
    for (const goal of this.goals) goal.renew();
  }

  /** Tries a bound for each of these cuts, whose descents must all lead back to the cut itself. */
  tryBounds(guesses: ReadonlyMap<Cut, Term>, work: number): void {
    const { outline, task } = this;
    const fall = (bound: Term, { reach, before, after }: Descent): Goal[] =>
      goalsFor(
        outline.admits,
        { reach: this.assume(reach), claim: falls([before(bound)], [after(bound)]) },
        this.keepsEvident,
      );
    const tried = [...guesses].map(([cut, bound]) => {
      const descents = outline.descents.filter(({ from, to }) => from === cut || to === cut);
      if (!outline.fits(cut, bound) || descents.some(({ from, to }) => from !== to))
        throw new Error('a guessed bound does not fit its place');
      return { cut, bound, goals: descents.flatMap((descent) => fall(bound, descent)) };
    });
    tryNextWay(
      task.session.solver,
      tried.flatMap(({ goals }) => goals),
      work,
    );
    for (const { cut, bound, goals } of tried) {
      if (!goals.every(({ status }) => status === 'proved')) continue;
      const claim = this.claimFor(endingOf(cut.owner));
      claim.goals.push(...goals);
      claim.unbounded.delete(cut);
      this.bounds.set(cut, [bound]);
    }
  }
}
