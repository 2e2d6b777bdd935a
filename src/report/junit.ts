// JUnit XML, which most CI services show as a list of tests.
import { type Graded, type GradedReport, strictFailures } from '../result/graded';
import { markup } from './escape';
import { printable } from './style';
import { detailsOf, distinctTitles, sentenceOf, summaryOf, total, warningText } from './wording';

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${markup(printable(String(value)))}"`)
    .join('');
}

function seconds(results: readonly Graded[]): string {
  return (total(results.map(({ timeMs }) => timeMs)) / 1000).toFixed(3);
}

/** JUnit keeps `error` for a test that could not be run. */
function elementFor({ passed, verdict, fault }: Graded): 'failure' | 'error' | undefined {
  if (passed) return undefined;
  return verdict === 'error' || fault ? 'error' : 'failure';
}

function testCase(name: string, more: Readonly<Record<string, string>>, content?: string): string {
  const start = `    <testcase${attributes({ name, classname: 'refines', ...more })}`;
  return content ? `${start}>\n      ${content}\n    </testcase>` : `${start}/>`;
}

function caseFor(result: Graded, title: string): string {
  const element = elementFor(result);
  const about = attributes({ type: result.reason ?? result.verdict, message: sentenceOf(result) });
  return testCase(
    title,
    { file: result.implementation, time: seconds([result]) },
    element && `<${element}${about}>${markup(detailsOf(result))}</${element}>`,
  );
}

export function junit(report: GradedReport): string {
  const { results, unfinished, warnings = [] } = report;
  const titles = distinctTitles(results);
  // An interrupted run must not look like one that passed.
  const interruption = unfinished
    ? [testCase('every check is finished', {}, `<error type="interrupted">${summaryOf(report)}</error>`)]
    : [];
  const failure = markup(strictFailures(report).map(warningText).join('\n'));
  const omission = failure
    ? [testCase('nothing goes unchecked', {}, `<failure type="strict">${failure}</failure>`)]
    : [];
  const remarks = markup(warnings.map(warningText).join('\n'));
  const elements = results.map(elementFor);
  const totals = attributes({
    name: 'refines',
    tests: results.length + interruption.length + omission.length,
    failures: elements.filter((element) => element === 'failure').length + omission.length,
    errors: elements.filter((element) => element === 'error').length + interruption.length,
    time: seconds(results),
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${totals}>`,
    `  <testsuite${totals} skipped="0">`,
    ...results.map((result, at) => caseFor(result, titles[at])),
    ...interruption,
    ...omission,
    ...(remarks ? [`    <system-err>${remarks}</system-err>`] : []),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
