// The syntax tree of .gcl and .pre files.
import type { Source, Span } from '../../source/source';

export interface Name {
  readonly text: string;
  readonly span: Span;
}

export type TypeSyntax =
  { readonly kind: 'array' | 'set'; readonly element: TypeSyntax } | ({ readonly kind: 'named' } & Name);

export interface TypedName {
  readonly name: Name;
  readonly type: TypeSyntax;
}

export interface OptionallyTyped {
  readonly name: Name;
  readonly type?: TypeSyntax;
}

export type Relation = '=' | '!=' | '<' | '<=' | '>' | '>=' | 'in' | '∉' | 'is';
export type Operator =
  '+' | '-' | '*' | '/' | '%' | '^' | 'negate' | 'not' | 'and' | 'or' | '=>' | '<=>' | '++' | '↑' | '↓';
/** A `slice` without an end has two arguments. */
export type Form = 'if' | 'length' | 'index' | 'update' | 'list' | 'slice' | 'set';
export type Quantifier = 'forall' | 'exists' | 'sum' | 'count' | 'max' | 'min' | 'product';

export type Expression = { readonly span: Span } & (
  | { readonly kind: 'literal'; readonly value: bigint | boolean }
  | { readonly kind: 'name'; readonly name: Name; readonly primed: boolean }
  | { readonly kind: Operator | Form; readonly args: readonly Expression[] }
  | { readonly kind: 'chain'; readonly relations: readonly Relation[]; readonly args: readonly Expression[] }
  | { readonly kind: 'call'; readonly name: Name; readonly args: readonly Expression[] }
  | {
      readonly kind: Quantifier;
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

export interface ForSyntax {
  readonly kind: 'for';
  readonly counter: Name;
  readonly from: Expression;
  readonly to: Expression;
  readonly body: Command;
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
  | ForSyntax
  | { readonly kind: 'return'; readonly values: readonly Expression[] }
  /** A `claim` is written in braces. */
  | { readonly kind: 'assert' | 'claim'; readonly condition: Expression }
  | {
      readonly kind: 'specification';
      readonly frame: readonly Name[];
      readonly pre: Expression;
      readonly post: Expression;
    }
  | ({ readonly kind: 'local'; readonly ghost?: true; readonly body: Command } & OptionallyTyped)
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
  readonly ghost?: true;
}

/** `const N = 8` */
export interface ValueDeclaration extends Named {
  readonly kind: 'value';
  readonly span: Span;
  readonly written?: TypeSyntax;
  readonly value: Expression;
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

interface Contracted extends Named {
  readonly parameters: readonly TypedName[];
  readonly pre: readonly Expression[];
  readonly post: readonly Expression[];
  readonly bound?: BoundSyntax;
}

export interface ProcedureDeclaration extends Contracted {
  readonly kind: 'proc';
  readonly results?: { readonly names: readonly TypedName[]; readonly span: Span };
  /** In a module: it is no operation. */
  readonly private?: true;
  readonly body: Command;
}

export interface LemmaDeclaration extends Contracted {
  readonly kind: 'lemma';
  readonly body?: Command;
}

export type Declaration =
  | VariableDeclaration
  | ValueDeclaration
  | TypeDeclaration
  | FunctionDeclaration
  | ProcedureDeclaration
  | LemmaDeclaration;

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

interface File {
  readonly source: Source;
  /** Each has the path as its text. */
  readonly includes: readonly Name[];
  readonly declarations: readonly Declaration[];
  /** Whether the file has nothing after its declarations. */
  readonly isBare: boolean;
}

export interface ModuleSyntax {
  /** Of the word `module`. */
  readonly span: Span;
  readonly couplings: readonly Expression[];
  readonly invariants: readonly Expression[];
}

export interface ProgramFile extends File {
  readonly language: 'gcl';
  readonly module?: ModuleSyntax;
  /** `skip` in a bare file. */
  readonly program: Command;
}

export interface SpecificationFile extends File {
  readonly language: 'pre';
  /** Empty only in a bare file. */
  readonly clauses: readonly Clause[];
}

export type GclFile = ProgramFile | SpecificationFile;

export function subexpressions(expression: Expression): readonly Expression[] {
  if ('args' in expression) return expression.args;
  return 'body' in expression ? [...(expression.range ? [expression.range] : []), expression.body] : [];
}

export function subcommands(command: Command): readonly Command[] {
  if ('parts' in command) return command.parts;
  if ('body' in command) return [command.body];
  if (!('arms' in command)) return [];
  const bodies = command.arms.map(({ body }) => body);
  return command.kind === 'if' && command.otherwise ? [...bodies, command.otherwise] : bodies;
}
