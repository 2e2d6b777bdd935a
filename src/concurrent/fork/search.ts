// Every interleaving, with symbolic data, in order of the number of turns that it takes.
import { forbidsWaiting } from '../../core/demands';
import { all, and, not } from '../../logic/boolean';
import { FALSE, type Term } from '../../logic/term';
import type { Obligation } from '../../semantics/predicates/encoder';
import { MOST_FAIR_PROCESSES } from '../search/graph';
import { cyclicParts, type Link } from '../search/paths';
import type { Case, Conditions, Facts } from './conditions';
import { stepsToTry } from './reduction';
import { type Layout, layoutOf, type State } from './state';
import { BEGIN, type Step, type Stepper } from './stepper';

export interface Place {
  readonly waiting: readonly boolean[];
  /** The last edge of a path to here. */
  arrival?: Edge;
}

/** The move with this label, of the process at this position. */
export interface Edge<Node extends Place = Place> extends Link<Node> {
  readonly at: number;
  readonly label: string;
}

export interface Node extends Place {
  readonly facts: Facts;
  /** Set if each start that meets this, and no other, has exactly one state here. */
  readonly starts?: Term;
  /** Dropped once the node is expanded. */
  state?: State;
  turns: number;
  readonly weight: number;
}

/** An obligation of the step that process `at` takes from the node. Its `reach` includes the node's facts. */
export interface Duty extends Obligation {
  readonly node: Node;
  readonly at?: number;
}

export interface SearchSettings {
  /** Drop the facts about values that are gone. More searches close, but a node may stand for too many starts. */
  readonly forgets: boolean;
  readonly reduces: boolean;
}

/** In characters of keys. Together they keep the search well within the memory of a check. */
const HEAVIEST_FRONTIER = 8_000_000;
const HEAVIEST_GRAPH = 80_000_000;
const WEIGHT_OF_AN_EDGE = 20;
const MOST_SAMPLES = 1500;
const EVERYONE = 2 ** 31 - 1;

export function pathTo(place: Place): Edge[] {
  const edges: Edge[] = [];
  for (let edge = place.arrival; edge; edge = edge.from.arrival) edges.push(edge);
  return edges.reverse();
}

/** The parts of a graph in which a run must not stay for ever. */
export function forbiddenParts<E extends Edge>(edges: readonly E[], { demands }: Stepper): E[][] {
  if (demands.mustEnd) return cyclicParts(edges);
  return demands.ever.flatMap((clause, at) =>
    forbidsWaiting(clause, demands) ? cyclicParts(edges.filter(({ from }) => from.waiting[at])) : [],
  );
}

export class Search {
  /** An edge is `certain` if every state of its node can take it. It `mayNeglect` those that are not known to wait. */
  readonly edges: (Edge<Node> & { readonly certain: boolean; readonly mayNeglect: number })[] = [];
  /** Those that do not plainly hold. */
  readonly duties: Duty[] = [];
  readonly ends: { readonly node: Node; readonly state: State }[] = [];
  /** The first states that were reached. */
  readonly samples: { readonly state: State; readonly facts: Facts }[] = [];
  /** Every run of fewer turns than this has been followed. */
  turns = 0;
  private readonly nodes = new Map<string, Node>();
  private readonly terms = new Set<Term>();
  private sizeAtLastNewTerm = 0;
  private layer: Node[] = [];
  private next: Node[] = [];
  private position = 0;
  private frontierWeight = 0;
  private graphWeight = 0;

  constructor(
    readonly stepper: Stepper,
    private readonly conditions: Conditions,
    private readonly settings: SearchSettings,
  ) {
    this.follow({ facts: [], waiting: [], turns: 0, weight: 0 }, BEGIN, stepper.begin());
  }

  get size(): number {
    return this.nodes.size;
  }

  /** The nodes that have yet to be expanded. */
  get frontier(): Node[] {
    return [...this.layer.slice(this.position), ...this.next].filter(({ state }) => state);
  }

  get closed(): boolean {
    return this.frontierWeight === 0;
  }

  get looksFinite(): boolean {
    return this.size > 1.5 * this.sizeAtLastNewTerm;
  }

  get full(): boolean {
    return this.frontierWeight > HEAVIEST_FRONTIER || this.graphWeight > HEAVIEST_GRAPH;
  }

