// `RETYPES` and `RESHAPES`: the same bits as another type. The lowest byte of a word comes first.
import { INT } from '../../logic/types';
import { reject } from '../../source/diagnostic';
import { excerpt, type Span } from '../../source/source';
import type { Scalar } from '../../syntax/occam/tree';
import { unsupported } from '../../syntax/occam/unsupported';
import { compare, constant, logical, reference } from '../build';
import type { Expr } from '../core';
import { Arithmetic, byPower } from './arithmetic';
import type { Block } from './block';
import { coerce } from './conversions';
import { assign } from './copying';
import {
  baseOf,
  type Denotation,
  elementOf,
  extentsOf,
  holding,
  type Row,
  subscripted,
  targetOf,
  valueIn,
  type Word,
  word,
} from './denotations';
import { type Local, mapParts, type Process } from './process';
import { isData, keyOf, recordIn, rowOf, scalar, scalarIn, showType, type Type } from './types';
import { allOf, compared, conditional, numberIn, plain, quotient, type Words } from './words';

function product(sizes: readonly Expr[], span: Span): Expr {
  return sizes.reduce((total, size) => plain('*', size, total, span), constant(1n, span));
}

function isDefined(value: Expr): Expr {
  return logical('holds', [compare(value, '=', value, value.span)], value.span);
}

function divided(kind: '/' | '%', value: Expr, by: Expr): Expr {
  const known = numberIn(by);
  return known && known > 0n
    ? quotient(kind, value, known)
    : { kind, division: 'euclidean', args: [value, by], type: INT, span: value.span };
}

/** The element at this position, when the rows of an array are laid end to end. */
function flatElement(source: Denotation, position: Expr, span: Span): Denotation {
  if (source.kind !== 'array') return source;
  const stride = product(extentsOf(source, span).slice(1), span);
  return flatElement(elementOf(source, divided('/', position, stride), span), divided('%', position, stride), span);
}

/** Words of the type `base`, laid over the words of `source`. */
class Overlay {
  private readonly own: Scalar;

  constructor(
    private readonly block: Block,
    private readonly source: Denotation,
    private readonly base: Scalar,
  ) {
    this.own = baseOf(source);
  }

  at(position: Expr, span: Span): Word {
    const [from, to] = [this.own, this.base].map((base) => this.block.words.bitsOf(base));
    return to < from ? this.part(position, from / to, span) : this.joined(position, to / from, span);
  }

  /** The bits of a word, as a number of 0 or more. */
  private bits(value: Expr, base: Scalar): Expr {
    if (base === 'BOOL') return coerce(this.block, word(value, base), 'BYTE', 2, 'written');
    return base === 'BYTE' ? value : byPower('%', value, this.block.words.bitsOf(base));
  }

  /** The word that starts at bit `low` of a number. */
  private field(number: Expr, low: number, base: Scalar, span: Span): Expr {
    const shifted = low === 0 ? number : byPower('/', number, low);
    const value = new Arithmetic(this.block.words, base === 'BOOL' ? 'BYTE' : base, span).wrapped(shifted);
    return base === 'BOOL' ? coerce(this.block, word(value, 'BYTE'), base, 2, 'written') : value;
  }

  private joined(position: Expr, count: number, span: Span): Word {
    const { own, base } = this;
    const width = this.block.words.bitsOf(own);
    const first = plain('*', position, constant(BigInt(count), span), span);
    const parts = Array.from({ length: count }, (_, at) =>
      flatElement(this.source, plain('+', first, constant(BigInt(at), span), span), span),
    ) as Word[];
    const total = this.total(
      parts.map(({ value }) => this.bits(value, own)),
      width,
      span,
    );
    const store: Word['store'] = (block, value, at) => {
      const bits = this.bits(value, base);
      assign(
        block,
        parts.map((part, k) => [part, word(this.field(bits, k * width, own, at), own), at]),
        at,
      );
    };
    return { ...word(this.field(total, 0, base, span), base), store };
  }

  /** The number whose digits, of `width` bits each, are these. The lowest comes first. */
  private total(digits: readonly Expr[], width: number, span: Span): Expr {
    return digits
      .map((digit, at) => plain('*', digit, constant(1n << BigInt(at * width), span), span))
      .reduce((sum, part) => plain('+', sum, part, span));
  }

  /** For a local word: the bytes that it has been given while it has no value as a whole. */
  private looseBytes(whole: Word, span: Span): Row | undefined {
    const { words } = this.block;
    const [place, size] = [targetOf(whole, span), words.bitsOf(this.own) / 8];
    if (place?.variable.scope !== 'local' || words.bitsOf(this.base) % 8 !== 0) return undefined;
    const root = reference(words.looseBytesOf(place.variable, size), span);
    return holding(
      place.indices.reduce((array, index) => subscripted(array, index, span), root),
      rowOf(scalar('BYTE'), size),
    ) as Row;
  }

