// The panel below the editors: a verdict with all that explains it, or a formula.
import { calculationText } from '../../src/report/calculation-text';
import { painter } from '../../src/report/style';
import { headline } from '../../src/report/text';
import type { Result } from '../../src/result/result';
import type { Step } from '../../src/result/run';
import { counterexampleView, inferredRemark, obligationsView, remark } from '../details';
import { element, prose } from '../dom';

export function verdictLine(result: Result): HTMLElement {
  const { verdict, method } = result;
  const name = result.name.replace(/^.*?\.laws: /s, '');
  const sentence = prose(headline({ ...result, name }) + (method ? `, by ${method}` : ''));
  return element('h2', '', element('span', `verdict ${verdict}`, verdict), ' ', sentence);
}

/** Its help speaks of flags, which a page has none of. */
function isAboutFlags(help = ''): boolean {
  return /(^|[\s`])--[a-z]/.test(help);
}

export function explanation(result: Result, pointAt: (step?: Step) => void): HTMLElement {
  const { diagnostics, inferred = [], obligations = [], counterexample } = result;
  return element(
    'div',
    '',
    ...diagnostics.map((each) => remark(isAboutFlags(each.help) ? { ...each, help: undefined } : each)),
    ...inferred.map(inferredRemark),
    obligations.length > 0 && obligationsView(obligations),
    counterexample && counterexampleView(counterexample, pointAt),
  );
}

export function formulaView({ calculation, diagnostics }: Result): HTMLElement {
  const text = calculation && calculationText(calculation, 'unicode', painter(false));
  return element('div', '', text && element('pre', 'pane', text), ...diagnostics.map(remark));
}
