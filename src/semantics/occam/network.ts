// A process as a graph of nodes, with one thread for each branch of a PAR. Both of its meanings run on this.
import type { Expr, Target, Variable } from '../../core/core';
import { showUse, UseIndex } from '../../core/occam/claims';
import { type Branch, type Channel, type Port, type Process, partsOf, type Use } from '../../core/occam/process';
import type { Span } from '../../source/source';

export interface Thread {
  readonly name: string;
  readonly parent?: number;
}

/** One end of a channel, as some node uses it. */
export interface End {
  readonly port: Port;
  readonly direction: 'in' | 'out';
  /** What the PARs around it hide. */
  readonly hiders: readonly UseIndex<Use>[];
}

/** A guard of an ALT, or an output. With no `end` it is a SKIP guard, and an output with no `value` is `ANY`. */
export interface Arm {
  readonly condition?: Expr;
  readonly end?: End;
  readonly targets: readonly Target[];
  readonly value?: Expr;
  readonly next: Node;
  readonly span: Span;
}

export type Action =
  | {
      readonly kind: 'assign';
      readonly targets: readonly Target[];
      readonly values: readonly Expr[];
      readonly quiet?: true;
      readonly next: Node;
    }
  /** The `yes` of a loop is set after the node is made. A `counted` loop ends. */
  | {
      readonly kind: 'test';
      readonly condition: Expr;
      yes: Node;
      readonly no: Node;
      readonly loop?: 'while' | 'counted';
    }
  /** With no arms it is STOP. */
  | { readonly kind: 'wait'; readonly arms: readonly Arm[] }
  | { readonly kind: 'fork'; readonly join: NodeOf<'join'> }
  | {
      readonly kind: 'join';
      readonly branches: readonly { readonly start: Node; readonly end: Node }[];
      readonly next: Node;
    }
  | { readonly kind: 'pick'; readonly frame: readonly Variable[]; readonly post: readonly Expr[]; readonly next: Node }
  | { readonly kind: 'beyond'; readonly why: string }
  | { readonly kind: 'end' };

export type Node = Action & { readonly id: number; readonly thread: number; readonly span: Span };
export type NodeOf<Kind extends Node['kind']> = Extract<Action, { kind: Kind }> & Pick<Node, 'id' | 'thread' | 'span'>;

/** One channel at run time: a declared name with its subscripts. */
export interface Wire {
  readonly id: number;
  readonly owner: Channel;
  readonly path: readonly bigint[];
  readonly name: string;
}

/** `thread` takes its `arm`, with an output of `partner` if that is given. Without `arm`, it picks values or `resumes` a loop. */
export interface Move {
  readonly thread: number;
  readonly arm?: number;
  readonly partner?: number;
  readonly resumes?: boolean;
}

export class Wires {
  private readonly byChannel = new Map<Channel, Map<string, Wire>>();
  private count = 0;

  at(owner: Channel, path: readonly bigint[]): Wire {
    const wires = this.byChannel.get(owner) ?? new Map<string, Wire>();
    this.byChannel.set(owner, wires);
    const wire = wires.get(path.join()) ?? { id: this.count++, owner, path, name: showUse({ owner, path }) };
    wires.set(path.join(), wire);
    return wire;
  }
}

export function isVisible({ hiders }: End, wire: Wire): boolean {
  return !wire.owner.declared && hiders.every((hidden) => hidden.covering(wire).length === 0);
}

export class Network {
  readonly threads: Thread[];
  /** Each comes after those that it leads to, but for the way back of a loop. */
  readonly nodes: Node[] = [];
  readonly start: Node;
  /** Innermost first. The nodes of a loop are numbered from its head up to `last`. */
  private readonly loops: { readonly head: Node; readonly last: number }[] = [];
  private readonly numbers = new Map<Branch, number>();

  /** Two networks that are compared share their `wires`. */
  constructor(
    name: string,
    readonly process: Process,
    readonly wires: Wires,
  ) {
    this.threads = [{ name }];
    this.number(process, 0, new Map([[name, 1]]));
    this.start = this.compile(process, this.add({ kind: 'end' }, 0, process.span), 0, []);
  }

  isWithin(thread: number, ancestor: number): boolean {
    const { parent } = this.threads[thread];
    return thread === ancestor || (parent !== undefined && this.isWithin(parent, ancestor));
  }

  /** The innermost WHILE that the node lies in. */
  loopAround(node: Node): Node {
    return this.loops.find(({ head, last }) => head.id <= node.id && node.id <= last)?.head ?? node;
  }

  private number(process: Process, parent: number, counts: Map<string, number>): void {
    if (process.kind !== 'par') for (const part of partsOf(process)) this.number(part, parent, counts);
    for (const branch of process.kind === 'par' ? process.branches : []) {
      const count = (counts.get(branch.name) ?? 0) + 1;
      counts.set(branch.name, count);
      const thread = this.threads.push({ name: count > 1 ? `${branch.name} #${count}` : branch.name, parent }) - 1;
      this.numbers.set(branch, thread);
      this.number(branch.body, thread, counts);
    }
  }

  private add<Own extends Action>(action: Own, thread: number, span: Span): Own & Node {
    const node = Object.assign(action, { id: this.nodes.length, thread, span }) as Own & Node;
    this.nodes.push(node);
    return node;
  }

  private compile(process: Process, next: Node, thread: number, hiders: End['hiders']): Node {
    const add = <Own extends Action>(action: Own): Own & Node => this.add(action, thread, process.span);
    const before = (part: Process, after: Node): Node => this.compile(part, after, thread, hiders);
    switch (process.kind) {
      case 'skip':
        return next;
      case 'stop':
        return add({ kind: 'wait', arms: [] });
      case 'assign':
      case 'pick':
        return add({ ...process, next });
      case 'beyond':
        return add({ ...process });
      case 'sequence':
        return process.parts.reduceRight((after: Node, part) => before(part, after), next);
      case 'local':
        return before(process.body, next);
      case 'if':
        return add({
          kind: 'test',
          condition: process.condition,
          yes: before(process.yes, next),
          no: before(process.no, next),
        });
      case 'while': {
        const head: NodeOf<'test'> = add({
          kind: 'test',
          condition: process.condition,
          yes: next,
          no: next,
          loop: process.counter ? 'counted' : 'while',
        });
        head.yes = before(process.body, head);
        if (!process.counter) this.loops.push({ head, last: this.nodes.length - 1 });
        return head;
      }
      case 'send': {
        const { port, value, span } = process;
        return add({
          kind: 'wait',
          arms: [{ end: { port, direction: 'out', hiders }, targets: [], value, next, span }],
        });
      }
      case 'alt': {
        const arms = process.guards.map(({ condition, input, body, span }): Arm => {
          const end = input && ({ port: input.port, direction: 'in', hiders } as const);
          return { condition, end, targets: input?.targets ?? [], next: before(body, next), span };
        });
        return add({ kind: 'wait', arms });
      }
      case 'par': {
        const inner = process.hidden.length === 0 ? hiders : [...hiders, new UseIndex(process.hidden)];
        const branches = process.branches.map((branch) => {
          const own = this.numbers.get(branch) as number;
          const end = this.add({ kind: 'end' }, own, branch.body.span);
          return { start: this.compile(branch.body, end, own, inner), end };
        });
        return branches.length === 0 ? next : add({ kind: 'fork', join: add({ kind: 'join', branches, next }) });
      }
    }
  }
}
