import { reject } from '../../source/diagnostic';
import { joinSpans, type Span } from '../../source/source';
import type { BoundSyntax, Command, Expression, Name, TypeSyntax } from './tree';

/** What can stand in a sequence: a command, or something that governs what follows it. */
export type Item =
  | Command
  | BoundSyntax
  | { readonly kind: 'invariant'; readonly condition: Expression; readonly span: Span }
  | { readonly kind: 'locals'; readonly names: readonly Name[]; readonly type?: TypeSyntax; readonly span: Span };

export interface Entry {
  readonly item: Item;
  readonly span: Span;
  readonly endsInSemicolon: boolean;
}

function isAnnotation({ kind }: Item): boolean {
  return kind === 'claim' || kind === 'assert' || kind === 'invariant' || kind === 'bound';
}

function checkSeparators(entries: readonly Entry[]): void {
  for (const [at, { item, span, endsInSemicolon }] of entries.entries()) {
    const next = entries[at + 1];
    if (!next || endsInSemicolon || isAnnotation(item) || isAnnotation(next.item)) continue;
    reject({ ...span, start: span.end - 1 }, 'a `;` is missing after this statement', 'put `;` between statements');
  }
}

function sequenceOf(parts: readonly Command[], fallback: Span): Command {
  if (parts.length <= 1) return parts[0] ?? { kind: 'skip', span: fallback };
  return { kind: 'sequence', parts, span: joinSpans(parts[0].span, parts[parts.length - 1].span) };
}

/** Gives each loop the annotations before it, and each `local` the rest of the sequence. */
export function buildSequence(entries: readonly Entry[]): Command {
  checkSeparators(entries);
  // From the end, so that what an item governs is already built.
  let reversed: Command[] = [];
  for (const { item } of entries.toReversed()) {
    if (item.kind === 'locals') {
      const body = sequenceOf(reversed.reverse(), item.span);
      const declare = (inner: Command, name: Name): Command => ({
        kind: 'local',
        name,
        type: item.type,
        body: inner,
        span: item.span,
      });
      reversed = [item.names.reduceRight(declare, body)];
    } else if (item.kind === 'invariant' || item.kind === 'bound') {
      const loop = reversed.pop();
      if (loop?.kind !== 'do') reject(item.span, `this ${item.kind} has no loop`, 'put it just before `do` or `while`');
      if (item.kind === 'bound' && loop.bound) {
        reject(loop.bound.span, 'this loop already has a bound', 'list the parts in one: `{ bound e, f }`');
      }
      reversed.push(
        item.kind === 'bound'
          ? { ...loop, bound: item }
          : { ...loop, invariants: [item.condition, ...loop.invariants] },
      );
    } else reversed.push(item);
  }
  return sequenceOf(reversed.reverse(), entries[0].span);
}
