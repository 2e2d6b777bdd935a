// What the HTML report holds for its script, which is in page/.
import type { Graded, MissingFile } from '../result/graded';
import type { Diagnostic } from '../source/diagnostic';
import type { StudentTotal } from './gradebook';

export interface PageRow {
  readonly title: string;
  readonly headline: string;
  readonly cause: string;
  readonly student?: string;
  readonly files: readonly string[];
  readonly result: Graded;
}

export interface PageData {
  readonly rows: readonly PageRow[];
  readonly missing: readonly MissingFile[];
  readonly totals: readonly StudentTotal[];
  readonly warnings: readonly Diagnostic[];
  /** The text of each file that could still be read. */
  readonly sources: readonly (readonly [file: string, text: string])[];
}
