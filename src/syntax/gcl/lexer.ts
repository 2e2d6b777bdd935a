import { reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import type { Source } from '../../source/source';
import { rejectNesting, type Token } from '../token-parser';
import grammar from './grammar.ohm';

const OTHER_SPELLINGS: Readonly<Record<string, string>> = {
  forall: '∀',
  exists: '∃',
  '<=>': '⇔ ≡ <==> ⟺',
  '=>': '⇒ ==> ⟹',
  or: '∨ || \\/',
  and: '∧ && & /\\',
  not: '¬ ! ~',
  '=': '==',
  '!=': '≠ <>',
  '<=': '≤ ⩽',
  '>=': '≥ ⩾',
  '-': '− –',
  '*': '× · ⋅ ∗',
  "'": '′ ’ ‘ ´ ʹ ʼ',
  ':=': '≔',
  '->': '→ ⟶',
  '[]': '□ ▯ ☐',
  '<|': '◁ ⊲',
  '|>': '▷ ⊳',
  '|~|': '⊓',
  mu: 'μ µ',
  Σ: '∑',
  Π: '∏',
  '⟨': '\u2329 \u3008',
  '⟩': '\u232a \u3009',
  '++': '⧺',
};

const KINDS = new Map<string, string>([
  ...grammar.terminals
    .filter((terminal) => !/^[A-Z]/.test(terminal))
    .map((terminal): [string, string] => [terminal, terminal]),
  ...Object.entries(OTHER_SPELLINGS).flatMap(([kind, others]) =>
    others.split(' ').map((other): [string, string] => [other, kind]),
  ),
]);

/** The only words that cannot be names. Stored files rely on this list never growing. */
export const RESERVED: ReadonlySet<string> = new Set(
  'abort and do else end exists false fi forall if not od or skip then true while'.split(' '),
);

const LONGEST_SYMBOL = 4;
// A row of dashes that starts a line is a comment too, and so are two at the end of one.
const BLANK = /\s+|\/\/.*|--(?:(?<=^[ \t]*--)-+)?(?=\s|$).*|\/\*[\s\S]*?\*\//my;
const STRING = /["“][^"“”\n]*["”]/y;
const NUMBER = /[0-9]+/y;
// Two of the primes count as letters in Unicode. In `μX ::` and `⟨Σi :` the first letter is the keyword.
const WORD =
  /(?<=⟨ *)[ΣΠ]|(?<!(?:[∀∃,]|forall|exists) *)[μµ](?=[\p{L}_][\p{L}\p{N}_]* *::)|(?![ʹʼ])[\p{L}_](?:(?![ʹʼ])[\p{L}\p{M}\p{N}_])*/uy;
const PLAIN_WORD = /[A-Za-z_]\w*(?![\w\u0080-\uffff])/y;

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

function tokenAt(source: Source, start: number): Token {
  const { text } = source;
  const make = (kind: string, spelling: string): Token => ({
    kind,
    text: spelling,
    span: { source, start, end: start + spelling.length },
  });
  const word =
    matchAt(PLAIN_WORD, text, start) ?? (/[\0-@[-^{-\x7f]/.test(text[start]) ? undefined : matchAt(WORD, text, start));
  if (word) return make(KINDS.get(word) ?? 'NAME', word);
  const digits = matchAt(NUMBER, text, start);
  if (digits) {
    const token = make('NUMBER', digits);
    if (digits.length > LIMITS.digits)
      reject(token.span, `this number is longer than the limit of ${LIMITS.digits} digits`);
    return token;
  }
  if (text.startsWith('/*', start)) reject(make('', '/*').span, 'this comment is never closed', 'end it with `*/`');
  for (let size = LONGEST_SYMBOL; size > 0; size--) {
    const symbol = text.slice(start, start + size);
    const kind = KINDS.get(symbol);
    if (kind) return make(kind, symbol);
  }
  const quoted = matchAt(STRING, text, start);
  // The parser refuses a stray character, and knows by then what stands around it.
  return quoted ? make('STRING', quoted) : make('STRAY', String.fromCodePoint(text.codePointAt(start) as number));
}

export function tokenize(source: Source): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  for (let at = 0; at < source.text.length; ) {
    const blank = matchAt(BLANK, source.text, at);
    if (blank) {
      at += blank.length;
      continue;
    }
    const token = tokenAt(source, at);
    if (tokens.push(token) > LIMITS.tokens)
      reject(token.span, `the file is longer than the limit of ${LIMITS.tokens} tokens`);
    if (token.kind === '(' && ++depth > LIMITS.nesting) rejectNesting(token.span);
    if (token.kind === ')') depth--;
    at = token.span.end;
  }
  return tokens;
}
