// `run`: the operational meaning of Hoare's §6, by the interpreter that replays every counterexample.
import type { Problem } from '../../core/core';
import { demandsOf, forks } from '../../core/demands';
import { Random } from '../../logic/random';
import { showValue, type Value } from '../../logic/values';
import type { RunQuestion, ShownRun } from '../../result/calculation';
import type { Outcome } from '../../result/result';
import { type Choice, type Chooser, EveryChoice, scripted } from '../../semantics/interpreter/choices';
import { explainFailure } from '../../semantics/interpreter/explain';
import { InterleavingInterpreter } from '../../semantics/interpreter/interleaving/interpreter';
import { InterleavingJudge } from '../../semantics/interpreter/interleaving/judge';
import { RunGraph } from '../../semantics/interpreter/interleaving/run-graph';
import { Judge } from '../../semantics/interpreter/judge';
import type { Execution } from '../../semantics/interpreter/run';
import { smallValues } from '../../semantics/interpreter/small-values';
import { jsonChoice, jsonState, processesOf, StepTable } from '../../semantics/interpreter/step-table';
import { solverOracle } from '../../sequential/refuting/oracle';
import type { Task } from '../../sequential/task';
import { type Diagnostic, rejectFile } from '../../source/diagnostic';
import { positionAt } from '../../source/source';
import { listedChoices, startFrom } from './given';

const FUEL_PER_STEP = 100;
const MOST_LISTED_CHOICES = 10_000;
const SEEDED_ATTEMPTS = 200;
/** For the search of all runs: the total length of the states that it may keep. */
const SEARCH_WORK = 12_000_000;

interface Shown {
  readonly run: ShownRun;
  readonly chooses?: boolean;
  /** Why the run is wrong, if it is. */
  readonly fault?: Diagnostic;
}

export function seededChoices(seed: number): Chooser {
  const random = new Random(seed);
  return { branch: (enabled) => random.pick(enabled), value: (type) => random.pick(smallValues(type)[0]) };
}

function judgeFor(task: Task, problem: Problem): Judge {
  const { program, specification } = problem;
  const interleaves =
    forks(program) ||
    (specification.kind === 'program' ? forks(specification.program) : specification.temporal.length > 0);
  return interleaves ? new InterleavingJudge(problem, solverOracle(task)) : new Judge(problem, solverOracle(task));
}

/** The runs of one program from one start. */
class Runs {
  readonly judge: Judge;

  constructor(
    private readonly task: Task,
    readonly initial: readonly Value[],
    private readonly mostSteps: number,
  ) {
    this.judge = judgeFor(task, task.problem);
  }

  private ending({ ending, read, steps }: Execution): Pick<ShownRun, 'ending' | 'summary' | 'final' | 'repeatsFrom'> {
    const { alphabet } = this.task.problem;
    switch (ending.kind) {
      case 'failed': {
        const { span, message } = ending.failure;
        return { ending: 'fails', summary: `fails at line ${positionAt(span.source, span.start).line}: ${message}` };
      }
      case 'endless':
        return { ending: 'endless', summary: 'can go on for ever', repeatsFrom: ending.from };
      case 'unfinished':
        return {
          ending: 'unfinished',
          summary: steps < this.mostSteps ? `stopped: ${ending.why}` : `${ending.why}; --max-steps allows more`,
        };
      default: {
        const values = alphabet.map((variable) => `${variable.name} = ${showValue(read(variable, 'now'))}`);
        return {
          ending: 'ends',
          summary: values.length === 0 ? 'ends' : `ends with ${values.join(', ')}`,
          final: jsonState(alphabet, read),
        };
      }
    }
  }

  /** Undefined where the choices do not meet a specification statement. `persists` goes on past a repeated state. */
  take(chooser: Chooser, persists = false): Shown | undefined {
    const { task, initial, mostSteps } = this;
    const { interpreter, evaluator } = persists ? judgeFor(task, { ...task.problem, partial: true }) : this.judge;
    const table = new StepTable();
    evaluator.fuel = FUEL_PER_STEP * mostSteps + FUEL_PER_STEP ** 3;
    const execution = interpreter.run(initial, {
      chooser,
      evaluator,
      steps: mostSteps,
      thorough: true,
      pastRepeats: persists || task.problem.partial ? ['do', 'call'] : [],
      observe: (read) => table.observer(read),
      interrupted: () => task.session.deadline.remaining < task.session.options.timeout * 100,
    });
    const { ending, choices } = execution;
    if (ending.kind === 'blocked') return undefined;
    if (persists && ending.kind === 'endless') return this.take(scripted(choices));
    const judged = ending.kind === 'unfinished' ? undefined : this.judge.replay({ initial, choices }, mostSteps);
    const failure = judged?.kind === 'violation' ? judged.failure : undefined;
    // A run that has left a cycle has not gone wrong, though another could stay in it.
    const isOwn = failure && (failure.reason !== 'termination' || ending.kind === 'endless');
    const run = {
      ...this.ending(execution),
      ...(isOwn && { reason: failure.reason }),
      steps: table.steps,
      ...processesOf(table.steps),
      ...(choices.length > 0 && choices.length <= MOST_LISTED_CHOICES && { choices: choices.map(jsonChoice) }),
    };
    return {
      run,
      chooses: choices.length > 0,
      fault: isOwn ? explainFailure(failure, this.judge.evaluator) : undefined,
    };
  }

