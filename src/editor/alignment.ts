// Ties places in an editor's text to places in the source that a check reads, whose line ends, spaces and accents are clean.
import { plainText } from '../source/decode';
import type { Diagnostic } from '../source/diagnostic';
import { offsetAt, type Source } from '../source/source';

/** Where cleaning may change a length. An accent may belong to the plain letter before it. */
const UNCLEAN = /\r\n|[ -~]?\P{ASCII}+/gu;

export type Place = Pick<Diagnostic, 'line' | 'column' | 'endLine' | 'endColumn'>;

/** Offsets on both sides count UTF-16 code units. */
export class Alignment {
  readonly source: Source;
  /** Pairs of offsets that match, in order. Between two, the texts keep step. */
  private readonly anchors = { clean: [0], raw: [0] };

  constructor(name: string, raw: string) {
    this.source = { name, text: plainText(raw) };
    let lead = 0;
    for (const { 0: stretch, index: start } of raw.matchAll(UNCLEAN)) {
      if (plainText(stretch) === stretch) continue;
      const characters = stretch === '\r\n' ? [{ segment: stretch, index: 0 }] : new Intl.Segmenter().segment(stretch);
      for (const { segment, index } of characters) {
        const end = start + index + segment.length;
        lead += segment.length - plainText(segment).length;
        this.anchors.raw.push(end);
        this.anchors.clean.push(end - lead);
      }
    }
  }

  toRaw(clean: number): number {
    return carried(clean, this.anchors.clean, this.anchors.raw);
  }

  toClean(raw: number): number {
    return carried(raw, this.anchors.raw, this.anchors.clean);
  }

  /** In the editor's text. A place with no end reaches over the word that starts there. */
  rangeOf({ line = 1, column = 1, endLine, endColumn }: Place): [from: number, to: number] {
    const start = offsetAt(this.source, { line, column });
    const end =
      endLine && endColumn
        ? offsetAt(this.source, { line: endLine, column: endColumn })
        : start + (this.source.text.slice(start, start + 200).match(/^(?:[\p{L}\p{M}\p{N}_]+|\S)/u)?.[0].length ?? 0);
    return [this.toRaw(start), this.toRaw(end)];
  }
}

function carried(offset: number, from: readonly number[], to: readonly number[]): number {
  let [low, high] = [0, from.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (from[middle] <= offset) low = middle;
    else high = middle;
  }
  return Math.min(to[low] + offset - from[low], to[low + 1] ?? Infinity);
}
