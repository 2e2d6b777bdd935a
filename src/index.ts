// The library. docs/library.md describes each export.
import { WorkerProcess } from './batch/worker';
import { type Request, resultOf } from './check/request';
import { splitRequest } from './check/split';
import { completeOptions, DEFAULT_OPTIONS, type Options } from './result/options';
import type { Command, Result } from './result/result';
import { type Diagnostic, InputError, rejectFile } from './source/diagnostic';
import type { Input } from './source/read';

export type { Division, Model, Options } from './result/options';
export type { Command, Inferred, Report, Result } from './result/result';
export type { Call, CallRow, Counterexample, JsonState, JsonValue, Run, Step, TraceEvent } from './result/run';
export type { Reason, Verdict } from './result/verdict';
export type { Diagnostic } from './source/diagnostic';
export type { Input } from './source/read';

/** Shared by all calls, so that Z3 loads once. Being a process of its own, it can neither crash nor change the host. */
const worker = new WorkerProcess();

/** The caller may not have been written in TypeScript, so nothing is known of what it passes. */
function inputOf(given: unknown, role: string): Input {
  if (typeof given === 'string') return given;
  const { name, text } = (given ?? {}) as Record<string, unknown>;
  if (typeof name === 'string' && typeof text === 'string') return { name, text };
  const help = role === 'second' ? 'for no specification, pass `undefined`; the options come after it' : undefined;
  return rejectFile(undefined, `the ${role} file must be a path, or { name, text } with two strings`, help);
}

/** A copy, since a check may have to wait its turn while the caller changes the original. */
function optionsOf(given: unknown): Options {
  if (typeof given !== 'object' || given === null || Symbol.iterator in given)
    rejectFile(undefined, 'the options must be an object, as in { timeout: 5 }');
  const entries = Object.entries(given).map(([name, value]) => [name, Array.isArray(value) ? [...value] : value]);
  return completeOptions(Object.fromEntries(entries));
}

/** Never throws, and none of the promises rejects. */
function submit(command: Command, first: unknown, second: unknown, options: unknown): Promise<Result>[] {
  let request: Request = { command, implementation: '', options: DEFAULT_OPTIONS };
  let requests = [request];
  try {
    request = { ...request, implementation: inputOf(first, 'first') };
    requests = [request];
    if (second !== undefined || command === 'equiv') request = { ...request, specification: inputOf(second, 'second') };
    requests = splitRequest(request);
    const complete = optionsOf(options);
    return requests.map((each) => worker.run({ ...each, options: complete }));
  } catch (error) {
    const diagnostic: Diagnostic =
      error instanceof InputError ? error.diagnostic : { severity: 'error', message: 'the arguments cannot be read' };
    return requests.map(async (each) => resultOf(each, { verdict: 'error', diagnostics: [diagnostic] }, 0));
  }
}

function run(command: Command, first: unknown, second: unknown, options: unknown): Promise<Result> {
  return submit(command, first, second, options)[0];
}

/** Does the implementation refine the specification? Without one: does it meet its own annotations, and end? */
export function check(implementation: Input, specification?: Input, options: Partial<Options> = {}): Promise<Result> {
  return run('check', implementation, specification, options);
}

/** Does each refine the other? */
export function equiv(first: Input, second: Input, options: Partial<Options> = {}): Promise<Result> {
  return run('equiv', first, second, options);
}

/** Does every start that the specification allows have a result that it allows? */
export function feasible(specification: Input, options: Partial<Options> = {}): Promise<Result> {
  return run('feasible', specification, undefined, options);
}

/** Does the start alone decide the outcome? With a specification: does it decide whether that is met? */
export function determinate(program: Input, specification?: Input, options: Partial<Options> = {}): Promise<Result> {
  return run('determinate', program, specification, options);
}

/** Proves or refutes each law of a `.laws` file. */
export function laws(file: Input, options: Partial<Options> = {}): Promise<Result[]> {
  return Promise.all(submit('laws', file, undefined, options));
}

/** Frees the memory that Z3 holds. A later check loads it again. */
export function close(): Promise<void> {
  return worker.close();
}
