// One concrete run of a process, as a counterexample or `refines run` shows it.
import type { Variable } from '../../core/core';
import type { Port } from '../../core/occam/process';
import { jsonWord, typeOf, type Words } from '../../core/occam/words';
import { magnitude, type Value } from '../../logic/values';
import type { Run, Step, TraceEvent } from '../../result/run';
import { type Diagnostic, diagnose } from '../../source/diagnostic';
import { positionAt } from '../../source/source';
import type { Choice, Chooser } from '../interpreter/choices';
import type { Evaluator } from '../interpreter/evaluator';
import { jsonChoice, jsonState } from '../interpreter/step-table';
import type { Arm, End, Move, Network, Wire } from './network';
import { Simulation } from './simulation';

const STEPS_AT_EACH_END = 500;
const MOST_LISTED_CHOICES = 10_000;
const MOST_NAMED_PROCESSES = 20;

export function sameMove(a: Move, b: Move): boolean {
  return a.thread === b.thread && a.arm === b.arm && a.partner === b.partner && !a.resumes === !b.resumes;
}

/** A simulation that keeps a record of itself. */
export class Recording {
  readonly simulation: Simulation;
  readonly trace: { readonly wire: Wire; readonly port: Port; readonly value: Value }[] = [];
  /** The number of steps so far. */
  count = 0;
  /** Where the last visible event took place. */
  lastEvent?: Arm;
  private readonly steps: Step[] = [];
  private readonly choices: Choice[] = [];

  /** `initial` gives the whole alphabet. */
  constructor(
    network: Network,
    readonly initial: ReadonlyMap<Variable, Value>,
    evaluator: Evaluator,
    readonly words: Words,
  ) {
    this.simulation = Simulation.from(network, initial, evaluator, ({ source, start }, step) => {
      this.steps.push({ number: ++this.count, file: source.name, ...positionAt(source, start), ...step });
      if (this.steps.length >= 3 * STEPS_AT_EACH_END) this.steps.splice(STEPS_AT_EACH_END, STEPS_AT_EACH_END);
    });
  }

  /** `moves` are those that were open. Says false if the values do not meet a specification statement. */
  take(move: Move, pick: (owner: Variable | Wire) => Value, moves: readonly Move[] = this.simulation.moves): boolean {
    if (moves.length > 1) this.choices.push({ branch: moves.findIndex((other) => sameMove(other, move)) });
    const ready = this.simulation.readiness(move);
    let value = ready?.value;
    const possible = this.simulation.take(move, (owner) => {
      value = pick(owner);
      this.choices.push({ type: typeFor(owner), value });
      return value;
    });
    if (ready?.visible) {
      this.trace.push({ wire: ready.wire as Wire, port: (ready.source.end as End).port, value: value as Value });
      this.lastEvent = ready.source;
    }
    return possible;
  }

  get events(): TraceEvent[] {
    return this.trace.map(({ wire, port, value }) => ({ channel: wire.name, value: jsonWord(port, value) }));
  }

  get run(): Run {
    const { simulation, choices, steps } = this;
    return {
      ...(simulation.terminated && { final: jsonState([...this.initial.keys()], simulation.read) }),
      steps: [...steps],
      ...(choices.length > 0 && choices.length <= MOST_LISTED_CHOICES && { choices: choices.map(jsonChoice) }),
    };
  }

  /** The names of the processes that have taken a step, in the order of the text. */
  get processes(): string[] {
    const active = new Set(this.steps.flatMap(({ process, communication }) => [process, communication?.from]));
    return this.simulation.network.threads
      .map(({ name }) => name)
      .filter((name, at) => active.has(name) || (at === 0 && active.size === 0));
  }

  get error(): Diagnostic | undefined {
    const { failure } = this.simulation;
    return (
      failure &&
      diagnose('error', failure.span, 'this is a run-time error', {
        label: this.words.causes.get(failure.span) ?? failure.cause,
      })
    );
  }

  /** Which process waits on which channel, and where. With a `headline`, the first is an error. */
  waits(headline?: string): Diagnostic[] {
    const { waiting, network } = this.simulation;
    const shown = waiting.slice(0, MOST_NAMED_PROCESSES).map(({ node, ready }, at) => {
      const [outputs, inputs] = (['out', 'in'] as const).map((direction) => [
        ...new Set(
          ready.flatMap(({ source, wire }) => (source.end?.direction === direction ? [`\`${wire?.name}\``] : [])),
        ),
      ]);
      const cause = this.words.causes.get(node.span);
      const stopped =
        node.kind === 'wait' && node.arms.length > 0
          ? 'has no open guard'
          : `has stopped${cause ? `, since ${cause}` : ''}`;
      const state =
        outputs.length > 0
          ? `waits to output on ${outputs}`
          : inputs.length > 0
            ? `waits to input from ${inputs.slice(0, 8).join(' or ')}${inputs.length > 8 ? ' or …' : ''}`
            : stopped;
      const text = `${network.threads.length === 1 ? 'it' : `the process \`${network.threads[node.thread].name}\``} ${state}`;
      if (at === 0 && headline) return diagnose('error', node.span, `${headline}: ${text}`);
      const { sourceLine: _, ...brief } = diagnose('note', node.span, text);
      return brief;
    });
    const more = waiting.length - shown.length;
    return more > 0 ? [...shown, { severity: 'note', message: `and ${more} more processes wait` }] : shown;
  }
}

function typeFor(owner: Variable | Wire): Variable['type'] {
  return 'slot' in owner ? owner.type : typeOf({ base: owner.owner.base, sizes: [] });
}

export type Ending = 'terminated' | 'deadlock' | 'waiting' | 'error' | 'unfinished';

/**
 * Goes on for at most `moves` moves. A channel that `inputs` names gives those values and then no more.
 * `chooser` settles the rest: which move comes next, where there are several, and each other value that is left open.
 */
export function runProcess(
  recording: Recording,
  chooser: Chooser,
  moves: number,
  inputs: ReadonlyMap<string, readonly Value[]> = new Map(),
): Ending {
  const { simulation } = recording;
  const queues = new Map([...inputs].map(([name, values]) => [name, [...values]]));
  const queueFor = (move: Move): Value[] | undefined => {
    const ready = simulation.readiness(move);
    return ready?.visible && ready.source.end?.direction === 'in' ? queues.get((ready.wire as Wire).name) : undefined;
  };
  for (let left = moves; !simulation.failure; left--) {
    const open = simulation.moves.filter((move) => queueFor(move)?.length !== 0);
    if (simulation.lost || (left === 0 && open.length > 0)) return 'unfinished';
    if (open.length === 0)
      return simulation.terminated ? 'terminated' : simulation.offers.length > 0 ? 'waiting' : 'deadlock';
    const move = open[open.length > 1 ? chooser.branch([...open.keys()]) : 0];
    const [queue, port] = [queueFor(move), simulation.portOf(move)];
    const pick = (owner: Variable | Wire): Value => {
      const value = queue?.shift() ?? chooser.value(typeFor(owner));
      const range = 'slot' in owner ? undefined : recording.words.rangeAt(port as Port);
      if (!range || (range[0] <= (value as bigint) && (value as bigint) <= range[1])) return value;
      // A random number picks among the tags too.
      return port?.item?.names ? range[0] + (magnitude(value as bigint) % (range[1] - range[0] + 1n)) : 0n;
    };
    if (!recording.take(move, pick, open)) return 'unfinished';
  }
  return 'error';
}
