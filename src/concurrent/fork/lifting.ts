// Carries the refutation of a derived, sequential problem back to the user's own program.
import type { Problem, Statement } from '../../core/core';
import { Budget } from '../../logic/work';
import type { Outcome } from '../../result/result';
import { type Choice, recording, scripted } from '../../semantics/interpreter/choices';
import type { Configuration } from '../../semantics/interpreter/interleaving/configuration';
import type { Trial } from '../../semantics/interpreter/judge';
import { Failure, type Observer } from '../../semantics/interpreter/machine';
import { endingOf, Interpreter } from '../../semantics/interpreter/run';
import type { InterleavingRefuter } from './refuter';
import type { Finding } from './subcheck';

const MOST_STEPS = 1_000_000;
const WORK = 1000;

/** Counts the steps that a derived program has in common with its original, whatever else was added or taken out. */
class Landmarks implements Observer {
  count = 0;
  last?: Statement;

  step(statement: Statement): void {
    if (statement.kind !== 'do' && statement.kind !== 'call') return;
    this.count++;
    this.last = statement;
  }
}

/** The run in which each `fork` is taken as a call, so that the youngest process always steps, up to a landmark. */
function runSerially(
  { judge: { interpreter, evaluator } }: InterleavingRefuter,
  { initial, choices: unscheduled }: Trial,
  upTo = Number.POSITIVE_INFINITY,
): { trial: Trial; configuration: Configuration; arrives: boolean } {
  const configuration = interpreter.configure(initial, evaluator);
  const choices: Choice[] = [];
  const chooser = recording(scripted(unscheduled), choices);
  const [budget, landmarks] = [new Budget(WORK), new Landmarks()];
  evaluator.fuel = MOST_STEPS;
  endingOf(() => {
    configuration.begin();
    while (
      configuration.processes.length > 0 &&
      landmarks.count < upTo &&
      configuration.steps < MOST_STEPS &&
      !budget.isSpent
    ) {
      const { processes } = configuration;
      const youngest = processes.reduce((best, { serial }, at) => (serial > processes[best].serial ? at : best), 0);
      if (processes.length > 1) choices.push({ branch: youngest });
      configuration.step(youngest, chooser, landmarks);
    }
    return { kind: 'finished' };
  });
  return { trial: { initial, choices }, configuration, arrives: landmarks.count === upTo };
}

/**
 * For a derived problem whose runs are runs of the user's program, choice for choice. `clause` is the position of the
 * `ever` clause that its endless runs wait for, if they do not simply fail to end.
 */
export function lift(
  refuter: InterleavingRefuter,
  derived: Problem,
  { outcome, trial }: Finding,
  clause?: number,
): Outcome | undefined {
  if (!trial || outcome?.verdict !== 'refuted') return undefined;
  const from = outcome.counterexample?.repeatsFrom;
  if (from === undefined) return refuter.confirm(runSerially(refuter, trial).trial);
  const [entry, shown] = [from, outcome.counterexample?.steps.at(-1)?.number ?? from].map((steps) => {
    const landmarks = new Landmarks();
    const { evaluator } = refuter.judge;
    evaluator.fuel = MOST_STEPS;
    const settings = { chooser: scripted(trial.choices), evaluator, steps, observe: () => landmarks };
    new Interpreter(derived, derived.program, true).run(trial.initial, settings);
    return { ...runSerially(refuter, trial, landmarks.count), last: landmarks.last };
  });
  const { steps, monitor } = entry.configuration;
  const { waiting } = shown.configuration;
  const own = waiting.map((since, at) => (at === clause ? since : undefined));
  const failure =
    clause === undefined
      ? new Failure('termination', (entry.last ?? derived.program).span, 'this can run for ever')
      : monitor.inCycle(own, steps);
  // The replay of the derived run has checked its lap, so this run takes it if it passes the same landmarks.
  if (!failure || !entry.arrives || !shown.arrives) return undefined;
  const label = outcome.diagnostics[0].label?.replace(`step ${from}`, `step ${steps}`);
  const labelled = new Failure(failure.reason, failure.span, failure.message, label);
  return refuter.endless(shown.trial, shown.configuration.steps, steps, labelled);
}
