// Tells keywords from names. Each version of occam reserves other words, so most are keywords only in their own place.
import type { TextLine, Token } from './lexer';
import type { Dialect } from './tree';
import { UNSUPPORTED } from './unsupported';

const PROCESS_WORDS = ['SEQ', 'PAR', 'ALT', 'IF', 'WHILE', 'SKIP', 'STOP', 'PROC'];
const DECLARING_WORDS = ['VAR', 'CHAN', 'DEF', 'INT'];
const OTHER_WORDS =
  `AFTER AND ANY BOOL BYTE CHAN DEF FALSE FOR INCHAN INITIAL INT IS MINUS MOSTNEG MOSTPOS NOT OF OR OUTCHAN
  OWNCHAN PLUS PRI REM RESULT SIZE TABLE TIMES TRUE USING VAL VALUE VAR`.split(/\s+/);
export const KEYWORDS: ReadonlySet<string> = new Set([...PROCESS_WORDS, ...OTHER_WORDS]);

const SPELLINGS: ReadonlyMap<string, string> = new Map(Object.entries({ BITAND: '/\\', BITOR: '\\/', BITNOT: '~' }));
const CLAIM_WORDS = ['INCHAN', 'OUTCHAN', 'OWNCHAN', 'VAR'];
const OCCAM_1_ONLY = ['DEF', 'VALUE', 'TABLE', 'USING', ...CLAIM_WORDS];
const SOFT_NAMES = ['NAME', 'VALUE', 'RESULT', 'INITIAL', 'SIZE', 'TABLE', 'VAL'];
export const OPERAND_ENDS = [...SOFT_NAMES, 'NUMBER', 'CHARACTER', 'STRING', ')', ']'];

/** A word among its neighbours. The tokens before it already have their final kinds. */
interface Place {
  readonly token: Token;
  readonly before?: Token;
  readonly after?: Token;
  readonly tokens: readonly Token[];
  readonly at: number;
  /** The innermost bracket that is open. */
  readonly bracket?: string;
  /** Whether the next line is indented further. */
  readonly opensBlock: boolean;
}

const isName = (token?: Token): boolean => [...SOFT_NAMES, ...OCCAM_1_ONLY].includes(token?.kind ?? '');
const endsOperand = (token?: Token): boolean => OPERAND_ENDS.includes(token?.kind ?? '');
const isUpper = ({ text, word }: Token): boolean => text === word;
const when = (holds: boolean, kind: string): string | undefined => (holds ? kind : undefined);

