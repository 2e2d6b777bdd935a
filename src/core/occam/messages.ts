// Inputs and outputs: the items of a message against the channel's protocol, tags, and timers.
import { reject } from '../../source/diagnostic';
import { excerpt, type Span } from '../../source/source';
import { didYouMean } from '../../source/suggest';
import type * as Syntax from '../../syntax/occam/tree';
import { unsupported } from '../../syntax/occam/unsupported';
import { compare, constant } from '../build';
import type { Expr } from '../core';
import { rejectRepeats } from '../lowering/declarations';
import type { Block } from './block';
import { asWord, coerce, conform, integer, rejectType, wantFor } from './conversions';
import { assign, requireWritable } from './copying';
import { declareAll } from './declarations';
import { baseOf, type Denotation, type DenotationOf, type End, sliceOf, word } from './denotations';
import { asRow } from './elements';
import { type Guard, inSequence, type Process, whole } from './process';
import { type Scope, tagName } from './scope';
import {
  ANY_CHANNEL,
  type Carried,
  channelIn,
  isData,
  isPlain,
  OPEN,
  type Protocol,
  rowOf,
  scalar,
  showItems,
  type Type,
  uniformBase,
} from './types';
import { Wire } from './wire';
import { allOf, both, compared } from './words';

type Speech = Syntax.Transfer | Syntax.CaseInput;

function variantIn(syntax: Syntax.Variant | Syntax.Scoped<Syntax.Variant>): Syntax.Variant {
  return syntax.kind === 'scoped' ? syntax.body : syntax;
}

/** The protocol of the tag that the message begins with, for a channel that has none of its own. */
function protocolByTag(syntax: Speech, scope: Scope): Protocol | undefined {
  const first = syntax.kind === 'caseInput' ? undefined : syntax.items[0].value;
  const tags =
    syntax.kind === 'caseInput'
      ? syntax.variants.map((each) => variantIn(each).tag.text)
      : syntax.kind === 'output' && first?.kind === 'name' && !scope.find(first.text)
        ? [first.text]
        : [];
  const protocols = tags
    .map((tag) => scope.find(tagName(tag)))
    .flatMap((each) => (each?.kind === 'protocol' ? (each.protocol ?? []) : []));
  return protocols.find(({ variants }) => tags.every((tag) => variants?.has(tag))) ?? protocols[0];
}

/** One message, on one of the channels that its element may be. */
class Message {
  private readonly protocol?: Protocol;
  private readonly wire: Wire;
  private readonly isInput: boolean;
  /** Whether the channel's name has a protocol here. If not, a message may be sent in pieces. */
  private readonly isWritten: boolean;

  constructor(
    block: Block,
    private readonly syntax: Speech,
    scope: Scope,
    channel: DenotationOf<'channel'>,
    end: End,
  ) {
    const { span } = syntax.channel;
    const kind = syntax.kind === 'output' ? 'output' : 'input';
    const direction = channel.direction ?? end.direction;
    if (direction && `${direction}put` !== kind)
      reject(span, `\`${excerpt(span)}\` is the ${direction}put end of a channel, so it cannot ${kind}`);
    const written = channelIn(channel.type)?.protocol;
    this.protocol = written ?? end.protocol ?? protocolByTag(syntax, scope);
    if (this.protocol && end.outsider) block.context.surroundings.giveProtocol(end.outsider, this.protocol, span);
    [this.isInput, this.isWritten] = [kind === 'input', written !== undefined];
    this.wire = new Wire(
      { ...end, port: { ...end.port, span } },
      kind,
      this.protocol,
      this.isWritten,
      scope.traits.dialect,
      syntax.span,
    );
  }

  /** What is passed as an item of this type: a value, or a place. */
  private operand(block: Block, syntax: Syntax.Expression, type: Type | undefined, scope: Scope): Denotation {
    const { span } = syntax;
    const isWord = !type || (type.sizes.length === 0 && typeof type.base === 'string');
    const operand = block.denote(syntax, scope, { ...wantFor(type), fixed: !isWord });
    if (this.isInput) requireWritable(operand, span);
    if (!isData(operand.type)) rejectType(type ?? scalar('INT'), operand, span);
    if (!type) return operand;
    if (isWord) return operand.kind === 'word' ? operand : rejectType(type, operand, span);
    return conform(block, operand, type, scope, span);
  }

