// Maibaum's processes (§2.2): each has a stack of its own, on top of the one that it was forked from.
import type { Expr, Statement, Variable } from '../../../core/core';
import type { Effects } from '../../../core/effects';
import { variablesIn } from '../../../core/walk';
import { showValue, type Value } from '../../../logic/values';
import { charge } from '../../../logic/work';
import { excerpt, positionAt } from '../../../source/source';
import type { Chooser } from '../choices';
import { type Evaluator, Undefined, type Valuation } from '../evaluator';
import { type Control, Failure, Machine, type Memory, type Observer, toRun } from '../machine';
import type { Monitor, Waiting } from './monitor';

/** The cell of each local in scope. */
type Scope = ReadonlyMap<Variable, number>;

export interface Process {
  /** Counts the forks of the run, from 0 for the main process. */
  readonly serial: number;
  readonly control: Control;
  readonly scope: Scope;
  /** It has aborted where that is no failure, so each of its steps repeats the state. */
  readonly aborted?: true;
  /** The latest step at which it was forked, moved, or could not have moved. */
  readonly served: number;
}

/** What all configurations of one program have in common. */
export interface Rules {
  readonly program: Statement;
  readonly alphabet: readonly Variable[];
  readonly forks: boolean;
  readonly effects: Effects;
  readonly checksAnnotations: boolean;
  readonly evaluator: Evaluator;
  readonly monitor: Monitor;
  /** Numbers the parts of the program, for keys. */
  readonly ids: Map<object, number>;
}

/** A key of this length costs as much to make as a step does. */
const KEY_LENGTH_PER_STEP = 8;
const MOST_NAMED_PROCESSES = 20;

function nameOf({ serial }: Process): string {
  return serial === 0 ? 'main' : `fork ${serial}`;
}

/** The condition of the `await` at which the process stands, if it stands at one. */
function awaited(process: Process): Expr | undefined {
  const statement = statementAt(process);
  return statement?.kind === 'atomic' ? statement.guard : undefined;
}

function isInAtomic(control: Control | undefined): boolean {
  let frame = control;
  while (frame && frame.kind !== 'release') frame = frame.next;
  return frame !== undefined;
}

const NO_CHOICE: Chooser = {
  branch: () => 0,
  value: () => false,
};

/** The state of a run. Its steps change it, so a search works on copies. */
export class Configuration {
  /** A child stands just after its parent, so the order does not depend on the schedule. */
  processes: Process[] = [];
  waiting: Waiting;
  steps = 0;
  forked = 0;
  /** The process that is inside an `atomic`, if one is, and the step at which it went in. */
  exclusive?: { readonly at: number; readonly since: number };
  private globals: Value[];
  private cells: Value[] = [];
  private scope: Scope = new Map();
  private changed = false;

  /** `start` holds the initial values by slot. */
  constructor(
    private readonly rules: Rules,
    private readonly start: readonly Value[],
  ) {
    this.globals = [...start];
    this.waiting = rules.monitor.atStart;
  }

  /** Locals are those of the process that stepped last. */
  readonly read: Valuation = (variable, moment) => {
    if (moment === 'start') return this.start[variable.slot];
    return variable.scope === 'global' ? this.globals[variable.slot] : this.cells[this.scope.get(variable) as number];
  };

  private readonly memory: Memory = {
    read: this.read,
    write: (variable, value) => {
      this.changed ||= variable.scope === 'global';
      if (variable.scope === 'global') this.globals[variable.slot] = value;
      else this.cells[this.scope.get(variable) as number] = value;
    },
    bind: (variable, value) => {
      const outer = this.scope;
      this.scope = new Map(outer).set(variable, this.cells.push(value) - 1);
      return outer;
    },
    unbind: (_, outer) => {
      this.scope = outer as Scope;
    },
  };

  get monitor(): Monitor {
    return this.rules.monitor;
  }