/** The words that are keywords in one place only, whatever else the file uses them for. */
const PLACED: Readonly<Record<string, (place: Place) => string | undefined>> = {
  PROTOCOL: ({ at, after }) => when(at === 0 && isName(after), 'PROTOCOL'),
  DATA: ({ at, after, tokens }) => when(at === 0 && after?.word === 'TYPE' && isName(tokens[2]), 'DATA'),
  TYPE: ({ before, after }) => when(['DATA', 'CHAN', 'PROC'].includes(before?.kind ?? '') && isName(after), 'TYPE'),
  FUNCTION: ({ at, after, tokens }) =>
    when(at > 0 && after !== undefined && /^[\p{L}_"]/u.test(after.text) && tokens[at + 2]?.kind === '(', 'FUNCTION'),
  INLINE: ({ at, tokens }) =>
    when(tokens[at + 1]?.word === 'PROC' || tokens.slice(at + 1, -2).some(({ word }) => word === 'FUNCTION'), 'INLINE'),
  FROM: ({ bracket, before, after }) =>
    when(bracket === '[' && after?.kind !== ']' && (endsOperand(before) || /^[?!]$/.test(before?.kind ?? '')), 'FROM'),
  PLACE: ({ at, after }) => when(at === 0 && isName(after), 'PLACE'),
  PLACED: ({ at, after }) =>
    after?.kind === 'PAR'
      ? 'PLACED'
      : when(at === 0 && /^[\p{L}[]/u.test(after?.text ?? '') && after?.kind !== 'IS', 'UNSUPPORTED'),
  WAIT: ({ token, before, after }) => {
    const opens = !before || before.kind === '&';
    return when(opens && (after?.word === 'NOW' || (isUpper(token) && after?.kind === 'NUMBER')), 'WAIT');
  },
  STEP: ({ before, tokens, at }) =>
    when(
      endsOperand(before) && before?.kind !== 'SIZE' && tokens.slice(0, at).some(({ kind }) => kind === 'FOR'),
      'UNSUPPORTED',
    ),
  EXTENDS: ({ tokens, at }) => when(at === 2 && tokens[0].kind === 'PROTOCOL', 'UNSUPPORTED'),
};

/** The words that are keywords unless the file uses them as names. */
function reservedAt(place: Place, eitherCase: boolean): string | undefined {
  const { token, before, after, at, opensBlock } = place;
  const word = token.word as string;
  // In lower case these are read as the names of types.
  if (/^INT(16|32|64)$/.test(word)) return when(isUpper(token), 'SIZED');
  if (word === 'RETYPES' || word === 'RESHAPES') return when(isUpper(token) || (at > 1 && isName(before)), 'RETYPES');
  if (word === 'VALOF') return when(!after && opensBlock, word);
  if (word === 'BYTESIN' || word === 'OFFSETOF') return when(after?.kind === '(', word);
  if (word === 'CASE') {
    const selects =
      at === 0 && opensBlock && /^[\p{L}\d(#']/u.test(after?.text ?? '') && !/^(AND|OR)$/.test(after?.kind ?? '');
    return when(isUpper(token) || selects || (before?.kind === '?' && (after ? isName(after) : opensBlock)), word);
  }
  // In lower case, a word such as `shared` is a keyword only where a name cannot stand.
  const opensPhrase = eitherCase && (after?.kind === 'NAME' || ['INT', 'BYTE', 'PROC'].includes(after?.kind ?? ''));
  return when(UNSUPPORTED.has(word) && !(word in PLACED) && (isUpper(token) || opensPhrase), 'UNSUPPORTED');
}

/** Whether one of the words that only occam 1 reserves is used as occam 1 does. */
function isAsInOccam1({ token, after, tokens, at }: Place): boolean {
  if (token.kind === 'USING')
    return at === 0 && [...CLAIM_WORDS, ')'].includes(tokens[2]?.kind) && tokens.at(-1)?.kind === ':';
  if (token.kind !== 'TABLE') return isName(after) || ['INT', 'BOOL', 'BYTE'].includes(after?.kind ?? '');
  const close = tokens.findIndex(({ kind }, index) => index > at && kind === ']');
  return after?.kind === '[' && tokens.slice(at, close).some(({ kind }) => kind === ',');
}

/** The lines that stand directly under a `CASE` with no selector. */
function tagLines(lines: readonly TextLine[]): Set<TextLine> {
  const open: TextLine[] = [];
  const isTagged = (line: TextLine): boolean => {
    while ((open.at(-1)?.indent ?? -1) >= line.indent) open.pop();
    const above = open.at(-1)?.tokens.at(-1)?.text;
    open.push(line);
    return above === 'CASE';
  };
  return new Set(lines.filter((line) => line.tokens[0].kind !== 'DIRECTIVE' && isTagged(line)));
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
  // A tag may be called `stop` or `skip`.
  const tags = tagLines(lines);
  const startsOne = lines.some((line) => !tags.has(line) && startsWithKeyword(line));
  return startsOne || !lines.some(({ tokens }) => tokens.some(({ text }) => KEYWORDS.has(text) || text === 'PROTOCOL'));
}

/** The names that `PROTOCOL` and `DATA TYPE` give. */
function typeNames(lines: readonly TextLine[]): Set<string> {
  const named = lines.map(({ tokens: [first, second, third] }) =>
    first.word === 'PROTOCOL' ? second : first.word === 'DATA' && second?.word === 'TYPE' ? third : undefined,
  );
  return new Set(named.flatMap((token) => (token?.word ? [token.text] : [])));
}

/** Many keywords of later versions, such as `FORK` and `CASE`, are names in older files. */
function declaredNames(lines: readonly TextLine[]): Set<string> {
  const declared = lines.flatMap(({ tokens }) =>
    tokens.filter((_, at) => {
      const [before, after] = [tokens[at - 1]?.kind, tokens[at + 1]?.kind];
      const follows = ['DEF', 'VAR', 'CHAN', 'VALUE', 'INT', 'BOOL', 'BYTE', ','].includes(before);
      const declares = ['DEF', 'VAR', 'CHAN', 'INT', 'BOOL', 'BYTE', '[', 'PROC'].includes(tokens[0].kind);
      const listed =
        declares &&
        follows &&
        ['=', ',', ':', ')', '[', '?', '!'].includes(after) &&
        !/^(REAL|INT)\d|^MOBILE$/.test(tokens[at].text);
      return (
        before === 'PROC' ||
        (tokens[at - 1]?.word === 'FUNCTION' && after === '(') ||
        after === 'IS' ||
        after === ':=' ||
        listed
      );
    }),
  );
  const tags = [...tagLines(lines)].flatMap(({ tokens: [tag, next] }) => ((next?.kind ?? ';') === ';' ? [tag] : []));
  return new Set([...[...declared, ...tags].map(({ text }) => text), ...typeNames(lines)]);
}

function dialectOf(lines: readonly TextLine[]): Dialect | undefined {
  const texts = lines
    .filter(({ tokens }) => tokens[0].kind !== 'DIRECTIVE')
    .map(({ tokens }) =>
      tokens.map(({ kind, word }, at) => (at === 0 && /^(TIMER|INT\d\d)$/.test(word ?? '') ? 'TYPED' : kind)).join(' '),
    );
  const has = (pattern: RegExp): boolean => texts.some((kinds) => pattern.test(kinds));
  const typed = /\b(INT|BOOL|IS)\b|(^|[(,\]] |CHAN |OF |VAL )BYTE NAME.* [:)]$/;
  if (texts.some((kinds) => typed.test(kinds) && !/^(DEF|NAME)\b.*BYTE/.test(kinds))) return 2;
  if (has(/\b(SIZED|PROTOCOL|DATA|FUNCTION|VALOF|CASE|FROM|RETYPES)\b|^TYPED NAME|\( BYTE \)|MOST... BYTE/)) return 2;
  if (has(/^(VAR|DEF|CHAN)\b|^PROC .*=$|\b(SEQ|PAR|ALT|IF) \w+ = \[ .* FOR |\bWAIT\b/)) return 1;
  return has(/\bFOR\b|^PROC\b/) ? 2 : undefined;
}

/** Gives each token the kind that `classify` returns for it, if any. */
function reclassify(lines: readonly TextLine[], classify: (place: Place) => string | undefined): void {
  let brackets: string[] = [];
  const code = lines.filter(({ tokens }) => tokens[0].kind !== 'DIRECTIVE');
  for (const [row, { tokens, indent }] of code.entries()) {
    const opensBlock = (code[row + 1]?.indent ?? 0) > indent;
    if (indent === 0) brackets = [];
    for (const [at, token] of tokens.entries()) {
      if (token.kind === '(' || token.kind === '[') brackets.push(token.kind);
      if (token.kind === ')' || token.kind === ']') brackets.pop();
      if (!token.word) continue;
      const [before, after, bracket] = [tokens[at - 1], tokens[at + 1], brackets.at(-1)];
      const kind = classify({ token, before, after, tokens, at, bracket, opensBlock });
      if (kind) tokens[at] = { ...token, kind };
    }
  }
}

/** Marks the keywords in place. Gives the file's spelling, if anything tells, and the reserved words that it declares. */
export function markKeywords(lines: readonly TextLine[]): { dialect?: Dialect; freed: Set<string> } {
  const eitherCase = takesEitherCase(lines);
  for (const { tokens } of lines) {
    for (const [at, token] of tokens.entries()) {
      if (token.kind !== 'NAME') continue;
      const word = eitherCase ? token.text.toUpperCase() : token.text;
      tokens[at] = { ...token, word, kind: KEYWORDS.has(word) ? word : (SPELLINGS.get(word) ?? 'NAME') };
    }
  }
  const [names, types] = [declaredNames(lines), typeNames(lines)];
  reclassify(lines, (place) => {
    const { kind, word = '', text } = place.token;
    if (kind !== 'NAME') return undefined;
    return (
      (Object.hasOwn(PLACED, word) ? PLACED[word](place) : undefined) ??
      (names.has(text) ? undefined : reservedAt(place, eitherCase))
    );
  });
  const dialect = dialectOf(lines);
  const waits = lines.some(({ tokens }) =>
    tokens.some(({ kind, word }, at) => kind === 'WAIT' || (word === 'TIME' && tokens[at + 2]?.kind === 'AFTER')),
  );
  reclassify(lines, (place) => {
    const { token, before, after } = place;
    if (token.word === 'NOW' && before?.kind === 'WAIT') return 'NOW';
    if (dialect === 2)
      return when(OCCAM_1_ONLY.includes(token.kind) && (types.has(token.text) || !isAsInOccam1(place)), 'NAME');
    if (token.kind === 'BYTE') return when(before?.kind === '[' && endsOperand(place.tokens[place.at - 2]), 'BYTEWISE');
    const isClock = token.word === 'NOW' || (token.word === 'TIME' && after?.kind === '?');
    return when(isClock && !names.has(token.text) && (waits || isUpper(token)), token.word as string);
  });
  for (const { tokens } of lines) {
    const at = tokens.findIndex(({ kind }) => kind === 'INLINE');
    if (at >= 0) tokens.splice(at, 1);
  }
  return { dialect, freed: new Set([...names].filter((name) => UNSUPPORTED.has(name))) };
}
