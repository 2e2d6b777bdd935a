// Refutes by a lasso: a stem, and a lap that comes back to the same state or stays within a recurrent set.
import { forbidsWaiting } from '../../core/demands';
import { all, any, conjuncts, not } from '../../logic/boolean';
import { wellTyped } from '../../logic/builtins';
import { printTerm } from '../../logic/print';
import { equal, literal } from '../../logic/structures';
import { pairUp, substitute, substitution } from '../../logic/substitute';
import { baseName, FALSE, freshVariable, type Term, TRUE } from '../../logic/term';
import type { Value } from '../../logic/values';
import type { Budget } from '../../logic/work';
import type { Outcome } from '../../result/result';
import { type Configuration, statementAt } from '../../semantics/interpreter/interleaving/configuration';
import type { WholeExecution } from '../../semantics/interpreter/interleaving/interpreter';
import type { Trial } from '../../semantics/interpreter/judge';
import { Failure } from '../../semantics/interpreter/machine';
import { Models } from '../../sequential/refuting/models';
import { startSymbols } from '../../sequential/task';
import type { Span } from '../../source/source';
import { Reasoner } from '../search/reasoner';
import { recurrentSets } from '../search/recurrence';
import type { Edge } from './interleavings';
import type { InterleavingRefuter } from './refuter';
import type { Space } from './space';
import { type Frame, framesOf, isInAtomic, type Layout, layoutOf, type State } from './state';
import { Trace } from './trace';

const WORK = 300;
const MOST_LAPS = 3;
const SMALL_LIMITS = [0n, 1n, 2n, 4n, 12n, 100n];

/** Where the first of the laps ends, if the path ends with several of this length that are alike. */
function firstLapEnd(path: readonly Edge[], length: number): number {
  const alike = (a: Edge, b: Edge): boolean => a.at === b.at && a.label === b.label;
  let end = path.length;
  while (end - length > 1 && alike(path[end - 1], path[end - 1 - length])) end--;
  return end;
}

export class Lassos {
  private readonly reasoner: Reasoner;
  private readonly tried = new Set<string>();

  /** `admits` are the starts from which SPEC certainly forbids what it forbids. */
  constructor(
    private readonly space: Space,
    private readonly admits: Term,
    private readonly refuter: InterleavingRefuter,
  ) {
    this.reasoner = new Reasoner(space.task.session, WORK);
  }

  private layoutOf(state: State): Layout {
    return layoutOf(state, this.space.task.problem.alphabet);
  }

  /** The earlier visits from which the rest of the trace is a loop in which no run may stay. Latest first. */
  private lapStarts({ visits, state }: Trace): number[] {
    const { demands } = this.space.stepper;
    const { shape } = this.layoutOf(state);
    let waited = demands.ever.flatMap((clause, at) => (forbidsWaiting(clause, demands) ? [at] : []));
    const starts: number[] = [];
    for (let at = visits.length - 1; at >= 0 && starts.length < MOST_LAPS; at--) {
      waited = waited.filter((clause) => visits[at].waiting[clause]);
      if (!demands.mustEnd && waited.length === 0) break;
      if (at < visits.length - 1 && this.layoutOf(visits[at]).shape === shape) starts.push(at);
    }
    return starts;
  }

  /** Tries the loops with which the path ends. */
  refute(path: readonly Edge[], budget: Budget): Outcome | undefined {
    const trace = new Trace(this.space.stepper, path);
    const starts = trace.whole ? this.lapStarts(trace) : [];
    if (starts.length === 0) return undefined;
    const last = this.layoutOf(trace.state).values;
    const repeats = starts.map((at) =>
      all(this.layoutOf(trace.visits[at]).values.map((value, place) => equal(value, last[place]))),
    );
    const models = new Models(this.space.task, trace.choices);
    const facts = [this.admits, ...trace.facts, any(repeats)];
    const lasso = models.find(facts, WORK);
    let outcome = lasso && this.refuter.confirm(lasso, (small) => models.smallest(small, facts, this.refuter));
    for (const at of starts) {
      const length = path.length - at - 1;
      const first = firstLapEnd(path, length);
      for (const end of new Set([first, Math.min(first + length, path.length), path.length]))
        if (!budget.isSpent) outcome ??= this.staysInSet(path.slice(0, end), end - length);
    }
    return outcome;
  }

