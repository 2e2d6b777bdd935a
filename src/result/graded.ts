import { type Report, type Result, reportOf } from './result';
import type { Verdict } from './verdict';

/** What a check should come to, and what that is worth. */
export interface Expectation {
  readonly expect: readonly Verdict[];
  readonly maxPoints?: number;
  /** The part of the path that a manifest's glob matched, such as a student's folder. */
  readonly submission?: string;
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
}

export interface GradedReport extends Report {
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

export function gradedReport(results: readonly Graded[], unfinished = 0): GradedReport {
  return { ...reportOf(results), results, ...(unfinished > 0 && { unfinished }) };
}

export function batchExitCode({ results, unfinished }: GradedReport): number {
  return !unfinished && results.every(({ passed }) => passed) ? 0 : 1;
}
