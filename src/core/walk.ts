import type { Bound, Expr, Moment, Procedure, Statement, Variable } from './core';

export function argsOf(expr: Expr): readonly Expr[] {
  return 'args' in expr ? expr.args : [];
}

/** The expressions and all their parts, outermost first. It does not enter the functions that they call. */
export function allExprs(roots: readonly Expr[]): Expr[] {
  const found = [...roots];
  for (const expr of found) for (const arg of argsOf(expr)) found.push(arg);
  return found;
}

/** The operands of `and`, through any nesting. */
export function conjunctsOf(expr: Expr): Expr[] {
  return expr.kind === 'and' ? expr.args.flatMap(conjunctsOf) : [expr];
}

/** The state variables that the expressions read, at the given moment or at any. */
export function variablesIn(roots: readonly Expr[], moment?: Moment): Set<Variable> {
  const read = allExprs(roots).flatMap((expr) =>
    expr.kind === 'variable' && (!moment || expr.moment === moment) ? [expr.variable] : [],
  );
  return new Set(read.filter(({ scope }) => scope !== 'bound'));
}

/** Copies an expression, letting `replace` stand in for any part. */
export function mapExpr(expr: Expr, replace: (part: Expr) => Expr | undefined): Expr {
  const replaced = replace(expr);
  if (replaced || !('args' in expr)) return replaced ?? expr;
  const args = expr.args.map((arg) => mapExpr(arg, replace));
  if (!('binders' in expr)) return { ...expr, args };
  const binders = expr.binders.map(({ variable, lower, upper }) => {
    const [low, high] = [lower, upper].map((limits) =>
      limits.map((limit) => ({ ...limit, value: mapExpr(limit.value, replace) })),
    );
    return { variable, lower: low, upper: high };
  });
  return { ...expr, args, binders };
}

export function children(statement: Statement): readonly Statement[] {
  if ('parts' in statement) return statement.parts;
  if ('body' in statement) return [statement.body];
  if (!('arms' in statement)) return [];
  const bodies = statement.arms.map(({ body }) => body);
  return statement.kind === 'if' && statement.otherwise ? [...bodies, statement.otherwise] : bodies;
}

/** Copies one level of a statement, with `change` applied to each of its children. */
export function mapChildren(statement: Statement, change: (child: Statement) => Statement): Statement {
  if ('parts' in statement) return { ...statement, parts: statement.parts.map(change) };
  if ('body' in statement) return { ...statement, body: change(statement.body) };
  if (!('arms' in statement)) return statement;
  const arms = statement.arms.map(({ guard, body }) => ({ guard, body: change(body) }));
  return statement.kind === 'if' && statement.otherwise
    ? { ...statement, arms, otherwise: change(statement.otherwise) }
    : { ...statement, arms };
}

/** The statement and all within it, in the order of the text. It does not enter the procedures that they call. */
export function statementsIn(root: Statement): Statement[] {
  const found: Statement[] = [];
  const pending = [root];
  for (let statement = pending.pop(); statement; statement = pending.pop()) {
    found.push(statement);
    for (const child of children(statement).toReversed()) pending.push(child);
  }
  return found;
}

export function callees(root: Statement): Procedure[] {
  return [
    ...new Set(statementsIn(root).flatMap((statement) => (statement.kind === 'call' ? [statement.procedure] : []))),
  ];
}

export function reachableProcedures(root: Statement): Procedure[] {
  const found = new Set(callees(root));
  for (const procedure of found) for (const callee of callees(procedure.body)) found.add(callee);
  return [...found];
}

/** Every statement that a run of `root` could meet, through calls too. */
export function reachableStatements(root: Statement): Statement[] {
  return [root, ...reachableProcedures(root).map(({ body }) => body)].flatMap(statementsIn);
}

/** The expressions that the statement itself evaluates to do its work. */
export function executableExprs(statement: Statement): readonly Expr[] {
  if (statement.kind === 'assign') {
    return [
      ...statement.targets.flatMap(({ indices }) => indices),
      ...statement.values.filter((value) => value !== undefined),
    ];
  }
  if (statement.kind === 'atomic') return statement.guard ? [statement.guard] : [];
  return 'arms' in statement
    ? statement.arms.map(({ guard }) => guard)
    : statement.kind === 'call'
      ? statement.args
      : [];
}

function contractOf({ pre, post, bound }: { pre: readonly Expr[]; post: readonly Expr[]; bound?: Bound }): Expr[] {
  return [...pre, ...post, ...(bound?.parts ?? [])];
}

/** The claims that the statement itself makes; for a call, the procedure's contract. */
export function claimedExprs(statement: Statement): readonly Expr[] {
  if ('condition' in statement) return [statement.condition];
  if (statement.kind === 'do') return [...statement.invariants, ...(statement.bound?.parts ?? [])];
  if (statement.kind === 'specification') return contractOf(statement);
  return statement.kind === 'call' ? contractOf(statement.procedure) : [];
}

export function ownExprs(statement: Statement): Expr[] {
  return [...executableExprs(statement), ...claimedExprs(statement)];
}

export function ownTargets(statement: Statement): readonly Variable[] {
  if (statement.kind === 'assign') return statement.targets.map(({ variable }) => variable);
  return statement.kind === 'specification' ? statement.frame : [];
}

/** Whether the text leaves a choice open, so that a start may have several runs. */
export function chooses(statement: Statement): boolean {
  return reachableStatements(statement).some(
    (each) =>
      each.kind === 'choice' ||
      each.kind === 'specification' ||
      ('arms' in each && each.arms.length > 1) ||
      (each.kind === 'assign' && each.values.includes(undefined)) ||
      (each.kind === 'local' && each.arbitrary),
  );
}
