// The thread that holds Z3, under Node.
import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { workerData } from 'node:worker_threads';
import { loadZ3 } from './z3-engine';
import type { Z3Link, Z3Reply, Z3Request, Z3Start } from './z3-protocol';

/** Node's type declarations leave it out. */
declare const WebAssembly: { Module: new (binary: ArrayBuffer) => object };

const { port, signal } = workerData as Z3Link;

function reply(message: Z3Reply): void {
  port.postMessage(message);
  Atomics.add(signal, 0, 1);
  Atomics.notify(signal, 0);
}

async function start(): Promise<void> {
  // The package's main entry also builds two large APIs that are of no use here.
  const factory = require('z3-solver/build/z3-built.js');
  const [{ code, warmUp }] = (await once(port, 'message')) as [Z3Start];
  // By default V8 checks all of Z3 before it runs any, and spends a second core on optimising what runs only briefly.
  setFlagsFromString('--wasm-lazy-validation');
  setFlagsFromString('--wasm-tiering-budget=150000000');
  const module = code instanceof ArrayBuffer ? new WebAssembly.Module(code) : code;
  const engine = await loadZ3(factory, module);
  port.on('message', (request: Z3Request) => reply(engine.answer(request)));
  reply({ output: '', module });
  if (warmUp) engine.warmUp();
}

start().catch((error: unknown) => reply({ crash: String(error) }));
