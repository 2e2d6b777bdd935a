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

/** Of the parts of a claim before a goal, so many are among its hypotheses. */
const MOST_EARLIER = 12;
/** Z3 needs some work for each term even where nothing is hard. */
const RESOURCES_PER_TERM = 150;

export function allowance(facts: readonly Term[], work: number): number {
  return work + priceOf('resource', RESOURCES_PER_TERM * subterms(facts).length);
}

/** That a claim holds for the runs that get to it. */
export class Goal {
  /** `false` means that the solver has an exact model. */
  status: 'open' | 'proved' | 'false' = 'open';
  /** The unsatisfiable script, once it is proved. */
  script?: string;
  work = 0;
  /** Whether its proof needs inferred ranges. */
  usesRanges = false;
  /** The last is the denial of the claim. */
  private facts: readonly Term[];
  /** The same without the ranges, if there are any. */
  private written?: readonly Term[];
  private ways?: Configuration[];
  private cutShort: Configuration[] = [];
  /** A way that has proved it with the ranges, and may do without them. */
  private lucky?: Configuration;
  private tries = 0;

  /** The facts still hold the flags of the cuts, and `assume` says what those stand for. */
  constructor(
    private readonly flagged: readonly Term[],
    assume: (term: Term) => Term,
    ways?: readonly Configuration[],
  ) {
    this.facts = flagged.map(assume);
    this.ways = ways && [...ways];
  }

  private get untried(): Configuration[] {
    this.ways ??= waysToProve(this.facts);
    return this.ways;
  }

  get hasUntried(): boolean {
    return this.lucky !== undefined || (this.status === 'open' && this.untried.length > 0);
  }

  /** Whether a way ran out of work, and so deserves more. */
  get wantsMore(): boolean {
    return this.status === 'open' && this.cutShort.length > 0;
  }

  /** Another seed, since Z3 often goes astray by mere luck. */
  renew(): void {
    this.untried.push(...this.cutShort.splice(0).map((way) => ({ ...way, seed: (way.seed ?? 0) + 2 })));
  }

  /** Starts again with stronger hypotheses. */
  assumeRanges(assume: (term: Term) => Term): void {
    const facts = this.flagged.map(assume);
    if (this.status === 'proved' || facts.every((fact, at) => fact === this.facts[at])) return;
    [this.written, this.facts, this.status] = [this.facts, facts, 'open'];
    // A way that ran out of work did not lack a range.
    if (this.cutShort.length === 0) [this.ways, this.tries] = [undefined, 0];
  }

  query(work: number): Query {
    const [way, facts] = this.lucky ? [this.lucky, this.written as Term[]] : [this.untried[0], this.facts];
    return { ...way, facts, work: allowance(facts, work) };
  }

  receive(answer: Answer, work: number): void {
    this.work += work;
    if (this.lucky) {
      this.lucky = undefined;
      if (answer.status === 'unsat') [this.script, this.usesRanges] = [answer.script, false];
      return;
    }
    const way = this.untried.shift() as Configuration;
    if (answer.status === 'unsat') {
      [this.status, this.script, this.usesRanges] = ['proved', answer.script, this.written !== undefined];
      // The first way has already failed without them.
      if (this.written && this.tries > 0) this.lucky = way;
    } else if (answer.status === 'sat' && answer.exact) this.status = 'false';
    else if (ranOut(answer)) this.cutShort.push(way);
    this.tries++;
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

export interface Premises {
  readonly given: Term;
  /** Puts the facts of the cuts in the place of their flags. */
  assume(term: Term): Term;
  /** A certificate needs a script for the evident goals too. */
  readonly keepsEvident: boolean;
}

/** One goal for each conjunct that is not evident, with those before it as known. */
export function goalsFor(
  { given, assume, keepsEvident }: Premises,
  { reach, claim }: Pick<Obligation, 'reach' | 'claim'>,
  ways?: readonly Configuration[],
): Goal[] {
  const parts = partsOf(claim);
  return parts.flatMap((part, at) =>
    !keepsEvident && isEvident([given], { reach: assume(reach), claim: part })
      ? []
      : new Goal([given, reach, ...parts.slice(Math.max(0, at - MOST_EARLIER), at), not(part)], assume, ways),
  );
}

/** Tries the next way for each goal that has one. Says whether any had. */
export function tryNextWay(solver: Solver, goals: readonly Goal[], work: number): boolean {
  const open = goals.filter((goal) => goal.hasUntried);
  solver.solveAll(
    open.map((goal) => goal.query(work)),
    (at, answer, spent) => open[at].receive(answer, spent),
  );
  return open.length > 0;
}
