import type { PageRow } from '../src/report/page-data';
import { runsOf } from '../src/report/run-text';
import type { Step } from '../src/result/run';
import type { Diagnostic } from '../src/source/diagnostic';
import { element } from './dom';
import { SourceView } from './source';
import { stepper } from './stepper';

function remark({ severity, file, line, column, message, label, help }: Diagnostic): HTMLElement {
  return element(
    'p',
    `remark ${severity}`,
    file !== undefined && element('b', '', `${file}:${line}:${column} `),
    message,
    label && element('code', '', label),
    help && element('small', '', help),
  );
}

/** What a row opens to: the messages, the files, and the counterexample. */
export function details({ result, headline, files }: PageRow, sources: ReadonlyMap<string, string>): HTMLElement {
  const { counterexample, diagnostics, method, inferred = [] } = result;
  const views = files.flatMap((file) => {
    const text = sources.get(file);
    return text === undefined ? [] : new SourceView(file, text, diagnostics);
  });
  const pointAt = (step?: Step): void => {
    for (const view of views) view.pointAt(step);
  };
  const steppers = counterexample && runsOf(counterexample).map((run) => stepper(counterexample, run, pointAt));
  return element(
    'div',
    'details',
    element('h2', '', headline, method && `, by ${method}`),
    ...diagnostics.map(remark),
    ...inferred.map(({ kind, file, line, text }) =>
      element('p', 'remark', element('b', '', `${file}:${line} `), `inferred ${kind}`, element('code', '', text)),
    ),
    element(
      'div',
      'sides',
      views.length > 0 && element('div', '', ...views.map(({ root }) => root)),
      steppers && element('div', '', ...steppers),
    ),
    counterexample?.replay && element('p', 'remark', 'To repeat it:', element('code', '', counterexample.replay)),
  );
}
