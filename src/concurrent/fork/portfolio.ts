// Shares one deadline among the strategies for `fork` and the temporal clauses, cheap ones first.

import { design } from '../../core/build';
import type { Problem, Statement } from '../../core/core';
import { demandsOf, forks } from '../../core/demands';
import { Effects } from '../../core/effects';
import { reachableStatements } from '../../core/walk';
import type { Inferred, Outcome } from '../../result/result';
import { InterleavingJudge } from '../../semantics/interpreter/interleaving/judge';
import type { Certificate } from '../../sequential/discharge';
import { undecided, unlessFeasible, vacuousOutcome } from '../../sequential/outcomes';
import { checkSequential } from '../../sequential/portfolio';
import { DEEP_TESTS, FIRST_TESTS, type Round, Tester } from '../../sequential/refuting/tester';
import { examineStarts, warnIfUndefined } from '../../sequential/starts';
import type { Task } from '../../sequential/task';
import { plainProblems } from '../../sequential/temporal';
import { Deadline } from '../../solver/deadline';
import type { Diagnostic } from '../../source/diagnostic';
import { adopt } from './adopt';
import { awaits, canBeSerialised, forksCommute, serialised, withOptionalChildren } from './commuting';
import { Explorer } from './explorer';
import { type Target, targetOf } from './goal';
import { proveOverControlPoints } from './induction';
import { InterleavingRefuter } from './refuter';
import { Space } from './space';
import { type Finding, subcheck } from './subcheck';

const FIRST_STATES = 6000;
const FIRST_TURNS = 12;
const RUNS_FROM_A_SUSPECT = 20;

/** The loops and recursions of a program. A run in which each takes at most n turns takes at most n times this many. */
export function turningPlaces(program: Statement): number {
  const loops = reachableStatements(program).filter(({ kind }) => kind === 'do');
  return Math.max(1, new Set([...loops, ...new Effects(program).recursiveGroups.flat()].map(({ span }) => span)).size);
}

export function boundedAt(bound: number, diagnostics: readonly Diagnostic[]): Outcome {
  return { verdict: 'bounded', bound, boundUnit: 'turns of each loop or recursion', diagnostics };
}

class Portfolio {
  private readonly tester: Tester;
  private readonly refuter: InterleavingRefuter;
  private readonly places: number;
  private known?: Target;
  private built?: { readonly space: Space; readonly explorer: Explorer };
  /** What a derived problem has shown of this one, short of deciding it. */
  private fallback?: Outcome;
  private notes: readonly Diagnostic[] = [];

  constructor(private readonly task: Task) {
    this.tester = new Tester(task.problem, new InterleavingJudge(task.problem));
    this.refuter = new InterleavingRefuter(task, () => this.target);
    this.places = turningPlaces(task.problem.program);
  }

  private get remaining(): number {
    return this.task.session.deadline.remaining;
  }

  private get target(): Target {
    this.known ??= targetOf(this.task, this.remaining / 5);
    return this.known;
  }

  private get searching(): NonNullable<Portfolio['built']> {
    if (!this.built) {
      const space = new Space(this.task, this.target.proof.admits, demandsOf(this.task.problem));
      this.built = { space, explorer: new Explorer(space, this.target, this.refuter) };
    }
    return this.built;
  }

  run(): Outcome {
    const { task } = this;
    for (const { trigger } of demandsOf(task.problem).ever)
      if (trigger) warnIfUndefined(task, [trigger], 'condition of `whenever`');
    return (
      this.test(FIRST_TESTS) ??
      examineStarts(task, this.tester) ??
      this.exploreFirst(this.remaining / 8) ??
      this.seekEndless(this.remaining / 12) ??
      this.serially(this.remaining / 2) ??
      this.testFor(Math.min(300, this.remaining / 20), 2000) ??
      this.exploreWhileFinite(this.remaining / 2) ??
      this.byInvariant(this.remaining / (forks(task.problem.program) ? 2.5 : 5)) ??
      this.byPlainProblems(this.remaining * 0.7) ??
      this.testFor(this.remaining / 10) ??
      this.deepen() ??
      this.soFar()
    );
  }

  private test(round: Round): Outcome | undefined {
    const trial = this.tester.run(round);
    return trial && this.refuter.confirm(trial);
  }

