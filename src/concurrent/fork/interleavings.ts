// The symbolic search of a forking program. Its depth is the number of turns that a run takes. The symbols for the
// initial values keep their meaning throughout, so each node says which starts can get there.
import { forbidsWaiting } from '../../core/demands';
import { all, and, not } from '../../logic/boolean';
import { FALSE, type Term } from '../../logic/term';
import type { Obligation } from '../../semantics/predicates/encoder';
import { MOST_FAIR_PROCESSES } from '../search/graph';
import { cyclicParts } from '../search/paths';
import { type Edge as EdgeOf, type Node as NodeOf, Search } from '../search/search';
import type { Case, Conditions, Facts } from './conditions';
import { stepsToTry } from './reduction';
import { type Layout, layoutOf, type State } from './state';
import { BEGIN, type Move, type Step, type Stepper } from './stepper';

interface Reached {
  readonly waiting: readonly boolean[];
  readonly facts: Facts;
  /** Set if each start that meets this, and no other, has exactly one state here. */
  readonly starts?: Term;
  /** Dropped once the node is expanded. */
  state?: State;
  readonly weight: number;
}

/** The move with this label, of the process at this position. */
interface Taken {
  readonly at: number;
  readonly label: string;
  /** Whether every state of its node can take it. */
  certain: boolean;
  readonly neglects: number;
  /** Like `neglects`, but also for the processes that are not known to be ready. */
  readonly mayNeglect: number;
}

export type Node = NodeOf<Reached, Taken>;
export type Edge = EdgeOf<Reached, Taken>;

/** An obligation of the step that process `at` takes from the node. Its `reach` includes the node's facts. */
export interface NodeObligation extends Obligation {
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

/** The parts of a graph in which a run must not stay for ever. */
export function forbiddenParts(edges: readonly Edge[], { demands }: Stepper): Edge[][] {
  if (demands.mustEnd) return cyclicParts(edges);
  return demands.ever.flatMap((clause, at) =>
    forbidsWaiting(clause, demands) ? cyclicParts(edges.filter(({ from }) => from.waiting[at])) : [],
  );
}

export class Interleavings extends Search<Reached, Taken> {
  readonly edges: Edge[] = [];
  /** Those that do not plainly hold. */
  readonly obligations: NodeObligation[] = [];
  readonly ends: { readonly node: Node; readonly state: State }[] = [];
  /** The first states that were reached. */
  readonly samples: { readonly state: State; readonly facts: Facts }[] = [];
  private readonly terms = new Set<Term>();
  private sizeAtLastNewTerm = 0;
  private frontierWeight = 0;
  private graphWeight = 0;

  constructor(
    readonly stepper: Stepper,
    private readonly conditions: Conditions,
    private readonly settings: SearchSettings,
  ) {
    super({ facts: [], waiting: [], weight: 0 });
    this.follow(this.root, BEGIN, stepper.begin());
  }

  /** Every run of fewer turns than this has been followed. */
  get turns(): number {
    return this.layer;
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
    this.expandWhile(() => !this.closed && !this.full && this.turns <= turns && !stop());
  }

  protected expand(node: Node): void {
    const state = node.state as State;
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
  openAt(node: Node, obligations: readonly Obligation[], at?: number): NodeObligation[] {
    return obligations.flatMap(({ reason, span, title, reach, claim }) => {
      const broken = and(reach, not(claim));
      if (broken === FALSE || !this.conditions.extend(node.facts, broken)) return [];
      return [{ reason, span, title, reach: all([...node.facts, reach]), claim, node, at }];
    });
  }

  private neglectedBy({ state, facts }: Node, at: number, move: Move): Pick<Taken, 'neglects' | 'mayNeglect'> {
    const { conditions, stepper } = this;
    if (!state || !stepper.demands.fair) return { neglects: 0, mayNeglect: 0 };
    const allows = (fact: Term): boolean => conditions.narrowed(facts, fact) !== undefined;
    const { length } = state.processes;
    const isFollowed = length === move.state.processes.length && length <= MOST_FAIR_PROCESSES;
    return {
      neglects: stepper.neglects(state, at, move.state, (ready) => !allows(not(ready))),
      mayNeglect: isFollowed ? stepper.neglects(state, at, move.state, allows) : EVERYONE,
    };
  }

  private follow(from: Node, at: number, { moves, obligations }: Step): void {
    const { conditions, stepper } = this;
    const { forgets } = this.settings;
    this.obligations.push(...this.openAt(from, obligations, at));
    for (const move of moves) {
      const { state, guard, label, turns } = move;
      const facts = conditions.extend(from.facts, guard);
      const implied = facts === from.facts;
      if (!facts || (!implied && (moves.length > 1 || turns) && !conditions.possible(facts, guard))) continue;
      const layout = layoutOf(state, stepper.setting.alphabet);
      const [whole, neglected] = [{ values: layout.values, facts }, this.neglectedBy(from, at, move)];
      // Whether a cycle is fair can be told only if each of its nodes says who waits.
      const waits = stepper.demands.fair ? state.processes.map((_, each) => stepper.isReady(state, each)) : [];
      for (const part of conditions.splitBy(whole, waits).flatMap((each) => conditions.cases(each, !forgets))) {
        const taken = { at, label, certain: implied && part === whole, ...neglected };
        this.link(from, taken, turns, layout, conditions.canonical(part, forgets), state.waiting);
      }
    }
  }

  private link(
    from: Node,
    taken: Taken,
    turns: boolean,
    layout: Layout,
    { values, facts }: Case,
    waiting: Reached['waiting'],
  ): void {
    const ids = (terms: readonly Term[]): string => terms.map(({ id }) => id).join();
    const key = `${layout.shape};${ids(values)};${ids(facts)}`;
    const edge = this.reach(from, taken, turns, key, () => {
      const before = this.terms.size;
      for (const term of [...values, ...facts]) this.terms.add(term);
      if (this.terms.size > before) this.sizeAtLastNewTerm = this.size + 1;
      this.frontierWeight += key.length;
      this.graphWeight += key.length;
      const exact = !this.settings.forgets && this.conditions.looseIn([...values, ...facts]).length === 0;
      return { waiting, facts, starts: exact ? all(facts) : undefined, state: layout.with(values), weight: key.length };
    });
    edge.certain ||= from.starts !== undefined && from.starts === edge.to.starts;
    this.edges.push(edge);
    this.graphWeight += WEIGHT_OF_AN_EDGE;
  }
}
