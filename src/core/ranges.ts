// Reads limits for a quantifier's variables off its range, so that it can be summed, and evaluated by counting.
import { typeContains } from '../logic/types';
import { compare } from './build';
import type { Binder, Expr, Limit, Quantified, Quantifier, Variable } from './core';
import { allExprs, argsOf } from './walk';

/** `small + gap <= large` */
interface Ordering {
  readonly small: Expr;
  readonly large: Expr;
  readonly gap: bigint;
}

function isPartial(expr: Expr): boolean {
  switch (expr.kind) {
    case 'index':
    case 'update':
    case 'field':
    case 'call':
    case 'slice':
    case 'repeat':
    case 'greatest':
    case 'least':
      return true;
    case '/':
    case '%':
    case '^': {
      const right = expr.args[1];
      return right.kind !== 'literal' || (right.value as bigint) <= 0n;
    }
    case 'construct':
      return typeContains(expr.type, ({ kind }) => kind === 'nat');
    default:
      return false;
  }
}

/** False only if the expression is certainly defined. */
export function mayBeUndefined(expr: Expr): boolean {
  return expr.kind !== 'holds' && (isPartial(expr) || argsOf(expr).some(mayBeUndefined));
}

/** In the order of evaluation, with each link of a chain by itself. */
function conjunctsOf(expr: Expr): Expr[] {
  if (expr.kind === 'and') return expr.args.flatMap(conjunctsOf);
  if (expr.kind !== 'chain') return [expr];
  return expr.comparisons.map((comparison, at) => compare(expr.args[at], comparison, expr.args[at + 1], expr.span));
}

function premisesOf(body: Expr): Expr[] {
  return body.kind === '=>' ? [...conjunctsOf(body.args[0]), ...premisesOf(body.args[1])] : [];
}

function orderingsIn(conjunct: Expr): Ordering[] {
  if (conjunct.kind !== 'chain' || conjunct.comparisons[0] === '!=') return [];
  const [comparison] = conjunct.comparisons;
  const [left, right] = conjunct.args;
  const gap = comparison === '<' || comparison === '>' ? 1n : 0n;
  const [rising, falling] = [
    { small: left, large: right, gap },
    { small: right, large: left, gap },
  ];
  return comparison === '=' ? [rising, falling] : [comparison[0] === '<' ? rising : falling];
}

/** `n` if the expression is `variable + n`. */
function offsetFrom(variable: Variable, expr: Expr): bigint | undefined {
  if (expr.kind === 'variable') return expr.variable === variable ? 0n : undefined;
  if ((expr.kind !== '+' && expr.kind !== '-') || expr.args[1].kind !== 'literal') return undefined;
  const inner = offsetFrom(variable, expr.args[0]);
  return inner === undefined ? undefined : inner + (expr.args[1].value as bigint) * (expr.kind === '+' ? 1n : -1n);
}

function mentionsAny(expr: Expr, variables: readonly Variable[]): boolean {
  return allExprs([expr]).some((part) => part.kind === 'variable' && variables.includes(part.variable));
}

/** Limits on one side of `variable` that are free of `unbound`, also by way of those: `i < j < n` limits `i`. */
function limitsOf(
  variable: Variable,
  side: 1n | -1n,
  orderings: readonly Ordering[],
  unbound: readonly Variable[],
  via: readonly Variable[],
): Limit[] {
  return orderings.flatMap(({ small, large, gap }) => {
    const [near, far] = side > 0n ? [small, large] : [large, small];
    const own = offsetFrom(variable, near);
    if (own === undefined) return [];
    const offset = -own - side * gap;
    if (!mentionsAny(far, unbound)) return [{ value: far, offset }];
    return via.flatMap((other) => {
      const step = offsetFrom(other, far);
      if (step === undefined) return [];
      const further = limitsOf(
        other,
        side,
        orderings,
        unbound,
        via.filter((each) => each !== other),
      );
      return further.map((limit) => ({ value: limit.value, offset: limit.offset + step + offset }));
    });
  });
}

const MOST_LINKED_VARIABLES = 5;

function bindersFrom(variables: readonly Variable[], conjuncts: readonly Expr[]): Binder[] {
  const orderings = conjuncts.flatMap(orderingsIn);
  return variables.map((variable, at) => {
    if (variable.type.kind !== 'int' && variable.type.kind !== 'nat') return { variable, lower: [], upper: [] };
    const via = variables.slice(at + 1, at + MOST_LINKED_VARIABLES);
    const [lower, upper] = ([-1n, 1n] as const).map((side) =>
      limitsOf(variable, side, orderings, variables.slice(at), via),
    );
    return { variable, lower, upper };
  });
}

export function isLimited({ lower, upper }: Binder): boolean {
  return lower.length > 0 && upper.length > 0;
}

/** What must hold, in the order of evaluation, for a value to matter to the quantifier. */
function guardsOf(kind: Quantifier, range: Expr, body: Expr): Expr[] {
  return [
    ...conjunctsOf(range),
    ...(kind === 'forall' ? premisesOf(body) : kind === 'exists' ? conjunctsOf(body) : []),
  ];
}

export function findLimits(
  kind: Quantifier,
  variables: readonly Variable[],
  range: Expr,
  body: Expr,
): { binders: Binder[]; definedOutside: boolean } {
  const conjuncts = guardsOf(kind, range, body);
  // A limit of the first variable is always evaluated, so it shows for itself whether it is defined.
  const isSafe = (conjunct: Expr): boolean => {
    const [{ lower, upper }] = bindersFrom(variables, [conjunct]);
    return lower.length + upper.length > 0 || !mayBeUndefined(conjunct);
  };
  const firstUnsafe = conjuncts.findIndex((conjunct) => !isSafe(conjunct));
  const early = bindersFrom(variables, firstUnsafe < 0 ? conjuncts : conjuncts.slice(0, firstUnsafe));
  if (early.every(isLimited)) return { binders: early, definedOutside: true };
  return { binders: bindersFrom(variables, conjuncts), definedOutside: false };
}

/**
 * Arrays and sets that tell all there is to know of a bound variable, so that trying their elements settles the quantifier.
 * Either the range holds only within one, or the variable is only ever looked up in them and `others` are all alike.
 */
export function collectionsFor(expr: Quantified, at: number): { collections: Expr[]; others: boolean } | undefined {
  const { variable } = expr.binders[at];
  const unbound = expr.binders.slice(at).map((binder) => binder.variable);
  const parts = allExprs(expr.args);
  const inner = parts.flatMap((part) => ('binders' in part ? part.binders.map((binder) => binder.variable) : []));
  const isVariable = (part: Expr): boolean => part.kind === 'variable' && part.variable === variable;
  const lookedUpIn = (part: Expr): Expr[] =>
    part.kind === 'member' && isVariable(part.args[0]) && !mentionsAny(part.args[1], [...unbound, ...inner])
      ? [part.args[1]]
      : [];
  const conjuncts = guardsOf(expr.kind, expr.args[0], expr.args[1]);
  const first = conjuncts.findIndex((part) => lookedUpIn(part).length > 0);
  if (first >= 0 && !conjuncts.slice(0, first).some(mayBeUndefined))
    return { collections: lookedUpIn(conjuncts[first]), others: false };
  const collections = parts.flatMap(lookedUpIn);
  const isOnlyLookedUp = collections.length > 0 && collections.length === parts.filter(isVariable).length;
  return isOnlyLookedUp && variable.type.kind === 'int' ? { collections, others: true } : undefined;
}
