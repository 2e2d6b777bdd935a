// The strategies for `fork` and the temporal clauses, in the order in which the scheduler pays for them.
import { design } from '../../core/build';
import type { Problem, Statement } from '../../core/core';
import { demandsOf, forks } from '../../core/demands';
import { Effects } from '../../core/effects';
import { reachableStatements } from '../../core/walk';
import { Budget } from '../../logic/work';
import type { Inferred, Outcome } from '../../result/result';
import { InterleavingJudge } from '../../semantics/interpreter/interleaving/judge';
import type { Certificate } from '../../sequential/discharge';
import { undecided, unlessFeasible, vacuousOutcome } from '../../sequential/outcomes';
import { checkSequential } from '../../sequential/portfolio';
import { Models } from '../../sequential/refuting/models';
import { DEEP_TESTS, FIRST_TESTS, type Round, Tester } from '../../sequential/refuting/tester';
import { examineStarts, warnIfUndefined } from '../../sequential/starts';
import type { Task } from '../../sequential/task';
import { plainProblems } from '../../sequential/temporal';
import { type Strategy, schedule } from '../../solver/scheduler';
import type { Diagnostic } from '../../source/diagnostic';
import { CompiledAttempts } from '../compiled/attempts';
import type { Script } from '../compiled/search';
import { Reasoner } from '../search/reasoner';
import { awaits, canBeSerialised, forksCommute, serialised, withOptionalChildren } from './commuting';
import { CompiledProgram, type Logged } from './compiled';
import { type Target, targetOf } from './goal';
import { proveOverControlPoints } from './induction';
import { lift } from './lifting';
import { InterleavingRefuter } from './refuter';
import { factsOf, trialOf } from './script';
import { Space } from './space';
import { type Finding, subcheck } from './subcheck';
import { Verifier } from './verifier';

