// The exact search, shortest traces first. It closes when each new state is covered by an earlier one.
import { all, not } from '../../logic/boolean';
import { FALSE, type Term } from '../../logic/term';
import type { Budget } from '../../logic/work';
import { LIMITS } from '../../source/limits';
import { cycleThrough, cyclicParts, type Link } from './paths';
import type { Reasoner } from './reasoner';
import { endlessRun } from './recurrence';
import { type State, type Successor, type System, sameControl } from './system';
import { type Node, nodeFor, pathTo, type Suspect } from './tree';

/** A long run without a visible step counts as one event for each so many, so that it cannot starve the others. */
const LULL_PER_EVENT = 24;
const TWINS_COMPARED = 6;

const MOST_SAMPLES = 1500;

/** Two characters for each number that needs them, so that a key is a short flat string. */
function keyOf({ control, values }: State): string {
  const codes: number[] = [];
  const add = (number: number): unknown =>
    number < 0x8000 ? codes.push(number) : codes.push(0x8000 | (number >>> 15), number & 0x7fff);
  add(control.length);
  for (const point of control) add(point);
  for (const value of values) add(value ? value.id + 1 : 0);
  return String.fromCharCode.apply(null, codes);
}

function covers(earlier: readonly Term[], later: readonly Term[]): boolean {
  return earlier.every((fact) => later.includes(fact) || all([...later, not(fact)]) === FALSE);
}

export class Explorer<Label, Fault> {
  /** The first states that were reached. */
  readonly samples: State[] = [];
  /** Why the search cannot end in a proof, if it cannot. */
  obstacle?: string;
  size = 0;
  private readonly seen = new Map<string, Node<Label, Fault>>();
  private readonly queue: Node<Label, Fault>[][] = [];
  private rank = 0;
  private position = 0;
  /** For each length of trace, how many nodes are not yet dealt with. */
  private readonly open: number[] = [];
  private readonly silentSteps: Link<Node<Label, Fault>>[] = [];
  private readonly attempts = new Map<string, number>();
  private shortestCycle = Number.POSITIVE_INFINITY;
  private hasNewCycles = false;
  private suspects: Suspect<Label, Fault>[] = [];

  constructor(
    private readonly system: System<Label, Fault>,
    private readonly reasoner: Reasoner,
    private readonly deepest = Number.POSITIVE_INFINITY,
    private readonly mostStates: number = LIMITS.states,
  ) {
    for (const successor of system.start()) this.reach(undefined, successor);
  }

  /** No trace up to this length has a fault. It is infinite once the search has closed, and may be -1. */
  get bound(): number {
    const first = this.open.findIndex((count) => count > 0);
    return Math.min(first < 0 ? Number.POSITIVE_INFINITY : first, this.shortestCycle) - 1;
  }

  /** Whether there is nothing more that it can do. */
  get finished(): boolean {
    return this.rank >= this.queue.length || this.size >= this.mostStates;
  }

  /** Records that a suspect could be neither confirmed nor ruled out. */
  leaveOpen(depth: number, why: string): void {
    this.count(depth, 1);
    this.obstacle ??= why;
  }

  /** Goes on until it finds a suspect, or has looked at so many more states, or begins a trace of `depth`, or the budget is spent. */
  advance(states: number, budget: Budget, depth = Number.POSITIVE_INFINITY): Suspect<Label, Fault> | undefined {
    for (let left = states; left > 0 && this.suspects.length === 0 && !this.finished && !budget.isSpent; left--) {
      if (this.rank >= depth) break;
      const node = this.queue[this.rank]?.[this.position++];
      if (node) this.visit(node);
      else [this.queue[this.rank++], this.position] = [[], 0];
    }
    if (this.size >= this.mostStates) this.obstacle ??= `the search reached its limit of ${this.mostStates} states`;
    if (this.hasNewCycles) this.examineCycles();
    return this.suspects.sort((a, b) => a.depth - b.depth).shift();
  }

  private count(depth: number, change: number): void {
    while (this.open.length <= depth) this.open.push(0);
    this.open[depth] += change;
  }

