// Each student's marks, for the CSV and the HTML report.
import type { Graded, GradedReport } from '../result/graded';
import { total } from './wording';

export interface StudentTotal {
  readonly student: string;
  readonly points: number;
  readonly maxPoints: number;
  /** The names of the checks for which there is no file. */
  readonly missing: readonly string[];
}

/** Results that release 0.1.0 stored have only `submission`. */
export function studentOf({ student, submission }: Graded): string | undefined {
  return student ?? submission;
}

/** Where no check has points, each is worth one. */
export function unstatedPoints({ results, missing = [] }: GradedReport): number {
  return [...results, ...missing].some(({ maxPoints }) => maxPoints !== undefined) ? 0 : 1;
}

/** A missing file counts towards what was possible. */
export function studentTotals(report: GradedReport): Map<string, StudentTotal> {
  const unstated = unstatedPoints(report);
  const totals = new Map<string, StudentTotal>();
  function count(student: string, won: number, possible: number, lacking: readonly string[] = []): void {
    const { points = 0, maxPoints = 0, missing = [] } = totals.get(student) ?? {};
    const sums = { points: total([points, won]), maxPoints: total([maxPoints, possible]) };
    totals.set(student, { student, ...sums, missing: [...missing, ...lacking] });
  }
  for (const result of report.results) {
    const [student, { passed, maxPoints = unstated }] = [studentOf(result), result];
    if (student !== undefined) count(student, passed ? maxPoints : 0, maxPoints);
  }
  for (const { student, name, maxPoints = unstated } of report.missing ?? []) count(student, 0, maxPoints, [name]);
  return totals;
}
