// The symbolic search of a system, shortest traces first. It hands out each path to a fault or into an endless run.
import { all, not } from '../../logic/boolean';
import { FALSE } from '../../logic/term';
import type { Budget } from '../../logic/work';
import { LIMITS } from '../../source/limits';
import { cycleThrough, cyclicParts } from './paths';
import type { Reasoner } from './reasoner';
import { endlessRun } from './recurrence';
import { NO_STATE, pathOf, type Renamed, renamed, type Suspect } from './renaming';
import { type Edge, type Node, pathTo, Search } from './search';
import { type State, type Successor, type System, sameControl } from './system';

interface Reached<Fault> {
  readonly state: State;
  readonly fault?: Fault;
}

type Place<Label, Fault> = Node<Reached<Fault>, Renamed<Label>>;

const SILENT_STEPS_PER_EVENT = 24;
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

export class Explorer<Label, Fault> extends Search<Reached<Fault>, Renamed<Label>> {
  /** The first states that were reached. */
  readonly samples: State[] = [];
  /** Why the search cannot end in a proof, if it cannot. */
  obstacle?: string;
  private readonly silentSteps: Edge<Reached<Fault>, Renamed<Label>>[] = [];
  private readonly attempts = new Map<string, number>();
  private shortestCycle = Number.POSITIVE_INFINITY;
  private hasNewCycles = false;
  private readonly suspects: Suspect<Label, Fault>[] = [];

  constructor(
    private readonly system: System<Label, Fault>,
    private readonly reasoner: Reasoner,
    private readonly deepest = Number.POSITIVE_INFINITY,
    private readonly mostStates: number = LIMITS.states,
  ) {
    super({ state: NO_STATE }, SILENT_STEPS_PER_EVENT);
    for (const successor of system.start()) this.follow(this.root, successor);
  }

  /** No trace up to this length has a fault. It is infinite once the search has closed, and may be -1. */
  override get bound(): number {
    return Math.min(super.bound, this.shortestCycle - 1);
  }

  /** Whether there is nothing more that it can do. */
  get finished(): boolean {
    return this.isExhausted || this.size >= this.mostStates;
  }

  /** Records that a suspect could be neither confirmed nor ruled out. */
  leaveOpen(depth: number, why: string): void {
    this.countOpen(depth);
    this.obstacle ??= why;
  }

  /** Goes on until it finds a suspect, or has looked at so many more states, or begins a trace of `depth`, or the budget is spent. */
  advance(states: number, budget: Budget, depth = Number.POSITIVE_INFINITY): Suspect<Label, Fault> | undefined {
    const { suspects } = this;
    let left = states;
    this.expandWhile(
      () => left-- > 0 && suspects.length === 0 && !this.finished && !budget.isSpent && this.layer < depth,
    );
    if (this.size >= this.mostStates) this.obstacle ??= `the search reached its limit of ${this.mostStates} states`;
    if (this.hasNewCycles) this.examineCycles();
    return suspects.sort((a, b) => a.depth - b.depth).shift();
  }

  protected override covers({ state: first }: Reached<Fault>, { state: { condition } }: Reached<Fault>): boolean {
    return first.condition.every((fact) => condition.includes(fact) || all([...condition, not(fact)]) === FALSE);
  }

  protected expand(node: Place<Label, Fault>): void {
    const { fault, depth, uncounted, arrival } = node;
    if (fault !== undefined) this.suspects.push({ fault, depth, path: pathOf(pathTo(node)).path });
    else if (depth > this.deepest) this.countOpen(depth);
    else {
      for (const successor of this.system.successors(node.state)) this.follow(node, successor);
      if (arrival?.pace === 'silent' && (uncounted & (uncounted - 1)) === 0) this.examineSilence(node);
    }
  }

  private follow(from: Place<Label, Fault>, successor: Successor<Label, Fault>): void {
    const { effect, pace } = successor;
    const [[step, state], counts] = [renamed(successor), pace === 'visible'];
    if (effect.kind === 'cutoff') this.leaveOpen(from.depth + Number(counts), effect.why);
    else if (effect.kind === 'fault') this.reach(from, step, counts, undefined, () => ({ state, fault: effect.fault }));
    else {
      const edge = this.reach(from, step, counts, keyOf(state), () => ({ state, fault: undefined }));
      const isNew = edge.to.state === state;
      if (isNew && this.size <= MOST_SAMPLES) this.samples.push(state);
      if (pace !== 'silent') return;
      this.silentSteps.push(edge);
      this.hasNewCycles ||= !isNew;
    }
  }

  /** Tries to show that a run can go round these nodes for ever. As the search grows, it gives that a smaller share. */
  private suspectLoop(loop: readonly Place<Label, Fault>[]): void {
    const [first] = loop;
    const key = `${first.state.control} ${loop.length}`;
    const attempts = this.attempts.get(key) ?? 0;
    const fault = this.system.endless;
    if (fault === undefined || attempts > 2 + Math.sqrt(this.size) || this.suspects.length > 0) return;
    this.attempts.set(key, attempts + 1);
    const { path, state } = pathOf(pathTo(first), first.state);
    const route = [...loop.slice(1), first].map((node) => node.state.control);
    const endless = endlessRun(this.system, this.reasoner, path, state, route);
    if (endless) this.suspects.push({ fault, depth: first.depth, path: endless });
  }

  /** A long silent run that comes back to its control, with other values, may be in a set that it cannot leave. */
  private examineSilence(last: Place<Label, Fault>): void {
    const loop: Place<Label, Fault>[] = [];
    let returns = 0;
    for (let edge = last.arrival; edge?.pace === 'silent' && returns < 2; edge = edge.from.arrival) {
      loop.unshift(edge.from);
      if (!sameControl(edge.from.state.control, last.state.control)) continue;
      returns++;
      this.suspectLoop(loop);
    }
  }

  private examineCycles(): void {
    this.hasNewCycles = false;
    for (const part of cyclicParts(this.silentSteps)) {
      const first = part.reduce((a, b) =>
        (b.from.depth - a.from.depth || b.from.uncounted - a.from.uncounted) < 0 ? b : a,
      );
      this.suspectLoop(cycleThrough(first, part).map(({ from }) => from));
      this.shortestCycle = Math.min(this.shortestCycle, first.from.depth);
      this.obstacle ??= 'some internal activity could not be shown to end';
    }
  }
}
