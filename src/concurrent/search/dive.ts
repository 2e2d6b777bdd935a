// Single long runs, for faults that lie too deep for the exact search to reach. They can refute, and never prove.
import type { Random } from '../../logic/random';
import type { Budget } from '../../logic/work';
import { pathOf, type Renamed, renamed, type Suspect } from './renaming';
import type { State, Successor, System } from './system';

const MOST_STEPS = 5000;

/** A `fair` run moves the threads that have waited longest, as when all take their first resource before any takes more. */
export function dive<Label, Fault>(
  system: System<Label, Fault>,
  random: Random,
  fair: boolean,
  budget: Budget,
): Suspect<Label, Fault> | undefined {
  const moved: number[] = [];
  const steps: Renamed<Label>[] = [];
  let state: State | undefined;
  const changedBy = ({ effect }: Successor<Label, Fault>): number[] => {
    const changed: number[] = [];
    if (effect.kind === 'state' && state)
      for (const [at, point] of effect.control.entries()) if (point !== state.control[at]) changed.push(at);
    return changed;
  };
  const freshness = (successor: Successor<Label, Fault>): number => {
    const times = changedBy(successor).map((at) => moved[at] ?? 0);
    return times.length === 0 ? MOST_STEPS : Math.max(...times);
  };
  for (let step = 1; step <= MOST_STEPS && !budget.isSpent; step++) {
    const successors = (state ? system.successors(state) : system.start()).filter(
      ({ effect }) => effect.kind !== 'cutoff',
    );
    if (successors.length === 0) break;
    const ranks = successors.map((each) =>
      each.effect.kind === 'fault' ? -1 : (fair ? freshness(each) : 0) + random.fraction(),
    );
    const next = successors[ranks.indexOf(Math.min(...ranks))];
    for (const at of changedBy(next)) moved[at] = step;
    const [taken, reached] = renamed(next);
    steps.push(taken);
    state = reached;
    if (next.effect.kind === 'fault') {
      const depth = steps.filter(({ pace }) => pace === 'visible').length;
      return { fault: next.effect.fault, depth, path: pathOf(steps).path };
    }
  }
  return undefined;
}
