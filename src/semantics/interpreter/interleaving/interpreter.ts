// One run of a program that may fork, with the temporal clauses followed along it.
import type { Problem, Statement } from '../../../core/core';
import { type Demands, forks } from '../../../core/demands';
import type { Value } from '../../../logic/values';
import { type Choice, recording } from '../choices';
import type { Evaluator } from '../evaluator';
import { Failure } from '../machine';
import { type Ending, type Execution, endingOf, Interpreter, type RunSettings } from '../run';
import { Configuration, type Rules, statementAt } from './configuration';
import { Monitor } from './monitor';
import { type Recurrence, Recurrences } from './recurrences';

export interface WholeExecution extends Execution {
  /** An `ever` clause that the run breaks by ending, by a deadlock, or by going on for ever. */
  readonly unmet?: Failure;
  readonly configuration?: Configuration;
}

export interface Interleaving {
  readonly demands: Demands;
  readonly checksAnnotations: boolean;
  /** End the run at the first repeated state, even if that breaks nothing and the choices could change. */
  readonly stopsAtRepeat?: boolean;
}

/** Runs a program that may fork, and follows the temporal clauses. Which process steps next is one more choice. */
export class InterleavingInterpreter extends Interpreter {
  private readonly rules: Omit<Rules, 'evaluator' | 'monitor'>;

  constructor(
    { alphabet, variables }: Pick<Problem, 'alphabet' | 'variables'>,
    program: Statement,
    private readonly interleaving: Interleaving,
  ) {
    const { checksAnnotations } = interleaving;
    super({ alphabet, variables }, program, checksAnnotations);
    this.rules = { program, alphabet, forks: forks(program), effects: this.effects, checksAnnotations, ids: new Map() };
  }

  /** A configuration that has yet to `begin`. */
  configure(initial: readonly Value[], evaluator: Evaluator): Configuration {
    const start: Value[] = [];
    for (const [at, { slot }] of this.rules.alphabet.entries()) start[slot] = initial[at];
    return new Configuration(
      { ...this.rules, evaluator, monitor: new Monitor(this.interleaving.demands, evaluator) },
      start,
    );
  }

  private canTurn(statement: Statement): boolean {
    return statement.kind === 'call'
      ? this.effects.recursiveGroup(statement.procedure) !== undefined
      : statement.kind === 'do';
  }

  override run(initial: readonly Value[], settings: RunSettings): WholeExecution {
    const { demands, stopsAtRepeat } = this.interleaving;
    const configuration = this.configure(initial, settings.evaluator);
    const { read, monitor } = configuration;
    const observer = settings.observe?.(read);
    const choices: Choice[] = [];
    const chooser = recording(settings.chooser, choices);
    const recurrences = new Recurrences(configuration, settings.thorough ? 2_000_000 : 10_000);
    let unmet: Failure | undefined;
    /** The latest loop, recursive call or `abort`: every cycle has one. */
    let turning = this.rules.program;

    const endless = (earlier: Recurrence | undefined): Ending | undefined => {
      if (!earlier) return undefined;
      unmet = monitor.inCycle(configuration.waiting, earlier.steps);
      const stops = unmet || demands.mustEnd || stopsAtRepeat || earlier.choices === choices.length;
      return stops ? { kind: 'endless', statement: turning, from: earlier.steps + 1 } : undefined;
    };

    const ending = endingOf(() => {
      configuration.begin();
      while (configuration.processes.length > 0) {
        const { steps } = configuration;
        const repeat = endless(recurrences.repeated(choices.length));
        if (repeat) return repeat;
        if (steps >= settings.steps || (steps % 128 === 127 && settings.interrupted?.()))
          return { kind: 'unfinished', why: `it is still going after ${steps} steps` };
        const at = configuration.pick(chooser);
        const process = configuration.processes[at];
        const statement = statementAt(process);
        if (statement && (process.aborted || this.canTurn(statement))) turning = statement;
        const reentry = recurrences.reentered(process, choices.length);
        // The step comes first, since a bound that has not fallen is the earlier failure.
        configuration.step(at, chooser, observer);
        const growth = endless(reentry);
        if (growth) return growth;
      }
      unmet = monitor.atEnd(configuration.waiting, read);
      return { kind: 'finished' };
    });
    if (ending.kind === 'failed' && ending.failure.reason === 'deadlock') {
      const starved = monitor.inCycle(configuration.waiting, configuration.steps);
      const message = 'the run deadlocks without reaching this';
      unmet = starved && new Failure(starved.reason, starved.span, message, ending.failure.detail);
    }
    return { ending, read, steps: configuration.steps, choices, unmet, configuration };
  }
}
