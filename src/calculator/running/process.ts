// `run` for an occam process, whose environment sends it the inputs that are given.
import type { Variable } from '../../core/core';
import type { OccamProblem } from '../../core/occam/problem';
import type { Port } from '../../core/occam/process';
import { plainName } from '../../core/occam/surroundings';
import { showWord, typeOf } from '../../core/occam/words';
import { elementType, type Type } from '../../logic/types';
import { defaultValue, jsonValue, type Value } from '../../logic/values';
import type { RunQuestion, ShownRun } from '../../result/calculation';
import type { Outcome } from '../../result/result';
import { type Chooser, EveryChoice } from '../../semantics/interpreter/choices';
import { Evaluator } from '../../semantics/interpreter/evaluator';
import { smallValues } from '../../semantics/interpreter/small-values';
import type { Network } from '../../semantics/occam/network';
import { type Ending, Recording, runProcess } from '../../semantics/occam/run';
import type { Session } from '../../solver/session';
import { reject, rejectFile } from '../../source/diagnostic';
import { excerpt } from '../../source/source';
import { didYouMean } from '../../source/suggest';
import type { Expression } from '../../syntax/gcl/tree';
import { chooserFor, namedValues, startFrom, valueIn } from './given';
import { endsWith, FUEL, isShortOfTime, Outcomes, outcomeOf, type Shown, stillGoing } from './shown';

type Loaded = OccamProblem & { readonly network: Network };

const MOST_EVENTS_SHOWN = 40;
const MOST_ELEMENTS = 1_000_000;

function blank(type: Type, [size, ...inner]: readonly (number | undefined)[]): Value {
  if (size === undefined) return defaultValue(type);
  if (size > MOST_ELEMENTS)
    rejectFile(undefined, `an array has more than the limit of ${MOST_ELEMENTS} elements to run`);
  return Array(size).fill(blank(elementType(type), inner));
}

function startOf(
  { lowering: { alphabet }, shapes, typing }: Loaded,
  settings: readonly string[],
): Map<Variable, Value> {
  const values = startFrom(settings, alphabet, (variable) => blank(variable.type, shapes.get(variable)?.sizes ?? []));
  const start = new Map(alphabet.map((variable, at) => [variable, values[at]]));
  const broken = typing.find((claim) => !new Evaluator(FUEL).holds(claim, (variable) => start.get(variable) as Value));
  return broken ? reject(broken.span, 'the value that --set gives does not fit this variable') : start;
}

function inputsOf({ channels }: Loaded, settings: readonly string[]): Map<string, Expression[]> {
  const names = channels.filter(({ declared }) => !declared).map(({ name }) => name);
  const inputs = new Map<string, Expression[]>();
  for (const setting of settings) {
    const [name, values] = namedValues('--input', setting);
    if (!names.includes(name.split('[')[0]))
      rejectFile(
        undefined,
        `--input names \`${name}\`, which is no channel of the environment`,
        didYouMean(name, names),
      );
    inputs.set(name, [...(inputs.get(name) ?? []), ...values]);
  }
  return inputs;
}

class ProcessRuns {
  readonly start: Map<Variable, Value>;
  private readonly inputs: Map<string, Expression[]>;

  constructor(
    private readonly loaded: Loaded,
    private readonly question: RunQuestion,
    private readonly session: Session,
  ) {
    this.start = startOf(loaded, question.set);
    this.inputs = inputsOf(loaded, question.inputs);
  }

  private get isChosen(): boolean {
    return this.question.choices !== undefined || this.question.seed !== undefined;
  }

  private sent(syntax: Expression, port: Port): Value {
    const names = [...(port.item?.names ?? [])];
    if (names.length > 0) {
      const [number] = names.find(([, name]) => plainName(String(name)) === excerpt(syntax.span)) ?? [];
      return (
        number ??
        reject(
          syntax.span,
          `here the channel carries one of ${names.map(([, name]) => plainName(String(name))).join(', ')}`,
        )
      );
    }
    const value = valueIn(syntax, typeOf({ base: port.channel.base, sizes: [] }));
    const range = this.loaded.words.rangeAt(port);
    const fits = !range || ((value as bigint) >= range[0] && (value as bigint) <= range[1]);
    return fits ? value : reject(syntax.span, `this channel carries values from ${range[0]} to ${range[1]}`);
  }

