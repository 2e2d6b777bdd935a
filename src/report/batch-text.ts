// A batch as text for a terminal.
import { batchExitCode, type Graded, type GradedReport, type MissingFile } from '../result/graded';
import { diagnosticLines } from './diagnostic-text';
import { type Paint, painter, printable } from './style';
import { type TextSettings, VERDICT_COLOURS } from './text';
import { detailsOf, distinctWarnings, summaryOf, titleOf, unmetExpectation } from './wording';

function row(result: Graded, paint: Paint): string {
  const { passed, verdict, reason } = result;
  const isAlone = result.command === 'check' && result.specification === undefined && verdict !== 'error';
  const remarks = [reason, isAlone && 'checked alone', unmetExpectation(result)].filter(Boolean).join(', ');
  return [
    passed ? paint('green', 'ok  ') : paint('red', 'FAIL'),
    paint(passed ? 'faint' : VERDICT_COLOURS[verdict], verdict.padEnd(7)),
    titleOf(result),
    ...(remarks ? [paint('faint', remarks)] : []),
  ].join('  ');
}

function missingRow({ name, student, file }: MissingFile, paint: Paint): string {
  return `      ${paint('yellow', 'missing')}  ${printable(name === file ? file : `${name} (${student})`)}`;
}

/** A line for each result, then in full those that were not as expected, then the totals. */
export function batchText(report: GradedReport, settings: TextSettings): string {
  const paint = painter(settings.colour);
  const { results, warnings, missing = [] } = report;
  const inFull = ({ passed, inferred = [] }: Graded): boolean => !passed || (settings.explain && inferred.length > 0);
  const blocks = [
    [...results.map((result) => row(result, paint)), ...missing.map((file) => missingRow(file, paint))]
      .map((line) => `${line}\n`)
      .join(''),
    ...distinctWarnings({ results: results.filter((result) => !inFull(result)), warnings }).map(
      (warning) => `${diagnosticLines(warning, paint).join('\n')}\n`,
    ),
    ...results.filter(inFull).map((result) => detailsOf(result, settings)),
    `${paint(batchExitCode(report) === 0 ? 'green' : 'red', summaryOf(report))}\n`,
  ];
  return blocks.filter(Boolean).join('\n');
}
