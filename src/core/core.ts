// The one typed language that `.gcl`, `.pre` and sequential occam are lowered to. Names are resolved, and spans kept.
import type { Constructor, Type } from '../logic/types';
import type { Value } from '../logic/values';
import type { Division } from '../result/options';
import type { Span } from '../source/source';

export interface Variable {
  /** As the user wrote it. Locals may share one. */
  readonly name: string;
  /** Different for each variable of a check, and counting from 0, so that a state can be an array. */
  readonly slot: number;
  readonly type: Type;
  readonly scope: 'global' | 'local' | 'bound';
  /** Only annotations and other ghosts read it, and no comparison of final states does. */
  readonly ghost?: true;
  /** The lowering made it for its own bookkeeping, so a run does not show it. */
  readonly hidden?: true;
}

/** `now` is the state at hand, `after` the primed one, and `start` the one that `old` means. */
export type Moment = 'now' | 'after' | 'start';

export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type Primitive = '+' | '-' | '*' | '^' | 'negate' | 'abs' | 'min' | 'max' | 'not' | '<=>';
/** `length` and `member` take a set too. `slice` has both its ends, `repeat` its count first, and `member` its value. */
export type ArrayOperation =
  'length' | 'index' | 'update' | 'list' | 'perm' | 'prefix' | 'concat' | 'slice' | 'repeat' | 'member';
export type SetOperation = 'set' | 'union' | 'intersection' | 'difference' | 'subset';
/** `greatest` and `least` are written `max` and `min`. */
export type Quantifier = 'forall' | 'exists' | 'sum' | 'count' | 'product' | 'greatest' | 'least';

/** `variable >= value + offset` or `variable <= value + offset`, wherever the range of its quantifier holds. */
export interface Limit {
  readonly value: Expr;
  readonly offset: bigint;
}

export interface Binder {
  readonly variable: Variable;
  /** They mention no later binder. */
  readonly lower: readonly Limit[];
  readonly upper: readonly Limit[];
}

export type ExprShape =
  | { readonly kind: 'literal'; readonly value: Value }
  | { readonly kind: 'variable'; readonly variable: Variable; readonly moment: Moment }
  | { readonly kind: Primitive | ArrayOperation | SetOperation; readonly args: readonly Expr[] }
  | { readonly kind: '/' | '%'; readonly division: Division; readonly args: readonly Expr[] }
  /** These evaluate from left to right and stop early. `if` has a condition and two branches. */
  | { readonly kind: 'and' | 'or' | '=>' | 'if'; readonly args: readonly Expr[] }
  | { readonly kind: 'chain'; readonly comparisons: readonly Comparison[]; readonly args: readonly Expr[] }
  /** True where its argument is defined and true. It is defined everywhere. */
  | { readonly kind: 'holds'; readonly args: readonly Expr[] }
  | { readonly kind: 'construct' | 'is'; readonly tag: Constructor; readonly args: readonly Expr[] }
  | { readonly kind: 'field'; readonly tag: Constructor; readonly position: number; readonly args: readonly Expr[] }
  | { readonly kind: 'call'; readonly callee: PureFunction; readonly args: readonly Expr[] }
  /** The arguments are the range, which is `true` if none is written, and the body. */
  | {
      readonly kind: Quantifier;
      readonly binders: readonly Binder[];
      /** Whether the text shows that nothing is undefined outside the binders' limits. */
      readonly definedOutside: boolean;
      readonly args: readonly Expr[];
    };

export type Expr = ExprShape & { readonly type: Type; readonly span: Span };

export type Quantified = Extract<Expr, { readonly binders: readonly Binder[] }>;

export interface Bound {
  readonly parts: readonly Expr[];
  readonly span: Span;
}

export interface PureFunction {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly result: Type;
  readonly span: Span;
  /** Set after the object is made, since they may call the function. */
  body: Expr;
  bound?: Bound;
}

export interface Target {
  readonly variable: Variable;
  readonly indices: readonly Expr[];
  /** Of the place assigned. */
  readonly type: Type;
  readonly span: Span;
}

export interface Arm {
  readonly guard: Expr;
  readonly body: Statement;
}

export interface Loop {
  readonly kind: 'do';
  readonly arms: readonly Arm[];
  readonly invariants: readonly Expr[];
  readonly bound?: Bound;
  /** In a product of two programs: an endless run of this loop is an endless run of SPEC, which allows anything. */
  readonly mayRunForEver?: true;
  /** The flag that `return` sets. Once it is true, no guard holds, and the invariants and the bound ask nothing. */
  readonly leftWhen?: Variable;
  readonly span: Span;
}

