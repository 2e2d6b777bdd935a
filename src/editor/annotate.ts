// Where inferred annotations go in the text of a program.

import { annotationOf } from '../report/marks';
import type { Inferred } from '../result/result';
import { offsetAt, positionAt, type Span } from '../source/source';
import type { BoundSyntax, GclFile } from '../syntax/gcl/tree';
import type { Syntax } from './definitions';
import { endOfHeader, type Pair, problemOf, type Reading, read } from './reading';

/** In offsets of the source. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface Placement {
  /** Each with the offset at which it reads as part of the text. */
  readonly hints: readonly { readonly inferred: Inferred; readonly offset: number }[];
  /** They write as many as can be written. Those at one offset go in this order. */
  readonly edits: readonly Edit[];
  readonly writesAll: boolean;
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

/** On a line of its own, if what it comes before starts one. */
function insertion(start: number, inserted: string, text: string): Edit {
  const before = text.slice(0, start).replace(/^.*\n/s, '');
  return { start, end: start, text: before.trim() === '' ? `${inserted}\n${before}` : `${inserted} ` };
}

function annotationEdit(inferred: Inferred, { node, start, header }: Owner, text: string): Edit {
  const { parts } = (inferred.kind === 'bound' && (node.bound as BoundSyntax | undefined)) || {};
  if (parts) return { start: parts[0].span.start, end: parts[parts.length - 1].span.end, text: inferred.text };
  const annotation = annotationOf({ ...inferred, ghosts: undefined });
  return header === undefined
    ? insertion(start, annotation, text)
    : { start: header, end: header, text: `${annotation} ` };
}

/** Statements cannot stand between a loop and its annotations. */
function ghostEdit(ghosts: string, { node, start }: Owner, text: string): Edit {
  const written = [node.invariants ?? [], node.bound ?? []].flat() as { readonly span: Span }[];
  const starts = written.filter(({ span }) => span.start < start).map(({ span }) => text.lastIndexOf('{', span.start));
  return insertion(Math.min(start, ...starts), ghosts, text);
}

/** Only the word `module` and the includes come before declarations. */
function declarationEdit(declarations: string, file: GclFile): Edit {
  const head = file.includes.at(-1)?.span ?? (file.language === 'gcl' ? file.module?.span : undefined);
  const text = declarations.replace(/;?$/, ';');
  if (!head) return { start: 0, end: 0, text: `${text}\n` };
  const start = head.end + (file.source.text.slice(head.end).match(/^\s*;/)?.[0].length ?? 0);
  return { start, end: start, text: `\n${text}` };
}

function editsFor(inferred: Inferred, owner: Owner, file: GclFile): Edit[] {
  const [{ ghosts, declarations }, { text }] = [inferred, file.source];
  return [
    ...(declarations ? [declarationEdit(declarations, file)] : []),
    ...(ghosts ? [ghostEdit(ghosts, owner, text)] : []),
    annotationEdit(inferred, owner, text),
  ];
}

/** One that has a remark speaks of several turns at a time, or of two programs together. */
function isWritable({ kind, text }: Inferred, { header }: Owner): boolean {
  return !text.includes('/*') && (kind === 'bound' || (kind === 'invariant') === (header === undefined));
}

export function edited(text: string, edits: readonly Edit[]): string {
  return edits
    .toSorted((a, b) => a.start - b.start)
    .reduceRight((so, edit) => so.slice(0, edit.start) + edit.text + so.slice(edit.end), text);
}

/** An inferred annotation may use a name that only the checker has. */
function keepTextValid(edits: readonly Edit[], pair: Pair): boolean {
  const { source } = pair.first;
  const reading = read({ ...source, text: edited(source.text, edits) });
  const first = Array.isArray(reading) ? undefined : reading.file;
  // Two modules do not lower as a pair, so for them the syntax is all that is tested.
  return first !== undefined && (problemOf({ ...pair, first }) !== undefined || problemOf(pair) === undefined);
}

/** Without `pair`, whose first file is that of `reading`, there are no edits. */
export function placeInferred(reading: Reading, all: readonly Inferred[], pair?: Pair): Placement {
  const { source, nodes } = reading.definitions;
  // Beside other processes, what is inferred holds at some of their points only.
  const owners = reading.kind === 'gcl' && !nodes.some(({ kind }) => kind === 'fork') ? ownersIn(reading) : [];
  const edits: Edit[] = [];
  let writesAll = true;
  const hints = all.map((inferred) => {
    const { line, column } = inferred;
    const fitting = owners.filter(({ start }) => {
      const position = positionAt(source, start);
      return position.line === line && position.column === (column ?? position.column);
    });
    const owner = fitting.length === 1 ? fitting[0] : undefined;
    const more = owner && pair && isWritable(inferred, owner) && editsFor(inferred, owner, pair.first);
    if (more && pair && keepTextValid([...edits, ...more], pair)) edits.push(...more);
    else writesAll = false;
    return { inferred, offset: owner?.header ?? owner?.start ?? offsetAt(source, { line, column: Infinity }) };
  });
  return { hints, edits, writesAll };
}
