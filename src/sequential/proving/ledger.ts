// The obligations of a program as it is written, each with its own place, status and cost.
import type { Procedure } from '../../core/core';
import { falls } from '../../logic/builtins';
import type { Term } from '../../logic/term';
import type { JsonState } from '../../result/run';
import type { Cut, Descent } from '../../semantics/predicates/cuts';
import type { Obligation } from '../../semantics/predicates/encoder';
import { waysToProve } from '../../solver/decide';
import type { Batch } from '../../solver/z3';
import { type Certificate, isEvident, titleOf, violation } from '../discharge';
import type { Task } from '../task';
import { type Annotations, type Facts, ProofOutline } from './checker';
import { allowance, type Goal, goalsFor, type Premises, tryNextWay } from './goals';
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
const WORK_PER_MEMBER = 10;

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
  private readonly bounds = new Map<Cut, readonly Term[]>();
  /** Guessed too, and proved inductive by `rangeGoals`. */
  private ranges: Facts = new Map();
  private rangeGoals: readonly Goal[] = [];
  private readonly byKey = new Map<string, Claim>();
  private readonly claimOf = new Map<Obligation, Claim>();
  private readonly written: Premises;
  /** Obligations that are still to be tried in one query. */
  private groups: Obligation[][];

  constructor(private readonly task: Task) {
    const outline = new ProofOutline({ ...task, vocabulary: task.vocabulary.folded() }, { inline: false });
    const { admits: given, program } = outline;
    const [assume, keepsEvident] = [outline.assuming(new Map()), task.session.options.certificate !== undefined];
    this.outline = outline;
    this.written = { given, assume, keepsEvident };
    for (const heading of writtenClaims(task.problem, program.effects)) this.claimFor(heading);
    for (const { from } of outline.descents) this.claimFor(endingOf(from.owner)).unbounded.add(from);
    const groups = new Map<unknown, Obligation[]>();
    for (const obligation of [...outline.safety, ...outline.feasibility]) {
      const claim = this.claimFor(obligation);
      claim.units.add(program.unitOf.get(obligation));
      if (!keepsEvident && isEvident([given], { ...obligation, reach: assume(obligation.reach) })) continue;
      claim.owed.push(obligation);
      this.claimOf.set(obligation, claim);
      // That a result exists is a question of another kind, which would only spoil a group.
      const key = obligation.reason === 'feasible' ? obligation : program.stretchOf.get(obligation);
      if (!groups.get(key)?.push(obligation)) groups.set(key, [obligation]);
    }
    this.groups = [...groups.values()];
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

  private get usesRanges(): boolean {
    return this.claims.some((claim) => isProved(claim) && claim.goals.some(({ usesRanges }) => usesRanges));
  }

  /** What the proved claims rest on, besides what is written. */
  get guessed(): Annotations {
    return { facts: this.usesRanges ? this.ranges : new Map(), bounds: this.bounds };
  }

  get certificates(): Certificate[] {
    const under = (title: string, goals: readonly Goal[]): Certificate[] =>
      goals.map(({ script }) => ({ title, script: script as string }));
    return [
      ...this.claims.filter(isProved).flatMap((claim) => under(titleOf(claim), claim.goals)),
      ...(this.usesRanges ? under('an inferred range holds', this.rangeGoals) : []),
    ];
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
    for (const obligation of group) this.settle(obligation).goals.push(...goalsFor(this.written, obligation));
  }

  private settle(obligation: Obligation): Claim {
    const claim = this.claimOf.get(obligation) as Claim;
    claim.owed = claim.owed.filter((other) => other !== obligation);
    return claim;
  }

  /** Most procedures are right and easy, and one query settles all that is claimed in one. */
  proveTogether(work: number, meanwhile?: Batch['meanwhile']): void {
    const isSingle = (group: readonly Obligation[]): boolean =>
      group.length === 1 || (this.written.keepsEvident && group.length <= LARGEST_GROUP);
    for (const group of this.groups.filter(isSingle)) this.takeSingly(group);
    const groups = this.groups.filter((group) => !isSingle(group));
    this.groups = groups;
    const queries = groups.map((group) => {
      const facts = [this.outline.admits, this.written.assume(violation(group))];
      return { ...waysToProve(facts)[0], facts, work: allowance(facts, work + WORK_PER_MEMBER * group.length) };
    });
    const smaller: Obligation[][][] = groups.map(() => []);
    const failed: boolean[] = [];
    this.task.session.solver.solveAll(
      queries,
      (at, answer, spent) => {
        for (const each of groups[at]) (this.claimOf.get(each) as Claim).sharedWork += spent / groups[at].length;
        failed[at] = answer.status !== 'unsat' || this.written.keepsEvident;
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
  proveSingly(work: number, most: number): void {
    while (this.groups.length > 0) this.proveTogether(work);
    const due = (): Goal[] => this.goals.filter((goal) => goal.work < most || goal.status === 'proved');
    while (tryNextWay(this.task.session.solver, due(), work));
  }

  /** The ways that ran out of work are to be tried again. */
  renew(): void {
    for (const goal of this.goals) goal.renew();
  }

  /** Houdini: keeps those of the guesses that keep each other true, and has the open goals start again with them. */
  tryRanges(guesses: Facts, work: number): void {
    const { outline, task } = this;
    let kept = [...guesses].flatMap(([cut, facts]) => facts.map((fact) => ({ cut, fact })));
    if (!kept.every(({ cut, fact }) => outline.fits(cut, fact)))
      throw new Error('a guessed range does not fit its place');
    while (kept.length > 0) {
      const facts = new Map(
        [...guesses.keys()].map((cut) => [cut, kept.filter((each) => each.cut === cut).map(({ fact }) => fact)]),
      );
      const premises = { ...this.written, assume: outline.assuming(facts) };
      const goals = kept.map(({ cut, fact }) =>
        cut.established.flatMap(({ reach, instantiate }) =>
          goalsFor(premises, { reach, claim: instantiate(fact) }, [{ slice: 'linear', tactic: 'matching' }]),
        ),
      );
      tryNextWay(task.session.solver, goals.flat(), work);
      const holding = kept.filter((_, at) => goals[at].every(({ status }) => status === 'proved'));
      if (holding.length === kept.length) {
        [this.ranges, this.rangeGoals] = [facts, goals.flat()];
        for (const goal of this.claims.flatMap((claim) => claim.goals)) goal.assumeRanges(premises.assume);
        return;
      }
      kept = holding;
    }
  }

  hasBound(cut: Cut): boolean {
    return this.bounds.has(cut);
  }

  /** Tries a bound for each of these cuts, whose descents must all lead back to the cut itself. */
  tryBounds(guesses: ReadonlyMap<Cut, Term>, work: number): void {
    const { outline, task } = this;
    const fall = (bound: Term, { reach, before, after }: Descent): Goal[] =>
      goalsFor(this.written, { reach, claim: falls([before(bound)], [after(bound)]) });
    const tried = [...guesses].map(([cut, bound]) => {
      const descents = outline.descents.filter(({ from, to }) => from === cut || to === cut);
      if (!outline.fits(cut, bound) || descents.some(({ from, to }) => from !== to))
        throw new Error('a guessed bound does not fit its place');
      return { cut, bound, goals: descents.flatMap((descent) => fall(bound, descent)) };
    });
    const all = tried.flatMap(({ goals }) => goals);
    tryNextWay(task.session.solver, all, work);
    if (this.ranges.size > 0) {
      for (const goal of all) goal.assumeRanges(outline.assuming(this.ranges));
      tryNextWay(task.session.solver, all, work);
    }
    for (const { cut, bound, goals } of tried) {
      if (!goals.every(({ status }) => status === 'proved')) continue;
      const claim = this.claimFor(endingOf(cut.owner));
      claim.goals.push(...goals);
      claim.unbounded.delete(cut);
      this.bounds.set(cut, [bound]);
    }
  }
}
