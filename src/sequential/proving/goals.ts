// Puts goals to the pool of solvers. Each has its own allowance of work, so a hard one takes nothing from the others.
import { conjuncts, not } from '../../logic/boolean';
import { instantiate } from '../../logic/substitute';
import { subterms, type Term } from '../../logic/term';
import { priceOf } from '../../logic/work';
import type { Obligation } from '../../semantics/predicates/encoder';
import { ranOut, waysToProve } from '../../solver/decide';
import { type Configuration, isAbbreviation, type Query } from '../../solver/query';
import type { Answer, Solver } from '../../solver/solver';
import { isEvident } from '../discharge';

export type Meanwhile = Parameters<Solver['solveAll']>[2];

/** Of the parts of a claim before a goal, so many are among its hypotheses. */
const MOST_EARLIER = 12;
/** Z3 needs some work for each term even where nothing is hard. */
const RESOURCES_PER_TERM = 150;

export function allowance(facts: readonly Term[], work: number): number {
  return work + priceOf('resource', RESOURCES_PER_TERM * subterms(facts).length);
}

/** That some facts contradict each other. The last is the denial of what is claimed. */
export class Goal {
  /** `false` means that the solver has an exact model. */
  status: 'open' | 'proved' | 'false' = 'open';
  /** The unsatisfiable script, once it is proved. */
  script?: string;
  work = 0;
  /** How many ways have been tried. */
  tries = 0;
  private ways?: Configuration[];
  private cutShort: Configuration[] = [];

  constructor(readonly facts: readonly Term[]) {}

  private get untried(): Configuration[] {
    this.ways ??= waysToProve(this.facts);
    return this.ways;
  }

  get hasUntried(): boolean {
    return this.status === 'open' && this.untried.length > 0;
  }

  /** Whether a way ran out of work, and so deserves more. */
  get wantsMore(): boolean {
    return this.status === 'open' && this.cutShort.length > 0;
  }

  /** Another seed, since Z3 often goes astray by mere luck. */
  renew(): void {
    this.untried.push(...this.cutShort.splice(0).map((way) => ({ ...way, seed: (way.seed ?? 0) + 2 })));
  }

  query(work: number): Query {
    return { ...this.untried[0], facts: this.facts, work: allowance(this.facts, work) };
  }

  receive(answer: Answer, work: number): void {
    const way = this.untried.shift() as Configuration;
    this.tries++;
    this.work += work;
    if (answer.status === 'unsat') [this.status, this.script] = ['proved', answer.script];
    else if (answer.status === 'sat' && answer.exact) this.status = 'false';
    else if (ranOut(answer)) this.cutShort.push(way);
  }
}

/** The conjuncts, also through the call of a function that is a conjunction. */
function partsOf(claim: Term): Term[] {
  return conjuncts(claim).flatMap((part) => {
    const inner = isAbbreviation(part)
      ? partsOf(instantiate(part.definition, part.definition.body as Term, part.args))
      : [];
    return inner.length > 1 ? inner : [part];
  });
}

/** One goal for each conjunct that is not evident, with those before it as known. A certificate needs them all. */
export function goalsFor(
  given: Term,
  { reach, claim }: Pick<Obligation, 'reach' | 'claim'>,
  keepsEvident: boolean,
): Goal[] {
  const parts = partsOf(claim);
  return parts.flatMap((part, at) =>
    !keepsEvident && isEvident([given], { reach, claim: part })
      ? []
      : new Goal([given, reach, ...parts.slice(Math.max(0, at - MOST_EARLIER), at), not(part)]),
  );
}

/** Tries the next way for each goal that has one. Says whether any had. */
export function tryNextWay(solver: Solver, goals: readonly Goal[], work: number, meanwhile?: Meanwhile): boolean {
  const open = goals.filter((goal) => goal.hasUntried);
  solver.solveAll(
    open.map((goal) => goal.query(work)),
    (at, answer, spent) => open[at].receive(answer, spent),
    meanwhile,
  );
  return open.length > 0;
}
