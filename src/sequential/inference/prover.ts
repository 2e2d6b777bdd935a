// Completes one proof outline: guesses facts, keeps the inductive ones, and then looks for bounds.

import { all, conjuncts, not } from '../../logic/boolean';
import { Estimator } from '../../logic/estimate';
import { subterms, type Term } from '../../logic/term';
import { Budget } from '../../logic/work';
import type { Trial } from '../../semantics/interpreter/judge';
import type { Cut, CutSettings } from '../../semantics/predicates/cuts';
import type { Proof } from '../proving/checker';
import { type Facts, ProofOutline } from '../proving/checker';
import { constantsOf } from '../refuting/generator';
import type { Task } from '../task';
import { findBounds } from '../termination/bounds';
import { booleanAbstraction } from './abstraction';
import { CutPoint, survives, usedVariables } from './cut-point';
import { Guesser } from './guesses';
import { confirmed } from './minimise';
import { isLinear, pruneToInductive, type Step } from './prune';
import type { Demand } from './requirements';
import { Sampler } from './samples';
import { hornGuesses } from './spacer';
import { SupportSearch } from './support';

export type Stage = 'hints' | 'linear' | 'accelerated' | 'ratios' | 'phases' | 'shaped' | 'horn' | 'cases';

/** Their guesses are linear, so their queries do without quantifiers and functions. */
const ABSTRACT: readonly Stage[] = ['linear', 'ratios', 'phases'];

const MANY_FACTS = 30;

function merged(ranks: readonly Facts[]): Facts {
  return new Map([...ranks[0].keys()].map((cut) => [cut, ranks.flatMap((rank) => rank.get(cut) ?? [])]));
}

function isQuick(stage: Stage): boolean {
  return stage === 'hints' || stage === 'linear';
}

/** Looks for the facts and bounds that complete one outline. Each stage builds on what those before it have shown. */
export class Prover {
  readonly outline: ProofOutline;
  private readonly guessers = new Map<Cut, Guesser>();
  /** These are inductive. */
  private facts: Facts = new Map();
  /** Guesses that are not known to be. */
  private pending: Facts = new Map();
  /** What acceleration has shown, where that was not enough. */
  private closedForms: Facts = new Map();
  private checks: readonly Demand[] = [];
  private isTidy = true;
  private hasSoughtBounds = false;
  private readonly bounds = new Map<Cut, readonly Term[]>();
  /** Whether all but termination is shown. */
  isSafe = false;
  /** Whether a run has broken an assertion, so that no guess can help. */
  isHopeless = false;
  /** A start from which a run that skipped ahead has failed. */
  suspect?: Trial;

  /** `hints` are further guesses, for every cut at which they can be said. */
  constructor(
    private readonly task: Task,
    private readonly settings: CutSettings,
    private readonly hints: readonly Term[] = [],
  ) {
    this.outline = new ProofOutline(task, settings);
  }

  /** Whether the program and its claims are linear, and about numbers alone. */
  get isLinear(): boolean {
    const { safety } = this.outline;
    const terms = [
      ...safety.flatMap(({ reach, claim }) => [reach, claim]),
      ...[...this.guessers.values()].flatMap(({ point: { cut, moving } }) =>
        cut.established.flatMap(({ instantiate }) => moving.map(instantiate)),
      ),
    ];
    return terms.every(isLinear) && subterms(terms).every(({ sort }) => sort.kind !== 'array');
  }

  /** Runs the program, and works out what is required at each cut. Call it before the first stage. */
  prepare(): this {
    const { outline, guessers } = this;
    const estimator = new Estimator(true);
    const [used, constants] = [usedVariables(outline), constantsOf(this.task.problem)];
    const points = outline.program.cuts.map((cut) => new CutPoint(outline, cut, estimator, used));
    const sampler = new Sampler(outline, points, estimator);
    sampler.collect();
    this.suspect = sampler.suspect;
    this.isHopeless = sampler.tester.failures.some(
      ({ reason, span }) => reason === 'assertion' && !this.settings.excused?.(reason, span),
    );
    for (const point of points) guessers.set(point.cut, new Guesser(point, constants));
    this.checks = [...guessers.values()].flatMap(({ accelerator }) => accelerator.checks());
    for (const guesser of guessers.values()) guesser.demand(this.demands, this.totalsAt(guesser.point));
    return this;
  }

  private get demands(): Demand[] {
    return [...this.outline.safety, ...this.checks];
  }

  /** In a product, no specification names the functions. So what each loop gathers is a claim at the others too. */
  private totalsAt(point: CutPoint): Term[] {
    if (this.hints.length === 0) return [];
    return [...this.guessers.values()].flatMap(({ point: other, accelerator }) =>
      accelerator
        .totals()
        .flatMap((total) => (other === point ? [total] : point.express(other.cut.assumed[0].instantiate(total)))),
    );
  }

