import { all, conjuncts, not } from '../../logic/boolean';
import { Estimator } from '../../logic/estimate';
import { subterms, type Term } from '../../logic/term';
import { Budget } from '../../logic/work';
import type { Cut, CutSettings } from '../../semantics/predicates/cuts';
import type { Proof } from '../proving/checker';
import { type Facts, ProofOutline } from '../proving/checker';
import { constantsOf } from '../refuting/generator';
import type { Task } from '../task';
import { findBounds } from '../termination/bounds';
import { blurring } from './blur';
import { Guesser } from './guesses';
import type { Demand } from './needs';
import { isLinear, pruneToInductive, type Step } from './prune';
import { Sampler } from './samples';
import { Site, survives, usedVariables } from './site';
import { hornGuesses } from './spacer';
import { summaries } from './summaries';
import { SupportSearch } from './support';

export type Stage = 'hints' | 'linear' | 'shaped' | 'horn' | 'cases';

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
  private isTidy = true;
  private hasSoughtBounds = false;
  private readonly bounds = new Map<Cut, readonly Term[]>();
  /** Whether all but termination is shown. */
  isSafe = false;
  /** Whether a run has broken an assertion, so that no guess can help. */
  isHopeless = false;

  /** `hints` are further guesses, for every cut at which they can be said. */
  constructor(
    private readonly task: Task,
    private readonly settings: CutSettings,
    private readonly hints: readonly Term[] = [],
  ) {
    this.outline = new ProofOutline(task, settings);
  }

  /** Runs the program, and works out what each cut needs. Call it before the first stage. */
  prepare(): this {
    const { outline, guessers } = this;
    const estimator = new Estimator(true);
    const sampler = new Sampler(outline, estimator);
    sampler.collect();
    this.isHopeless = sampler.tester.failures.some(
      ({ reason, span }) => reason === 'assertion' && !this.settings.excused?.(reason, span),
    );
    const [used, constants] = [usedVariables(outline), constantsOf(this.task.problem)];
    for (const cut of outline.program.cuts) {
      const guesser = new Guesser(new Site(outline, cut, sampler.at(cut), estimator, used), constants);
      guessers.set(cut, guesser);
    }
    for (const guesser of guessers.values()) guesser.demand(outline.safety, this.summariesAt(guesser.site));
    return this;
  }

  /** In a product, no specification names the functions. So what each loop gathers is a claim at the others too. */
  private summariesAt(site: Site): Term[] {
    if (this.hints.length === 0) return [];
    return [...this.guessers.values()].flatMap(({ site: other }) =>
      summaries(other).flatMap((summary) =>
        other === site ? [summary] : site.express(other.cut.assumed[0].instantiate(summary)),
      ),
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
  private passNeedsBack(): void {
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
          [...this.outline.safety, ...demands.flatMap((each) => (each.cut === cut ? [] : each.own))],
          this.summariesAt(guesser.site),
        );
        guesser.forget((claim) => this.isMet(cut, claim));
      }
    }
  }

  private guessesOf(stage: Stage, budget: Budget): Map<Cut, readonly Term[]> | undefined {
    const guessers = [...this.guessers.values()];
    if (stage === 'horn')
      return hornGuesses(
        this.outline,
        guessers.map(({ site }) => site),
        this.facts,
        budget.left * 0.8,
      );
    if (stage === 'shaped') this.passNeedsBack();
    return new Map(
      guessers.map((guesser) => {
        const { site } = guesser;
        const hints = this.hints.filter(
          (hint) =>
            this.outline.fits(site.cut, hint) &&
            (stage === 'hints' || isLinear(hint) === (stage === 'linear')) &&
            survives(site, hint),
        );
        if (stage === 'hints') return [site.cut, hints];
        const own = stage === 'linear' ? guesser.linear() : stage === 'shaped' ? guesser.shaped() : guesser.byCases();
        return [site.cut, [...hints, ...own]];
      }),
    );
  }

  /** Leaves out the linear facts that follow from the others, since each one slows every later query. */
  private withoutImplied(facts: readonly Term[], budget: Budget): readonly Term[] {
    let kept = conjuncts(all(facts));
    for (const fact of kept.filter(isLinear).toReversed()) {
      const others = kept.filter((other) => other !== fact);
      const query = { facts: [...others.filter(isLinear), not(fact)], work: 100 };
      if (!budget.isSpent && this.task.session.solver.solve(query).status === 'unsat') kept = others;
    }
    return kept;
  }

  private tidy(budget: Budget): void {
    if (!this.isTidy)
      this.facts = new Map([...this.facts].map(([cut, facts]) => [cut, this.withoutImplied(facts, budget)]));
    this.isTidy = true;
  }

  /** Adds those of the guesses that keep each other true. Says whether any do. */
  private addInductive(guesses: Facts, budget: Budget, blur: (term: Term) => Term): boolean {
    const { outline, task } = this;
    const withKnown = (more: Facts): Facts =>
      new Map(outline.program.cuts.map((cut) => [cut, [...(this.facts.get(cut) ?? []), ...(more.get(cut) ?? [])]]));
    const steps = outline.program.cuts.flatMap((place) =>
      place.established.map(
        ({ reach, instantiate }): Step<Cut> => ({
          place,
          instantiate: (guess) => blur(instantiate(guess)),
          given: (kept) => [outline.admits, outline.assuming(withKnown(kept))(reach)].map(blur),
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

  private freshGuesses(stage: Stage, budget: Budget): Facts | undefined {
    const offered = this.guessesOf(stage, budget);
    if (!offered) return undefined;
    const isFresh = (cut: Cut, term: Term): boolean =>
      !this.facts.get(cut)?.includes(term) && this.outline.fits(cut, term);
    // What failed at an earlier stage may hold with the new guesses beside it.
    const guesses = new Map(
      [...offered].map(([cut, terms]) => [
        cut,
        [...new Set([...terms, ...(this.pending.get(cut) ?? [])])].filter((term) => isFresh(cut, term)),
      ]),
    );
    this.task.session.log('guesses', { stage, counts: [...guesses.values()].map(({ length }) => length) });
    return guesses;
  }

  /** Says whether it has learnt anything. */
  private strengthen(stage: Stage, budget: Budget): boolean {
    const { outline } = this;
    this.tidy(budget);
    const guesses = this.freshGuesses(stage, budget);
    if (!guesses) return false;
    if (isQuick(stage) || stage === 'horn' || this.isSafe) {
      this.isTidy = !this.addInductive(guesses, budget, stage === 'linear' ? blurring() : (term) => term);
      const effort = {
        work: Math.max(400, budget.left / 2),
        hope: 'unsat',
        hasty: isQuick(stage),
      } as const;
      this.isSafe ||= outline.discharge(this.facts, outline.safety, effort).status === 'holds';
      return !this.isTidy || isQuick(stage);
    }
    // These guesses are dear to check and most are of no use, so only those that the proof leans on are.
    const search = new SupportSearch(outline, this.facts, guesses, budget);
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
    if ((isFirst || !thorough) && seek(false)) return true;
    if (thorough) this.tidy(new Budget(work / 3));
    return thorough && seek(true);
  }

  /** Looks for bounds, once all else is shown. `thorough` adds synthesis and case splits to the guessed ones. */
  conclude(work: number, thorough: boolean): Proof | undefined {
    if (!this.isSafe || !this.seekBounds(work, thorough)) return undefined;
    const { outline, facts, bounds } = this;
    // Most of the facts are true and beside the point. Without them the check is quicker, and the proof readable.
    const goals = [...outline.safety, ...outline.termination(bounds)];
    const needed =
      outline.feasibility.length > 0
        ? undefined
        : new SupportSearch(outline, new Map(), facts, new Budget(1000)).find(goals);
    const annotations = { facts: needed ?? facts, bounds };
    const result = outline.check(annotations, { work: Math.max(work, 1500), hope: 'unsat' });
    this.task.session.log('checked', { status: result.status });
    return result.status === 'holds' ? { outline, annotations, certificates: result.certificates } : undefined;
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
