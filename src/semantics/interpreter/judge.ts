import type { Expr, Problem, ProgramSpecification, Statement, Variable } from '../../core/core';
import { BeyondReach, sameValue, showValue, type Value } from '../../logic/values';
import { type Choice, EveryChoice, scripted } from './choices';
import { Evaluator, type QuantifierOracle, type Valuation } from './evaluator';
import { Failure } from './machine';
import { type Execution, Interpreter, type RunSettings } from './run';
import { smallValues } from './small-values';

/** A start, in the order of the alphabet, and the choices of one run from it. */
export interface Trial {
  readonly initial: readonly Value[];
  readonly choices: readonly Choice[];
}

/** Answers what no amount of running can. Undefined means that it cannot tell. */
export interface Oracle {
  readonly quantifier: QuantifierOracle;
  /** Whether the SPEC program allows anything from this start, or else these final values, if there are any. */
  allows(initial: readonly Value[], final?: readonly Value[]): boolean | undefined;
}

export type Judgement =
  /** The specification asks nothing of this start. */
  | { readonly kind: 'excluded'; readonly execution?: undefined }
  | { readonly kind: 'fine' | 'unsure'; readonly execution?: Execution }
  | { readonly kind: 'violation'; readonly failure: Failure; readonly execution: Execution };

export type Trying = Omit<RunSettings, 'evaluator' | 'pastRepeats'>;

const FUEL_PER_STEP = 20;
const LEAST_FUEL = 20_000;

/** Holds single runs of IMPL against SPEC, by the interpreter alone. */
export class Judge {
  readonly interpreter: Interpreter;
  readonly evaluator: Evaluator;
  private readonly reference?: Interpreter;

  constructor(
    readonly problem: Problem,
    protected readonly oracle?: Oracle,
    interpreterFor = (program: Statement, checksAnnotations: boolean): Interpreter =>
      new Interpreter(problem, program, checksAnnotations),
  ) {
    const { specification } = problem;
    this.interpreter = interpreterFor(problem.program, true);
    this.evaluator = new Evaluator(LEAST_FUEL, oracle?.quantifier);
    if (specification.kind === 'program') this.reference = interpreterFor(specification.program, false);
  }

  replay(
    { initial, choices }: Trial,
    steps: number,
    observe?: Trying['observe'],
    interrupted?: Trying['interrupted'],
  ): Judgement {
    return this.judge(initial, { chooser: scripted(choices), steps, observe, interrupted, thorough: true });
  }

  judge(initial: readonly Value[], trying: Trying): Judgement {
    const { specification, partial } = this.problem;
    this.evaluator.fuel = LEAST_FUEL + trying.steps * FUEL_PER_STEP;
    let execution: Execution | undefined;
    try {
      if (specification.kind === 'predicate' && this.firstBroken(specification.pre, this.interpreter.atStart(initial)))
        return { kind: 'excluded' };
      execution = this.interpreter.run(initial, {
        ...trying,
        evaluator: this.evaluator,
        pastRepeats: partial ? ['do', 'call'] : [],
      });
      const { kind } = execution.ending;
      if (kind === 'blocked' || kind === 'unfinished') return { kind: 'unsure', execution };
      const failure = this.failureOf(execution);
      if (!failure && kind !== 'finished') return { kind: 'fine', execution };
      const fault =
        specification.kind === 'program'
          ? this.againstProgram(specification, initial, execution, trying.steps, failure)
          : (failure ?? this.againstPost(specification.post, execution));
      return fault ? { kind: 'violation', failure: fault, execution } : { kind: 'fine', execution };
    } catch (error) {
      if (error instanceof BeyondReach) return { kind: 'unsure', execution };
      throw error;
    }
  }

  /** Whether the specification certainly forbids an endless run from this start. */
  demandsEnd(initial: readonly Value[], steps: number): boolean {
    const { specification } = this.problem;
    this.evaluator.fuel = LEAST_FUEL + steps * FUEL_PER_STEP;
    try {
      if (specification.kind === 'predicate')
        return !this.firstBroken(specification.pre, this.interpreter.atStart(initial));
      return this.searchReference(specification, initial, steps) !== 'allowed';
    } catch (error) {
      if (error instanceof BeyondReach) return false;
      throw error;
    }
  }

