// occam with its names resolved. PROCs cannot recur, so calls are written out, and each variable and channel is one thing.
import type { Span } from '../../source/source';
import type { Scalar } from '../../syntax/occam/tree';
import type { Expr, Target, Variable } from '../core';

export interface Shape {
  readonly base: Scalar;
  /** Outermost first. Only the environment's arrays may have a size that is not known. */
  readonly sizes: readonly (number | undefined)[];
}

export interface Channel extends Shape {
  readonly name: string;
  /** A declared channel is never visible. */
  readonly declared: boolean;
  readonly span: Span;
}

/** One word of a message whose words differ in type. */
export interface Item {
  /** The least and greatest values that can pass. */
  readonly range?: readonly [bigint, bigint];
  /** What the numbers stand for, if the word is a tag or a truth value. */
  readonly names?: ReadonlyMap<bigint, string | boolean>;
}

/** A channel, or an element of an array of them. */
export interface Port {
  readonly channel: Channel;
  readonly indices: readonly Expr[];
  /** What passes here, where the channel's type does not say it. */
  readonly item?: Item;
  readonly span: Span;
}

/** With no input it is a SKIP guard, and an input with no target is `? ANY`. */
export interface Guard {
  readonly condition?: Expr;
  readonly input?: { readonly port: Port; readonly targets: readonly Target[] };
  readonly body: Process;
  readonly span: Span;
}

export interface Local {
  readonly variable: Variable;
  readonly shape: Shape;
}

/** What a process does with a variable or a channel, or with the elements under `path`. */
export interface Use {
  readonly kind: 'read' | 'write' | 'in' | 'out' | 'own';
  readonly owner: Variable | Channel;
  readonly path: readonly bigint[];
  readonly span: Span;
  /** The path stops at a subscript that is not constant. */
  readonly varies?: boolean;
}

export interface Branch {
  readonly name: string;
  readonly claims?: readonly Use[];
  readonly body: Process;
}

export type Process = { readonly span: Span } & (
  | { readonly kind: 'skip' | 'stop' }
  /** A `quiet` one is not in the text, and a run does not show it. */
  | {
      readonly kind: 'assign';
      readonly targets: readonly Target[];
      readonly values: readonly Expr[];
      readonly quiet?: true;
    }
  | { readonly kind: 'sequence'; readonly parts: readonly Process[] }
  | { readonly kind: 'if'; readonly condition: Expr; readonly yes: Process; readonly no: Process }
  /** A loop with a `counter` is a replicator, so it ends. */
  | {
      readonly kind: 'while';
      readonly condition: Expr;
      readonly body: Process;
      readonly counter?: { readonly index: Variable; readonly start: Expr; readonly count: Expr };
    }
  /** A plain input is an ALT with one guard. */
  | { readonly kind: 'alt'; readonly guards: readonly Guard[] }
  /** A missing value is `ANY`. */
  | { readonly kind: 'send'; readonly port: Port; readonly value?: Expr }
  | { readonly kind: 'par'; readonly branches: readonly Branch[]; readonly hidden: readonly Use[] }
  | {
      readonly kind: 'local';
      readonly locals: readonly Local[];
      readonly channels: readonly Channel[];
      readonly body: Process;
    }
  /** Gives the frame any values that meet `post`: a specification statement, or the reading of a timer. */
  | { readonly kind: 'pick'; readonly frame: readonly Variable[]; readonly post: readonly Expr[] }
  /** A run that comes here is not followed, so nothing is proved. */
  | { readonly kind: 'beyond'; readonly why: string }
);

export type ProcessOf<Kind extends Process['kind']> = Process & { readonly kind: Kind };

export function inSequence(parts: readonly Process[], span: Span): Process {
  return parts.length === 1 ? parts[0] : { kind: 'sequence', parts, span };
}

export function whole(variable: Variable, span: Span): Target {
  return { variable, indices: [], type: variable.type, span };
}

export function quietly(variable: Variable, value: Expr, span: Span): Process {
  return { kind: 'assign', targets: [whole(variable, span)], values: [value], quiet: true, span };
}

export function partsOf(process: Process): readonly Process[] {
  switch (process.kind) {
    case 'sequence':
      return process.parts;
    case 'if':
      return [process.yes, process.no];
    case 'alt':
      return process.guards.map(({ body }) => body);
    case 'par':
      return process.branches.map(({ body }) => body);
    default:
      return 'body' in process ? [process.body] : [];
  }
}

/** Copies one level of a process, with `change` applied to each of its parts, in order. */
export function mapParts(process: Process, change: (part: Process) => Process): Process {
  switch (process.kind) {
    case 'sequence':
      return { ...process, parts: process.parts.map((part) => change(part)) };
    case 'if':
      return { ...process, yes: change(process.yes), no: change(process.no) };
    case 'alt':
      return { ...process, guards: process.guards.map((guard) => ({ ...guard, body: change(guard.body) })) };
    case 'par':
      return { ...process, branches: process.branches.map((branch) => ({ ...branch, body: change(branch.body) })) };
    default:
      return 'body' in process ? { ...process, body: change(process.body) } : process;
  }
}

export interface Rewriting {
  expr(expr: Expr): Expr;
  target?(target: Target): Target;
  port?(port: Port, direction: 'in' | 'out'): Port;
}

/** Copies one level of a process, rewriting what it evaluates, assigns and communicates on by itself. */
export function mapOwn(process: Process, rewriting: Rewriting): Process {
  const { expr } = rewriting;
  const target = (given: Target): Target => {
    const inner = { ...given, indices: given.indices.map((index) => expr(index)) };
    return rewriting.target?.(inner) ?? inner;
  };
  const port = (given: Port, direction: 'in' | 'out'): Port => {
    const inner = { ...given, indices: given.indices.map((index) => expr(index)) };
    return rewriting.port?.(inner, direction) ?? inner;
  };
  switch (process.kind) {
    case 'assign':
      return { ...process, values: process.values.map((value) => expr(value)), targets: process.targets.map(target) };
    case 'if':
    case 'while':
      return { ...process, condition: expr(process.condition) };
    case 'send':
      return { ...process, port: port(process.port, 'out'), value: process.value && expr(process.value) };
    case 'alt':
      return {
        ...process,
        guards: process.guards.map(({ condition, input, ...guard }) => ({
          ...guard,
          condition: condition && expr(condition),
          input: input && { port: port(input.port, 'in'), targets: input.targets.map(target) },
        })),
      };
    default:
      return process;
  }
}

/** The process and all within it. */
export function processesIn(root: Process): Process[] {
  const found = [root];
  for (const process of found) for (const part of partsOf(process)) found.push(part);
  return found;
}

export function assignedIn(root: Process): Set<Variable> {
  const targets = processesIn(root).flatMap((process) => {
    if (process.kind === 'alt') return process.guards.flatMap(({ input }) => input?.targets ?? []);
    return process.kind === 'assign' ? process.targets : [];
  });
  return new Set(targets.map(({ variable }) => variable));
}
