// The thread that holds Z3. It uses only the synchronous entry point: the asynchronous one frees its input too early.
import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { workerData } from 'node:worker_threads';
import type { Z3Link, Z3Reply, Z3Request, Z3Start } from './z3-protocol';

interface Z3Module {
  readonly HEAPU8: Uint8Array;
  UTF8ToString(pointer: number): string;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_eval_smtlib2_string(context: number, script: number): number;
}

const NO_TIMEOUT = 4294967295;
/** Z3's own count of work; this much takes some tens of milliseconds. */
const FIXED_WORK = 30_000;
const LONGEST_FOR_FIXED_WORK = 500;

const WARM_UP = `(push) (declare-const x Int) (declare-const y Int) (declare-const b Bool)
  (define-fun z () Int (+ x (ite b 1 (* 2 y)))) (assert (or (<= z 0) (not (= x y)))) (assert (not (<= (+ x y) 3)))
  (assert (= b (<= x 5))) (check-sat) (get-value (x b)) (assert (and (= x y) (not b))) (check-sat) (pop)`;

const { port, signal } = workerData as Z3Link;

function reply(message: Z3Reply): void {
  port.postMessage(message);
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
}

function serve(z3: Z3Module, warmUp: boolean): void {
  let context = 0;
  let timerRuns = false;

  function renewContext(): void {
    if (context) z3._Z3_del_context(context);
    const config = z3._Z3_mk_config();
    context = z3._Z3_mk_context(config);
    z3._Z3_del_config(config);
    z3._set_noop_error_handler(context);
  }

  function evaluate(script: string): string {
    // On the heap, because a large script would overflow the WebAssembly stack.
    const bytes = Buffer.from(`${script}\0`);
    const pointer = z3._malloc(bytes.length);
    z3.HEAPU8.set(bytes, pointer);
    const output = z3.UTF8ToString(z3._Z3_eval_smtlib2_string(context, pointer));
    z3._free(pointer);
    return output;
  }

  function limited(command: string, work: number, milliseconds: number): string {
    const limits = (rlimit: number, timeout: number): string =>
      `(set-option :rlimit ${rlimit})(set-option :timeout ${timeout})`;
    const output = evaluate(`${limits(work, Math.ceil(milliseconds))}${command}${limits(0, NO_TIMEOUT)}`);
    const gaveUp = output.trim() === 'unknown' && /incomplete quantifiers/.test(evaluate('(get-info :reason-unknown)'));
    return gaveUp ? 'incomplete' : output;
  }

  /**
   * Every query first gets a small fixed amount of work, so that an easy one is answered however busy the machine is.
   * That needs no timer, whose thread costs more to start than most checks do in all.
   */
  function search(command: string, milliseconds: number): string {
    if (timerRuns && milliseconds >= LONGEST_FOR_FIXED_WORK) return limited(command, 0, milliseconds);
    const started = performance.now();
    const output = limited(command, FIXED_WORK, timerRuns ? LONGEST_FOR_FIXED_WORK : NO_TIMEOUT);
    const left = milliseconds - (performance.now() - started);
    if (/^(sat|unsat|incomplete)\s*$/.test(output) || left < 1) return output;
    timerRuns = true;
    return limited(command, 0, left);
  }

  port.on('message', (request: Z3Request) => {
    try {
      if (request.context === 'new') renewContext();
      const output = evaluate(request.script);
      reply({
        output: output + (request.search && !output ? search(request.search.command, request.search.milliseconds) : ''),
      });
    } catch (error) {
      reply({ crash: String(error) });
    }
  });
  reply({ output: '' });
  if (!warmUp) return;
  renewContext();
  evaluate(WARM_UP);
}

/** The parts of WebAssembly that are used here. Node's type declarations leave it out. */
declare const WebAssembly: {
  Table: { prototype: { get(index: number): unknown } };
  Module: new (binary: ArrayBuffer) => object;
  Instance: new (module: object, imports: object) => { exports: object };
};

/** Z3's glue code looks up a function in this table at every call that may throw, and the table never changes. */
function cacheTableLookups(): void {
  const { prototype } = WebAssembly.Table;
  const [get, entries] = [prototype.get, new Map<number, unknown>()];
  prototype.get = function (index) {
    const entry = entries.get(index) ?? get.call(this, index);
    entries.set(index, entry);
    return entry;
  };
}

async function start(): Promise<void> {
  cacheTableLookups();
  // The package's main entry also builds two large APIs that are of no use here.
  const load: (overrides: object) => Promise<Z3Module> = require('z3-solver/build/z3-built.js');
  const [{ binary, warmUp }] = (await once(port, 'message')) as [Z3Start];
  // By default V8 checks all of Z3 before it runs any, and spends a second core on optimising what runs only briefly.
  setFlagsFromString('--wasm-lazy-validation');
  setFlagsFromString('--wasm-tiering-budget=150000000');
  const module = new WebAssembly.Module(binary);
  const instantiateWasm = (imports: object, receive: (instance: object, module: object) => void): object => {
    const instance = new WebAssembly.Instance(module, imports);
    receive(instance, module);
    return instance.exports;
  };
  const silent = (): void => {};
  serve(await load({ instantiateWasm, print: silent, printErr: silent }), warmUp);
}

start().catch((error: unknown) => reply({ crash: String(error) }));
