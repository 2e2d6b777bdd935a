// Lukkien's definition 18: no start has a run inside the property and a run outside it.
import { assignment, compare, design, logical, reference, sequence } from '../../core/build';
import type { Expr, Problem, Statement, Variable } from '../../core/core';
import { demandsOf, forks } from '../../core/demands';
import { Effects } from '../../core/effects';
import { mapExpr } from '../../core/walk';
import { BeyondReach, type Value } from '../../logic/values';
import { Budget } from '../../logic/work';
import type { Outcome } from '../../result/result';
import { InterleavingJudge } from '../../semantics/interpreter/interleaving/judge';
import type { Certificate } from '../../sequential/discharge';
import { undecided } from '../../sequential/outcomes';
import { FIRST_TESTS, Tester } from '../../sequential/refuting/tester';
import { emptyPrecondition, warnIfUndefined } from '../../sequential/starts';
import type { Task } from '../../sequential/task';
import { type Strategy, schedule } from '../../solver/scheduler';
import type { Span } from '../../source/source';
import { forksCommute, serialised } from '../fork/commuting';
import { type Target, targetOf } from '../fork/goal';
import { boundedAt, turningPlaces } from '../fork/portfolio';
import { interleavingOracle } from '../fork/refuter';
import { Space } from '../fork/space';
import { type Finding, subcheck } from '../fork/subcheck';
import { isConfluent } from './confluence';
import { Outcomes } from './outcomes';
import { type Criterion, Pairs } from './pairs';

const FIRST_STATES = 3000;
const FIRST_TURNS = 8;
/** For a step that only finishes what a strategy has found. */
const WORK_TO_FINISH = 2000;

function met(post: readonly Expr[], span: Span): Expr {
  return logical('holds', [logical('and', post, span)], span);
}

/** The program twice from one start, with an assertion that both times the `measures` come out alike. */
function twice({ variables }: Problem, program: Statement, measures: readonly Expr[]): Statement {
  const { span } = program;
  const changed = [...new Effects(program).assigned(program)];
  const kept = measures.map(({ type }) => variables.create('first', type, 'local'));
  const body = sequence(
    [
      program,
      assignment([...kept, ...changed], [...measures, ...changed.map((each) => reference(each, span, 'start'))], span),
      program,
      ...measures.map(
        (each, at): Statement => ({
          kind: 'assert',
          condition: compare(each, '=', reference(kept[at], span), span),
          span,
        }),
      ),
    ],
    span,
  );
  return kept.reduce(
    (inner: Statement, variable): Statement => ({ kind: 'local', variable, arbitrary: false, body: inner, span }),
    body,
  );
}

class Portfolio {
  private readonly tester: Tester;
  private readonly pairs: Pairs;
  private readonly places: number;
  private known?: Target;
  private outcomes?: Outcomes;
  private cleared?: number;
  private obstacle?: string;

  /** `refines` decides whether every run meets a specification. */
  constructor(
    private readonly task: Task,
    private readonly criterion: Criterion,
    private readonly refines: (task: Task) => Outcome,
  ) {
    const judge = new InterleavingJudge(
      task.problem,
      interleavingOracle(task, () => this.target),
      true,
    );
    this.tester = new Tester(task.problem, new InterleavingJudge(task.problem));
    this.pairs = new Pairs(task, judge, criterion);
    this.places = turningPlaces(task.problem.program);
  }

  private get target(): Target {
    this.known ??= targetOf(this.task);
    return this.known;
  }

  run(): Outcome {
    const { task, tester } = this;
    const { specification } = task.problem;
    tester.exercise(FIRST_TESTS);
    if (specification.kind === 'predicate' && !specification.literal)
      warnIfUndefined(task, specification.pre, 'precondition');
    const onObstacle = (why: string): void => {
      this.obstacle ??= why;
    };
    return (
      (tester.admitted.length === 0 ? emptyPrecondition(task) : undefined) ??
      schedule(task.session, this.table, onObstacle) ??
      this.soFar()
    );
  }

  private get table(): Strategy<Outcome>[] {
    return [
      { name: 'choices make no difference', work: 1500, run: (budget) => this.byText(budget) },
      { name: 'tests', work: 400, turns: 1, run: (budget) => this.test(budget) },
      {
        name: 'first search',
        work: 1200,
        turns: 1,
        run: (budget) => this.explore(FIRST_TURNS * this.places, FIRST_STATES, budget.left),
      },
      { name: 'beside an endless run', work: 1500, turns: 1, run: (budget) => this.besideEndless(budget.left) },
      { name: 'every run meets it', work: 2500, run: (budget) => this.byRefinement(budget.left) },
      { name: 'no run meets it', work: 1000, run: (budget) => this.byNoneMeeting(budget.left) },
      { name: 'two runs', work: 3000, run: (budget) => this.byRunningTwice(budget) },
      { name: 'search', work: 1500, applies: () => this.canDeepen, run: (budget) => this.deepen(budget) },
    ];
  }

