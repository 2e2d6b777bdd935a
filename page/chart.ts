// The rows of a run: a list of steps for one process, and a sequence chart for several.
import { showJson, showState } from '../src/report/run-text';
import type { Communication, Step } from '../src/result/run';
import { element, headRow, list } from './dom';

export interface Chart {
  readonly table: HTMLElement;
  /** The row for the start, then one for each step. */
  readonly rows: readonly HTMLElement[];
}

function chartOf(kind: string, labels: readonly string[], start: HTMLElement[], cells: [Step, HTMLElement[]][]): Chart {
  const rows = [
    element('tr', '', element('td', 'number', 'start'), ...start),
    ...cells.map(([step, own]) => list('tr', '', [element('td', 'number', step.number), ...own])),
  ];
  return { rows, table: element('table', kind, headRow(['step', ...labels]), list('tbody', '', rows)) };
}

export function stepList(steps: readonly Step[]): Chart {
  const cells = (line: string | number, statement: string, changes: string): HTMLElement[] => [
    element('td', 'number', line),
    element('td', '', statement),
    element('td', '', changes),
  ];
  return chartOf(
    'steps',
    ['line', 'statement', 'writes'],
    cells('', '', ''),
    steps.map((step) => [step, cells(step.line, step.statement, showState(step.changes))]),
  );
}

/** An arrow that starts on the lifeline of its own cell, and reaches over so many columns to the right. */
function arrow({ channel, value, from, to }: Communication, columns: number, direction: string): HTMLElement {
  const kind = from !== undefined && to !== undefined ? 'internal' : 'visible';
  const made = element('div', `arrow ${direction} ${kind}`, element('span', '', `${channel}: ${showJson(value)}`));
  made.style.setProperty('--columns', String(columns));
  made.title = `from ${from ?? 'the environment'} to ${to ?? 'the environment'}${kind === 'internal' ? ', hidden' : ''}`;
  return made;
}

export function sequenceChart(steps: readonly Step[], processes: readonly string[]): Chart {
  const isOpen = steps.some(({ communication: ends }) => ends && (ends.from === undefined || ends.to === undefined));
  // `undefined` stands for the environment, as it does at the end of a communication.
  const columns: readonly (string | undefined)[] = isOpen ? [undefined, ...processes] : processes;
  const columnOf = (process: string | undefined): number => Math.max(0, columns.indexOf(process));
  const lifelines = (): HTMLElement[] => columns.map(() => element('td', 'lifeline'));

  function cellsFor(step: Step): HTMLElement[] {
    const cells = lifelines();
    if (step.communication) {
      const [from, to] = [columnOf(step.communication.from), columnOf(step.communication.to)];
      cells[Math.min(from, to)]?.append(arrow(step.communication, Math.abs(to - from), from < to ? 'right' : 'left'));
    } else {
      const writes = showState(step.changes);
      cells[columnOf(step.process)]?.append(
        element('div', 'action', step.statement, writes && element('small', '', writes)),
      );
    }
    return cells;
  }

  const labels = columns.map((process) => process ?? 'environment');
  const chart = chartOf(
    'sequence',
    labels,
    lifelines(),
    steps.map((step) => [step, cellsFor(step)]),
  );
  chart.table.style.setProperty('--lifelines', String(columns.length));
  return chart;
}
