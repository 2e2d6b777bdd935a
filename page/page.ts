// The script of the HTML report. It runs in the browser, on the data that src/report/html.ts puts in the page.
import type { PageData, PageRow } from '../src/report/page-data';
import { VERDICTS } from '../src/result/verdict';
import { details } from './details';
import { element, headRow, list } from './dom';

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
    element('td', 'cause', row.cause),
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

const entries = data.rows.map(entry);
const search = Object.assign(element('input'), { type: 'search', placeholder: 'Filter', ariaLabel: 'Filter by text' });
const verdicts = VERDICTS.filter((verdict) => data.rows.some(({ result }) => result.verdict === verdict));
const kind = element('select', '', ...['all', 'failed', ...verdicts].map((name) => element('option', '', name)));
kind.ariaLabel = 'Filter by verdict';
const count = element('output');

function isWanted({ title, cause, result }: PageRow): boolean {
  const { verdict, passed, implementation, specification, reason } = result;
  const text = [title, cause, verdict, reason, implementation, specification].join(' ').toLowerCase();
  const words = search.value.toLowerCase().split(/\s+/);
  return ['all', verdict, !passed && 'failed'].includes(kind.value) && words.every((word) => text.includes(word));
}

function filter(): void {
  for (const [at, row] of data.rows.entries()) entries[at].hidden = !isWanted(row);
  count.textContent = `${entries.filter(({ hidden }) => !hidden).length} of ${entries.length} shown`;
}

const filters = element('nav', 'filters', search, kind, count);
filters.addEventListener('input', filter);
filter();
document.body.append(element('main', '', filters, list('table', 'results', [headRow(COLUMNS), ...entries])));
if (entries.length === 1) entries[0].querySelector('button')?.click();
