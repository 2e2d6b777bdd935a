import type { GradedReport } from '../result/graded';
import { jsonText } from './escape';
import { detailsOf, distinctTitles, summaryOf, total } from './wording';

/** The `results.json` of an autograder. Where no check has points, each is worth one. */
export function gradescope(report: GradedReport): string {
  const titles = distinctTitles(report.results);
  const unstated = report.results.some(({ maxPoints }) => maxPoints !== undefined) ? 0 : 1;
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
    output: summaryOf(report),
    output_format: 'text',
    tests,
  });
}
