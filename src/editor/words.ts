// The words of each language, for highlighting and completion.
import { commandOf, languageOf } from '../source/read';

/** The four kinds of file that an editor is served. */
export type FileKind = 'gcl' | 'pre' | 'occam' | 'laws';

export function kindOf(name: string): FileKind | undefined {
  return commandOf(name) === 'laws' ? 'laws' : languageOf(name);
}

const list = (words: string): readonly string[] => words.trim().split(/\s+/);

const DECLARING = list(`include var const con ghost type function proc returns lemma private bound decreases
  pre post requires ensures`);
const IN_EXPRESSIONS = list('and or not if then else forall exists sum count product div mod in is of true false');
const IN_PROGRAMS = list(`skip abort fi do od while for end assert inv invariant bnd local mu fork atomic await return
  module coupling`);
const IN_SPECIFICATIONS = list('changes always ever whenever stable deadlock-free divergence-free deterministic');
const IN_LAWS = list('law whenever iff program terminating predicate condition expression');

export const KEYWORDS: Readonly<Record<FileKind, readonly string[]>> = {
  gcl: [...DECLARING, ...IN_EXPRESSIONS, ...IN_PROGRAMS],
  pre: [...DECLARING, ...IN_EXPRESSIONS, ...IN_SPECIFICATIONS],
  laws: [...IN_LAWS, 'var', ...IN_EXPRESSIONS, ...list('skip abort fi do od while end mu')],
  occam:
    list(`SEQ PAR ALT IF WHILE SKIP STOP PROC CASE ELSE PRI PLACED PLACE AT FUNCTION VALOF RESULT PROTOCOL DATA TYPE
    RECORD PACKED VAR CHAN DEF VAL VALUE INITIAL IS RETYPES INLINE OF FOR FROM USING INCHAN OUTCHAN OWNCHAN ANY AFTER
    AND OR NOT PLUS MINUS TIMES REM BITAND BITOR BITNOT SIZE BYTESIN OFFSETOF MOSTNEG MOSTPOS TABLE TRUE FALSE TIME WAIT NOW`),
};

export function typesOf(kind: FileKind): readonly string[] {
  return list(kind === 'occam' ? 'INT INT16 INT32 INT64 BOOL BYTE TIMER' : 'int nat bool array set Int Nat Bool');
}

/** Each with its form and its meaning. occam has none. */
export const BUILT_INS: ReadonlyMap<string, readonly [form: string, meaning: string]> = new Map([
  ['abs', ['abs(e: int): int', 'The absolute value.']],
  ['min', ['min(e, f: int): int', 'The lesser of two. As `(min i : RANGE : e)`, the least over a range.']],
  ['max', ['max(e, f: int): int', 'The greater of two. As `(max i : RANGE : e)`, the greatest over a range.']],
  ['old', ['old(e)', 'The value that `e` had when the program started.']],
  ['perm', ['perm(a, b: array of T): bool', 'Whether the arrays have the same elements, each as often.']],
  ['prefix', ['prefix(a, b: array of T): bool', 'Whether `b` starts with `a`.']],
  ['array', ['array(n: int, e: T): array of T', 'An array of `n` elements, each `e`.']],
  ['refuses', ['refuses(c): bool', 'In a `stable` clause: whether no value can pass on the channel `c`.']],
]);

/** A name, as the lexer of that kind of file reads it. */
export function namePattern(kind: FileKind): string {
  return kind === 'occam' ? '[\\p{L}_][\\p{L}\\p{M}\\p{N}._]*' : '(?![ʹʼ])[\\p{L}_](?:(?![ʹʼ])[\\p{L}\\p{M}\\p{N}_])*';
}
