// Legal occam that lies outside the model, so that it is named and never taken for a syntax error.
import { diagnose, InputError } from '../../source/diagnostic';
import { excerpt, joinSpans, type Span } from '../../source/source';
import type { Token } from './lexer';

const GROUPS: Readonly<Record<string, string>> = {
  'a real number': 'REAL32 REAL64 ROUND TRUNC',
  'machine code': 'ASM GUY ADDROF HWADDROF',
  'access to hardware': 'PORT PLACED',
  "occam-pi's mobile data": 'MOBILE CLONE DEFINED SUSPEND MOBILE.ANY MOBILE.CHAN MOBILE.PROC MOBILE.DATA TYPEHASHOF',
  "occam-pi's sharing of channels": 'SHARED CLAIM',
  "occam-pi's forking of processes": 'FORK FORKING',
  "occam-pi's barrier": 'BARRIER SYNC ENROLL RESIGN',
  "occam-pi's recursion": 'REC RECURSIVE',
  "occam-pi's stride in a replicator": 'STEP',
  "occam-pi's inheritance of protocols": 'EXTENDS',
};

/** The keywords, with what each is a part of. */
export const UNSUPPORTED: ReadonlyMap<string, string> = new Map(
  Object.entries(GROUPS).flatMap(([construct, words]) => words.split(' ').map((word) => [word, construct] as const)),
);

export class Unsupported extends InputError {}

export function unsupported(span: Span, construct: string): Unsupported {
  const help = 'to check another PROC of the file, use --proc';
  return new Unsupported(diagnose('error', span, `${construct} (\`${excerpt(span, 30)}\`) is not supported`, { help }));
}

/** The first such construct that a keyword or a mark of the line shows. */
export function unsupportedIn(tokens: readonly Token[]): Unsupported | undefined {
  for (const [at, { kind, word = '', span }] of tokens.entries()) {
    if (kind === 'UNSUPPORTED') return unsupported(span, UNSUPPORTED.get(word) as string);
    if (kind === 'REAL') return unsupported(span, 'a real number');
    if (kind === '??') return unsupported(span, "occam-pi's extended input");
    if (kind === 'STRING' && tokens[at - 1]?.kind === 'FUNCTION')
      return unsupported(span, "occam-pi's user-defined operator");
    if (kind === 'TYPE' && tokens[at - 1].kind !== 'DATA')
      return unsupported(joinSpans(tokens[at - 1].span, span), "occam-pi's mobile channel or process");
  }
  return undefined;
}

/** In a declaration, a mark right after a type's name makes it one end of a bundle of channels. */
export function bundleEndIn(tokens: readonly Token[]): Span | undefined {
  const [first] = tokens;
  if (tokens.at(-1)?.kind !== ':' && !tokens.some(({ kind }) => kind === 'PROC' || kind === 'FUNCTION'))
    return undefined;
  const isType = (at: number): boolean => tokens[at + 2]?.kind === 'NAME' || first.kind === 'PROTOCOL';
  const at = tokens.findIndex(
    ({ kind, span }, index) =>
      kind === 'NAME' &&
      /^[?!]$/.test(tokens[index + 1]?.kind) &&
      tokens[index + 1].span.start === span.end &&
      isType(index),
  );
  return at < 0 ? undefined : joinSpans(tokens[at].span, tokens[at + 1].span);
}

const OPERATORS = /^(?:[@$%^]+|==|\+\+|!!|&&|<[%&@\]]|[&[]>)/;

/** For a line that stops making sense at token `at`: the construct that it has the form of, if any. */
export function resembled(tokens: readonly Token[], at: number): Unsupported | undefined {
  const { span } = tokens[Math.min(at, tokens.length - 1)];
  const kinds = tokens.map(({ kind }) => kind).join(' ');
  if (/\[ NAME = .* FOR .* \|/.test(kinds)) return unsupported(span, "occam-pi's array constructor");
  const isItem = /^[?!]$/.test(tokens[at]?.kind) && /^NAME ; .*NAME$/.test(kinds.split(/ [?!]/)[0]);
  const end = isItem ? joinSpans(tokens[at - 1].span, span) : bundleEndIn(tokens);
  if (end) return unsupported(end, "occam-pi's mobile channel");
  if (/^(INITIAL|VAL) .* NAME , .* IS /.test(kinds))
    return unsupported(span, "occam-pi's declaration of several values at once");
  for (const { span: own } of tokens.slice(Math.max(0, at - 1), at + 1)) {
    const [mark] = own.source.text.slice(own.start, own.start + 2).match(OPERATORS) ?? [];
    if (mark) return unsupported({ ...own, end: own.start + mark.length }, 'an operator that is not built into occam');
  }
  return undefined;
}
