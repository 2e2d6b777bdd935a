import type { Counterexample, Run } from '../result/result';
import { runLines } from './run-text';
import type { Paint } from './style';

/** A run of several processes. */
export function chartLines(counterexample: Counterexample, run: Run, paint: Paint): string[] {
  return runLines(counterexample.initial, run, paint);
}