  /** Asked only of quantifiers that say that indices are in range, which mostly follow from the linear facts. */
  private isMet({ assumed: [{ reach, instantiate }] }: Cut, claim: Term): boolean {
    const isOnValues = ({ op, sort }: Term): boolean => op === 'apply' || (op === 'index' && sort.kind !== 'array');
    if (isLinear(claim) || !subterms([claim]).some(({ op }) => op === 'length') || subterms([claim]).some(isOnValues))
      return false;
    const { outline, task } = this;
    const facts = [outline.admits, outline.assuming(this.facts)(reach), not(instantiate(claim))];
    return task.session.solver.solve({ facts, tactic: 'matching', work: 100 }).status === 'unsat';
  }

  /** What one cut is guessed to need, the cuts before it must provide. */
  private propagateBackwards(): void {
    for (const [cut, guesser] of this.guessers) guesser.forget((claim) => this.isMet(cut, claim));
    for (let pass = 0; pass < Math.min(2, this.guessers.size - 1); pass++) {
      const demands = [...this.guessers].map(([cut, guesser]) => {
        const claim = all(guesser.expected);
        return {
          cut,
          own: cut.established.map(({ reach, instantiate }): Demand => ({ reach, claim: instantiate(claim) })),
        };
      });
      for (const [cut, guesser] of this.guessers) {
        guesser.demand(
          [...this.demands, ...demands.flatMap((each) => (each.cut === cut ? [] : each.own))],
          this.totalsAt(guesser.point),
        );
        guesser.forget((claim) => this.isMet(cut, claim));
      }
    }
  }

  /** What holds at the point: its own facts, those on entry to its procedure, and the precondition. */
  private knownAt(point: CutPoint): Term[] {
    const own = [...this.facts].flatMap(([{ owner }, facts]) => (owner === point.cut.owner ? facts : []));
    return [...own, ...conjuncts(this.outline.admits).flatMap((given) => point.express(given))];
  }

  /** In ranks, the likeliest first. */
  private guessesAt(stage: Exclude<Stage, 'horn'>, guesser: Guesser): Term[][] {
    const { point } = guesser;
    const hints = this.hints.filter(
      (hint) =>
        this.outline.fits(point.cut, hint) &&
        (stage === 'hints' || isLinear(hint) === (stage === 'linear')) &&
        survives(point, hint),
    );
    if (stage === 'hints') return [hints];
    const [first, ...rest] =
      stage === 'shaped'
        ? guesser.shaped(this.closedForms.get(point.cut) ?? [])
        : [stage === 'phases' ? guesser.phases(this.knownAt(point)) : guesser[stage]()];
    return [[...hints, ...first], ...rest];
  }

  private guessesOf(stage: Stage, budget: Budget): Map<Cut, Term[][]> | undefined {
    if (stage === 'horn') {
      const points = [...this.guessers.values()].map(({ point }) => point);
      const found = hornGuesses(this.outline, points, this.facts, budget.left * 0.8);
      return found && new Map([...found].map(([cut, terms]) => [cut, [terms]]));
    }
    if (stage === 'shaped') this.propagateBackwards();
    return new Map([...this.guessers].map(([cut, guesser]) => [cut, this.guessesAt(stage, guesser)]));
  }

  /** Leaves out the linear facts that follow from the others, since each one slows every later query. */
  private withoutImplied(facts: readonly Term[], budget: Budget): readonly Term[] {
    const parts = conjuncts(all(facts));
    const kept = parts.filter((fact) => !isLinear(fact));
    // Each model shows a fact that those kept so far do not imply.
    for (let rest = parts.filter(isLinear); rest.length > 0; ) {
      const query = { facts: [...kept.filter(isLinear), not(all(rest))], observe: rest, work: 100 };
      const answer = budget.isSpent ? undefined : this.task.session.solver.solve(query);
      if (answer?.status === 'unsat') break;
      const fresh = answer?.status === 'sat' && rest.find((fact) => answer.values.get(fact) === false);
      if (!fresh) return parts;
      kept.push(fresh);
      rest = rest.filter((fact) => fact !== fresh);
    }
    return parts.filter((fact) => kept.includes(fact));
  }

  private tidy(budget: Budget): void {
    if (!this.isTidy)
      this.facts = new Map([...this.facts].map(([cut, facts]) => [cut, this.withoutImplied(facts, budget)]));
    this.isTidy = true;
  }

