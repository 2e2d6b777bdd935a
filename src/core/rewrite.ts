import type { Procedure, Statement } from './core';
import { mapChildren } from './walk';

/** Copies a program and the procedures that it calls. `change` sees each statement after its parts. */
export function rewrite(program: Statement, change: (statement: Statement) => Statement): Statement {
  const copies = new Map<Procedure, Procedure>();
  function copyOf(procedure: Procedure): Procedure {
    let copy = copies.get(procedure);
    if (!copy) {
      copy = { ...procedure };
      copies.set(procedure, copy);
      copy.body = visit(procedure.body);
    }
    return copy;
  }
  function visit(statement: Statement): Statement {
    const inner = mapChildren(statement, visit);
    return change(inner.kind === 'call' ? { ...inner, procedure: copyOf(inner.procedure) } : inner);
  }
  return visit(program);
}
