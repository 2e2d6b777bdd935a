// Runs as text.
import type { Call, CallRow, Counterexample, JsonState, JsonValue, Run, Step } from '../result/run';
import { type Paint, printable, table } from './style';

const MOST_COLUMNS = 12;
const WIDEST_CELL = 40;

export function showJson(value: JsonValue): string {
  return Array.isArray(value) ? `[${value.map(showJson).join(', ')}]` : String(value);
}

export function showState(state: JsonState): string {
  return Object.entries(state)
    .map(([name, value]) => `${name} = ${showJson(value)}`)
    .join(', ');
}

/** Its run, and for `nondeterminism` the other one too. */
export function runsOf(counterexample: Counterexample): Run[] {
  return counterexample.other ? [counterexample, counterexample.other] : [counterexample];
}

export function stepText({ process, statement, communication, changes }: Step): string {
  const event = communication && `${showJson(communication.value)} passes on ${communication.channel}`;
  return [process ? `${process}: ${statement}` : statement, event, showState(changes)].filter(Boolean).join('; ');
}

export function showCall({ call, arguments: given }: Call): string {
  return call === '' ? 'initialisation' : `${call}(${given.map(showJson).join(', ')})`;
}

export function showTrace(trace: NonNullable<Counterexample['trace']>): string {
  const showEvent = (event: (typeof trace)[number]): string =>
    event.call === undefined ? `${event.channel}.${showJson(event.value)}` : showCall(event as Call);
  return trace.map(showEvent).join(', ');
}

/** The state from which the steps of a counterexample go. */
export function startOf({ initial, calls }: Counterexample): JsonState {
  return calls?.at(-2)?.state ?? initial;
}

/** The calls of a module as a table, with its head first. A column that would be empty is left out. */
export function callTable(calls: readonly CallRow[]): string[][] {
  const showResults = (results: readonly JsonValue[]): string => results.map(showJson).join(', ');
  const rows = calls.map((row) => [
    showCall(row),
    showResults(row.results),
    row.state ? showState(row.state) : 'fails',
    row.specification?.results.map(showResults).filter(Boolean).join(' or ') ?? '',
    showState(row.specification?.state ?? {}),
  ]);
  const head = ['call', 'gives', 'leaves', 'the specification gives', 'and leaves'];
  if (!rows.some((row) => row[3])) head[4] = 'the specification leaves';
  return [head, ...rows].map((row) => row.filter((_, column) => rows.some((each) => each[column] !== '')));
}

export function callLines(calls: readonly CallRow[], paint: Paint): string[] {
  const [head, ...body] = table(
    callTable(calls).map((row) => row.map(printable)),
    () => false,
  );
  return [paint('faint', head), ...body];
}

/** What the steps are those of, where that is not the whole program. */
export function captionOf({ calls, procedure, steps }: Counterexample): string | undefined {
  const last = steps.length > 0 ? calls?.at(-1) : undefined;
  if (last) return last.call === '' ? 'in the initialisation:' : `in the last call, ${showCall(last)}:`;
  return procedure && `in \`${procedure}\`:`;
}

function cell(value: JsonValue | undefined): string {
  const text = value === undefined ? '' : printable(showJson(value));
  return text.length > WIDEST_CELL ? `${text.slice(0, WIDEST_CELL - 1)}…` : text;
}

/** A run as a table with the state after each step. A long run loses its middle. */
export function runLines(initial: JsonState, { steps, repeatsFrom }: Run, paint: Paint, stepsAtEachEnd = 12): string[] {
  if (steps.length === 0 && Object.keys(initial).length === 0) return [];
  const written = new Set(steps.flatMap(({ changes }) => Object.keys(changes)));
  const everyName = [...new Set([...Object.keys(initial), ...written])];
  const favoured = new Set(
    everyName.toSorted((a, b) => Number(written.has(b)) - Number(written.has(a))).slice(0, MOST_COLUMNS),
  );
  const names = everyName.filter((name) => favoured.has(name));
  const state = new Map(Object.entries(initial));
  const values = (): string[] => names.map((name) => cell(state.get(name)));
  const rows = [
    ['step', 'line', 'statement', ...names.map(printable)],
    ['start', '', '', ...values()],
  ];
  const isShown = (at: number): boolean =>
    at < stepsAtEachEnd || at >= steps.length - stepsAtEachEnd || steps.length <= 2 * stepsAtEachEnd + 4;
  for (const [at, { number, line, statement, changes }] of steps.entries() as Iterable<[number, Step]>) {
    for (const [name, value] of Object.entries(changes)) state.set(name, value);
    if (isShown(at)) rows.push([String(number), String(line), printable(statement), ...values()]);
    else if (isShown(at - 1)) rows.push(['…', '', `${(steps.at(-stepsAtEachEnd) as Step).number - number} more steps`]);
  }
  const [head, ...body] = table(rows, (column) => column !== 2);
  const others = Object.entries(initial).filter(([name]) => !favoured.has(name));
  return [
    paint('faint', head),
    ...body,
    ...(repeatsFrom === undefined ? [] : [`and so on for ever, as from step ${repeatsFrom}`]),
    ...(others.length === 0
      ? []
      : [
          printable(
            `also at the start: ${others
              .slice(0, 40)
              .map(([name, value]) => `${name} = ${cell(value)}`)
              .join(', ')}${others.length > 40 ? ', …' : ''}`,
          ),
        ]),
  ];
}
