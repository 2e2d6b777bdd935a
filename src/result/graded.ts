// Results held against what was expected of them, and the report of a whole run.
import type { Diagnostic } from '../source/diagnostic';
import { type Report, type Result, reportOf } from './result';
import type { Verdict } from './verdict';

/** What a check should come to, and what that is worth. */
export interface Expectation {
  readonly expect: readonly Verdict[];
  readonly maxPoints?: number;
  /** The part of the path that a manifest's glob matched, such as a student's folder. */
  readonly submission?: string;
  /** The part of `submission` that is the same in all of one student's files. */
  readonly student?: string;
}

/** A file that a manifest's glob would have matched, had a student handed it in. */
export interface MissingFile {
  /** That of the check. */
  readonly name: string;
  readonly student: string;
  readonly file: string;
  readonly maxPoints?: number;
}

/** A result held against its expectation. Every report is made from these. */
export interface Graded extends Result, Expectation {
  readonly passed: boolean;
  readonly points?: number;
  /** Set when the result was not worked out in this run. `timeMs` is then that of the run which stored it. */
  readonly cached?: true;
}

export interface Shard {
  /** Counts from 1. */
  readonly index: number;
  readonly count: number;
  /** The same in every shard of one batch. */
  readonly batch: string;
  /** The same in shards whose batch had the same files, options and expectations. Release 0.1.0 wrote none. */
  readonly contents?: string;
}

/** What is known of a batch beside its results. */
export interface Findings {
  /** About the batch as a whole. One whose severity is `error` fails it. */
  readonly warnings?: readonly Diagnostic[];
  readonly missing?: readonly MissingFile[];
}

export interface GradedReport extends Report, Findings {
  readonly results: readonly Graded[];
  readonly shard?: Shard;
  /** After an interrupt: the number of checks that have no result. */
  readonly unfinished?: number;
}

export const EXPECT_PROOF: Expectation = { expect: ['proved'] };

export function grade(result: Result, expectation: Expectation, acceptBounded = false): Graded {
  const { expect, maxPoints } = expectation;
  const accepted = acceptBounded && result.verdict === 'bounded' && expect.includes('proved');
  const passed = !result.fault && (accepted || expect.includes(result.verdict));
  return { ...result, ...expectation, passed, ...(maxPoints !== undefined && { points: passed ? maxPoints : 0 }) };
}

/** In a strict batch, an omission is an error. */
export function judged(warning: Diagnostic, strict = false): Diagnostic {
  return strict && warning.unchecked ? { ...warning, severity: 'error' } : warning;
}

/** Each warning once, as grave as it is anywhere. */
export function distinct(warnings: readonly Diagnostic[]): Diagnostic[] {
  const kept = new Map<string, Diagnostic>();
  for (const warning of warnings) {
    const key = JSON.stringify({ ...warning, severity: undefined });
    if (kept.get(key)?.severity !== 'error') kept.set(key, warning);
  }
  return [...kept.values()];
}

export function gradedReport(results: readonly Graded[], unfinished = 0, findings: Findings = {}): GradedReport {
  const { warnings = [], missing = [] } = findings;
  return {
    ...reportOf(results),
    results,
    ...(warnings.length > 0 && { warnings: distinct(warnings) }),
    ...(missing.length > 0 && { missing }),
    ...(unfinished > 0 && { unfinished }),
  };
}

/** The omissions that fail a strict batch. */
export function strictFailures({ warnings = [] }: Findings): Diagnostic[] {
  return warnings.filter(({ severity }) => severity === 'error');
}

export function batchExitCode(report: GradedReport): number {
  const isComplete = !report.unfinished && strictFailures(report).length === 0;
  return isComplete && report.results.every(({ passed }) => passed) ? 0 : 1;
}
