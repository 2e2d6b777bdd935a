// What a batch is made of.
import type { Request } from '../check/request';
import { splitRequest } from '../check/split';
import type { Expectation, MissingFile } from '../result/graded';
import { type Diagnostic, fileDiagnostic } from '../source/diagnostic';

/** One item of a batch. */
export interface Check {
  readonly request: Request;
  readonly expectation: Expectation;
  /** The paths, present or not, that decide what the check is: its manifest, or the places for its specification. */
  readonly definedBy: readonly string[];
  /** Why it cannot be run, where the search already found that out. */
  readonly refusal?: Diagnostic;
  /** Whether an omission that it finds fails the batch. */
  readonly strict?: boolean;
}

/** A folder in which the batch looks for files, by its real path. */
export interface Scope {
  readonly folder: string;
  readonly strict?: boolean;
}

export interface Found {
  /** In a fixed order. */
  readonly checks: readonly Check[];
  readonly warnings: readonly Diagnostic[];
  readonly missing: readonly MissingFile[];
  readonly scopes: readonly Scope[];
}

export function unreadableFolder(folder: string, error: unknown): Diagnostic {
  return fileDiagnostic('error', folder, `cannot read the folder (${(error as NodeJS.ErrnoException).code})`);
}

export function splitCheck(check: Check): Check[] {
  return check.refusal ? [check] : splitRequest(check.request).map((request) => ({ ...check, request }));
}

/** An order that is the same on every machine, whatever its locale and however its disk spells accents. */
export function byName(a: string, b: string): number {
  const [first, second] = [a.normalize('NFC'), b.normalize('NFC')];
  return first === second ? Number(a > b) - Number(a < b) : first < second ? -1 : 1;
}
