// A gradebook for a spreadsheet.
import type { Graded, GradedReport, MissingFile } from '../result/graded';
import type { Diagnostic } from '../source/diagnostic';
import { studentOf, studentTotals } from './gradebook';
import { inert, printable } from './style';
import { causeText } from './wording';

/** Readers may go by position, so new columns come last. */
const COLUMNS = [
  'name',
  'submission',
  'implementation',
  'specification',
  'verdict',
  'reason',
  'expected',
  'passed',
  'points',
  'max_points',
  'time_ms',
  'message',
  'student',
  'total',
  'max_total',
  'warning',
] as const;

type Cell = string | number | boolean | undefined;
type Row = Partial<Record<(typeof COLUMNS)[number], Cell>>;

/** Where a spreadsheet would see a formula begin. One that splits at semicolons pays no heed to these quotes. */
const FORMULA = /(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g;

function field(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = inert(printable(cell)).replace(FORMULA, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function resultRow(result: Graded): Row {
  const { name, submission, implementation, specification, verdict, reason, passed, points } = result;
  const warnings = result.diagnostics.filter(({ severity }) => severity === 'warning');
  return {
    ...{ name, submission, implementation, specification, verdict, reason, passed, points },
    expected: result.expect.join(' '),
    max_points: result.maxPoints,
    time_ms: result.timeMs,
    message: causeText(result),
    student: studentOf(result),
    warning: warnings.map(({ message }) => `warning: ${message}`).join('. '),
  };
}

function missingRow({ name, student, file, maxPoints }: MissingFile): Row {
  const marks = maxPoints !== undefined && { points: 0, max_points: maxPoints };
  const outcome = { verdict: 'missing', passed: false, message: 'no file was handed in' };
  return { name, submission: student, student, implementation: file, ...outcome, ...marks };
}

function warningRow({ file, message, severity }: Diagnostic): Row {
  return { name: file, verdict: 'warning', passed: severity !== 'error', message, warning: `warning: ${message}` };
}

/** A row for each result, then for each missing file, then for each warning that no result's row tells in full. */
export function csv(report: GradedReport): string {
  const { results, missing = [], warnings = [] } = report;
  const totals = studentTotals(report);
  const told = new Set(results.flatMap(({ diagnostics }) => diagnostics.map((each) => JSON.stringify(each))));
  const untold = warnings.filter((each) => !told.has(JSON.stringify(each)));
  const rows = [...results.map(resultRow), ...missing.map(missingRow), ...untold.map(warningRow)].map((row) => {
    const sum = totals.get(row.student as string);
    const whole: Row = { ...row, total: sum?.points, max_total: sum?.maxPoints };
    return COLUMNS.map((column) => field(whole[column]));
  });
  const text = [COLUMNS, ...rows].map((row) => `${row.join(',')}\r\n`).join('');
  // Without the mark, Excel reads names in a legacy code page.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}
