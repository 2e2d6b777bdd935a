// The symbolic search, for every language: it reaches each state once, in order of depth. What counts towards the depth
// is the language's affair, such as the events of a trace or the turns of loops.
import type { Link } from './paths';

/** What the search adds to a language's own account of a state. */
interface Visit<Own, Step> {
  depth: number;
  /** The number of steps since the last one that counted. */
  uncounted: number;
  /** The last edge of a shallowest path to here. */
  arrival?: Edge<Own, Step>;
  /** An earlier node with the same key. */
  twin?: Node<Own, Step>;
  expanded: boolean;
}

export type Node<Own, Step> = Own & Visit<Own, Step>;
export type Edge<Own, Step> = Step & Link<Node<Own, Step>>;

const TWINS_COMPARED = 6;

export function pathTo<Own, Step>(node: Node<Own, Step>): Edge<Own, Step>[] {
  const edges: Edge<Own, Step>[] = [];
  for (let edge = node.arrival; edge; edge = edge.from.arrival) edges.push(edge);
  return edges.reverse();
}

function nodeOf<Own extends object, Step>(own: Own, depth: number): Node<Own, Step> {
  return Object.assign(own, { depth, uncounted: 0, arrival: undefined, twin: undefined, expanded: false });
}

export abstract class Search<Own extends object, Step extends object> {
  /** Stands for the moment before the first state. */
  readonly root: Node<Own, Step>;
  /** The number of nodes that have a key. */
  size = 0;
  /** The layer that is being expanded. Without `patience`, it is the depth of its nodes. */
  layer = 0;
  private readonly seen = new Map<string, Node<Own, Step>>();
  private readonly layers: Node<Own, Step>[][] = [];
  private position = 0;
  /** For each depth, how many nodes are not yet dealt with. */
  private readonly open: number[] = [];

  /** `patience` steps in a row that do not count put a node off as one that does, so that they cannot starve the others. */
  constructor(
    root: Own,
    private readonly patience = Number.POSITIVE_INFINITY,
  ) {
    this.root = nodeOf(root, 0);
  }

  /** Calls `reach` for each successor. */
  protected abstract expand(node: Node<Own, Step>): void;

  /** Where nodes with one key may differ: whether the first stands for every state that the second does. */
  protected covers?(first: Own, second: Own): boolean;

  /** Every run up to this depth has been followed. It is infinite once the search has closed, and may be -1. */
  get bound(): number {
    const first = this.open.findIndex((count) => count > 0);
    return first < 0 ? Number.POSITIVE_INFINITY : first - 1;
  }

  get isExhausted(): boolean {
    return this.layer >= this.layers.length;
  }

  /** The nodes that have yet to be expanded. */
  get frontier(): Node<Own, Step>[] {
    return [...new Set(this.layers.slice(this.layer).flat())].filter(({ expanded }) => !expanded);
  }

  /** A run that is counted, and never taken off, is one that the bound stops short of. */
  protected countOpen(depth: number, change = 1): void {
    while (this.open.length <= depth) this.open.push(0);
    this.open[depth] += change;
  }

  protected expandWhile(goesOn: () => boolean): void {
    while (!this.isExhausted && goesOn()) {
      const node = this.layers[this.layer]?.[this.position];
      if (!node) [this.layers[this.layer++], this.position] = [[], 0];
      else {
        if (!node.expanded) {
          this.expand(node);
          node.expanded = true;
          this.countOpen(node.depth, -1);
        }
        this.position++;
      }
    }
  }

  /** Adds an edge, to an earlier node that covers its target, or else to a new one. One with no `key` is always new. */
  protected reach(
    from: Node<Own, Step>,
    step: Step,
    counts: boolean,
    key: string | undefined,
    make: () => Own,
  ): Edge<Own, Step> {
    const depth = from.depth + Number(counts);
    const latest = key === undefined ? undefined : this.seen.get(key);
    let to: Node<Own, Step> | undefined;
    for (let [twin, left] = [latest, TWINS_COMPARED]; twin && left > 0 && !to; twin = twin.twin, left--) {
      if (this.covers?.(twin, make()) === false) continue;
      if (twin.depth <= depth) return Object.assign(step, { from, to: twin });
      // The same states, by a shallower path.
      if (!twin.expanded && this.covers?.(make(), twin) !== false) to = twin;
    }
    if (to) this.countOpen(to.depth, -1);
    else {
      to = nodeOf(make(), depth);
      to.twin = latest;
      if (key !== undefined) {
        this.seen.set(key, to);
        this.size++;
      }
    }
    const edge = Object.assign(step, { from, to });
    [to.depth, to.arrival, to.uncounted] = [depth, edge, counts || from === this.root ? 0 : from.uncounted + 1];
    const layer = Math.max(this.layer, depth + Math.floor(to.uncounted / this.patience));
    while (this.layers.length <= layer) this.layers.push([]);
    this.layers[layer].push(to);
    this.countOpen(depth);
    return edge;
  }
}
