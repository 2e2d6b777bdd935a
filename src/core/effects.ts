import type { Span } from '../source/source';
import { cycles } from './components';
import type { Procedure, PureFunction, Statement, Variable } from './core';
import {
  allExprs,
  callees,
  children,
  claimedExprs,
  ownExprs,
  ownTargets,
  reachableProcedures,
  reachableStatements,
  variablesIn,
} from './walk';

export function calledFunctions({ body }: PureFunction): PureFunction[] {
  return allExprs([body]).flatMap((expr) => (expr.kind === 'call' ? [expr.callee] : []));
}

/** The variables that `own` finds in a statement and in all it calls, less those that it declares itself. */
function freeVariableAnalysis(
  procedures: readonly Procedure[],
  own: (statement: Statement) => Iterable<Variable>,
  inContract: (call: Statement) => Iterable<Variable> = () => [],
): (statement: Statement) => Set<Variable> {
  const summaries = new Map(procedures.map((procedure) => [procedure, new Set<Variable>()]));
  function collect(statement: Statement, found: Set<Variable>): Set<Variable> {
    const declared =
      statement.kind === 'local'
        ? [statement.variable]
        : statement.kind === 'call'
          ? statement.procedure.parameters
          : [];
    const hidden = declared.filter((variable) => !found.has(variable));
    if (statement.kind === 'call') {
      for (const variable of [...(summaries.get(statement.procedure) ?? []), ...inContract(statement)])
        found.add(variable);
    }
    for (const child of children(statement)) collect(child, found);
    for (const variable of hidden) found.delete(variable);
    for (const variable of own(statement)) found.add(variable);
    return found;
  }
  for (let grown = true; grown; ) {
    grown = false;
    for (const [{ body }, summary] of summaries) {
      const before = summary.size;
      for (const variable of collect(body, new Set())) summary.add(variable);
      grown ||= summary.size > before;
    }
  }
  return (statement) => collect(statement, new Set());
}

/** What the statements of one program may change and read, and which of its procedures recur. */
export class Effects {
  readonly procedures: readonly Procedure[];
  /** The groups of procedures that call each other. */
  readonly recursiveGroups: readonly (readonly Procedure[])[];
  readonly assigned: (statement: Statement) => Set<Variable>;
  /** Those that it may assign as a whole. Any other array keeps its length. */
  readonly replaced: (statement: Statement) => Set<Variable>;
  readonly mentioned: (statement: Statement) => Set<Variable>;
  private readonly declaredGroups = new Map<Span, object>();

  constructor(program: Statement) {
    this.procedures = reachableProcedures(program);
    this.recursiveGroups = cycles(this.procedures, ({ body }) => callees(body));
    this.assigned = freeVariableAnalysis(this.procedures, ownTargets);
    this.replaced = freeVariableAnalysis(this.procedures, (each) =>
      each.kind === 'assign'
        ? each.targets.filter(({ indices }) => indices.length === 0).map(({ variable }) => variable)
        : ownTargets(each),
    );
    this.mentioned = freeVariableAnalysis(
      this.procedures,
      (each) => [...ownTargets(each), ...variablesIn(each.kind === 'call' ? each.args : ownExprs(each))],
      (call) => variablesIn(claimedExprs(call)),
    );
    // The instances of one declaration share its span.
    const calls = new Map<Span, Span[]>();
    for (const { span, body } of this.procedures)
      calls.set(span, [...(calls.get(span) ?? []), ...callees(body).map((callee) => callee.span)]);
    for (const group of cycles(calls.keys(), (span) => calls.get(span) ?? [])) {
      for (const span of group) this.declaredGroups.set(span, group);
    }
  }

  recursiveGroup(procedure: Procedure): readonly Procedure[] | undefined {
    return this.recursiveGroups.find((group) => group.includes(procedure));
  }

  /** Stands for the recursive group of declarations within which a written bound must fall. */
  boundGroup(procedure: Procedure): object | undefined {
    return this.declaredGroups.get(procedure.span);
  }
}

/** Whether the program has a loop or a recursion. */
export function repeats(program: Statement): boolean {
  return (
    reachableStatements(program).some(({ kind }) => kind === 'do') || new Effects(program).recursiveGroups.length > 0
  );
}
