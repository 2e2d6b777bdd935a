// Takes a path of the symbolic search again, in the interpreter.
import type { Variable } from '../../core/core';
import { BeyondReach, type Value } from '../../logic/values';
import type { Counterexample } from '../../result/run';
import type { Evaluator } from '../../semantics/interpreter/evaluator';
import { jsonState } from '../../semantics/interpreter/step-table';
import type { Move, Network } from '../../semantics/occam/network';
import { Recording, sameMove } from '../../semantics/occam/run';
import type { Setting } from './setting';

const MOST_RESUMPTIONS = 20_000;

/** The search and the interpreter disagree, which is a fault in one of them. */
export function disagree(what: string): never {
  throw new Error(`the interpreter rejects a counterexample: ${what}`);
}

export class Replay extends Recording {
  constructor(network: Network, initial: readonly Value[], evaluator: Evaluator, { alphabet, words }: Setting) {
    super(network, new Map<Variable, Value>(alphabet.map((variable, at) => [variable, initial[at]])), evaluator, words);
  }

  /** The two count the turns of a loop differently, so threads in loops run on until `done` says so. */
  runUntil(done: () => boolean): boolean {
    const { simulation } = this;
    for (let left = MOST_RESUMPTIONS; !done(); ) {
      const running = simulation.internalMoves.filter(({ resumes }) => resumes);
      if (running.length === 0) return false;
      for (const move of running) {
        if (--left < 0) throw new BeyondReach('a counterexample is too long to replay');
        if (simulation.isRunning(move.thread)) this.take(move, () => disagree('a loop picks a value'));
      }
    }
    return true;
  }

  /** Says false if the run has met an error first. */
  follow(move: Move, picks: readonly Value[]): boolean {
    const { simulation } = this;
    const isOpen = (): boolean => simulation.moves.some((other) => sameMove(other, move));
    if (move.resumes && !simulation.isRunning(move.thread)) return true;
    if (!this.runUntil(() => isOpen() || simulation.failure !== undefined)) disagree('a move is not open');
    if (!isOpen()) return false;
    const values = [...picks];
    return (
      this.take(move, () => values.shift() ?? disagree('a value is missing')) ||
      disagree('a result breaks its specification')
    );
  }

  /** Like `follow`, for a move of a lap. Says false if it cannot be taken. */
  repeat(move: Move, picks: readonly Value[]): boolean {
    const { simulation } = this;
    const isOpen = (): boolean => simulation.moves.some((other) => sameMove(other, move));
    // The interpreter takes more turns of a loop at once, so a thread may be out of it already, and waiting.
    if (move.resumes && !isOpen()) return !simulation.failure && simulation.internalMoves.length > 0;
    return this.runUntil(isOpen) && this.follow(move, picks) && !simulation.failure;
  }

  get counterexample(): Counterexample {
    const { initial, events, run, processes } = this;
    return {
      initial: jsonState([...initial.keys()], (variable) => initial.get(variable) as Value),
      trace: events,
      ...run,
      processes,
    };
  }
}
