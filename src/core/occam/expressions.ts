// Resolves and types an expression: one case for each form. The steps that it needs go into the block.
import { reject } from '../../source/diagnostic';
import { excerpt, type Span } from '../../source/source';
import type { Expression, ExpressionOf, TypeSyntax } from '../../syntax/occam/tree';
import { constant } from '../build';
import type { Expr } from '../core';
import { Arithmetic } from './arithmetic';
import type { Block, Want } from './block';
import { resultsOf } from './calls';
import { asWord, coerce, conform, rejectType, sizesAgree, wantFor } from './conversions';
import { frozen } from './declarations';
import { type Denotation, type Row, tableOf, word } from './denotations';
import { asRow, directed, fieldNamed, named, slice, subscript } from './elements';
import { alike, dyadic, leading, monadic } from './operators';
import { timers } from './outside';
import { bytesIn } from './retyping';
import type { Scope } from './scope';
import { resolveType, typeNamed } from './specifiers';
import {
  ANY_CHANNEL,
  channelIn,
  elementTypeOf,
  isData,
  OPEN,
  recordIn,
  rowOf,
  scalar,
  scalarIn,
  showType,
  type Type,
} from './types';
import { plain } from './words';

const INT = scalar('INT');

function integerType(type: Type | undefined): Type | undefined {
  const base = type?.sizes.length === 0 ? scalarIn(type) : undefined;
  return base && base !== 'BOOL' ? type : undefined;
}

function converted(block: Block, type: Type, operand: Expression, scope: Scope, span: Span): Denotation {
  const base = type.sizes.length === 0 ? scalarIn(type) : undefined;
  if (!base)
    return {
      ...conform(block, block.denote(operand, scope, wantFor(type)), type, scope, operand.span),
      writable: false,
    };
  const value = coerce(
    block,
    asWord(block.denote(operand, scope), operand.span),
    base,
    scope.traits.dialect,
    'written',
  );
  return { kind: 'word', value: { ...value, span }, type };
}

function number(
  block: Block,
  syntax: ExpressionOf<'number' | 'pattern' | 'byte'>,
  scope: Scope,
  context?: Type,
): Denotation {
  const { kind, value, span } = syntax;
  const written = syntax.type && resolveType(block, syntax.type, scope);
  if (written && !integerType(written)) return converted(block, written, { ...syntax, type: undefined }, scope, span);
  const type =
    written ?? ((scope.traits.dialect === 2 && integerType(context)) || (kind === 'byte' ? scalar('BYTE') : INT));
  return {
    kind: 'word',
    type,
    value: new Arithmetic(block.words, scalarIn(type) ?? 'INT', span).literal(value, kind === 'pattern'),
  };
}

function table(block: Block, syntax: ExpressionOf<'table'>, scope: Scope, want: Want): Denotation {
  const { items, span } = syntax;
  const written = syntax.type && resolveType(block, syntax.type, scope);
  const type = written ?? want.literal;
  const kept = (item: Denotation): Denotation => (want.fixed ? frozen(block, 'an item of a table', item) : item);
  const record = type?.sizes.length === 0 && recordIn(type);
  if (record) {
    if (items.length !== record.fields.length)
      reject(span, `the record \`${record.name}\` has ${record.fields.length} field(s), but this has ${items.length}`);
    const fields = record.fields.map(({ type: own }, at) =>
      kept(
        conform(
          block,
          block.denote(items[at], scope, { ...wantFor(own), fixed: want.fixed }),
          own,
          scope,
          items[at].span,
        ),
      ),
    );
    return { kind: 'record', type, fields };
  }
  const [outside, literal] = [want.outside, type].map((each) => (each?.sizes.length ? elementTypeOf(each) : undefined));
  const values = alike(block, items, scope, { outside, literal, fixed: want.fixed });
  const element = (written && literal) || (values.length > 0 ? leading(values).type : (literal ?? INT));
  const checked = values.map((value, at) => {
    const { span: where } = items[at];
    if (isData(element)) return kept(conform(block, value, element, scope, where));
    const [wanted, found] = [element, value.type].map((each) => channelIn(each)?.protocol?.key);
    const fits =
      typeof value.type.base === typeof element.base && !isData(value.type) && (wanted ?? found) === (found ?? wanted);
    return fits && sizesAgree(element, value.type) ? value : rejectType(element, value, where);
  });
  const row = tableOf(block.words, checked, element, span);
  if (element.sizes.includes(undefined)) reject(span, 'the rows of a table need sizes that are constants');
  return written ? conform(block, row, written, scope, span) : row;
}

/** The type that the operand names, if it names one. */
function typeIn(block: Block, operand: Expression | TypeSyntax, scope: Scope): Type | undefined {
  if (!('kind' in operand)) return resolveType(block, operand, scope);
  return operand.kind === 'name' && scope.find(operand.text)?.kind === 'type' ? typeNamed(operand, scope) : undefined;
}

