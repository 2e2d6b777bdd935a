// A path of the search, as facts and choices from which a run can be made.
import { forks } from '../../core/demands';
import { FALSE, type Term } from '../../logic/term';
import type { ChoicePoint } from '../../semantics/predicates/encoder';
import type { Span } from '../../source/source';
import type { Edge } from './interleavings';
import { spanOf } from './points';
import type { State } from './state';
import { BEGIN, type Step, type Stepper } from './stepper';

/** A path of a graph, followed afresh so that nothing about it is renamed or forgotten. */
export class Trace {
  readonly facts: Term[] = [];
  readonly choices: ChoicePoint[] = [];
  /** The state after each edge. */
  readonly visits: State[] = [];
  /** How many the interpreter takes. */
  readonly steps: number = 0;
  /** The last loop or call that made a turn. */
  readonly turnsAt?: Span;

  constructor(
    private readonly stepper: Stepper,
    edges: readonly Edge[],
    private readonly origin?: State,
  ) {
    // In a program that does not fork, the interpreter checks a postcondition within the step before.
    const returnsCount = forks(stepper.setting.program);
    for (const { at, label } of edges) {
      const point = at < 0 ? undefined : this.state.processes[at].point;
      if (point && (returnsCount || point.kind !== 'return')) this.steps++;
      const move = this.stepOf(at).moves.find((each) => each.label === label);
      this.facts.push(move?.guard ?? FALSE);
      if (!move) break;
      this.choices.push(...move.choices);
      this.visits.push(move.state);
      if (point && move.turns) this.turnsAt = spanOf(point);
    }
  }

  /** False where the path turns out to be impossible. */
  get whole(): boolean {
    return this.facts.length === this.visits.length;
  }

  get state(): State {
    return this.visits.at(-1) ?? (this.origin as State);
  }

  stepOf(at: number): Step {
    return at === BEGIN ? this.stepper.begin() : this.stepper.step(this.state, at);
  }
}
