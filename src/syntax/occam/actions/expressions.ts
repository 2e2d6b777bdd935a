// Builds the tree of an expression: one action for each of its rules in grammar.ohm.
import type { ActionDict, Node } from 'ohm-js';
import { reject } from '../../../source/diagnostic';
import { LIMITS } from '../../../source/limits';
import { excerpt, joinSpans } from '../../../source/source';
import type { TokenParser } from '../../token-parser';
import type { Token } from '../lexer';
import type { Direction, Dyadic, Expression, Monadic, Name, TypeSyntax, ValueProcess } from '../tree';

/** A subscript or a direction, which is told what it follows. */
type Suffix = (inner: Expression) => Expression;

const ASSOCIATIVE: readonly Dyadic[] = ['+', '*', 'PLUS', 'TIMES', '/\\', '\\/', '><', 'AND', 'OR'];
const ESCAPES: Readonly<Record<string, string>> = { c: '\r', n: '\n', t: '\t', s: ' ', '*': '*', "'": "'", '"': '"' };

export function optional<Tree>(node: Node): Tree | undefined {
  return node.children[0]?.tree();
}

/** In a string, a first `*l` is the number of bytes after it. */
function bytesOf({ kind, text, span }: Token): bigint[] {
  const pieces =
    text
      .slice(1, -1)
      .replace(/\*\*|\*[ \t]*\n[ \t]*\*/g, (piece) => (piece === '**' ? piece : ''))
      .match(/\*#[0-9A-Fa-f]{2}|\*.|./gsu) ?? [];
  return pieces.map((piece, at) => {
    if (piece.startsWith('*#') && piece.length === 4) return BigInt(`0x${piece.slice(2)}`);
    if (piece.toLowerCase() === '*l' && kind === 'STRING' && at === 0)
      return pieces.length <= 256
        ? BigInt(pieces.length - 1)
        : reject(span, 'the length of this string does not fit in a byte');
    const character = piece.startsWith('*') ? ESCAPES[piece.slice(1).toLowerCase()] : piece;
    if (character === undefined) reject(span, `there is no escape \`${piece}\``, 'write `**` for a star');
    const code = character.codePointAt(0) as number;
    return code < 256 ? BigInt(code) : reject(span, `\`${piece}\` does not fit in a byte`);
  });
}

function literalFor(token: Token, type: TypeSyntax | undefined): Expression {
  const { kind, text, span } = token;
  if (kind === 'STRING') return { kind: 'string', bytes: bytesOf(token), type, span };
  if (kind === 'CHARACTER') return { kind: 'byte', value: bytesOf(token)[0], type, span };
  if (text.length > LIMITS.digits) reject(span, `this number has more than the limit of ${LIMITS.digits} digits`);
  return text.startsWith('#')
    ? { kind: 'pattern', value: BigInt(`0x${text.slice(1)}`), type, span }
    : { kind: 'number', value: BigInt(text), type, span };
}

export function expressionActions(parser: TokenParser): ActionDict<unknown> {
  const suffixed = (first: Node, suffixes: Node): Expression =>
    suffixes.children.reduce<Expression>(
      (inner, each) => ({ ...(each.tree() as Suffix)(inner), span: joinSpans(inner.span, parser.span(each)) }),
      first.tree(),
    );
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
    monadic_extent(_size, sizes, _base): Expression {
      const [first] = sizes.tree();
      return first ?? reject(parser.span(this), 'this type has no size');
    },
    monadic_applied(mark, inner): Expression {
      const [operator, span] = [parser.token(mark).kind as Monadic, parser.span(this)];
      const operand: Expression = parser.nested(this, () => inner.tree());
      if (operator === '-' && operand.kind === 'number' && operand.value >= 0n)
        return { ...operand, value: -operand.value, span };
      return { kind: 'monadic', operator, operand, span };
    },
    monadic_converted(base, inner): Expression {
      const operand = parser.nested(this, () => inner.tree());
      return { kind: 'conversion', type: { base: base.tree(), sizes: [] }, operand, span: parser.span(this) };
    },
    operand: (first, suffixes) => suffixed(first, suffixes),
    element: (first, suffixes) => suffixed(first, suffixes),
    subscript(_open, bytes, first, _for, length, _close): Suffix {
      const [index, count, bytewise] = [first.tree(), optional<Expression>(length), bytes.numChildren > 0];
      return (array) =>
        count
          ? { kind: 'slice', array, from: index, count, bytewise, span: array.span }
          : { kind: 'subscript', array, index, bytewise, span: array.span };
    },
    channelEnd(mark, _next): Suffix {
      const direction = mark.tree();
      return (channel) => ({ kind: 'directed', channel, direction, span: channel.span });
    },
    direction: (mark): Direction => (parser.token(mark).kind === '?' ? 'in' : 'out'),
    primary_literal(token, type): Expression {
      return { ...literalFor(parser.token(token), optional(type)), span: parser.span(this) };
    },
    primary_table(_table, _open, bytes, items, _close): Expression {
      const span = parser.span(this);
      const type = bytes.numChildren > 0 ? { base: { text: 'BYTE', span }, sizes: [undefined] } : undefined;
      return { kind: 'table', items: items.tree(), type, span };
    },
    primary_call(name, _open, args, _close): Expression {
      return { kind: 'call', name: name.tree(), args: args.tree(), span: parser.span(this) };
    },
    primary_group(_open, inner, _close): Expression {
      return { ...inner.tree(), span: parser.span(this) };
    },
    primary_truth(word, _type): Expression {
      return { kind: 'truth', value: parser.token(word).kind === 'TRUE', span: parser.span(this) };
    },
    primary_extreme(word, type): Expression {
      const positive = parser.token(word).kind === 'MOSTPOS';
      return { kind: 'extreme', positive, of: type.tree(), span: parser.span(this) };
    },
    primary_valof(folded): Expression {
      const { body, span }: Token = parser.token(folded);
      return { kind: 'valof', body: body as () => ValueProcess, span };
    },
    primary_bytes(_word, _open, of, _close): Expression {
      return { kind: 'BYTESIN', of: of.tree(), span: parser.span(this) };
    },
    measured_value: (value, _next) => value.tree(),
    primary_offset(_word, _open, record, _comma, field, _close): Expression {
      return { kind: 'OFFSETOF', record: record.tree(), field: field.tree(), span: parser.span(this) };
    },
    bracketed_table(_open, items, _close, type): Expression {
      return { kind: 'table', items: items.tree(), type: optional(type), span: parser.span(this) };
    },
    bracketed_slice(_open, array, _from, from, _for, count, _close): Expression {
      return {
        kind: 'slice',
        array: array.tree(),
        from: optional(from),
        count: optional(count),
        span: parser.span(this),
      };
    },
    decoration: (_open, type, _close) => type.tree(),
    converter_named: (name, _next) => name.tree(),
    named: (name): Expression => ({ kind: 'name', ...name.tree() }),
    clock: (word): Expression => ({ kind: parser.token(word).kind as 'TIME' | 'NOW', span: parser.span(word) }),
    name: (word): Name => ({ text: parser.token(word).text, span: parser.span(word) }),
    scalar: (word): Name => ({ text: parser.token(word).text.toUpperCase(), span: parser.span(word) }),
    nonemptyListOf: (first, _separators, rest) => [first.tree(), ...rest.tree()],
    emptyListOf: () => [],
  };
}
