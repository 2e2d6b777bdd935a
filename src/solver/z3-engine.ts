// Z3 itself, on any host. It uses only the synchronous entry point: the asynchronous one frees its input too early.
import { type Exports, installTrampolines } from './trampolines';
import type { Z3Reply, Z3Request } from './z3-protocol';

export interface Z3Module {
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
/** So much needs no timer, whose thread costs more to start than most checks do in all. */
const UNTIMED_RESOURCES = 30_000;

const WARM_UP = `(push) (declare-const x Int) (declare-const y Int) (declare-const b Bool)
  (define-fun z () Int (+ x (ite b 1 (* 2 y)))) (assert (or (<= z 0) (not (= x y)))) (assert (not (<= (+ x y) 3)))
  (assert (= b (<= x 5))) (check-sat) (get-value (x b)) (assert (and (= x y) (not b))) (check-sat) (pop)`;

export interface Z3Engine {
  readonly z3: Z3Module;
  answer(request: Z3Request): Z3Reply;
  /** Asks something small, so that the usual paths are compiled. */
  warmUp(): void;
}

function engineOf(z3: Z3Module): Z3Engine {
  const contexts = { alone: 0, series: 0 };

  function renew(name: Z3Request['context']): void {
    if (contexts[name]) z3._Z3_del_context(contexts[name]);
    const config = z3._Z3_mk_config();
    contexts[name] = z3._Z3_mk_context(config);
    z3._Z3_del_config(config);
    z3._set_noop_error_handler(contexts[name]);
  }

  function evaluate(name: Z3Request['context'], script: string): string {
    // On the heap, because a large script would overflow the WebAssembly stack.
    const bytes = new TextEncoder().encode(`${script}\0`);
    const pointer = z3._malloc(bytes.length);
    z3.HEAPU8.set(bytes, pointer);
    const output = z3.UTF8ToString(z3._Z3_eval_smtlib2_string(contexts[name], pointer));
    z3._free(pointer);
    return output;
  }

  function limited(name: Z3Request['context'], command: string, resources: number, milliseconds = NO_TIMEOUT) {
    const limits = (rlimit: number, timeout: number): string =>
      `(set-option :rlimit ${rlimit})(set-option :timeout ${timeout})`;
    const count = (): number => Number(evaluate(name, '(get-info :rlimit)').match(/\d+/)?.[0] ?? 0);
    const before = count();
    const output = evaluate(name, `${limits(resources, milliseconds)}${command}${limits(0, NO_TIMEOUT)}`).trim();
    const gaveUp = output === 'unknown' && /incomplete/.test(evaluate(name, '(get-info :reason-unknown)'));
    // The count is printed in 32 bits.
    return { output: gaveUp ? 'incomplete' : output, resources: (count() - before) >>> 0 };
  }

  function answer({ script, context, renew: isNew, search }: Z3Request): Z3Reply {
    if (isNew) renew(context);
    const output = evaluate(context, script);
    if (!search || output) return { output };
    const { command, resources, milliseconds } = search;
    if (milliseconds === undefined) return limited(context, command, resources);
    const first = limited(context, command, Math.min(resources, UNTIMED_RESOURCES));
    if (first.output !== 'unknown' || resources <= UNTIMED_RESOURCES) return first;
    const second = limited(context, command, resources, milliseconds);
    return { ...second, resources: first.resources + second.resources };
  }

  return {
    z3,
    answer(request) {
      const started = performance.now();
      try {
        return { ...answer(request), milliseconds: performance.now() - started };
      } catch (error) {
        return { crash: String(error) };
      }
    },
    warmUp: () => void answer({ script: WARM_UP, context: 'alone', renew: true }),
  };
}

/** The part of WebAssembly that is used here. Node's type declarations leave it out. */
declare const WebAssembly: { Instance: new (module: object, imports: object) => { exports: Exports } };

/** `factory` is what Z3's glue code exports, and `module` its compiled binary. */
export async function loadZ3(
  factory: (overrides: object) => Promise<Z3Module>,
  module: object,
  overrides: object = {},
): Promise<Z3Engine> {
  const instantiateWasm = (imports: { env: Exports }, receive: (instance: object, module: object) => void): object => {
    const link = installTrampolines(imports.env);
    const instance = new WebAssembly.Instance(module, imports);
    link(instance.exports);
    receive(instance, module);
    return instance.exports;
  };
  const silent = (): void => {};
  return engineOf(await factory({ instantiateWasm, print: silent, printErr: silent, ...overrides }));
}
