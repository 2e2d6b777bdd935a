// The library. docs/library.md describes each export.
import { Checker } from './check/checker';
import { type Request, resultOf } from './check/request';
import { splitRequest } from './check/split';
import { completeOptions, DEFAULT_OPTIONS, type Options } from './result/options';
import type { Command, Result } from './result/result';
import { InputError } from './source/diagnostic';
import type { Input } from './source/read';

export type { Division, Model, Options } from './result/options';
export type { Command, Inferred, Report, Result } from './result/result';
export type { Counterexample, JsonState, JsonValue, Run, Step, TraceEvent } from './result/run';
export type { Reason, Verdict } from './result/verdict';
export type { Diagnostic } from './source/diagnostic';
export type { Input } from './source/read';

/** Shared by all calls, so that Z3 loads once. It does not keep the process alive. */
const checker = new Checker();

function submit(request: Request, options: Partial<Options>): Promise<Result> {
  try {
    return checker.run({ ...request, options: completeOptions(options) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return Promise.resolve(resultOf(request, { verdict: 'error', diagnostics: [error.diagnostic] }, 0));
  }
}

function run(
  command: Command,
  implementation: Input,
  specification: Input | undefined,
  options: Partial<Options>,
): Promise<Result> {
  return submit({ command, implementation, specification, options: DEFAULT_OPTIONS }, options);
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
  const requests = splitRequest({ command: 'laws', implementation: file, options: DEFAULT_OPTIONS });
  return Promise.all(requests.map((request) => submit(request, options)));
}

/** Frees the memory that Z3 holds. A later check loads it again. */
export function close(): Promise<void> {
  return checker.close();
}
