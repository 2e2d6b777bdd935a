// Builds the syntax tree of one line: one action for each rule of grammar.ohm.
import type { ActionDict, Node } from 'ohm-js';
import { reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import { excerpt, joinSpans, type Span } from '../../source/source';
import type { Token, TokenParser } from '../token-parser';
import type {
  Argument,
  Claim,
  Declaration,
  Declared,
  Direction,
  Dyadic,
  Expression,
  Guard,
  Monadic,
  Name,
  Replicator,
  Scalar,
  Transfer,
  TypeSyntax,
} from './tree';

type Actions = ActionDict<unknown>;

/** The first line of a construct. */
export interface Opening {
  readonly kind: 'SEQ' | 'PAR' | 'ALT' | 'IF';
  readonly replicator?: Replicator;
  readonly priority: boolean;
  readonly span: Span;
}

interface Declarator extends Pick<Declared, 'name' | 'direction'> {
  readonly sizes: TypeSyntax['sizes'];
}

/** A formal parameter without a `specifier` shares that of the one before. */
interface Formal {
  readonly declarator: Declarator;
  readonly specifier?: { readonly type: TypeSyntax; readonly byValue: boolean };
}

const OPEN: TypeSyntax = { channel: false, sizes: [] };
const ASSOCIATIVE: readonly Dyadic[] = ['+', '*', 'PLUS', 'TIMES', '/\\', '\\/', '><', 'AND', 'OR'];
const ESCAPES: Readonly<Record<string, string>> = { c: '\r', n: '\n', t: '\t', s: ' ', '*': '*', "'": "'", '"': '"' };

function optional<Tree>(node: Node): Tree | undefined {
  return node.children[0]?.tree();
}

function declared({ name, sizes, direction }: Declarator, type: TypeSyntax, byValue = false): Declared {
  return { name, direction, byValue, type: { ...type, sizes: [...type.sizes, ...sizes] } };
}

function bytesOf({ text, span }: Token): bigint[] {
  const pieces =
    text
      .slice(1, -1)
      .replace(/\*\*|\*[ \t]*\n[ \t]*\*/g, (piece) => (piece === '**' ? piece : ''))
      .match(/\*#[0-9A-Fa-f]{2}|\*.|./gsu) ?? [];
  return pieces.map((piece) => {
    if (piece.startsWith('*#') && piece.length === 4) return BigInt(`0x${piece.slice(2)}`);
    const character = piece.startsWith('*') ? ESCAPES[piece.slice(1).toLowerCase()] : piece;
    if (character === undefined) reject(span, `there is no escape \`${piece}\``, 'write `**` for a star');
    const code = character.codePointAt(0) as number;
    return code < 256 ? BigInt(code) : reject(span, `\`${piece}\` does not fit in a byte`);
  });
}

function numberFor(token: Token): Expression {
  const { kind, text, span } = token;
  if (text.length > LIMITS.digits) reject(span, `this number has more than the limit of ${LIMITS.digits} digits`);
  if (kind === 'CHARACTER') return { kind: 'byte', value: bytesOf(token)[0], span };
  return text.startsWith('#')
    ? { kind: 'pattern', value: BigInt(`0x${text.slice(1)}`), span }
    : { kind: 'number', value: BigInt(text), span };
}

function expressionActions(parser: TokenParser): Actions {
  const subscripted = (array: Expression, subscripts: Node): Expression =>
    subscripts.children.reduce<Expression>(
      (inner, each) => ({
        kind: 'subscript',
        array: inner,
        index: each.tree(),
        span: joinSpans(array.span, parser.span(each)),
      }),
      array,
    );
  const named = (name: Node): Expression => ({ kind: 'name', ...name.tree() });
  return {
    expr(first, operators, rest): Expression {
      const marks = operators.children.map((each) => parser.token(each));
      if (marks.length === 0) return parser.nested(this, () => first.tree());
      const span = parser.span(this);
      if (marks.length >= LIMITS.operands)
        reject(span, `this has more than the limit of ${LIMITS.operands} operands in a row`);
      const operands: Expression[] = parser.nested(this, () => [first.tree(), ...rest.tree()]);
      const [operator, ...others] = marks.map(({ kind }) => (kind === 'REM' ? '\\' : kind) as Dyadic);
      const clash = others.findIndex((other) => other !== operator || !ASSOCIATIVE.includes(operator)) + 1;
      if (clash > 0) {
        const left = excerpt(joinSpans(operands[0].span, operands[clash].span), 30);
        reject(
          marks[clash].span,
          `occam has no precedence, so \`${marks[0].text}\` and \`${marks[clash].text}\` need brackets to show which comes first`,
          `write \`(${left}) ${marks[clash].text} …\`, or bracket the right-hand side`,
        );
      }
      return { kind: 'dyadic', operator, operands, span };
    },
    monadic_applied(mark, operand): Expression {
      const { kind } = parser.token(mark);
      const span = parser.span(this);
      const inner: Expression = parser.nested(this, () => operand.tree());
      if (kind === 'MINUS')
        return { kind: 'dyadic', operator: kind, operands: [{ kind: 'number', value: 0n, span }, inner], span };
      if (kind === '-' && inner.kind === 'number') return { ...inner, value: -inner.value, span };
      return { kind: 'monadic', operator: kind === '-' ? 'negate' : (kind as Monadic), operand: inner, span };
    },
    operand: (primary, subscripts) => subscripted(primary.tree(), subscripts),
    element: (name, subscripts) => subscripted(named(name), subscripts),
    subscript: (_open, index, _close) => index.tree(),
    primary_number(digits, _open, type, _close): Expression {
      const [operand, operator] = [numberFor(parser.token(digits)), optional<Scalar>(type)];
      if (operator && operator !== 'BOOL' && (operand.kind === 'number' || operand.kind === 'pattern'))
        return { ...operand, type: operator, span: parser.span(this) };
      return operator ? { kind: 'monadic', operator, operand, span: parser.span(this) } : operand;
    },
    primary_name: named,
    primary_group(_open, inner, _close): Expression {
      return { ...inner.tree(), span: parser.span(this) };
    },
    primary_truth: (word): Expression => ({
      kind: 'truth',
      value: parser.token(word).kind === 'TRUE',
      span: parser.span(word),
    }),
    primary_string: (text): Expression => ({
      kind: 'string',
      bytes: bytesOf(parser.token(text)),
      span: parser.span(text),
    }),
    primary_extreme(word, type): Expression {
      return {
        kind: 'extreme',
        positive: parser.token(word).kind === 'MOSTPOS',
        of: type.tree(),
        span: parser.span(this),
      };
    },
    primary_table(_table, _open, _byte, items, _close): Expression {
      return { kind: 'table', items: items.tree(), span: parser.span(this) };
    },
    primary_list(_open, items, _close): Expression {
      return { kind: 'table', items: items.tree(), span: parser.span(this) };
    },
    name: (word): Name => ({ text: parser.token(word).text, span: parser.span(word) }),
    nonemptyListOf: (first, _separators, rest) => [first.tree(), ...rest.tree()],
    emptyListOf: () => [],
  };
}

function declarationActions(parser: TokenParser): Actions {
  const byValue = (mode: Node): boolean => mode.sourceString !== '' && parser.token(mode).kind !== 'RESULT';
  const abbreviation = (
    whole: Node,
    mode: Node,
    type: TypeSyntax | undefined,
    name: Node,
    value: Node,
  ): Declaration[] => {
    const [argument, span] = [value.tree(), parser.span(whole)];
    if (byValue(mode) && parser.token(mode).kind === 'INITIAL')
      return [{ kind: 'new', declared: declared(name.tree(), type ?? OPEN), initial: argument.value, span }];
    const named = declared(name.tree(), type ?? OPEN, byValue(mode));
    return [{ kind: 'abbreviation', declared: named, typed: type !== undefined, constant: false, argument, span }];
  };
  const channelOf = (base?: TypeSyntax['base']): TypeSyntax => ({ channel: true, base, sizes: [] });
  return {
    headingLine(_proc, name, _open, formals, _close, _is, _end) {
      let shared: Formal['specifier'];
      const list = (optional<Formal[]>(formals) ?? []).map(({ declarator, specifier }) => {
        shared = specifier ?? shared;
        return shared
          ? declared(declarator, shared.type, shared.byValue)
          : reject(
              declarator.name.span,
              `the parameter \`${declarator.name.text}\` needs a type`,
              'such as `VAL INT`, `INT` or `CHAN INT`',
            );
      });
      return { name: name.tree(), formals: list };
    },
    formal_typed: (mode, type, name): Formal => ({
      declarator: name.tree(),
      specifier: { type: type.tree(), byValue: byValue(mode) },
    }),
    formal_untyped: (mode, name): Formal => ({
      declarator: name.tree(),
      specifier: { type: OPEN, byValue: byValue(mode) },
    }),
    formal_same: (name): Formal => ({ declarator: name.tree() }),
    declarationLine: (declaration, _colon, _end) => declaration.tree(),
    declaration_constants: (_def, definitions) => definitions.tree(),
    definition(name, _is, value): Declaration {
      const named = { name: name.tree(), type: OPEN, byValue: true };
      return {
        kind: 'abbreviation',
        declared: named,
        typed: false,
        constant: true,
        argument: { value: value.tree() },
        span: parser.span(this),
      };
    },
    declaration_typed(mode, type, name, _is, value) {
      return abbreviation(this, mode, type.tree(), name, value);
    },
    declaration_untyped(mode, name, _is, value) {
      return abbreviation(this, mode, undefined, name, value);
    },
    declaration_new(type, names): Declaration[] {
      const shared = type.tree();
      return (names.tree() as Declarator[]).map((each) => ({
        kind: 'new',
        declared: declared(each, shared),
        span: each.name.span,
      }));
    },
    declarator: (name, sizes, direction): Declarator => ({
      name: name.tree(),
      sizes: sizes.tree(),
      direction: optional(direction),
    }),
    type_array(sizes, element): TypeSyntax {
      const inner: TypeSyntax = element.tree();
      return { ...inner, sizes: [...sizes.tree(), ...inner.sizes] };
    },
    type_typedChannel: (_chan, _of, base) => channelOf(base.tree()),
    type_open: (word) => (parser.token(word).kind === 'CHAN' ? channelOf() : OPEN),
    type_scalar: (base): TypeSyntax => ({ ...OPEN, base: base.tree() }),
    type_named: (base, _next): TypeSyntax => ({ ...OPEN, base: base.tree() }),
    carried_named: (base, _next) => base.tree(),
    scalar: (word) => parser.token(word).kind,
    size: (_open, size, _close) => optional(size),
  };
}

function processActions(parser: TokenParser): Actions {
  const whole = (line: Node, _end: Node): unknown => line.tree();
  return {
    processLine: whole,
    choiceLine: whole,
    guardLine: whole,
    process_while(_while, condition) {
      return { kind: 'WHILE', condition: condition.tree(), span: parser.span(this) };
    },
    process_word: (word) => ({ kind: parser.token(word).kind, span: parser.span(word) }),
    process_assign(targets, _becomes, values) {
      return { kind: 'assign', targets: targets.tree(), values: values.tree(), span: parser.span(this) };
    },
    process_call(name, _open, args, _close) {
      return { kind: 'call', name: name.tree(), args: optional(args) ?? [], span: parser.span(this) };
    },
    construct(priority, word, replicator): Opening {
      const kind = parser.token(word).kind as Opening['kind'];
      return { kind, replicator: optional(replicator), priority: priority.numChildren > 0, span: parser.span(this) };
    },
    replicator_bracketed(name, _is, _open, start, _for, count, _close): Replicator {
      return { name: name.tree(), start: start.tree(), count: count.tree(), span: parser.span(this) };
    },
    replicator_plain(name, _is, start, _for, count): Replicator {
      return { name: name.tree(), start: start.tree(), count: count.tree(), span: parser.span(this) };
    },
    transfer(channel, mark, items): Transfer {
      const kind = parser.token(mark).kind === '?' ? 'input' : 'output';
      return { kind, channel: channel.tree(), items: items.tree(), span: parser.span(this) };
    },
    argument: (value, direction): Argument => ({ value: value.tree(), direction: optional(direction) }),
    direction: (mark): Direction => (parser.token(mark).kind === '?' ? 'in' : 'out'),
    guard(condition, _and, action): Guard {
      const input: Transfer | undefined = action.tree();
      if (input?.kind === 'output')
        reject(
          input.span,
          'a guard of an ALT cannot be an output',
          'send a request first, and output in the guarded process',
        );
      return { condition: optional(condition), input, span: parser.span(this) };
    },
    claimsLine: (_using, _open, claims, _close, _colon, _end) => claims.tree().flat(),
    claim: (word, elements): Claim[] =>
      (elements.tree() as Expression[]).map((element) => ({ kind: parser.token(word).kind as Claim['kind'], element })),
  };
}

export function occamActions(parser: TokenParser): Actions {
  return { ...expressionActions(parser), ...declarationActions(parser), ...processActions(parser) };
}
