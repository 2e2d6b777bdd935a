// Runs the actions of one module on the interpreter, in every way that a stock of values allows.
import type { Problem, Variable } from '../../core/core';
import type { Module } from '../../core/modules/module';
import { type Type, typeName, widen } from '../../logic/types';
import { BeyondReach, defaultValue, fitsType, showValue, type Value } from '../../logic/values';
import { charge } from '../../logic/work';
import { type Chooser, EveryChoice } from '../../semantics/interpreter/choices';
import { Evaluator, type Valuation } from '../../semantics/interpreter/evaluator';
import { Failure } from '../../semantics/interpreter/machine';
import { type Execution, Interpreter, type RunSettings } from '../../semantics/interpreter/run';
import { smallValues } from '../../semantics/interpreter/small-values';

/** The values of the constants and then of the module's variables. */
export type State = readonly Value[];

const STEPS = 20_000;
const FUEL = 200_000;
/** What it costs to set up a run and to file its end, which is most of the cost of a short one. */
const STEPS_TO_START = 40;
const MOST_RUNS = 256;

/** The values that are tried for an argument, a start or a choice. */
export class Stock {
  private readonly known = new Map<string, [readonly Value[], boolean]>();

  /** It has the first `size` small values of each type, and the `extras` of that type, by its name. */
  constructor(
    private readonly size: number,
    private readonly extras: ReadonlyMap<string, readonly Value[]> = new Map(),
  ) {}

  with(types: readonly Type[], values: readonly Value[]): Stock {
    const extras = new Map(this.extras);
    for (const [at, type] of types.entries()) {
      const name = typeName(widen(type));
      extras.set(name, [...(extras.get(name) ?? []), values[at]]);
    }
    return new Stock(this.size, extras);
  }

  /** With whether they are all its values. */
  readonly of = (type: Type): [readonly Value[], boolean] => {
    let found = this.known.get(typeName(type));
    if (!found) {
      const [small, isAll] = smallValues(type);
      const extras = (this.extras.get(typeName(widen(type))) ?? []).filter((value) => fitsType(value, type));
      const values = isAll ? small : [...small.slice(0, this.size), ...extras];
      found = [[...new Map(values.map((value) => [showValue(value), value])).values()], isAll];
      this.known.set(typeName(type), found);
    }
    return found;
  };
}

export interface Attempt {
  readonly execution: Execution;
  /** Missing unless the run has ended well. */
  readonly end?: { readonly state: State; readonly results: readonly Value[] };
  /** An endless run fails too. */
  readonly failure?: Failure;
}

export class Runner {
  readonly variables: readonly Variable[];
  readonly evaluator = new Evaluator(FUEL);
  private readonly interpreters: readonly Interpreter[];

  /** IMPL's annotations and invariants are claims, and those of SPEC are no part of its meaning. */
  constructor(
    readonly module: Module,
    constants: readonly Variable[],
    { variables }: Problem,
    private readonly isImplementation: boolean,
  ) {
    this.variables = [...constants, ...module.variables];
    this.interpreters = module.actions.map(
      (action) =>
        new Interpreter(
          { variables, alphabet: [...this.variables, ...action.arguments, ...action.results] },
          action.statement,
          isImplementation,
        ),
    );
  }

  private start(at: number, state: State, args: readonly Value[]): Value[] {
    return [...state, ...args, ...this.module.actions[at].results.map(({ type }) => defaultValue(type))];
  }

  /** Undefined where that cannot be worked out. */
  meetsPrecondition(at: number, state: State, args: readonly Value[]): boolean | undefined {
    this.evaluator.fuel = FUEL;
    const read = this.interpreters[at].atStart(this.start(at, state, args));
    try {
      return this.module.actions[at].pre.every((claim) => this.evaluator.holds(claim, read));
    } catch (error) {
      if (error instanceof BeyondReach) return undefined;
      throw error;
    }
  }

  private brokenInvariant(at: number, read: Valuation): Failure | undefined {
    const broken = this.isImplementation && this.module.invariants.find((claim) => !this.evaluator.holds(claim, read));
    if (!broken) return undefined;
    const after = at === 0 ? 'the initialisation' : `\`${this.module.actions[at].name}\``;
    return new Failure('invariant', broken.span, `this invariant fails after ${after}`, { broken, read });
  }

  run(at: number, state: State, args: readonly Value[], chooser: Chooser, observe?: RunSettings['observe']): Attempt {
    const { evaluator } = this;
    evaluator.fuel = FUEL;
    const execution = this.interpreters[at].run(this.start(at, state, args), {
      chooser,
      evaluator,
      steps: STEPS,
      observe,
    });
    const { ending, read } = execution;
    charge('step', STEPS_TO_START);
    if (ending.kind === 'failed') return { execution, failure: ending.failure };
    if (ending.kind === 'endless') {
      const { statement, from } = ending;
      const span =
        statement.kind === 'do' ? { ...statement.span, end: statement.arms[0].guard.span.end } : statement.span;
      const message = `this ${statement.kind === 'do' ? 'loop' : 'recursion'} can run for ever`;
      return {
        execution,
        failure: new Failure('termination', span, message, `it returns to the state of step ${from}`),
      };
    }
    if (ending.kind !== 'finished') return { execution };
    const values = (variables: readonly Variable[]): Value[] => variables.map((each) => read(each, 'now'));
    const end = { state: values(this.variables), results: values(this.module.actions[at].results) };
    try {
      return { execution, end, failure: this.brokenInvariant(at, read) };
    } catch (error) {
      if (!(error instanceof BeyondReach)) throw error;
      return { execution: { ...execution, ending: { kind: 'unfinished', why: error.message } } };
    }
  }

  /** `isAll` says that the action has no other run from this state. */
  everyRun(at: number, state: State, args: readonly Value[], stock: Stock): { attempts: Attempt[]; isAll: boolean } {
    const chooser = new EveryChoice(stock.of);
    const attempts: Attempt[] = [];
    do attempts.push(this.run(at, state, args, chooser));
    while (chooser.advance() && attempts.length < MOST_RUNS);
    const isCut =
      attempts.length === MOST_RUNS || attempts.some(({ execution }) => execution.ending.kind === 'unfinished');
    return { attempts, isAll: chooser.complete && !isCut };
  }
}
