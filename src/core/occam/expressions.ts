// Resolves and types occam's expressions and elements.
import { arrayOf, elementType, INT } from '../../logic/types';
import { isArray, sameValue, type Value } from '../../logic/values';
import { diagnose, InputError, reject } from '../../source/diagnostic';
import { excerpt, type Span } from '../../source/source';
import { didYouMean } from '../../source/suggest';
import type { Dyadic, Expression, Name, Scalar } from '../../syntax/occam/tree';
import { compare, constant, logical, reference } from '../build';
import type { Comparison, Expr, Target } from '../core';
import { Arithmetic, type Operator } from './arithmetic';
import type { Shape } from './process';
import type { Denotation, Scope } from './scope';
import { type Surroundings, showShape } from './surroundings';
import { conditional, numberIn, typeOf, type Words } from './words';

export type Typed = Extract<Denotation, { kind: 'value' }>;

/** What the context takes an undeclared name for. */
export interface Expectation {
  readonly channel: boolean;
  readonly sizes: Shape['sizes'];
  readonly base?: Scalar;
  /** The type that a literal without one takes. */
  readonly literal?: Scalar;
}

export const SCALAR: Expectation = { channel: false, sizes: [] };
const COMPARISONS: Partial<Record<Dyadic, Comparison>> = {
  '=': '=',
  '<>': '!=',
  '<': '<',
  '<=': '<=',
  '>': '>',
  '>=': '>=',
};

/** Whether the expression is made of literals that take their type from the context. */
function isUntyped(syntax: Expression): boolean {
  if (syntax.kind === 'monadic') return ['negate', '~'].includes(syntax.operator) && isUntyped(syntax.operand);
  if (syntax.kind !== 'dyadic') return (syntax.kind === 'number' || syntax.kind === 'pattern') && !syntax.type;
  const { operator, operands } = syntax;
  if (operator === '<<' || operator === '>>') return isUntyped(operands[0]);
  return !(operator in COMPARISONS) && operator !== 'AFTER' && operands.every(isUntyped);
}

export function typed(expr: Expr, base: Scalar, sizes: Shape['sizes'] = []): Typed {
  return { kind: 'value', expr, shape: { base, sizes } };
}

export function subscripted(array: Expr, index: Expr, span: Span): Expr {
  const [type, at] = [elementType(array.type), numberIn(index)];
  const known =
    array.kind === 'literal' && at !== undefined && at >= 0n ? (array.value as Value[])[Number(at)] : undefined;
  return known === undefined
    ? { kind: 'index', args: [array, index], type, span }
    : { kind: 'literal', value: known, type, span };
}

function compared(a: Expr, comparison: Comparison, b: Expr, span: Span): Expr {
  if (a.kind !== 'literal' || b.kind !== 'literal') return compare(a, comparison, b, span);
  const order = sameValue(a.value, b.value) ? '=' : a.value < b.value ? '<' : '>';
  return constant(comparison === '!=' ? order !== '=' : comparison.includes(order), span);
}

function table(items: readonly Expr[], shape: Shape, span: Span): Typed {
  const type = arrayOf(typeOf(shape));
  const value = items.flatMap((item) => (item.kind === 'literal' ? [item.value] : []));
  const expr: Expr =
    value.length === items.length ? { kind: 'literal', value, type, span } : { kind: 'list', args: items, type, span };
  return typed(expr, shape.base, [items.length, ...shape.sizes]);
}

export class Expressions {
  /** Whether a name that nothing declares belongs to the surroundings. In a PROC, the parameters play that part. */
  open = true;

  constructor(
    readonly surroundings: Surroundings,
    readonly words: Words,
  ) {}

  rejectUnknown(what: string, { text, span }: Name, scope: Scope): never {
    const { missing } = scope.traits;
    if (!missing) return reject(span, `there is no ${what} \`${text}\``, didYouMean(text, scope.names()));
    return reject(
      span,
      `there is no ${what} \`${text}\`, and ${missing.message} (${missing.file}:${missing.line})`,
      missing.help,
    );
  }

  outside(name: Name, { channel, sizes, base }: Expectation): Denotation {
    const { surroundings } = this;
    const outsider = surroundings.outsider(name, channel, sizes, base);
    if (channel) {
      const port = { channel: surroundings.channel(outsider), indices: [], span: name.span };
      return { kind: 'port', port, shape: port.channel, ...(!outsider.base && { outsider, untyped: true }) };
    }
    const { variable, shape } = surroundings.variable(outsider);
    return { kind: 'place', variable, indices: [], writable: true, shape, ...(!outsider.base && { outsider }) };
  }

