// The syntax tree of a law, and the actions that build it.
import type { ActionDict } from 'ohm-js';
import type { Span } from '../../source/source';
import type { TokenParser } from '../token-parser';
import type { Command, Expression, Name, TypedName, VariableDeclaration } from './tree';

export const SORTS = ['program', 'terminating', 'predicate', 'condition', 'expression'] as const;
export type Sort = (typeof SORTS)[number];

export type LawDeclaration =
  VariableDeclaration | { readonly kind: 'unknown'; readonly sort: Sort; readonly name: Name };

export interface SideSyntax {
  readonly command: Command;
  /** With its brackets. */
  readonly span: Span;
}

export type ClaimSyntax =
  | { readonly kind: 'everywhere'; readonly condition: Expression }
  /** `relations[i]` stands between `sides[i]` and `sides[i + 1]`. */
  | { readonly kind: 'related'; readonly sides: readonly SideSyntax[]; readonly relations: readonly ('=' | '=>')[] };

export interface LawSyntax {
  readonly claims: readonly ClaimSyntax[];
  readonly premises: readonly ClaimSyntax[];
  /** For `iff`: the claims also imply the premises. */
  readonly reversible: boolean;
  readonly span: Span;
}

export function lawActions(parser: TokenParser): ActionDict<unknown> {
  return {
    lawHeader: (declarations, _semicolons, _law) => declarations.tree().flat(),
    lawDeclaration_unknowns: (word, names): LawDeclaration[] =>
      (names.tree() as Name[]).map((name) => ({ kind: 'unknown', sort: parser.token(word).text as Sort, name })),
    lawDeclaration_variables: (_var, groups): LawDeclaration[] =>
      (groups.tree() as TypedName[][]).flat().map((typed) => ({ kind: 'var', ...typed })),
    law: (claims, word, premises, _end): LawSyntax => ({
      claims: claims.tree(),
      premises: premises.tree().flat(),
      reversible: word.children.some((each) => parser.token(each).kind === 'IFF'),
      span: parser.span(claims),
    }),
    claim_everywhere: (_open, condition, _close): ClaimSyntax => ({ kind: 'everywhere', condition: condition.tree() }),
    claim_related: (first, relations, rest): ClaimSyntax => ({
      kind: 'related',
      sides: [first, ...rest.children].map((side) => ({ command: side.tree(), span: parser.span(side) })),
      relations: relations.children.map((each) => parser.token(each).kind as '=' | '=>'),
    }),
  };
}