  /** The choices of a run to each end that the search finds. It returns whether there is no other, and any cycle. */
  *ends(): Generator<readonly Choice[], { complete: boolean; cycles: boolean }> {
    const { problem } = this.task;
    const interpreter = new InterleavingInterpreter(problem, problem.program, {
      demands: demandsOf(problem),
      checksAnnotations: true,
    });
    const { evaluator } = new Judge(problem, solverOracle(this.task));
    evaluator.fuel = SEARCH_WORK;
    const graph = new RunGraph(
      interpreter.configure(this.initial, evaluator),
      () => new EveryChoice(smallValues),
      SEARCH_WORK,
    );
    for (const { choices } of graph.tips()) yield choices;
    return { complete: graph.complete, cycles: graph.hasCycle };
  }
}

function oneRun(runs: Runs, { choices, seed }: RunQuestion): Shown {
  if (choices !== undefined)
    return (
      runs.take(listedChoices(choices)) ??
      rejectFile(undefined, 'these choices do not meet a specification statement of the program')
    );
  const chooser = seed === undefined ? scripted([]) : seededChoices(seed);
  for (let attempts = seed === undefined ? 1 : SEEDED_ATTEMPTS; attempts > 0; attempts--) {
    const shown = runs.take(chooser, seed !== undefined);
    if (shown) return shown;
  }
  for (const script of runs.ends()) {
    const shown = runs.take(scripted(script));
    if (shown) return shown;
  }
  return rejectFile(
    undefined,
    'no small values meet a specification statement that the run reaches',
    'give its results with --choices',
  );
}

function allOutcomes(runs: Runs, most: number, sofar: (shown: Shown[]) => void): { shown: Shown[]; complete: boolean } {
  const found = new Map<string, Shown>();
  const note = (shown: Shown | undefined): void => {
    if (!shown || found.has(shown.run.summary)) return;
    found.set(shown.run.summary, { ...shown, run: { ...shown.run, steps: [] } });
    if ((found.size & (found.size - 1)) === 0) sofar([...found.values()].slice(0, most));
  };
  const first = runs.take(scripted([]));
  if (first && first.run.ending !== 'unfinished' && !first.chooses) return { shown: [first], complete: true };
  const search = runs.ends();
  let next = search.next();
  for (; !next.done && found.size <= most; next = search.next()) note(runs.take(scripted(next.value)));
  if (next.done && next.value.cycles) note({ run: { ending: 'endless', summary: 'can go on for ever', steps: [] } });
  return {
    shown: [...found.values()].slice(0, most),
    complete: next.done === true && next.value.complete && found.size <= most,
  };
}

/** The verdict only stands for the exit code: `refuted` if a run that is shown goes wrong, `bounded` if there is more. */
export function runProgram(task: Task, question: RunQuestion): Outcome {
  const { problem, session } = task;
  const runs = new Runs(task, startFrom(question.set, problem.alphabet), question.mostSteps);
  const initial = jsonState(problem.alphabet, runs.judge.interpreter.atStart(runs.initial));
  const outcomeOf = (shown: readonly Shown[], complete?: boolean): Outcome => {
    const fault = shown.find((each) => each.fault)?.fault;
    const isOpen = complete === false || shown.some(({ run }) => run.ending === 'unfinished');
    return {
      verdict: fault ? 'refuted' : isOpen ? 'bounded' : 'proved',
      calculation: { kind: 'run', initial, runs: shown.map(({ run }) => run), complete },
      diagnostics: fault ? [fault] : [],
    };
  };
  if (runs.judge.replay({ initial: runs.initial, choices: [] }, 0).kind === 'excluded')
    session.warn({
      severity: 'note',
      message: 'this start does not meet the precondition, so the specification allows anything',
    });
  if (question.outcomes === undefined) return outcomeOf([oneRun(runs, question)]);
  const { shown, complete } = allOutcomes(runs, question.outcomes, (some) => session.interim(outcomeOf(some, false)));
  return outcomeOf(shown, complete);
}
