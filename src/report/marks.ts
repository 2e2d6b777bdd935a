// What a result says about each line of a file, for an editor, the playground and the HTML report.
import type { Inferred, Result } from '../result/result';

export type Status = 'proved' | 'open' | 'weak' | 'refuted';

const GRAVEST_FIRST: readonly Status[] = ['refuted', 'weak', 'open', 'proved'];

export const SIGNS: Readonly<Record<Status, string>> = { proved: '✓', open: '?', weak: '!', refuted: '✗' };

const WORDS: Readonly<Record<Status, string>> = {
  proved: 'proved',
  open: 'not decided',
  weak: 'does not follow from the annotations',
  refuted: 'refuted',
};

export interface LineMark {
  readonly line: number;
  /** The gravest on the line. */
  readonly status: Status;
  /** A sentence for each obligation. */
  readonly sentences: readonly string[];
}

export function lineMarks(results: readonly Result[], file: string): LineMark[] {
  const claims = results.flatMap(({ verdict, obligations = [], diagnostics }) => {
    const failures = verdict === 'refuted' ? diagnostics.filter(({ severity }) => severity === 'error') : [];
    return [...obligations, ...failures.map((each) => ({ ...each, title: each.message, status: 'refuted' as const }))];
  });
  const marks = new Map<number, LineMark>();
  for (const { line = 1, status, title } of claims.filter((claim) => claim.file === file)) {
    const earlier = marks.get(line);
    const gravest = GRAVEST_FIRST.find((each) => each === status || each === earlier?.status) as Status;
    const sentences = [...new Set([...(earlier?.sentences ?? []), `${WORDS[status]}: ${title}`])];
    marks.set(line, { line, status: gravest, sentences });
  }
  return [...marks.values()].sort((a, b) => a.line - b.line);
}

/** As it would be written in the program. */
export function annotationOf({ kind, text, ghosts }: Inferred): string {
  return `${ghosts ? `${ghosts} ` : ''}{ ${kind === 'invariant' ? 'inv' : kind} ${text} }`;
}