  /** Adds those of the guesses that keep each other true. Says whether any do. */
  private addInductive(guesses: Facts, budget: Budget, abstract: (term: Term) => Term): boolean {
    const { outline, task } = this;
    const withKnown = (more: Facts): Facts =>
      new Map(outline.program.cuts.map((cut) => [cut, [...(this.facts.get(cut) ?? []), ...(more.get(cut) ?? [])]]));
    const steps = outline.program.cuts.flatMap((place) =>
      place.established.map(
        ({ reach, instantiate }): Step<Cut> => ({
          place,
          instantiate: (guess) => abstract(instantiate(guess)),
          given: (kept) => [outline.admits, abstract(outline.assuming(withKnown(kept))(reach))],
        }),
      ),
    );
    const kept = pruneToInductive(task.session.solver, steps, guesses, budget);
    this.pending = new Map(
      [...guesses].map(([cut, terms]) => [cut, terms.filter((term) => !kept?.get(cut)?.includes(term))]),
    );
    if (kept) this.facts = withKnown(kept);
    return [...(kept?.values() ?? [])].some(({ length }) => length > 0);
  }

  private freshGuesses(stage: Stage, budget: Budget): Facts[] {
    const offered = [...(this.guessesOf(stage, budget) ?? [])].map(([cut, [first, ...rest]]) => {
      const met = new Set(this.facts.get(cut));
      const isFresh = (term: Term): boolean => !met.has(term) && met.add(term) && this.outline.fits(cut, term);
      // What failed at an earlier stage may hold with the new guesses beside it.
      const retried = (this.pending.get(cut) ?? []).filter((term) => !ABSTRACT.includes(stage) || isLinear(term));
      const ranks = [[...first, ...retried.filter(({ op }) => op !== 'or')], ...rest];
      ranks[Math.min(1, rest.length)].push(...retried);
      return { cut, ranks: ranks.map((rank) => rank.filter(isFresh)) };
    });
    const counts = offered.map(({ ranks }) => ranks.map(({ length }) => length).join('+'));
    this.task.session.log('guesses', { stage, counts });
    return (offered[0]?.ranks ?? []).map((_, at) => new Map(offered.map(({ cut, ranks }) => [cut, ranks[at]])));
  }

  /** By Houdini's method. Says whether it has learnt anything. */
  private keepInductive(stage: Stage, guesses: Facts, budget: Budget): boolean {
    const { outline, facts } = this;
    this.isTidy = !this.addInductive(guesses, budget, ABSTRACT.includes(stage) ? booleanAbstraction() : (term) => term);
    const effort = { work: Math.max(400, budget.left / 2), hope: 'unsat', hasty: stage !== 'horn' } as const;
    this.isSafe ||= outline.discharge(this.facts, outline.safety, effort).status === 'holds';
    if (stage !== 'accelerated' || this.isSafe) return !this.isTidy || isQuick(stage);
    // They have not sufficed, and as facts they would slow every later query.
    [this.closedForms, this.facts, this.pending, this.isTidy] = [this.facts, facts, new Map(), true];
    return false;
  }

  /** Says whether it has learnt anything. */
  private strengthen(stage: Stage, budget: Budget): boolean {
    const { outline } = this;
    this.tidy(budget);
    const ranks = this.freshGuesses(stage, budget);
    if (ranks.length === 0) return false;
    if ((stage !== 'shaped' && stage !== 'cases') || this.isSafe)
      return this.keepInductive(stage, merged(ranks), budget);
    // These guesses are dear to check and most are of no use, so only those that the proof leans on are.
    const search = new SupportSearch(outline, this.facts, ranks, budget);
    const facts = search.find([...outline.safety, ...outline.feasibility.filter(({ claim }) => isLinear(claim))]);
    this.pending = search.remaining;
    if (facts) [this.facts, this.isSafe] = [facts, true];
    return this.isSafe;
  }

  /** Most bounds need only the linear facts, and the others would slow every query. */
  private seekBounds(work: number, thorough: boolean): boolean {
    const seek = (inFull: boolean): boolean =>
      findBounds(this.outline, this.guessers, this.facts, this.bounds, new Budget(work), inFull);
    const isFirst = !this.hasSoughtBounds;
    this.hasSoughtBounds = true;
    if ([...this.facts.values()].some(({ length }) => length > MANY_FACTS)) this.tidy(new Budget(work / 3));
    if ((isFirst || !thorough) && seek(false)) return true;
    if (thorough) this.tidy(new Budget(work / 3));
    return thorough && seek(true);
  }

  /** Looks for bounds, once all else is shown. `thorough` adds synthesis and case splits to the guessed ones. */
  conclude(work: number, thorough: boolean): Proof | undefined {
    if (!this.isSafe || !this.seekBounds(work, thorough)) return undefined;
    const { outline, facts, bounds } = this;
    return confirmed(outline, { facts, bounds }, Math.max(work, 1500));
  }

  attempt(stage: Stage, work: number): Proof | undefined {
    const { session } = this.task;
    if (this.isSafe && stage === 'horn') return undefined;
    const budget = new Budget(work);
    const hasLearnt = this.strengthen(stage, budget);
    session.log('stage', { stage, safe: this.isSafe });
    return hasLearnt ? this.conclude(Math.max(400, budget.left), !isQuick(stage)) : undefined;
  }
}
