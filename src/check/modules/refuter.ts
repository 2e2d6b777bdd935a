// From a faulty sequence of calls to `refuted`: it is made short, replayed, and put in a table.
import type { Variable } from '../../core/core';
import type { Modules } from '../../core/modules/module';
import type { Client } from '../../core/modules/simulation';
import { allExprs, ownExprs, reachableStatements } from '../../core/walk';
import { INT } from '../../logic/types';
import { jsonValue, showValue, type Value } from '../../logic/values';
import type { Outcome } from '../../result/result';
import { type CallRow, type JsonState, traceOfCalls } from '../../result/run';
import { scripted } from '../../semantics/interpreter/choices';
import { Evaluator } from '../../semantics/interpreter/evaluator';
import { explainFailure } from '../../semantics/interpreter/explain';
import type { Trial } from '../../semantics/interpreter/judge';
import { Failure } from '../../semantics/interpreter/machine';
import { Interpreter } from '../../semantics/interpreter/run';
import { StepTable } from '../../semantics/interpreter/step-table';
import type { Task } from '../../sequential/task';
import { type State, Stock } from './runner';
import { type Call, callsOf, type Fault, type Findings, type Move, SequenceSearch } from './sequences';

/** Fewer values allow longer sequences for the same work. */
const STOCK_SIZES = [1, 2, 3, 5];
const MOST_LITERALS = 6;
const WORK_FOR_SHORTER = 250;
const CLIENT_STEPS = 1_000_000;
const MOST_SHOWN_RESULTS = 3;

function jsonOf(variables: readonly Variable[], values: State, from = 0): JsonState {
  return Object.fromEntries(variables.map(({ name }, at) => [name, jsonValue(values[from + at])]));
}

function lengthOf({ call }: Fault): number {
  return callsOf(call).length - 1;
}

export class ModuleRefuter {
  /** The deepest search that has found no fault. */
  best: Findings = { depth: 0, isComplete: false };
  /** False once every stock has led to all the states that it can. */
  canGoOn = true;
  private readonly sequences: SequenceSearch;
  private readonly stocks = STOCK_SIZES.map((size) => new Stock(size));

  constructor(
    private readonly modules: Modules,
    private readonly task: Task,
  ) {
    this.sequences = new SequenceSearch(modules, task);
    const actions = [modules.implementation, modules.specification].flatMap((module) => module?.actions ?? []);
    const exprs = allExprs(actions.flatMap(({ statement }) => reachableStatements(statement)).flatMap(ownExprs));
    // Faults cluster around the numbers that the text mentions.
    const numbers = exprs.flatMap((each) =>
      each.kind === 'literal' && typeof each.value === 'bigint' && each.value > 2n ? each.value : [],
    );
    const near = [...new Set(numbers)].slice(0, MOST_LITERALS).flatMap((each) => [each, each + 1n, each - 1n]);
    if (near.length > 0)
      this.stocks.push(
        new Stock(3).with(
          near.map(() => INT),
          near,
        ),
      );
  }

  /** Tries each stock for this much work. Returns `proved` if one has had every value, and has led to every state. */
  search(work: number): Outcome | undefined {
    this.canGoOn = false;
    for (const stock of this.stocks) {
      const findings = this.sequences.search({ stock, work });
      if (findings.fault) return this.refutation(findings.fault);
      this.canGoOn ||= findings.states === undefined;
      if (findings.isComplete && findings.states !== undefined)
        return {
          verdict: 'proved',
          method: `a search of all ${findings.states} states that calls can reach`,
          diagnostics: [],
        };
      if (findings.isComplete || stock === this.stocks.at(-1))
        this.best = findings.depth > this.best.depth ? findings : this.best;
      if (findings.isComplete) break;
    }
    return undefined;
  }

  /** The calls that a run of the client makes, which has broken a simulation. They may or may not tell the modules apart. */
  follow({ problem, picks }: Client, trial: Trial, suspected: Outcome): Outcome | undefined {
    const moves: Move[] = [];
    const { actions } = this.modules.implementation;
    new Interpreter(problem, problem.program, true).run(trial.initial, {
      chooser: scripted(trial.choices),
      evaluator: new Evaluator(20 * CLIENT_STEPS),
      steps: CLIENT_STEPS,
      observe: (read) => ({
        step(statement) {
          const action = picks.get(statement);
          if (action) moves.push({ action, args: actions[action].arguments.map((each) => read(each, 'now')) });
        },
      }),
    });
    const chosen = trial.choices.flatMap((choice) => ('value' in choice ? [choice] : []));
    const stock = new Stock(2).with(
      chosen.map(({ type }) => type),
      chosen.map(({ value }) => value),
    );
    const start = trial.initial.slice(0, this.sequences.concrete.variables.length);
    const { fault, unfinished } = this.sequences.search({ stock, work: WORK_FOR_SHORTER, only: { start, moves } });
    if (fault) return this.refutation(fault, stock);
    // The client's run is shown to be endless. Where IMPL makes no choice, the call that is still going is that run.
    const calls = unfinished && suspected.reason === 'termination' ? callsOf(unfinished) : [];
    const isSameRun =
      calls.length === moves.length + 1 && calls.every(({ attempt }) => attempt.execution.choices.length === 0);
    if (!unfinished || !isSameRun) return undefined;
    const failure = new Failure('termination', actions[unfinished.action].span, 'this call can run for ever');
    return { ...this.described({ call: unfinished, failure }), diagnostics: suspected.diagnostics };
  }

