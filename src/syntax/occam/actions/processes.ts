// Builds the tree of a process's first line: one action for each of its rules in grammar.ohm.
import type { ActionDict, Node } from 'ohm-js';
import { reject } from '../../../source/diagnostic';
import type { Span } from '../../../source/source';
import type { TokenParser } from '../../token-parser';
import type {
  CaseInput,
  Claim,
  Communication,
  Delay,
  Expression,
  Guard,
  Item,
  Replicator,
  Transfer,
  Variant,
} from '../tree';
import { optional } from './expressions';

/** The first line of a construct. */
export interface Opening {
  readonly kind: 'SEQ' | 'PAR' | 'ALT' | 'IF';
  readonly replicator?: Replicator;
  readonly priority: boolean;
  readonly placed: boolean;
  readonly span: Span;
}

export function processActions(parser: TokenParser): ActionDict<unknown> {
  const whole = (line: Node, _end: Node): unknown => line.tree();
  return {
    processLine: whole,
    choiceLine: whole,
    guardLine: whole,
    variantLine: whole,
    optionLine: whole,
    resultLine: (_result, values, _end) => values.tree(),
    process_case(_case, selector) {
      return { kind: 'CASE', selector: selector.tree(), span: parser.span(this) };
    },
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
    construct(prefix, word, replicator): Opening {
      const kind = parser.token(word).kind as Opening['kind'];
      const mark = prefix.numChildren > 0 ? parser.token(prefix).kind : undefined;
      return {
        kind,
        replicator: optional(replicator),
        priority: mark === 'PRI',
        placed: mark === 'PLACED',
        span: parser.span(this),
      };
    },
    replicator_bracketed(name, _is, _open, start, _for, count, _close, _end): Replicator {
      return { name: name.tree(), start: start.tree(), count: count.tree(), span: parser.span(this) };
    },
    replicator_plain(name, _is, start, _for, count): Replicator {
      return { name: name.tree(), start: start.tree(), count: count.tree(), span: parser.span(this) };
    },
    communication_transfer(channel, mark, items): Transfer {
      const kind = parser.token(mark).kind === '?' ? 'input' : 'output';
      return { kind, channel: channel.tree(), items: items.tree(), span: parser.span(this) };
    },
    communication_case(channel, _mark, _case, variant): CaseInput {
      return { kind: 'caseInput', channel: channel.tree(), variants: variant.tree(), span: parser.span(this) };
    },
    communication_delay(channel, _mark, _after, until): Delay {
      return { kind: 'delay', channel: channel.tree(), until: until.tree(), span: parser.span(this) };
    },
    communication_wait(wait, _now, _after, until): Delay {
      const channel = { kind: 'TIME', span: parser.span(wait) } as const;
      return { kind: 'delay', channel, until: until.tree(), span: parser.span(this) };
    },
    variant(tag, _separators, items): Variant {
      const span = parser.span(this);
      return { kind: 'variant', tag: tag.tree(), items: items.tree(), body: { kind: 'SKIP', span }, span };
    },
    item_any: (word): Item => ({ span: parser.span(word) }),
    item_value(first, _mark, second): Item {
      const [array, span] = [optional<Expression>(second), parser.span(this)];
      return array ? { count: first.tree(), value: array, span } : { value: first.tree(), span };
    },
    guard(condition, _and, action): Guard {
      const input: Communication | undefined = action.tree();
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
