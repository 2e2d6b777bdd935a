// What a result shows when it is opened.
import type { PageRow } from '../src/report/page-data';
import { callTable, captionOf, runsOf } from '../src/report/run-text';
import type { CallRow, Counterexample, Step } from '../src/result/run';
import type { Diagnostic } from '../src/source/diagnostic';
import { element, headRow, list, prose } from './dom';
import { SourceView } from './source';
import { stepper } from './stepper';

export function remark({ severity, file, line, column, message, label, help }: Diagnostic): HTMLElement {
  return element(
    'p',
    `remark ${severity}`,
    file !== undefined && element('b', '', `${file}:${line}:${column} `),
    severity === 'warning' && 'warning: ',
    prose(message),
    label && element('code', 'block', label),
    help && element('small', '', prose(help)),
  );
}

function callsView(calls: readonly CallRow[]): HTMLElement {
  const [head, ...body] = callTable(calls);
  const rows = body.map((cells) => element('tr', '', ...cells.map((cell) => element('td', '', cell))));
  return element('div', 'pane', element('table', 'calls', headRow(head), list('tbody', '', rows)));
}

export function counterexampleView(counterexample: Counterexample, pointAt: (step?: Step) => void): HTMLElement {
  const { calls, steps } = counterexample;
  const caption = captionOf(counterexample);
  const runs = calls && steps.length === 0 ? [] : runsOf(counterexample);
  return element(
    'div',
    '',
    calls && callsView(calls),
    caption && element('p', '', prose(caption)),
    ...runs.map((run) => stepper(counterexample, run, pointAt)),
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
  return element(
    'div',
    'details',
    element('h2', '', headline, method && prose(`, by ${method}`)),
    ...diagnostics.map(remark),
    ...inferred.map(({ kind, file, line, text }) =>
      element('p', 'remark', element('b', '', `${file}:${line} `), `inferred ${kind}`, element('code', 'block', text)),
    ),
    element(
      'div',
      'sides',
      views.length > 0 && element('div', '', ...views.map(({ root }) => root)),
      counterexample && counterexampleView(counterexample, pointAt),
    ),
    counterexample?.replay && element('p', 'remark', 'To repeat it:', element('code', 'block', counterexample.replay)),
  );
}
