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
import { BY_EQUATIONS, isLinear, isPolynomial, quickWays } from './prune';
import type { Demand } from './requirements';

interface Guess {
  readonly cut: Cut;
  readonly fact: Term;
  /** Switches the guess on as a hypothesis. */
  readonly selector: Var;
  readonly goals: readonly Demand[];
}

const QUICK_WORK = 350;

export class SupportSearch {
  private readonly ranks: readonly (readonly Guess[])[];
  private pool = new Map<Term, Guess>();
  private readonly supports = new Map<Demand, readonly Guess[]>();
  private isThorough = false;
  private hasSkipped = false;

  /** The `known` facts are inductive already, and always at hand. `ranks` has the guesses, the likeliest first. */
  constructor(
    private readonly outline: ProofOutline,
    private readonly known: Facts,
    ranks: readonly Facts[],
    private readonly budget: Budget,
  ) {
    this.ranks = ranks.map((rank) =>
      [...rank].flatMap(([cut, facts]) =>
        facts.map((fact) => ({
          cut,
          fact,
          selector: freshVariable('guess', BOOL),
          goals: cut.established.map(({ reach, instantiate }) => ({ reach, claim: instantiate(fact) })),
        })),
      ),
    );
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
    } as const;
    for (const way of quickWays(claim)) {
      const answer = solver.solve({ ...query, ...way });
      if (answer.status === 'unsat') return guesses.filter(({ selector }) => answer.core?.includes(selector));
      if (answer.status === 'sat' && answer.exact) return undefined;
    }
    if (isPolynomial(claim)) {
      const equations = guesses.filter(
        ({ fact }) => fact.op === 'eq' && (hasFunctions([claim]) || !hasFunctions([fact])),
      );
      const facts = [this.outline.admits, this.outline.assuming(this.factsOf(equations))(reach), not(claim)];
      if (solver.solve({ facts, ...BY_EQUATIONS, work }).status === 'unsat') return equations;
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
    const { length } = this.ranks;
    // A false guess takes the stronger tactics long, so they wait until the quick ones have not sufficed.
    const quick = this.ranks.flatMap((rank, at) => (at === 0 || rank.length > 0 ? [at + 1] : []));
    const rounds = [
      ...quick.map((count) => [count, false] as const),
      ...[...new Set([1, length])].map((count) => [count, true] as const),
    ];
    for (const [count, isThorough] of rounds) {
      if (this.budget.isSpent || (isThorough && !this.hasSkipped)) break;
      this.pool = new Map(
        this.ranks
          .slice(0, count)
          .flat()
          .map((guess) => [guess.selector, guess]),
      );
      this.isThorough = isThorough;
      const found = this.search(goals);
      this.outline.task.session.log('support', { ranks: count, isThorough, found: found !== undefined });
      if (found) return found;
    }
    return undefined;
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
