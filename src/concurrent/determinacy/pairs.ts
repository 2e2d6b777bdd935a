// Two runs from one start that a property tells apart, found and replayed by the interpreter.

import type { Statement } from '../../core/core';
import { Random } from '../../logic/random';
import { showValue, type Value } from '../../logic/values';
import { Budget } from '../../logic/work';
import type { Outcome } from '../../result/result';
import type { Run } from '../../result/run';
import { type Choice, type Chooser, EveryChoice, recording, scripted } from '../../semantics/interpreter/choices';
import type { InterleavingJudge } from '../../semantics/interpreter/interleaving/judge';
import { RunGraph } from '../../semantics/interpreter/interleaving/run-graph';
import type { Judgement, Trial } from '../../semantics/interpreter/judge';
import { Failure } from '../../semantics/interpreter/machine';
import type { Execution } from '../../semantics/interpreter/run';
import { smallValues } from '../../semantics/interpreter/small-values';
import { jsonChoice, StepTable } from '../../semantics/interpreter/step-table';
import { headOf } from '../../sequential/proving/written';
import { constantsOf, Generator } from '../../sequential/refuting/generator';
import { refutation } from '../../sequential/refuting/refuter';
import { shrink } from '../../sequential/refuting/shrink';
import type { Task } from '../../sequential/task';
import { diagnose } from '../../source/diagnostic';
import type { Span } from '../../source/source';
import { withColumns } from '../fork/refuter';

/** Without a specification, runs are told apart by their final states. With one, by whether they meet it. */
export type Criterion = 'final state' | 'specification';

/** The first is one that ends, or that meets the specification. */
export type Pair = readonly [Trial, Trial];

const STEPS = 3000;
const RANDOM_RUNS = 6;
const GRAPH_WORK = 40_000;
const WORK_FOR_SMALLER = 1000;
const FAILS = 'fails';

export class Pairs {
  /** Runs that are fine, from starts that also have a run which did not end in time. */
  readonly besideUnfinished: Trial[] = [];
  private readonly random = new Random(3);
  private readonly constants: readonly bigint[];

  constructor(
    private readonly task: Task,
    private readonly judge: InterleavingJudge,
    private readonly criterion: Criterion,
  ) {
    this.constants = constantsOf(task.problem);
  }

  private classOf({ kind, execution }: Judgement): string | undefined {
    if (kind !== 'fine' || !execution) return kind === 'violation' ? FAILS : undefined;
    const { alphabet } = this.task.problem;
    return this.criterion === 'final state' ? showValue(alphabet.map((each) => execution.read(each, 'now'))) : kind;
  }

  private *runsFrom(initial: readonly Value[], seeds: readonly Trial[], budget: Budget): Iterable<Judgement> {
    const { judge } = this;
    const replay = (choices: Trial['choices'], steps: number): Judgement =>
      judge.replay({ initial, choices }, steps, undefined, () => budget.isSpent);
    for (const { choices } of seeds) yield replay(choices, 100 * STEPS);
    yield replay([], STEPS);
    const graph = new RunGraph(
      judge.interpreter.configure(initial, judge.evaluator),
      () => new EveryChoice(smallValues),
      GRAPH_WORK,
      () => budget.isSpent,
    );
    for (const { choices } of graph.tips()) yield replay(choices, STEPS);
    for (let run = 0; run < (graph.complete ? 0 : RANDOM_RUNS) && !budget.isSpent; run++)
      yield judge.judge(initial, {
        chooser: new Generator(this.random, this.constants, 2 ** run),
        steps: STEPS / 4,
        thorough: true,
      });
  }

  /** The choices of `seeds` are tried first. */
  from(initial: readonly Value[], seeds: readonly Trial[], budget: Budget): Pair | undefined {
    let first: { readonly trial: Trial; readonly kind: string } | undefined;
    let unfinished = false;
    for (const judgement of this.runsFrom(initial, seeds, budget)) {
      if (!judgement.execution) return undefined;
      const [kind, trial] = [this.classOf(judgement), { initial, choices: judgement.execution.choices }];
      unfinished ||= judgement.execution.ending.kind === 'unfinished';
      if (kind === undefined) continue;
      first ??= { trial, kind };
      if (kind !== first.kind) return first.kind === FAILS ? [trial, first.trial] : [first.trial, trial];
    }
    if (unfinished && first && first.kind !== FAILS) this.besideUnfinished.push(first.trial);
    return undefined;
  }

