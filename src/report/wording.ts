// The words that several formats share.
import { distinct, type Graded, type GradedReport, strictFailures } from '../result/graded';
import { VERDICTS } from '../result/verdict';
import type { Diagnostic } from '../source/diagnostic';
import { showState, showTrace } from './run-text';
import { plural, printable } from './style';
import { headline, resultText } from './text';

/** The name of a check, with what tells it from the others of its glob. */
export function titleOf({ name, submission, implementation }: Graded): string {
  return printable(submission === undefined || name === implementation ? name : `${name} (${submission})`) || 'refines';
}

/** The titles, numbered where they repeat: some readers keep only one test of a name. */
export function distinctTitles(results: readonly Graded[]): string[] {
  const taken = new Set<string>();
  const repeats = new Map<string, number>();
  return results.map((result) => {
    const title = titleOf(result);
    let distinct = title;
    while (taken.has(distinct)) {
      repeats.set(title, (repeats.get(title) ?? 1) + 1);
      distinct = `${title} #${repeats.get(title)}`;
    }
    taken.add(distinct);
    return distinct;
  });
}

/** The diagnostic that says most about the verdict. */
function mainDiagnostic({ diagnostics }: Graded): Diagnostic | undefined {
  const notes = diagnostics.filter(({ severity }) => severity === 'note');
  return diagnostics.find(({ severity }) => severity === 'error') ?? notes.find(({ file }) => file) ?? notes[0];
}

/** Where a report should point for this result. */
export function placeOf(result: Graded): Partial<Diagnostic> {
  const main = mainDiagnostic(result);
  if (main?.file !== undefined) return main;
  return result.implementation === '' ? {} : { file: result.implementation, line: 1, column: 1 };
}

/** The warnings of the batch and of its results. One about a shared specification comes once. */
export function distinctWarnings({ results, warnings = [] }: Pick<GradedReport, 'results' | 'warnings'>): Diagnostic[] {
  const own = results.flatMap(({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'warning'));
  return distinct([...warnings, ...own]);
}

/** A warning of the batch, on one line. */
export function warningText({ severity, file, message }: Diagnostic): string {
  return printable([severity, file, message].filter(Boolean).join(': '));
}

/** What was expected, where that is not plain from a failure. */
export function unmetExpectation({ passed, expect }: Graded): string | undefined {
  return passed || expect.join() === 'proved' ? undefined : `expected ${expect.join(' or ')}`;
}

const LONGEST_PART = 200;

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** The cause of the verdict, on one line. */
export function causeText(result: Graded): string {
  const { method, counterexample } = result;
  const start = showState(counterexample?.initial ?? {});
  const trace = showTrace(counterexample?.trace ?? []);
  const parts = [
    method ? `by ${method}` : mainDiagnostic(result)?.message,
    start && `from ${shortened(start, LONGEST_PART)}`,
    trace && `trace ${shortened(trace, LONGEST_PART)}`,
    unmetExpectation(result),
  ];
  return printable(parts.filter(Boolean).join('; '));
}

/** The verdict and its cause, on one line. */
export function sentenceOf(result: Graded): string {
  return [`${result.verdict}: ${printable(headline(result))}`, causeText(result)].filter(Boolean).join('; ');
}

/** All that is known of a result, as plain lines. */
export function detailsOf(result: Graded, settings = { colour: false, explain: false }): string {
  const unmet = unmetExpectation(result);
  return resultText(result, settings) + (unmet ? `\n  ${unmet}\n` : '');
}

/** Without the noise that adding decimal fractions leaves. */
export function total(numbers: readonly (number | undefined)[]): number {
  return Number(numbers.reduce<number>((sum, each) => sum + (each ?? 0), 0).toFixed(6));
}

export function summaryOf(report: GradedReport): string {
  const { results, summary, shard, unfinished, warnings = [], missing = [] } = report;
  const omissions = strictFailures(report).length;
  const failed = results.filter(({ passed }) => !passed).length;
  const cached = results.filter((result) => result.cached).length;
  const counts = VERDICTS.filter((verdict) => summary[verdict] > 0).map((verdict) => `${summary[verdict]} ${verdict}`);
  const possible = total(results.map(({ maxPoints }) => maxPoints));
  return [
    shard && `Shard ${shard.index}/${shard.count}.`,
    results.length > 0 && `${plural(results.length, 'check')}: ${counts.join(', ')}.`,
    results.length > 0 && (failed > 0 ? `${failed} not as expected.` : 'All as expected.'),
    results.length === 0 && !unfinished && 'No checks to run.',
    possible > 0 && `${total(results.map(({ points }) => points))} of ${plural(possible, 'point')}.`,
    missing.length > 0 && `${plural(missing.length, 'file')} missing.`,
    warnings.length > omissions && `${plural(warnings.length - omissions, 'warning')}.`,
    omissions > 0 && `The batch is strict, and fails for ${plural(omissions, 'warning')}.`,
    cached > 0 && `${cached} from the cache.`,
    unfinished && `Interrupted, with ${plural(unfinished, 'check')} unfinished.`,
  ]
    .filter(Boolean)
    .join(' ');
}
