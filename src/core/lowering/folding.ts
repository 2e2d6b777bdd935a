// Works out the arithmetic on literals in a named value, so that `N - 1` is as plain a number as `N`.
import type { Type } from '../../logic/types';
import { BeyondReach, checkLength, checkMagnitude, fitsType, raise } from '../../logic/values';
import { reject } from '../../source/diagnostic';
import { constant } from '../build';
import type { Expr } from '../core';

function numberOf(expr: Expr): bigint | undefined {
  if (expr.kind === 'literal') return typeof expr.value === 'bigint' ? expr.value : undefined;
  if (!['+', '-', '*', '^', 'negate'].includes(expr.kind) || !('args' in expr)) return undefined;
  const [a, b] = expr.args.map(numberOf);
  if (a === undefined || expr.kind === 'negate') return a && -a;
  if (b === undefined) return undefined;
  if (expr.kind === '^') return b < 0n ? undefined : raise(a, b);
  return checkMagnitude(expr.kind === '+' ? a + b : expr.kind === '-' ? a - b : a * b);
}

function withinLimits<T>(expr: Expr, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof BeyondReach) reject(expr.span, `this is beyond a limit: ${error.message}`);
    throw error;
  }
}

export function folded(expr: Expr, type: Type): Expr {
  const value = withinLimits(expr, () => numberOf(expr));
  if (value === undefined) return expr;
  if (!fitsType(value, type)) reject(expr.span, `${value} is not a value of the type nat`);
  return constant(value, expr.span);
}

/** Rejects a length that no run could hold, where the text shows it. */
export function requireModest(length: Expr): void {
  if (length.kind === 'literal') withinLimits(length, () => checkLength(length.value as bigint));
}
