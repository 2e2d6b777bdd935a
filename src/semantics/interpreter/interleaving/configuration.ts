// Maibaum's processes (§2.2): each has a stack of its own, on top of the one that it was forked from.
import type { Statement, Variable } from '../../../core/core';
import type { Effects } from '../../../core/effects';
import { showValue, type Value } from '../../../logic/values';
import type { Chooser } from '../choices';
import type { Evaluator, Valuation } from '../evaluator';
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
    return control ? [{ serial, control, scope: this.scope }] : [];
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

  /** Which process steps next. With only one there is no choice to make. */
  pick(chooser: Chooser): number {
    return this.processes.length > 1 ? chooser.branch(this.processes.map((_, at) => at)) : 0;
  }

  /** One indivisible step of one process. Throws `Failure` or `Blocked`. */
  step(at: number, chooser: Chooser, observer?: Observer): void {
    const { monitor, forks } = this.rules;
    const process = this.processes[at];
    const { serial, control, aborted } = process;
    if (forks) observer?.schedule?.(serial === 0 ? 'main' : `fork ${serial}`);
    this.steps++;
    if (aborted) {
      observer?.step?.(statementAt(process) as Statement, []);
      return;
    }
    const children: Control[] = [];
    const machine = this.machine(chooser, (child) => children.push(child), observer);
    [this.scope, this.changed] = [process.scope, false];
    try {
      const next = machine.step(control);
      const { scope } = this;
      const born = children.flatMap((child) => this.settled(machine, ++this.forked, child, scope));
      this.processes.splice(at, 1, ...this.settled(machine, serial, next, scope), ...born);
    } catch (error) {
      if (!(error instanceof Failure) || error.reason !== 'abort' || monitor.demands.mustEnd) throw error;
      this.processes[at] = { ...process, aborted: true };
    }
    if (this.changed) this.waiting = monitor.observe(this.waiting, this.read, this.steps);
  }

  private idOf(part: object): number {
    const { ids } = this.rules;
    if (!ids.has(part)) ids.set(part, ids.size);
    return ids.get(part) as number;
  }

  private get globalKey(): string {
    const values = showValue(this.rules.alphabet.map(({ slot }) => this.globals[slot]));
    return `${values}${this.waiting.map((since) => Number(since !== undefined))}`;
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
    return key;
  }
}

/** Undefined where the process is about to return from a procedure. */
export function statementAt({ control }: Process): Statement | undefined {
  return 'statement' in control ? control.statement : undefined;
}
