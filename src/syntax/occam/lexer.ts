// Splits occam text into tokens, line by line. Nothing here fails but a limit: a bad token fails where it is parsed.
import { reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import type { Source, Span } from '../../source/source';
import type { Token as PlainToken } from '../token-parser';
import type { ValueProcess } from './tree';

export interface Token extends PlainToken {
  /** For a name: the keyword that it would spell in this file. */
  readonly word?: string;
  /** For a `(VALOF … )`, whose lines layout.ts has made into one token. */
  readonly body?: () => ValueProcess;
}

export interface TextLine {
  readonly indent: number;
  readonly tokens: Token[];
}

const MARKS: ReadonlyMap<string, string> = new Map(
  Object.entries({ '−': '-', '–': '-', '≠': '<>', '≤': '<=', '≥': '>=' }),
);

const TAB_STOP = 8;
const PATTERNS = {
  SPACE: /[ \t\f\v]+|(?:--|—).*|(?:\{\{\{|\}\}\}).*/,
  NEWLINE: /\n/,
  MACRO: /##[A-Za-z][\w.]*/,
  DIRECTIVE: /#(?![0-9A-Fa-f]+\b)[A-Za-z]+/,
  REAL: /\d+\.\d+(?:E[+-]?\d+)?/,
  NUMBER: /\d+|#[0-9A-Fa-f]+/,
  NAME: /[\p{L}_][\p{L}\p{M}\p{N}._]*/u,
  CHARACTER: /['‘’](?:\*#[0-9A-Fa-f]{2}|\*.|[^*\n])['‘’]/,
  STRING: /["“”](?:\*[ \t]*\n[ \t]*\*|\*.|[^*"“”\n])*["“”]/,
  MARK: /:=|::|<>|<=|>=|<<|>>|><|\/\\|\\\/|\?\?|./,
};

/** How far the span starts from the left edge. */
export function columnOf({ source: { text }, start }: Span): number {
  let column = 0;
  for (const character of text.slice(start === 0 ? 0 : text.lastIndexOf('\n', start - 1) + 1, start))
    if (character !== '\f') column += character === '\t' ? TAB_STOP - (column % TAB_STOP) : 1;
  return column;
}

export function scan(source: Source): TextLine[] {
  const kinds = Object.keys(PATTERNS);
  const pattern = new RegExp(
    Object.values(PATTERNS)
      .map((each) => `(${each.source})`)
      .join('|'),
    'gu',
  );
  const lines: TextLine[] = [];
  let [count, fresh] = [0, true];
  for (const match of source.text.matchAll(pattern)) {
    const [text] = match;
    const kind = kinds[match.indexOf(text, 1) - 1];
    const span = { source, start: match.index, end: match.index + text.length };
    fresh ||= kind === 'NEWLINE';
    if (kind === 'NEWLINE' || kind === 'SPACE') continue;
    if (++count > LIMITS.tokens) reject(span, `the file has more than the limit of ${LIMITS.tokens} tokens`);
    if (fresh) lines.push({ indent: columnOf(span), tokens: [] });
    fresh = false;
    lines[lines.length - 1].tokens.push({ kind: kind === 'MARK' ? (MARKS.get(text) ?? text) : kind, text, span });
  }
  return lines;
}
