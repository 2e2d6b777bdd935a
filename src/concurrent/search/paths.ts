// Paths and cycles in a graph that is given by its edges.
import { components } from '../../core/components';

export interface Link<Node> {
  readonly from: Node;
  readonly to: Node;
}

function outgoing<Edge extends Link<unknown>>(edges: readonly Edge[]): Map<unknown, Edge[]> {
  const found = new Map<unknown, Edge[]>();
  for (const edge of edges) {
    const own = found.get(edge.from);
    if (own) own.push(edge);
    else found.set(edge.from, [edge]);
  }
  return found;
}

/** The edges that lie on cycles, in one group for each strongly connected component. */
export function cyclicParts<Edge extends Link<unknown>>(edges: readonly Edge[]): Edge[][] {
  const leaving = outgoing(edges);
  return components(leaving.keys(), (node) => (leaving.get(node) ?? []).map(({ to }) => to))
    .map((nodes) => {
      const members = new Set(nodes);
      return nodes.flatMap((node) => leaving.get(node) ?? []).filter(({ to }) => members.has(to));
    })
    .filter((part) => part.length > 0);
}

/** A shortest cycle that begins with `first`, within one of the `cyclicParts`. */
export function cycleThrough<Edge extends Link<unknown>>(first: Edge, part: readonly Edge[]): Edge[] {
  const leaving = outgoing(part);
  const arrivals = new Map([[first.to, first]]);
  for (const node of arrivals.keys()) {
    for (const edge of leaving.get(node) ?? []) if (!arrivals.has(edge.to)) arrivals.set(edge.to, edge);
  }
  const cycle = [arrivals.get(first.from) as Edge];
  while (cycle[cycle.length - 1] !== first) cycle.push(arrivals.get(cycle[cycle.length - 1].from) as Edge);
  return cycle.reverse();
}
