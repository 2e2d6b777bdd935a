// `run`: the operational meaning of Hoare's §6, by the interpreter that replays every counterexample.
import type { Problem } from '../../core/core';
import { demandsOf, interleaves } from '../../core/demands';
import type { Value } from '../../logic/values';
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
import { rejectFile } from '../../source/diagnostic';
import { positionAt } from '../../source/source';
import { chooserFor, startFrom } from './given';
import { endsWith, FUEL, isShortOfTime, Outcomes, outcomeOf, type Shown, stillGoing } from './shown';

const ENDLESS = 'can go on for ever';
const MOST_LISTED_CHOICES = 10_000;
const SEEDED_ATTEMPTS = 200;
/** For the search of all runs: the total length of the states that it may keep. */
const SEARCH_WORK = 12_000_000;

function judgeFor(task: Task, problem: Problem): Judge {
  return new (interleaves(problem) ? InterleavingJudge : Judge)(problem, solverOracle(task));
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
        return { ending: 'endless', summary: ENDLESS, repeatsFrom: ending.from };
      case 'unfinished':
        return {
          ending: 'unfinished',
          summary: steps < this.mostSteps ? `stops: ${ending.why}` : stillGoing(steps, this.mostSteps),
        };
      default:
        return { ending: 'ends', summary: endsWith(alphabet, read), final: jsonState(alphabet, read) };
    }
  }

  /** Undefined where the choices do not meet a specification statement. `persists` goes on past a repeated state. */
  take(chooser: Chooser, persists = false): (Shown & { readonly chooses: boolean }) | undefined {
    const { task, initial, mostSteps } = this;
    const { interpreter, evaluator } = persists ? judgeFor(task, { ...task.problem, partial: true }) : this.judge;
    const table = new StepTable();
    evaluator.fuel = FUEL;
    const execution = interpreter.run(initial, {
      chooser,
      evaluator,
      steps: mostSteps,
      thorough: true,
      pastRepeats: persists || task.problem.partial ? ['do', 'call'] : [],
      observe: (read) => table.observer(read),
      interrupted: () => isShortOfTime(task.session),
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
      fault: isOwn ? [explainFailure(failure, this.judge.evaluator)] : undefined,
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
    evaluator.fuel = FUEL;
    const graph = new RunGraph(
      interpreter.configure(this.initial, evaluator),
      () => new EveryChoice(smallValues),
      SEARCH_WORK,
    );
    for (const { choices } of graph.tips()) yield choices;
    return { complete: graph.complete, cycles: graph.hasCycle };
  }
}

function oneRun(runs: Runs, question: RunQuestion): Shown {
  const chooser = chooserFor(question);
  const isSeeded = question.seed !== undefined;
  for (let attempts = isSeeded ? SEEDED_ATTEMPTS : 1; attempts > 0; attempts--) {
    const shown = runs.take(chooser, isSeeded);
    if (shown) return shown;
  }
  if (question.choices !== undefined)
    rejectFile(undefined, 'these choices do not meet a specification statement of the program');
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

function allRuns(runs: Runs, outcomes: Outcomes): Outcome {
  const first = runs.take(scripted([]));
  if (first?.run.ending !== 'unfinished' || !first.chooses) outcomes.add(first);
  if (first && !first.chooses) return outcomes.result(true);
  const search = runs.ends();
  let next = search.next();
  for (; !next.done && !outcomes.overflows; next = search.next()) outcomes.add(runs.take(scripted(next.value)));
  if (next.done && next.value.cycles) outcomes.add({ run: { ending: 'endless', summary: ENDLESS, steps: [] } });
  return outcomes.result(next.done === true && next.value.complete);
}

export function runProgram(task: Task, question: RunQuestion): Outcome {
  const { problem, session } = task;
  if (question.inputs.length > 0) rejectFile(undefined, '--input is for the channels of an occam process', 'use --set');
  const runs = new Runs(task, startFrom(question.set, problem.alphabet), question.mostSteps);
  const initial = jsonState(problem.alphabet, runs.judge.interpreter.atStart(runs.initial));
  if (runs.judge.replay({ initial: runs.initial, choices: [] }, 0).kind === 'excluded')
    session.warn({
      severity: 'note',
      message: 'this start does not meet the precondition, so the specification allows anything',
    });
  return question.outcomes === undefined
    ? outcomeOf(initial, [oneRun(runs, question)])
    : allRuns(runs, new Outcomes(initial, question.outcomes, session));
}
