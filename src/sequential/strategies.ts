// What each strategy for [P ⇒ S] does with its work, and what they have found between them. portfolio.ts orders them.
import type { Procedure, Statement } from '../core/core';
import { repeats } from '../core/effects';
import { claimedExprs, reachableStatements } from '../core/walk';
import { BeyondReach } from '../logic/values';
import { Budget } from '../logic/work';
import type { Inferred, Outcome } from '../result/result';
import type { Trial } from '../semantics/interpreter/judge';
import { OutOfTime } from '../solver/deadline';
import type { Certificate } from './discharge';
import { inferredIn } from './inference/explain';
import { Inference } from './inference/inference';
import { trimmed } from './inference/minimise';
import { undecided, unlessFeasible, vacuousOutcome } from './outcomes';
import type { Proof } from './proving/checker';
import { warnOfEmptyProofs } from './proving/empty';
import { type Claim, Ledger } from './proving/ledger';
import { obviousRanges } from './proving/ranges';
import { notesOn, reportsOf } from './proving/report';
import { Weaknesses } from './proving/weakness';
import { FaultFound, TestsAhead } from './refuting/ahead';
import { Refuter } from './refuting/refuter';
import { DEEP_TESTS, FIRST_TESTS, Tester } from './refuting/tester';
import { examineStarts } from './starts';
import type { Task } from './task';
import { EndlessSearch } from './termination/endless';
import { tryObviousBounds } from './termination/obvious';
import { Unroller } from './unrolling';

const FEASIBILITY_WORK = 2500;

export class Strategies {
  readonly inference: Inference;
  /** Whether either side has a loop or a recursion. */
  readonly repeats: boolean;
  readonly infers: boolean;
  readonly isAnnotated: boolean;
  private readonly tester: Tester;
  private readonly ahead: TestsAhead;
  private readonly refuter: Refuter;
  private readonly unroller: Unroller;
  private readonly endless: EndlessSearch;
  /** Missing if the program is too large to outline. */
  private ledger?: Ledger;
  private weaknesses?: Weaknesses;
  private readonly reached = new Set<Statement | Procedure>();
  private readonly started = new Budget(0);
  /** The deepest member of the chain that is clear of faults. */
  private bound?: number;
  private deepest: number;
  /** A run that goes beyond that member. */
  private deep?: Trial;
  private obstacle = 'no strategy could decide it';
  /** Whether all is proved but that some specification statement has a result. */
  private lacksOnlyResults = false;

  constructor(private readonly task: Task) {
    const { problem, session } = task;
    const { program, specification } = problem;
    this.repeats = repeats(program) || (specification.kind === 'program' && repeats(specification.program));
    this.infers = session.options.infer && this.repeats;
    this.isAnnotated = reachableStatements(program).some(
      (each) => (each.kind === 'do' || each.kind === 'call') && claimedExprs(each).length > 0,
    );
    this.tester = new Tester(problem);
    this.ahead = new TestsAhead(this.tester);
    this.refuter = new Refuter(task);
    this.unroller = new Unroller(task, this.refuter);
    this.endless = new EndlessSearch(task, this.refuter);
    this.inference = new Inference(task, () => this.ledger?.shown ?? new Set());
    this.deepest = this.repeats ? (session.options.unroll ?? Number.POSITIVE_INFINITY) : 0;
  }

  meet(obstacle: string): void {
    this.obstacle = obstacle;
  }

  testFirst(): Outcome | undefined {
    const note = (place: Statement | Procedure): unknown => this.reached.add(place);
    return this.confirm(this.tester.run({ ...FIRST_TESTS, observe: () => ({ step: note, enter: note }) }));
  }

  /** Settles what is asked of the starts, and lists the obligations. */
  begin(): Outcome | undefined {
    const early = examineStarts(this.task, this.tester);
    if (early?.verdict === 'refuted') return early;
    try {
      this.ledger = new Ledger(this.task);
      this.weaknesses = new Weaknesses(this.task, this.ledger);
    } catch (error) {
      if (!(error instanceof BeyondReach)) throw error;
      this.meet(error.message);
    }
    if (early) return this.withObligations(early, () => true);
    this.publish();
    return undefined;
  }

  private confirm(trial: Trial | undefined): Outcome | undefined {
    return trial && this.refuter.confirm(trial);
  }

  testBriefly(): Outcome | undefined {
    this.task.session.solver.start();
    return this.confirm(this.ahead.finish());
  }

  test(budget: Budget): Outcome | undefined {
    return this.confirm(this.tester.run({ ...DEEP_TESTS, work: budget.left }));
  }

