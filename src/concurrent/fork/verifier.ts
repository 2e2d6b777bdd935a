// Holds what the symbolic search finds against SPEC, and turns it into a refutation, a bound or a proof.
import { all, and } from '../../logic/boolean';
import { construct, equal, field } from '../../logic/structures';
import { substitute } from '../../logic/substitute';
import { freshVariable, int, type Term } from '../../logic/term';
import { type Constructor, INT } from '../../logic/types';
import { BeyondReach } from '../../logic/values';
import { Budget } from '../../logic/work';
import type { Outcome } from '../../result/result';
import type { Trial } from '../../semantics/interpreter/judge';
import type { Obligation } from '../../semantics/predicates/encoder';
import { type Certificate, discharge, violation } from '../../sequential/discharge';
import { Models } from '../../sequential/refuting/models';
import type { Miracle } from '../../sequential/unrolling';
import { decide, isImpossible } from '../../solver/decide';
import { cycleThrough } from '../search/paths';
import { pathTo } from '../search/search';
import type { Facts } from './conditions';
import { finalObligations, type Target } from './goal';
import { type Edge, forbiddenParts, type Interleavings, type NodeObligation } from './interleavings';
import { Lassos } from './lassos';
import type { InterleavingRefuter } from './refuter';
import type { Space } from './space';
import { Trace } from './trace';

const OBLIGATIONS_PER_QUERY = 150;
const MOST_UNCONFIRMED = 6;
const MOST_LOOPS_TRIED = 24;
const WORK_TO_CLOSE = 2000;

/** Writes out each value whose constructor the facts give, so that a recursive function of it can be unfolded in full. */
function withShapes(claim: Term, facts: Facts): Term {
  const tags = new Map<Term, Constructor>();
  for (const fact of facts) {
    const atom = fact.op === 'not' ? fact.args[0] : fact;
    if (atom.op !== 'is') continue;
    const [tag, other] = atom.tag.type.constructors.filter((each) => (each === atom.tag) === (atom === fact));
    if (!other) tags.set(atom.args[0], tag);
  }
  const get = (term: Term): Term | undefined => {
    const tag = tags.get(term);
    return (
      tag &&
      construct(
        tag,
        tag.fields.map((_, at) => field(tag, at, term)).map((part) => get(part) ?? part),
      )
    );
  };
  return tags.size === 0 ? claim : substitute(claim, { get, values: () => [] });
}

export class Verifier {
  /** No run of at most this many turns fails. */
  cleared?: number;
  /** Why the search can no longer lead to a proof. */
  obstacle?: string;
  miracle?: Miracle;
  /** A specification statement of which the solver cannot tell whether some result meets it. */
  unsettled?: Obligation;
  readonly certificates: Certificate[] = [];
  readonly search: Interleavings;
  private readonly lassos: Lassos;
  /** Those that hold only from the starts at which SPEC is known in full. */
  private readonly unproved: NodeObligation[] = [];
  private readonly pending: NodeObligation[] = [];
  private readonly seen = new Set<string>();
  private unconfirmed = 0;
  private exhausted = false;

  /** Only a test turns `reduces` off. */
  constructor(
    private readonly space: Space,
    private readonly target: Target,
    private readonly refuter: InterleavingRefuter,
    reduces = true,
  ) {
    this.search = space.search({ forgets: true, reduces });
    this.lassos = new Lassos(space, target.refutation.admits, refuter);
  }

  get hasPending(): boolean {
    return this.pending.length > 0;
  }

  get canGoOn(): boolean {
    const { closed, full } = this.search;
    return !this.exhausted && this.unconfirmed < MOST_UNCONFIRMED && (this.hasPending || !(closed || full));
  }

  /** Follows the runs of at most `turns` turns, as far as the budget and the limit on states allow. */
  advance(turns: number, mostStates: number, budget: Budget): Outcome | undefined {
    const { search, space, target } = this;
    try {
      search.advance(turns, () => budget.isSpent || search.size > mostStates);
    } catch (error) {
      if (!(error instanceof BeyondReach)) throw error;
      [this.exhausted, this.obstacle] = [true, error.message];
    }
    const ends = search.ends
      .splice(0)
      .flatMap(({ node, state }) => search.openAt(node, finalObligations(space, target, state)));
    for (const obligation of [...search.obligations.splice(0), ...ends]) {
      const key = `${violation([obligation]).id} ${obligation.reason === 'feasible'}`;
      if (!this.seen.has(key))
        this.pending.push({ ...obligation, claim: withShapes(obligation.claim, obligation.node.facts) });
      this.seen.add(key);
    }
    const outcome = this.settle(new Budget(Math.max(budget.left, budget.used)));
    if (this.pending.length === 0 && this.unconfirmed === 0 && search.turns > 0) this.cleared = search.turns - 1;
    space.task.session.progress(`${search.size} states, ${search.turns} turns`);
    return outcome;
  }

  /** One of the obligations that may fail. Undefined if none can, and null if the solver cannot tell. */
  private suspectAmong(owed: readonly NodeObligation[], admits: Term, work: number): NodeObligation | undefined | null {
    const which = freshVariable('which', INT);
    const marked = owed.map((obligation, at) => ({
      ...obligation,
      reach: and(equal(which, int(at)), obligation.reach),
    }));
    const found = discharge(this.space.task.session, [admits], marked, {
      work,
      hope: 'sat',
      observe: () => [which],
    });
    // An inexact model may name no obligation at all, which does not show that none fails.
    if (found.status === 'open')
      return (found.answer.status === 'sat' && owed[Number(found.answer.values.get(which))]) || null;
    this.certificates.push(...found.certificates);
    return undefined;
  }

