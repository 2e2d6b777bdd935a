// The syntax tree of occam, in either spelling.
import type { Diagnostic } from '../../source/diagnostic';
import type { Span } from '../../source/source';
import type { Name } from '../gcl/tree';

export type { Name };

/** The two spellings differ in meaning only over truth values, `EOF` and bytes. */
export type Dialect = 1 | 2;

export type Scalar = 'INT' | 'BOOL' | 'BYTE' | 'INT16' | 'INT32' | 'INT64';
export type Monadic = '-' | 'MINUS' | 'NOT' | '~' | 'SIZE';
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

export type Direction = 'in' | 'out';

/** `bytewise` marks occam 1's `v[BYTE i]`, and `type` a literal's decoration, as in `1(BYTE)`. */
export type Expression = {
  readonly span: Span;
} /** A `pattern` is written in hexadecimal, and gives the bits of a word. */ & (
  | { readonly kind: 'number' | 'pattern' | 'byte'; readonly value: bigint; readonly type?: TypeSyntax }
  | { readonly kind: 'truth'; readonly value: boolean }
  | { readonly kind: 'extreme'; readonly positive: boolean; readonly of: TypeSyntax }
  | { readonly kind: 'string'; readonly bytes: readonly bigint[]; readonly type?: TypeSyntax }
  | { readonly kind: 'table'; readonly items: readonly Expression[]; readonly type?: TypeSyntax }
  | { readonly kind: 'name'; readonly text: string }
  /** occam 1's one timer, and a reading of it. */
  | { readonly kind: 'TIME' | 'NOW' }
  | { readonly kind: 'subscript'; readonly array: Expression; readonly index: Expression; readonly bytewise?: boolean }
  | {
      readonly kind: 'slice';
      readonly array: Expression;
      readonly from?: Expression;
      readonly count?: Expression;
      readonly bytewise?: boolean;
    }
  | { readonly kind: 'directed'; readonly channel: Expression; readonly direction: Direction }
  | { readonly kind: 'monadic'; readonly operator: Monadic; readonly operand: Expression }
  | { readonly kind: 'dyadic'; readonly operator: Dyadic; readonly operands: readonly Expression[] }
  | { readonly kind: 'conversion'; readonly type: TypeSyntax; readonly operand: Expression }
  /** Also a conversion to a named type, whose operand is in brackets. */
  | { readonly kind: 'call'; readonly name: Name; readonly args: readonly Expression[] }
  | { readonly kind: 'valof'; body(): ValueProcess }
  | { readonly kind: 'BYTESIN'; readonly of: Expression | TypeSyntax }
  | { readonly kind: 'OFFSETOF'; readonly record: TypeSyntax; readonly field: Name }
);

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };

/** One item of a protocol. With a `count`, it is a counted array. */
export interface CarriedSyntax {
  readonly count?: TypeSyntax;
  readonly type: TypeSyntax;
}

export interface TypeSyntax {
  /** Missing where occam 1 leaves it open. A channel `carries` no items in particular there, or with `ANY`. */
  readonly base?: Name | { readonly carries: readonly CarriedSyntax[] };
  /** A missing size is `[]`. */
  readonly sizes: readonly (Expression | undefined)[];
  /** Declared as in occam 1's `VAR v[BYTE 8]`. */
  readonly bytewise?: boolean;
}

/** A name that is declared, or a formal parameter. An `initial` one is a variable that starts as a copy. */
export interface Declared {
  readonly name: Name;
  readonly type: TypeSyntax;
  readonly mode: 'reference' | 'value' | 'initial';
  readonly direction?: Direction;
}

/** `VALOF`, with the declarations before it. A function that is defined with `IS` has only results. */
export interface ValueProcess {
  readonly declarations: readonly Declaration[];
  readonly valof?: { readonly declarations: readonly Declaration[]; readonly process: Process };
  readonly results: readonly Expression[];
  readonly span: Span;
}

/** A body is read when it is first needed, so that one PROC of a file can be checked whatever the others hold. */
interface Routine<Kind, Body> {
  readonly kind: Kind;
  readonly name: Name;
  readonly formals: readonly Declared[];
  readonly span: Span;
  body(): Body;
}

export type ProcDeclaration = Routine<'proc', Process>;
export type FunctionDeclaration = Routine<'function', ValueProcess> & { readonly results: readonly TypeSyntax[] };

/** Its items are read when they are first needed. */
export interface VariantSyntax {
  readonly tag: Name;
  items(): readonly CarriedSyntax[];
}

