// Notices where a run of several processes could go on for ever.
import type { Control } from '../machine';
import { type Configuration, type Process, statementAt } from './configuration';

/** The run can repeat for ever what it has done after its first `steps` steps, and its first `choices` choices. */
export interface Recurrence {
  readonly steps: number;
  readonly choices: number;
}

/** A loop or a call that one process has begun, and in which only it and its new children have stepped since. */
interface Activation extends Recurrence {
  readonly process: Process;
  readonly forked: number;
  readonly view: string;
  /** From where that process last stepped. */
  last: Control;
}

const KEY_LENGTH_PER_STEP = 20;
/** Besides the first and the last. A fair lap may pass through one configuration several times. */
const VISITS_KEPT = 8;

function restsOn(control: Control, below: Control | undefined): boolean {
  let frame = control.next;
  while (frame && frame !== below) frame = frame.next;
  return frame === below;
}

/** Notices that a run can go on for ever. */
export class Recurrences {
  private readonly seen = new Map<string, Recurrence[]>();
  private activation?: Activation;
  private patience = 2;

  /** Long keys are skipped once they have used up `allowance` characters, so that the cost stays linear. */
  constructor(
    private readonly configuration: Configuration,
    private allowance: number,
  ) {}

  /** The latest time that the whole configuration was as it is now, of those since which the run has been fair. */
  repeated(choices: number): Recurrence | undefined {
    this.allowance += KEY_LENGTH_PER_STEP;
    if (this.allowance < 0) return undefined;
    const { key, steps } = this.configuration;
    this.allowance -= key.length;
    const visits = this.seen.get(key) ?? [];
    const earlier = visits.findLast((visit) => this.configuration.countsIfRepeated(visit.steps));
    this.seen.set(key, [...visits.slice(0, 1), ...visits.slice(1).slice(-VISITS_KEPT), { steps, choices }]);
    return earlier;
  }

  /**
   * Call this before each step. It finds an activation that has come back to its own beginning with the same view,
   * though the stack or the number of processes has grown. It keeps one at a time, for twice as long each time (Brent).
   */
  reentered(process: Process, choices: number): Recurrence | undefined {
    const { configuration } = this;
    const { steps, forked } = configuration;
    const { fair } = configuration.monitor.demands;
    const statement = statementAt(process);
    let open = this.activation;
    if (open?.process.serial === process.serial) open.last = process.control;
    else if (open && process.serial <= open.forked) open = undefined;
    this.activation = open;
    if (statement?.kind !== 'do' && statement?.kind !== 'call') return undefined;
    const again = open && statementAt(open.process) === statement && open.view === configuration.viewOf(process);
    // Where the processes grow in number, the steps so far do not show that each will have its turn.
    const counts = open && configuration.countsIfRepeated(open.steps) && (!fair || forked === open.forked);
    if (open && again && counts && restsOn(open.last, open.process.control.next)) return open;
    if (open && steps - open.steps < this.patience) return undefined;
    if (open) this.patience *= 2;
    this.activation = { process, forked, view: configuration.viewOf(process), last: process.control, steps, choices };
    return undefined;
  }
}
