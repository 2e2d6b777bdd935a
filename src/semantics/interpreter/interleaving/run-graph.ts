// All the runs of a forking program from one start, by the interpreter.
import { components } from '../../../core/components';
import { BeyondReach } from '../../../logic/values';
import { type Choice, type EveryChoice, recording } from '../choices';
import { endingOf } from '../run';
import type { Configuration } from './configuration';

interface Visit {
  readonly configuration: Configuration;
  readonly key: string;
  readonly parent?: Visit;
  /** Those of the step from the parent. */
  readonly choices: readonly Choice[];
  /** The position of the process that took that step, or -1 if it has ended. */
  readonly running: number;
}

/** A run as far as its end, its failure, a deadlock, or its return to an earlier state. */
export interface Tip {
  readonly kind: 'finished' | 'failed' | 'deadlocked' | 'repeated';
  readonly configuration: Configuration;
  readonly choices: readonly Choice[];
}

/** A step between two configurations, by their keys. */
interface Link {
  readonly to: string;
  /** The positions of the processes that could have stepped instead. It is missing inside an `atomic`. */
  readonly neglected?: readonly number[];
}

function choicesTo(visit: Visit): Choice[] {
  const steps: (readonly Choice[])[] = [];
  for (let each: Visit | undefined = visit; each; each = each.parent) steps.push(each.choices);
  return steps.reverse().flat();
}

function returnsToAncestor({ key, parent, configuration }: Visit): boolean {
  for (let each = parent; each; each = each.parent)
    if (each.key === key && configuration.countsIfRepeated(each.configuration.steps)) return true;
  return false;
}

/** Every configuration that one start leads to, visited in order of the number of switches between processes. */
export class RunGraph {
  /** False once a run has been left out. */
  complete = true;
  /** Of the runs that are being followed. */
  switches = 0;
  private readonly successors = new Map<string, Link[]>();
  private readonly visited = new Set<string>();

  /** `work` is the total length of the keys that it may make. */
  constructor(
    private readonly start: Configuration,
    private readonly everyChoice: () => EveryChoice,
    private work: number,
    private readonly interrupted?: () => boolean,
  ) {}

  /** Whether some run that counts goes on for ever. Call it once `tips` is exhausted. */
  get hasCycle(): boolean {
    const hasCycleOf = (allowed: (link: Link) => boolean): boolean => {
      const leaving = (key: string): Link[] => (this.successors.get(key) ?? []).filter(allowed);
      return components(this.successors.keys(), (key) => leaving(key).map(({ to }) => to)).some((keys) => {
        const members = new Set(keys);
        const links = keys.flatMap(leaving).filter(({ to }) => members.has(to));
        const [first = [], ...others] = links.flatMap(({ neglected }) => (neglected ? [neglected] : []));
        return links.length > 0 && !first.some((at) => others.every((neglected) => neglected.includes(at)));
      });
    };
    return hasCycleOf(() => true) || hasCycleOf(({ neglected }) => !neglected);
  }

  /** A configuration whose conditions cannot be evaluated is left out. */
  private readyIn(configuration: Configuration): number[] | undefined {
    try {
      return configuration.ready;
    } catch (error) {
      if (!(error instanceof BeyondReach)) throw error;
      this.complete = false;
      return undefined;
    }
  }

  private link({ key, configuration }: Visit, at: number, to: Visit): void {
    const { exclusive, monitor, processes } = configuration;
    // Where a process starts or ends, those after it change their positions.
    const kept = to.configuration.processes.length === processes.length ? processes.length : at;
    const others = monitor.demands.fair ? configuration.ready.filter((other) => other !== at && other < kept) : [];
    if (!this.successors.has(key)) this.successors.set(key, []);
    this.successors.get(key)?.push({ to: to.key, neglected: exclusive ? undefined : others });
  }

  /** Each way for one process to step, and whether it fails. */
  private *stepsOf(parent: Visit, at: number): Generator<[Visit, boolean]> {
    const { processes } = parent.configuration;
    const chooser = this.everyChoice();
    do {
      const configuration = parent.configuration.copy();
      const choices: Choice[] = processes.length > 1 ? [{ branch: at }] : [];
      const { kind } = endingOf(() => {
        configuration.step(at, recording(chooser, choices));
        return { kind: 'finished' };
      });
      const { key } = configuration;
      this.work -= key.length + configuration.steps / 8;
      this.complete &&= kind !== 'unfinished' && chooser.complete;
      const running = configuration.processes[at]?.serial === processes[at].serial ? at : -1;
      if (kind === 'finished' || kind === 'failed')
        yield [{ configuration, key, parent, choices, running }, kind === 'failed'];
    } while (this.work > 0 && chooser.advance());
  }

  *tips(): Generator<Tip> {
    const { start } = this;
    const begun = endingOf(() => {
      start.begin();
      return { kind: 'finished' };
    });
    if (begun.kind !== 'finished' || start.processes.length === 0) {
      yield { kind: begun.kind === 'finished' ? 'finished' : 'failed', configuration: start, choices: [] };
      return;
    }
    const first = this.readyIn(start);
    if (first?.length === 0) yield { kind: 'deadlocked', configuration: start, choices: [] };
    const root = { configuration: start, key: start.key, choices: [], running: 0 };
    let level = (first ?? []).map((at): [Visit, number] => [root, at]);
    while (level.length > 0) {
      const switched: typeof level = [];
      for (const [parent, at] of level) {
        if (this.visited.has(`${at} ${parent.key}`)) continue;
        this.visited.add(`${at} ${parent.key}`);
        for (const [visit, failed] of this.stepsOf(parent, at)) {
          const { configuration, key, running } = visit;
          const repeated = this.successors.has(key) || key === parent.key;
          if (!failed) this.link(parent, at, visit);
          const kind = failed ? 'failed' : configuration.processes.length === 0 ? 'finished' : 'repeated';
          if (kind !== 'repeated' || (repeated && returnsToAncestor(visit))) {
            yield { kind, configuration, choices: choicesTo(visit) };
            continue;
          }
          const ready = this.readyIn(configuration);
          if (ready?.length === 0) yield { kind: 'deadlocked', configuration, choices: choicesTo(visit) };
          for (const next of ready ?? []) (next === running ? level : switched).push([visit, next]);
        }
        if (this.work > 0 && !this.interrupted?.()) continue;
        this.complete = false;
        return;
      }
      level = switched;
      this.switches++;
    }
  }
}