  private testFor(milliseconds: number, stepsPerRun = DEEP_TESTS.stepsPerRun): Outcome | undefined {
    const time = new Deadline(milliseconds);
    return this.test({ ...DEEP_TESTS, stepsPerRun, interrupted: () => time.passed });
  }

  private explore(turns: number, states: number, milliseconds: number): Outcome | undefined {
    const { explorer } = this.searching;
    const { session } = this.task;
    const most = (session.options.unroll ?? Number.POSITIVE_INFINITY) * this.places;
    const outcome = explorer.advance(Math.min(turns, most), states, new Deadline(milliseconds));
    if (outcome) return outcome;
    if (explorer.proves(this.remaining / 2)) {
      if (explorer.unsettled && !explorer.miracle) return unlessFeasible(explorer.unsettled);
      return this.proved(`a search of all ${explorer.search.size} symbolic states`, explorer.certificates);
    }
    session.solver.start();
    session.interim(this.soFar());
    return undefined;
  }

  private exploreFirst(milliseconds: number): Outcome | undefined {
    const { solver } = this.task.session;
    const wasLoaded = solver.loaded;
    const attempt = (): Outcome | undefined => this.explore(FIRST_TURNS * this.places, FIRST_STATES, milliseconds);
    // The first attempt may have spent its time waiting for Z3.
    return attempt() ?? (!wasLoaded && solver.loaded ? attempt() : undefined);
  }

  /** A search that keeps finding new states but no new values is likely to close. */
  private exploreWhileFinite(milliseconds: number): Outcome | undefined {
    const { explorer } = this.searching;
    const { search } = explorer;
    const time = new Deadline(milliseconds);
    for (let size = 0; size < search.size && search.looksFinite && explorer.canGoOn && !time.passed; ) {
      size = search.size;
      const outcome = this.explore(Number.POSITIVE_INFINITY, 2 * size, time.remaining);
      if (outcome) return outcome;
    }
    return undefined;
  }

  private seekEndless(milliseconds: number): Outcome | undefined {
    return this.searching.explorer.seekEndless(milliseconds);
  }

  private deepen(): Outcome | undefined {
    const { explorer } = this.searching;
    const { search } = explorer;
    const most = (this.task.session.options.unroll ?? Number.POSITIVE_INFINITY) * this.places;
    for (
      let sought = search.size;
      explorer.canGoOn && (search.turns <= most || explorer.hasPending) && this.remaining > 100;
    ) {
      const outcome = this.explore(Math.ceil(search.turns * 1.3), Number.POSITIVE_INFINITY, this.remaining * 0.8);
      if (outcome) return outcome;
      if (search.size < 4 * sought && explorer.canGoOn && search.turns <= most) continue;
      sought = search.size;
      const endless = this.seekEndless(this.remaining / 8);
      if (endless) return endless;
    }
    return undefined;
  }

  /** Taking each `fork` as a call picks one of the runs. That is enough for SPEC, and for an IMPL whose forks commute. */
  private serially(milliseconds: number): Outcome | undefined {
    const { task, refuter } = this;
    const { program, specification, fair } = task.problem;
    const { always, ever, mustEnd, deadlockFree } = demandsOf(task.problem);
    const partial = !mustEnd;
    if (always.length + ever.length > 0 || (deadlockFree && partial && reachableStatements(program).some(awaits)))
      return undefined;
    if (specification.kind === 'program' && !canBeSerialised(specification.program, fair)) return undefined;
    const commutes = forks(program) ? forksCommute(task, milliseconds / 4) : [];
    if (!commutes) return undefined;
    const serial: Problem = {
      ...task.problem,
      partial,
      program: serialised(program),
      specification:
        specification.kind === 'program'
          ? { ...specification, program: serialised(specification.program) }
          : specification,
    };
    const time = new Deadline(milliseconds);
    const findings = [subcheck(task, serial, milliseconds, checkSequential)];
    const { outcome } = findings[0];
    if (outcome?.verdict === 'bounded') [this.fallback, this.notes] = [outcome, outcome.diagnostics];
    if (outcome?.verdict !== 'proved') return adopt(refuter, serial, findings[0]);
    if (partial && forks(program)) {
      const starts = design(specification.kind === 'predicate' ? specification.pre : [], [], program.span);
      const problem = { ...serial, program: withOptionalChildren(program), specification: starts };
      findings.push(subcheck(task, problem, Math.max(time.remaining, this.remaining / 3), checkSequential));
      if (findings[1].outcome?.verdict !== 'proved') return undefined;
    }
    const whose = forks(program)
      ? 'each fork as a call, since their steps commute'
      : "the specification's forks as calls";
    return this.provedBy(findings, `taking ${whose}, and then `, commutes);
  }

