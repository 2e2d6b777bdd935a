// Shares one deadline among the strategies for [P ⇒ S], cheap ones first.
import type { Statement } from '../core/core';
import { repeats } from '../core/effects';
import { claimedExprs, reachableStatements } from '../core/walk';
import { BeyondReach } from '../logic/values';
import type { Inferred, Outcome } from '../result/result';
import type { Trial } from '../semantics/interpreter/judge';
import { Deadline } from '../solver/deadline';
import type { Diagnostic } from '../source/diagnostic';
import type { Certificate } from './discharge';
import { attemptsAt } from './inference/attempts';
import { inferredIn, trimmed } from './inference/explain';
import { undecided, unlessFeasible, vacuousOutcome } from './outcomes';
import { checkWritten, type Proof } from './proving/written';
import { Refuter } from './refuting/refuter';
import { DEEP_TESTS, FIRST_TESTS, type Round, Tester } from './refuting/tester';
import { examineStarts } from './starts';
import type { Task } from './task';
import { EndlessSearch } from './termination/endless';
import { Unroller } from './unrolling';

const TESTS_WHILE_LOADING: Round = { runs: 200, stepsPerRun: 40_000, stepsInAll: 100_000 };

function isAnnotated(program: Statement): boolean {
  return reachableStatements(program).some(
    (each) => (each.kind === 'do' || each.kind === 'call') && claimedExprs(each).length > 0,
  );
}

class Portfolio {
  private readonly tester: Tester;
  private readonly refuter: Refuter;
  private readonly unroller: Unroller;
  private readonly endless: EndlessSearch;
  /** The deepest member that is clear of faults. */
  private bound?: number;
  private deepest: number;
  /** A run that goes beyond that member. */
  private deep?: Trial;
  /** Whether the short first try of the written annotations ran out of time, and deserves a longer one. */
  private writtenNeedsTime = false;
  private notes: Diagnostic[] = [];
  private obstacle = 'no strategy could decide it';

  constructor(private readonly task: Task) {
    this.tester = new Tester(task.problem);
    this.refuter = new Refuter(task);
    this.unroller = new Unroller(task, this.refuter);
    this.endless = new EndlessSearch(task, this.refuter);
    this.deepest = task.session.options.unroll ?? Number.POSITIVE_INFINITY;
  }

  private get remaining(): number {
    return this.task.session.deadline.remaining;
  }

  run(): Outcome {
    const { problem, session } = this.task;
    const { specification, program } = problem;
    const early = this.test(FIRST_TESTS) ?? examineStarts(this.task, this.tester);
    if (early) return early;
    if (!repeats(program) && !(specification.kind === 'program' && repeats(specification.program))) {
      return (
        this.unroll(0, this.remaining / 8) ??
        this.testFor(this.remaining / 10) ??
        this.unroll(0, this.remaining) ??
        undecided(this.obstacle)
      );
    }
    const written = !session.options.infer || isAnnotated(program);
    return (
      (written ? this.written(this.remaining * (session.options.infer ? 0.12 : 0.75)) : undefined) ??
      (session.options.infer ? this.infer() : this.seekFault(4, this.remaining / 8)) ??
      this.testFor(this.remaining / 6) ??
      this.seekEndless(Number.POSITIVE_INFINITY, this.remaining / 3) ??
      this.deepen(this.deepest, this.remaining) ??
      this.soFar()
    );
  }

  private infer(): Outcome | undefined {
    const { session } = this.task;
    session.solver.start();
    const started = performance.now();
    const early = this.test({ ...TESTS_WHILE_LOADING, interrupted: () => performance.now() > started + 120 });
    if (early) return early;
    let pauses = 0;
    const meanwhile = {
      glance: () => this.deepen(1, this.remaining / 10),
      unbounded: () => this.seekEndless(3, this.remaining / 8),
      pause: () =>
        (this.writtenNeedsTime ? this.written(this.remaining / 2) : undefined) ??
        this.seekFault(6 * 3 ** pauses++, this.remaining / 12),
    };
    try {
      for (const attempt of attemptsAt(this.task)) {
        if (typeof attempt === 'string') {
          const outcome = meanwhile[attempt]();
          if (outcome) return outcome;
        } else if (attempt) {
          const proof = trimmed(
            attempt,
            new Deadline(Math.min(this.remaining / 4, 150 + (performance.now() - started) / 3)),
          );
          return this.byInduction(proof, 'induction on inferred invariants and bounds', inferredIn(proof));
        }
      }
    } catch (error) {
      if (!(error instanceof BeyondReach)) throw error;
      session.log('inference gave up', { why: error.message });
    }
    return undefined;
  }