  private name(name: Name, scope: Scope, expectation: Expectation): Denotation {
    const { text, span } = name;
    const binding = scope.find(text);
    if (binding?.kind === 'broken') throw new InputError(binding.why);
    if (binding?.kind === 'proc') reject(span, `\`${text}\` is a PROC, so it can only be called`);
    if (binding) return binding.kind === 'value' ? { ...binding, expr: { ...binding.expr, span } } : binding;
    if (text === 'EOF' && scope.traits.dialect === 1) return typed(constant(-1n, span), 'INT');
    if (!this.open || (scope.traits.missing && !expectation.channel))
      this.rejectUnknown(expectation.channel ? 'channel' : 'variable or constant', name, scope);
    if (text === 'true' || text === 'false')
      this.surroundings.declarations.warnings.push(
        diagnose('warning', span, `the keywords of this file are upper-case, so \`${text}\` is a variable`),
      );
    return this.outside(name, expectation);
  }

  denote(syntax: Expression, scope: Scope, expectation: Expectation = SCALAR): Denotation {
    if (syntax.kind === 'name') return this.name(syntax, scope, expectation);
    if (syntax.kind !== 'subscript') return this.computed(syntax, scope, expectation.literal);
    const { span } = syntax;
    const array = this.denote(syntax.array, scope, { ...expectation, sizes: [undefined, ...expectation.sizes] });
    if (array.shape.sizes.length === 0)
      reject(syntax.array.span, `\`${excerpt(syntax.array.span)}\` is not an array, so it takes no subscript`);
    const [size, ...sizes] = array.shape.sizes;
    const shape = { base: array.shape.base, sizes };
    if (scope.traits.dialect === 1 && syntax.index.kind === 'monadic' && syntax.index.operator === 'BYTE')
      return typed(
        subscripted(this.countedBytes(array, span), this.integer(syntax.index.operand, scope), span),
        'BYTE',
      );
    const index = this.integer(syntax.index, scope);
    if (array.kind === 'value') return { ...array, shape, expr: subscripted(array.expr, index, span) };
    if (array.kind === 'place') return { ...array, shape, indices: [...array.indices, index] };
    const indices = [...array.port.indices, this.channelIndex(array, index, size, span)];
    return { ...array, shape, port: { ...array.port, indices } };
  }

  /** In occam 1, byte 0 of a string is its length. */
  private countedBytes(array: Denotation, span: Span): Expr {
    const expr = array.kind === 'value' && array.shape.base === 'BYTE' ? array.expr : undefined;
    if (expr?.kind !== 'literal' || !isArray(expr.value))
      return reject(span, 'BYTE subscription is not supported, except on a string');
    return { ...expr, value: [BigInt(expr.value.length), ...expr.value] };
  }

  private channelIndex(
    { port }: Denotation & { kind: 'port' },
    index: Expr,
    size: number | undefined,
    span: Span,
  ): Expr {
    const { words, surroundings } = this;
    const cause = `the subscript is outside the array \`${port.channel.name}\``;
    if (size !== undefined) return words.limited(index, [0n, BigInt(size - 1)], `${cause} of ${size} channels`, span);
    const outsider = surroundings.outsiders.get(port.channel.name);
    const limit =
      outsider?.measured && port.indices.length === 0 ? reference(surroundings.sizeOf(outsider), span) : undefined;
    if (!limit && (numberIn(index) ?? -1n) >= 0n) return index;
    return words.sharing([index, ...(limit ? [limit] : [])], span, (at, count) => {
      const inside = [compare(constant(0n, span), '<=', at, span), ...(count ? [compare(at, '<', count, span)] : [])];
      return words.provided(logical('and', inside, span), at, cause, span);
    });
  }

  valueIn(denotation: Denotation, span: Span): Typed {
    if (denotation.kind === 'value') return denotation;
    if (denotation.kind === 'port')
      return reject(span, `\`${excerpt(span)}\` is a channel, so it has no value`, 'input from it with `?`');
    const { variable, indices, shape, outsider } = denotation;
    const array = { ...reference(variable, span), type: this.surroundings.declarations.unifier.resolve(variable.type) };
    return {
      kind: 'value',
      shape,
      outsider,
      expr: indices.reduce<Expr>((inner, index) => subscripted(inner, index, span), array),
    };
  }

  value(syntax: Expression, scope: Scope, expectation?: Expectation): Typed {
    return this.valueIn(this.denote(syntax, scope, expectation), syntax.span);
  }

  target(syntax: Expression, scope: Scope, expectation?: Expectation): [Target, Denotation] {
    const { span } = syntax;
    const place = this.denote(syntax, scope, expectation);
    if (place.kind !== 'place' || !place.writable || this.surroundings.declarations.constants.has(place.variable))
      reject(
        span,
        `\`${excerpt(span)}\` is ${place.kind === 'port' ? 'a channel' : 'a constant here'}, so it cannot be assigned`,
      );
    const { variable, indices } = place;
    // A `.pre` file may have made it a `nat`.
    const type = this.surroundings.isSurvey ? typeOf(place.shape) : indices.reduce(elementType, variable.type);
    return [{ variable, indices, type, span }, place];
  }