  /** The refutation, from as small a start as it can find. */
  refute(pair: Pair): Outcome {
    const { problem, session } = this.task;
    session.interim(this.describe(pair));
    const budget = new Budget(WORK_FOR_SMALLER);
    const found = new Map<readonly Value[], Pair>();
    const retry = ({ initial }: Trial): Trial | undefined => {
      const smaller = this.from(initial, pair, budget);
      if (smaller) found.set(initial, smaller);
      return smaller && { initial, choices: [] };
    };
    const types = problem.alphabet.map(({ type }) => type);
    const { initial } = shrink({ initial: pair[0].initial, choices: [] }, types, retry, () => budget.isSpent);
    return this.describe(found.get(initial) ?? pair);
  }

  /** A run as a counterexample shows it, with the reason why it fails if it does. */
  private shown(trial: Trial): Outcome {
    const table = new StepTable();
    const judgement = this.judge.replay(trial, 100 * STEPS, (read) => table.observer(read));
    const failure =
      judgement.kind === 'violation'
        ? judgement.failure
        : new Failure('nondeterminism', this.task.problem.program.span, '');
    const outcome = refutation(this.judge, trial, judgement.execution as Execution, table, failure);
    return judgement.kind === 'violation' ? outcome : { ...outcome, diagnostics: [] };
  }

  private describe([first, second]: Pair): Outcome {
    return this.beside(first, this.shown(second));
  }

  /** `second` shows a run from the same start that differs from the first. */
  beside(first: Trial, second: Outcome): Outcome {
    const counterexample = this.shown(first).counterexample as NonNullable<Outcome['counterexample']>;
    const { final, steps, repeatsFrom, choices } = second.counterexample as Run;
    const other = {
      ...(final && { final }),
      steps,
      ...(repeatsFrom !== undefined && { repeatsFrom }),
      ...(choices && { choices }),
    };
    const differences = Object.entries(counterexample.final ?? {})
      .filter(([name, value]) => final && JSON.stringify(final[name]) !== JSON.stringify(value))
      .map(([name, value]) =>
        `${name} = ${JSON.stringify(value)} or ${JSON.stringify(final?.[name])}`.replaceAll('"', ''),
      );
    const message =
      this.criterion === 'specification'
        ? 'of two runs from one start, the first meets the specification and the second does not'
        : final
          ? `two runs from one start end differently: ${differences.slice(0, 4).join(', ')}`
          : 'of two runs from one start, the first ends and the second does not';
    const reasons = second.diagnostics.map((each) => ({ ...each, message: `in the second run, ${each.message}` }));
    const parting = this.parting(first, other.choices ?? []) ?? this.task.problem.program.span;
    return withColumns({
      verdict: 'refuted',
      reason: 'nondeterminism',
      counterexample: { ...counterexample, other },
      diagnostics: [diagnose('error', parting, message, { label: 'the runs part here' }), ...reasons],
    });
  }

  /** The statement at which the trial first chooses otherwise than `others` say. */
  private parting(trial: Trial, others: NonNullable<Run['choices']>): Span | undefined {
    const differs = trial.choices.findIndex(
      (choice, at) => JSON.stringify(jsonChoice(choice)) !== JSON.stringify(others[at]),
    );
    const [script, made]: [Chooser, Choice[]] = [scripted(trial.choices), []];
    let span: Span | undefined;
    const step = (statement: Statement): void => {
      if (made.length > differs) span ??= statement.kind === 'do' ? headOf(statement) : statement.span;
    };
    this.judge.judge(trial.initial, {
      chooser: recording(script, made),
      steps: 100 * STEPS,
      observe: () => ({ step }),
      thorough: true,
    });
    return span;
  }
}
