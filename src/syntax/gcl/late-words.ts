// Words that became keywords after files were stored. Each is a keyword only in its own place, which the grammar sees to.
// Where a place reads both ways, as in `await(b)` or `{ invariant -1 < x }`, a file's own use of the word decides.
import type { Token } from '../token-parser';
import type { Declaration } from './tree';

export const LATE_WORDS: ReadonlySet<string> = new Set(
  `atomic await bnd con coupling decreases ensures for ghost in include invariant is lemma max min module private product
  requires return returns set Σ Π`.split(/\s+/),
);

/** The names of the procedures, functions, types, constructors and fields that these declarations make. */
export function declaredNames(declarations: readonly Declaration[]): string[] {
  return declarations
    .filter(({ kind }) => kind !== 'var' && kind !== 'const' && kind !== 'value')
    .flatMap((each) => [
      each.name,
      ...(each.kind === 'type'
        ? each.variants.flatMap(({ name, fields }) => [name, ...fields.map((f) => f.name)])
        : []),
    ])
    .map(({ text }) => text);
}

function asNames(tokens: readonly Token[], isName: (token: Token, at: number) => boolean): readonly Token[] {
  const changed = tokens.map((token, at) =>
    LATE_WORDS.has(token.kind) && isName(token, at) ? { ...token, kind: 'NAME' } : token,
  );
  return changed.some((token, at) => token !== tokens[at]) ? changed : tokens;
}

/** The tokens as they were read before any of these words was a keyword. */
export function withoutLateWords(tokens: readonly Token[]): readonly Token[] {
  return asNames(tokens, () => true);
}

/** The tokens with a word read as a name wherever it could be one that is `declared`, a `mu` or a variable. */
export function withOwnNames(tokens: readonly Token[], declared: readonly string[]): readonly Token[] {
  const late = tokens.flatMap(({ kind }, at) => (LATE_WORDS.has(kind) ? [at] : []));
  const words = (test: (at: number) => boolean): string[] => late.filter(test).map((at) => tokens[at].text);
  const isFollowedBy = (at: number, ...kinds: string[]): boolean => kinds.includes(tokens[at + 1]?.kind);
  const applied = new Set([...declared, ...words((at) => tokens[at - 1]?.kind === 'mu')]);
  const variables = new Set(words((at) => isFollowedBy(at, ':=', "'", ',', ':', '=')));
  return asNames(tokens, ({ text }, at) => applied.has(text) || (variables.has(text) && isFollowedBy(at, '-', '[')));
}
