/** The strongly connected components of a graph, each after those that it reaches (Tarjan). */
export function components<T>(nodes: Iterable<T>, successors: (node: T) => Iterable<T>): T[][] {
  const order = new Map<T, number>();
  const finished = new Set<T>();
  const open: T[] = [];
  const found: T[][] = [];
  function visit(node: T): number {
    const own = order.size;
    const base = open.length;
    order.set(node, own);
    open.push(node);
    let lowest = own;
    for (const next of successors(node)) {
      if (!finished.has(next)) lowest = Math.min(lowest, order.get(next) ?? visit(next));
    }
    if (lowest === own) {
      const component = open.splice(base);
      for (const member of component) finished.add(member);
      found.push(component);
    }
    return lowest;
  }
  for (const node of nodes) if (!order.has(node)) visit(node);
  return found;
}

/** The components that hold a cycle. */
export function cycles<T>(nodes: Iterable<T>, successors: (node: T) => readonly T[]): T[][] {
  return components(nodes, successors).filter(
    ([first, second]) => second !== undefined || successors(first).includes(first),
  );
}
