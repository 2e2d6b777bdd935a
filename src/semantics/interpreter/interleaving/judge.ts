// Holds single runs of a forking program against SPEC, which may fork too.
import type { Problem, ProgramSpecification } from '../../../core/core';
import { type Demands, demandsOf, forbidsDeadlock, forks, plainDemands } from '../../../core/demands';
import { BeyondReach, sameValue, type Value } from '../../../logic/values';
import { EveryChoice } from '../choices';
import { Judge, type Oracle } from '../judge';
import type { Failure } from '../machine';
import { Interpreter } from '../run';
import { smallValues } from '../small-values';
import { InterleavingInterpreter, type WholeExecution } from './interpreter';
import { RunGraph } from './run-graph';

const WORK_PER_STEP = 400;
const MOST_WORK = 8_000_000;
const MOST_RESULTS_SHOWN = 20;

/** A judge for problems in which either program may fork, and the specification may have temporal clauses. */
export class InterleavingJudge extends Judge {
  declare readonly interpreter: InterleavingInterpreter;
  readonly demands: Demands;
  private readonly forkingReference?: InterleavingInterpreter;

  constructor(problem: Problem, oracle?: Oracle, stopsAtRepeat = false) {
    const demands = demandsOf(problem);
    super(problem, oracle, (program, isImplementation) =>
      isImplementation
        ? new InterleavingInterpreter(problem, program, { demands, checksAnnotations: true, stopsAtRepeat })
        : new Interpreter(problem, program, false),
    );
    this.demands = demands;
    const { specification } = problem;
    if (specification.kind === 'program' && forks(specification.program)) {
      const interleaving = { demands: plainDemands(problem), checksAnnotations: false };
      this.forkingReference = new InterleavingInterpreter(problem, specification.program, interleaving);
    }
  }

  protected override failureOf(execution: WholeExecution): Failure | undefined {
    const { ending, unmet } = execution;
    if (ending.kind === 'endless' && !this.demands.mustEnd) return unmet;
    if (ending.kind === 'failed' && ending.failure.reason === 'deadlock' && !forbidsDeadlock(this.demands))
      return unmet;
    return super.failureOf(execution) ?? unmet;
  }

  /** Interleavings are far too many to try one by one, but they meet in few configurations. */
  protected override searchReference(
    specification: ProgramSpecification,
    initial: readonly Value[],
    steps: number,
    final?: readonly Value[],
  ): 'allowed' | Value[][] {
    if (!this.forkingReference) return super.searchReference(specification, initial, steps, final);
    const { partial } = this.problem;
    const start = this.forkingReference.configure(initial, this.evaluator);
    const graph = new RunGraph(start, () => new EveryChoice(smallValues), Math.min(steps * WORK_PER_STEP, MOST_WORK));
    const results: Value[][] = [];
    for (const { kind, configuration } of graph.tips()) {
      if (kind === 'failed' || (kind !== 'finished' && !partial)) return 'allowed';
      if (kind !== 'finished') continue;
      const result = specification.observed.map((variable) => configuration.read(variable, 'now'));
      if (final && sameValue(result, final)) return 'allowed';
      if (results.length < MOST_RESULTS_SHOWN && !results.some((other) => sameValue(other, result)))
        results.push(result);
    }
    if (!partial && graph.hasCycle) return 'allowed';
    const allowed = graph.complete ? false : this.oracle?.allows(initial, final);
    if (allowed === undefined) throw new BeyondReach('the specification has too many runs to try');
    return allowed ? 'allowed' : results;
  }
}
