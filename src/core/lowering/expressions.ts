// Resolves the names in expressions, and checks their types.
import { arrayOf, BOOL, INT, type Type } from '../../logic/types';
import type { Division } from '../../result/options';
import { diagnose, reject } from '../../source/diagnostic';
import { excerpt, type Span } from '../../source/source';
import type { BoundSyntax, Expression, Name, Quantifier } from '../../syntax/gcl/tree';
import { constant } from '../build';
import type { Bound, Expr, ExprShape, Moment, Variable } from '../core';
import { findLimits, isLimited } from '../ranges';
import { allExprs, variablesIn } from '../walk';
import { type Declarations, rejectRepeats } from './declarations';
import { folded, requireModest } from './folding';
import { arithmetic, chain } from './operators';

/** What an expression may refer to. */
export interface Scope {
  readonly locals: ReadonlyMap<string, Variable>;
  /**
   * `code` has only present values, a `claim` also ghosts and `old`, a `post` also primes. A `function` has no globals,
   * and a named `value` only constants.
   */
  readonly place: 'code' | 'claim' | 'post' | 'function' | 'value' | 'old';
  /** A lemma has no globals but constants. */
  readonly inLemma?: true;
  /** Gives a meaning to calls that the language itself does not have, such as occam's `refuses(c)`. */
  readonly extension?: (call: Expression & { kind: 'call' }) => Expr | undefined;
}

const BUILTINS = ['abs', 'min', 'max', 'perm', 'prefix', 'old', 'array'];

const OTHER_FUNCTION_NAMES: ReadonlyMap<string, string> = new Map([
  ...['len', 'length', 'size', 'card'].map(
    (name) => [name, 'the length of an array, or the size of a set, is `#a`'] as const,
  ),
  ['multiset', 'that two arrays have the same elements is `perm(a, b)`'],
  ['pow', 'a power is written `x ^ n`'],
  ['range', 'a range is written `lo..hi`'],
]);

const QUANTIFIERS = { max: 'greatest', min: 'least' } as const;

export class ExpressionLowering {
  /** The named values that are being lowered. */
  private readonly open = new Set<string>();

  constructor(
    readonly declarations: Declarations,
    private readonly division: Division,
  ) {}

  expect(syntax: Expression, type: Type, scope: Scope): Expr {
    const expr = this.lower(syntax, scope);
    this.agree(expr, type);
    return expr;
  }

  condition(syntax: Expression, scope: Scope): Expr {
    return this.expect(syntax, BOOL, scope);
  }

  postcondition(syntax: Expression, locals: Scope['locals'], extension?: Scope['extension']): Expr {
    const expr = this.condition(syntax, { locals, place: 'post', extension });
    this.warnIfUnprimed(expr);
    return expr;
  }

  warnIfUnprimed(expr: Expr): void {
    const read = allExprs([expr]).flatMap((part) =>
      part.kind === 'variable' && part.variable.scope !== 'bound' ? [part] : [],
    );
    if (read.length > 0 && read.every(({ moment }) => moment !== 'after')) {
      const { name } = read[0].variable;
      const help = `\`${name}\` is the initial value, and \`${name}'\` the final one`;
      this.declarations.warnings.push(
        diagnose('warning', expr.span, 'this postcondition has no prime, so it speaks only of initial values', {
          help,
        }),
      );
    }
  }

  bound(syntax: BoundSyntax | undefined, scope: Scope): Bound | undefined {
    return syntax && { parts: syntax.parts.map((part) => this.expect(part, INT, scope)), span: syntax.span };
  }

  arguments(name: Name, args: readonly Expression[], wanted: readonly { readonly type: Type }[], scope: Scope): Expr[] {
    if (args.length !== wanted.length) {
      reject(
        name.span,
        `\`${name.text}\` takes ${wanted.length} argument${wanted.length === 1 ? '' : 's'}, but has ${args.length}`,
      );
    }
    return args.map((arg, at) => this.expect(arg, wanted[at].type, scope));
  }

