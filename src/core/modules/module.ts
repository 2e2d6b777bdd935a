// A data type: hidden variables, an initialisation, and operations that a client calls in any order.
import type { Span } from '../../source/source';
import type { Expr, Statement, Variable } from '../core';

/** The initialisation, or a call of an operation. */
export interface Action {
  /** Empty for the initialisation. */
  readonly name: string;
  /** IMPL and SPEC read the same variables. */
  readonly arguments: readonly Variable[];
  /** Locals, which must be declared around the statement. */
  readonly results: readonly Variable[];
  readonly pre: readonly Expr[];
  readonly statement: Statement;
  readonly span: Span;
}

export interface Module {
  readonly variables: readonly Variable[];
  /** Those whose first value matters, since the initialisation may read them or leave them as they are. */
  readonly unset: readonly Variable[];
  /** The initialisation, and then the operations. Those of IMPL and SPEC are in the same order. */
  readonly actions: readonly Action[];
  readonly invariants: readonly Expr[];
}

/** Does `implementation` refine `specification`? Without one, does no call that meets its precondition fail? */
export interface Modules {
  /** SPEC's constants without a value, which both read. */
  readonly constants: readonly Variable[];
  readonly implementation: Module;
  readonly specification?: Module;
  readonly couplings: readonly Expr[];
}
