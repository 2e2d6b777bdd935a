// The control points of a program: the places where a process can stand between two of its steps.
import type { Expr, Loop, Procedure, Statement, StatementOf, Variable } from '../../core/core';
import type { Effects } from '../../core/effects';
import { ownExprs, ownTargets, variablesIn } from '../../core/walk';
import { headOf } from '../../sequential/proving/written';
import type { Span } from '../../source/source';

export interface Access {
  /** Includes those that are written. */
  readonly mentioned: ReadonlySet<Variable>;
  readonly written: ReadonlySet<Variable>;
}

type Shape =
  /** `release` is the end of an `atomic`. While a stack holds one, no other process may step. */
  | { readonly kind: 'run' | 'aborted' | 'release'; readonly statement: Statement }
  | { readonly kind: 'then'; readonly first: Point; readonly rest: Point }
  /** The test of a loop's guards after a turn. */
  | { readonly kind: 'again'; readonly statement: Loop }
  /** `enter` begins a forked call, `return` checks a postcondition, and `bounded` holds the bound of an open call. */
  | { readonly kind: 'enter' | 'return' | 'bounded'; readonly procedure: Procedure };

export type Point = Shape & {
  readonly id: number;
  /** All that a process can touch before it is past this point. */
  readonly access: Access;
  /** The locals among those. */
  readonly locals: readonly Variable[];
};

const NO_ACCESS: Access = { mentioned: new Set(), written: new Set() };

function union<T>(a: ReadonlySet<T>, b: ReadonlySet<T>): ReadonlySet<T> {
  return [...a].every((item) => b.has(item)) ? b : new Set([...a, ...b]);
}

export function reading(exprs: readonly Expr[], written: readonly Variable[] = []): Access {
  const read = (['now', 'after'] as const).flatMap((moment) => [...variablesIn(exprs, moment)]);
  return { mentioned: new Set([...read, ...written]), written: new Set(written) };
}

/** What is evaluated on entry to a procedure. */
function entryExprs({ pre, post, bound }: Procedure): Expr[] {
  return [...pre, ...post, ...(bound?.parts ?? [])];
}

/** What the first step of a statement touches. */
function firstAccess(statement: Statement): Access {
  if (statement.kind === 'fork') return reading(statement.body.kind === 'call' ? statement.body.args : []);
  return reading(ownExprs(statement), ownTargets(statement));
}

/** The condition of the `await` at the point, if there is one. */
export function awaitedAt(point: Point): Expr | undefined {
  return point.kind === 'run' && point.statement.kind === 'atomic' ? point.statement.guard : undefined;
}

export function spanOf(point: Point): Span {
  if (point.kind === 'then') return spanOf(point.first);
  if ('procedure' in point) return point.procedure.span;
  return point.statement.kind === 'do' ? headOf(point.statement) : point.statement.span;
}

/** Makes each point once, so that points can be compared by identity. */
export class Points {
  private readonly made = new Map<object, Partial<Record<Shape['kind'], Point>>>();
  private readonly steps = new Map<Point, Access>();
  private count = 0;

  constructor(private readonly effects: Effects) {}

  private create(shape: Shape, access: Access): Point {
    const locals = [...access.mentioned].filter(({ scope }) => scope === 'local');
    return { ...shape, id: this.count++, access, locals };
  }

  private once(owner: object, kind: Shape['kind'], make: () => Point): Point {
    const known = this.made.get(owner) ?? {};
    this.made.set(owner, known);
    known[kind] ??= make();
    return known[kind];
  }

  private within(statement: Statement): Access {
    return { mentioned: this.effects.mentioned(statement), written: this.effects.assigned(statement) };
  }

  private sequence({ parts }: StatementOf<'sequence' | 'choice'>): Point {
    return parts
      .map((part) => this.run(part))
      .reduceRight((rest, first) =>
        this.create(
          { kind: 'then', first, rest },
          {
            mentioned: union(first.access.mentioned, rest.access.mentioned),
            written: union(first.access.written, rest.access.written),
          },
        ),
      );
  }

  run(statement: Statement): Point {
    return this.once(statement, 'run', () =>
      statement.kind === 'sequence' && statement.parts.length > 0
        ? this.sequence(statement)
        : this.create({ kind: 'run', statement }, this.within(statement)),
    );
  }

  again(statement: Loop): Point {
    return this.once(statement, 'again', () => this.create({ kind: 'again', statement }, this.run(statement).access));
  }

  marker(kind: 'aborted' | 'release', statement: Statement): Point {
    return this.once(statement, kind, () => this.create({ kind, statement }, NO_ACCESS));
  }

  ofProcedure(kind: 'enter' | 'return' | 'bounded', procedure: Procedure): Point {
    return this.once(procedure, kind, () => {
      if (kind !== 'enter') return this.create({ kind, procedure }, reading(kind === 'return' ? procedure.post : []));
      const { mentioned, written } = this.within(procedure.body);
      return this.create(
        { kind, procedure },
        { mentioned: union(reading(entryExprs(procedure)).mentioned, mentioned), written },
      );
    });
  }

  /** What the one step from this point touches. */
  stepAccess(point: Point): Access {
    let access = this.steps.get(point);
    if (!access) {
      if (point.kind === 'run' || point.kind === 'again') access = firstAccess(point.statement);
      else access = point.kind === 'enter' ? reading(entryExprs(point.procedure)) : point.access;
      this.steps.set(point, access);
    }
    return access;
  }
}
