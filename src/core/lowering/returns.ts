// Puts `return` in terms of the other statements. Where the rest of a body can move into the one branch that goes on, it
// does. Elsewhere `return` sets a flag, which skips what follows and ends each loop without its checks.
import { INT } from '../../logic/types';
import { reject } from '../../source/diagnostic';
import type { Span } from '../../source/source';
import { assignment, constant, logical, reference, sequence } from '../build';
import type { Expr, Loop, Procedure, Statement, Variable } from '../core';
import { children, mapChildren, statementsIn } from '../walk';

function conjunctsOf(claim: Expr): Expr[] {
  return claim.kind === 'and' ? claim.args.flatMap(conjunctsOf) : [claim];
}

/** The `return`s of one body. */
export class Returns {
  /** What stands for each until `resolve`, with the assignment of the results that goes before it. */
  private readonly exits = new Set<Statement>();
  /** The `mu`s of this body, in which `return` also ends it. */
  readonly recursions = new Set<Procedure>();
  private readonly returning = new Set<Procedure>();
  private known = new Map<Statement, boolean>();
  private flag?: Variable;

  constructor(private readonly newFlag: () => Variable) {}

  exit(span: Span): Statement {
    const exit: Statement = { kind: 'skip', span };
    this.exits.add(exit);
    return exit;
  }

  private mayReturn(statement: Statement): boolean {
    let may = this.known.get(statement);
    if (may === undefined) {
      may =
        this.exits.has(statement) ||
        (statement.kind === 'call' && this.returning.has(statement.procedure)) ||
        children(statement).some((child) => this.mayReturn(child));
      this.known.set(statement, may);
    }
    return may;
  }

  /** False only if no run gets past the statement. */
  private goesOn(statement: Statement): boolean {
    if (this.exits.has(statement)) return false;
    if (statement.kind === 'do' || !this.mayReturn(statement)) return true;
    const parts = children(statement);
    const goesOn = (part: Statement): boolean => this.goesOn(part);
    return statement.kind === 'if' || statement.kind === 'choice' ? parts.some(goesOn) : parts.every(goesOn);
  }

  readonly isExit = (statement: Statement): boolean => this.exits.has(statement);

  private hasReturned(span: Span): Expr {
    this.flag ??= this.newFlag();
    return reference(this.flag, span);
  }

  private loop(loop: Loop): Loop {
    const unless = (expr: Expr): Expr => logical('not', [this.hasReturned(expr.span)], expr.span);
    const number = (value: bigint, otherwise: Expr): Expr => {
      const { span } = otherwise;
      return { kind: 'if', args: [this.hasReturned(span), constant(value, span), otherwise], type: INT, span };
    };
    const arms = loop.arms.map(({ guard, body }) => ({
      guard: logical('and', [unless(guard), guard], guard.span),
      body: this.without(body, true),
    }));
    const invariants = loop.invariants
      .flatMap(conjunctsOf)
      .map((claim) => logical('=>', [unless(claim), claim], claim.span));
    // The first part falls on the turn that returns, whatever the others do.
    const bound = loop.bound && {
      ...loop.bound,
      parts: [constant(1n, loop.bound.span), ...loop.bound.parts].map((part) => number(0n, part)),
    };
    return { ...loop, arms, invariants, bound, leftWhen: this.flag };
  }

  private inSequence(parts: readonly Statement[], span: Span, isWatched: boolean): Statement[] {
    const flat = (all: readonly Statement[]): Statement[] =>
      all.flatMap((each) => (each.kind === 'sequence' && this.mayReturn(each) ? flat(each.parts) : [each]));
    const all = flat(parts);
    const at = all.findIndex((part) => this.mayReturn(part));
    if (at < 0) return all;
    const [before, first, after] = [all.slice(0, at), all[at], all.slice(at + 1)];
    if (after.length === 0 || !this.goesOn(first)) return [...before, this.without(first, isWatched)];
    const onward = children(first).filter((branch) => this.goesOn(branch));
    if ((first.kind === 'if' || first.kind === 'choice') && onward.length === 1) {
      const moved = mapChildren(first, (branch) =>
        branch === onward[0] ? sequence([branch, ...after], branch.span) : branch,
      );
      return [...before, this.without(moved, isWatched)];
    }
    const arms = [{ guard: this.hasReturned(after[0].span), body: sequence([], span) }];
    const otherwise = sequence(this.inSequence(after, span, isWatched), span);
    return [...before, this.without(first, true), { kind: 'if', arms, otherwise, span: after[0].span }];
  }

  /** `isWatched` says that something later in the body must know whether this has returned. */
  private without(statement: Statement, isWatched: boolean): Statement {
    const { span } = statement;
    if (!this.mayReturn(statement)) return statement;
    if (this.exits.has(statement)) {
      if (!isWatched) return sequence([], span);
      this.hasReturned(span);
      return assignment([this.flag as Variable], [constant(true, span)], span);
    }
    if (statement.kind === 'fork') {
      const exit = statementsIn(statement).find((each) => this.exits.has(each)) ?? statement;
      reject(exit.span, 'a forked process cannot `return` from what forked it', 'fork a call of a procedure instead');
    }
    if (statement.kind === 'do') return this.loop(statement);
    if (statement.kind === 'sequence') return sequence(this.inSequence(statement.parts, span, isWatched), span);
    return mapChildren(statement, (child) => this.without(child, isWatched));
  }

  /** The body with no `return` left in it. */
  resolve(body: Statement): Statement {
    if (this.exits.size === 0) return body;
    for (let known = -1; known < this.returning.size; ) {
      known = this.returning.size;
      this.known = new Map();
      for (const each of this.recursions) if (this.mayReturn(each.body)) this.returning.add(each);
    }
    for (const each of this.returning) each.body = this.without(each.body, true);
    const plain = this.without(body, false);
    if (!this.flag) return plain;
    // The flag is false from the start, as every local is that is not arbitrary.
    return { kind: 'local', variable: this.flag, arbitrary: false, body: plain, span: body.span };
  }
}
