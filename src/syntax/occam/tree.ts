import type { Diagnostic } from '../../source/diagnostic';
import type { Span } from '../../source/source';
import type { Name } from '../gcl/tree';

export type { Name };

/** The two spellings differ in meaning only over truth values, `EOF` and the bytes of a string. */
export type Dialect = 1 | 2;

export type Scalar = 'INT' | 'BOOL' | 'BYTE';
export type Monadic = 'negate' | 'NOT' | '~' | 'SIZE' | Scalar;
export type Dyadic =
  | '+'
  | '-'
  | '*'
  | '/'
  | '\\'
  | 'PLUS'
  | 'MINUS'
  | 'TIMES'
  | 'AFTER'
  | '/\\'
  | '\\/'
  | '><'
  | '<<'
  | '>>'
  | 'AND'
  | 'OR'
  | '='
  | '<>'
  | '<'
  | '<='
  | '>'
  | '>=';

export type Expression = {
  readonly span: Span;
} /** A `pattern` is written in hexadecimal, and gives the bits of a word. */ & (
  | { readonly kind: 'number' | 'pattern' | 'byte'; readonly value: bigint; readonly type?: Scalar }
  | { readonly kind: 'truth'; readonly value: boolean }
  | { readonly kind: 'extreme'; readonly positive: boolean; readonly of: Scalar }
  | { readonly kind: 'string'; readonly bytes: readonly bigint[] }
  | { readonly kind: 'table'; readonly items: readonly Expression[] }
  | { readonly kind: 'name'; readonly text: string }
  | { readonly kind: 'subscript'; readonly array: Expression; readonly index: Expression }
  | { readonly kind: 'monadic'; readonly operator: Monadic; readonly operand: Expression }
  | { readonly kind: 'dyadic'; readonly operator: Dyadic; readonly operands: readonly Expression[] }
);

export type Direction = 'in' | 'out';

export interface TypeSyntax {
  readonly channel: boolean;
  /** Missing where occam 1 or `ANY` leaves it open. A name is a protocol or a type of the user's. */
  readonly base?: Scalar | Name;
  /** A missing size is `[]`. */
  readonly sizes: readonly (Expression | undefined)[];
}

/** A name that is declared, or a formal parameter. */
export interface Declared {
  readonly name: Name;
  readonly type: TypeSyntax;
  readonly byValue: boolean;
  readonly direction?: Direction;
}

export interface Argument {
  readonly value: Expression;
  readonly direction?: Direction;
}

export interface ProcDeclaration {
  readonly kind: 'proc';
  readonly name: Name;
  readonly formals: readonly Declared[];
  readonly span: Span;
  /** Read when it is first needed, so that one PROC of a file can be checked whatever the others hold. */
  body(): Process;
}

export type Declaration =
  | ProcDeclaration
  | ({ readonly span: Span } & (
      | { readonly kind: 'new'; readonly declared: Declared; readonly initial?: Expression }
      /** Without `typed`, the name takes the type of the value. A `DEF` must be `constant`. */
      | {
          readonly kind: 'abbreviation';
          readonly declared: Declared;
          readonly typed: boolean;
          readonly constant: boolean;
          readonly argument: Argument;
        }
      | { readonly kind: 'include'; readonly path: string }
      /** An error for whatever reaches it. A `definition` is a function, protocol or type, and a `slip` a syntax error. */
      | {
          readonly kind: 'unreadable';
          readonly what: 'proc' | 'definition' | 'unsupported' | 'slip';
          readonly names: readonly string[];
          readonly why: Diagnostic;
        }
    ));

export interface Replicator {
  readonly name: Name;
  readonly start: Expression;
  readonly count: Expression;
  readonly span: Span;
}

export interface Claim {
  readonly kind: 'INCHAN' | 'OUTCHAN' | 'OWNCHAN' | 'VAR';
  readonly element: Expression;
}

export interface Branch {
  readonly claims?: readonly Claim[];
  readonly process: Process;
}

/** A missing item is `ANY`. */
export interface Transfer {
  readonly kind: 'input' | 'output';
  readonly channel: Expression;
  readonly items: readonly (Expression | undefined)[];
  readonly span: Span;
}

export interface Scoped<Body> {
  readonly kind: 'scoped';
  readonly declarations: readonly Declaration[];
  readonly body: Body;
  readonly span: Span;
}

export interface Construct<Kind, Part> {
  readonly kind: Kind;
  /** With one, there is one part. */
  readonly replicator?: Replicator;
  readonly parts: readonly Part[];
  readonly priority: boolean;
  readonly span: Span;
}

export type Choice =
  | { readonly kind: 'choice'; readonly condition: Expression; readonly body: Process; readonly span: Span }
  | Construct<'IF', Choice>
  | Scoped<Choice>;

export interface Guard {
  readonly condition?: Expression;
  /** Missing for `SKIP`. */
  readonly input?: Transfer;
  readonly span: Span;
}

export type Alternative =
  ({ readonly kind: 'guard'; readonly body: Process } & Guard) | Construct<'ALT', Alternative> | Scoped<Alternative>;

export type Process =
  | Transfer
  | Construct<'SEQ', Process>
  | Construct<'PAR', Branch>
  | Construct<'IF', Choice>
  | Construct<'ALT', Alternative>
  | Scoped<Process>
  | ({ readonly span: Span } & (
      | { readonly kind: 'SKIP' | 'STOP' }
      | { readonly kind: 'assign'; readonly targets: readonly Expression[]; readonly values: readonly Expression[] }
      | { readonly kind: 'WHILE'; readonly condition: Expression; readonly body: Process }
      | { readonly kind: 'call'; readonly name: Name; readonly args: readonly Argument[] }
    ));

export interface OccamFile {
  /** Missing if nothing in the text tells. */
  readonly dialect?: Dialect;
  readonly declarations: readonly Declaration[];
  /** Missing in a file of declarations only. */
  readonly process?: () => Process;
}