  private namedValue({ text, span }: Name): Expr | undefined {
    const entry = this.declarations.values.get(text);
    if (!entry || entry.value) return entry?.value;
    if (this.open.has(text)) reject(span, `the value of \`${text}\` depends on itself`);
    this.open.add(text);
    const { written, value } = entry.declaration;
    const type = written ? this.declarations.type(written) : this.declarations.unifier.unknown();
    entry.value = folded(this.expect(value, type, { locals: new Map(), place: 'value' }), type);
    return entry.value;
  }

  /** Lowers the named values, and the functions from this position on. */
  functionBodies(from: number): void {
    for (const { declaration } of this.declarations.values.values()) this.namedValue(declaration.name);
    for (const [callee, { body, bound }] of [...this.declarations.functions].slice(from)) {
      const scope: Scope = { locals: new Map(callee.parameters.map((each) => [each.name, each])), place: 'function' };
      callee.body = this.expect(body, callee.result, scope);
      callee.bound = this.bound(bound, scope);
    }
  }

  elementOf(array: { readonly type: Type; readonly span: Span }): Type {
    return this.declarations.unifier.element(array.type) ?? this.mismatch(array, 'an array');
  }

  private mismatch(found: { readonly type: Type; readonly span: Span }, wanted: string): never {
    const variable = this.declarations.globals.get(excerpt(found.span).replace("'", ''));
    const origin = variable && this.declarations.firstMention(variable).source;
    const help =
      origin && origin !== found.span.source
        ? `${origin.name} fixes the type of \`${variable.name}\`; declare it there`
        : undefined;
    return reject(
      found.span,
      `expected ${wanted}, but \`${excerpt(found.span, 30)}\` is ${this.declarations.unifier.describe(found.type)}`,
      help,
    );
  }

  agree(expr: Expr, type: Type): void {
    const { unifier } = this.declarations;
    if (!unifier.unify(expr.type, type)) this.mismatch(expr, unifier.describe(type));
  }

  make(shape: ExprShape, type: Type, span: Span): Expr {
    return this.declarations.unifier.track({ ...shape, type, span });
  }

  lower(syntax: Expression, scope: Scope): Expr {
    const { span } = syntax;
    const each = (args: readonly Expression[], type: Type): Expr[] => args.map((arg) => this.expect(arg, type, scope));
    switch (syntax.kind) {
      case 'literal':
        return constant(syntax.value, span);
      case 'name':
        return this.name(syntax, scope);
      case '+':
      case '-':
      case '*':
        return arithmetic(
          this,
          syntax.kind,
          syntax.args.map((arg) => this.lower(arg, scope)),
          span,
        );
      case '↑':
      case '↓':
        return this.make({ kind: syntax.kind === '↑' ? 'max' : 'min', args: each(syntax.args, INT) }, INT, span);
      case '++': {
        const [first, second] = syntax.args.map((arg) => this.lower(arg, scope));
        const type = this.declarations.unifier.withoutNat(arrayOf(this.elementOf(first)));
        this.agree(second, type);
        return this.make({ kind: 'concat', args: [first, second] }, type, span);
      }
      case 'slice': {
        const array = this.lower(syntax.args[0], scope);
        this.elementOf(array);
        const [from, to = this.make({ kind: 'length', args: [array] }, INT, span)] = each(syntax.args.slice(1), INT);
        return this.make({ kind: 'slice', args: [array, from, to] }, array.type, span);
      }
      case '^':
      case 'negate':
        return this.make({ kind: syntax.kind, args: each(syntax.args, INT) }, INT, span);
      case '/':
      case '%':
        return this.make({ kind: syntax.kind, division: this.division, args: each(syntax.args, INT) }, INT, span);
      case 'not':
      case 'and':
      case 'or':
      case '=>':
      case '<=>':
        return this.make({ kind: syntax.kind, args: each(syntax.args, BOOL) }, BOOL, span);
      case 'chain':
        return chain(this, syntax, scope);
      case 'if': {
        const type = this.declarations.unifier.unknown();
        return this.make(
          { kind: 'if', args: [this.condition(syntax.args[0], scope), ...each(syntax.args.slice(1), type)] },
          type,
          span,
        );
      }
      case 'list':
      case 'set': {
        const element = this.declarations.unifier.unknown();
        const type: Type = { kind: syntax.kind === 'set' ? 'set' : 'array', element };
        return this.make({ kind: syntax.kind, args: each(syntax.args, element) }, type, span);
      }
      case 'length':
      case 'index':
      case 'update': {
        const array = this.lower(syntax.args[0], scope);
        if (syntax.kind === 'length' && this.declarations.unifier.member(array.type))
          return this.make({ kind: 'length', args: [array] }, INT, span);
        const element = this.elementOf(array);
        const args = [array, ...each(syntax.args.slice(1, 2), INT), ...each(syntax.args.slice(2), element)];
        return this.make(
          { kind: syntax.kind, args },
          { length: INT, index: element, update: array.type }[syntax.kind],
          span,
        );
      }
      case 'call':
        return scope.extension?.(syntax) ?? this.call(syntax, scope);
      default:
        return this.quantifier(syntax, scope);
    }
  }

