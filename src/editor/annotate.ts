// Where inferred annotations go in the text of a program.

import { annotationOf } from '../report/marks';
import type { Inferred } from '../result/result';
import { lineText, offsetAt, positionAt, type Span } from '../source/source';
import type { Syntax } from './definitions';
import { endOfHeader, type Pair, problemOf, type Reading, read } from './reading';

/** In offsets of the source. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface Placed {
  readonly inferred: Inferred;
  /** Where it reads as part of the text. */
  readonly offset: number;
  /** Missing if it cannot be written. */
  readonly edit?: Edit;
}

/** A loop, or a procedure with the end of its header. */
interface Owner {
  readonly node: Syntax;
  readonly start: number;
  readonly header?: number;
}

function ownersIn({ definitions }: Reading): Owner[] {
  const loops = definitions.nodes.filter((node) => 'invariants' in node);
  const procedures = definitions.all.filter(({ node }) => 'post' in node && node.body);
  return [
    ...loops.map((node) => ({ node, start: (node.span as Span).start })),
    ...procedures.map((each) => ({ node: each.node, start: each.name.span.start, header: endOfHeader(each) })),
  ];
}

function editFor(inferred: Inferred, { node, start, header }: Owner, text: string): Edit {
  const annotation = annotationOf(inferred);
  const written =
    inferred.kind === 'bound' ? (node.bound as { readonly parts: { span: Span }[] } | undefined) : undefined;
  if (written) {
    const [first, last] = [written.parts[0].span, written.parts[written.parts.length - 1].span];
    return { start: first.start, end: last.end, text: inferred.text };
  }
  if (header !== undefined) return { start: header, end: header, text: `${annotation} ` };
  const before = text.slice(text.lastIndexOf('\n', start - 1) + 1, start);
  return { start, end: start, text: before.trim() === '' ? `${annotation}\n${before}` : `${annotation} ` };
}

/** One that has a remark speaks of values that the language has no name for, or of several turns at a time. */
function isWritable({ kind, text }: Inferred, { header }: Owner): boolean {
  return !text.includes('/*') && (kind === 'bound' || (kind === 'invariant') === (header === undefined));
}

/** An inferred annotation may use a name that only the checker has, such as the size of a tree. */
function keepsTextValid({ start, end, text }: Edit, pair: Pair): boolean {
  const { source } = pair.first;
  const edited = read({ ...source, text: source.text.slice(0, start) + text + source.text.slice(end) });
  const first = Array.isArray(edited) ? undefined : edited.file;
  // The two sides of a module do not lower as a pair, so for them the syntax is all that is tested.
  return first !== undefined && (problemOf({ ...pair, first }) !== undefined || problemOf(pair) === undefined);
}

/** Without `pair`, whose first file is that of `reading`, none has an edit. */
export function placeInferred(reading: Reading, all: readonly Inferred[], pair?: Pair): Placed[] {
  const { source, nodes } = reading.definitions;
  // Beside other processes, what is inferred holds at some of their points only.
  const owners = reading.kind === 'gcl' && !nodes.some(({ kind }) => kind === 'fork') ? ownersIn(reading) : [];
  return all.map((inferred) => {
    const { line, column } = inferred;
    const [owner, rival] = owners.filter(({ start }) => {
      const position = positionAt(source, start);
      return position.line === line && position.column === (column ?? position.column);
    });
    if (!owner || rival)
      return { inferred, offset: offsetAt(source, { line, column: 1 }) + lineText(source, line).length };
    const [offset, edit] = [owner.header ?? owner.start, editFor(inferred, owner, source.text)];
    return pair && isWritable(inferred, owner) && keepsTextValid(edit, pair)
      ? { inferred, offset, edit }
      : { inferred, offset };
  });
}