/**
 * Also what `mu` becomes. A declared procedure has one instance for each way in which callers bind its free names,
 * so dynamic scope is resolved here, and a local need only be saved and restored around its body.
 */
export interface Procedure {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly span: Span;
  /** Set after the object is made, since the body may call the procedure. */
  body: Statement;
  pre: readonly Expr[];
  post: readonly Expr[];
  bound?: Bound;
  /** For the call of a lemma, whose body only assumes what has been proved apart. */
  readonly isLemma?: true;
}

/** For all values of its parameters, and of the constants that it reads, `pre` implies `post`. Neither has a prime. */
export interface Lemma {
  /** What a call runs. It has the lemma's name, parameters and precondition. */
  readonly call: Procedure;
  readonly post: readonly Expr[];
  readonly bound?: Bound;
  /** The written proof, if there is one. */
  readonly body?: Statement;
  readonly inSpecification: boolean;
  /** It is included from the installed library, whose lemmas the tests prove under each meaning of division. */
  readonly inLibrary: boolean;
}

export type Statement = { readonly span: Span } & (
  | { readonly kind: 'skip' | 'abort' }
  /** A missing value is `?`. */
  | { readonly kind: 'assign'; readonly targets: readonly Target[]; readonly values: readonly (Expr | undefined)[] }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Statement[] }
  /** With no true guard it runs `otherwise`, or aborts if there is none. */
  | { readonly kind: 'if'; readonly arms: readonly Arm[]; readonly otherwise?: Statement }
  | Loop
  | { readonly kind: 'assert'; readonly condition: Expr }
  /** Ends the run quietly unless the condition holds. No user can write it; proof strategies do. */
  | { readonly kind: 'assume'; readonly condition: Expr }
  | {
      readonly kind: 'specification';
      readonly frame: readonly Variable[];
      readonly pre: readonly Expr[];
      readonly post: readonly Expr[];
    }
  /** Unless it is `arbitrary`, the variable starts with its type's default value, so that the run has no choice to make. */
  | { readonly kind: 'local'; readonly variable: Variable; readonly arbitrary: boolean; readonly body: Statement }
  | { readonly kind: 'call'; readonly procedure: Procedure; readonly args: readonly Expr[] }
  | { readonly kind: 'fork'; readonly body: Statement }
  /** One step, taken only when the guard holds, if there is one. The body reaches no `fork` and no guarded `atomic`. */
  | { readonly kind: 'atomic'; readonly guard?: Expr; readonly body: Statement }
);

export type StatementOf<Kind extends Statement['kind']> = Statement & { readonly kind: Kind };

/** `ever Q` has no trigger, and `always P` only a `condition`. */
export interface TemporalClause {
  readonly kind: 'always' | 'ever';
  readonly trigger?: Expr;
  readonly condition: Expr;
  readonly otherwise?: Expr;
  readonly span: Span;
}

/** Hoare's `st ∧ pre ⇒ st' ∧ post`. A `changes` clause is part of `post`. */
export interface Predicate {
  readonly kind: 'predicate';
  readonly pre: readonly Expr[];
  readonly post: readonly Expr[];
  /** Whether `pre` was written as such, so that it is `vacuous` if no start meets it. */
  readonly preIsWritten: boolean;
  readonly temporal: readonly TemporalClause[];
  /** Where the clause `deadlock-free` is written, if it is. */
  readonly deadlockFree?: Span;
  /** False when there are temporal clauses or `deadlock-free`, and no `post`. */
  readonly mustEnd: boolean;
  /** For a predicate that mentions `st` or `st'`: the text as it stands, over these two extra variables. */
  readonly literal?: { readonly formula: Expr; readonly st: Variable };
  readonly span: Span;
}

export interface ProgramSpecification {
  readonly kind: 'program';
  readonly program: Statement;
  /** The final values that are compared. */
  readonly observed: readonly Variable[];
}

export type Specification = Predicate | ProgramSpecification;

/** Hands out the slots of one check. */
export class Variables {
  readonly all: Variable[] = [];

  create(name: string, type: Type, scope: Variable['scope'], marks?: Pick<Variable, 'ghost' | 'hidden'>): Variable {
    const variable = { name, type, scope, slot: this.all.length, ...marks };
    this.all.push(variable);
    return variable;
  }
}

/** Does `program` refine `specification`? */
export interface Problem {
  readonly variables: Variables;
  /** The global variables, in order of first mention. */
  readonly alphabet: readonly Variable[];
  /** Every declared function. Each must be shown to end before a solver sees it. */
  readonly functions: readonly PureFunction[];
  readonly program: Statement;
  readonly specification: Specification;
  readonly partial: boolean;
  /** Only weakly fair runs of a forking program count. */
  readonly fair?: boolean;
}
