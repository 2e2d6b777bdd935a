// Does every start that a specification allows have a result that it allows?
import type { Predicate, Statement, Variable } from '../../core/core';
import { reachableStatements } from '../../core/walk';
import { not } from '../../logic/boolean';
import { exists } from '../../logic/quantifiers';
import { existsWithHints } from '../../logic/solutions';
import { literal } from '../../logic/structures';
import { pairUp, substitute } from '../../logic/substitute';
import type { Term } from '../../logic/term';
import { BeyondReach, fitsType, jsonValue, type Value } from '../../logic/values';
import { Budget } from '../../logic/work';
import type { Outcome } from '../../result/result';
import { Judge } from '../../semantics/interpreter/judge';
import { earliestCombinations, smallValues } from '../../semantics/interpreter/small-values';
import { solverOracle } from '../../sequential/refuting/oracle';
import { shrink } from '../../sequential/refuting/shrink';
import { describeStart, emptyPrecondition, unstartedFailure, warnIfUndefined } from '../../sequential/starts';
import type { Task } from '../../sequential/task';
import { type Demand, findWitnesses, type Witnessed } from '../../sequential/witnesses';
import { decide } from '../../solver/decide';
import type { Answer } from '../../solver/solver';
import { diagnose, reject } from '../../source/diagnostic';
import { joinSpans, type Span } from '../../source/source';
import { predicateDemand, programDemands, statementDemand, unstartedDemand } from './demands';

const WORK_FOR_A_START = 400;
const WORK_FOR_SMALLER = 1200;
const WORK_AT_FIRST = 600;
const WORK_IN_ALL = 8000;
const FIRST_STARTS = 60;
const MOST_STARTS = 1500;
const DEPTHS = [0, 1, 2, 4, 8, 16];
const FUEL = 200_000;

function askDirectly({ session }: Task, { starts, admits, unknowns, allows }: Demand, work: number): Answer {
  const facts = [admits, not(existsWithHints(unknowns, allows))];
  return decide(session.solver, { facts, observe: starts, hope: 'unsat', work });
}

function guess({ session }: Task, { admits, unknowns, allows }: Demand, work: number): Witnessed | undefined {
  return findWitnesses(session.solver, admits, exists(unknowns, allows), work);
}

function proved({ session }: Task, method: string, scripts: readonly string[]): Outcome {
  for (const script of scripts) session.certify('every start has a result', script);
  return { verdict: 'proved', method, diagnostics: [] };
}

/** Seeks a start from which the solver shows that there is no result. */
class Starts {
  /** How many of the smallest allowed starts are known to have a result. */
  served = 0;
  private tried = 0;
  private readonly judge: Judge;

  /** `pre` is for the interpreter to confirm. `unstarted` says that `st` is false. */
  constructor(
    private readonly task: Task,
    private readonly demand: Demand,
    private readonly place: { readonly span: Span; readonly pre: Predicate['pre']; readonly unstarted?: boolean },
  ) {
    this.judge = new Judge(task.problem, solverOracle(task));
  }

  private classify(initial: readonly Value[]): 'excluded' | 'served' | 'stuck' | 'unsure' {
    const { problem, session } = this.task;
    const { evaluator, interpreter } = this.judge;
    evaluator.fuel = FUEL;
    try {
      if (!problem.alphabet.every(({ type }, at) => fitsType(initial[at], type))) return 'excluded';
      if (!this.place.pre.every((each) => evaluator.holds(each, interpreter.atStart(initial)))) return 'excluded';
      const values: Term[] = initial.map((value, at) => literal(value, problem.alphabet[at].type));
      const facts = [substitute(this.demand.allows, pairUp(this.demand.starts, values))];
      const answer = decide(session.solver, { facts, hope: 'sat', work: WORK_FOR_A_START });
      if (answer.status === 'unsat') return 'stuck';
      return answer.status === 'sat' && answer.exact ? 'served' : 'unsure';
    } catch (error) {
      if (error instanceof BeyondReach) return 'unsure';
      throw error;
    }
  }

  private describe(initial: readonly Value[]): Outcome {
    const { span, unstarted } = this.place;
    const values = this.task.problem.alphabet.map(({ name }, at) => [name, jsonValue(initial[at])]);
    const start = [unstarted && 'st = false', describeStart(this.task, initial)].filter(Boolean).join(', ');
    return {
      verdict: 'refuted',
      reason: 'infeasible',
      counterexample: { initial: Object.fromEntries([...(unstarted ? [['st', false]] : []), ...values]), steps: [] },
      diagnostics: [diagnose('error', span, 'no result can meet this', { label: start && `from ${start}` })],
    };
  }

  private refutation(initial: readonly Value[]): Outcome {
    const { problem, session } = this.task;
    session.interim(this.describe(initial));
    const budget = new Budget(WORK_FOR_SMALLER);
    const small = shrink(
      { initial, choices: [] },
      problem.alphabet.map(({ type }) => type),
      (trial) => (this.classify(trial.initial) === 'stuck' ? trial : undefined),
      () => budget.isSpent,
    );
    return this.describe(small.initial);
  }

  confirm(answer: Answer): Outcome | undefined {
    if (answer.status !== 'sat') return undefined;
    const initial = this.demand.starts.map((symbol) => answer.values.get(symbol) as Value);
    return this.classify(initial) === 'stuck' ? this.refutation(initial) : undefined;
  }