function size(block: Block, operand: Expression, scope: Scope, span: Span): Expr {
  const [known] = typeIn(block, operand, scope)?.sizes ?? [];
  if (known !== undefined) return constant(BigInt(known), span);
  const isChannel = operand.kind === 'name' && block.context.surroundings.outsiders.get(operand.text)?.isChannel;
  const array = block.denote(operand, scope, { outside: rowOf(isChannel ? ANY_CHANNEL : OPEN) });
  return { ...asRow(array, operand.span, 'has no SIZE').size(span), span };
}

function bytes(block: Block, { of, span }: ExpressionOf<'BYTESIN'>, scope: Scope): Expr {
  const type = typeIn(block, of, scope);
  if (type) return constant(bytesIn(block, type, span), span);
  const value = block.denote(of as Expression, scope);
  if (value.kind !== 'array') return constant(bytesIn(block, value.type, span), span);
  return plain('*', value.size(span), constant(bytesIn(block, elementTypeOf(value.type), span), span), span);
}

function offset(block: Block, { record: syntax, field, span }: ExpressionOf<'OFFSETOF'>, scope: Scope): Expr {
  const type = resolveType(block, syntax, scope);
  const record = recordIn(type) ?? reject(span, `${showType(type)} is not a record`);
  const before = { ...record, fields: record.fields.slice(0, fieldNamed(record, field)) };
  return constant(bytesIn(block, { base: before, sizes: [] }, span), span);
}

function applied(block: Block, syntax: ExpressionOf<'call' | 'valof'>, scope: Scope, { literal }: Want): Denotation {
  const { span } = syntax;
  const results = resultsOf(block, syntax, scope, [literal]);
  if (results?.length === 1) return results[0];
  if (results || syntax.kind === 'valof')
    return reject(span, `\`${excerpt(span, 30)}\` has ${results?.length} results, so it must stand alone after \`:=\``);
  const { name, args } = syntax;
  const type = typeNamed(name, scope);
  if (type && args.length === 1) return converted(block, type, args[0], scope, span);
  return scope.find(name.text)
    ? reject(name.span, `\`${name.text}\` is not a function`)
    : scope.rejectUnknown('function', name);
}

export function denote(block: Block, syntax: Expression, scope: Scope, want: Want): Denotation {
  const { span } = syntax;
  const { words } = block;
  switch (syntax.kind) {
    case 'number':
    case 'pattern':
    case 'byte':
      return number(block, syntax, scope, want.literal);
    case 'truth':
      return word(constant(syntax.value, span), 'BOOL');
    case 'extreme': {
      const type =
        integerType(resolveType(block, syntax.of, scope)) ?? reject(span, 'only an integer type has extremes');
      return {
        kind: 'word',
        type,
        value: constant(words.extremesOf(scalarIn(type) ?? 'INT')[Number(syntax.positive)], span),
      };
    }
    case 'string': {
      const items = syntax.bytes.map((byte) => word(constant(byte, span), 'BYTE'));
      const text: Row = { ...tableOf(words, items, scalar('BYTE'), span), bytes: 'string' };
      return syntax.type ? conform(block, text, resolveType(block, syntax.type, scope), scope, span) : text;
    }
    case 'table':
      return table(block, syntax, scope, want);
    case 'name':
      return named(block, syntax, scope, want);
    case 'TIME':
      return timers({ base: 'TIMER', sizes: [] });
    case 'NOW':
      words.timers.add(span);
      return word(block.anyWord('the time', 'INT', span), 'INT');
    case 'subscript':
      return subscript(block, syntax, scope, want);
    case 'slice':
      return slice(block, syntax, scope, want);
    case 'directed':
      return directed(block, syntax, scope, want);
    case 'monadic':
      if (syntax.operator === 'SIZE') return word(size(block, syntax.operand, scope, span), 'INT');
      return monadic(block, syntax, scope, want.literal);
    case 'dyadic':
      return dyadic(block, syntax, scope, want.literal);
    case 'conversion': {
      const { base } = syntax.type;
      if (base && 'text' in base && !typeNamed(base, scope) && !scope.traits.missing)
        reject(syntax.operand.span, `expected an operator after \`${base.text}\`, since that is not a type`);
      return converted(block, resolveType(block, syntax.type, scope), syntax.operand, scope, span);
    }
    case 'call':
    case 'valof':
      return applied(block, syntax, scope, want);
    case 'BYTESIN':
      return word(bytes(block, syntax, scope), 'INT');
    case 'OFFSETOF':
      return word(offset(block, syntax, scope), 'INT');
  }
}