  copy(): Configuration {
    const copy = new Configuration(this.rules, this.start);
    [copy.processes, copy.globals, copy.cells] = [[...this.processes], [...this.globals], [...this.cells]];
    [copy.waiting, copy.steps, copy.forked] = [this.waiting, this.steps, this.forked];
    [copy.exclusive, copy.changed] = [this.exclusive, this.changed];
    return copy;
  }

  private machine(chooser: Chooser, fork: (child: Control) => void, observer?: Observer): Machine {
    const { evaluator, effects, checksAnnotations, forks } = this.rules;
    const { memory } = this;
    return new Machine({
      memory,
      evaluator,
      chooser,
      effects,
      checksAnnotations,
      observer,
      fork: forks ? fork : undefined,
    });
  }

  private settled(machine: Machine, serial: number, next: Control | undefined, scope: Scope): Process[] {
    this.scope = scope;
    const control = machine.settle(next);
    return control ? [{ serial, control, scope: this.scope, served: this.steps }] : [];
  }

  /** Takes in the first state, and starts the main process. Throws `Failure`. */
  begin(): void {
    this.waiting = this.rules.monitor.observe(this.waiting, this.read, 0);
    this.processes = this.settled(
      this.machine(NO_CHOICE, () => {}),
      0,
      toRun(this.rules.program),
      this.scope,
    );
  }

  private isWaiting(process: Process): boolean {
    const condition = awaited(process);
    if (!condition) return false;
    const { scope } = this;
    this.scope = process.scope;
    try {
      return !this.rules.evaluator.value(condition, this.read);
    } catch (error) {
      // It can take the step, and fails there.
      if (error instanceof Undefined) return false;
      throw error;
    } finally {
      this.scope = scope;
    }
  }

  /** The positions of the processes that can step. Under fairness, the one that has been put off longest is first. */
  get ready(): number[] {
    const { processes, exclusive, monitor } = this;
    if (exclusive) return [exclusive.at];
    const ready = [...processes.keys()].filter((at) => !this.isWaiting(processes[at]));
    return monitor.demands.fair ? ready.sort((a, b) => processes[a].served - processes[b].served) : ready;
  }

  /** For a state in which processes remain, and none is ready. */
  get deadlock(): Failure {
    const conditions = this.processes.map((process) => awaited(process) as Expr);
    const waits = conditions.slice(0, MOST_NAMED_PROCESSES).map((condition, at) => {
      const { span } = condition;
      const locals = [...variablesIn([condition], 'now')]
        .filter(({ scope, hidden }) => scope === 'local' && !hidden)
        .map((local) => `${local.name} = ${showValue(this.seenBy(at, local) as Value)}`);
      const what = `\`${excerpt(span, 40)}\`${locals.length > 0 ? ` (${locals.join(', ')})` : ''}`;
      return `\`${nameOf(this.processes[at])}\` waits on line ${positionAt(span.source, span.start).line} for ${what}`;
    });
    if (conditions.length > waits.length) waits.push(`${conditions.length - waits.length} more wait`);
    return new Failure('deadlock', conditions[0].span, 'deadlock: every process is waiting', waits.join('; '));
  }

  /** Whether a run counts that does for ever what this one has done after its first `steps` steps. */
  countsIfRepeated(steps: number): boolean {
    const { exclusive, monitor, processes } = this;
    if (!monitor.demands.fair || (exclusive && exclusive.since <= steps)) return true;
    return processes.every(({ served }) => served > steps);
  }

  /** Which process steps next. With only one there is no choice to make. Throws the `Failure` of a deadlock. */
  pick(chooser: Chooser): number {
    const { ready } = this;
    if (ready.length === 0) throw this.deadlock;
    return this.processes.length > 1 ? chooser.branch(ready) : 0;
  }

