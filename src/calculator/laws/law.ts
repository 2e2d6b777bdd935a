// A law whose names are resolved.
import type { Expr, PureFunction, Statement, Variable } from '../../core/core';
import type { Declarations } from '../../core/lowering/declarations';
import type { Span } from '../../source/source';
import type { Sort } from '../../syntax/gcl/law-tree';

export interface Unknown {
  readonly name: string;
  readonly sort: Sort;
  /** A condition or an expression is a function of the whole state. Its body is whatever it stands for just now. */
  readonly callee?: PureFunction;
}

/** A predicate over v, v', st and st', built with the combinators of programs. */
export type Part =
  | { readonly kind: 'code'; readonly statement: Statement }
  | { readonly kind: 'formula'; readonly expr: Expr }
  /** Hoare's P(e): `args` stand for the initial values of the first variables. */
  | { readonly kind: 'unknown'; readonly unknown: Unknown; readonly args: readonly Expr[]; readonly span: Span }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Part[]; readonly span: Span }
  | {
      readonly kind: 'if';
      readonly arms: readonly { readonly guard: Expr; readonly body: Part }[];
      readonly otherwise?: Part;
      readonly span: Span;
    };

export interface Side {
  readonly part: Part;
  readonly span: Span;
}

export type Claim =
  | { readonly kind: 'everywhere'; readonly condition: Expr }
  | { readonly kind: 'refines'; readonly left: Side; readonly right: Side };

export interface Implication {
  readonly premises: readonly Claim[];
  readonly conclusion: Claim;
}

export interface Law {
  readonly implications: readonly Implication[];
  /** Those after `whenever`. A law is empty if they cannot hold. */
  readonly assumptions: readonly Claim[];
  /** In the order of their declarations. */
  readonly unknowns: readonly Unknown[];
  /** The variables that the law names, and then one that stands for all the others. */
  readonly alphabet: readonly Variable[];
  /** The numbers that it mentions. */
  readonly literals: readonly bigint[];
  readonly declarations: Declarations;
  /** For formulas that mention `st`. */
  readonly st: Variable;
  readonly span: Span;
}
