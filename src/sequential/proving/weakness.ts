// Seeks a small state that the annotations allow, from which a claim fails. Only the interpreter's word counts.
import type { Expr, Problem, Statement, Variable } from '../../core/core';
import { conjunctsOf, reachableStatements } from '../../core/walk';
import { BeyondReach } from '../../logic/values';
import { Budget, withinWork } from '../../logic/work';
import type { JsonState } from '../../result/run';
import { Judge, type Trial } from '../../semantics/interpreter/judge';
import type { Failure } from '../../semantics/interpreter/machine';
import { jsonState } from '../../semantics/interpreter/step-table';
import { ChainMember } from '../../semantics/predicates/chain';
import { TITLES } from '../../semantics/predicates/encoder';
import type { Span } from '../../source/source';
import { violation } from '../discharge';
import { goalsOf } from '../goal';
import { Models } from '../refuting/models';
import { solverOracle } from '../refuting/oracle';
import { shrink } from '../refuting/shrink';
import { settingFor, type Task } from '../task';
import { Abstraction } from './abstraction';
import type { Claim, Ledger } from './ledger';
import { keyOf } from './written';

/** The solver's run has no more than a turn of each loop. One that goes on for longer has missed its mark. */
const MOST_STEPS = 2000;
const WORK_FOR_SHRINKING = 40;

interface Witness {
  readonly trial: Trial;
  /** Where the annotations were last relied on. It is missing if they never were, so that the run is a real one. */
  readonly state?: JsonState;
}

function overlap(a: Span, b: Span): boolean {
  return a.source === b.source && a.start < b.end && b.start < a.end;
}

/** The runs of one abstracted unit. */
class Search {
  private readonly judge: Judge;
  private readonly member: ChainMember;
  private readonly end: ReturnType<ChainMember['encode']>;
  private readonly variables: readonly Variable[];

  constructor(
    private readonly task: Task,
    private readonly abstraction: Abstraction,
  ) {
    const { problem } = task;
    this.judge = new Judge(problem, solverOracle(task));
    this.member = new ChainMember(settingFor(task), 1);
    this.end = this.member.encode();
    const locals = reachableStatements(problem.program).flatMap((each) =>
      each.kind === 'local' ? [each.variable] : each.kind === 'call' ? each.procedure.parameters : [],
    );
    this.variables = [...new Set([...problem.alphabet, ...locals])].filter(({ hidden }) => !hidden);
  }

  private breaks({ reason, span, detail }: Failure, claim: Claim, last?: Statement): boolean {
    if (reason !== claim.reason || (claim.site && claim.site !== last?.span)) return false;
    if (typeof detail !== 'object') return overlap(span, claim.span);
    const first = conjunctsOf(detail.broken).find((part: Expr) => !this.judge.evaluator.holds(part, detail.read));
    const isOnEntry = this.abstraction.onEntry.has(detail.broken);
    return first !== undefined && overlap(first.span, claim.span) && isOnEntry === (claim.title === TITLES.entry);
  }

  private replay(trial: Trial, claim: Claim): Witness | undefined {
    let state: JsonState | undefined;
    let last: Statement | undefined;
    const judgement = this.judge.replay(trial, MOST_STEPS, (read) => {
      const note = (): void => {
        const inScope = this.variables.filter((variable) => read(variable, 'now') !== undefined);
        state = jsonState(inScope, read);
      };
      return {
        step: (statement) => {
          last = statement;
          if (this.abstraction.jumps.has(statement)) note();
        },
        head: (_, first) => first || note(),
      };
    });
    if (judgement.kind !== 'violation' || !this.breaks(judgement.failure, claim, last)) return undefined;
    return { trial: { initial: trial.initial, choices: judgement.execution.choices }, state };
  }

  find(claim: Claim, work: number): Witness | undefined {
    const { task, member } = this;
    const goal = goalsOf(task, 1).refutation;
    const own = [...member.obligations, ...goal.atEnd(this.end)].filter((each) => keyOf(each) === keyOf(claim));
    for (const trial of new Models(task, member.choices).smallFirst([goal.admits, violation(own)], work)) {
      const found = this.replay(trial, claim);
      if (!found) continue;
      const budget = new Budget(WORK_FOR_SHRINKING);
      const types = task.problem.alphabet.map(({ type }) => type);
      const small = shrink(
        found.trial,
        types,
        (each) => this.replay(each, claim)?.trial,
        () => budget.isSpent,
      );
      return this.replay(small, claim) ?? found;
    }
    return undefined;
  }
}

export class Weaknesses {
  private readonly abstraction: Abstraction;
  private readonly searches = new Map<unknown, Search>();

  constructor(
    private readonly task: Task,
    private readonly ledger: Ledger,
  ) {
    this.abstraction = new Abstraction(task.problem, ledger.outline.program.effects);
  }

  /** Those that may yet be found weak. No state shows that a loop has no bound, or a statement no result. */
  get suspects(): Claim[] {
    return this.ledger.unproved.filter(
      ({ weakFrom, reason, unbounded }) => !weakFrom && reason !== 'feasible' && unbounded.size === 0,
    );
  }

  private searchIn(unit: Parameters<Abstraction['of']>[0]): Search {
    const problem = (): Problem => this.abstraction.of(unit);
    const search = this.searches.get(unit) ?? new Search({ ...this.task, problem: problem() }, this.abstraction);
    this.searches.set(unit, search);
    return search;
  }

  /** Marks the claim if it is weak. Returns a run of the real program instead, if that is where it fails. */
  examine(claim: Claim, work: number): Trial | undefined {
    for (const unit of claim.units) {
      try {
        const found = withinWork(2 * work, () => this.searchIn(unit).find(claim, work));
        if (found && !found.state) return found.trial;
        claim.weakFrom ??= found?.state;
      } catch (error) {
        if (!(error instanceof BeyondReach)) throw error;
      }
    }
    return undefined;
  }
}