  /** One step of a process that is ready. Throws `Failure` or `Blocked`. */
  step(at: number, chooser: Chooser, observer?: Observer): void {
    const { monitor, forks } = this.rules;
    const served = ++this.steps;
    if (monitor.demands.fair && !this.exclusive)
      this.processes = this.processes.map((each) => (this.isWaiting(each) ? { ...each, served } : each));
    const process = this.processes[at];
    const { serial, control, aborted } = process;
    const statement = statementAt(process);
    if (forks) observer?.schedule?.(nameOf(process));
    if (aborted) {
      this.processes[at] = { ...process, served };
      observer?.step?.(statement as Statement, []);
      return;
    }
    const children: Control[] = [];
    const machine = this.machine(chooser, (child) => children.push(child), observer);
    this.scope = process.scope;
    try {
      const next = machine.step(control);
      const { scope } = this;
      const born = children.flatMap((child) => this.settled(machine, ++this.forked, child, scope));
      const rest = this.settled(machine, serial, next, scope);
      this.processes.splice(at, 1, ...rest, ...born);
      if (this.exclusive || statement?.kind === 'atomic')
        this.exclusive = isInAtomic(rest[0]?.control) ? (this.exclusive ?? { at, since: served }) : undefined;
    } catch (error) {
      if (!(error instanceof Failure) || error.reason !== 'abort' || monitor.demands.mustEnd) throw error;
      this.processes[at] = { ...process, aborted: true, served };
    }
    if (!this.changed || this.exclusive) return;
    this.changed = false;
    this.waiting = monitor.observe(this.waiting, this.read, this.steps);
  }

  /** The value of a variable as the process at this position sees it, if it is in scope there. */
  seenBy(at: number, variable: Variable): Value | undefined {
    if (variable.scope === 'global') return this.globals[variable.slot];
    return this.cells[this.processes[at].scope.get(variable) ?? -1];
  }

  private idOf(part: object): number {
    const { ids } = this.rules;
    if (!ids.has(part)) ids.set(part, ids.size);
    return ids.get(part) as number;
  }

  private get globalKey(): string {
    const values = showValue(this.rules.alphabet.map(({ slot }) => this.globals[slot]));
    return `${values}${this.waiting.map((since) => Number(since !== undefined))}${this.exclusive ? '@' : ''}`;
  }

  /** All that the next statement of a process, and whatever that calls or forks, can see. */
  viewOf(process: Process): string {
    const locals = [...process.scope].map(([{ slot }, cell]) => `${slot}=${showValue(this.cells[cell])}`);
    const { control } = process;
    return `${this.globalKey}${locals.sort()}${control.kind === 'enter' ? showValue(control.args) : ''}`;
  }

  /** Two configurations with one key have the same futures. */
  get key(): string {
    const numbers = new Map<number, number>();
    const scopeKey = (scope: Scope): string => {
      let text = '';
      for (const [{ slot }, cell] of scope) {
        const known = numbers.get(cell);
        if (known === undefined) numbers.set(cell, numbers.size);
        text += known === undefined ? `${slot}=${showValue(this.cells[cell])},` : `${slot}@${known},`;
      }
      return text;
    };
    const frameKey = (frame: Control): string => {
      switch (frame.kind) {
        case 'run':
          return `${this.idOf(frame.statement)}`;
        case 'rest':
          return `${this.idOf(frame.parts)}:${frame.from}`;
        case 'again':
          return `${this.idOf(frame.statement)}:${frame.measure ?? ''}`;
        case 'enter':
          return `${this.idOf(frame.statement)}${showValue(frame.args)}`;
        case 'release':
          return '@';
        case 'unbind':
          return `(${scopeKey(frame.saved as Scope)})`;
        case 'inherited':
          return `${this.idOf(frame.procedure)}:${frame.measure}`;
        case 'return':
          return `${this.idOf(frame.procedure)}${showValue([...frame.before.values()])}${frame.measure ?? ''}`;
      }
    };
    let key = this.globalKey;
    for (const { control, scope, aborted } of this.processes) {
      key += `${aborted ? '!' : '|'}${scopeKey(scope)}`;
      for (let frame: Control | undefined = control; frame; frame = frame.next) key += ` ${frameKey(frame)}`;
    }
    charge('step', key.length / KEY_LENGTH_PER_STEP);
    return key;
  }
}

/** Undefined where the process is about to return from a procedure. */
export function statementAt({ control }: Process): Statement | undefined {
  return 'statement' in control ? control.statement : undefined;
}