  /** Leaves out stretches of calls for as long as the rest still fails. */
  private thinned(fault: Fault, stock: Stock): Fault {
    let best = fault;
    for (let size = lengthOf(best) >> 1; size > 0; size = size > 2 ? Math.ceil(size / 2) : size - 1) {
      for (let from = 0; from + size <= lengthOf(best); from += size > 2 ? size : 1) {
        const [first, ...moves] = callsOf(best.call);
        const only = { start: first.from.state, moves: moves.toSpliced(from, size) };
        const shorter = this.sequences.search({ stock, work: WORK_FOR_SHORTER, only }).fault;
        if (shorter) [best, from] = [shorter, from - (size > 2 ? size : 1)];
      }
    }
    return best;
  }

  /** `own` is the stock of a fault that no breadth-first search has found. */
  private refutation(fault: Fault, own?: Stock): Outcome {
    this.task.session.interim(this.described(fault));
    let best = own ? this.thinned(fault, own) : fault;
    let isSmall = !own;
    for (const stock of [...this.stocks, ...(own ? [own] : [])]) {
      const longest = lengthOf(best) - Number(isSmall);
      const found = longest >= 0 && this.sequences.search({ stock, work: WORK_FOR_SHORTER, longest }).fault;
      if (found) [best, isSmall] = [found, true];
    }
    return this.described(best);
  }

  private row({ action, args, attempt: { end }, allowed }: Call): CallRow {
    const { constants, implementation, specification } = this.modules;
    const same = allowed.find(({ results }) => end && showValue(results) === showValue(end.results)) ?? allowed[0];
    const results = [
      ...new Map(allowed.map((each) => [showValue(each.results), each.results.map(jsonValue)])).values(),
    ];
    return {
      call: implementation.actions[action].name,
      arguments: args.map(jsonValue),
      results: end?.results.map(jsonValue) ?? [],
      ...(end && { state: jsonOf(implementation.variables, end.state, constants.length) }),
      ...(specification && {
        specification: {
          ...(same && { state: jsonOf(specification.variables, same.state, constants.length) }),
          results: results.slice(0, MOST_SHOWN_RESULTS),
        },
      }),
    };
  }

  private wrongResults({ action, attempt, allowed }: Call): Failure {
    const { name, results, span } = this.modules.implementation.actions[action];
    const show = (values: readonly Value[]): string =>
      results.map((each, at) => `${each.name} = ${showValue(values[at])}`).join(', ');
    if (results.length === 0)
      return new Failure(
        'postcondition',
        span,
        `the specification has no run of ${name ? `\`${name}\`` : 'its initialisation'} here`,
      );
    const theirs = [...new Set(allowed.map((each) => show(each.results)))].slice(0, MOST_SHOWN_RESULTS);
    const instead = theirs.length === 0 ? '' : `; it can give ${theirs.join(', or ')}`;
    const label = `it cannot give ${show(attempt.end?.results ?? [])}${instead}`;
    return new Failure(
      'postcondition',
      span,
      `\`${name}\` gives a result that the specification cannot give after these calls`,
      label,
    );
  }

  /** Replays the calls from the start, and lists the steps of the last. */
  private described({ call: last, failure }: Fault): Outcome {
    const { concrete } = this.sequences;
    const [calls, table] = [callsOf(last), new StepTable()];
    let { state } = calls[0].from;
    let { attempt } = last;
    for (const call of calls) {
      const chooser = scripted(call.attempt.execution.choices);
      attempt = concrete.run(
        call.action,
        state,
        call.args,
        chooser,
        call === last ? (read) => table.observer(read) : undefined,
      );
      if (
        JSON.stringify(this.row({ ...call, attempt })) !== JSON.stringify(this.row(call)) ||
        attempt.failure?.reason !== call.attempt.failure?.reason
      )
        throw new Error('the interpreter rejects a sequence of calls');
      state = attempt.end?.state ?? state;
    }
    const fault = attempt.failure ?? failure ?? this.wrongResults(last);
    const rows = calls.map((call) => this.row(call));
    const { ending } = attempt.execution;
    const counterexample = {
      initial: jsonOf(concrete.variables, calls[0].from.state),
      trace: traceOfCalls(rows),
      calls: rows,
      steps: table.steps,
      ...(ending.kind === 'endless' && { repeatsFrom: ending.from }),
    };
    return {
      verdict: 'refuted',
      reason: fault.reason,
      counterexample,
      diagnostics: [explainFailure(fault, concrete.evaluator)],
    };
  }
}
