// Looks for a sequence of calls that tells IMPL from SPEC, shortest first. Beside each state of IMPL it keeps every state
// that SPEC can be in after the same calls and results.
import { assignment, compare, declaring, reference, sequence } from '../../core/build';
import type { Expr, Statement, Variable } from '../../core/core';
import { assuming } from '../../core/modules/failures';
import type { Modules } from '../../core/modules/module';
import { defaultValue, sameValues, showValue, type Value } from '../../logic/values';
import { Budget, charge } from '../../logic/work';
import type { Failure } from '../../semantics/interpreter/machine';
import { earliestCombinations } from '../../semantics/interpreter/small-values';
import { solverOracle } from '../../sequential/refuting/oracle';
import type { Task } from '../../sequential/task';
import { type Attempt, Runner, type State, type Stock } from './runner';

/** The position of an action, and its arguments. */
export interface Move {
  readonly action: number;
  readonly args: readonly Value[];
}

/** Where a sequence has led. The first node of each is before the initialisation, and has no `last`. */
export interface Node {
  readonly state: State;
  readonly abstract: readonly State[];
  /** Whether SPEC can be in no other state. */
  readonly isExact: boolean;
  readonly last?: Call;
}

export interface Call extends Move {
  readonly from: Node;
  readonly attempt: Attempt;
  /** Some results that SPEC can give, each with a state. */
  readonly allowed: readonly NonNullable<Attempt['end']>[];
}

export interface Fault {
  readonly call: Call;
  /** Missing where the results are ones that SPEC cannot give. */
  readonly failure?: Failure;
}

export interface Plan {
  readonly stock: Stock;
  readonly work: number;
  readonly longest?: number;
  /** Only this start of IMPL and these moves are tried. */
  readonly only?: { readonly start: State; readonly moves: readonly Move[] };
}

export interface Findings {
  readonly fault?: Fault;
  /** No sequence of this many calls fails, with the values in stock. */
  readonly depth: number;
  /** Whether the stock had every value that mattered, and every run was followed to its end. */
  readonly isComplete: boolean;
  /** Set where no longer sequence leads anywhere new. */
  readonly states?: number;
  /** A last call of IMPL that was still going, where SPEC does not fail. */
  readonly unfinished?: Call;
}

const MOST_COMBINATIONS = 128;
const MOST_ABSTRACT_STATES = 64;
const MOST_QUESTIONS = 12;

export function callsOf(last: Call): Call[] {
  const calls: Call[] = [];
  for (let call: Call | undefined = last; call; call = call.from.last) calls.push(call);
  return calls.reverse();
}

function distinct(states: readonly State[]): State[] {
  return [...new Map(states.map((state) => [showValue(state), state] as const))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, state]) => state);
}

export class SequenceSearch {
  readonly concrete: Runner;
  readonly abstract?: Runner;
  private isComplete = true;
  private questions = 0;
  private unfinished?: Call;

  constructor(
    private readonly modules: Modules,
    private readonly task: Task,
  ) {
    const { constants, implementation, specification } = modules;
    this.concrete = new Runner(implementation, constants, task.problem, true);
    this.abstract = specification && new Runner(specification, constants, task.problem, false);
  }

  /** Values for the variables. Those that are not `open` have their default. */
  private combinations(variables: readonly Variable[], open: readonly Variable[], stock: Stock): [Value[][], boolean] {
    const choices = variables.map((each) =>
      open.includes(each) ? stock.of(each.type) : ([[defaultValue(each.type)], true] as const),
    );
    const found = earliestCombinations(
      choices.map(([values]) => values),
      MOST_COMBINATIONS,
    );
    return [found, found.length < MOST_COMBINATIONS && choices.every(([, isAll]) => isAll)];
  }

  private roots({ stock, only }: Plan): Node[] {
    const { constants, implementation, specification } = this.modules;
    const [starts, isAll] = this.combinations(this.concrete.variables, [...constants, ...implementation.unset], stock);
    const [hidden, isExact] = this.combinations(specification?.variables ?? [], specification?.unset ?? [], stock);
    this.isComplete &&= isAll;
    return (only ? [only.start] : starts).map((state) => ({
      state,
      abstract: hidden.map((values) => [...state.slice(0, constants.length), ...values]),
      isExact,
    }));
  }

  private moves({ stock }: Plan): Move[] {
    return this.modules.implementation.actions.slice(1).flatMap((action, at) => {
      const [lists, isAll] = this.combinations(action.arguments, action.arguments, stock);
      this.isComplete &&= isAll;
      return lists.map((args) => ({ action: at + 1, args }));
    });
  }

  /** What SPEC can do at this move. Undefined if it can fail, or without a SPEC, if the precondition does not hold. */
  private allowed(
    node: Node,
    { action, args }: Move,
    stock: Stock,
  ): (Pick<Call, 'allowed'> & { isExact: boolean }) | undefined {
    if (!this.abstract) {
      const isMet = this.concrete.meetsPrecondition(action, node.state, args);
      this.isComplete &&= isMet !== undefined;
      return isMet ? { allowed: [], isExact: true } : undefined;
    }
    const allowed: NonNullable<Attempt['end']>[] = [];
    let { isExact } = node;
    for (const state of node.abstract) {
      const { attempts, isAll } = this.abstract.everyRun(action, state, args, stock);
      if (attempts.some(({ failure }) => failure)) return undefined;
      allowed.push(...attempts.flatMap(({ end }) => end ?? []));
      isExact &&= isAll;
    }
    return { allowed, isExact };
  }

