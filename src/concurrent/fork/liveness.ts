// Which locals of a process are dead: certain to be assigned before they are read again.
import type { Statement, Variable } from '../../core/core';
import { children, ownExprs, variablesIn } from '../../core/walk';
import type { Point, Points } from './points';
import { type Frame, framesOf } from './state';

/** What comes first, on the ways through some code. Undefined if some way does neither, and none reads first. */
type Fate = 'read' | 'assigned' | undefined;

export class Liveness {
  private readonly fates = new Map<Point, readonly Fate[]>();

  constructor(private readonly points: Points) {}

  private inStatement(statement: Statement, variable: Variable): Fate {
    if (!this.points.run(statement).access.mentioned.has(variable)) return undefined;
    if (variablesIn(ownExprs(statement)).has(variable)) return 'read';
    const inParts = (): Fate[] => children(statement).map((part) => this.inStatement(part, variable));
    switch (statement.kind) {
      case 'assign':
        return statement.targets.some((target) => target.variable === variable && target.indices.length > 0)
          ? 'read'
          : 'assigned';
      case 'sequence':
      case 'local':
      case 'atomic':
        return inParts().find((fate) => fate);
      case 'if':
      case 'choice':
      case 'do': {
        const fates = inParts();
        if (fates.includes('read')) return 'read';
        return statement.kind === 'do' || fates.includes(undefined) ? undefined : 'assigned';
      }
      default:
        return 'read';
    }
  }

  private atPoint(point: Point, variable: Variable): Fate {
    let rest = point;
    for (; rest.kind === 'then'; rest = rest.rest) {
      const fate = this.atPoint(rest.first, variable);
      if (fate) return fate;
    }
    if (!rest.access.mentioned.has(variable)) return undefined;
    return rest.kind === 'run' || rest.kind === 'again' ? this.inStatement(rest.statement, variable) : 'read';
  }

  /** The cells of a stack whose values can no longer matter to it. */
  deadCells(top: Frame): number[] {
    const fates = new Map<number, Fate>();
    for (const { point, cells } of framesOf(top)) {
      const own = this.fates.get(point) ?? point.locals.map((variable) => this.atPoint(point, variable));
      this.fates.set(point, own);
      for (const [at, cell] of cells.entries()) fates.set(cell, fates.get(cell) ?? own[at]);
    }
    return [...fates].flatMap(([cell, fate]) => (fate === 'read' ? [] : cell));
  }
}
