import { reject } from '../../source/diagnostic';
import type { Source } from '../../source/source';
import type { Expr, PureFunction, Statement } from '../core';
import { allExprs, executableExprs, reachableStatements } from '../walk';

/** Rejects a program that leans on its specification instead of computing the result. */
export function requireCodeOnly(program: Statement, specification: Source | undefined): void {
  const checked = new Set<PureFunction>();
  const refuse = ({ span }: Expr | Statement, what: string): never =>
    reject(span, `--code-only does not allow ${what} in executable code`);

  function check(roots: readonly Expr[]): void {
    for (const expr of allExprs(roots)) {
      if ('binders' in expr) refuse(expr, `the quantifier \`${expr.kind}\``);
      if (expr.kind === 'perm') refuse(expr, '`perm`');
      if (expr.kind !== 'call' || checked.has(expr.callee)) continue;
      if (expr.callee.span.source === specification)
        refuse(expr, `the specification's function \`${expr.callee.name}\``);
      checked.add(expr.callee);
      check([expr.callee.body]);
    }
  }

  for (const statement of reachableStatements(program)) {
    if (statement.kind === 'specification') refuse(statement, 'a specification statement');
    if (statement.kind === 'call' && statement.procedure.span.source === specification) {
      refuse(statement, `the specification's procedure \`${statement.procedure.name}\``);
    }
    check(executableExprs(statement));
  }
}