  private staysInSet(path: readonly Edge[], stemLength: number): Outcome | undefined {
    const { stepper, task } = this.space;
    const edges = path.slice(stemLength);
    const stem = new Trace(stepper, path.slice(0, stemLength));
    const layout = this.layoutOf(stem.state);
    const key = `${layout.shape} ${edges.map(({ at, label }) => `${at}:${label}`)} ${all(stem.facts).id}`;
    if (this.tried.has(key)) return undefined;
    this.tried.add(key);

    const symbols = layout.values.map(({ sort }, at) => freshVariable(layout.owners[at]?.name ?? 'held', sort));
    const lap = new Trace(stepper, edges, layout.with(symbols));
    if (!lap.whole || !lap.turnsAt || this.layoutOf(lap.state).shape !== layout.shape) return undefined;
    const next = this.layoutOf(lap.state).values;
    const entering = substitution(pairUp(symbols, layout.values));
    const given = conjuncts(all(layout.owners.map(({ type }, at) => wellTyped(symbols[at], type))));
    const guard = all([...lap.facts, this.fairness(layout.with(symbols), edges, lap)]);
    const choices = lap.choices.map((point) => ({
      ...point,
      when: entering(point.when),
      value: entering(point.value),
    }));
    const models = new Models(task, [...stem.choices, ...choices]);

    for (const set of recurrentSets(this.reasoner, { symbols, first: layout.values, next, given, guard })) {
      const trial = this.smallest(models, [this.admits, ...stem.facts, entering(set)]);
      const outcome = trial && this.report(trial, stem, lap, set, layout.with(symbols));
      if (outcome) return outcome;
    }
    return undefined;
  }

  /** Each process that does not step in the lap has to be waiting at some point of it. */
  private fairness(first: State, edges: readonly Edge[], { visits }: Trace): Term {
    const { stepper } = this.space;
    const open = [first, ...visits].filter(({ processes }) => !processes.some(isInAtomic));
    if (!stepper.demands.fair || open.length === 0) return TRUE;
    if (visits.some(({ processes }) => processes.length !== first.processes.length)) return FALSE;
    const idle = [...first.processes.keys()].filter((process) => edges.every(({ at }) => at !== process));
    return all(idle.map((process) => any(open.map((state) => not(stepper.isReady(state, process))))));
  }

  /** Whether the interpreter's processes stand where those of `state` do, with values for its symbols that meet `set`. */
  private isIn(configuration: Configuration, trial: Trial, state: State, set: Term): boolean {
    const { task } = this.space;
    const { alphabet } = task.problem;
    const standsAlike = ({ point }: Frame, at: number): boolean =>
      !('statement' in point) || point.statement === statementAt(configuration.processes[at]);
    if (configuration.processes.length !== state.processes.length || !state.processes.every(standsAlike)) return false;
    const values = new Map<Term, Term>();
    const learn = (symbol: Term, value: Value | undefined): unknown =>
      value === undefined || values.set(symbol, literal(value, symbol.sort));
    for (const [at, symbol] of startSymbols(task).entries()) {
      learn(symbol, trial.initial[at]);
      learn(state.store[at], configuration.seenBy(0, alphabet[at]));
    }
    for (const [at, top] of state.processes.entries()) {
      const cells = framesOf(top).flatMap((frame) =>
        frame.point.locals.map((each, k) => [each, frame.cells[k]] as const),
      );
      for (const [variable, cell] of new Map(cells.reverse()))
        learn(state.store[cell], configuration.seenBy(at, variable));
    }
    // What is left open are the lap's own choices, and values that no name in scope stands for.
    const rest = substitute(set, values);
    if (rest.op === 'bool') return rest.value;
    const answer = task.session.solver.solve({ facts: [rest], work: WORK, unfoldings: 'all' });
    return answer.status === 'sat' && answer.exact;
  }

  /** The model must be exact, since an inexact one need not enter the set. */
  private smallest(models: Models, facts: readonly Term[]): Trial | undefined {
    const { solver } = this.space.task.session;
    const find = (limits: Term): Trial | undefined => {
      const query = {
        facts: [...facts, limits],
        observe: models.observed,
        work: WORK,
        unfoldings: 'all',
      } as const;
      const answer = solver.solve(query);
      return answer.status === 'sat' && answer.exact ? models.trialIn(answer.values) : undefined;
    };
    const first = find(TRUE);
    for (const largest of first ? SMALL_LIMITS : []) {
      const small = find(models.limits(Number(largest), largest));
      if (small) return small;
    }
    return first;
  }

  /** Shows the stem and one lap. */
  private report(trial: Trial, stem: Trace, lap: Trace, set: Term, state: State): Outcome | undefined {
    const { judge } = this.refuter;
    const [from, steps] = [stem.steps + 1, stem.steps + lap.steps];
    const execution: WholeExecution | undefined = judge.replay(trial, steps).execution;
    const configuration = execution?.configuration;
    const failure = judge.demands.mustEnd
      ? new Failure('termination', lap.turnsAt as Span, 'this can run for ever')
      : configuration?.monitor.inCycle(configuration.waiting, stem.steps);
    const { vocabulary } = this.space.task;
    const kept = printTerm(set, (each) => (vocabulary.standsFor(each) ? vocabulary.nameOf(each) : baseName(each.name)));
    const label = `the steps from ${from} on can be repeated${set === TRUE ? ' in any state' : `, since they keep ${kept}`}`;
    if (!failure) return undefined;
    const labelled = new Failure(failure.reason, failure.span, failure.message, label);
    return this.refuter.endless(trial, steps, from, labelled, (reached) => this.isIn(reached, trial, state, set));
  }
}