  private proved(method: string, certificates: readonly Certificate[], inferred: Outcome['inferred'] = []): Outcome {
    for (const { title, script } of certificates) this.task.session.certify(title, script);
    return { verdict: 'proved', method, inferred, diagnostics: [] };
  }

  private test(budget: Budget): Outcome | undefined {
    for (const initial of this.tester.admitted) {
      const pair = budget.isSpent ? undefined : this.pairs.from(initial, [], budget);
      if (pair) return this.pairs.refute(pair);
    }
    return undefined;
  }

  /** A sequential program with the same outcomes, if there is one. Only ending well counts as an outcome of its own. */
  private sequentialForm(budget: Budget): { program: Statement; certificates: readonly Certificate[] } | undefined {
    const { program } = this.task.problem;
    if (!forks(program)) return { program, certificates: [] };
    const certificates = this.seesOnlyResults ? forksCommute(this.task, budget) : undefined;
    return certificates && { program: serialised(program), certificates };
  }

  private get seesOnlyResults(): boolean {
    const { always, ever, mustEnd } = demandsOf(this.task.problem);
    return mustEnd && always.length + ever.length === 0;
  }

  private byText(budget: Budget): Outcome | undefined {
    const form = this.sequentialForm(budget);
    const certificates = form && isConfluent(this.task, form.program, !this.seesOnlyResults, budget);
    return (
      certificates && this.proved('showing that no choice makes a difference', [...form.certificates, ...certificates])
    );
  }

  private explore(turns: number, states: number, work: number): Outcome | undefined {
    const { task, target } = this;
    this.outcomes ??= new Outcomes(
      new Space(task, target.refutation.admits, demandsOf(task.problem)),
      target,
      this.criterion,
    );
    const { search } = this.outcomes;
    const budget = new Budget(work / 2);
    try {
      const most = (task.session.options.unroll ?? Number.POSITIVE_INFINITY) * this.places;
      search.advance(Math.min(turns, most), () => budget.isSpent || search.size > states);
    } catch (error) {
      if (!(error instanceof BeyondReach)) throw error;
      this.obstacle = error.message;
      return undefined;
    }
    const comparison = this.outcomes.compare(work / 2);
    if (comparison.kind === 'suspect') {
      const pair = this.pairs.from(comparison.initial, comparison.seeds, new Budget(work));
      if (pair) return this.pairs.refute(pair);
      this.obstacle = 'the solver suspects two outcomes, but the interpreter could not confirm them';
    } else if (comparison.kind === 'unknown')
      this.obstacle = 'the solver could not compare the outcomes with the work that it had';
    else if (search.closed && target.proof === target.refutation) {
      if (this.outcomes.mayBeEmpty(work / 2)) return this.emptiness();
      return this.proved(`a search of all ${search.size} symbolic states`, [comparison.certificate]);
    } else if (search.turns > 0) this.cleared = search.turns - 1;
    task.session.interim(this.soFar());
    return undefined;
  }

  /** For a program that is determinate, unless that is because some specification statement has no result. */
  private emptiness(): Outcome {
    const { task } = this;
    const { specification, program } = task.problem;
    const pre = specification.kind === 'predicate' ? specification.pre : [];
    const problem = { ...task.problem, specification: design(pre, [], program.span), partial: true };
    const { outcome } = subcheck(task, problem, WORK_TO_FINISH, this.refines);
    return outcome?.verdict === 'vacuous'
      ? outcome
      : undecided('the outcomes agree, but some specification statement may have no result');
  }

  private get canDeepen(): boolean {
    const search = this.outcomes?.search;
    const most = (this.task.session.options.unroll ?? Number.POSITIVE_INFINITY) * this.places;
    return search !== undefined && !this.obstacle && !search.closed && !search.full && search.turns <= most;
  }

