// The finder of fair cycles, for every search. Nodes and edges are numbers, so that a graph can have millions.
import { Numbers } from './numbers';

/**
 * An edge `neglects` the processes that could have stepped instead, with one bit for each. This value is for a step
 * inside an `atomic`, which excuses no process. A run that stays inside one is fair all the same.
 */
export const INDIVISIBLE = -1;
/** Fairness to any further process is taken for granted, which can only add runs. */
export const MOST_FAIR_PROCESSES = 30;

/** A strongly connected set of edges that holds a fair cycle. */
export interface Component {
  /** The edge of it that was added first. */
  readonly first: number;
  /** For the edges that leave its nodes. */
  has(edge: number): boolean;
}

export class Graph {
  /** By node, its first edge. */
  private readonly starts = new Numbers();
  private readonly targets = new Numbers();
  private readonly kinds = new Numbers();
  private readonly neglected = new Numbers();

  /** Without `fair`, no edge neglects a process. */
  constructor(private readonly fair: boolean) {}

  get edges(): number {
    return this.targets.length;
  }

  get bytes(): number {
    // Finding the components takes four more numbers for each node.
    return 5 * this.starts.bytes + this.targets.bytes + this.kinds.bytes + this.neglected.bytes;
  }

  /** Edges must come in the order of their sources. Each bit of `kinds` is a subgraph that the edge belongs to. */
  add(from: number, to: number, kinds: number, neglects: number): void {
    while (this.starts.length <= from) this.starts.push(this.edges);
    this.targets.push(to);
    this.kinds.push(kinds);
    if (this.fair) this.neglected.push(neglects);
  }

  target(edge: number): number {
    return this.targets.at(edge);
  }

  source(edge: number): number {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts.at(middle) <= edge) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  neglects(edge: number): number {
    return this.fair ? this.neglected.at(edge) : 0;
  }

  private firstOf(node: number): number {
    return node < this.starts.length ? this.starts.at(node) : this.edges;
  }

  /** Gives the nodes of each strongly connected component one negative number of their own (Tarjan). */
  private numbered(allowed: (edge: number) => boolean): Int32Array {
    const nodes = this.starts.length;
    // The order in which a node was reached, then the lowest that it reaches, and at last its component.
    const marks = new Int32Array(nodes);
    const [open, path, cursors] = [0, 1, 2].map(() => new Int32Array(nodes));
    let [opened, found] = [0, 0];
    for (let root = 0; root < nodes; root++) {
      if (marks[root] !== 0) continue;
      [path[0], cursors[0], open[opened++]] = [root, this.firstOf(root), root];
      marks[root] = opened;
      for (let depth = 0; depth >= 0; ) {
        const node = path[depth];
        if (cursors[depth] < this.firstOf(node + 1)) {
          const edge = cursors[depth]++;
          const next = this.targets.at(edge);
          if (next >= nodes || !allowed(edge)) continue;
          if (marks[next] === 0) {
            path[++depth] = next;
            cursors[depth] = this.firstOf(next);
            open[opened++] = next;
            marks[next] = opened;
          } else if (marks[next] > 0 && marks[next] < marks[node]) marks[node] = marks[next];
          continue;
        }
        const lowest = marks[node];
        depth--;
        if (open[lowest - 1] === node) for (found--; opened >= lowest; ) marks[open[--opened]] = found;
        else if (lowest < marks[path[depth]]) marks[path[depth]] = lowest;
      }
    }
    return marks;
  }

  /** The components of one subgraph in which a fair run can stay for ever, earliest first. */
  *fairComponents(kind: number): Generator<Component> {
    const isOwn = (edge: number): boolean => (this.kinds.at(edge) & kind) !== 0;
    // Where a component starves some process, a run may still stay inside an `atomic`.
    let suspects = new Set<number>();
    let outer: Int32Array | undefined;
    const isInside = (edge: number): boolean =>
      isOwn(edge) && this.neglects(edge) === INDIVISIBLE && suspects.has((outer as Int32Array)[this.target(edge)]);
    for (const allowed of [isOwn, isInside]) {
      const marks = this.numbered(allowed);
      const parts = new Map<number, { readonly first: number; starved: number; indivisible: boolean }>();
      for (let [node, edge] = [0, 0]; node < marks.length; node++) {
        let part: ReturnType<typeof parts.get>;
        for (const end = this.firstOf(node + 1); edge < end; edge++) {
          if (marks[this.target(edge)] !== marks[node] || !allowed(edge)) continue;
          part ??= parts.get(marks[node]);
          if (!part) {
            part = { first: edge, starved: INDIVISIBLE, indivisible: false };
            parts.set(marks[node], part);
          }
          part.starved &= this.neglects(edge);
          part.indivisible ||= this.neglects(edge) === INDIVISIBLE;
        }
      }
      const unfair = new Set<number>();
      for (const [mark, { first, starved, indivisible }] of parts) {
        if (starved <= 0) yield { first, has: (edge) => marks[this.target(edge)] === mark && allowed(edge) };
        else if (indivisible) unfair.add(mark);
      }
      if (unfair.size === 0) return;
      [suspects, outer] = [unfair, marks];
    }
  }

  /** The edges of a component. */
  edgesOf({ first, has }: Component): number[] {
    const edges: number[] = [];
    const nodes = new Set([this.source(first)]);
    for (const node of nodes) {
      for (let edge = this.firstOf(node); edge < this.firstOf(node + 1); edge++) {
        if (!has(edge)) continue;
        edges.push(edge);
        nodes.add(this.target(edge));
      }
    }
    return edges.sort((a, b) => a - b);
  }

  /** The edges of a short fair cycle that begins with the component's first. */
  lap({ first, has }: Component): number[] {
    const lap = [first];
    const [arrivals, queue] = [0, 1].map(() => new Int32Array(this.starts.length));
    const extendTo = (isLast: (edge: number) => boolean): void => {
      const origin = this.target(lap[lap.length - 1]);
      arrivals.fill(-1);
      queue[0] = origin;
      for (let [next, queued] = [0, 1]; next < queued; next++) {
        for (let edge = this.firstOf(queue[next]); edge < this.firstOf(queue[next] + 1); edge++) {
          const to = this.target(edge);
          if (!has(edge)) continue;
          if (isLast(edge)) {
            const stretch = [edge];
            for (let node = queue[next]; node !== origin; node = this.source(arrivals[node]))
              stretch.push(arrivals[node]);
            for (const each of stretch.reverse()) lap.push(each);
            return;
          }
          if (to === origin || arrivals[to] >= 0) continue;
          arrivals[to] = edge;
          queue[queued++] = to;
        }
      }
      throw new Error('a component holds no fair cycle');
    };
    for (const home = this.source(first); ; ) {
      const owed = lap.reduce((bits, edge) => bits & this.neglects(edge), INDIVISIBLE);
      if (owed > 0) extendTo((edge) => (this.neglects(edge) & owed) !== owed);
      else if (this.target(lap[lap.length - 1]) !== home) extendTo((edge) => this.target(edge) === home);
      else return lap;
    }
  }
}
