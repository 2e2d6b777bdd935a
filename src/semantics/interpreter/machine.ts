// The step relation of Hoare's §6, one indivisible step at a time.
import type { Bound, Expr, Loop, Procedure, Statement, StatementOf, Target, Variable } from '../../core/core';
import type { Effects } from '../../core/effects';
import { variablesIn } from '../../core/walk';
import { defaultValue, type Value } from '../../logic/values';
import type { Reason } from '../../result/verdict';
import type { Span } from '../../source/source';
import type { Chooser } from './choices';
import { checkFits, checkIndex, type Evaluator, Undefined, type Valuation } from './evaluator';

export interface Memory {
  readonly read: Valuation;
  write(variable: Variable, value: Value): void;
  /** Brings a local into scope, and returns what `unbind` needs to uncover the one before. */
  bind(variable: Variable, value: Value): unknown;
  unbind(variable: Variable, saved: unknown): void;
}

type Frame =
  | { readonly kind: 'run'; readonly statement: Statement }
  | { readonly kind: 'rest'; readonly parts: readonly Statement[]; readonly from: number }
  /** The test of a loop's guards after a turn, with the value that its bound had before the turn. */
  | { readonly kind: 'again'; readonly statement: Loop; readonly measure?: readonly bigint[] }
  | { readonly kind: 'unbind'; readonly variable: Variable; readonly saved: unknown }
  /** The end of an `atomic`. While a stack holds one, no other process may step. */
  | { readonly kind: 'release' }
  /** The first step of a forked call, whose arguments the parent has evaluated. */
  | { readonly kind: 'enter'; readonly statement: StatementOf<'call'>; readonly args: readonly Value[] }
  /** The bound of a call that was open where this process was forked. */
  | { readonly kind: 'inherited'; readonly procedure: Procedure; readonly measure: readonly bigint[] }
  | {
      readonly kind: 'return';
      readonly procedure: Procedure;
      readonly before: ReadonlyMap<Variable, Value>;
      readonly measure?: readonly bigint[];
    };

/** What remains to be done. It is never changed, so it can be kept and shared. */
export type Control = Frame & { readonly next: Control | undefined };

/** Ends a run that goes wrong. `broken` is the claim that does not hold under `read`, if there is one. */
export class Failure {
  constructor(
    readonly reason: Reason,
    readonly span: Span,
    readonly message: string,
    readonly detail?: { readonly broken: Expr; readonly read: Valuation } | string,
  ) {}
}

/** Ends a run that is not one: its choices do not meet a specification statement, or an assumption. */
export class Blocked {}

export interface Observer {
  /** `taken` is the position of the arm or side that the step chose, or -1 if no guard held. */
  step?(statement: Statement, written: readonly Variable[], taken?: number): void;
  /** Before each test of a loop's guards. `activation` is the same object for all turns of one execution. */
  head?(loop: Loop, first: boolean, activation: Control | undefined): void;
  enter?(procedure: Procedure): void;
  leave?(procedure: Procedure): void;
  /** Where there are several processes: before each step, and for the step that checks a postcondition. */
  schedule?(process: string): void;
  returns?(procedure: Procedure): void;
}

export interface World {
  readonly memory: Memory;
  readonly evaluator: Evaluator;
  readonly chooser: Chooser;
  readonly effects: Effects;
  /** False for SPEC, whose invariants and bounds are no part of its meaning. */
  readonly checksAnnotations: boolean;
  readonly observer?: Observer;
  /** Starts a process. With it, others may step between the end of a procedure's body and its postcondition. */
  readonly fork?: (child: Control) => void;
}

export function toRun(statement: Statement, next?: Control): Control {
  return { kind: 'run', statement, next };
}

function falls(before: readonly bigint[], after: readonly bigint[]): boolean {
  const changed = before.findIndex((part, at) => part !== after[at]);
  return changed >= 0 && changed < after.length && after[changed] < before[changed] && before[changed] >= 0n;
}

export class Machine {
  constructor(private readonly world: World) {}

  /** Takes the steps that nothing can observe, up to the next statement. Throws `Failure`. */
  settle(start: Control | undefined): Control | undefined {
    const { memory, fork } = this.world;
    let control = start;
    while (control) {
      const { next } = control;
      if (control.kind === 'unbind') {
        memory.unbind(control.variable, control.saved);
        control = next;
      } else if (control.kind === 'return') {
        if (fork && control.procedure.post.length > 0) break;
        control = this.leave(control);
      } else if (control.kind === 'inherited' || control.kind === 'release') {
        control = next;
      } else if (control.kind === 'rest') {
        const { parts, from } = control;
        control =
          from === parts.length
            ? next
            : toRun(parts[from], from + 1 < parts.length ? { kind: 'rest', parts, from: from + 1, next } : next);
      } else if (control.statement.kind === 'sequence')
        control = { kind: 'rest', parts: control.statement.parts, from: 0, next };
      else if (control.statement.kind === 'local' && !control.statement.arbitrary) {
        control = toRun(
          control.statement.body,
          this.bind(control.statement.variable, defaultValue(control.statement.variable.type), next),
        );
      } else break;
    }
    return control;
  }