  private byInvariant(milliseconds: number): Outcome | undefined {
    const { problem, session } = this.task;
    const annotated = reachableStatements(problem.program).every(
      (each) => each.kind !== 'do' || each.invariants.length > 0,
    );
    if (!session.options.infer && !(annotated && forks(problem.program))) return undefined;
    const { space, explorer } = this.searching;
    session.solver.waitUntilLoaded();
    const proof = proveOverControlPoints(space, this.target, explorer.search, new Deadline(milliseconds));
    return proof && this.proved(`an invariant over ${proof.points} control points`, [], proof.inferred);
  }

  private byPlainProblems(milliseconds: number): Outcome | undefined {
    const { task, refuter, tester } = this;
    const { program, specification } = task.problem;
    if (specification.kind !== 'predicate' || forks(program)) return undefined;
    const time = new Deadline(milliseconds);
    const findings: Finding[] = [];
    const { ever } = demandsOf(task.problem);
    const problems = plainProblems(task.problem, specification);
    for (const [at, problem] of problems.entries()) {
      const finding = subcheck(task, problem, time.remaining / (at + 1 < problems.length ? 1.5 : 1), checkSequential);
      const { outcome, trial } = finding;
      if (outcome?.verdict === 'vacuous') this.fallback = outcome;
      else if (outcome?.verdict !== 'proved') {
        if (outcome?.verdict === 'bounded') this.notes = outcome.diagnostics;
        if (!ever[at - 1]?.trigger) return adopt(refuter, problem, finding, at === 0 ? undefined : at - 1);
        if (trial) tester.suggest(Array(RUNS_FROM_A_SUSPECT).fill(trial.initial));
        return undefined;
      }
      findings.push(finding);
    }
    return this.provedBy(findings);
  }

  private provedBy(findings: readonly Finding[], argument = '', own: readonly Certificate[] = []): Outcome {
    const methods = new Set(findings.map(({ outcome }) => outcome?.method));
    return this.proved(
      `${argument}${[...methods].join(', and ')}`,
      [...own, ...findings.flatMap(({ certificates }) => certificates)],
      findings.flatMap(({ outcome }) => outcome?.inferred ?? []),
    );
  }

  private vacuous(): Outcome | undefined {
    const miracle = this.built?.explorer.miracle;
    return miracle
      ? vacuousOutcome(this.task, miracle)
      : this.fallback?.verdict === 'vacuous'
        ? this.fallback
        : undefined;
  }

  private proved(method: string, certificates: readonly Certificate[], inferred: readonly Inferred[] = []): Outcome {
    for (const { title, script } of certificates) this.task.session.certify(title, script);
    return this.vacuous() ?? { verdict: 'proved', method, inferred, diagnostics: [] };
  }

  private soFar(): Outcome {
    const { cleared, obstacle, search } = this.searching.explorer;
    const most = Math.min(this.task.session.options.unroll ?? Number.POSITIVE_INFINITY, this.target.depth);
    const searched = cleared === undefined ? -1 : Math.min(most, Math.floor(cleared / this.places));
    const bound = Math.max(searched, this.fallback?.bound ?? -1);
    const why = obstacle ?? (search.full ? 'the search has reached its limit on states' : undefined);
    const open =
      bound < 0
        ? undecided(why ?? 'no strategy could decide it')
        : boundedAt(bound, why ? [{ severity: 'note', message: why }] : []);
    return this.vacuous() ?? { ...open, diagnostics: [...open.diagnostics, ...this.notes] };
  }
}

/** Decides a problem in which either program may fork, and the specification may have temporal clauses. */
export function checkInterleaved(task: Task): Outcome {
  return new Portfolio(task).run();
}
