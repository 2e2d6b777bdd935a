// Marks for Gradescope.
import type { GradedReport } from '../result/graded';
import { jsonText } from './escape';
import { unstatedPoints } from './gradebook';
import { detailsOf, distinctTitles, summaryOf, total, warningText } from './wording';

/** The `results.json` of an autograder. Where no check has points, each is worth one. */
export function gradescope(report: GradedReport): string {
  const titles = distinctTitles(report.results);
  const unstated = unstatedPoints(report);
  const tests = report.results.map((result, at) => {
    const { passed, maxPoints = unstated } = result;
    return {
      name: titles[at],
      name_format: 'text',
      score: passed ? maxPoints : 0,
      max_score: maxPoints,
      status: passed ? 'passed' : 'failed',
      output: detailsOf(result),
      output_format: 'text',
    };
  });
  return jsonText({
    score: total(tests.map(({ score }) => score)),
    output: [summaryOf(report), ...(report.warnings ?? []).map(warningText)].join('\n'),
    output_format: 'text',
    tests,
  });
}
