// Most readings of a timer serve only to set a delay, whose length makes no difference. Such a reading is taken as 0,
// which spares the search a choice and a symbol.
import { constant } from '../build';
import type { Expr, Variable } from '../core';
import { argsOf, variablesIn } from '../walk';
import { mapOwn, mapParts, type Process, processesIn, quietly } from './process';
import { numberIn } from './words';

/** Sorts the variables of an expression: those that can change only its value, and those that `matter` anyway. */
function sort(expr: Expr, passing: Set<Variable>, matter: Set<Variable>): void {
  const isTotal =
    ['+', '-', '*'].includes(expr.kind) || ((expr.kind === '/' || expr.kind === '%') && numberIn(expr.args[1]));
  if (expr.kind === 'variable') passing.add(expr.variable);
  else if (isTotal) for (const arg of argsOf(expr)) sort(arg, passing, matter);
  else for (const variable of variablesIn([expr])) matter.add(variable);
}

/** The variables whose values can be seen, or can change the course of a run. */
function relevantIn(processes: readonly Process[]): Set<Variable> {
  const matter = new Set<Variable>();
  const sources = new Map<Variable, Set<Variable>>();
  const note = (expr: Expr): Expr => {
    if (expr.kind === 'and') expr.args.forEach(note);
    // A timeout compares its end with itself, only to evaluate it.
    else if (expr.kind === 'chain' && expr.args.length === 2 && expr.args[0] === expr.args[1])
      sort(expr.args[0], new Set(), matter);
    else for (const variable of variablesIn([expr])) matter.add(variable);
    return expr;
  };
  for (const process of processes) {
    if (process.kind !== 'assign') {
      mapOwn(process, { expr: note });
      continue;
    }
    for (const [at, { variable, indices }] of process.targets.entries()) {
      indices.forEach(note);
      if (variable.scope === 'global') matter.add(variable);
      sources.set(variable, sources.get(variable) ?? new Set());
      sort(process.values[at], sources.get(variable) as Set<Variable>, matter);
    }
  }
  for (const variable of matter) for (const source of sources.get(variable) ?? []) matter.add(source);
  return matter;
}

export function withoutIdleReadings(root: Process): Process {
  const processes = processesIn(root);
  if (!processes.some(({ kind }) => kind === 'pick')) return root;
  const relevant = relevantIn(processes);
  const rewrite = (process: Process): Process =>
    process.kind === 'pick' && !relevant.has(process.frame[0])
      ? quietly(process.frame[0], constant(0n, process.span), process.span)
      : mapParts(process, rewrite);
  return rewrite(root);
}
