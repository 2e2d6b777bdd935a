// Reads declarations. One that cannot be read becomes an error only for a process that reaches it.
import { type Diagnostic, InputError, reject } from '../../source/diagnostic';
import { joinSpans, type Span } from '../../source/source';
import type { Token } from '../token-parser';
import { type Line, outermost } from './layout';
import { parseLine } from './line';
import type { Declaration, ProcDeclaration, Process } from './tree';

const OPENERS = ['PROC', 'VAR', 'CHAN', 'DEF', 'DIRECTIVE'];
const NAMING_WORDS = ['PROC', 'FUNCTION', 'PROTOCOL', 'TYPE'];
const TYPE_WORDS = ['INT', 'BOOL', 'BYTE', 'VAL', 'INITIAL'];
const INCLUDING = ['#INCLUDE', '#USE'];

export function spanOf({ tokens }: Line): Span {
  return joinSpans(tokens[0].span, tokens[tokens.length - 1].span);
}

export function isCloser({ tokens }: Line): boolean {
  return tokens.length === 1 && tokens[0].kind === ':';
}

/** The word after which a PROC, function, protocol or type is named. */
function namingWord(tokens: readonly Token[]): number {
  return tokens.findIndex(({ kind, text }) => kind !== 'NAME' && NAMING_WORDS.includes(text.toUpperCase()));
}

/** `inProcess` says that the line stands where no expression can, so that a type must begin a declaration. */
export function isDeclaration(line: Line, inProcess: boolean): boolean {
  const { tokens } = line;
  if (tokens[0].kind === 'USING' || isCloser(line)) return false;
  if (OPENERS.includes(tokens[0].kind) || namingWord(tokens) >= 0) return true;
  const acts = [':=', '!', '?'].some((mark) => outermost(tokens, mark) >= 0) && outermost(tokens, 'IS') < 0;
  return !acts && (tokens[tokens.length - 1].kind === ':' || (inProcess && TYPE_WORDS.includes(tokens[0].kind)));
}

function namesIn(tokens: readonly Token[]): string[] {
  const word = namingWord(tokens);
  if (word >= 0) return tokens.slice(word + 1, word + 2).map(({ text }) => text);
  if (/^PLACE$/i.test(tokens[0].text)) return [];
  const value = tokens.findIndex(({ kind, text }) => kind === 'IS' || /^RE(TYPE|SHAPE)S$/.test(text));
  if (value > 0) return [tokens[value - 1].text];
  const ends = tokens[0].kind === 'DEF' ? ['='] : [',', ':', '['];
  return tokens
    .filter(({ kind }, at) => kind === 'NAME' && ends.includes(tokens[at + 1]?.kind ?? ':'))
    .map(({ text }) => text);
}

/** The lines without the `:` that ends the last of them, if one does. */
function withoutCloser(lines: readonly Line[]): Line[] | undefined {
  const last = lines.at(-1);
  if (!last) return undefined;
  if (isCloser(last)) return lines.slice(0, -1);
  const children = withoutCloser(last.children);
  if (children) return lines.with(-1, { ...last, children });
  const closed = last.children.length === 0 && last.tokens.at(-1)?.kind === ':';
  return closed ? lines.with(-1, { ...last, tokens: last.tokens.slice(0, -1) }) : undefined;
}

function directive(line: Line): Declaration[] {
  const [{ text, span }, file] = line.tokens;
  if (!INCLUDING.includes(text.toUpperCase())) return [];
  if (file?.kind !== 'STRING' && file?.kind !== 'NAME')
    reject(span, `\`${text}\` needs the name of a file, in double quotes`);
  return [{ kind: 'include', path: file.kind === 'STRING' ? file.text.slice(1, -1) : file.text, span: spanOf(line) }];
}

export function unreadable(line: Line, why: Diagnostic): Declaration {
  const word = line.tokens[namingWord(line.tokens)];
  const plain = why.message.includes('is not supported') ? 'unsupported' : 'slip';
  const what = word ? (word.kind === 'PROC' ? 'proc' : 'definition') : plain;
  return { kind: 'unreadable', what, names: namesIn(line.tokens), why, span: spanOf(line) };
}

export type BodyReader = (lines: readonly Line[], owner: Line) => Process;

function procedure(line: Line, closedBelow: boolean, readBody: BodyReader): ProcDeclaration {
  const heading = parseLine<Pick<ProcDeclaration, 'name' | 'formals'>>(line.tokens, 'headingLine');
  let body: Process | undefined;
  const read = (): Process => {
    const lines = closedBelow ? line.children : withoutCloser(line.children);
    if (lines) return readBody(lines, line);
    return line.children.length === 0
      ? readBody([], line)
      : reject(
          heading.name.span,
          `the PROC \`${heading.name.text}\` has no closing \`:\``,
          'put `:` on a line of its own, under `PROC`',
        );
  };
  return {
    kind: 'proc',
    ...heading,
    span: spanOf(line),
    body() {
      body ??= read();
      return body;
    },
  };
}

/** `closedBelow` says that the next line is a lone `:`. */
export function readDeclaration(line: Line, closedBelow: boolean, readBody: BodyReader): Declaration[] {
  const { tokens, children } = line;
  if (tokens[0].kind === 'DIRECTIVE') return directive(line);
  try {
    const plain = tokens.filter(({ text }, at) => at > 0 || text !== 'INLINE');
    if (plain[0].kind === 'PROC') return [procedure({ ...line, tokens: plain }, closedBelow, readBody)];
    const declarations = parseLine<Declaration[]>(tokens, 'declarationLine');
    if (children.length > 0)
      reject(
        spanOf(children[0]),
        'wrong indentation: what follows a declaration stands directly under it',
        'remove the extra indent',
      );
    return declarations;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [unreadable(line, error.diagnostic)];
  }
}
