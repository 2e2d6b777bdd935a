// What one indivisible step does to the values, by the rules of the sequential encoder.
import { assignment } from '../../core/build';
import type { Bound, Expr, Loop, Procedure, Statement, StatementOf, TemporalClause, Variable } from '../../core/core';
import { variablesIn } from '../../core/walk';
import { falls } from '../../logic/builtins';
import type { Term } from '../../logic/term';
import { type ChoicePoint, Encoder, type Obligation } from '../../semantics/predicates/encoder';
import { Path } from '../../semantics/predicates/path';

export class Actions extends Encoder {
  protected loop(): never {
    throw new Error('a loop is more than one step');
  }

  protected callee(): never {
    throw new Error('a call is more than one step');
  }

  /** The obligations and choices since the last time. */
  drain(): { obligations: Obligation[]; choices: ChoicePoint[] } {
    this.unknowns.length = 0;
    return { obligations: this.obligations.splice(0), choices: this.choices.splice(0) };
  }

  /** An assignment, an assertion or a specification statement. */
  perform(statement: Statement, path: Path): void {
    this.execute(statement, path);
  }

  /** The value of the condition of an `await`, which must be defined. */
  awaited(condition: Expr, path: Path): Term {
    return this.values(path, [condition])[0];
  }

  holds(condition: Expr, path: Path): Term {
    return this.inState(path.state)(this.setting.vocabulary.holds(condition));
  }

  /** Whether the expression is defined, and its value. */
  meaningOf(expr: Expr, path: Path): Term[] {
    const { defined, value } = this.setting.vocabulary.meaning(expr);
    return [defined, value].map(this.inState(path.state));
  }

  always(clauses: readonly TemporalClause[], path: Path): void {
    this.claim(
      path,
      'temporal',
      'this always holds',
      clauses.map(({ condition }) => condition),
    );
  }

  neverAborts({ span }: Statement, path: Path, unless: Term): void {
    this.require(path, 'abort', span, 'the run does not abort here', unless);
  }

  /** Checks the annotations, where `before` is the bound at the start of the turn that has just ended. Returns the guards. */
  test(statement: StatementOf<'if'> | Loop, path: Path, before?: readonly Term[]): Term[] {
    if (statement.kind === 'do') this.arrive(statement, path, !before, before);
    return this.values(
      path,
      statement.arms.map(({ guard }) => guard),
    );
  }

  boundOf(owner: { readonly bound?: Bound }, path: Path): Term[] {
    return this.measure(path, owner.bound) ?? [];
  }

  /** The values of the arguments. The state is left as it was. */
  pass({ procedure: { parameters }, args, span }: StatementOf<'call'>, path: Path): Term[] {
    const inner = new Path(new Map(path.state), path.reach);
    this.execute(assignment(parameters, args, span), inner);
    path.assume(inner.passes);
    return parameters.map((parameter) => inner.state.get(parameter) as Term);
  }

  /** With the parameters bound. `above` is the bound of the innermost open call in the group. Returns this call's. */
  enter(procedure: Procedure, path: Path, above?: readonly Term[]): Term[] {
    const { name, pre, bound } = procedure;
    this.claim(path, 'assertion', `the precondition of \`${name}\` holds`, pre);
    if (!bound || !this.effects.boundGroup(procedure)) return [];
    const measure = this.boundOf(procedure, path);
    if (above) this.require(path, 'bound', bound.span, 'the bound falls, from 0 or more', falls(above, measure));
    return measure;
  }

  /** The variables whose values on entry the postcondition needs. */
  remembered({ post }: Procedure): Variable[] {
    return [...variablesIn(post, 'now')];
  }

  leave(procedure: Procedure, path: Path, held: readonly Term[]): void {
    const before = new Map(this.remembered(procedure).map((variable, at) => [variable, held[at]]));
    const title = `the postcondition of \`${procedure.name}\` holds`;
    this.claim(path, 'assertion', title, procedure.post, this.inState(before, path.state));
  }
}