  private visit(node: Node<Label, Fault>): void {
    const { fault, depth, lull, done } = node;
    if (done || (depth > this.deepest && fault === undefined)) return;
    if (fault !== undefined) this.suspects.push({ fault, depth, path: pathTo(node).path });
    else {
      for (const successor of this.system.successors(node.state)) this.reach(node, successor);
      if (node.step.pace === 'silent' && (lull & (lull - 1)) === 0) this.examineLull(node);
    }
    node.done = true;
    this.count(depth, -1);
  }

  private reach(parent: Node<Label, Fault> | undefined, successor: Successor<Label, Fault>): void {
    const { effect, pace } = successor;
    const fresh = nodeFor(parent, successor);
    const { state, depth } = fresh;
    if (effect.kind === 'cutoff') this.leaveOpen(depth, effect.why);
    else if (effect.kind === 'fault') this.enqueue(fresh);
    else {
      const key = keyOf(state);
      const twin = this.seen.get(key);
      let node = this.covering(twin, state, depth);
      if (node) this.hasNewCycles ||= pace === 'silent';
      else {
        node = Object.assign(fresh, { twin });
        this.seen.set(key, node);
        this.enqueue(node);
        if (this.size++ < MOST_SAMPLES) this.samples.push(state);
        if (twin && !twin.done && covers(state.condition, twin.state.condition) && twin.depth > depth) {
          // The same states, by a shorter trace.
          twin.done = true;
          this.count(twin.depth, -1);
          this.silentSteps.push({ from: twin, to: node });
        }
      }
      if (parent && pace === 'silent') this.silentSteps.push({ from: parent, to: node });
    }
  }

  private covering(latest: Node<Label, Fault> | undefined, state: State, depth: number): typeof latest {
    for (let [node, left] = [latest, TWINS_COMPARED]; node && left > 0; node = node.twin, left--)
      if (node.depth <= depth && covers(node.state.condition, state.condition)) return node;
    return undefined;
  }

  private enqueue(node: Node<Label, Fault>): void {
    const rank = Math.max(this.rank, node.depth + Math.floor(node.lull / LULL_PER_EVENT));
    this.queue[rank] ??= [];
    this.queue[rank].push(node);
    this.count(node.depth, 1);
  }

  /** Tries to show that a run can go round these nodes for ever. As the search grows, it gives that a smaller share. */
  private suspectLoop(loop: readonly Node<Label, Fault>[]): void {
    const [first] = loop;
    const key = `${first.state.control} ${loop.length}`;
    const attempts = this.attempts.get(key) ?? 0;
    const fault = this.system.endless;
    if (fault === undefined || attempts > 2 + Math.sqrt(this.size) || this.suspects.length > 0) return;
    this.attempts.set(key, attempts + 1);
    const { path, state } = pathTo(first);
    const route = [...loop.slice(1), first].map((node) => node.state.control);
    const endless = endlessRun(this.system, this.reasoner, path, state, route);
    if (endless) this.suspects.push({ fault, depth: first.depth, path: endless });
  }

  /** A long silent run that comes back to its control, with other values, may be in a set that it cannot leave. */
  private examineLull(last: Node<Label, Fault>): void {
    const loop: Node<Label, Fault>[] = [];
    let returns = 0;
    for (let node = last; node.parent && node.step.pace === 'silent' && returns < 2; node = node.parent) {
      loop.unshift(node.parent);
      if (!sameControl(node.parent.state.control, last.state.control)) continue;
      returns++;
      this.suspectLoop(loop);
    }
  }

  private examineCycles(): void {
    this.hasNewCycles = false;
    for (const part of cyclicParts(this.silentSteps)) {
      const first = part.reduce((a, b) => ((b.from.depth - a.from.depth || b.from.lull - a.from.lull) < 0 ? b : a));
      this.suspectLoop(cycleThrough(first, part).map(({ from }) => from));
      this.shortestCycle = Math.min(this.shortestCycle, first.from.depth);
      this.obstacle ??= 'some internal activity could not be shown to end';
    }
  }
}
