// Lukkien's definition 18: no start has a run inside the property and a run outside it.
import { assignment, compare, design, logical, reference, sequence } from '../../core/build';
import type { Expr, Problem, Statement, Variable } from '../../core/core';
import { demandsOf, forks } from '../../core/demands';
import { Effects } from '../../core/effects';
import { mapExpr } from '../../core/walk';
import { BeyondReach, type Value } from '../../logic/values';
import type { Outcome } from '../../result/result';
import { InterleavingJudge } from '../../semantics/interpreter/interleaving/judge';
import type { Certificate } from '../../sequential/discharge';
import { undecided } from '../../sequential/outcomes';
import { FIRST_TESTS, Tester } from '../../sequential/refuting/tester';
import { emptyPrecondition, warnIfUndefined } from '../../sequential/starts';
import type { Task } from '../../sequential/task';
import { Deadline } from '../../solver/deadline';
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

  private get remaining(): number {
    return this.task.session.deadline.remaining;
  }

  private get target(): Target {
    this.known ??= targetOf(this.task, this.remaining / 5);
    return this.known;
  }

  run(): Outcome {
    const { task, tester } = this;
    const { specification } = task.problem;
    tester.exercise(FIRST_TESTS);
    if (specification.kind === 'predicate' && !specification.literal)
      warnIfUndefined(task, specification.pre, 'precondition');
    return (
      (tester.admitted.length === 0 ? emptyPrecondition(task) : undefined) ??
      this.byText(this.remaining / 5) ??
      this.test(Math.min(400, this.remaining / 10)) ??
      this.explore(FIRST_TURNS * this.places, FIRST_STATES, this.remaining / 6) ??
      this.besideEndless(this.remaining / 5) ??
      this.byRefinement(this.remaining / 3) ??
      this.byNoneMeeting(this.remaining / 6) ??
      this.byRunningTwice(this.remaining / 2) ??
      this.deepen() ??
      this.soFar()
    );
  }

  private proved(method: string, certificates: readonly Certificate[], inferred: Outcome['inferred'] = []): Outcome {
    for (const { title, script } of certificates) this.task.session.certify(title, script);
    return { verdict: 'proved', method, inferred, diagnostics: [] };
  }

  private test(milliseconds: number): Outcome | undefined {
    const time = new Deadline(milliseconds);
    for (const initial of this.tester.admitted) {
      const pair = time.passed ? undefined : this.pairs.from(initial, [], time);
      if (pair) return this.pairs.refute(pair);
    }
    return undefined;
  }

  /** A sequential program with the same outcomes, if there is one. Only ending well counts as an outcome of its own. */
  private sequentialForm(
    milliseconds: number,
  ): { program: Statement; certificates: readonly Certificate[] } | undefined {
    const { program } = this.task.problem;
    if (!forks(program)) return { program, certificates: [] };
    const certificates = this.seesOnlyResults ? forksCommute(this.task, milliseconds) : undefined;
    return certificates && { program: serialised(program), certificates };
  }

  private get seesOnlyResults(): boolean {
    const { always, ever, mustEnd } = demandsOf(this.task.problem);
    return mustEnd && always.length + ever.length === 0;
  }

  private byText(milliseconds: number): Outcome | undefined {
    const form = this.sequentialForm(milliseconds / 2);
    const certificates = form && isConfluent(this.task, form.program, !this.seesOnlyResults, milliseconds / 2);
    return (
      certificates && this.proved('showing that no choice makes a difference', [...form.certificates, ...certificates])
    );
  }

  private explore(turns: number, states: number, milliseconds: number): Outcome | undefined {
    const { task, target } = this;
    this.outcomes ??= new Outcomes(
      new Space(task, target.refutation.admits, demandsOf(task.problem)),
      target,
      this.criterion,
    );
    const { search } = this.outcomes;
    const time = new Deadline(milliseconds / 2);
    try {
      const most = (task.session.options.unroll ?? Number.POSITIVE_INFINITY) * this.places;
      search.advance(Math.min(turns, most), () => time.passed || search.size > states);
    } catch (error) {
      if (!(error instanceof BeyondReach)) throw error;
      this.obstacle = error.message;
      return undefined;
    }
    const comparison = this.outcomes.compare(milliseconds / 2);
    if (comparison.kind === 'suspect') {
      const pair = this.pairs.from(comparison.initial, comparison.seeds, new Deadline(milliseconds));
      if (pair) return this.pairs.refute(pair);
      this.obstacle = 'the solver suspects two outcomes, but the interpreter could not confirm them';
    } else if (comparison.kind === 'unknown')
      this.obstacle = 'the solver could not compare the outcomes in the time that it had';
    else if (search.closed && target.proof === target.refutation) {
      if (this.outcomes.mayBeEmpty(milliseconds / 2)) return this.emptiness();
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
    const { outcome } = subcheck(task, problem, this.remaining * 0.8, this.refines);
    return outcome?.verdict === 'vacuous'
      ? outcome
      : undecided('the outcomes agree, but some specification statement may have no result');
  }

  private deepen(): Outcome | undefined {
    const { search } = this.outcomes as Outcomes;
    const most = (this.task.session.options.unroll ?? Number.POSITIVE_INFINITY) * this.places;
    while (!this.obstacle && !search.closed && !search.full && search.turns <= most && this.remaining > 200) {
      const outcome = this.explore(Math.ceil(search.turns * 1.5), Number.POSITIVE_INFINITY, this.remaining * 0.7);
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** Looks for a pair from the start at which a derived problem fails. */
  private pairFrom({ trial }: Finding): Outcome | undefined {
    const pair = trial && this.pairs.from(trial.initial, [trial], new Deadline(this.remaining / 4));
    return pair && this.pairs.refute(pair);
  }

  /** A run that never repeats a state cannot be replayed to its end, so the refinement check must show it endless. */
  private besideEndless(milliseconds: number): Outcome | undefined {
    const { task, pairs } = this;
    const { specification, alphabet, program } = task.problem;
    if (specification.kind !== 'predicate') return undefined;
    const { span } = program;
    const is = (variable: Variable, value: Value): Expr =>
      compare(reference(variable, span), '=', { kind: 'literal', value, type: variable.type, span }, span);
    for (const fine of pairs.besideUnfinished.splice(0).slice(0, 2)) {
      const pre = alphabet.map((variable, at) => is(variable, fine.initial[at]));
      const pinned = { ...task.problem, specification: { ...specification, pre, literal: undefined } };
      const { outcome } = subcheck(task, pinned, milliseconds / 2, this.refines);
      if (outcome?.verdict === 'refuted') return pairs.beside(fine, outcome);
    }
    return undefined;
  }

  private byRefinement(milliseconds: number): Outcome | undefined {
    const { task } = this;
    const { specification } = task.problem;
    const plain = specification.kind === 'predicate' ? { ...specification, literal: undefined } : specification;
    if (this.criterion === 'final state') return undefined;
    const finding = subcheck(task, { ...task.problem, specification: plain }, milliseconds, this.refines);
    const { outcome, certificates } = finding;
    if (outcome?.verdict !== 'proved') return this.pairFrom(finding) ?? this.besideEndless(this.remaining / 3);
    return this.proved(
      `showing that every run meets the specification, by ${outcome.method}`,
      certificates,
      outcome.inferred,
    );
  }

  /** The complement of wp's property is wlp's for the opposite postcondition (Lukkien §3). */
  private byNoneMeeting(milliseconds: number): Outcome | undefined {
    const { task } = this;
    const { specification } = task.problem;
    if (specification.kind !== 'predicate' || !this.seesOnlyResults) return undefined;
    const { pre, post, span } = specification;
    const opposite = design(pre, [logical('not', [met(post, span)], span)], span);
    const problem = { ...task.problem, specification: opposite, partial: true };
    const { outcome, certificates } = subcheck(task, problem, milliseconds, this.refines);
    if (outcome?.verdict !== 'proved') return undefined;
    const shown = this.criterion === 'final state' ? 'ends' : 'meets the specification';
    return this.proved(`showing that no run ${shown}, by ${outcome.method}`, certificates, outcome.inferred);
  }

  private byRunningTwice(milliseconds: number): Outcome | undefined {
    const { task } = this;
    const { specification, alphabet } = task.problem;
    const form = specification.kind === 'predicate' && this.seesOnlyResults && this.sequentialForm(milliseconds / 4);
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
    const finding = subcheck(task, problem, milliseconds, this.refines);
    const { outcome, certificates } = finding;
    if (outcome?.verdict === 'proved')
      return this.proved(
        `comparing two runs, by ${outcome.method}`,
        [...form.certificates, ...certificates],
        outcome.inferred,
      );
    return this.pairFrom(finding) ?? this.besideEndless(this.remaining / 3);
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
