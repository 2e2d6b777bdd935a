// The script of the HTML report. It runs in the browser, on the data that src/report/html.ts puts in the page.
import type { PageData, PageRow } from '../src/report/page-data';
import type { MissingFile } from '../src/result/graded';
import { VERDICTS } from '../src/result/verdict';
import { details, remark } from './details';
import { element, headRow, list, prose } from './dom';
import { studentTable } from './students';

const data: PageData = JSON.parse(document.getElementById('data')?.textContent ?? '');
const sources = new Map(data.sources);
const hasPoints = data.rows.some(({ result }) => result.maxPoints !== undefined);
const COLUMNS = ['check', 'outcome', 'verdict', 'why', ...(hasPoints ? ['points'] : []), 'ms'];

/** A result's row, which opens to a second row when it is first clicked. */
function entry(row: PageRow): HTMLElement {
  const { verdict, passed, points, maxPoints, timeMs } = row.result;
  const opener = element('button', 'opener', row.title);
  const summary = element(
    'tr',
    'summary',
    element('td', '', opener),
    element('td', passed ? 'passed' : 'failed', passed ? '✓ as expected' : '✗ failed'),
    element('td', '', element('span', `verdict ${verdict}`, verdict)),
    element('td', 'cause', prose(row.cause)),
    hasPoints && element('td', 'number', maxPoints !== undefined && `${points} / ${maxPoints}`),
    element('td', 'number', timeMs),
  );
  const body = element('tbody', 'result', summary);
  let opened: HTMLElement | undefined;
  opener.ariaExpanded = 'false';
  summary.addEventListener('click', () => {
    if (opened) opened.hidden = !opened.hidden;
    else {
      const cell = element('td', '', details(row, sources));
      cell.colSpan = COLUMNS.length;
      opened = body.appendChild(element('tr', '', cell));
    }
    opener.ariaExpanded = String(!opened.hidden);
  });
  return body;
}

function missingEntry({ name, student, file, maxPoints }: MissingFile): HTMLElement {
  const cells = [
    element('td', 'absent', name === file ? file : `${name} (${student})`),
    element('td', 'failed', '✗ failed'),
    element('td', '', element('span', 'verdict', 'missing')),
    element('td', 'cause', 'there is no ', element('code', '', file)),
    hasPoints && element('td', 'number', maxPoints !== undefined && `0 / ${maxPoints}`),
    element('td'),
  ];
  return element('tbody', 'missing', element('tr', '', ...cells));
}

/** Each row, with what the filters look at. */
const entries = [
  ...data.rows.map((row) => {
    const { verdict, passed, implementation, specification, reason } = row.result;
    const words = [row.title, row.cause, verdict, reason, implementation, specification];
    return { root: entry(row), kinds: [verdict, passed || 'failed'], words, student: row.student };
  }),
  ...data.missing.map((file) => {
    const words = [file.name, file.file, 'missing'];
    return { root: missingEntry(file), kinds: ['missing', 'failed'], words, student: file.student };
  }),
];

function choice(label: string, names: readonly string[]): HTMLSelectElement {
  const options = names.map((name) => new Option(name, name));
  return Object.assign(list('select', '', options), { ariaLabel: label });
}

const search = Object.assign(element('input'), { type: 'search', placeholder: 'Filter', ariaLabel: 'Filter by text' });
const verdicts = [...VERDICTS, 'missing'].filter((verdict) => entries.some(({ kinds }) => kinds.includes(verdict)));
const kind = choice('Filter by verdict', ['all', 'failed', ...verdicts]);
const whose = choice('Filter by student', ['every student', ...data.totals.map(({ student }) => student)]);
const count = element('output');

function filter(): void {
  const wanted = search.value.toLowerCase().split(/\s+/);
  for (const { root, kinds, words, student } of entries) {
    const text = words.join(' ').toLowerCase();
    const fits = ['all', ...kinds].includes(kind.value) && (whose.selectedIndex === 0 || whose.value === student);
    root.hidden = !fits || !wanted.every((word) => text.includes(word));
  }
  count.textContent = `${entries.filter(({ root }) => !root.hidden).length} of ${entries.length} shown`;
}

function showStudent(student: string): void {
  whose.value = student;
  filter();
  filters.scrollIntoView({ block: 'nearest' });
}

const isClass = data.totals.length > 0;
const filters = element('nav', 'filters', search, kind, isClass && whose, count);
filters.addEventListener('input', filter);
filter();
document.body.append(
  element(
    'main',
    '',
    list('div', '', data.warnings.map(remark)),
    isClass && studentTable(data.totals, showStudent),
    filters,
    list('table', 'results', [headRow(COLUMNS), ...entries.map(({ root }) => root)]),
  ),
);
if (entries.length === 1) entries[0].root.querySelector('button')?.click();
