// The text of a file, and places in it.

/** The decoded text of one file. Lines end in `\n` alone. */
export interface Source {
  readonly name: string;
  readonly text: string;
  /** In a file whose encoding is mixed or unknown: the offset of the first character that may be misread. */
  readonly strayAt?: number;
}

export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Both count from 1, and columns count code points. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

const lineStartsBySource = new WeakMap<Source, number[]>();

function lineStarts(source: Source): number[] {
  let starts = lineStartsBySource.get(source);
  if (!starts) {
    starts = [0];
    for (let at = source.text.indexOf('\n'); at >= 0; at = source.text.indexOf('\n', at + 1)) starts.push(at + 1);
    lineStartsBySource.set(source, starts);
  }
  return starts;
}

export function positionAt(source: Source, offset: number): Position {
  const starts = lineStarts(source);
  let [low, high] = [0, starts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle;
  }
  const before = source.text.slice(starts[low], offset);
  const surrogatePairs = before.match(/[\ud800-\udbff]/g)?.length ?? 0;
  return { line: low + 1, column: before.length - surrogatePairs + 1 };
}

/** A position past the end of its line, or of the text, stands for that end. */
export function offsetAt(source: Source, { line, column }: Position): number {
  const start = lineStarts(source)[line - 1];
  if (start === undefined) return source.text.length;
  return start + [...lineText(source, line)].slice(0, column - 1).join('').length;
}

export function lineText(source: Source, line: number): string {
  const starts = lineStarts(source);
  return source.text.slice(starts[line - 1], line < starts.length ? starts[line] - 1 : undefined);
}

export function joinSpans(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, end: last.end };
}

/** The text of a span on one line, cut to `width` characters. */
export function excerpt({ source, start, end }: Span, width = 60): string {
  const text = source.text.slice(start, Math.min(end, start + 8 * width)).replace(/\s+/g, ' ');
  return text.length > width ? `${text.slice(0, width - 1)}…` : text;
}