  /** Whether the solver shows that SPEC can neither fail on the way nor follow these calls, where running cannot tell. */
  private isRuledOut(last: Call, failed: boolean): boolean {
    const { constants, specification } = this.modules;
    if (!specification || this.questions++ >= MOST_QUESTIONS) return false;
    const calls = callsOf(last);
    const { span } = specification.actions[0];
    const literal = (value: Value, { type }: Variable): Expr => ({ kind: 'literal', value, type, span });
    const parts = calls.map(({ action, args, attempt }, at): Statement => {
      const { arguments: given, results, statement } = specification.actions[action];
      const same = results.map((each, k) =>
        compare(reference(each, span), '=', literal(attempt.end?.results[k] ?? defaultValue(each.type), each), span),
      );
      const follows =
        failed && at === calls.length - 1
          ? [{ kind: 'literal', value: false, type: { kind: 'bool' }, span } as const]
          : same;
      const pass = assignment(
        given,
        given.map((each, k) => literal(args[k], each)),
        span,
      );
      return declaring([...given, ...results], sequence([pass, statement, ...assuming(follows, span)], span), span);
    });
    const { variables, unset } = specification;
    const program = sequence(
      [
        assignment(
          unset,
          unset.map(() => undefined),
          span,
        ),
        ...parts,
      ],
      span,
    );
    const problem = {
      ...this.task.problem,
      alphabet: [...constants, ...variables],
      partial: false,
      specification: { kind: 'program', program, observed: [] } as const,
    };
    return solverOracle({ ...this.task, problem }).allows(calls[0].from.abstract[0], []) === false;
  }

  private expand(node: Node, move: Move, stock: Stock): Node[] | Fault {
    const first = this.allowed(node, move, stock);
    if (!first) return [];
    const { attempts, isAll } = this.concrete.everyRun(move.action, node.state, move.args, stock);
    this.isComplete &&= isAll && attempts.every(({ execution }) => execution.ending.kind !== 'blocked');
    const children: Node[] = [];
    for (const attempt of attempts) {
      const { end, failure, execution } = attempt;
      const types = this.concrete.module.actions[move.action].results.map(({ type }) => type);
      // IMPL's own results are the likeliest choices for SPEC.
      const theirs =
        first.isExact || !end || types.length === 0 ? first : this.allowed(node, move, stock.with(types, end.results));
      if (!theirs) return [];
      const call = { ...move, from: node, attempt, allowed: theirs.allowed };
      if (execution.ending.kind === 'unfinished' && theirs.isExact) this.unfinished = call;
      const isForgiven =
        this.task.problem.partial && (failure?.reason === 'abort' || failure?.reason === 'termination');
      if (isForgiven || (!end && !failure)) continue;
      const states = distinct(
        theirs.allowed.filter(({ results }) => end && sameValues(results, end.results)).map(({ state }) => state),
      );
      if (end && !failure && (states.length > 0 || !this.abstract)) {
        const isExact = theirs.isExact && states.length <= MOST_ABSTRACT_STATES;
        children.push({ state: end.state, abstract: states.slice(0, MOST_ABSTRACT_STATES), isExact, last: call });
      } else if (theirs.isExact || this.isRuledOut(call, failure !== undefined)) return { call, failure };
      else this.isComplete = false;
    }
    return children;
  }

  /** Breadth first, so the first fault is among the shortest. */
  search(plan: Plan): Findings {
    [this.isComplete, this.questions, this.unfinished] = [true, 0, undefined];
    const { stock, work, only, longest = only?.moves.length ?? Number.POSITIVE_INFINITY } = plan;
    const [budget, seen] = [new Budget(work), new Set<string>()];
    const moves = this.moves(plan);
    let frontier = this.roots(plan);
    for (let depth = 0; ; depth++) {
      const findings = (): Findings => ({ depth: depth - 1, isComplete: this.isComplete, unfinished: this.unfinished });
      if (depth > longest) return findings();
      if (frontier.length === 0) return { ...findings(), states: seen.size };
      const next: Node[] = [];
      for (const node of frontier) {
        if (budget.isSpent) return findings();
        this.task.session.deadline.check();
        for (const move of depth === 0 ? [{ action: 0, args: [] }] : only ? [only.moves[depth - 1]] : moves) {
          const found = this.expand(node, move, stock);
          if (!Array.isArray(found)) return { ...findings(), fault: found };
          for (const child of found) {
            const key = `${only ? depth : ''} ${child.isExact} ${showValue([child.state, child.abstract])}`;
            charge('step', key.length >> 2);
            if (!seen.has(key)) next.push(child);
            seen.add(key);
          }
        }
      }
      frontier = next;
    }
  }
}