  integer(syntax: Expression, scope: Scope): Expr {
    return this.coerce(this.value(syntax, scope), 'INT', scope);
  }

  condition(syntax: Expression, scope: Scope): Expr {
    return this.coerce(this.value(syntax, scope), 'BOOL', scope);
  }

  /** occam 2 passes between truth values and numbers only when told to, which `freely` says. */
  coerce({ expr, shape, outsider }: Typed, base: Scalar, scope: Scope, freely = false): Expr {
    const { span } = expr;
    const { dialect } = scope.traits;
    if (this.surroundings.isSurvey && !freely) outsider?.usedAs.add(base);
    const crosses = (shape.base === 'BOOL') !== (base === 'BOOL');
    if (shape.sizes.length > 0 || (crosses && dialect === 2 && !freely && !outsider))
      reject(span, `expected ${base}, but \`${excerpt(span, 30)}\` is ${showShape(shape)}`);
    const truth = dialect === 1 ? -1n : 1n;
    if (shape.base === 'BOOL') {
      const number = crosses ? conditional(expr, constant(truth, span), constant(0n, span), span) : expr;
      return base === 'BYTE' && dialect === 1 ? this.words.fitted(number, base, span) : number;
    }
    if (!crosses) return base === 'BYTE' && shape.base === 'INT' ? this.words.fitted(expr, base, span) : expr;
    const limited = this.words.limited(
      expr,
      dialect === 1 ? [-1n, 0n] : [0n, 1n],
      `this is neither TRUE (${truth}) nor FALSE (0)`,
      span,
    );
    return compared(limited, '!=', constant(0n, span), span);
  }

  /** A value that may be stored in something of this shape. */
  conform(value: Typed, { base, sizes }: Shape, scope: Scope, freely = false): Expr {
    if (sizes.length === 0) return this.coerce(value, base, scope, freely);
    const { expr, shape } = value;
    const { span } = expr;
    const alike =
      shape.base === base ||
      (base === 'INT' && shape.base === 'BYTE') ||
      (this.surroundings.isSurvey && value.outsider);
    if (
      !alike ||
      shape.sizes.length !== sizes.length ||
      sizes.some((size, at) => (size ?? shape.sizes[at]) !== (shape.sizes[at] ?? size))
    )
      reject(span, `expected ${showShape({ base, sizes })}, but \`${excerpt(span, 30)}\` is ${showShape(shape)}`);
    return expr;
  }

  private computed(syntax: Exclude<Expression, { kind: 'name' | 'subscript' }>, scope: Scope, context?: Scalar): Typed {
    const { span } = syntax;
    const { words } = this;
    const literal = context === 'BYTE' && scope.traits.dialect === 2 ? context : 'INT';
    switch (syntax.kind) {
      case 'number':
      case 'pattern': {
        const base = syntax.type ?? literal;
        return typed(new Arithmetic(words, base, span).literal(syntax.value, syntax.kind === 'pattern'), base);
      }
      case 'byte':
        return typed(constant(syntax.value, span), 'BYTE');
      case 'truth':
        return typed(constant(syntax.value, span), 'BOOL');
      case 'extreme':
        return typed(
          constant(words.extremesOf(syntax.of)[Number(syntax.positive)], span),
          syntax.of === 'BYTE' ? 'BYTE' : 'INT',
        );
      case 'string':
        return table(
          syntax.bytes.map((byte) => constant(byte, span)),
          { base: 'BYTE', sizes: [] },
          span,
        );
      case 'table': {
        const items = this.alike(syntax.items, scope, literal);
        const { shape } = items.find((item) => item.shape.base === 'INT') ?? items[0];
        return table(
          items.map((item) => this.conform(item, shape, scope)),
          shape,
          span,
        );
      }
      case 'monadic':
        return this.monadic(syntax, scope, literal);
      default:
        return this.dyadic(syntax, scope, literal);
    }
  }