  /** One step from a settled control. Throws `Failure` or `Blocked`. */
  step(control: Control): Control | undefined {
    try {
      if (control.kind === 'again') return this.loop(control.statement, control.next, false, control.measure);
      if (control.kind === 'enter') return this.enter(control.statement, control.args, control.next);
      if (control.kind === 'return') {
        this.world.observer?.returns?.(control.procedure);
        return this.leave(control);
      }
      return this.execute((control as Control & { kind: 'run' }).statement, control.next);
    } catch (error) {
      if (error instanceof Undefined)
        throw new Failure('undefined', error.span, 'this expression is undefined', error.cause);
      throw error;
    }
  }

  private execute(statement: Statement, next: Control | undefined): Control | undefined {
    const { chooser, evaluator, memory, observer } = this.world;
    switch (statement.kind) {
      case 'assign':
        this.assign(statement);
        return next;
      case 'if': {
        const taken = this.pickArm(statement);
        const body = statement.arms[taken]?.body ?? statement.otherwise;
        if (!body)
          throw new Failure(
            'abort',
            { ...statement.span, end: statement.span.start + 2 },
            'no guard of this `if` holds, so it aborts',
          );
        return toRun(body, next);
      }
      case 'do':
        return this.loop(statement, next, true);
      case 'choice': {
        const taken = chooser.branch(statement.parts.map((_, at) => at));
        observer?.step?.(statement, [], taken);
        return toRun(statement.parts[taken], next);
      }
      case 'local': {
        const rest = this.bind(statement.variable, chooser.value(statement.variable.type), next);
        observer?.step?.(statement, [statement.variable]);
        return toRun(statement.body, rest);
      }
      case 'specification':
        this.specification(statement);
        return next;
      case 'atomic':
        // Whoever schedules processes holds back one that would wait.
        if (statement.guard && !evaluator.value(statement.guard, memory.read))
          throw new Failure('deadlock', statement.guard.span, 'this `await` waits for ever');
        observer?.step?.(statement, []);
        return statement.body.kind === 'skip' ? next : toRun(statement.body, { kind: 'release', next });
      case 'call':
        return this.enter(
          statement,
          evaluator.passed(statement.args, statement.procedure.parameters, memory.read),
          next,
        );
    }
    observer?.step?.(statement, []);
    if (statement.kind === 'abort') throw new Failure('abort', statement.span, 'the run aborts here');
    if (statement.kind === 'assert') this.claim([statement.condition], 'assertion', 'this assertion fails');
    if (statement.kind === 'assume' && !evaluator.holds(statement.condition, memory.read)) throw new Blocked();
    if (statement.kind === 'fork') this.fork(statement.body, next);
    return next;
  }

  private fork(body: Statement, parent: Control | undefined): void {
    const { effects, evaluator, memory, fork } = this.world;
    if (!fork) throw new Error('a sequential run has met `fork`');
    let next: Control | undefined;
    for (const group of new Set(effects.procedures.map((each) => each.bound && effects.boundGroup(each)))) {
      const open = group && this.innermostBound(group, parent);
      if (open) next = { kind: 'inherited', ...open, next };
    }
    if (body.kind !== 'call') fork(toRun(body, next));
    else {
      const args = evaluator.passed(body.args, body.procedure.parameters, memory.read);
      fork({ kind: 'enter', statement: body, args, next });
    }
  }

  private innermostBound(
    group: object,
    control: Control | undefined,
  ): { procedure: Procedure; measure: readonly bigint[] } | undefined {
    for (let frame = control; frame; frame = frame.next) {
      if ('procedure' in frame && frame.measure && this.world.effects.boundGroup(frame.procedure) === group)
        return { procedure: frame.procedure, measure: frame.measure };
    }
    return undefined;
  }

  private leave({ procedure, before, next }: Control & { kind: 'return' }): Control | undefined {
    const { memory, observer } = this.world;
    const read: Valuation = (variable, moment) =>
      moment === 'now' ? (before.get(variable) as Value) : memory.read(variable, moment === 'after' ? 'now' : moment);
    this.claim(procedure.post, 'assertion', `the postcondition of \`${procedure.name}\` fails`, read);
    observer?.leave?.(procedure);
    return next;
  }

  private bind(variable: Variable, value: Value, next: Control | undefined): Control {
    return { kind: 'unbind', variable, saved: this.world.memory.bind(variable, value), next };
  }