  /** Goes on until every run of at most `turns` turns has been followed, or it must stop. */
  advance(turns: number, stop: () => boolean): void {
    while (!this.closed && !this.full && this.turns <= turns && !stop()) {
      if (this.position < this.layer.length) {
        this.expand(this.layer[this.position]);
        this.position++;
      } else [this.layer, this.next, this.position, this.turns] = [this.next, [], 0, this.turns + 1];
    }
  }

  private expand(node: Node): void {
    const { state } = node;
    if (!state) return;
    const steps = this.settings.reduces
      ? stepsToTry(this.stepper, state)
      : this.stepper.movers(state).map((at) => [at, this.stepper.step(state, at)] as const);
    for (const [at, step] of steps) this.follow(node, at, step);
    if (this.samples.length < MOST_SAMPLES) this.samples.push({ state, facts: node.facts });
    if (state.processes.length === 0) this.ends.push({ node, state });
    node.state = undefined;
    this.frontierWeight -= node.weight;
  }

  /** The obligations that may fail at the node. */
  dutiesAt(node: Node, obligations: readonly Obligation[], at?: number): Duty[] {
    return obligations.flatMap(({ reason, span, title, reach, claim }) => {
      const broken = and(reach, not(claim));
      if (broken === FALSE || !this.conditions.extend(node.facts, broken)) return [];
      return [{ reason, span, title, reach: all([...node.facts, reach]), claim, node, at }];
    });
  }

  private follow(from: Node, at: number, { moves, obligations }: Step): void {
    const { conditions, stepper } = this;
    const allows = (fact: Term): boolean => conditions.narrowed(from.facts, fact) !== undefined;
    this.duties.push(...this.dutiesAt(from, obligations, at));
    for (const move of moves) {
      const facts = conditions.extend(from.facts, move.guard);
      const implied = facts === from.facts;
      const branches = moves.length > 1 || move.turns;
      if (!facts || (!implied && branches && !conditions.possible(facts, move.guard))) continue;
      const layout = layoutOf(move.state, this.stepper.setting.alphabet);
      const before = from.state ?? move.state;
      const neglects = stepper.neglects(before, at, move.state, (ready) => !allows(not(ready)));
      const { length } = before.processes;
      const isFollowed = length === move.state.processes.length && length <= MOST_FAIR_PROCESSES;
      const mayNeglect =
        isFollowed || !stepper.demands.fair ? stepper.neglects(before, at, move.state, allows) : EVERYONE;
      const whole = { values: layout.values, facts };
      // Whether a cycle is fair can be told only if each of its nodes says who waits.
      const waits = stepper.demands.fair
        ? move.state.processes.map((_, each) => stepper.isReady(move.state, each))
        : [];
      for (const part of conditions
        .splitBy(whole, waits)
        .flatMap((each) => conditions.cases(each, !this.settings.forgets))) {
        const to = this.nodeFor(layout, conditions.canonical(part, this.settings.forgets), move.state.waiting);
        const certain = (implied && part === whole) || (from.starts !== undefined && from.starts === to.starts);
        this.link({ from, to, at, label: move.label, certain, neglects, mayNeglect }, move.turns);
      }
    }
  }

  private link(edge: Search['edges'][number], isTurn: boolean): void {
    const { from, to } = edge;
    this.edges.push(edge);
    this.graphWeight += WEIGHT_OF_AN_EDGE;
    const turns = from.turns + Number(isTurn);
    if (turns >= to.turns) return;
    [to.turns, to.arrival] = [turns, edge];
    (isTurn ? this.next : this.layer).push(to);
  }

  private nodeFor(layout: Layout, { values, facts }: Case, waiting: readonly boolean[]): Node {
    const ids = (terms: readonly Term[]): string => terms.map(({ id }) => id).join();
    const key = `${layout.shape};${ids(values)};${ids(facts)}`;
    let node = this.nodes.get(key);
    if (!node) {
      const weight = key.length;
      const exact = !this.settings.forgets && this.conditions.looseIn([...values, ...facts]).length === 0;
      const starts = exact ? all(facts) : undefined;
      node = { facts, starts, state: layout.with(values), waiting, turns: Number.POSITIVE_INFINITY, weight };
      this.nodes.set(key, node);
      const before = this.terms.size;
      for (const term of [...values, ...facts]) this.terms.add(term);
      if (this.terms.size > before) this.sizeAtLastNewTerm = this.size;
      this.frontierWeight += weight;
      this.graphWeight += weight;
    }
    return node;
  }
}
