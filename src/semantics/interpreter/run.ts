import type { Problem, Statement, Variable } from '../../core/core';
import { Effects } from '../../core/effects';
import { BeyondReach, type Value } from '../../logic/values';
import { charge } from '../../logic/work';
import { type Choice, type Chooser, recording } from './choices';
import type { Evaluator, Valuation } from './evaluator';
import { Blocked, type Control, Failure, Machine, type Memory, type Observer, toRun } from './machine';
import { Repeats } from './repeats';

export type Ending =
  | { readonly kind: 'finished' | 'blocked' }
  | { readonly kind: 'failed'; readonly failure: Failure }
  /** The run is back in the state that it had before step `from`. */
  | { readonly kind: 'endless'; readonly statement: Statement; readonly from: number }
  | { readonly kind: 'unfinished'; readonly why: string };

export interface Execution {
  readonly ending: Ending;
  /** `now` and `after` are both the last state. */
  readonly read: Valuation;
  readonly steps: number;
  readonly choices: readonly Choice[];
}

export interface RunSettings {
  readonly chooser: Chooser;
  readonly evaluator: Evaluator;
  readonly steps: number;
  /** Makes the observer, which can look at the state through `read`. */
  readonly observe?: (read: Valuation) => Observer;
  /** Where to go on past a repeated state, if a choice since then could have gone another way. */
  readonly pastRepeats?: readonly ('do' | 'call')[];
  /** Asked now and then; true ends the run unfinished. */
  readonly interrupted?: () => boolean;
  /** Spend more on noticing the very first repeat. */
  readonly thorough?: boolean;
}

/** Runs one sequential program. A start is the values of the alphabet, in its order. */
export class Interpreter {
  readonly effects: Effects;

  constructor(
    private readonly problem: Pick<Problem, 'alphabet' | 'variables'>,
    private readonly program: Statement,
    private readonly checksAnnotations: boolean,
  ) {
    this.effects = new Effects(program);
  }

  private slots(initial: readonly Value[]): (Value | undefined)[] {
    const state: (Value | undefined)[] = Array(this.problem.variables.all.length).fill(undefined);
    for (const [at, { slot }] of this.problem.alphabet.entries()) state[slot] = initial[at];
    return state;
  }

  /** Every moment is the start. */
  atStart(initial: readonly Value[]): Valuation {
    const state = this.slots(initial);
    return ({ slot }) => state[slot] as Value;
  }

  run(initial: readonly Value[], settings: RunSettings): Execution {
    charge('step', 20);
    const start = this.slots(initial);
    const state = [...start];
    const read: Valuation = ({ slot }, moment) => (moment === 'start' ? start : state)[slot] as Value;
    const write = ({ slot }: Variable, value: unknown): void => {
      state[slot] = value as Value;
    };
    const bind = (variable: Variable, value: Value): unknown => {
      const saved = state[variable.slot];
      write(variable, value);
      return saved;
    };
    const memory: Memory = { read, write, bind, unbind: write };
    const choices: Choice[] = [];
    const { effects, checksAnnotations } = this;
    const chooser = recording(settings.chooser, choices);
    const machine = new Machine({
      memory,
      evaluator: settings.evaluator,
      chooser,
      effects,
      checksAnnotations,
      observer: settings.observe?.(read),
    });
    const repeats = new Repeats(settings.thorough ? 64 : 2);
    let steps = 0;

    const proceed = (): Ending => {
      for (let control = machine.settle(toRun(this.program)); control; ) {
        if (steps >= settings.steps || (steps % 512 === 511 && settings.interrupted?.()))
          return { kind: 'unfinished', why: `it is still going after ${steps} steps` };
        const { statement, next } = control as Control & { statement: Statement };
        steps++;
        charge('step');
        const atHead = statement.kind === 'do' && repeats.visit(statement, next, state, steps, choices.length);
        const chosen = choices.length;
        // The step comes first, since a bound that has not fallen is the earlier failure.
        control = machine.step(control);
        const mark =
          atHead || (statement.kind === 'call' && repeats.visit(statement.procedure, next, state, steps, chosen));
        const stuck =
          mark && (!settings.pastRepeats?.includes(statement.kind as 'do' | 'call') || mark.choices === chosen);
        if (stuck) return { kind: 'endless', statement, from: mark.step };
        control = machine.settle(control);
      }
      return { kind: 'finished' };
    };
    const ending = endingOf(proceed);
    return { ending, read, steps, choices };
  }
}

/** Turns what a machine throws into the ending of its run. */
export function endingOf(proceed: () => Ending): Ending {
  try {
    return proceed();
  } catch (error) {
    if (error instanceof Failure) return { kind: 'failed', failure: error };
    if (error instanceof Blocked) return { kind: 'blocked' };
    if (error instanceof BeyondReach) return { kind: 'unfinished', why: error.message };
    throw error;
  }
}