  private claim(
    claims: readonly Expr[],
    reason: Reason,
    message: string,
    read: Valuation = this.world.memory.read,
  ): void {
    const broken = claims.find((each) => !this.world.evaluator.holds(each, read));
    if (broken) throw new Failure(reason, broken.span, message, { broken, read });
  }

  private assign(statement: StatementOf<'assign'>): void {
    const { evaluator, memory, chooser, observer } = this.world;
    const { targets, values } = statement;
    const paths = targets.map(({ indices }) => indices.map((each) => evaluator.integer(each, memory.read)));
    const results = values.map((value, at) =>
      value
        ? checkFits(evaluator.value(value, memory.read), targets[at].type, value.span)
        : chooser.value(targets[at].type),
    );
    const stored = (target: Target, whole: Value, path: readonly bigint[], value: Value): Value => {
      if (path.length === 0) return value;
      const array = whole as readonly Value[];
      const position = checkIndex(array, path[0], target.span);
      return array.with(position, stored(target, array[position], path.slice(1), value));
    };
    for (const [at, target] of targets.entries()) {
      memory.write(target.variable, stored(target, memory.read(target.variable, 'now'), paths[at], results[at]));
    }
    observer?.step?.(
      statement,
      targets.map(({ variable }) => variable),
    );
  }

  /** All guards are evaluated. Returns -1 if none holds. */
  private pickArm(statement: StatementOf<'if' | 'do'>): number {
    const { evaluator, memory, chooser, observer } = this.world;
    const enabled: number[] = [];
    for (const [at, { guard }] of statement.arms.entries()) if (evaluator.value(guard, memory.read)) enabled.push(at);
    const taken = enabled.length > 1 ? chooser.branch(enabled) : (enabled[0] ?? -1);
    observer?.step?.(statement, [], taken);
    return taken;
  }

  private measure(bound: Bound | undefined): bigint[] | undefined {
    if (!bound || !this.world.checksAnnotations) return undefined;
    try {
      return bound.parts.map((part) => this.world.evaluator.integer(part, this.world.memory.read));
    } catch (error) {
      if (error instanceof Undefined) throw new Failure('bound', error.span, 'this bound is undefined', error.cause);
      throw error;
    }
  }

  private requireFall(bound: Bound, before: readonly bigint[], after: readonly bigint[]): void {
    if (falls(before, after)) return;
    throw new Failure(
      'bound',
      bound.span,
      'this bound must fall, from a value of 0 or more',
      `it goes from ${before.join(', ')} to ${after.join(', ')}`,
    );
  }

  private loop(loop: Loop, next: Control | undefined, first: boolean, before?: readonly bigint[]): Control | undefined {
    if (this.world.checksAnnotations)
      this.claim(
        loop.invariants,
        'invariant',
        `this invariant fails ${first ? 'on entry to the loop' : 'after a turn'}`,
      );
    if (before) this.requireFall(loop.bound as Bound, before, this.measure(loop.bound) as bigint[]);
    this.world.observer?.head?.(loop, first, next);
    const taken = this.pickArm(loop);
    return taken < 0
      ? next
      : toRun(loop.arms[taken].body, { kind: 'again', statement: loop, measure: this.measure(loop.bound), next });
  }

  private specification(statement: StatementOf<'specification'>): void {
    const { evaluator, memory, chooser, observer } = this.world;
    this.claim(statement.pre, 'assertion', 'this precondition fails');
    const results = new Map(statement.frame.map((variable) => [variable, chooser.value(variable.type)]));
    const read: Valuation = (variable, moment) =>
      moment === 'after' ? (results.get(variable) ?? memory.read(variable, 'now')) : memory.read(variable, moment);
    if (!statement.post.every((each) => evaluator.holds(each, read))) throw new Blocked();
    for (const [variable, value] of results) memory.write(variable, value);
    observer?.step?.(statement, statement.frame);
  }

  /** Starts a call whose arguments have been evaluated. */
  private enter(statement: StatementOf<'call'>, args: readonly Value[], next: Control | undefined): Control {
    const { memory, effects, observer } = this.world;
    const { procedure } = statement;
    const rest = procedure.parameters.reduce(
      (below: Control | undefined, parameter, at) => this.bind(parameter, args[at], below),
      next,
    );
    observer?.step?.(statement, procedure.parameters);
    this.claim(procedure.pre, 'assertion', `the precondition of \`${procedure.name}\` fails`);
    const group = procedure.bound && effects.boundGroup(procedure);
    const measure = group && this.measure(procedure.bound);
    const above = group && this.innermostBound(group, next);
    if (above && measure) this.requireFall(procedure.bound as Bound, above.measure, measure);
    observer?.enter?.(procedure);
    const before = new Map(
      [...variablesIn(procedure.post, 'now')].map((variable) => [variable, memory.read(variable, 'now')]),
    );
    return toRun(procedure.body, { kind: 'return', procedure, before, measure, next: rest });
  }
}
