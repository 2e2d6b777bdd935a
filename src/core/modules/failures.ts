// Once SPEC can fail it allows anything, so a proof need follow only those of its runs that do not.
import { BOOL, INT } from '../../logic/types';
import type { Span } from '../../source/source';
import { assignment, compare, constant, declaring, logical, reference, sequence } from '../build';
import type { Expr, Procedure, Statement, StatementOf, Variable, Variables } from '../core';
import { repeats } from '../effects';
import { mayBeUndefined } from '../ranges';
import { executableExprs, mapChildren, mapExpr } from '../walk';

export function assuming(claims: readonly Expr[], span: Span): Statement[] {
  return claims.map((condition) => ({ kind: 'assume', condition, span }));
}

/** With these values in the place of the variables at that moment. */
export function substituted(expr: Expr, variables: readonly Variable[], values: readonly Expr[], moment = 'now'): Expr {
  return mapExpr(expr, (part) =>
    part.kind === 'variable' && part.moment === moment ? values[variables.indexOf(part.variable)] : undefined,
  );
}

function isDefined(expr: Expr): Expr[] {
  return mayBeUndefined(expr) ? [logical('holds', [compare(expr, '=', expr, expr.span)], expr.span)] : [];
}

function fits(value: Expr | undefined, { type }: Pick<Variable, 'type'>): Expr[] {
  return value && type.kind === 'nat' ? [compare(value, '>=', constant(0n, value.span), value.span)] : [];
}

export function elementOf(array: Expr, position: Expr): Expr {
  const type = array.type.kind === 'array' ? array.type.element : INT;
  return { kind: 'index', args: [array, position], type, span: position.span };
}

function inRange({ targets }: StatementOf<'assign'>): Expr[] {
  return targets.flatMap(({ variable, indices, span }, at) => {
    // An earlier target may have changed the lengths.
    const earlier = targets.slice(0, at).filter((each) => each.variable === variable);
    const isSettled = earlier.every((each) => each.indices.length >= indices.length);
    return isSettled ? isDefined(indices.reduce(elementOf, reference(variable, span))) : [];
  });
}

/** Conditions without which the statement's own step fails. They need not be all. */
export function neededBy(statement: Statement): Expr[] {
  const defined = executableExprs(statement).flatMap(isDefined);
  switch (statement.kind) {
    case 'abort':
      return [constant(false, statement.span)];
    case 'assert':
      return [statement.condition];
    case 'specification':
      return [...statement.pre];
    case 'assign':
      return [
        ...defined,
        ...statement.targets.flatMap((each, at) => fits(statement.values[at], each)),
        ...inRange(statement),
      ];
    case 'if': {
      const guards = statement.arms.map(({ guard }) => guard);
      return statement.otherwise
        ? defined
        : [...defined, { kind: 'or', args: guards, type: BOOL, span: statement.span }];
    }
    case 'call': {
      const { procedure, args } = statement;
      const passed = procedure.parameters.flatMap((each, at) => fits(args[at], each));
      return [...defined, ...passed, ...procedure.pre.map((claim) => substituted(claim, procedure.parameters, args))];
    }
    default:
      return defined;
  }
}

/** A specification statement that need not have a result. */
function anyResult({ frame, post, span }: StatementOf<'specification'>, variables: Variables): Statement {
  const copies = frame.map(({ name, type }) => variables.create(name, type, 'local', { hidden: true }));
  const values = copies.map((each) => reference(each, span));
  const others = (claim: Expr): Expr =>
    mapExpr(claim, (part) =>
      part.kind === 'variable' && part.moment === 'after' ? { ...part, moment: 'now' } : undefined,
    );
  const met = post.map((claim) => others(substituted(claim, frame, values, 'after')));
  const choose = assignment(
    copies,
    copies.map(() => undefined),
    span,
  );
  return declaring(copies, sequence([choose, ...assuming(met, span), assignment(frame, values, span)], span), span);
}

/**
 * The statement without runs that fail, and with no need for its loops to end. A failure that is left in can only stop a
 * proof. `hasRun` says that some run is known to get through, so that no specification statement need be feasible.
 */
export function withoutFailures(root: Statement, variables: Variables, hasRun: boolean): Statement {
  const copies = new Map<Procedure, Procedure>();
  function copyOf(procedure: Procedure): Procedure {
    let copy = copies.get(procedure);
    if (!copy) {
      // A contract is of use only where the body cannot stand in for it.
      copy = { ...procedure, post: repeats(procedure.body) ? procedure.post : [] };
      copies.set(procedure, copy);
      copy.body = visit(procedure.body);
    }
    return copy;
  }
  function visit(statement: Statement): Statement {
    const { span } = statement;
    const [needs, inner] = [assuming(neededBy(statement), span), mapChildren(statement, visit)];
    if (inner.kind === 'do') {
      const arms = inner.arms.map(({ guard, body }) => ({
        guard: mayBeUndefined(guard) ? logical('holds', [guard], guard.span) : guard,
        body: sequence([...needs, body], body.span),
      }));
      return sequence([{ ...inner, arms, mayRunForEver: true }, ...needs], span);
    }
    if (inner.kind === 'abort' || inner.kind === 'assert') return sequence(needs, span);
    if (inner.kind === 'call') return sequence([...needs, { ...inner, procedure: copyOf(inner.procedure) }], span);
    return sequence([...needs, inner.kind === 'specification' && hasRun ? anyResult(inner, variables) : inner], span);
  }
  return visit(root);
}