export type Declaration =
  | ProcDeclaration
  | FunctionDeclaration
  | ({ readonly span: Span } & (
      | { readonly kind: 'new'; readonly declared: Declared }
      /** Without `typed`, the name takes the type of the value. A `DEF` must be `constant`. */
      | {
          readonly kind: 'abbreviation';
          readonly declared: Declared;
          readonly typed: boolean;
          readonly constant?: boolean;
          readonly retypes?: boolean;
          readonly value: Expression;
        }
      | { readonly kind: 'protocol'; readonly name: Name; readonly items: readonly CarriedSyntax[] }
      | { readonly kind: 'variants'; readonly name: Name; readonly variants: readonly VariantSyntax[] }
      | { readonly kind: 'type'; readonly name: Name; readonly type: TypeSyntax }
      | { readonly kind: 'record'; readonly name: Name; readonly fields: readonly Declared[]; readonly packed: boolean }
      | { readonly kind: 'include'; readonly dialect?: Dialect; readonly declarations: readonly Declaration[] }
      | { readonly kind: 'missing'; readonly why: Diagnostic }
      /** An error for whatever reaches it. A `definition` is a function, protocol or type, and a `slip` a syntax error. */
      | {
          readonly kind: 'unreadable';
          readonly what: 'proc' | 'definition' | 'unsupported' | 'slip';
          readonly names: readonly string[];
          readonly why: Diagnostic;
        }
    ));

export type DeclarationOf<Kind extends Declaration['kind']> = Declaration & { readonly kind: Kind };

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

export interface Scoped<Body> {
  readonly kind: 'scoped';
  readonly declarations: readonly Declaration[];
  readonly body: Body;
  readonly span: Span;
}

/** One item of a message. With no `value` it is `ANY`, and with a `count` it is `count::value`. */
export interface Item {
  readonly count?: Expression;
  readonly value?: Expression;
  readonly span: Span;
}

export interface Transfer {
  readonly kind: 'input' | 'output';
  readonly channel: Expression;
  readonly items: readonly Item[];
  readonly span: Span;
}

export interface Variant {
  readonly kind: 'variant';
  readonly tag: Name;
  readonly items: readonly Item[];
  readonly body: Process;
  readonly span: Span;
}

/** `c ? CASE`, with its variants below it, or one on its own line. */
export interface CaseInput {
  readonly kind: 'caseInput';
  readonly channel: Expression;
  readonly variants: readonly (Variant | Scoped<Variant>)[];
  readonly span: Span;
}

/** `clock ? AFTER until`, or occam 1's `WAIT`. */
export interface Delay {
  readonly kind: 'delay';
  readonly channel: Expression;
  readonly until: Expression;
  readonly span: Span;
}

export type Communication = Transfer | CaseInput | Delay;

/** One with no `values` is `ELSE`. */
export interface Option {
  readonly kind: 'option';
  readonly values?: readonly Expression[];
  readonly body: Process;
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
  readonly input?: Communication;
  readonly span: Span;
}

export type Alternative =
  ({ readonly kind: 'guard'; readonly body: Process } & Guard) | Construct<'ALT', Alternative> | Scoped<Alternative>;

export type Process =
  | Communication
  | Construct<'SEQ', Process>
  | Construct<'PAR', Branch>
  | Construct<'IF', Choice>
  | Construct<'ALT', Alternative>
  | Scoped<Process>
  | ({ readonly span: Span } & (
      | { readonly kind: 'SKIP' | 'STOP' }
      | { readonly kind: 'assign'; readonly targets: readonly Expression[]; readonly values: readonly Expression[] }
      | { readonly kind: 'WHILE'; readonly condition: Expression; readonly body: Process }
      | { readonly kind: 'CASE'; readonly selector: Expression; readonly options: readonly (Option | Scoped<Option>)[] }
      | { readonly kind: 'call'; readonly name: Name; readonly args: readonly Expression[] }
      /** Legal occam that lies outside the model. */
      | { readonly kind: 'unsupported'; readonly why: Diagnostic }
    ));

export type ProcessOf<Kind extends Process['kind']> = Process & { readonly kind: Kind };

export interface OccamFile {
  /** Missing if nothing in the text tells. */
  readonly dialect?: Dialect;
  readonly declarations: readonly Declaration[];
  /** Missing in a file of declarations only. */
  readonly process?: () => Process;
}
