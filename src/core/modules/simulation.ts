// Forward simulation as programs: each action of SPEC runs beside IMPL's, and a relation between their states is kept.

import { INT } from '../../logic/types';
import { BeyondReach } from '../../logic/values';
import { assignment, compare, constant, declaring, design, logical, reference, sequence } from '../build';
import type { Expr, Problem, Statement } from '../core';
import { repeats } from '../effects';
import { chooses } from '../walk';
import { Angel } from './angel';
import { assuming, withoutFailures } from './failures';
import type { Action, Modules } from './module';

export interface Client {
  readonly problem: Problem;
  /** For each operation, the statement that picks its arguments. */
  readonly picks: ReadonlyMap<Statement, number>;
}

export class Simulation {
  /** `around` has the variables of both modules as its alphabet. `relation` is to hold between calls. */
  constructor(
    private readonly modules: Modules,
    private readonly around: Problem,
    private readonly relation: readonly Expr[],
  ) {}

  /** SPEC goes first where it has no choice to make. Otherwise it chooses last, so as to follow IMPL. */
  private beside(own: Action, theirs: Action, abstract: Statement): Statement[] {
    const { variables } = this.around;
    const { span } = own;
    const agree = own.results.map((each, at) =>
      compare(reference(each, span), '=', reference(theirs.results[at], span), span),
    );
    const claims = (conditions: readonly Expr[]): Statement[] =>
      conditions.map((condition) => ({ kind: 'assert', condition, span }));
    const inStep = (): Statement[] => [withoutFailures(abstract, variables, false), own.statement, ...claims(agree)];
    if (!chooses(abstract) || repeats(abstract)) return inStep();
    try {
      const angel = new Angel(variables);
      const goal = [...agree, ...this.relation];
      const follows = angel.canReach(abstract, goal.length === 0 ? constant(true, span) : logical('and', goal, span));
      return [
        ...assuming([logical('not', [angel.canFail(abstract)], span)], span),
        own.statement,
        ...claims([{ ...follows, span }]),
        withoutFailures(abstract, variables, true),
        ...assuming(goal, span),
      ];
    } catch (error) {
      if (error instanceof BeyondReach) return inStep();
      throw error;
    }
  }

  /** The action at this position, which is 0 for the initialisation. */
  private step(at: number): Statement {
    const { implementation, specification } = this.modules;
    const [own, theirs] = [implementation.actions[at], specification?.actions[at]];
    const { span } = own;
    if (!specification || !theirs)
      return declaring(own.results, sequence([...assuming(own.pre, span), own.statement], span), span);
    // SPEC may start in any state, so that is one of its choices.
    const unset = at === 0 ? specification.unset : [];
    const choose =
      unset.length === 0
        ? []
        : [
            assignment(
              unset,
              unset.map(() => undefined),
              theirs.span,
            ),
          ];
    const both = this.beside(own, theirs, sequence([...choose, theirs.statement], theirs.span));
    return declaring([...theirs.results, ...own.results], sequence(both, span), span);
  }

  /** The initialisation establishes the relation, or an operation keeps it. Either way IMPL's results are SPEC's. */
  obligation(at: number): Problem {
    const { arguments: given, span } = this.modules.implementation.actions[at];
    const kept = this.relation.map((condition): Statement => ({ kind: 'assert', condition, span: condition.span }));
    return {
      ...this.around,
      alphabet: [...this.around.alphabet, ...given],
      program: sequence([this.step(at), ...kept], span),
      specification: { ...design(at === 0 ? [] : this.relation, [], span), preIsWritten: false },
    };
  }

  /** A program that makes any calls, any number of times. The relation is an invariant, which inference may strengthen. */
  client(): Client {
    const [{ span }, ...operations] = this.modules.implementation.actions;
    const picks = new Map<Statement, number>();
    const calls = operations.map(({ arguments: given, span: place }, at) => {
      const pick = assignment(
        given,
        given.map(() => undefined),
        place,
      );
      picks.set(pick, at + 1);
      return declaring(given, sequence([pick, this.step(at + 1)], place), place);
    });
    const variable = this.around.variables.create('calls_left', INT, 'local', { hidden: true });
    const left = reference(variable, span);
    const count = assignment([variable], [{ kind: '-', args: [left, constant(1n, span)], type: INT, span }], span);
    const any: Statement = calls.length > 1 ? { kind: 'choice', parts: calls, span } : sequence(calls, span);
    const arms = [{ guard: compare(left, '>', constant(0n, span), span), body: sequence([count, any], span) }];
    const loop: Statement = { kind: 'do', arms, invariants: this.relation, mayRunForEver: true, span };
    const program = sequence([this.step(0), { kind: 'local', variable, arbitrary: true, body: loop, span }], span);
    return { problem: { ...this.around, program, specification: design([], [], span) }, picks };
  }
}
