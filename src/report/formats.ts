// The table of output formats.
import type { GradedReport } from '../result/graded';
import { batchText } from './batch-text';
import { jsonText } from './escape';
import { inert } from './style';
import { resultText, type TextSettings } from './text';

export interface Settings extends TextSettings {
  /** List the results, even if there is just one. */
  readonly batch: boolean;
  /** The first path on the command line, for a format in which everything needs a place. */
  readonly subject?: string;
}

type Writer = (report: GradedReport, settings: Settings) => string | Promise<string>;

function text(report: GradedReport, settings: Settings): string {
  const alone = !settings.batch && report.results.length === 1 && !report.unfinished;
  return inert(alone ? resultText(report.results[0], settings) : batchText(report, settings));
}

/** Those that most runs do without are loaded late. */
const WRITERS = {
  text,
  json: (report) => jsonText(report),
  junit: async (report) => (await import('./junit')).junit(report),
  sarif: async (report, { subject }) => (await import('./sarif')).sarif(report, subject),
  github: async (report) => (await import('./github')).annotations(report),
  csv: async (report) => (await import('./csv')).csv(report),
  gradescope: async (report) => (await import('./gradescope')).gradescope(report),
  html: async (report) => (await import('./html')).html(report),
} satisfies Record<string, Writer>;

export type Format = keyof typeof WRITERS;
export const FORMATS = Object.keys(WRITERS) as Format[];

export async function render(format: Format, report: GradedReport, settings: Settings): Promise<string> {
  return WRITERS[format](report, settings);
}
