// Splits occam text into tokens, line by line. Nothing here fails but a limit: a bad token fails where it is parsed.
import { reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import type { Source } from '../../source/source';
import type { Token } from '../token-parser';
import { UNSUPPORTED } from './unsupported';

export interface TextLine {
  readonly indent: number;
  readonly tokens: Token[];
}

const PROCESS_WORDS = ['SEQ', 'PAR', 'ALT', 'IF', 'WHILE', 'SKIP', 'STOP', 'PROC'];
const DECLARING_WORDS = ['VAR', 'CHAN', 'DEF', 'INT'];
const OTHER_WORDS =
  `AFTER AND ANY BOOL BYTE CHAN DEF FALSE FOR INCHAN INITIAL INT IS MINUS MOSTNEG MOSTPOS NOT OF OR OUTCHAN
  OWNCHAN PLUS PRI REM RESULT SIZE TABLE TIMES TRUE USING VAL VALUE VAR`.split(/\s+/);
export const KEYWORDS: ReadonlySet<string> = new Set([...PROCESS_WORDS, ...OTHER_WORDS]);

const SPELLINGS: ReadonlyMap<string, string> = new Map(
  Object.entries({ BITAND: '/\\', BITOR: '\\/', BITNOT: '~', '−': '-', '–': '-', '≠': '<>', '≤': '<=', '≥': '>=' }),
);

const TAB_STOP = 8;
const PATTERNS = {
  SPACE: /[ \t\f\v]+|(?:--|—).*|(?:\{\{\{|\}\}\}).*/,
  NEWLINE: /\n/,
  DIRECTIVE: /#(?![0-9A-Fa-f]+\b)[A-Za-z]+/,
  REAL: /\d+\.\d+(?:E[+-]?\d+)?/,
  NUMBER: /\d+|#[0-9A-Fa-f]+/,
  NAME: /[\p{L}_][\p{L}\p{M}\p{N}._]*/u,
  CHARACTER: /['‘’](?:\*#[0-9A-Fa-f]{2}|\*.|[^*\n])['‘’]/,
  STRING: /["“”](?:\*[ \t]*\n[ \t]*\*|\*.|[^*"“”\n])*["“”]/,
  MARK: /:=|::|<>|<=|>=|<<|>>|><|\/\\|\\\/|\?\?|./,
};

function widthOf(space: string): number {
  let column = 0;
  for (const character of space) column = character === '\t' ? column + TAB_STOP - (column % TAB_STOP) : column + 1;
  return column;
}

function scan(source: Source): TextLine[] {
  const kinds = Object.keys(PATTERNS);
  const pattern = new RegExp(
    Object.values(PATTERNS)
      .map((each) => `(${each.source})`)
      .join('|'),
    'gu',
  );
  const lines: TextLine[] = [];
  let [lineStart, count, fresh] = [0, 0, true];
  for (const match of source.text.matchAll(pattern)) {
    const [text] = match;
    const kind = kinds[match.indexOf(text, 1) - 1];
    const span = { source, start: match.index, end: match.index + text.length };
    if (kind === 'NEWLINE') [lineStart, fresh] = [span.end, true];
    if (kind === 'NEWLINE' || kind === 'SPACE') continue;
    if (++count > LIMITS.tokens) reject(span, `the file has more than the limit of ${LIMITS.tokens} tokens`);
    if (fresh) lines.push({ indent: widthOf(source.text.slice(lineStart, span.start).replace(/\f/g, '')), tokens: [] });
    fresh = false;
    lines[lines.length - 1].tokens.push({ kind: kind === 'MARK' ? (SPELLINGS.get(text) ?? text) : kind, text, span });
  }
  return lines;
}

/** Whether lower-case words are keywords too: some line clearly starts with one, or no keyword is upper-case. */
function takesEitherCase(lines: readonly TextLine[]): boolean {
  const hasUpperProcess = lines.some(({ tokens }) => PROCESS_WORDS.includes(tokens[0].text));
  const inPhrases = new Set(lines.flatMap(({ tokens }) => (tokens.length > 1 ? tokens.map(({ text }) => text) : [])));
  const startsWithKeyword = ({ tokens: [{ text }, next] }: TextLine): boolean => {
    const word = text.toUpperCase();
    if (text === word) return false;
    if (!PROCESS_WORDS.includes(word))
      return !hasUpperProcess && DECLARING_WORDS.includes(word) && next?.kind === 'NAME';
    // Alone on a line, `stop` may be a call, or a condition of an upper-case IF.
    if (!next) return !hasUpperProcess || !inPhrases.has(text);
    if (word === 'WHILE' && next.text === '(') return !hasUpperProcess;
    return next.kind === 'NAME' && (!KEYWORDS.has(next.text) || ['TRUE', 'FALSE', 'NOT'].includes(next.text));
  };
  return lines.some(startsWithKeyword) || !lines.some(({ tokens }) => tokens.some(({ text }) => KEYWORDS.has(text)));
}

/** In lower case, a word such as `timer` or `case` is a keyword only where a name cannot stand. */
function isUnsupported({ text }: Token, next: Token | undefined, eitherCase: boolean): boolean {
  if (UNSUPPORTED.has(text)) return true;
  const following = next?.kind === 'NAME' ? next.text.toUpperCase() : undefined;
  const opensPhrase = following !== undefined && (following === 'PAR' || !KEYWORDS.has(following));
  return eitherCase && opensPhrase && UNSUPPORTED.has(text.toUpperCase());
}

/** Many keywords of later versions, such as `FORK` and `DATA`, are names in older files. */
function declaredNames(lines: readonly TextLine[]): Set<string> {
  const declared = lines.flatMap(({ tokens }) =>
    tokens.filter((_, at) => {
      const [before, after] = [tokens[at - 1]?.text, tokens[at + 1]?.text];
      const listed = ['DEF', 'VAR', 'CHAN'].includes(tokens[0].text) && (at === 1 || before === ',');
      return before === 'PROC' || after === 'IS' || (listed && ['=', ',', ':'].includes(after));
    }),
  );
  return new Set(declared.map(({ text }) => text));
}

export function tokenize(source: Source): TextLine[] {
  const lines = scan(source);
  const eitherCase = takesEitherCase(lines);
  const names = declaredNames(lines);
  for (const { tokens } of lines) {
    for (const [at, token] of tokens.entries()) {
      if (token.kind !== 'NAME') continue;
      const word = eitherCase ? token.text.toUpperCase() : token.text;
      const kind = KEYWORDS.has(word)
        ? word
        : !names.has(token.text) && isUnsupported(token, tokens[at + 1], eitherCase)
          ? 'UNSUPPORTED'
          : SPELLINGS.get(word);
      if (kind) tokens[at] = { ...token, kind };
    }
  }
  return lines;
}
