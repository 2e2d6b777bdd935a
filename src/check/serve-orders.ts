// What the check thread does with each order, whichever host it runs in.
import { Z3 } from '../solver/z3';
import type { Diagnostic } from '../source/diagnostic';
import { useUnsaved } from '../source/files';
import { warningsOnEncodings, warningsOnRequest } from './input-warnings';
import type { Notice, Order } from './request';
import { runCheck } from './run-check';

/** Returns the handler for orders. They share one Z3. */
export function serveOrders(post: (notice: Notice) => void): (order: Order) => void {
  const z3 = new Z3();

  function warn(warnings: readonly Diagnostic[]): void {
    for (const diagnostic of warnings) post({ kind: 'warning', diagnostic });
  }

  function tell(notice: Notice): void {
    if (notice.kind === 'done') warn(warningsOnEncodings(notice.outcome.includes ?? []));
    post(notice);
  }

  return (order) => {
    useUnsaved(order.request.unsaved);
    warn(warningsOnRequest(order.request));
    runCheck(order, z3, tell);
  };
}