  private counted(
    block: Block,
    { count, value, span }: Required<Syntax.Item>,
    carried: Carried | undefined,
    scope: Scope,
  ): void {
    const { words } = block;
    const base = carried?.count;
    const counter = asWord(this.operand(block, count, base && scalar(base), scope), count.span);
    const item = { range: [0n, words.extremesOf(base ?? this.wire.carrier)[1]] } as const;
    // The array may be a slice by the count, so it is looked at only once that has come.
    if (this.isInput) this.wire.pass(block, counter, base && scalar(base), count.span, item);
    const type = carried && rowOf({ ...carried.type, sizes: carried.type.sizes.slice(1) });
    const whole = type
      ? this.operand(block, value, type, scope)
      : block.denote(value, scope, { outside: rowOf(OPEN), fixed: true });
    if (this.isInput) requireWritable(whole, value.span);
    const array = asRow(whole, value.span, 'cannot follow `::`');
    if (baseOf(counter) === 'BOOL' || !isData(array.type))
      reject(span, 'a counted array is an integer, `::` and an array');
    const [zero, size] = [constant(0n, span), block.frozen('the count', counter.value)];
    const fits = allOf([compared(zero, '<=', size, span), compared(size, '<=', array.size(span), span)], span);
    block.require(fits, `the count is negative, or more than \`${excerpt(value.span, 30)}\` holds`, span);
    if (!this.isInput) this.wire.pass(block, { ...counter, value: size }, base && scalar(base), count.span, item);
    this.wire.pass(block, sliceOf(words, array, zero, size), type, value.span);
  }

  private item(block: Block, item: Syntax.Item, carried: Carried | undefined, scope: Scope): void {
    const { count, value, span } = item;
    if (carried && !carried.count !== !count)
      reject(span, `expected ${showItems([carried])} here`, carried.count && 'write the count, `::` and the array');
    if (count && value) this.counted(block, { count, value, span }, carried, scope);
    else this.wire.pass(block, value && this.operand(block, value, carried?.type, scope), carried?.type, span);
  }

  private items(
    block: Block,
    items: readonly Syntax.Item[],
    carried: readonly Carried[],
    what: string,
    scope: Scope,
    span: Span,
  ): void {
    if (items.length !== carried.length)
      reject(
        span,
        `${what} has ${carried.length} item(s)${carried.length > 0 ? `, ${showItems(carried)}` : ''}, but this has ${items.length}`,
      );
    for (const [at, item] of items.entries()) this.item(block, item, carried[at], scope);
  }

  private variantOf(block: Block, { text, span }: Syntax.Name): [Expr, readonly Carried[]] {
    const protocol = this.protocol as Protocol;
    const tags = [...(protocol.variants?.keys() ?? [])];
    const items =
      protocol.variants?.get(text) ??
      reject(
        span,
        `the protocol \`${protocol.name}\` has no tag \`${text}\``,
        didYouMean(text, tags) ?? `it has ${tags.join(', ')}`,
      );
    return [constant(block.words.numberOfTag(protocol, text) as bigint, span), items()];
  }

  private tagged(
    block: Block,
    { items: [first, ...rest], span }: Syntax.Transfer,
    protocol: Protocol,
    scope: Scope,
  ): void {
    if (this.isInput)
      reject(
        span,
        `\`${protocol.name}\` is a variant protocol, so its input needs \`CASE\``,
        'write `? CASE`, and the variants below it',
      );
    const name =
      first.value?.kind === 'name' && !first.count ? first.value : { text: excerpt(first.span), span: first.span };
    const [tag, carried] = this.variantOf(block, name);
    this.wire.send(block, tag, 'INT', block.words.tagsOf(protocol));
    this.items(block, rest, carried, `the variant \`${name.text}\``, scope, span);
  }

  private caseInput(block: Block, { variants, channel, span }: Syntax.CaseInput, outer: Scope): void {
    const { protocol } = this;
    const { words, context } = block;
    if (!protocol?.variants)
      reject(channel.span, `\`${excerpt(channel.span)}\` has no variant protocol, so it takes no \`CASE\``);
    rejectRepeats(
      variants.map((each) => variantIn(each).tag),
      'has two variants here',
    );
    const received = this.wire.receive(block, 'INT', words.tagsOf(protocol));
    const choices = variants.map((each) => {
      const [own, { tag, items, body, span: where }] = [block.inner(), variantIn(each)];
      const scope = each.kind === 'scoped' ? declareAll(own, each.declarations, outer.inner(), 'inner') : outer;
      const [number, carried] = this.variantOf(block, tag);
      this.items(own, items, carried, `the variant \`${tag.text}\``, scope, where);
      return {
        condition: compare(received, '=', number, where),
        yes: own.around(context.process(body, scope)),
        span: where,
      };
    });
    const unmatched = words.stop('no variant here has the tag that came', span);
    block.steps.push(choices.reduceRight<Process>((no, choice) => ({ kind: 'if', ...choice, no }), unmatched));
  }