  private seekFault(depth: number, milliseconds: number): Outcome | undefined {
    return this.deepen(depth, milliseconds) ?? this.testFor(milliseconds / 4) ?? this.seekEndless(4, milliseconds);
  }

  private seekEndless(most: number, milliseconds: number): Outcome | undefined {
    const { problem, session } = this.task;
    const trials = [...this.tester.unfinished, ...(this.deep ? [this.deep] : [])];
    if (problem.partial || trials.length === 0) return undefined;
    session.solver.waitUntilLoaded();
    return this.endless.search(trials, most, new Deadline(milliseconds));
  }

  private test(round: Round): Outcome | undefined {
    const trial = this.tester.run(round);
    return trial && this.refuter.confirm(trial);
  }

  private testFor(milliseconds: number): Outcome | undefined {
    const time = new Deadline(milliseconds);
    return this.test({ ...DEEP_TESTS, interrupted: () => time.passed });
  }

  private written(milliseconds: number): Outcome | undefined {
    try {
      const time = new Deadline(milliseconds);
      const found = checkWritten(this.task, milliseconds);
      this.writtenNeedsTime = time.passed && !this.writtenNeedsTime;
      if (found && 'outline' in found) return this.byInduction(found, 'induction on the written annotations');
      this.notes = found ? [found] : [];
    } catch (error) {
      if (!(error instanceof BeyondReach)) throw error;
      this.obstacle = error.message;
    }
    return undefined;
  }

  private byInduction(
    { outline, annotations, certificates }: Proof,
    method: string,
    inferred?: readonly Inferred[],
  ): Outcome {
    const feasible = outline.discharge(annotations.facts, outline.feasibility, {
      milliseconds: this.remaining / 3,
      hope: 'unsat',
    });
    if (feasible.status === 'holds') return this.proved(method, [...certificates, ...feasible.certificates], inferred);
    const unsure = unlessFeasible(feasible.obligation ?? outline.feasibility[0]);
    this.task.session.interim(unsure);
    for (const depth of [1, 3, 8]) {
      const member = this.unroller.check(depth, this.remaining / 3);
      if (member.kind === 'closed' && !member.unsettled) return this.proved(method, certificates, inferred);
    }
    return this.vacuous() ?? unsure;
  }

  private vacuous(): Outcome | undefined {
    return this.unroller.miracle && vacuousOutcome(this.task, this.unroller.miracle);
  }

  private proved(method: string, certificates: readonly Certificate[], inferred: readonly Inferred[] = []): Outcome {
    for (const { title, script } of certificates) this.task.session.certify(title, script);
    return this.vacuous() ?? { verdict: 'proved', method, inferred, diagnostics: [] };
  }

  private unroll(depth: number, milliseconds: number): Outcome | undefined {
    const member = this.unroller.check(depth, milliseconds);
    this.task.session.log('unrolled', { depth, result: member.kind });
    switch (member.kind) {
      case 'refuted':
        return member.outcome;
      case 'closed':
        if (member.unsettled) return this.vacuous() ?? unlessFeasible(member.unsettled);
        return this.proved(
          depth === 0 ? 'direct implication' : `complete unrolling to depth ${depth}`,
          member.certificates,
        );
      case 'clear':
        this.bound = depth;
        if (member.deep) this.tester.suggest([member.deep.initial]);
        this.deep = member.deep;
        this.task.session.interim(this.soFar());
        return undefined;
      default:
        this.obstacle = member.why;
        if (member.kind === 'too large') this.deepest = Math.min(this.deepest, this.bound ?? -1);
        return undefined;
    }
  }

  /** Goes on from the depth reached, for as long as the time lasts. */
  private deepen(upTo: number, milliseconds: number): Outcome | undefined {
    const time = new Deadline(milliseconds);
    for (let reached = this.bound ?? 0; !time.passed; ) {
      const depth = Math.min(reached < 4 ? reached + 1 : Math.ceil(reached * 1.5), upTo, this.deepest);
      if (depth <= (this.bound ?? -1) || (depth <= reached && reached > 0)) break;
      const outcome = this.unroll(depth, time.remaining * 0.7);
      if (outcome || this.bound !== depth) return outcome;
      reached = depth;
    }
    return undefined;
  }

  private soFar(): Outcome {
    const open: Outcome =
      this.bound === undefined
        ? undecided(this.obstacle)
        : { verdict: 'bounded', bound: this.bound, boundUnit: 'turns of each loop or recursion', diagnostics: [] };
    return this.vacuous() ?? { ...open, diagnostics: [...open.diagnostics, ...this.notes] };
  }
}

/** Decides a sequential problem without temporal clauses, whose functions have been admitted. */
export function checkSequential(task: Task): Outcome {
  return new Portfolio(task).run();
}