  /** Replays the runs that failed while inference sampled far ahead. */
  testSuspects(): Outcome | undefined {
    return this.confirm(this.inference.suspect);
  }

  seekEndless(most: number, budget: Budget): Outcome | undefined {
    const trials = [...this.tester.unfinished, ...(this.deep ? [this.deep] : [])];
    return this.task.problem.partial ? undefined : this.endless.search(trials, most, budget);
  }

  /** With `beside`, the short tests begin while the solvers work. They must then be the next tests in the table. */
  proveTogether(work: number, beside: boolean): Outcome | undefined {
    try {
      return this.onLedger((ledger) => ledger.proveTogether(work, beside ? this.ahead.meanwhile : undefined));
    } catch (error) {
      if (error instanceof FaultFound) return this.testBriefly();
      throw error;
    }
  }

  proveSingly(work: number, most: number): Outcome | undefined {
    return this.onLedger((ledger) => ledger.proveSingly(work, most));
  }

  get hasHardClaims(): boolean {
    return this.ledger?.hasMoreToTry ?? false;
  }

  proveHard(work: number): Outcome | undefined {
    this.ledger?.renew();
    return this.proveSingly(work, Number.POSITIVE_INFINITY);
  }

  guessRanges(work: number): Outcome | undefined {
    const lacksProof = this.ledger?.unproved.some(({ reason, goals }) => reason !== 'feasible' && goals.length > 0);
    return lacksProof ? this.onLedger((ledger) => ledger.tryRanges(obviousRanges(ledger.outline), work)) : undefined;
  }

  guessBounds(work: number): Outcome | undefined {
    return this.onLedger((ledger) => tryObviousBounds(ledger, this.task.vocabulary, work));
  }

  private onLedger(prove: (ledger: Ledger) => void): Outcome | undefined {
    const { ledger } = this;
    if (!ledger) return undefined;
    try {
      prove(ledger);
    } finally {
      // If the time is up, the answers that did come still count.
      this.publish();
    }
    if (ledger.unproved.some(({ reason }) => reason !== 'feasible')) return undefined;
    const method = this.repeats ? 'induction on the written annotations' : 'direct implication';
    const annotations = { facts: new Map(), bounds: new Map() };
    return this.byInduction({ outline: ledger.outline, annotations, certificates: [] }, method);
  }

  seekWeakness(work: number): Outcome | undefined {
    for (const claim of this.weaknesses?.suspects ?? []) {
      const outcome = this.confirm(this.weaknesses?.examine(claim, work));
      if (outcome) return outcome;
      if (claim.weakFrom) this.publish();
    }
    return undefined;
  }

  infer(find: (budget: Budget) => Proof | undefined, budget: Budget): Outcome | undefined {
    const found = find(budget);
    if (!found) return undefined;
    const proof = trimmed(found, new Budget(Math.min(300, 100 + this.started.used / 4)));
    return this.byInduction(proof, 'induction on inferred invariants and bounds');
  }

  /** For a proof of all that the ledger lacks, but that the specification statements have results. */
  private byInduction(proof: Proof, method: string): Outcome | undefined {
    const { outline, annotations } = proof;
    const { ledger } = this;
    const isOwn = outline.task.problem === this.task.problem;
    const guessed =
      ledger && isOwn ? inferredIn({ ...proof, outline: ledger.outline, annotations: ledger.guessed }) : [];
    const inferred = [...inferredIn(proof, !isOwn), ...guessed].sort((a, b) => a.line - b.line);
    const certificates = [...((isOwn && ledger?.certificates) || []), ...proof.certificates];
    const kinds = [...new Set(guessed.map(({ kind }) => (kind === 'bound' ? 'bounds' : 'ranges')))]
      .sort()
      .join(' and ');
    const way = outline === ledger?.outline && kinds ? `${method}, with inferred ${kinds}` : method;
    if (this.lacksOnlyResults && outline === ledger?.outline && ledger.unproved.length > 0) return undefined;
    const shown = isOwn ? ledger?.shown : undefined;
    const owed = outline.feasibilityBeyond(shown);
    const feasible = outline.discharge(annotations.facts, owed, { work: FEASIBILITY_WORK, hope: 'unsat' });
    if (feasible.status === 'holds')
      return this.proved(way, [...certificates, ...feasible.certificates], inferred, isOwn ? proof : undefined);
    this.lacksOnlyResults = true;
    const unsure = this.withObligations(
      unlessFeasible(feasible.obligation ?? owed[0]),
      ({ reason }) => reason !== 'feasible',
    );
    this.task.session.interim(unsure);
    for (const depth of [1, 3, 8]) {
      const member = this.unroller.check(depth, FEASIBILITY_WORK / 2);
      if (member.kind === 'closed' && !member.unsettled) return this.proved(way, certificates, inferred);
    }
    return this.vacuous() ?? unsure;
  }

