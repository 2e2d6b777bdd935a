// Declarations and parameters: each gives a name a meaning, and may need a variable or a first step.
import { INT } from '../../logic/types';
import { InputError, reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import { excerpt, type Span } from '../../source/source';
import type { Argument, Declaration, Declared, Expression, Scalar } from '../../syntax/occam/tree';
import { reference } from '../build';
import type { Expr, Variable } from '../core';
import { type Expectation, type Expressions, typed } from './expressions';
import type { Library } from './includes';
import { type Channel, inSequence, type Local, type Process, quietly, type Shape, whole } from './process';
import type { Denotation, Scope } from './scope';
import { showShape } from './surroundings';
import { numberIn, typeOf } from './words';

/** Where declarations stand: in a process that is checked, at the top of its file, or at the top of a library. */
export type Level = 'inner' | 'top' | 'library';

export interface Context {
  readonly expressions: Expressions;
  readonly library: Library;
  /** Counts one more construct against the limit. */
  spend(span: Span): void;
}

function namesOf(declaration: Declaration): readonly string[] {
  if (declaration.kind === 'unreadable') return declaration.names;
  return 'declared' in declaration ? [declaration.declared.name.text] : [];
}

/** Gathers what some declarations need, to be wrapped around the process that they serve. */
export class Block {
  private readonly locals: Local[] = [];
  private readonly channels: Channel[] = [];
  private readonly prelude: Process[] = [];

  constructor(private readonly context: Context) {}

  around(body: Process): Process {
    const { locals, channels, prelude } = this;
    const { span } = body;
    const whole = inSequence([...prelude, body], span);
    return locals.length + channels.length === 0 ? whole : { kind: 'local', locals, channels, body: whole, span };
  }

  local(name: string, shape: Shape): Variable {
    const variable = this.context.expressions.surroundings.declarations.variables.create(name, typeOf(shape), 'local');
    this.locals.push({ variable, shape });
    return variable;
  }

  /** An expression that keeps the value that `expr` has now. */
  frozen(name: string, expr: Expr, shape: Shape = { base: 'INT', sizes: [] }): Expr {
    if (expr.kind === 'literal') return expr;
    const variable = this.local(name, shape);
    this.prelude.push(quietly(variable, expr, expr.span));
    return reference(variable, expr.span);
  }

  declareAll(declarations: readonly Declaration[], outer: Scope, level: Level): Scope {
    let scope = outer;
    for (const declaration of declarations) {
      this.context.spend(declaration.span);
      const steps = this.prelude.length;
      try {
        scope = this.declare(declaration, scope, level);
      } catch (error) {
        const names = namesOf(declaration);
        const what = declaration.kind === 'unreadable' ? declaration.what : undefined;
        const waits =
          what === 'proc' ||
          what === 'definition' ||
          (level === 'top' ? what !== 'slip' && names.length > 0 : level === 'library');
        if (!(error instanceof InputError) || !waits || declaration.kind === 'include') throw error;
        this.prelude.length = steps;
        for (const name of names) scope = scope.declare(name, { kind: 'broken', why: error.diagnostic });
      }
    }
    return scope;
  }

  private declare(declaration: Declaration, scope: Scope, level: Level): Scope {
    switch (declaration.kind) {
      case 'unreadable':
        throw new InputError(declaration.why);
      case 'proc':
        return scope.declare(declaration.name.text, { kind: 'proc', declaration, scope });
      case 'include': {
        let inner = scope;
        const missing = this.context.library.including(
          declaration.path,
          declaration.span,
          ({ declarations, dialect }) => {
            inner = this.declareAll(declarations, scope.with({ dialect: dialect ?? scope.traits.dialect }), 'library');
          },
        );
        if (missing && level !== 'library') this.context.expressions.surroundings.declarations.warnings.push(missing);
        return inner.with({ dialect: scope.traits.dialect, missing: missing ?? inner.traits.missing });
      }
      case 'new':
        return scope.declare(
          declaration.declared.name.text,
          this.create(declaration.declared, declaration.initial, scope, declaration.span),
        );
      default: {
        const { declared, argument, typed: isTyped } = declaration;
        // Evaluating one of a library's values must not be a step of a process that never uses it.
        const constant = declaration.constant || (level === 'library' && declared.byValue);
        const { expressions } = this.context;
        const { open } = expressions;
        // A constant cannot depend on the state, so a name in it that nothing declares is a slip.
        expressions.open = open && !constant;
        try {
          const meaning = this.bind(declared, isTyped ? this.expectation(declared, scope) : undefined, argument, scope);
          if (constant && (meaning.kind !== 'value' || meaning.expr.kind !== 'literal'))
            this.rejectVarying(argument.value);
          return scope.declare(declared.name.text, meaning);
        } finally {
          expressions.open = open;
        }
      }
    }
  }

  private rejectVarying({ span }: Expression): never {
    return reject(span, `\`${excerpt(span, 30)}\` must be a constant here, and one that is defined`);
  }

  expectation({ type: { channel, base, sizes } }: Declared, scope: Scope): Expectation {
    if (typeof base === 'object') {
      const binding = scope.find(base.text);
      if (binding?.kind === 'broken') throw new InputError(binding.why);
      reject(
        base.span,
        `${channel ? 'a protocol' : 'a user-defined type'} (\`${base.text}\`) is not supported`,
        'the types are INT, BOOL and BYTE',
      );
    }
    let elements = 1n;
    const known = sizes.map((syntax) => {
      if (!syntax) return undefined;
      const size = numberIn(this.context.expressions.integer(syntax, scope)) ?? this.rejectVarying(syntax);
      elements *= size > 0n ? size : 1n;
      if (elements > LIMITS.elements)
        reject(syntax.span, `this array has more than the limit of ${LIMITS.elements} elements`);
      return Math.max(0, Number(size));
    });
    return { channel, base: base as Scalar | undefined, sizes: known };
  }

  private create(declared: Declared, initial: Expression | undefined, scope: Scope, span: Span): Denotation {
    const { expressions } = this.context;
    const { name } = declared;
    const expectation = this.expectation(declared, scope);
    const value = initial && expressions.value(initial, scope, { ...expectation, literal: expectation.base });
    const sizes = expectation.sizes.map((size, at) => size ?? value?.shape.sizes[at]);
    if (sizes.includes(undefined)) reject(name.span, `the array \`${name.text}\` needs a size`);
    const shape: Shape = { base: expectation.base ?? 'INT', sizes };
    if (expectation.channel) {
      const channel = { name: name.text, ...shape, declared: true, span: name.span };
      this.channels.push(channel);
      return { kind: 'port', port: { channel, indices: [], span }, shape, untyped: !expectation.base };
    }
    const variable = this.local(name.text, shape);
    if (value)
      this.prelude.push({
        kind: 'assign',
        targets: [whole(variable, name.span)],
        values: [expressions.conform(value, shape, scope)],
        span,
      });
    return { kind: 'place', variable, indices: [], writable: true, shape };
  }

  /** What a parameter or an abbreviation means. Without `expectation`, it takes the argument's type. */
  bind(
    formal: Declared,
    expectation: Expectation | undefined,
    { value: syntax, direction }: Argument,
    scope: Scope,
  ): Denotation {
    const { expressions } = this.context;
    const { text } = formal.name;
    const { span } = syntax;
    // A value of an undeclared name can be converted, so it need not take the parameter's type.
    const actual = expressions.denote(
      syntax,
      scope,
      expectation && formal.byValue ? { ...expectation, base: undefined, literal: expectation.base } : expectation,
    );
    const shape = { base: expectation?.base ?? actual.shape.base, sizes: expectation?.sizes ?? actual.shape.sizes };
    if (formal.byValue && shape.sizes.length === 0) {
      const base = expectation && !expectation.base ? 'INT' : shape.base;
      const value = expressions.valueIn(actual, span);
      const kept = value.shape.base === 'BOOL' && !expectation?.base ? 'BOOL' : base;
      return typed(this.frozen(text, expressions.coerce(value, kept, scope), { base: kept, sizes: [] }), kept);
    }
    const wanted = expectation?.channel ? 'a channel' : formal.byValue ? 'an array' : 'a variable';
    const fits = expectation?.channel
      ? actual.kind === 'port'
      : actual.kind === 'port'
        ? !expectation
        : formal.byValue || (actual.kind === 'place' && actual.writable);
    if (!fits)
      reject(
        span,
        `\`${text}\` needs ${wanted}, but \`${excerpt(span, 30)}\` is ${actual.kind === 'port' ? 'a channel' : 'not one'}`,
      );
    const alike =
      shape.base === actual.shape.base ||
      (actual.kind === 'port' && actual.untyped) ||
      (actual.outsider && expressions.surroundings.isSurvey);
    if (!alike && !formal.byValue)
      reject(span, `\`${text}\` is ${showShape(shape)}, but \`${excerpt(span, 30)}\` is ${showShape(actual.shape)}`);
    const stand = { kind: 'literal', value: 0n, type: INT, span } as const;
    if (shape.sizes.length + actual.shape.sizes.length > 0)
      expressions.conform(
        { ...typed(stand, alike ? shape.base : actual.shape.base, actual.shape.sizes), outsider: actual.outsider },
        shape,
        scope,
      );
    if (actual.kind === 'value') return { ...actual, expr: this.frozen(text, actual.expr, actual.shape) };
    const fix = (index: Expr): Expr => this.frozen(`the subscript of ${text}`, index);
    if (actual.kind === 'place')
      return { ...actual, indices: actual.indices.map(fix), writable: actual.writable && !formal.byValue };
    const ends = [formal.direction, direction, actual.direction].filter((end) => end !== undefined);
    if (new Set(ends).size > 1)
      reject(span, `\`${text}\` is the ${ends[0]}put end of a channel, but \`${excerpt(span, 30)}\` is the other end`);
    return { ...actual, direction: ends[0], port: { ...actual.port, indices: actual.port.indices.map(fix) } };
  }
}
