import type { Counterexample, JsonState, Run, Step } from '../result/run';
import { showJson } from './run-text';
import { type Paint, printable, widthOf } from './style';

const STEPS_AT_EACH_END = 20;
const WIDEST_CELL = 44;
const WIDEST_CHART = 160;
const ENVIRONMENT = 'environment';

/** A step as text in one column, or as an arrow between two. */
interface Entry {
  readonly step: Step;
  readonly from: string;
  readonly to: string;
  readonly text: string;
}

function clipped(text: string): string {
  const characters = [...printable(text)];
  return characters.length > WIDEST_CELL ? `${characters.slice(0, WIDEST_CELL - 1).join('')}…` : characters.join('');
}

function showState(state: JsonState): string {
  return Object.entries(state)
    .map(([name, value]) => `${name} = ${showJson(value)}`)
    .join(', ');
}

function entryFor(step: Step, onlyProcess: string): Entry {
  const { communication, process = onlyProcess, statement, changes } = step;
  if (communication) {
    const { from = ENVIRONMENT, to = ENVIRONMENT, channel, value } = communication;
    return { step, from, to, text: clipped(`${channel}.${showJson(value)}`) };
  }
  const written = showState(changes);
  return { step, from: process, to: process, text: clipped(written ? `${statement}  (${written})` : statement) };
}

/** Where each column's line stands, so that every name and every text fits. */
function columnOffsets(columns: readonly string[], entries: readonly Entry[]): number[] {
  const gaps = columns.map((name) => widthOf(clipped(name)) + 2);
  for (const { from, to, text } of entries) {
    const left = Math.min(columns.indexOf(from), columns.indexOf(to));
    gaps[left] = Math.max(gaps[left], widthOf(text) + (from === to ? 4 : 7));
  }
  const offsets = [0];
  for (const [at, gap] of gaps.entries()) offsets.push(offsets[at] + gap);
  return offsets;
}

function drawn(columns: readonly string[], offsets: readonly number[], { from, to, text }: Entry): string {
  const [source, target] = [columns.indexOf(from), columns.indexOf(to)];
  const [left, right] = [Math.min(source, target), Math.max(source, target)];
  const cells = columns.map((_, at) => {
    const room = offsets[at + 1] - offsets[at] - 1;
    if (at < left || at > right || (at === right && left < right)) return `│${' '.repeat(room)}`;
    if (left === right) return `● ${text}${' '.repeat(room - 1 - widthOf(text))}`;
    const start = at > left ? '─' : `${source > target ? '│◀' : '├─'}─ ${text} `;
    const end = at === right - 1 && source < target ? '▶' : '─';
    return `${start}${'─'.repeat(room - widthOf(start))}${end}`;
  });
  if (source > target) cells[source] = `┤${cells[source].slice(1)}`;
  return cells.join('').trimEnd();
}

/** A run of several processes, with a column for each. Where that would be too wide, each step names its processes. */
export function chartLines({ initial, processes = [] }: Counterexample, run: Run, paint: Paint): string[] {
  const { steps, repeatsFrom, final } = run;
  const cut = steps.length > 2 * STEPS_AT_EACH_END + 4;
  const shown = cut ? [...steps.slice(0, STEPS_AT_EACH_END), ...steps.slice(-STEPS_AT_EACH_END)] : steps;
  const entries = shown.map((step) => entryFor(step, processes[0]));
  const active = new Set(entries.flatMap(({ from, to }) => [from, to]));
  const columns = [...new Set([ENVIRONMENT, ...processes, ...active])].filter((name) => active.has(name));
  const offsets = columnOffsets(columns, entries);
  const fits = offsets[columns.length] <= WIDEST_CHART;
  const margin = (number: string | number, line: string | number): string =>
    `${String(number).padStart(Math.max(4, String(steps.at(-1)?.number).length))}  ${String(line).padStart(4)}  `;
  const names = columns.map(
    (name, at) => clipped(name) + ' '.repeat(offsets[at + 1] - offsets[at] - widthOf(clipped(name))),
  );
  const rows = entries.flatMap((entry, at) => {
    const { step, from, to, text } = entry;
    const skipped = step.number - (entries[at - 1]?.step.number ?? 0) - 1;
    const listed = `${clipped(from)}${from === to ? '' : ` → ${clipped(to)}`}: ${text}`;
    return [
      ...(skipped > 0 ? [`${margin('…', '')}${skipped} more steps`] : []),
      margin(step.number, step.line) + (fits ? drawn(columns, offsets, entry) : listed),
    ];
  });
  const stateLine = (title: string, state: JsonState = {}): string[] =>
    Object.keys(state).length === 0 ? [] : [printable(`${title}: ${showState(state)}`.slice(0, 2 * WIDEST_CHART))];
  return [
    ...stateLine('at the start', initial),
    ...(rows.length === 0 ? [] : [paint('faint', `${margin('step', 'line')}${fits ? names.join('') : ''}`.trimEnd())]),
    ...rows,
    ...(repeatsFrom === undefined ? [] : [`and so on for ever, as from step ${repeatsFrom}`]),
    ...stateLine('at the end', final),
  ];
}
