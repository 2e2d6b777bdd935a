import { reject } from '../../source/diagnostic';
import { joinSpans, type Span } from '../../source/source';
import { foreignStatement } from './foreign';
import type { BoundSyntax, Command, Expression, Name, TypeSyntax } from './tree';

/** What can stand in a sequence: a command, or something that governs what follows it. */
export type Item =
  | Command
  | BoundSyntax
  | { readonly kind: 'invariant'; readonly condition: Expression; readonly bound?: BoundSyntax; readonly span: Span }
  | {
      readonly kind: 'locals';
      readonly names: readonly Name[];
      readonly type?: TypeSyntax;
      readonly ghost?: true;
      readonly span: Span;
    };

export interface Entry {
  readonly item: Item;
  readonly span: Span;
  readonly endsInSemicolon: boolean;
}

export const MISSING_SEMICOLON = 'a `;` is missing after this statement';

function isAnnotation({ kind }: Item): boolean {
  return kind === 'claim' || kind === 'assert' || kind === 'invariant' || kind === 'bound';
}

function checkSeparators(entries: readonly Entry[]): void {
  for (const [at, { item, span, endsInSemicolon }] of entries.entries()) {
    const next = entries[at + 1];
    if (!next || endsInSemicolon || isAnnotation(item) || isAnnotation(next.item)) continue;
    // Two words in a row read as a call and the next statement, though the first may be meant as a keyword.
    const foreign = item.kind === 'call' && foreignStatement(item.name.text);
    if (foreign) reject(span, foreign.message, foreign.help);
    reject({ ...span, start: span.end - 1 }, MISSING_SEMICOLON, 'put `;` between statements');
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
        ghost: item.ghost,
        body: inner,
        span: item.span,
      });
      reversed = [item.names.reduceRight(declare, body)];
    } else if (item.kind === 'invariant' || item.kind === 'bound') {
      const loop = reversed.pop();
      if (loop?.kind !== 'do' && loop?.kind !== 'for')
        reject(item.span, `this ${item.kind} has no loop`, 'put it just before `do`, `while` or `for`');
      const bound = item.kind === 'bound' ? item : item.bound;
      if (bound && loop.bound) {
        reject(loop.bound.span, 'this loop already has a bound', 'list the parts in one: `{ bound e, f }`');
      }
      const invariants = item.kind === 'bound' ? loop.invariants : [item.condition, ...loop.invariants];
      reversed.push({ ...loop, invariants, bound: bound ?? loop.bound });
    } else reversed.push(item);
  }
  return sequenceOf(reversed.reverse(), entries[0].span);
}
