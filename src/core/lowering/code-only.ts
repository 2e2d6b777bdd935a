import { reject } from '../../source/diagnostic';
import type { Source } from '../../source/source';
import type { Expr, PureFunction, Statement } from '../core';
import { allExprs, executableExprs, reachableStatements } from '../walk';

/** What the statement evaluates, less what only ghosts and lemmas see. */
function codeOf(statement: Statement): readonly Expr[] {
  if (statement.kind === 'call' && statement.procedure.isLemma) return [];
  if (statement.kind !== 'assign') return executableExprs(statement);
  const { targets, values } = statement;
  return targets.flatMap(({ variable, indices }, at) => (variable.ghost ? [] : [...indices, values[at] ?? []].flat()));
}

/** Rejects a program that leans on its specification, whose files are given, instead of computing the result. */
export function requireCodeOnly(program: Statement, specification: readonly Source[] = []): void {
  const checked = new Set<PureFunction>();
  const refuse = ({ span }: Expr | Statement, what: string): never =>
    reject(span, `--code-only does not allow ${what} in executable code`);

  function check(roots: readonly Expr[]): void {
    for (const expr of allExprs(roots)) {
      if ('binders' in expr)
        refuse(
          expr,
          `the quantifier \`${expr.kind === 'greatest' ? 'max' : expr.kind === 'least' ? 'min' : expr.kind}\``,
        );
      if (expr.kind === 'perm') refuse(expr, '`perm`');
      if (expr.kind !== 'call' || checked.has(expr.callee)) continue;
      if (specification.includes(expr.callee.span.source))
        refuse(expr, `the specification's function \`${expr.callee.name}\``);
      checked.add(expr.callee);
      check([expr.callee.body]);
    }
  }

  for (const statement of reachableStatements(program)) {
    if (statement.kind === 'specification' && !statement.frame.every(({ ghost }) => ghost))
      refuse(statement, 'a specification statement');
    if (
      statement.kind === 'call' &&
      !statement.procedure.isLemma &&
      specification.includes(statement.procedure.span.source)
    ) {
      refuse(statement, `the specification's procedure \`${statement.procedure.name}\``);
    }
    check(codeOf(statement));
  }
}