  /** Goes on through the smallest starts. */
  test(count: number, work: number): Outcome | undefined {
    const budget = new Budget(work);
    const lists = this.task.problem.alphabet.map(({ type }) => smallValues(type)[0]);
    for (const initial of earliestCombinations(lists, count).slice(this.tried)) {
      if (budget.isSpent) break;
      this.tried++;
      const kind = this.classify(initial);
      if (kind === 'stuck') return this.refutation(initial);
      if (kind === 'served') this.served++;
    }
    return undefined;
  }
}

function undecided(served: number): Outcome {
  const message = 'the solver cannot tell whether every start has a result';
  const help = 'a program that is proved to refine the specification shows that it is feasible';
  const diagnostics = [{ severity: 'note', message, help } as const];
  return served === 0
    ? { verdict: 'unknown', diagnostics }
    : { verdict: 'bounded', bound: served, boundUnit: 'small starts', diagnostics };
}

function settle(task: Task, demand: Demand, starts: Starts, work: number): Outcome {
  const budget = new Budget(work);
  const directly = (share: number): Outcome | undefined => {
    const answer = askDirectly(task, demand, share);
    return answer.status === 'unsat' ? proved(task, 'direct implication', [answer.script]) : starts.confirm(answer);
  };
  const byWitnesses = (): Outcome | undefined => {
    task.session.interim(undecided(starts.served));
    const found = guess(task, demand, budget.left / 2);
    return found && proved(task, found.method, [found.script]);
  };
  return (
    directly(Math.min(WORK_AT_FIRST, budget.left / 8)) ??
    starts.test(FIRST_STARTS, budget.left / 6) ??
    byWitnesses() ??
    starts.test(MOST_STARTS, budget.left / 3) ??
    directly(budget.left * 0.8) ??
    undecided(starts.served)
  );
}

function feasiblePredicate(task: Task, predicate: Predicate, constants: ReadonlySet<Variable>): Outcome {
  const { session } = task;
  const { pre, post, temporal, literal: asWritten } = predicate;
  if (asWritten) {
    const demand = unstartedDemand(task, asWritten);
    const starts = new Starts(task, demand, { span: predicate.span, pre: [], unstarted: true });
    const unstarted = settle(task, demand, starts, WORK_IN_ALL / 2);
    if (unstarted.verdict !== 'proved') return unstarted;
    for (const each of unstartedFailure(task, asWritten)?.diagnostics ?? [])
      session.warn({ ...each, severity: 'warning' });
  } else warnIfUndefined(task, pre, 'precondition');
  const empty = emptyPrecondition(task);
  if (empty) return empty;
  const spans = [...post, ...temporal].map(({ span }) => span).sort((a, b) => a.start - b.start);
  const span = spans.length === 0 ? predicate.span : joinSpans(spans[0], spans[spans.length - 1]);
  const demand = predicateDemand(task, predicate, constants);
  return settle(task, demand, new Starts(task, demand, { span, pre }), WORK_IN_ALL);
}

/** Only a specification statement can leave a program without a result. */
function feasibleProgram(task: Task, program: Statement): Outcome {
  const { options } = task.session;
  const statements = reachableStatements(program);
  const scripts: string[] = [];
  const doubtful = statements.find((statement) => {
    if (statement.kind !== 'specification') return false;
    const demand = statementDemand(task, statement);
    const answer = askDirectly(task, demand, WORK_AT_FIRST);
    const found =
      answer.status === 'unsat' || (answer.status === 'sat' && answer.exact)
        ? answer
        : guess(task, demand, WORK_IN_ALL / 4);
    if (found && 'script' in found) scripts.push(found.script);
    return !(found && 'script' in found);
  });
  if (!doubtful) return proved(task, 'the feasibility of each statement', scripts);
  const fork = statements.find(({ kind }) => kind === 'fork' || kind === 'atomic');
  if (fork)
    reject(
      fork.span,
      '`feasible` cannot follow `fork`, `atomic` or `await` to a specification statement that may have no result',
    );
  const deepest = options.unroll ?? DEPTHS[DEPTHS.length - 1];
  let outcome = undecided(0);
  for (const depth of [...DEPTHS.filter((each) => each < deepest), deepest]) {
    const { strict, lenient } = programDemands(task, program, depth);
    const starts = new Starts(task, lenient, { span: doubtful.span, pre: [] });
    if (strict === lenient) return settle(task, strict, starts, WORK_IN_ALL);
    const stuck = askDirectly(task, lenient, WORK_IN_ALL / 6);
    const refuted = starts.confirm(stuck);
    if (refuted) return refuted;
    if (stuck.status !== 'unsat') continue;
    const whole = askDirectly(task, strict, WORK_IN_ALL / 6);
    if (whole.status === 'unsat') return proved(task, `complete unrolling to depth ${depth}`, [whole.script]);
    outcome = { ...outcome, verdict: 'bounded', bound: depth, boundUnit: 'turns of each loop or recursion' };
    task.session.interim(outcome);
  }
  return outcome;
}

/** `constants` keep their initial values in every result. */
export function checkFeasible(task: Task, constants: ReadonlySet<Variable>): Outcome {
  const { specification } = task.problem;
  if (specification.kind === 'program') return feasibleProgram(task, specification.program);
  return feasiblePredicate(task, specification, constants);
}
