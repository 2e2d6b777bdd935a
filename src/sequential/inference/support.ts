// Proves only the guesses that a proof leans on. Unsatisfiable cores say which those are.
import { implies, not } from '../../logic/boolean';
import { freshVariable, type Term, type Var } from '../../logic/term';
import { BOOL } from '../../logic/types';
import type { Budget } from '../../logic/work';
import type { Cut } from '../../semantics/predicates/cuts';
import { isImpossible } from '../../solver/decide';
import { hasFunctions } from '../../solver/query';
import { isEvident } from '../discharge';
import type { Facts, ProofOutline } from '../proving/checker';
import type { Demand } from './needs';
import { isLinear } from './prune';

interface Guess {
  readonly cut: Cut;
  readonly fact: Term;
  /** Switches the guess on as a hypothesis. */
  readonly selector: Var;
  readonly goals: readonly Demand[];
}

const QUICK_WORK = 350;

export class SupportSearch {
  private readonly pool = new Map<Term, Guess>();
  private readonly supports = new Map<Demand, readonly Guess[]>();
  private isThorough = false;
  private hasSkipped = false;

  /** The `known` facts are inductive already, and always at hand. */
  constructor(
    private readonly outline: ProofOutline,
    private readonly known: Facts,
    guesses: Facts,
    private readonly budget: Budget,
  ) {
    for (const [cut, facts] of guesses) {
      for (const fact of facts) {
        const selector = freshVariable('guess', BOOL);
        this.pool.set(selector, {
          cut,
          fact,
          selector,
          goals: cut.established.map(({ reach, instantiate }) => ({ reach, claim: instantiate(fact) })),
        });
      }
    }
  }

  private factsOf(guesses: readonly Guess[], phrase: (guess: Guess) => Term = ({ fact }) => fact): Map<Cut, Term[]> {
    return new Map(
      this.outline.program.cuts.map((cut) => [
        cut,
        [...(this.known.get(cut) ?? []), ...guesses.filter((guess) => guess.cut === cut).map(phrase)],
      ]),
    );
  }

  private follows({ reach, claim }: Demand, guesses: readonly Guess[], isGuess: boolean): readonly Guess[] | undefined {
    const { solver } = this.outline.task.session;
    const work = solver.briefly(QUICK_WORK);
    const switched = this.outline.assuming(this.factsOf(guesses, ({ selector, fact }) => implies(selector, fact)));
    if (isEvident([this.outline.admits], { reach, claim })) return [];
    const query = {
      facts: [this.outline.admits, switched(reach), not(claim)],
      assumptions: guesses.map(({ selector }) => selector),
      work,
      tactic: 'matching',
    } as const;
    for (const unfoldings of hasFunctions([claim]) ? [1, 2] : [1]) {
      const answer = solver.solve({ ...query, unfoldings });
      if (answer.status === 'unsat') return guesses.filter(({ selector }) => answer.core?.includes(selector));
      if (answer.status === 'sat' && answer.exact) return undefined;
    }
    if (isGuess && isLinear(claim)) return undefined;
    this.hasSkipped ||= !this.isThorough;
    if (!this.isThorough) return undefined;
    // The stronger tactics give no core.
    const facts = [this.outline.admits, this.outline.assuming(this.factsOf(guesses))(reach), not(claim)];
    return isImpossible(solver, facts, isGuess ? work : 3 * work) ? guesses : undefined;
  }

  /** The guesses that the goals lean on, or the first goal on the way that has no support yet. */
  private trace(
    goals: readonly Demand[],
  ): { readonly needed: Guess[] } | { readonly goal: Demand; readonly owner?: Guess } {
    const needed = new Set<Guess>();
    const pending: { goal: Demand; owner?: Guess }[] = goals.map((goal) => ({ goal }));
    // Depth first, so that a false guess is found out before more is built on it.
    for (let next = pending.pop(); next; next = pending.pop()) {
      const support = this.supports.get(next.goal);
      if (!support?.every(({ selector }) => this.pool.has(selector))) return next;
      for (const owner of support.filter((guess) => !needed.has(guess))) {
        needed.add(owner);
        pending.push(...owner.goals.map((goal) => ({ goal, owner })).reverse());
      }
    }
    return { needed: [...needed] };
  }

  /** The known facts, with inductive guesses from which the goals follow. */
  find(goals: readonly Demand[]): Facts | undefined {
    const guesses = [...this.pool];
    const found = this.search(goals);
    if (found || !this.hasSkipped || this.budget.isSpent) return found;
    // A false guess takes the stronger tactics long, so they wait until the quick one has not sufficed.
    for (const [selector, guess] of guesses) this.pool.set(selector, guess);
    this.isThorough = true;
    return this.search(goals);
  }

  private search(goals: readonly Demand[]): Facts | undefined {
    while (!this.budget.isSpent) {
      const traced = this.trace(goals);
      if ('needed' in traced) return this.factsOf(traced.needed);
      const support = this.follows(traced.goal, [...this.pool.values()], traced.owner !== undefined);
      if (support) this.supports.set(traced.goal, support);
      else if (traced.owner) this.pool.delete(traced.owner.selector);
      else return undefined;
    }
    return undefined;
  }

  /** The guesses that have not been found wanting. */
  get remaining(): Facts {
    const guesses = [...this.pool.values()];
    return new Map(
      this.outline.program.cuts.map((cut) => [
        cut,
        guesses.filter((guess) => guess.cut === cut).map(({ fact }) => fact),
      ]),
    );
  }
}
