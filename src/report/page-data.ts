import type { Graded } from '../result/graded';

export interface PageRow {
  readonly title: string;
  readonly headline: string;
  readonly cause: string;
  readonly files: readonly string[];
  readonly result: Graded;
}

/** What the HTML report holds for its script, which is in page/. */
export interface PageData {
  readonly rows: readonly PageRow[];
  /** The text of each file that could still be read. */
  readonly sources: readonly (readonly [file: string, text: string])[];
}
