// The worker that holds Z3.
import { loadZ3 } from '../../../src/solver/z3-engine';
import { put, type SolverOrder } from './mailbox';

declare const importScripts: (url: string) => void;
declare const initZ3: Parameters<typeof loadZ3>[0];

/** Emscripten's pool of workers for threads. */
interface Pool {
  readonly unusedWorkers: Worker[];
  allocateUnusedWorker(): void;
  loadWasmModuleToWorker(worker: Worker): Promise<unknown>;
}

/** Z3 gives each running timer a thread, and timers nest. It blocks as it starts one, so they must be there already. */
const TIMERS = 3;
const GLUE = 'z3-built.js';

async function serve({ module, mailbox, port, warmUp }: SolverOrder & { kind: 'start-z3'; module: object }) {
  importScripts(GLUE);
  const engine = await loadZ3(initZ3, module, { mainScriptUrlOrBlob: GLUE });
  const pool = (engine.z3 as unknown as { PThread: Pool }).PThread;
  while (pool.unusedWorkers.length < TIMERS) pool.allocateUnusedWorker();
  await Promise.all(pool.unusedWorkers.map((worker) => pool.loadWasmModuleToWorker(worker)));
  port.onmessage = ({ data }) => put(mailbox, engine.answer(data));
  put(mailbox, { output: '' });
  if (warmUp) engine.warmUp();
}

self.onmessage = ({ data }) => serve(data).catch((error) => put(data.mailbox, { crash: String(error) }));
