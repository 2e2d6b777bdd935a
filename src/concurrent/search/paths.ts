// Fair cycles among edges that are objects.
import { Graph } from './graph';

export interface Link<Node> {
  readonly from: Node;
  readonly to: Node;
  /** Under weak fairness, as in a `Graph`. */
  readonly neglects?: number;
}

/** The graph, and the edges in the order of their numbers there. The first edge stays first. */
function graphOf<Edge extends Link<unknown>>(edges: readonly Edge[]): [Graph, Edge[]] {
  const leaving = new Map<unknown, { readonly node: number; readonly edges: Edge[] }>();
  for (const edge of edges)
    if (!leaving.get(edge.from)?.edges.push(edge)) leaving.set(edge.from, { node: leaving.size, edges: [edge] });
  const graph = new Graph(true);
  for (const { node, edges: own } of leaving.values())
    for (const { to, neglects = 0 } of own) graph.add(node, leaving.get(to)?.node ?? leaving.size, 1, neglects);
  return [graph, [...leaving.values()].flatMap((each) => each.edges)];
}

/** The edges that lie on fair cycles, in one group for each strongly connected component. */
export function cyclicParts<Edge extends Link<unknown>>(edges: readonly Edge[]): Edge[][] {
  const [graph, numbered] = graphOf(edges);
  return [...graph.fairComponents(1)].map((component) => graph.edgesOf(component).map((edge) => numbered[edge]));
}

/** A short fair cycle that begins with `first`, within one of the `cyclicParts`. */
export function cycleThrough<Edge extends Link<unknown>>(first: Edge, part: readonly Edge[]): Edge[] {
  const [graph, numbered] = graphOf([first, ...part]);
  return graph.lap({ first: 0, has: () => true }).map((edge) => numbered[edge]);
}
