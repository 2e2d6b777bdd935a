// ohm keeps all its work until a match ends, which makes a large file slow. So runs of statements are parsed first, a few
// at a time, and each run then stands in the file as one token.
import { InputError } from '../../source/diagnostic';
import { joinSpans } from '../../source/source';
import type { Token } from '../token-parser';
import type { Entry } from './sequence';

export interface Stretch extends Token {
  readonly entries: readonly Entry[];
}

const LARGE_FILE = 5000;
const WINDOW = 400;
const PATIENCE = 4;

/** `parse` reads as many statements as it can that each end in `;`. A fault is left for the whole file to report. */
export function withStretches(
  tokens: readonly Token[],
  parse: (window: readonly Token[]) => readonly Entry[],
): readonly Token[] {
  if (tokens.length < LARGE_FILE) return tokens;
  const leading = (window: readonly Token[]): readonly Entry[] => {
    try {
      return parse(window);
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  };
  const shorter: (Token | Stretch)[] = [];
  // Among short procedures the runs are short too, and looking for them would cost more than it saves.
  let [misses, resume] = [0, 0];
  for (let at = 0; at < tokens.length; ) {
    const isTried = at >= resume && tokens[at - 1]?.kind === ';';
    const entries = isTried ? leading(tokens.slice(at, at + WINDOW)) : [];
    const isLong =
      entries.length > 0 && entries[entries.length - 1].span.end > (tokens[at + WINDOW / 2]?.span.start ?? 0);
    if (isTried) misses = isLong ? 0 : misses + 1;
    if (isTried && misses > PATIENCE) resume = at + Math.min(2 ** misses, LARGE_FILE / 2);
    if (entries.length === 0) shorter.push(tokens[at++]);
    else {
      const span = joinSpans(entries[0].span, entries[entries.length - 1].span);
      while (tokens[at].span.start < span.end) at++;
      shorter.push({ kind: 'STRETCH', text: tokens[at - 1].text, span, entries }, tokens[at++]);
    }
  }
  return shorter;
}