  private name({ name, primed, span }: Expression & { kind: 'name' }, { locals, place, inLemma }: Scope): Expr {
    const local = locals.get(name.text);
    const meaning = this.declarations.applicables.get(name.text);
    if (!local && meaning?.kind === 'constructor') {
      if (primed) reject(span, `\`${name.text}\` is a constructor, so it takes no prime`);
      return this.call({ kind: 'call', name, args: [], span }, { locals, place });
    }
    const value = local ? undefined : this.namedValue(name);
    if (value && (place !== 'function' || variablesIn([value]).size === 0)) return this.make(value, value.type, span);
    if (!local && place === 'function') {
      reject(
        span,
        `a function reads only its parameters, and \`${name.text}\` is not one`,
        `add \`${name.text}\` as a parameter`,
      );
    }
    const known = this.declarations.globals.get(name.text);
    if (!local && (inLemma || place === 'value') && !(known && this.declarations.constants.has(known))) {
      const [what, help] = inLemma
        ? ['a lemma reads only its parameters and constants', `add \`${name.text}\` as a parameter`]
        : ['a named value reads only constants', undefined];
      reject(span, `${what}, and \`${name.text}\` is not one`, help);
    }
    const variable = local ?? this.declarations.global(name);
    if (variable.ghost && place === 'code') {
      const help = 'only annotations, arguments of lemmas and what is assigned to a ghost may';
      reject(span, `\`${name.text}\` is a ghost, so the code cannot read it`, help);
    }
    if (primed && inLemma && place !== 'post') reject(span, 'a lemma changes nothing, so its `post` has no primes');
    if (primed && variable.scope === 'bound')
      reject(span, `\`${name.text}\` is not a variable of the program, so it takes no prime`);
    if (primed && place !== 'post') {
      reject(
        span,
        'a prime may stand only in a postcondition',
        place === 'claim'
          ? `here \`${name.text}\` is the present value, and \`old(${name.text})\` the first`
          : undefined,
      );
    }
    if (place === 'old' && variable.scope === 'local')
      reject(span, `\`${name.text}\` is local, so it had no value when the program started`);
    const moment: Moment = primed ? 'after' : place === 'old' && variable.scope === 'global' ? 'start' : 'now';
    return this.make({ kind: 'variable', variable, moment }, variable.type, span);
  }

