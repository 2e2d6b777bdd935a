// What a result shows when it is opened.
import { annotationOf, SIGNS } from '../src/report/marks';
import type { PageRow } from '../src/report/page-data';
import { callTable, captionOf, runsOf } from '../src/report/run-text';
import { obligationCount } from '../src/report/text';
import type { Inferred, ObligationReport } from '../src/result/result';
import type { CallRow, Counterexample, Step } from '../src/result/run';
import type { Diagnostic } from '../src/source/diagnostic';
import { element, headRow, labelView, list, prose } from './dom';
import { SourceView } from './source';
import { stepper } from './stepper';

export function remark({ severity, file, line, column, message, label, help }: Diagnostic): HTMLElement {
  return element(
    'p',
    `remark ${severity}`,
    file !== undefined && element('b', '', `${file}:${line}:${column} `),
    severity === 'warning' && 'warning: ',
    prose(message),
    label && labelView(label),
    help && element('small', '', prose(help)),
  );
}

export function inferredRemark(inferred: Inferred): HTMLElement {
  const place = element('b', '', `${inferred.file}:${inferred.line} `);
  return element(
    'p',
    'remark',
    place,
    'inferred ',
    element('code', '', annotationOf(inferred)),
    inferred.declarations && element('code', 'block', inferred.declarations),
  );
}

export function obligationsView(obligations: readonly ObligationReport[]): HTMLElement {
  const items = obligations.map(({ status, file, line, title }) => {
    const sign = element('span', `status ${status}`, `${SIGNS[status]} ${status} `);
    return element('li', '', sign, element('b', '', `${file}:${line} `), prose(title));
  });
  return element('details', 'obligations', element('summary', '', obligationCount(obligations)), list('ul', '', items));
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
  const { counterexample, diagnostics, method, inferred = [], obligations = [] } = result;
  const views = files.flatMap((file) => {
    const text = sources.get(file);
    return text === undefined ? [] : new SourceView(file, text, result);
  });
  const pointAt = (step?: Step): void => {
    for (const view of views) view.pointAt(step);
  };
  return element(
    'div',
    'details',
    element('h2', '', prose(headline), method && prose(`, by ${method}`)),
    ...diagnostics.map(remark),
    ...inferred.map(inferredRemark),
    obligations.length > 0 && obligationsView(obligations),
    element(
      'div',
      'sides',
      views.length > 0 && element('div', '', ...views.map(({ root }) => root)),
      counterexample && counterexampleView(counterexample, pointAt),
    ),
    counterexample?.replay && element('p', 'remark', 'To repeat it:', element('code', 'block', counterexample.replay)),
  );
}
