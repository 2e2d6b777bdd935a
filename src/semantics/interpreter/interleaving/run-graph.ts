import { cycles } from '../../../core/components';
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

/** A run as far as its end, its failure, or its return to an earlier state. */
export interface Tip {
  readonly kind: 'finished' | 'failed' | 'repeated';
  readonly configuration: Configuration;
  readonly choices: readonly Choice[];
}

function choicesTo(visit: Visit): Choice[] {
  const steps: (readonly Choice[])[] = [];
  for (let each: Visit | undefined = visit; each; each = each.parent) steps.push(each.choices);
  return steps.reverse().flat();
}

function returnsToAncestor({ key, parent }: Visit): boolean {
  for (let each = parent; each; each = each.parent) if (each.key === key) return true;
  return false;
}

/** Every configuration that one start leads to, visited in order of the number of switches between processes. */
export class RunGraph {
  /** False once a run has been left out. */
  complete = true;
  /** Of the runs that are being followed. */
  switches = 0;
  private readonly successors = new Map<string, Set<string>>();
  private readonly visited = new Set<string>();

  /** `work` is the total length of the keys that it may make. */
  constructor(
    private readonly start: Configuration,
    private readonly everyChoice: () => EveryChoice,
    private work: number,
    private readonly interrupted?: () => boolean,
  ) {}

  /** Call it once `tips` is exhausted. */
  get hasCycle(): boolean {
    return cycles(this.successors.keys(), (key) => [...(this.successors.get(key) ?? [])]).length > 0;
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
    let level: [Visit, number][] = [[{ configuration: start, key: start.key, choices: [], running: 0 }, 0]];
    while (level.length > 0) {
      const switched: typeof level = [];
      for (const [parent, at] of level) {
        if (this.visited.has(`${at} ${parent.key}`)) continue;
        this.visited.add(`${at} ${parent.key}`);
        for (const [visit, failed] of this.stepsOf(parent, at)) {
          const { configuration, key, running } = visit;
          const repeated = this.successors.has(key) || key === parent.key;
          if (!failed) this.successors.set(parent.key, (this.successors.get(parent.key) ?? new Set<string>()).add(key));
          const kind = failed ? 'failed' : configuration.processes.length === 0 ? 'finished' : 'repeated';
          if (kind !== 'repeated' || (repeated && returnsToAncestor(visit)))
            yield { kind, configuration, choices: choicesTo(visit) };
          else
            for (const next of configuration.processes.keys())
              (next === running ? level : switched).push([visit, next]);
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