  private settle(budget: Budget): Outcome | undefined {
    const { pending, target } = this;
    while (pending.length > 0 && this.unconfirmed < MOST_UNCONFIRMED) {
      const owed = pending
        .slice(0, OBLIGATIONS_PER_QUERY)
        .filter(({ reason }) => reason !== 'feasible' || !this.miracle);
      const suspect = this.suspectAmong(owed, target.refutation.admits, Math.max(budget.left, 200));
      if (suspect === null) {
        const feasibility = owed.find(({ reason }) => reason === 'feasible');
        if (!feasibility) return undefined;
        this.unsettled ??= feasibility;
        pending.splice(0, pending.length, ...pending.filter(({ reason }) => reason !== 'feasible'));
      } else if (suspect) {
        pending.splice(pending.indexOf(suspect), 1);
        const outcome = this.examine(suspect, Math.max(budget.left, 500));
        if (outcome) return outcome;
      } else {
        const done = pending.splice(0, OBLIGATIONS_PER_QUERY);
        if (target.proof !== target.refutation) this.unproved.push(...done);
      }
      if (budget.isSpent) break;
    }
    return undefined;
  }

  private examine(obligation: NodeObligation, work: number): Outcome | undefined {
    const { space, target, refuter } = this;
    const trace = new Trace(space.stepper, pathTo(obligation.node));
    const isFeasibility = obligation.reason === 'feasible';
    const own = trace.whole && obligation.at !== undefined ? trace.stepOf(obligation.at).obligations : [];
    const obligations = obligation.at === undefined && trace.whole ? finalObligations(space, target, trace.state) : own;
    const broken = violation(obligations.filter(({ reason }) => (reason === 'feasible') === isFeasibility));
    const facts = [target.refutation.admits, ...trace.facts, broken];
    const models = new Models(space.task, [...trace.choices, ...(own[0]?.choices ?? [])]);
    if (isFeasibility) {
      const answer = decide(space.task.session.solver, { facts, observe: models.observed, hope: 'sat', work });
      if (answer.status === 'sat' && answer.exact)
        this.miracle = { obligation, initial: models.trialIn(answer.values).initial };
      else this.unsettled ??= obligation;
      return undefined;
    }
    const confirm = (trial: Trial | undefined): Outcome | undefined =>
      trial && refuter.confirm(trial, (small) => models.smallest(small, facts, refuter));
    const outcome =
      confirm(models.find([...facts, models.limits(6, 12n)], work / 3)) ?? confirm(models.find(facts, work / 2));
    if (!outcome)
      [this.unconfirmed, this.obstacle] = [
        this.unconfirmed + 1,
        'the solver suspects a fault, but the interpreter could not confirm it',
      ];
    return outcome;
  }

  /** The cycles of the graph in which a run could stay, though it must not. */
  private suspectCycles(admits: Term, work: number): Edge[][] {
    const { solver } = this.space.task.session;
    return forbiddenParts(this.search.edges, this.space.stepper).filter((part) =>
      [...new Set(part.map(({ from }) => all(from.facts)))].some(
        (facts) => !isImpossible(solver, [admits, facts], work),
      ),
    );
  }

  /** Looks for an endless run along the cycles of the graph, and along the paths that are still open. */
  seekEndless(budget: Budget): Outcome | undefined {
    const { demands } = this.space.stepper;
    if (!demands.mustEnd && demands.ever.length === 0) return undefined;
    const parts = forbiddenParts(this.search.edges, this.space.stepper).sort(
      (a, b) => a[0].from.depth - b[0].from.depth,
    );
    const cycles = parts.slice(0, MOST_LOOPS_TRIED).map((part) => lassoIn(part[0], part));
    const open = this.search.frontier.filter(({ waiting }) => demands.mustEnd || waiting.includes(true));
    const every = Math.ceil(open.length / MOST_LOOPS_TRIED);
    const paths = open.filter((_, at) => at % every === 0 || at === open.length - 1).map(pathTo);
    for (const path of [...cycles, ...paths]) {
      const outcome = budget.isSpent ? undefined : this.lassos.refute(path, budget);
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** Whether every run has been followed, and none fails. */
  proves(): boolean {
    const work = this.space.task.session.solver.briefly(WORK_TO_CLOSE);
    const { search, target, pending, obstacle, unproved } = this;
    if (!search.closed || pending.length > 0 || obstacle) return false;
    if (this.suspectCycles(target.proof.admits, work).length > 0) {
      this.obstacle = 'a run may go on for ever, but no such run could be confirmed';
      return false;
    }
    const owed = unproved.filter(({ reason }) => reason !== 'feasible');
    return this.suspectAmong(owed, target.proof.admits, work) === undefined;
  }
}

/** A path to the edge, and then twice round a cycle through it. */
export function lassoIn(first: Edge, part: readonly Edge[]): Edge[] {
  const cycle = cycleThrough(first, part);
  return [...pathTo(first.from), ...cycle, ...cycle];
}
