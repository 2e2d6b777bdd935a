// The program as its annotations describe it: a loop may be in any state that its invariant allows, and a call may do
// whatever its contract allows. The interpreter can run that, and so confirm that an annotation is too weak.
import { compare, constant, reference, sequence } from '../../core/build';
import type { Expr, Loop, Problem, Procedure, Statement, Variable } from '../../core/core';
import type { Effects } from '../../core/effects';
import { mapChildren, variablesIn } from '../../core/walk';
import { INT } from '../../logic/types';
import type { Span } from '../../source/source';

export class Abstraction {
  /** The copies of invariants that are checked on entry to their loops. */
  readonly onEntry = new Set<Expr>();
  /** The steps at which a run jumps to a state that only the annotations vouch for. */
  readonly jumps = new Set<Statement>();
  private readonly callees = new Map<Procedure, Procedure>();

  constructor(
    private readonly problem: Problem,
    private readonly effects: Effects,
  ) {}

  /** The main program, or else one procedure from any state that meets its precondition. */
  of(unit?: Procedure): Problem {
    const { problem } = this;
    return { ...problem, program: unit ? this.entered(unit) : this.abstracted(problem.program) };
  }

  private jump(frame: readonly Variable[], by: Statement, post: readonly Expr[], span: Span): Statement {
    const replaced = this.effects.replaced(by);
    const lengthOf = (array: Variable, moment: 'now' | 'after'): Expr => ({
      kind: 'length',
      args: [reference(array, span, moment)],
      type: INT,
      span,
    });
    const lengths = frame
      .filter((variable) => variable.type.kind === 'array' && !replaced.has(variable))
      .map((array) => compare(lengthOf(array, 'after'), '=', lengthOf(array, 'now'), span));
    const statement: Statement = { kind: 'specification', frame, pre: [], post: [...lengths, ...post], span };
    this.jumps.add(statement);
    return statement;
  }

  private assumed(claims: readonly Expr[]): Statement[] {
    return claims.map((condition) => ({ kind: 'assume', condition, span: condition.span }));
  }

  private loop(loop: Loop): Statement {
    const { span, leftWhen } = loop;
    const invariants = loop.invariants.map((invariant) => ({ ...invariant }));
    for (const copy of invariants) this.onEntry.add(copy);
    const entry: Loop = {
      kind: 'do',
      arms: [{ guard: constant(false, span), body: { kind: 'skip', span } }],
      invariants,
      span,
    };
    const changed = [...this.effects.assigned(loop)].filter((variable) => variable !== leftWhen);
    const turns = mapChildren(loop, (body) => this.abstracted(body));
    const rest = sequence([this.jump(changed, loop, [], span), ...this.assumed(loop.invariants), turns], span);
    const hasLeft = leftWhen && { guard: reference(leftWhen, span), body: { kind: 'skip', span } as const };
    return sequence([entry, hasLeft ? { kind: 'if', arms: [hasLeft], otherwise: rest, span } : rest], span);
  }

  private callee(procedure: Procedure): Procedure {
    const { body, post, span } = procedure;
    const isCut = post.length > 0 || this.effects.recursiveGroup(procedure);
    const copy = this.callees.get(procedure) ?? {
      ...procedure,
      body: isCut ? this.jump([...this.effects.assigned(body)], body, post, span) : this.abstracted(body),
    };
    this.callees.set(procedure, copy);
    return copy;
  }

  private abstracted(statement: Statement): Statement {
    if (statement.kind === 'do') return this.loop(statement);
    if (statement.kind === 'call') return { ...statement, procedure: this.callee(statement.procedure) };
    return mapChildren(statement, (child) => this.abstracted(child));
  }

  private entered(procedure: Procedure): Statement {
    const { parameters, pre, post, bound, body, span } = procedure;
    const { program, alphabet } = this.problem;
    const mentioned = [...this.effects.mentioned(body), ...variablesIn([...pre, ...post, ...(bound?.parts ?? [])])];
    const locals = [...new Set([...parameters, ...mentioned.filter(({ scope }) => scope === 'local')])];
    const assigned = this.effects.assigned(program);
    const call: Statement = {
      kind: 'call',
      procedure: { ...procedure, body: this.abstracted(body) },
      args: parameters.map((parameter) => reference(parameter, span)),
      span,
    };
    const start = this.jump(
      alphabet.filter((variable) => assigned.has(variable)),
      program,
      [],
      span,
    );
    return locals.reduceRight(
      (inner: Statement, variable): Statement => ({ kind: 'local', variable, arbitrary: true, body: inner, span }),
      sequence([start, ...this.assumed(pre), call, ...this.assumed([constant(false, span)])], span),
    );
  }
}