  lower(block: Block, scope: Scope): void {
    const { syntax, protocol, isWritten } = this;
    if (syntax.kind === 'caseInput') this.caseInput(block, syntax, scope);
    else if (protocol?.variants) this.tagged(block, syntax, protocol, scope);
    else if (protocol && isPlain(protocol) && isWritten)
      for (const item of syntax.items) this.item(block, item, protocol.items[0], scope);
    else {
      const inPieces =
        !isWritten &&
        protocol &&
        (uniformBase(protocol) || (!this.isInput && syntax.items.length !== protocol.items.length));
      if (protocol && !inPieces)
        this.items(block, syntax.items, protocol.items, `the protocol \`${protocol.name}\``, scope, syntax.span);
      else for (const item of syntax.items) this.item(block, item, undefined, scope);
    }
  }
}

/** Time is not measured: a timer gives any value, and a delay only evaluates its end. */
function useTimer(block: Block, syntax: Syntax.Communication, scope: Scope): void {
  const { span } = syntax;
  block.words.timers.add(span);
  if (syntax.kind === 'delay') {
    const values = [integer(block, syntax.until, scope)];
    block.steps.push({ kind: 'assign', targets: [whole(block.local('the end of the delay'), span)], values, span });
    return;
  }
  if (syntax.kind !== 'input' || syntax.items.length > 1 || syntax.items[0].count)
    reject(span, 'a timer can only be read, or waited for', 'write `clock ? t` or `clock ? AFTER t`');
  const [{ value }] = syntax.items;
  if (!value) return;
  const place = asWord(block.denote(value, scope), value.span);
  requireWritable(place, value.span);
  place.outsider?.usedAs.add('INT');
  const time = coerce(block, word(block.anyWord('the time', 'INT', span), 'INT'), baseOf(place), scope.traits.dialect);
  assign(block, [[place, word(time, baseOf(place)), value.span]], span);
}

function partnerOf(
  block: Block,
  { kind, channel }: Syntax.Communication,
  scope: Scope,
): DenotationOf<'channel' | 'timer'> {
  const { span } = channel;
  const partner = block.denote(channel, scope, {
    outside: kind === 'delay' ? { base: 'TIMER', sizes: [] } : ANY_CHANNEL,
  });
  if (partner.kind === 'timer' || (partner.kind === 'channel' && kind !== 'delay')) return partner;
  if (partner.kind === 'array' && !isData(partner.type))
    reject(
      span,
      `\`${excerpt(span)}\` is an array of ${channelIn(partner.type) ? 'channels' : 'timers'}, so it needs a subscript`,
    );
  return reject(span, `\`${excerpt(span)}\` is not a ${kind === 'delay' ? 'timer' : 'channel'}`);
}

export function communication(block: Block, syntax: Syntax.Communication, scope: Scope): Process {
  const { span } = syntax;
  const partner = partnerOf(block, syntax, scope);
  if (partner.kind === 'timer') {
    useTimer(block, syntax, scope);
    return block.closed(span);
  }
  const choices = partner.ends.map((end) => {
    const own = block.inner();
    new Message(own, syntax as Speech, scope, partner, end).lower(own, scope);
    return { condition: end.when, yes: own.closed(span) };
  });
  const skip: Process = { kind: 'skip', span };
  return block.around(
    choices.reduceRight<Process>(
      (no, { condition, yes }) => (condition ? { kind: 'if', condition, yes, no, span } : yes),
      skip,
    ),
  );
}

/** The first word of the message is the guard. What comes before it is worked out in `block`, where `condition` holds. */
export function inputGuards(
  block: Block,
  syntax: Syntax.Communication,
  scope: Scope,
  { condition, span }: Pick<Guard, 'condition' | 'span'>,
  guarded: () => Process,
): Guard[] {
  const before = block.inner();
  const partner = partnerOf(before, syntax, scope);
  if (partner.kind === 'timer') {
    const isDelay = syntax.kind === 'delay';
    const until = isDelay ? integer(before, syntax.until, scope) : undefined;
    const own = block.inner();
    if (!isDelay) useTimer(own, syntax, scope);
    block.adopt(before, condition);
    block.words.timers.add(span);
    // The end of a delay matters only in that it must be defined.
    const isDefined = until && until.kind !== 'literal' ? compare(until, '=', until, span) : undefined;
    return [{ condition: both(condition, isDefined), body: own.around(guarded()), span }];
  }
  block.adopt(before, condition);
  return partner.ends.map((end) => {
    const [own, open] = [block.inner(), both(condition, end.when)];
    new Message(own, syntax as Speech, scope, partner, end).lower(own, scope);
    const at = own.steps.findIndex(({ kind }) => kind === 'alt');
    const first = own.steps[at];
    if (first?.kind !== 'alt') throw unsupported(span, 'a guard whose message may be empty');
    block.adopt(own, open, own.steps.slice(0, at));
    return {
      condition: open,
      input: first.guards[0].input,
      body: inSequence([...own.steps.slice(at + 1), guarded()], span),
      span,
    };
  });
}
