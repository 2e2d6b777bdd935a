import { extname } from 'node:path';
import type { Request } from '../check/request';
import { splitRequest } from '../check/split';
import type { Expectation } from '../result/graded';
import type { Command } from '../result/result';
import type { Diagnostic } from '../source/diagnostic';

/** One item of a batch. */
export interface Check {
  readonly request: Request;
  readonly expectation: Expectation;
  /** The paths, present or not, that decide what the check is: its manifest, or the places for its specification. */
  readonly definedBy: readonly string[];
  /** Why it cannot be run, where the search already found that out. */
  readonly refusal?: Diagnostic;
}

/** The command that a file calls for, unless a manifest names another. */
export function commandFor(file: string): Command {
  return extname(file).toLowerCase() === '.laws' ? 'laws' : 'check';
}

export function splitCheck(check: Check): Check[] {
  return check.refusal ? [check] : splitRequest(check.request).map((request) => ({ ...check, request }));
}

/** An order that is the same on every machine, whatever its locale and however its disk spells accents. */
export function byName(a: string, b: string): number {
  const [first, second] = [a.normalize('NFC'), b.normalize('NFC')];
  return first === second ? Number(a > b) - Number(a < b) : first < second ? -1 : 1;
}
