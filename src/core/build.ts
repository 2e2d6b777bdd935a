// Small constructors, for code that writes core programs itself.
import { BOOL, INT } from '../logic/types';
import type { Span } from '../source/source';
import type { Comparison, Expr, Moment, Predicate, Statement, Variable } from './core';

export function constant(value: bigint | boolean, span: Span): Expr {
  return { kind: 'literal', value, type: typeof value === 'boolean' ? BOOL : INT, span };
}

export function reference(variable: Variable, span: Span, moment: Moment = 'now'): Expr {
  return { kind: 'variable', variable, moment, type: variable.type, span };
}

export function logical(kind: 'and' | 'or' | '=>' | 'not' | 'holds', args: readonly Expr[], span: Span): Expr {
  return { kind, args, type: BOOL, span };
}

export function compare(left: Expr, comparison: Comparison, right: Expr, span: Span): Expr {
  return { kind: 'chain', comparisons: [comparison], args: [left, right], type: BOOL, span };
}

export function sequence(parts: readonly Statement[], span: Span): Statement {
  return parts.length === 1 ? parts[0] : { kind: 'sequence', parts, span };
}

export function assignment(
  variables: readonly Variable[],
  values: readonly (Expr | undefined)[],
  span: Span,
): Statement {
  const targets = variables.map((variable) => ({ variable, indices: [], type: variable.type, span }));
  return { kind: 'assign', targets, values, span };
}

/** The body with these variables as its locals. Each starts with the default value of its type. */
export function declaring(variables: readonly Variable[], body: Statement, span: Span): Statement {
  return variables.reduceRight(
    (inner: Statement, variable): Statement => ({ kind: 'local', variable, arbitrary: false, body: inner, span }),
    body,
  );
}

export function design(pre: readonly Expr[], post: readonly Expr[], span: Span): Predicate {
  return { kind: 'predicate', pre, post, preIsWritten: true, temporal: [], mustEnd: true, span };
}
