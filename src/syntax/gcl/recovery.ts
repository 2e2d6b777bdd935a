// Finds further syntax errors after the first. The faulty part of its line is blanked out, and the file is parsed again.
// An error counts only if it lies on another line and cannot be an echo of the mending, so that none is made up.
import { type Diagnostic, InputError } from '../../source/diagnostic';
import { positionAt } from '../../source/source';
import type { Token } from '../token-parser';
import { MISSING_SEMICOLON } from './sequence';

export class SyntaxErrors extends InputError {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics[0]);
  }
}

const MOST_ERRORS = 10;
/** For all mendings together, since each costs a parse of the whole file. */
const MOST_TOKENS = 40_000;
const MENDINGS = 5;

/** What stands before and after a statement, a guard or a clause. */
const OPENERS = new Set([';', '->', 'then', 'do', 'else', 'if', 'while', 'pre', 'post', 'inv', 'bound', '{', '|~|']);
const CLOSERS = new Set([';', '->', 'then', 'do', 'else', 'end', 'fi', 'od', '}', '|~|']);

function lineOf({ span }: Token): number {
  return positionAt(span.source, span.start).line;
}

/** The ways to mend the line at the token. None takes away a word that opens or closes a construct. */
function mendings(tokens: readonly Token[], at: number): (readonly Token[])[] {
  const isOnLine = (place: number): boolean => place in tokens && lineOf(tokens[place]) === lineOf(tokens[at]);
  const made = (kind: string): Token => ({ kind, text: kind, span: tokens[at].span });
  let [from, to] = [at, at];
  while (isOnLine(from - 1) && !OPENERS.has(tokens[from - 1].kind) && !CLOSERS.has(tokens[from - 1].kind)) from--;
  while (isOnLine(to) && !CLOSERS.has(tokens[to].kind)) to++;
  const isPlain = tokens
    .slice(from, to)
    .every(({ kind }) => !OPENERS.has(kind) && !['proc', 'mu', 'for', 'atomic'].includes(kind));
  const stands = to > from && isPlain ? [['skip'], ['true'], ['skip', ';'], []] : [];
  return [
    tokens.toSpliced(at + 1, 0, made(';')),
    ...stands.map((kinds) => tokens.toSpliced(from, to - from, ...kinds.map(made))),
  ];
}

function errorOf(work: () => unknown): Diagnostic | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.diagnostic;
    throw error;
  }
}

export function withLaterErrors(
  first: InputError,
  written: readonly Token[],
  parse: (tokens: readonly Token[]) => unknown,
): InputError {
  const found = [first.diagnostic];
  for (let tokens = written; found.length < MOST_ERRORS && found.length * MENDINGS * written.length <= MOST_TOKENS; ) {
    const { line = 0, column = 0 } = found[found.length - 1];
    const at = tokens.findLastIndex(({ span }) => {
      const place = positionAt(span.source, span.start);
      return place.line === line && place.column <= column;
    });
    const tries = (at < 0 ? [] : mendings(tokens, at))
      .filter((mended) => mended.length > 0)
      .map((mended) => ({ mended, error: errorOf(() => parse(mended)) }));
    if (tries.some(({ error }) => !error)) break;
    // A missing `;` is noticed only once all else is in order, so that mending has gone furthest.
    const progress = ({ error }: (typeof tries)[number]): number =>
      found.some((each) => each.line === error?.line)
        ? 0
        : error?.message === MISSING_SEMICOLON
          ? MOST_TOKENS ** 2
          : (error?.line ?? 0);
    const [best] = tries.toSorted((a, b) => progress(b) - progress(a));
    if (!best?.error || progress(best) <= (found.at(-1)?.message === MISSING_SEMICOLON ? 0 : line)) break;
    // A construct that is left open may be the fault of what was blanked out.
    if (/^expected `(end|fi|od)`|closes nothing|the end of the file$/.test(best.error.message)) break;
    // After a construct of another language, whose fix is one that ends in `end`, only a slip that has a name is certain.
    if (found.some(({ help }) => help?.includes(' end`')) && !best.error.help) break;
    found.push(best.error);
    tokens = best.mended;
  }
  return found.length > 1 ? new SyntaxErrors(found.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0))) : first;
}
