// The thread in which checks run, one after another. It has a large stack, a capped heap, and a Z3 of its own.
import { parentPort } from 'node:worker_threads';
import { Z3 } from '../solver/z3';
import type { Diagnostic } from '../source/diagnostic';
import { useUnsaved } from '../source/files';
import { warningsOnEncodings, warningsOnRequest } from './input-warnings';
import type { Notice, Order } from './request';
import { runCheck } from './run-check';

const z3 = new Z3();

function warn(warnings: readonly Diagnostic[]): void {
  for (const diagnostic of warnings) tell({ kind: 'warning', diagnostic });
}

function tell(notice: Notice): void {
  if (notice.kind === 'done') warn(warningsOnEncodings(notice.outcome.includes ?? []));
  parentPort?.postMessage(notice);
}

parentPort?.on('message', (order: Order) => {
  useUnsaved(order.request.unsaved);
  warn(warningsOnRequest(order.request));
  runCheck(order, z3, tell);
});