  private deepen(budget: Budget): Outcome | undefined {
    const { search } = this.outcomes as Outcomes;
    const work = budget.left;
    while (this.canDeepen && !budget.isSpent) {
      const outcome = this.explore(Math.ceil(search.turns * 1.5), Number.POSITIVE_INFINITY, work);
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** Looks for a pair from the start at which a derived problem fails. */
  private pairFrom({ trial }: Finding): Outcome | undefined {
    const pair = trial && this.pairs.from(trial.initial, [trial], new Budget(WORK_TO_FINISH));
    return pair && this.pairs.refute(pair);
  }

  /** A run that never repeats a state cannot be replayed to its end, so the refinement check must show it endless. */
  private besideEndless(work: number): Outcome | undefined {
    const { task, pairs } = this;
    const { specification, alphabet, program } = task.problem;
    if (specification.kind !== 'predicate') return undefined;
    const { span } = program;
    const is = (variable: Variable, value: Value): Expr =>
      compare(reference(variable, span), '=', { kind: 'literal', value, type: variable.type, span }, span);
    for (const fine of pairs.besideUnfinished.splice(0).slice(0, 2)) {
      const pre = alphabet.map((variable, at) => is(variable, fine.initial[at]));
      const pinned = { ...task.problem, specification: { ...specification, pre, literal: undefined } };
      const { outcome } = subcheck(task, pinned, work / 2, this.refines);
      if (outcome?.verdict === 'refuted') return pairs.beside(fine, outcome);
    }
    return undefined;
  }

  private byRefinement(work: number): Outcome | undefined {
    const { task } = this;
    const { specification } = task.problem;
    const plain = specification.kind === 'predicate' ? { ...specification, literal: undefined } : specification;
    if (this.criterion === 'final state') return undefined;
    const finding = subcheck(task, { ...task.problem, specification: plain }, work, this.refines);
    const { outcome, certificates } = finding;
    if (outcome?.verdict !== 'proved') return this.pairFrom(finding) ?? this.besideEndless(WORK_TO_FINISH);
    return this.proved(
      `showing that every run meets the specification, by ${outcome.method}`,
      certificates,
      outcome.inferred,
    );
  }

  /** The complement of wp's property is wlp's for the opposite postcondition (Lukkien §3). */
  private byNoneMeeting(work: number): Outcome | undefined {
    const { task } = this;
    const { specification } = task.problem;
    if (specification.kind !== 'predicate' || !this.seesOnlyResults) return undefined;
    const { pre, post, span } = specification;
    const opposite = design(pre, [logical('not', [met(post, span)], span)], span);
    const problem = { ...task.problem, specification: opposite, partial: true };
    const { outcome, certificates } = subcheck(task, problem, work, this.refines);
    if (outcome?.verdict !== 'proved') return undefined;
    const shown = this.criterion === 'final state' ? 'ends' : 'meets the specification';
    return this.proved(`showing that no run ${shown}, by ${outcome.method}`, certificates, outcome.inferred);
  }

  private byRunningTwice(budget: Budget): Outcome | undefined {
    const { task } = this;
    const { specification, alphabet } = task.problem;
    const form = specification.kind === 'predicate' && this.seesOnlyResults && this.sequentialForm(budget);
    if (!form) return undefined;
    const { span } = form.program;
    const atEnd = (claim: Expr): Expr =>
      mapExpr(claim, (part) =>
        part.kind === 'variable' && part.variable.scope === 'global'
          ? { ...part, moment: part.moment === 'after' ? 'now' : 'start' }
          : undefined,
      );
    const changed = new Effects(form.program).assigned(form.program);
    const measures =
      this.criterion === 'final state'
        ? alphabet.filter((each) => changed.has(each)).map((each) => reference(each, span))
        : [atEnd(met(specification.post, span))];
    const problem = {
      ...task.problem,
      program: twice(task.problem, form.program, measures),
      specification: design(specification.pre, [], span),
    };
    const finding = subcheck(task, problem, budget.left, this.refines);
    const { outcome, certificates } = finding;
    if (outcome?.verdict === 'proved')
      return this.proved(
        `comparing two runs, by ${outcome.method}`,
        [...form.certificates, ...certificates],
        outcome.inferred,
      );
    return this.pairFrom(finding) ?? this.besideEndless(WORK_TO_FINISH);
  }

  private soFar(): Outcome {
    const { cleared, obstacle, places, target, task } = this;
    if (cleared === undefined) return undecided(obstacle ?? 'no strategy could decide it');
    const bound = Math.min(
      Math.floor(cleared / places),
      target.depth,
      task.session.options.unroll ?? Number.POSITIVE_INFINITY,
    );
    return boundedAt(bound, obstacle ? [{ severity: 'note', message: obstacle }] : []);
  }
}

/** For final states, the problem's specification gives only the starts. */
export function decideDeterminacy(task: Task, criterion: Criterion, refines: (task: Task) => Outcome): Outcome {
  return new Portfolio(task, criterion, refines).run();
}
