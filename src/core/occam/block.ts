// Gathers the variables and the first steps that a piece of text needs, to be wrapped around the process that it serves.
import type { Span } from '../../source/source';
import type * as Syntax from '../../syntax/occam/tree';
import { compare, constant, logical, reference } from '../build';
import type { Expr, Variable } from '../core';
import { assembled, type Denotation, holding } from './denotations';
import { type Channel, inSequence, type Local, type Process, quietly, type Shape } from './process';
import type { Scope } from './scope';
import type { Surroundings } from './surroundings';
import type { Type } from './types';
import { between, plain, typeOf, type Words } from './words';

/** What the context asks of an expression. */
export interface Want {
  /** What a name that nothing declares is taken for. By default, a word. */
  readonly outside?: Type;
  /** The type that a literal without one takes. */
  readonly literal?: Type;
  /** It is being given a name, so its subscripts are evaluated and checked now, once. */
  readonly fixed?: boolean;
}

/** Expressions, declarations and processes hold each other, and reach each other through this. */
export interface Context {
  readonly words: Words;
  readonly surroundings: Surroundings;
  /** Whether a name that nothing declares belongs to the surroundings. In a PROC, the parameters play that part. */
  open: boolean;
  /** Counts one more construct against the limit. */
  spend(span: Span): void;
  process(syntax: Syntax.Process, scope: Scope): Process;
  denote(block: Block, syntax: Syntax.Expression, scope: Scope, want: Want): Denotation;
}

const WORD: Shape = { base: 'INT', sizes: [] };

export class Block {
  readonly locals: Local[] = [];
  readonly channels: Channel[] = [];
  readonly steps: Process[] = [];
  readonly words: Words;

  constructor(readonly context: Context) {
    this.words = context.words;
  }

  inner(): Block {
    return new Block(this.context);
  }

  denote(syntax: Syntax.Expression, scope: Scope, want: Want = {}): Denotation {
    return this.context.denote(this, syntax, scope, want);
  }

  around(body: Process): Process {
    return this.closed(body.span, [...this.steps, body]);
  }

  closed(span: Span, steps: readonly Process[] = this.steps): Process {
    const { locals, channels } = this;
    const body = inSequence(steps, span);
    return locals.length + channels.length === 0 ? body : { kind: 'local', locals, channels, body, span };
  }

  /** Takes over the variables of `other`, and takes `steps` of it where `condition` holds. */
  adopt(other: Block, condition?: Expr, steps: readonly Process[] = other.steps): void {
    this.locals.push(...other.locals);
    this.channels.push(...other.channels);
    if (condition && steps.length > 0) this.when(condition, inSequence(steps, condition.span));
    else for (const step of steps) this.steps.push(step);
  }

  when(condition: Expr, yes: Process): void {
    const { span } = condition;
    this.steps.push({ kind: 'if', condition, yes, no: { kind: 'skip', span }, span });
  }

  /** The lowering's own variables have a space in their names, and a run does not show them. */
  local(name: string, shape: Shape = WORD): Variable {
    const variable = this.context.surroundings.declarations.variables.create(name, typeOf(shape), 'local');
    this.locals.push({ variable, shape });
    return variable;
  }

  /** A new variable of any data type. */
  variable(name: string, type: Type, span: Span): Denotation {
    return assembled(type, (path, shape) => {
      const variable = this.local(name + path.map((field) => `[${field}]`).join(''), shape);
      return holding(reference(variable, span), shape);
    });
  }

  /** An expression that keeps the value that `expr` has now. */
  frozen(name: string, expr: Expr, shape: Shape = WORD): Expr {
    if (expr.kind === 'literal') return expr;
    const variable = this.local(name, shape);
    this.steps.push(quietly(variable, expr, expr.span));
    return reference(variable, expr.span);
  }

  /** A word that is picked out of sight. */
  anyWord(name: string, base: Syntax.Scalar, span: Span): Expr {
    const variable = this.local(name, { base, sizes: [] });
    const range = this.words.rangeOf(base);
    const post = range ? [between(range[0], reference(variable, span, 'after'), range[1], span)] : [];
    this.steps.push({ kind: 'pick', frame: [variable], post, span });
    return reference(variable, span);
  }

  /** A run-time error, unless the condition holds. */
  require(condition: Expr, cause: string, span: Span): void {
    if (condition.kind === 'literal' && condition.value) return;
    this.when(logical('or', [condition, this.words.failure(cause, span)], span), { kind: 'skip', span });
  }

  /** A loop over the numbers from `first` up to `end`, which must not change. */
  repeat(first: bigint, end: Expr, span: Span, turn: (block: Block, index: Expr) => void): void {
    const [index, start, body] = [this.local('the position'), constant(first, span), this.inner()];
    const at = reference(index, span);
    turn(body, at);
    this.steps.push(quietly(index, start, span), {
      kind: 'while',
      condition: compare(at, '<', end, span),
      body: inSequence([body.closed(span), quietly(index, plain('+', at, constant(1n, span), span), span)], span),
      counter: { index, start, count: first === 0n ? end : plain('-', end, start, span) },
      span,
    });
  }
}