  private withObligations(outcome: Outcome, holds: (claim: Claim) => boolean): Outcome {
    const claims = this.ledger?.claims ?? [];
    const isNoted = ({ line, column }: { line?: number; column?: number }): boolean =>
      outcome.diagnostics.some((own) => own.line === line && own.column === column);
    const notes = notesOn(claims, holds).filter((note) => !isNoted(note));
    return { ...outcome, obligations: reportsOf(claims, holds), diagnostics: [...outcome.diagnostics, ...notes] };
  }

  private vacuous(isSafe = true): Outcome | undefined {
    const { miracle } = this.unroller;
    return (
      miracle &&
      this.withObligations(vacuousOutcome(this.task, miracle), ({ reason }) => isSafe && reason !== 'feasible')
    );
  }

  private proved(
    method: string,
    certificates: readonly Certificate[],
    inferred: readonly Inferred[],
    proof?: Proof,
  ): Outcome {
    const { session } = this.task;
    for (const { title, script } of certificates) session.certify(title, script);
    const outcome =
      this.vacuous() ?? this.withObligations({ verdict: 'proved', method, inferred, diagnostics: [] }, () => true);
    const outline = proof?.outline ?? this.ledger?.outline;
    if (outcome.verdict !== 'proved' || !outline) return outcome;
    try {
      warnOfEmptyProofs(outline, proof?.annotations.facts ?? new Map(), this.reached);
    } catch (error) {
      // The proof stands without its warnings.
      if (!(error instanceof OutOfTime)) throw error;
    }
    return outcome;
  }

  get canDeepen(): boolean {
    return (this.bound ?? -1) < this.deepest;
  }

  private unroll(depth: number, work: number): Outcome | undefined {
    const budget = new Budget(work);
    const member = this.unroller.check(depth, work);
    this.task.session.log('unrolled', { depth, result: member.kind });
    switch (member.kind) {
      case 'refuted':
        return member.outcome;
      case 'closed':
        if (member.unsettled)
          return (
            this.vacuous() ??
            this.withObligations(unlessFeasible(member.unsettled), ({ reason }) => reason !== 'feasible')
          );
        return this.proved(
          depth === 0 ? 'direct implication' : `complete unrolling to depth ${depth}`,
          member.certificates,
          [],
        );
      case 'clear':
        this.bound = depth;
        if (member.deep) this.tester.suggest([member.deep.initial]);
        this.deep = member.deep;
        this.publish();
        return undefined;
      default:
        this.meet(member.why);
        // More work would not help.
        if (member.kind === 'too large' || (work > 1000 && budget.used < work / 10)) this.deepest = this.bound ?? -1;
        return undefined;
    }
  }

  /** Goes on from the depth reached, for as long as the work lasts. */
  deepen(upTo: number, budget: Budget): Outcome | undefined {
    while (!budget.isSpent) {
      const reached = this.bound ?? 0;
      const depth = Math.min(reached < 4 ? reached + 1 : Math.ceil(reached * 1.5), upTo, this.deepest);
      if (depth <= (this.bound ?? -1)) break;
      const outcome = this.unroll(depth, depth === 0 ? budget.left : budget.left * 0.7);
      if (outcome || this.bound !== depth) return outcome;
    }
    return undefined;
  }

  private standing(unknown: Outcome): Outcome {
    const { bound } = this;
    const open: Outcome =
      bound === undefined
        ? unknown
        : { verdict: 'bounded', bound, boundUnit: 'turns of each loop or recursion', diagnostics: [] };
    const isSafe = this.inference.isSafe;
    const holds = ({ reason, unbounded }: Claim): boolean => isSafe && reason !== 'feasible' && unbounded.size === 0;
    return this.vacuous(false) ?? this.withObligations(open, holds);
  }

  /** Says what to answer if the time runs out now. */
  private publish(): void {
    const { session } = this.task;
    const why = `the time limit of ${session.options.timeout} s ran out before any bound was established`;
    session.interim(this.standing(undecided(why, 'allow more with --timeout')));
  }

  /** When no strategy has anything left to try. */
  finalOutcome(): Outcome {
    return this.standing(undecided(this.obstacle));
  }
}