const FIRST_STATES = 6000;
const FIRST_TURNS = 12;
const RUNS_FROM_A_SUSPECT = 20;
/** Between two interim outcomes. */
const WORK_PER_SLICE = 500;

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
  private readonly reasoner: Reasoner;
  private readonly compiled: CompiledAttempts<Logged>;
  private readonly places: number;
  /** The most turns that a run of the symbolic search may take. */
  private readonly mostTurns: number;
  private known?: Target;
  private built?: Space;
  private searching?: Verifier;
  /** What a derived problem has shown of this one, short of deciding it. */
  private fallback?: Outcome;
  private notes: readonly Diagnostic[] = [];
  private obstacle?: string;
  private sizeAtLastLasso = -1;

  constructor(private readonly task: Task) {
    const { problem, session } = task;
    this.tester = new Tester(problem, new InterleavingJudge(problem));
    this.refuter = new InterleavingRefuter(task, () => this.target);
    this.reasoner = new Reasoner(session);
    this.places = turningPlaces(problem.program);
    this.mostTurns = (session.options.unroll ?? Number.POSITIVE_INFINITY) * this.places;
    this.compiled = new CompiledAttempts(
      session,
      (failure) => (failure ? undefined : new CompiledProgram(this.space, this.target, this.reasoner)),
      (method) =>
        this.proved(
          method,
          [...this.reasoner.scripts].map((script) => ({ title: 'a step of the search', script })),
        ),
      () => session.interim(this.soFar()),
    );
  }

  private get target(): Target {
    this.known ??= targetOf(this.task);
    return this.known;
  }

  private get space(): Space {
    this.built ??= new Space(this.task, this.target.proof.admits, demandsOf(this.task.problem));
    return this.built;
  }

  private get verifier(): Verifier {
    this.searching ??= new Verifier(this.space, this.target, this.refuter);
    return this.searching;
  }

  private get canDeepen(): boolean {
    const { verifier } = this;
    return verifier.canGoOn && (verifier.search.turns <= this.mostTurns || verifier.hasPending);
  }

  private get table(): Strategy<Outcome>[] {
    const { compiled } = this;
    const again = (): boolean => true;
    // Where the compiled search is likely to close, the symbolic one could only list the same states more slowly.
    const deepens = (): boolean => !compiled.isPromising && this.canDeepen;
    const serially: Strategy<Outcome> = { name: 'forks as calls', work: 4000, run: (budget) => this.serially(budget) };
    return [
      compiled.briefly,
      compiled.diving,
      { ...serially, turns: 1, applies: () => compiled.isPromising },
      compiled.withFewValues,
      {
        name: 'first symbolic search',
        work: 1200,
        turns: 1,
        run: (budget) => this.explore(FIRST_TURNS * this.places, FIRST_STATES, budget),
      },
      compiled.confirming((script, budget) => this.follow(script, budget)),
      {
        name: 'endless runs',
        work: 800,
        applies: () => this.verifier.search.size > this.sizeAtLastLasso,
        again,
        run: (budget) => this.seekEndless(budget),
      },
      serially,
      {
        name: 'short tests',
        work: 300,
        turns: 1,
        run: (budget) => this.test({ ...DEEP_TESTS, stepsPerRun: 2000, work: budget.left }),
      },
      {
        name: 'symbolic search of few values',
        work: 3000,
        applies: () => deepens() && this.verifier.search.looksFinite,
        again,
        run: (budget) => this.deepen(budget, true),
      },
      {
        name: 'invariant',
        work: forks(this.task.problem.program) ? 3000 : 1500,
        run: (budget) => this.byInvariant(budget),
      },
      compiled.withinRanges,
      { name: 'temporal clauses as plain problems', work: 4000, run: (budget) => this.byPlainProblems(budget) },
      { name: 'long tests', work: 400, turns: 1, run: (budget) => this.test({ ...DEEP_TESTS, work: budget.left }) },
      {
        name: 'symbolic search',
        work: 1500,
        applies: deepens,
        again,
        run: (budget) => this.deepen(budget, false),
      },
      compiled.onward,
    ];
  }

  run(): Outcome {
    const { task } = this;
    for (const { trigger } of demandsOf(task.problem).ever)
      if (trigger) warnIfUndefined(task, [trigger], 'condition of `whenever`');
    const onObstacle = (why: string): void => {
      this.obstacle ??= why;
    };
    return (
      this.test(FIRST_TESTS) ??
      examineStarts(task, this.tester) ??
      schedule(task.session, this.table, onObstacle) ??
      this.soFar()
    );
  }

  private test(round: Round): Outcome | undefined {
    const trial = this.tester.run(round);
    return trial && this.refuter.confirm(trial);
  }

  /** The solver finds a start for a compiled run. */
  private follow(script: Script<Logged>, budget: Budget): Outcome | undefined {
    const { refuter, target, task } = this;
    const [models, facts] = [new Models(task, []), [target.refutation.admits, ...factsOf(script)]];
    const start = models.find([...facts, models.limits(6, 12n)], budget.left / 2) ?? models.find(facts, budget.left);
    return start && refuter.confirm(trialOf(script, start.initial, refuter.judge));
  }

  private explore(turns: number, states: number, budget: Budget): Outcome | undefined {
    const { verifier } = this;
    const outcome = verifier.advance(Math.min(turns, this.mostTurns), states, budget);
    if (outcome) return outcome;
    if (verifier.proves()) {
      if (verifier.unsettled && !verifier.miracle) return unlessFeasible(verifier.unsettled);
      return this.proved(`a search of all ${verifier.search.size} symbolic states`, verifier.certificates);
    }
    this.task.session.interim(this.soFar());
    return undefined;
  }

  /** A search that keeps finding new states but no new values is likely to close. */
  private deepen(budget: Budget, whileFinite: boolean): Outcome | undefined {
    const { search, hasPending } = this.verifier;
    // An obligation that the solver could not settle gets all the work at once.
    let work = hasPending ? budget.left : WORK_PER_SLICE;
    for (; this.canDeepen && !budget.isSpent && (!whileFinite || search.looksFinite); work = WORK_PER_SLICE) {
      const turns = whileFinite ? Number.POSITIVE_INFINITY : Math.ceil(search.turns * 1.3);
      const outcome = this.explore(turns, 2 * search.size, new Budget(Math.min(budget.left, work)));
      if (outcome) return outcome;
    }
    return undefined;
  }

  private seekEndless(budget: Budget): Outcome | undefined {
    const outcome = this.verifier.seekEndless(budget);
    if (!budget.isSpent) this.sizeAtLastLasso = this.verifier.search.size;
    return outcome;
  }

  /** Taking each `fork` as a call picks one of the runs. That is enough for SPEC, and for an IMPL whose forks commute. */
  private serially(budget: Budget): Outcome | undefined {
    const { task, refuter } = this;
    const { program, specification, fair } = task.problem;
    const { always, ever, mustEnd, deadlockFree } = demandsOf(task.problem);
    const partial = !mustEnd;
    if (always.length + ever.length > 0 || (deadlockFree && partial && reachableStatements(program).some(awaits)))
      return undefined;
    if (specification.kind === 'program' && !canBeSerialised(specification.program, fair)) return undefined;
    const commutes = forks(program) ? forksCommute(task, budget) : [];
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
    const findings = [subcheck(task, serial, budget.left, checkSequential)];
    const { outcome } = findings[0];
    if (outcome?.verdict === 'bounded') [this.fallback, this.notes] = [outcome, outcome.diagnostics];
    if (outcome?.verdict !== 'proved') return lift(refuter, serial, findings[0]);
    if (partial && forks(program)) {
      const starts = design(specification.kind === 'predicate' ? specification.pre : [], [], program.span);
      const problem = { ...serial, program: withOptionalChildren(program), specification: starts };
      findings.push(subcheck(task, problem, budget.left, checkSequential));
      if (findings[1].outcome?.verdict !== 'proved') return undefined;
    }
    const whose = forks(program)
      ? 'each fork as a call, since their steps commute'
      : "the specification's forks as calls";
    return this.provedBy(findings, `taking ${whose}, and then `, commutes);
  }

  private byInvariant(budget: Budget): Outcome | undefined {
    const { problem, session } = this.task;
    const annotated = reachableStatements(problem.program).every(
      (each) => each.kind !== 'do' || each.invariants.length > 0,
    );
    if (!session.options.infer && !(annotated && forks(problem.program))) return undefined;
    const proof = proveOverControlPoints(this.space, this.target, this.verifier.search, budget);
    return proof && this.proved(`an invariant over ${proof.points} control points`, [], proof.inferred);
  }

  private byPlainProblems(budget: Budget): Outcome | undefined {
    const { task, refuter, tester } = this;
    const { program, specification } = task.problem;
    if (specification.kind !== 'predicate' || forks(program)) return undefined;
    const findings: Finding[] = [];
    const { ever } = demandsOf(task.problem);
    const problems = plainProblems(task.problem, specification);
    for (const [at, problem] of problems.entries()) {
      const finding = subcheck(task, problem, budget.left, checkSequential);
      const { outcome, trial } = finding;
      if (outcome?.verdict === 'vacuous') this.fallback = outcome;
      else if (outcome?.verdict !== 'proved') {
        if (outcome?.verdict === 'bounded') this.notes = outcome.diagnostics;
        if (!ever[at - 1]?.trigger) return lift(refuter, problem, finding, at === 0 ? undefined : at - 1);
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
    const miracle = this.searching?.miracle;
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
    const { cleared, obstacle, search } = this.searching ?? {};
    const most = Math.min(this.task.session.options.unroll ?? Number.POSITIVE_INFINITY, this.target.depth);
    const searched = cleared === undefined ? -1 : Math.min(most, Math.floor(cleared / this.places));
    const bound = Math.max(searched, this.fallback?.bound ?? -1);
    const why = obstacle ?? this.obstacle ?? (search?.full ? 'the search has reached its limit on states' : undefined);
    const open =
      bound < 0
        ? undecided(why ?? 'no strategy could decide it')
        : boundedAt(bound, why ? [{ severity: 'note', message: why }] : []);
    const own = this.searching ? open.diagnostics : [];
    return this.vacuous() ?? this.compiled.beside({ ...open, diagnostics: [...own, ...this.notes] });
  }
}

/** Decides a problem in which either program may fork, and the specification may have temporal clauses. */
export function checkInterleaved(task: Task): Outcome {
  return new Portfolio(task).run();
}