  private part(position: Expr, count: number, span: Span): Word {
    const { own, base } = this;
    const width = this.block.words.bitsOf(base);
    const whole = flatElement(this.source, quotient('/', position, BigInt(count)), span) as Word;
    const which = quotient('%', position, BigInt(count));
    const number = (value: number): Expr => constant(BigInt(value), span);
    const either = (build: (low: number) => Expr): Expr =>
      Array.from({ length: count }, (_, at) => build(at * width)).reduceRight((rest, value, at) =>
        conditional(compared(which, '=', number(at), span), value, rest, span),
      );
    const value = either((low) => this.field(whole.value, low, base, span));
    const change = (block: Block, given: Expr, at: Span): void => {
      const difference = either((low) => {
        const old = byPower('%', byPower('/', whole.value, low), width);
        return plain('*', plain('-', this.bits(given, base), old, at), constant(1n << BigInt(low), at), at);
      });
      assign(block, [[whole, word(this.field(plain('+', whole.value, difference, at), 0, own, at), own), at]], at);
    };
    const loose = this.looseBytes(whole, span);
    if (!loose) return { ...word(value, base), store: change };

    const bytes = (first: Expr, bits: number): Word[] =>
      Array.from({ length: bits / 8 }, (_, at) => elementOf(loose, plain('+', first, number(at), span), span) as Word);
    const joined = (parts: readonly Word[], type: Scalar): Expr =>
      this.field(
        this.total(
          parts.map((part) => part.value),
          8,
          span,
        ),
        0,
        type,
        span,
      );
    const [mine, all] = [bytes(plain('*', which, number(width / 8), span), width), bytes(number(0), count * width)];
    const store: Word['store'] = (block, given, at) => {
      const [changed, gathered, complete] = [block.inner(), block.inner(), block.inner()];
      change(changed, given, at);
      assign(
        gathered,
        mine.map((byte, k) => [byte, word(this.field(this.bits(given, base), 8 * k, 'BYTE', at), 'BYTE'), at]),
        at,
      );
      assign(complete, [[whole, word(joined(all, own), own), at]], at);
      gathered.when(isDefined(joined(all, own)), complete.closed(at));
      block.steps.push({
        kind: 'if',
        condition: isDefined(whole.value),
        yes: changed.closed(at),
        no: gathered.closed(at),
        span: at,
      });
    };
    return { ...word(conditional(isDefined(whole.value), value, joined(mine, base), span), base), store };
  }
}

/** The subscripts of `source` must be fixed. `written` has the sizes that are no constants, and one may be left open. */
export function retyped(
  block: Block,
  source: Denotation,
  type: Type,
  span: Span,
  written: readonly (Expr | undefined)[] = [],
): Denotation {
  const { words } = block;
  const [from, to] = [source.type, type].map((each) => ({ ...each, sizes: [] }));
  const isSame = keyOf(from) === keyOf(to);
  if (!isSame && (recordIn(from) || recordIn(to))) throw unsupported(span, 'retyping a record');
  if (!isSame && !(isData(from) && isData(to))) throw unsupported(span, 'retyping a channel');
  const [have, need] = [from, to].map((each) => (isSame ? 1n : BigInt(words.bitsOf(scalarIn(each) ?? 'INT'))));
  if (have % need !== 0n && need % have !== 0n)
    reject(span, `a word of ${have} bits cannot be retyped as one of ${need}`, 'give --word-bits as 16, 32 or 64');

  if (valueIn(source) && source.type.sizes.slice(1).includes(undefined))
    throw unsupported(span, 'retyping rows of unknown size');

  const number = (value: number | bigint): Expr => constant(BigInt(value), span);
  const given = type.sizes.map((size, at) => (size === undefined ? written[at] : number(size)));
  const known = given.filter((extent) => extent !== undefined);
  if (given.length - known.length > 1) reject(span, `only one size of ${showType(type)} can be left open here`);
  const total = product([number(have), ...extentsOf(source, span)], span);
  const unit = product([number(need), ...known], span);
  const left = known.length === given.length ? plain('-', total, unit, span) : divided('%', total, unit);
  const mismatch = `\`${excerpt(span, 30)}\` does not have the size of ${showType(type)}`;
  if (numberIn(left)) reject(span, mismatch);
  const checks = [
    ...known.map((extent) => compared(number(0), '<=', extent, span)),
    compared(left, '=', number(0), span),
  ];
  block.require(allOf(checks, span), mismatch, span);
  const extents = given.map((extent) => extent ?? divided('/', total, unit));

  const overlay = new Overlay(block, source, scalarIn(to) ?? 'INT');
  const viewOf = ([size, ...inner]: readonly Expr[], offset: Expr, where: Span): Denotation => {
    if (!size) return { ...(isSame ? flatElement(source, offset, where) : overlay.at(offset, where)), type: to };
    const at = (index: Expr, use: Span): Denotation => {
      const inside = words.subscript(index, size, 'the subscript is outside the retyped array', use);
      return viewOf(inner, plain('+', offset, product([...inner, inside], use), use), use);
    };
    const sizes = [size, ...inner].map(numberIn).map((each) => (each === undefined ? undefined : Number(each)));
    return { kind: 'array', type: { ...to, sizes }, size: () => size, at };
  };
  return { ...viewOf(extents, number(0), span), writable: source.writable, direction: source.direction };
}

export function bytesIn(block: Block, type: Type, span: Span): bigint {
  const record = recordIn(type);
  if (!isData(type) || (record && !record.packed)) throw unsupported(span, 'a size that depends on the compiler');
  const each = record
    ? record.fields.reduce((sum, field) => sum + bytesIn(block, field.type, span), 0n)
    : BigInt(Math.ceil(block.words.bitsOf(scalarIn(type) ?? 'INT') / 8));
  return type.sizes.reduce((total, size) => total * BigInt(size ?? reject(span, 'an array needs a size here')), each);
}

/** Declares the loose bytes of each local beside it. */
export function withLooseBytes(process: Process, words: Words): Process {
  if (words.looseBytes.size === 0) return process;
  const inner = mapParts(process, (part) => withLooseBytes(part, words));
  if (inner.kind !== 'local') return inner;
  const added = inner.locals.flatMap(({ variable, shape }): Local[] => {
    const loose = words.looseBytes.get(variable);
    return loose ? [{ variable: loose.variable, shape: { base: 'BYTE', sizes: [...shape.sizes, loose.size] } }] : [];
  });
  return { ...inner, locals: [...inner.locals, ...added] };
}
