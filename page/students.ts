// The table of each student's total.
import type { StudentTotal } from '../src/report/gradebook';
import { button, element, headRow, list } from './dom';

/** A click on a name calls `choose`. */
export function studentTable(totals: readonly StudentTotal[], choose: (student: string) => void): HTMLElement {
  const rows = totals.map(({ student, points, maxPoints, missing }) =>
    element(
      'tr',
      '',
      element(
        'td',
        '',
        Object.assign(
          button(student, () => choose(student)),
          { className: 'link' },
        ),
      ),
      element('td', 'total', `${points} / ${maxPoints}`),
      element('td', 'failed', missing.join(', ')),
    ),
  );
  const table = element('table', 'students', headRow(['student', 'total', 'missing']), list('tbody', '', rows));
  return Object.assign(element('details', '', element('summary', '', 'Totals'), table), { open: true });
}
