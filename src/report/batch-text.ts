import { batchExitCode, type Graded, type GradedReport } from '../result/graded';
import { diagnosticLines } from './diagnostic-text';
import { type Paint, painter } from './style';
import { type TextSettings, VERDICT_COLOURS } from './text';
import { detailsOf, distinctWarnings, summaryOf, titleOf, unmetExpectation } from './wording';

function row(result: Graded, paint: Paint): string {
  const { passed, verdict, reason } = result;
  const remarks = [reason, unmetExpectation(result)].filter(Boolean).join(', ');
  return [
    passed ? paint('green', 'ok  ') : paint('red', 'FAIL'),
    paint(passed ? 'faint' : VERDICT_COLOURS[verdict], verdict.padEnd(7)),
    titleOf(result),
    ...(remarks ? [paint('faint', remarks)] : []),
  ].join('  ');
}

/** A line for each result, then in full those that were not as expected, then the totals. */
export function batchText(report: GradedReport, settings: TextSettings): string {
  const paint = painter(settings.colour);
  const inFull = ({ passed, inferred = [] }: Graded): boolean => !passed || (settings.explain && inferred.length > 0);
  const blocks = [
    report.results.map((result) => `${row(result, paint)}\n`).join(''),
    ...distinctWarnings(report.results.filter((result) => !inFull(result))).map(
      (warning) => `${diagnosticLines(warning, paint).join('\n')}\n`,
    ),
    ...report.results.filter(inFull).map((result) => detailsOf(result, settings)),
    `${paint(batchExitCode(report) === 0 ? 'green' : 'red', summaryOf(report))}\n`,
  ];
  return blocks.filter(Boolean).join('\n');
}
