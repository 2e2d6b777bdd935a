import type { Span } from '../../source/source';

export interface Name {
  readonly text: string;
  readonly span: Span;
}

export type TypeSyntax = { readonly kind: 'array'; readonly element: TypeSyntax } | ({ readonly kind: 'named' } & Name);

export interface TypedName {
  readonly name: Name;
  readonly type: TypeSyntax;
}

export interface OptionallyTyped {
  readonly name: Name;
  readonly type?: TypeSyntax;
}

export type Relation = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type Operator = '+' | '-' | '*' | '/' | '%' | '^' | 'negate' | 'not' | 'and' | 'or' | '=>' | '<=>';
export type Form = 'if' | 'length' | 'index' | 'update' | 'list';

export type Expression = { readonly span: Span } & (
  | { readonly kind: 'literal'; readonly value: bigint | boolean }
  | { readonly kind: 'name'; readonly name: Name; readonly primed: boolean }
  | { readonly kind: Operator | Form; readonly args: readonly Expression[] }
  | { readonly kind: 'chain'; readonly relations: readonly Relation[]; readonly args: readonly Expression[] }
  | { readonly kind: 'call'; readonly name: Name; readonly args: readonly Expression[] }
  | {
      readonly kind: 'forall' | 'exists' | 'sum' | 'count';
      readonly binders: readonly OptionallyTyped[];
      readonly range?: Expression;
      readonly body: Expression;
    }
);

export interface BoundSyntax {
  readonly kind: 'bound';
  readonly parts: readonly Expression[];
  readonly span: Span;
}

export interface TargetSyntax {
  readonly name: Name;
  readonly indices: readonly Expression[];
  readonly span: Span;
}

export interface ArmSyntax {
  readonly guard: Expression;
  readonly body: Command;
}

export interface LoopSyntax {
  readonly kind: 'do';
  readonly arms: readonly ArmSyntax[];
  readonly invariants: readonly Expression[];
  readonly bound?: BoundSyntax;
  readonly span: Span;
}

export type Command = { readonly span: Span } & (
  | { readonly kind: 'skip' | 'abort' }
  | {
      readonly kind: 'assign';
      readonly targets: readonly TargetSyntax[];
      readonly values: readonly (Expression | undefined)[];
    }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Command[] }
  | { readonly kind: 'if'; readonly arms: readonly ArmSyntax[]; readonly otherwise?: Command }
  | LoopSyntax
  /** A `claim` is written in braces. */
  | { readonly kind: 'assert' | 'claim'; readonly condition: Expression }
  | {
      readonly kind: 'specification';
      readonly frame: readonly Name[];
      readonly pre: Expression;
      readonly post: Expression;
    }
  | ({ readonly kind: 'local'; readonly body: Command } & OptionallyTyped)
  | { readonly kind: 'mu'; readonly name: Name; readonly body: Command }
  | { readonly kind: 'call'; readonly name: Name; readonly args: readonly Expression[] }
  | { readonly kind: 'fork'; readonly body: Command }
  /** With a guard it is written `await`. */
  | { readonly kind: 'atomic'; readonly guard?: Expression; readonly body: Command }
);

interface Named {
  readonly name: Name;
  /** The tokens with one spelling each, to tell whether two files declare the same thing. */
  readonly fingerprint: string;
}

export interface VariableDeclaration extends TypedName {
  readonly kind: 'var' | 'const';
}

export interface TypeDeclaration extends Named {
  readonly kind: 'type';
  readonly span: Span;
  readonly variants: readonly { readonly name: Name; readonly fields: readonly TypedName[] }[];
}

export interface FunctionDeclaration extends Named {
  readonly kind: 'function';
  readonly span: Span;
  readonly parameters: readonly TypedName[];
  readonly result: TypeSyntax;
  readonly bound?: BoundSyntax;
  readonly body: Expression;
}

export interface ProcedureDeclaration extends Named {
  readonly kind: 'proc';
  readonly parameters: readonly TypedName[];
  readonly pre: readonly Expression[];
  readonly post: readonly Expression[];
  readonly bound?: BoundSyntax;
  readonly body: Command;
}

export type Declaration = VariableDeclaration | TypeDeclaration | FunctionDeclaration | ProcedureDeclaration;

export type Clause = { readonly span: Span } & (
  | { readonly kind: 'bare' | 'pre' | 'post' | 'always' | 'stable'; readonly condition: Expression }
  | { readonly kind: 'changes'; readonly names: readonly Name[] }
  | {
      readonly kind: 'ever';
      readonly trigger?: Expression;
      readonly condition: Expression;
      readonly otherwise?: Expression;
    }
  | { readonly kind: 'deadlock-free' | 'divergence-free' | 'deterministic' }
);

export interface ProgramFile {
  readonly language: 'gcl';
  readonly declarations: readonly Declaration[];
  readonly program: Command;
}

export interface SpecificationFile {
  readonly language: 'pre';
  readonly declarations: readonly Declaration[];
  /** Never empty. */
  readonly clauses: readonly Clause[];
}

export type GclFile = ProgramFile | SpecificationFile;

export function subexpressions(expression: Expression): readonly Expression[] {
  if ('args' in expression) return expression.args;
  return 'body' in expression ? [...(expression.range ? [expression.range] : []), expression.body] : [];
}
