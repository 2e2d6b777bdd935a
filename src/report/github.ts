// Annotations and the job summary, for GitHub Actions.
import type { Graded, GradedReport } from '../result/graded';
import type { Diagnostic } from '../source/diagnostic';
import { characterReference } from './escape';
import { pathWithin, repositoryRoot } from './repository';
import { inert, printable } from './style';
import {
  causeText,
  detailsOf,
  distinctWarnings,
  placeOf,
  sentenceOf,
  shortened,
  summaryOf,
  titleOf,
  warningText,
} from './wording';

function escapeData(text: string): string {
  return inert(text).replace(/[%\r\n]/g, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return escapeData(printable(text)).replace(/[:,]/g, encodeURIComponent);
}

function command(level: string, place: Partial<Diagnostic>, title: string, text: string, root: string): string {
  const { file, line, column, endLine, endColumn } = place;
  const properties = {
    file: file && (pathWithin(root, file) ?? file),
    line,
    col: column,
    endLine,
    // GitHub takes columns only within one line, and its last column is part of the range.
    endColumn: endColumn && endLine === line ? Math.max(column ?? 1, endColumn - 1) : undefined,
    title,
  };
  const listed = Object.entries(properties).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}=${escapeProperty(String(value))}`],
  );
  return `::${level} ${listed.join(',')}::${escapeData(text)}\n`;
}

function commandsFor(result: Graded, root: string): string {
  const place = placeOf(result);
  const title = `${result.verdict}: ${titleOf(result)}`;
  const error = command('error', place, title, detailsOf(result).trimEnd(), root);
  const file = result.implementation;
  if (file === '' || place.file === file) return error;
  // A pull request shows the program, and seldom the specification that it breaks.
  const { line = 1 } = result.counterexample?.steps.findLast((step) => step.file === file) ?? {};
  return error + command('notice', { file, line }, title, sentenceOf(result), root);
}

/** Workflow commands for each result that was not as expected, and for each warning. */
export function annotations(report: GradedReport): string {
  const root = repositoryRoot();
  return [
    ...report.results.filter(({ passed }) => !passed).map((result) => commandsFor(result, root)),
    ...distinctWarnings(report).map((each) => command(each.severity, each, 'refines', printable(each.message), root)),
    `${summaryOf(report)}\n`,
  ].join('');
}

/** GitHub drops a summary of more than a megabyte. */
const MOST_ROWS = 200;
const LONGEST_CELL = 300;

/** Within `code`, no address becomes a link and no name a mention. */
function cell(text: string): string {
  return text && `<code>${shortened(text, LONGEST_CELL).replace(/[!#$&*:<>@[\\\]_`|~]/g, characterReference)}</code>`;
}

/** The Markdown for the job's summary page, with the failures first. */
export function jobSummary(report: GradedReport): string {
  const results = report.results.toSorted((a, b) => Number(a.passed) - Number(b.passed));
  const rows = results.slice(0, MOST_ROWS).map((result) => {
    const cells = [result.passed ? '✅' : '❌', result.verdict, cell(titleOf(result)), cell(causeText(result))];
    return `| ${cells.join(' | ')} |\n`;
  });
  const table = rows.length > 0 ? `\n| | verdict | check | why |\n| --- | --- | --- | --- |\n${rows.join('')}` : '';
  const rest = results.length > MOST_ROWS ? `\nAnd ${results.length - MOST_ROWS} more.\n` : '';
  const warnings = (report.warnings ?? []).slice(0, MOST_ROWS).map((each) => `\n- ${cell(warningText(each))}`);
  return `### refines\n\n${summaryOf(report)}\n${table}${rest}${warnings.join('')}\n`;
}