  private call(syntax: Expression & { kind: 'call' }, scope: Scope): Expr {
    const { name, span } = syntax;
    const { applicables } = this.declarations;
    const meaning = applicables.get(name.text);
    const take = (wanted: readonly { readonly type: Type }[]): Expr[] =>
      this.arguments(name, syntax.args, wanted, scope);
    switch (meaning?.kind) {
      case 'function':
        return this.make(
          { kind: 'call', callee: meaning.callee, args: take(meaning.callee.parameters) },
          meaning.callee.result,
          span,
        );
      case 'constructor':
        return this.make(
          { kind: 'construct', tag: meaning.tag, args: take(meaning.tag.fields) },
          meaning.tag.type,
          span,
        );
      case 'field':
        return this.make({ ...meaning, args: take([meaning.tag]) }, meaning.tag.fields[meaning.position].type, span);
    }
    if (!BUILTINS.includes(name.text)) {
      if (this.declarations.procedures.has(name.text))
        reject(
          name.span,
          `\`${name.text}\` is a procedure, so it has no value`,
          `a call that has results is a statement of its own, as in \`x := ${name.text}(…)\``,
        );
      if (this.declarations.lemmas.has(name.text)) reject(name.span, `\`${name.text}\` is a lemma, so it has no value`);
      const isArray = (scope.locals.get(name.text) ?? this.declarations.globals.get(name.text))?.type.kind === 'array';
      const help = isArray ? `an element is written \`${name.text}[i]\`` : OTHER_FUNCTION_NAMES.get(name.text);
      this.declarations.rejectUnknown('function', name, [...applicables.keys(), ...BUILTINS], help);
    }
    this.declarations.usedBuiltins.add(name.text);
    return this.builtin(syntax, scope);
  }

  private builtin({ name, args, span }: Expression & { kind: 'call' }, scope: Scope): Expr {
    const kind = name.text;
    if (kind === 'abs') return this.make({ kind, args: this.arguments(name, args, [{ type: INT }], scope) }, INT, span);
    if (kind === 'min' || kind === 'max') {
      const wanted = Array.from({ length: Math.max(2, args.length) }, () => ({ type: INT }));
      return this.make({ kind, args: this.arguments(name, args, wanted, scope) }, INT, span);
    }
    const type = this.declarations.unifier.unknown();
    if (kind === 'array') {
      const [count, element] = this.arguments(name, args, [{ type: INT }, { type }], scope);
      requireModest(folded(count, INT));
      return this.make({ kind: 'repeat', args: [count, element] }, arrayOf(type), span);
    }
    if (kind === 'perm' || kind === 'prefix') {
      const array = { type: arrayOf(type) };
      return this.make({ kind, args: this.arguments(name, args, [array, array], scope) }, BOOL, span);
    }
    if (scope.place === 'code' || scope.place === 'function' || scope.place === 'value')
      reject(span, '`old` may stand only in an annotation or a specification');
    const [inner] = this.arguments(name, args, [{ type }], { ...scope, place: 'old' });
    return this.make(inner, inner.type, span);
  }

  private quantifier(syntax: Expression & { kind: Quantifier }, outer: Scope): Expr {
    const { span } = syntax;
    const kind = syntax.kind === 'max' || syntax.kind === 'min' ? QUANTIFIERS[syntax.kind] : syntax.kind;
    const totals = kind !== 'forall' && kind !== 'exists';
    const { declarations } = this;
    rejectRepeats(
      syntax.binders.map(({ name }) => name),
      'is bound twice',
    );
    const variables = syntax.binders.map(({ name, type }) =>
      declarations.variables.create(name.text, type ? declarations.type(type) : INT, 'bound'),
    );
    const scope = {
      ...outer,
      locals: new Map([...outer.locals, ...variables.map((each) => [each.name, each] as const)]),
    };
    const range = syntax.range ? this.condition(syntax.range, scope) : constant(true, span);
    const body = this.expect(syntax.body, totals && kind !== 'count' ? INT : BOOL, scope);
    const limits = findLimits(kind, variables, range, body);
    const open = totals && limits.binders.find((binder) => !isLimited(binder))?.variable.name;
    if (open)
      reject(
        span,
        `\`${syntax.kind}\` needs a range that bounds \`${open}\` on both sides`,
        `write it as \`(${syntax.kind} ${open} : 0 <= ${open} < n : …)\``,
      );
    return this.make({ kind, ...limits, args: [range, body] }, totals ? INT : BOOL, span);
  }
}
