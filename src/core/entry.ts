// A call of a procedure from outside any program: to check a lemma, a file of declarations, or a module's operation.
import { declaring, design, reference } from './build';
import type { Expr, Problem, Procedure, Statement, Variable, Variables } from './core';
import { Effects } from './effects';
import { mapExpr } from './walk';

export interface Entry {
  readonly procedure: Procedure;
  /** New global variables, one for each parameter. */
  readonly arguments: readonly Variable[];
  /** The procedure's precondition, of those. */
  readonly pre: readonly Expr[];
  /** The procedure's outputs must be declared around it. */
  readonly call: Statement;
}

export function argumentsFor({ parameters }: Procedure, variables: Variables): Variable[] {
  return parameters.map(({ name, type }) => variables.create(name, type, 'global'));
}

export function entryOf(procedure: Procedure, given: readonly Variable[]): Entry {
  const { parameters, span } = procedure;
  const pre = procedure.pre.map((claim) =>
    mapExpr(claim, (part) =>
      part.kind === 'variable' && parameters.includes(part.variable)
        ? { ...part, variable: given[parameters.indexOf(part.variable)] }
        : undefined,
    ),
  );
  const call: Statement = { kind: 'call', procedure, args: given.map((each) => reference(each, span)), span };
  return { procedure, arguments: given, pre, call };
}

/** Does the procedure meet its contract, and end, from every state that meets its precondition? */
export function contractProblem(around: Problem, procedure: Procedure, outputs: readonly Variable[] = []): Problem {
  const entry = entryOf(procedure, argumentsFor(procedure, around.variables));
  const program = declaring(outputs, entry.call, procedure.span);
  const mentioned = new Effects(program).mentioned(program);
  return {
    ...around,
    alphabet: [...around.alphabet.filter((variable) => mentioned.has(variable)), ...entry.arguments],
    program,
    specification: design(entry.pre, [], procedure.span),
  };
}
