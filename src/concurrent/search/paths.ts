// Paths and cycles in a graph that is given by its edges.
import { components } from '../../core/components';

export interface Link<Node> {
  readonly from: Node;
  readonly to: Node;
  /** Under weak fairness: one bit for each process that could have stepped instead, or `INDIVISIBLE`. */
  readonly neglects?: number;
}

/** For a step inside an `atomic`, which excuses no process. A run that stays inside one counts all the same. */
export const INDIVISIBLE = -1;
/** Fairness to any further process is taken for granted, which can only add runs. */
export const MOST_FAIR_PROCESSES = 30;

/** The processes that all the steps neglect. */
function starved(edges: readonly Link<unknown>[]): number {
  const common = edges.reduce((bits, { neglects = 0 }) => bits & neglects, INDIVISIBLE);
  return common === INDIVISIBLE ? 0 : common;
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

/** The edges that lie on fair cycles, in one group for each strongly connected component. */
export function cyclicParts<Edge extends Link<unknown>>(edges: readonly Edge[]): Edge[][] {
  const leaving = outgoing(edges);
  return components(leaving.keys(), (node) => (leaving.get(node) ?? []).map(({ to }) => to))
    .map((nodes) => {
      const members = new Set(nodes);
      return nodes.flatMap((node) => leaving.get(node) ?? []).filter(({ to }) => members.has(to));
    })
    .filter((part) => part.length > 0)
    .flatMap((part) =>
      starved(part) === 0 ? [part] : cyclicParts(part.filter(({ neglects }) => neglects === INDIVISIBLE)),
    );
}

/** A short fair cycle that begins with `first`, within one of the `cyclicParts`. */
export function cycleThrough<Edge extends Link<unknown>>(first: Edge, part: readonly Edge[]): Edge[] {
  const leaving = outgoing(part);
  const cycle = [first];
  const extendTo = (isLast: (edge: Edge) => boolean): void => {
    const arrivals = new Map<unknown, Edge | undefined>([[cycle[cycle.length - 1].to, undefined]]);
    for (const node of arrivals.keys()) {
      for (const edge of leaving.get(node) ?? []) {
        if (isLast(edge)) {
          const stretch = [];
          for (let back: Edge | undefined = edge; back; back = arrivals.get(back.from)) stretch.push(back);
          for (const each of stretch.reverse()) cycle.push(each);
          return;
        }
        if (!arrivals.has(edge.to)) arrivals.set(edge.to, edge);
      }
    }
    throw new Error('a part of a graph holds no fair cycle');
  };
  for (;;) {
    const owed = starved(cycle);
    if (owed !== 0) extendTo(({ neglects = 0 }) => (neglects & owed) !== owed);
    else if (cycle[cycle.length - 1].to !== first.from) extendTo(({ to }) => to === first.from);
    else return cycle;
  }
}
