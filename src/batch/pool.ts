// Deals the checks of a batch to its runners.
import type { Listener, Runner } from '../check/checker';
import { resultOf } from '../check/request';
import { type Findings, type Graded, type GradedReport, grade, gradedReport, judged } from '../result/graded';
import type { Check } from './check';

export interface Observer {
  listenerFor(check: Check): Listener;
  finished(result: Graded): void;
}

/** Each runner takes the next check when it is free. After an abort, the report has those that were finished. */
export async function runPool(
  { checks, warnings = [], missing }: Findings & { readonly checks: readonly Check[] },
  runners: readonly Runner[],
  observer: Observer,
  signal: AbortSignal,
): Promise<GradedReport> {
  const results: (Graded | undefined)[] = checks.map(() => undefined);
  const busy = new Set<Runner>();
  let next = 0;

  async function work(runner: Runner): Promise<void> {
    busy.add(runner);
    while (next < checks.length && !signal.aborted) {
      const at = next++;
      const { request, expectation, refusal } = checks[at];
      const result = refusal
        ? resultOf(request, { verdict: 'error', diagnostics: [refusal] }, 0)
        : await runner.run(request, observer.listenerFor(checks[at]));
      if (signal.aborted) break;
      results[at] = grade(result, expectation, request.options.acceptBounded);
      observer.finished(results[at]);
    }
    busy.delete(runner);
  }

  const stop = (): void => {
    for (const runner of busy) void runner.close();
  };
  signal.addEventListener('abort', stop);
  await Promise.all(runners.map(work));
  signal.removeEventListener('abort', stop);
  const finished = results.filter((result) => result !== undefined);
  const omissions = checks.flatMap(({ strict }, at) =>
    (results[at]?.diagnostics ?? []).filter(({ unchecked }) => unchecked).map((each) => judged(each, strict)),
  );
  return gradedReport(finished, checks.length - finished.length, { warnings: [...warnings, ...omissions], missing });
}