  /** What each channel that the process would input from has to give next. Without --input, only choices can give any. */
  private offered({ simulation }: Recording, passed: ReadonlyMap<string, number>): Map<string, Value[]> {
    const offers = new Map<string, Value[]>();
    for (const move of simulation.moves) {
      const { wire, source } = simulation.readiness(move) ?? {};
      if (!wire || source?.end?.direction !== 'in' || (this.isChosen && !this.inputs.has(wire.name))) continue;
      const next = this.inputs.get(wire.name)?.[passed.get(wire.name) ?? 0];
      offers.set(wire.name, next ? [this.sent(next, source.end.port)] : []);
    }
    return offers;
  }

  private proceed(recording: Recording, chooser: Chooser): Ending {
    const { mostSteps } = this.question;
    const passed = new Map<string, number>();
    for (let moves = 0; ; moves++) {
      const offers = this.offered(recording, passed);
      const standing = runProcess(recording, chooser, 0, offers);
      const stops = Math.max(moves, recording.count) >= mostSteps || isShortOfTime(this.session);
      if (standing !== 'unfinished' || stops || recording.simulation.lost) return standing;
      const known = recording.trace.length;
      runProcess(recording, chooser, 1, offers);
      for (const { wire } of recording.trace.slice(known)) passed.set(wire.name, (passed.get(wire.name) ?? 0) + 1);
    }
  }

  take(chooser: Chooser): Shown {
    const { network, words } = this.loaded;
    const recording = new Recording(network, this.start, new Evaluator(FUEL), words);
    const ending = this.proceed(recording, chooser);
    const { trace, events, processes, simulation, count } = recording;
    const listed = trace
      .slice(0, MOST_EVENTS_SHOWN)
      .map(({ wire, port, value }) => `${wire.name}.${showWord(port, value)}`);
    const after = `after <${[...listed, ...(trace.length > listed.length ? ['…'] : [])].join(', ')}> it`;
    const shown = (own: Pick<ShownRun, 'ending' | 'reason'>, summary: string): ShownRun => ({
      ...own,
      summary: `${after} ${summary}`,
      ...recording.run,
      // Where channels hold back, the branches are numbered among fewer moves, so --choices could not repeat them.
      ...((this.inputs.size > 0 || !this.isChosen) && { choices: undefined }),
      trace: events,
      processes,
    });
    switch (ending) {
      case 'terminated':
        return { run: shown({ ending: 'ends' }, endsWith([...this.start.keys()], simulation.read)) };
      case 'waiting':
        return { run: shown({ ending: 'waits' }, 'waits for input') };
      case 'deadlock':
        return { run: shown({ ending: 'fails', reason: 'deadlock' }, 'deadlocks'), fault: recording.waits('deadlock') };
      case 'error': {
        const fault = [recording.error ?? []].flat();
        return {
          run: shown({ ending: 'fails', reason: 'divergence' }, `has a run-time error at line ${fault[0]?.line}`),
          fault,
        };
      }
      default:
        return { run: shown({ ending: 'unfinished' }, stillGoing(count, this.question.mostSteps)) };
    }
  }
}

export function runOccam(loaded: Loaded, question: RunQuestion, session: Session): Outcome {
  for (const warning of loaded.lowering.declarations.warnings) session.warn(warning);
  const runs = new ProcessRuns(loaded, question, session);
  const initial = Object.fromEntries([...runs.start].map(([{ name }, value]) => [name, jsonValue(value)]));
  if (question.outcomes === undefined) return outcomeOf(initial, [runs.take(chooserFor(question))]);
  const outcomes = new Outcomes(initial, question.outcomes, session);
  const chooser = new EveryChoice(smallValues);
  do outcomes.add(runs.take(chooser));
  while (!outcomes.overflows && !isShortOfTime(session) && chooser.advance());
  return outcomes.result(chooser.complete && !isShortOfTime(session));
}
