// Takes the place of src/check/threads.ts. The page owns every worker, so that it can stop any of them.
import type { Notice } from '../../../src/check/request';
import type { CheckThread, ThreadEvents } from '../../../src/check/threads';
import { put, type SolverOrder } from './mailbox';

let z3: WebAssembly.Module | undefined;

/** Until this is called, a check that needs Z3 does without, and does not wait. */
export function supplyZ3(module: WebAssembly.Module): void {
  z3 = module;
}

export function startCheckThread({ notice, ended }: ThreadEvents): CheckThread {
  const worker = new Worker('check-worker.js');
  const solvers = new Map<number, Worker>();

  function startZ3(order: SolverOrder & { kind: 'start-z3' }): void {
    if (!z3) {
      put(order.mailbox, { crash: 'it has not been downloaded' });
      return;
    }
    const solver = new Worker('z3-worker.js');
    solver.onerror = () => put(order.mailbox, { crash: 'its worker failed' });
    solver.postMessage({ ...order, module: z3 }, [order.port]);
    solvers.set(order.id, solver);
  }

  worker.onmessage = ({ data }: MessageEvent<Notice | SolverOrder>) => {
    if (data.kind === 'start-z3') startZ3(data);
    else if (data.kind === 'stop-z3') {
      solvers.get(data.id)?.terminate();
      solvers.delete(data.id);
    } else notice(data);
  };

  function end(why: string): void {
    worker.onmessage = null;
    for (const each of [worker, ...solvers.values()]) each.terminate();
    ended(why);
  }

  worker.onerror = ({ message = 'its worker could not be loaded' }) => end(`the check stopped: ${message}`);
  // Each Z3 reserves 2 GB, which is as much as a phone will give.
  return { solvers: 1, post: (order) => worker.postMessage(order), stop: async () => end('the check was stopped') };
}