  private firstBroken(claims: readonly Expr[], read: Valuation): Expr | undefined {
    return claims.find((claim) => !this.evaluator.holds(claim, read));
  }

  /** What makes the run `true`, in Hoare's sense. `--partial` forgives the two ways of not stopping. */
  protected failureOf({ ending }: Execution): Failure | undefined {
    const { partial } = this.problem;
    if (ending.kind === 'failed') return partial && ending.failure.reason === 'abort' ? undefined : ending.failure;
    if (ending.kind !== 'endless' || partial) return undefined;
    const { statement, from } = ending;
    const span =
      statement.kind === 'do' ? { ...statement.span, end: statement.arms[0].guard.span.end } : statement.span;
    return new Failure(
      'termination',
      span,
      `this ${statement.kind === 'do' ? 'loop' : 'recursion'} can run for ever`,
      `it returns to the state of step ${from}`,
    );
  }

  private againstPost(post: readonly Expr[], execution: Execution): Failure | undefined {
    const read: Valuation = (variable, moment) => execution.read(variable, moment === 'after' ? 'now' : 'start');
    const broken = this.firstBroken(post, read);
    return (
      broken && new Failure('postcondition', broken.span, 'this part of the postcondition fails', { broken, read })
    );
  }

  private againstProgram(
    specification: ProgramSpecification,
    initial: readonly Value[],
    execution: Execution,
    steps: number,
    failure?: Failure,
  ): Failure | undefined {
    const { observed, program } = specification;
    const final = observed.map((variable) => execution.read(variable, 'now'));
    const found = this.searchReference(specification, initial, steps, failure ? undefined : final);
    if (found === 'allowed' || failure) return found === 'allowed' ? undefined : failure;
    const differing = observed.flatMap((variable, at) =>
      found.some((result) => !sameValue(result[at], final[at])) || found.length === 0 ? [{ variable, at }] : [],
    );
    const show = (values: readonly Value[]): string =>
      differing
        .map(({ variable, at }: { variable: Variable; at: number }) => `${variable.name} = ${showValue(values[at])}`)
        .join(', ');
    const instead =
      found.length === 0 ? '' : `; it can end with ${[...new Set(found.map(show))].slice(0, 3).join(', or with ')}`;
    return new Failure(
      'postcondition',
      program.span,
      'the specification has no run with this result',
      `it cannot end with ${show(final) || 'any result'}${instead}`,
    );
  }

  /** Runs SPEC in every way. Returns some of its results if it does not allow `final`, or without that, a failure. */
  protected searchReference(
    { observed }: ProgramSpecification,
    initial: readonly Value[],
    steps: number,
    final?: readonly Value[],
  ): 'allowed' | Value[][] {
    const chooser = new EveryChoice(smallValues);
    const results: Value[][] = [];
    // Beyond a repeated state a loop has no new results, but a recursion may.
    const pastRepeats = this.problem.partial ? (['call'] as const) : [];
    let [left, complete] = [4 * steps, true];
    do {
      const execution = (this.reference as Interpreter).run(initial, {
        chooser,
        evaluator: this.evaluator,
        steps: left,
        pastRepeats,
      });
      left -= execution.steps + 1;
      if (this.failureOf(execution)) return 'allowed';
      complete &&= execution.ending.kind !== 'unfinished' && left > 0;
      if (execution.ending.kind !== 'finished') continue;
      const result = observed.map((variable) => execution.read(variable, 'now'));
      if (final && sameValue(result, final)) return 'allowed';
      if (results.length < 20) results.push(result);
    } while (complete && chooser.advance());
    const allowed = complete && chooser.complete ? false : this.oracle?.allows(initial, final);
    if (allowed === undefined) throw new BeyondReach('the specification has too many runs to try');
    return allowed ? 'allowed' : results;
  }
}
