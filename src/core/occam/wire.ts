// Passes values over one channel, a word at a time. Each word is one event.
import { reject } from '../../source/diagnostic';
import type { Span } from '../../source/source';
import type { Dialect, Scalar } from '../../syntax/occam/tree';
import { constant, reference } from '../build';
import type { Expr, Target } from '../core';
import type { Block } from './block';
import { coerce } from './conversions';
import { assign, assignable } from './copying';
import {
  baseOf,
  type Denotation,
  type DenotationOf,
  type End,
  elementOf,
  fieldOf,
  type Row,
  targetOf,
  type Word,
  word,
} from './denotations';
import { type Item, type Port, whole } from './process';
import { elementTypeOf, type Protocol, recordIn, scalarIn, type Type, uniformBase } from './types';
import { compared, conditional, numberIn } from './words';

/** An array with more elements than this is passed by a loop. */
const MOST_LISTED = 8;
const TRUTHS: Item = {
  range: [0n, 1n],
  names: new Map([
    [0n, false],
    [1n, true],
  ]),
};

export class Wire {
  /** The type that the channel's words travel as. */
  readonly carrier: Scalar;
  /** Whether the other end keeps to `protocol` too, so that a word need not be checked as it arrives. */
  private readonly isTrusted: boolean;
  /** Whether the channel's words differ in type, so that the carrier says nothing of them. */
  private readonly isMixed: boolean;

  /** Without a `protocol`, each word is of the carrier's type, or is converted to it. */
  constructor(
    private readonly end: End,
    private readonly direction: 'input' | 'output',
    protocol: Protocol | undefined,
    /** Whether the text gives the channel's name its protocol. If not, integers of any size suit it. */
    private readonly isWritten: boolean,
    private readonly dialect: Dialect,
    private readonly span: Span,
  ) {
    this.carrier = end.port.channel.base;
    this.isTrusted = protocol !== undefined && protocol.key === end.protocol?.key;
    this.isMixed = this.isTrusted && !uniformBase(protocol as Protocol);
  }

  private portFor(block: Block, base: Scalar, item?: Item): Port {
    const own = base === this.carrier ? undefined : base === 'BOOL' ? TRUTHS : { range: block.words.rangeOf(base) };
    return item || own ? { ...this.end.port, item: item ?? own } : this.end.port;
  }

  /** `value` is of the type `base`, or missing for `ANY`. */
  send(block: Block, value: Expr | undefined, base: Scalar, item?: Item): void {
    const { carrier, span } = this;
    let sent = value;
    if (value && base !== carrier) {
      if (!this.isTrusted) sent = coerce(block, word(value, base), carrier, 2, 'free');
      else if (base === 'BOOL') sent = conditional(value, constant(1n, span), constant(0n, span), span);
    }
    block.steps.push({ kind: 'send', port: this.portFor(block, base, item), value: sent, span });
  }

  private input(block: Block, targets: readonly Target[], base: Scalar, item?: Item): void {
    const { span } = this;
    const input = { port: this.portFor(block, base, item), targets };
    block.steps.push({ kind: 'alt', guards: [{ input, body: { kind: 'skip', span }, span }], span });
  }

  /** The word that arrives, as one of the type `base`. */
  receive(block: Block, base: Scalar, item?: Item): Expr {
    const { carrier, span, end } = this;
    const variable = block.local(`the input from ${end.port.channel.name}`, { base: carrier, sizes: [] });
    this.input(block, [whole(variable, span)], base, item);
    const value = reference(variable, end.port.span);
    if (base === carrier) return value;
    if (!this.isTrusted) return coerce(block, word(value, carrier), base, 2, 'free');
    return base === 'BOOL' ? compared(value, '!=', constant(0n, span), span) : value;
  }

  private converts(from: Scalar, to: Scalar): boolean {
    return !this.isWritten && from !== 'BOOL' && to !== 'BOOL';
  }

  private output(block: Block, value: Word | undefined, written: Scalar | undefined, item?: Item): void {
    const { end, dialect, carrier } = this;
    const own = value ? baseOf(value) : carrier;
    const isTruth = own === 'BOOL';
    if (value) end.outsider?.usedAs.add(own === 'BYTE' || (isTruth && dialect === 1) ? 'INT' : own);
    const base = written ?? (this.isMixed ? own : carrier);
    const isFree = !written && !end.protocol ? isTruth || dialect === 2 : this.converts(own, base);
    this.send(block, value && coerce(block, value, base, dialect, isFree ? 'free' : 'implicit'), base, item);
  }

  private store(block: Block, place: Word | undefined, written: Scalar | undefined, item?: Item): void {
    const { end, dialect, carrier, span } = this;
    const base = written ?? carrier;
    if (!place) {
      this.input(block, [], base, item);
      return;
    }
    const own = baseOf(place);
    if (!place.outsider) end.outsider?.usedAs.add(own);
    if (!end.outsider) place.outsider?.usedAs.add(base === 'BOOL' ? 'BOOL' : 'INT');
    const target = targetOf(place, place.value.span);
    const arrivesAsIs = base === carrier || (this.isTrusted && base !== 'BOOL');
    if (target && target.type.kind !== 'nat' && arrivesAsIs && (own === base || (own === 'INT' && base === 'BYTE'))) {
      this.input(block, [assignable(block, target)], base, item);
      return;
    }
    const isFree = (!written && !end.protocol) || place.outsider !== undefined || this.converts(base, own);
    if (!isFree && dialect === 2 && own !== base && ![own, base].every((each) => each === 'INT' || each === 'BYTE'))
      reject(place.value.span, `the channel carries ${base} here, but this variable is ${own}`);
    const value = coerce(
      block,
      word(this.receive(block, base, item), base),
      own,
      dialect,
      isFree ? 'free' : 'implicit',
    );
    assign(block, [[place, word(value, own), place.value.span]], span);
  }

  /** Outputs the value, or inputs to it; if it is missing, that is `ANY`. `type` is what the protocol says it is. */
  pass(block: Block, value: Denotation | undefined, type: Type | undefined, span: Span, item?: Item): void {
    const own = type ?? value?.type;
    const record = own && recordIn(own);
    if (own && own.sizes.length > 0) {
      const array = value as Row | undefined;
      const element = (into: Block, index: Expr): void =>
        this.pass(into, array && elementOf(array, index, span), type && elementTypeOf(type), span);
      const size = array?.size(span) ?? constant(BigInt(own.sizes[0] ?? 0), span);
      const known = numberIn(size);
      // The first word stands outside any loop, so that it can be a guard.
      const listed = known === undefined ? 0n : known > MOST_LISTED ? 1n : known;
      for (let at = 0n; at < listed; at++) element(block, constant(at, span));
      if (listed !== known) block.repeat(listed, size, this.span, element);
    } else if (record) {
      for (const [at, field] of record.fields.entries())
        this.pass(block, value && fieldOf(value as DenotationOf<'record'>, at), type && field.type, span);
    } else {
      block.context.spend(span);
      const written = type && scalarIn(type);
      if (this.direction === 'output') this.output(block, value as Word | undefined, written, item);
      else this.store(block, value as Word | undefined, written, item);
    }
  }
}
