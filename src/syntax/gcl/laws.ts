// Reads a .laws file. Each law is parsed by itself, so that a slip in one costs only that one.
import { InputError, reject, rejectFile } from '../../source/diagnostic';
import { joinSpans, type Source } from '../../source/source';
import type { Token } from '../token-parser';
import { type LawDeclaration, type LawSyntax, SORTS } from './law-tree';
import { tokenize } from './lexer';
import { parseTokens } from './parse';

export interface LawFile {
  readonly declarations: readonly LawDeclaration[];
  /** Never empty. Each function parses one law. */
  readonly laws: readonly (() => LawSyntax)[];
}

/** These are keywords in a law file alone. `true` and `false` are names there, since they also stand for programs. */
const KINDS = new Map([
  ['law', 'LAW'],
  ['whenever', 'WHENEVER'],
  ['iff', 'IFF'],
  ['true', 'NAME'],
  ['false', 'NAME'],
  ...SORTS.map((sort): [string, string] => [sort, 'SORT']),
]);

function parseAdvising<Tree>(tokens: readonly Token[], rule: string, help: string | undefined): Tree {
  try {
    return parseTokens<Tree>(tokens, rule);
  } catch (error) {
    throw error instanceof InputError && help ? new InputError({ ...error.diagnostic, help }) : error;
  }
}

function likelySlip(tokens: readonly Token[]): string | undefined {
  if (tokens.some(({ kind }) => kind === 'SORT')) return 'declarations come before the first law';
  let depth = 0;
  for (const { kind } of tokens) {
    depth += Number(kind === '(') - Number(kind === ')');
    if (kind === ':=' && depth === 0) return 'put an assignment in brackets, as in `(x := x) = skip`';
  }
  return tokens.some(({ kind }) => kind === 'or') ? 'a choice between programs is written `|~|`' : undefined;
}

/** `tokens` go from a `law` up to and including the next. */
function parseLaw(tokens: readonly Token[], names: ReadonlyMap<string, Token>): LawSyntax {
  const colon = tokens.findIndex(({ kind }) => kind === ':');
  if (colon < 2) reject(tokens[0].span, 'a law starts with its name and a colon', 'as in `law unit: skip; P = P`');
  if (names.get(nameOf(tokens)) !== tokens[0])
    reject(joinSpans(tokens[1].span, tokens[colon - 1].span), 'an earlier law has this name');
  const body = tokens.slice(colon + 1);
  if (body.length === 0) reject(tokens[colon].span, 'expected a law after this colon');
  return parseAdvising(body, 'law', likelySlip(body));
}

function nameOf(tokens: readonly Token[]): string {
  const colon = tokens.findIndex(({ kind }) => kind === ':');
  return tokens
    .slice(1, colon)
    .map(({ text }) => text)
    .join(' ');
}

export function parseLaws(source: Source): LawFile {
  const tokens = tokenize(source).map((token) => ({ ...token, kind: KINDS.get(token.text) ?? token.kind }));
  const starts = tokens.flatMap(({ kind }, at) => (kind === 'LAW' ? [at] : []));
  if (starts.length === 0) rejectFile(source.name, 'the file has no law', 'write one as `law unit: skip; P = P`');
  const help = `before its laws a file declares its names, each with ${[...SORTS, 'var'].map((word) => `\`${word}\``).join(', ')}`;
  const declarations = parseAdvising<LawDeclaration[]>(tokens.slice(0, starts[0] + 1), 'lawHeader', help);
  const slices = starts.map((start, at) => tokens.slice(start, (starts[at + 1] ?? tokens.length) + 1));
  const names = new Map(slices.toReversed().map((slice) => [nameOf(slice), slice[0]]));
  return { declarations, laws: slices.map((slice) => () => parseLaw(slice, names)) };
}
