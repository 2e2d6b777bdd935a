import type { Graded, GradedReport } from '../result/graded';
import { inert, printable } from './style';
import { causeText } from './wording';

type Cell = string | number | boolean | undefined;

const COLUMNS: Readonly<Record<string, (result: Graded) => Cell>> = {
  name: ({ name }) => name,
  submission: ({ submission }) => submission,
  implementation: ({ implementation }) => implementation,
  specification: ({ specification }) => specification,
  verdict: ({ verdict }) => verdict,
  reason: ({ reason }) => reason,
  expected: ({ expect }) => expect.join(' '),
  passed: ({ passed }) => passed,
  points: ({ points }) => points,
  max_points: ({ maxPoints }) => maxPoints,
  time_ms: ({ timeMs }) => timeMs,
  message: causeText,
};

/** Where a spreadsheet would see a formula begin. One that splits at semicolons pays no heed to these quotes. */
const FORMULA = /(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g;

function field(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = inert(printable(cell)).replace(FORMULA, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A gradebook: one row for each result. */
export function csv({ results }: GradedReport): string {
  const rows = results.map((result) => Object.values(COLUMNS).map((cellOf) => field(cellOf(result))));
  const text = [Object.keys(COLUMNS), ...rows].map((row) => `${row.join(',')}\r\n`).join('');
  // Without the mark, Excel reads names in a legacy code page.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}