  private monadic({ operator, operand, span }: Expression & { kind: 'monadic' }, scope: Scope, literal: Scalar): Typed {
    const { words } = this;
    if (operator === 'SIZE') return typed(this.size(operand, scope, span), 'INT');
    const value = this.value(operand, scope, {
      ...SCALAR,
      ...((operator === 'negate' || operator === '~') && { literal }),
    });
    if (operator === 'negate') {
      const base = this.commonType([value], scope);
      return typed(
        new Arithmetic(words, base, span).operate('-', constant(0n, span), this.coerce(value, base, scope)),
        base,
      );
    }
    if (operator !== 'NOT' && operator !== '~') {
      const expr = this.coerce(value, operator, scope, true);
      return typed(
        operator === 'INT' && value.shape.base === 'BYTE' ? words.fitted(expr, operator, span) : expr,
        operator,
      );
    }
    if (operator === 'NOT' && (value.shape.base === 'BOOL' || scope.traits.dialect === 2)) {
      const inner = this.coerce(value, 'BOOL', scope);
      return typed(inner.kind === 'literal' ? constant(!inner.value, span) : logical('not', [inner], span), 'BOOL');
    }
    if (value.shape.base === 'BYTE' && operator === '~')
      return typed(new Arithmetic(words, 'BYTE', span).flipped(this.coerce(value, 'BYTE', scope)), 'BYTE');
    // In occam 1, `NOT x` tells nothing of whether x is a truth value: its own use does.
    const word = this.coerce(value, 'INT', scope, operator === 'NOT');
    const flipped = typed(new Arithmetic(words, 'INT', span).flipped(word), 'INT');
    return operator === 'NOT' ? { ...flipped, outsider: value.outsider } : flipped;
  }

  size(operand: Expression, scope: Scope, span: Span): Expr {
    const isChannel = operand.kind === 'name' && this.surroundings.outsiders.get(operand.text)?.isChannel === true;
    const array = this.denote(operand, scope, { channel: isChannel, sizes: [undefined] });
    const { sizes } = array.shape;
    if (sizes.length === 0) reject(operand.span, `\`${excerpt(operand.span)}\` is not an array, so it has no SIZE`);
    if (sizes[0] !== undefined) return constant(BigInt(sizes[0]), span);
    if (array.kind !== 'port')
      return { kind: 'length', args: [this.valueIn(array, operand.span).expr], type: INT, span };
    const outsider = array.port.indices.length === 0 && this.surroundings.outsiders.get(array.port.channel.name);
    return outsider
      ? reference(this.surroundings.sizeOf(outsider), span)
      : reject(span, 'the size of this array of channels is not known');
  }

  private dyadic({ operator, operands, span }: Expression & { kind: 'dyadic' }, scope: Scope, literal: Scalar): Typed {
    const { words } = this;
    if (operator === 'AND' || operator === 'OR') {
      const args = operands.map((operand) => this.condition(operand, scope));
      const deciding = args.find((arg) => arg.kind !== 'literal' || arg.value === (operator === 'OR')) ?? args[0];
      return typed(
        deciding.kind === 'literal' ? { ...deciding, span } : logical(operator === 'AND' ? 'and' : 'or', args, span),
        'BOOL',
      );
    }
    const comparison = COMPARISONS[operator];
    const shifts = operator === '<<' || operator === '>>';
    // A number that is merely compared need not fit the other side.
    const values =
      comparison && operands.some((each) => each.kind === 'number' && (each.value < 0n || each.value > 255n))
        ? operands.map((operand) => this.value(operand, scope))
        : this.alike(shifts ? [operands[0]] : operands, scope, comparison || operator === 'AFTER' ? 'INT' : literal);
    if (comparison) {
      const truths = (operator === '=' || operator === '<>') && values.some(({ shape }) => shape.base === 'BOOL');
      const logically =
        truths &&
        values.every(
          ({ shape, outsider }) =>
            shape.base === 'BOOL' || (outsider && this.surroundings.isSurvey && scope.traits.dialect === 2),
        );
      const [a, b] = values.map((value) => this.coerce(value, logically ? 'BOOL' : 'INT', scope));
      return typed(compared(a, comparison, b, span), 'BOOL');
    }
    const base = this.commonType(values, scope);
    const arithmetic = new Arithmetic(words, base, span);
    const numbers = values.map((value) => this.coerce(value, base, scope));
    if (shifts) numbers.push(this.integer(operands[1], scope));
    if (operator === 'AFTER') return typed(arithmetic.after(numbers[0], numbers[1]), 'BOOL');
    return typed(
      numbers.reduce((a, b) => arithmetic.operate(operator as Operator, a, b)),
      base,
    );
  }

  /** occam 1 computes in words only. */
  private commonType(values: readonly Typed[], scope: Scope): Scalar {
    return scope.traits.dialect === 2 && values.every(({ shape }) => shape.base === 'BYTE') ? 'BYTE' : 'INT';
  }

  /** Operands that share a type. The untyped ones take it from the others, or else from the context. */
  private alike(operands: readonly Expression[], scope: Scope, context: Scalar): Typed[] {
    const own = operands.map((each) =>
      isUntyped(each) ? undefined : this.value(each, scope, { ...SCALAR, literal: context }),
    );
    const known = own.filter((value) => value !== undefined);
    const literal = known.length > 0 ? this.commonType(known, scope) : context;
    return own.map((value, at) => value ?? this.value(operands[at], scope, { ...SCALAR, literal }));
  }
}
