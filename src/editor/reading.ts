// Parses a file for an editor, and words what it defines.
import { lowerAsProgram, lowerAsSpecification } from '../calculator/lowering';
import type { Problem } from '../core/core';
import { lowerRefinement } from '../core/lowering/problem';
import { typeName } from '../logic/types';
import type { Options } from '../result/options';
import { type Diagnostic, InputError } from '../source/diagnostic';
import { excerpt, lineText, positionAt, type Source, type Span } from '../source/source';
import { parseLaws } from '../syntax/gcl/laws';
import { parseProgram, parseSpecification } from '../syntax/gcl/parse';
import { SyntaxErrors } from '../syntax/gcl/recovery';
import type { GclFile, TypeSyntax } from '../syntax/gcl/tree';
import { parseOccam } from '../syntax/occam/parse';
import { type Definition, Definitions } from './definitions';
import { type FileKind, kindOf } from './words';

export interface Reading {
  readonly kind: FileKind;
  readonly definitions: Definitions;
  /** For a `.gcl` or `.pre` file. */
  readonly file?: GclFile;
}

/** What the work gives, or why the text does not allow it. This thread has less stack than a check's. */
function attempt<T>(work: () => T): T | Diagnostic[] {
  try {
    return work();
  } catch (error) {
    if (error instanceof SyntaxErrors) return [...error.diagnostics];
    if (error instanceof InputError) return [error.diagnostic];
    if (error instanceof RangeError) return [];
    throw error;
  }
}

/** The reading, or the syntax errors. What an occam file includes may have any extension. */
export function read(source: Source): Reading | Diagnostic[] {
  const kind = kindOf(source.name) ?? 'occam';
  return attempt(() => {
    if (kind === 'occam') return { kind, definitions: new Definitions(source, parseOccam(source)) };
    if (kind === 'laws') return { kind, definitions: new Definitions(source, parseLaws(source)) };
    const file = kind === 'gcl' ? parseProgram(source) : parseSpecification(source);
    return { kind, file, definitions: new Definitions(source, file) };
  });
}

/** A file with its specification, if it has one, and the options of their check. */
export interface Pair {
  readonly first: GclFile;
  readonly second?: GclFile;
  readonly options: Options;
}

/** Nothing if a name or a type is wrong. */
export function problemOf({ first, second, options }: Pair): Problem | undefined {
  const lowered = attempt(() => {
    if (second) return lowerRefinement(first, second, { ...options, codeOnly: false });
    return (first.language === 'gcl' ? lowerAsProgram : lowerAsSpecification)(first, options);
  });
  return Array.isArray(lowered) ? undefined : lowered.problem;
}

/** The types that a check gives to a name: one for the global variable, or those of the locals. */
export function inferredTypes(name: string, isGlobal: boolean, pair: Pair): string[] {
  const { all = [] } = (problemOf(pair) ?? problemOf({ ...pair, second: undefined }))?.variables ?? {};
  const variables = all.filter((each) => each.name === name && (each.scope === 'global') === isGlobal);
  return [...new Set(variables.map(({ type }) => typeName(type)))];
}

function typeText(type: TypeSyntax): string {
  return 'element' in type ? `${type.kind} of ${typeText(type.element)}` : type.text;
}

const LONGEST_DEFINITION = 600;
const OPENING_WORDS: Readonly<Record<string, string>> = { value: 'const', variants: '', mu: 'mu' };

/** Where the `=` before the body of a procedure or a lemma stands. */
export function endOfHeader({ name, node, extent }: Definition): number {
  const body = (node.body as { readonly span?: Span } | undefined)?.span;
  if (!body) return extent.end + (name.span.source.text.slice(extent.end).match(/^[\s)}]*[)}]/)?.[0].length ?? 0);
  const header = name.span.source.text.slice(extent.start, body.start);
  // The body's span leaves out its first brackets and annotations, and the last clause may hold an `=` of its own.
  const clauses = [node.pre, node.post, node.bound ?? []].flat() as { readonly span: Span }[];
  const from = Math.max(0, ...clauses.map(({ span }) => span.end - extent.start));
  const blanked = header.replace(/\/\/.*|--\s.*|\/\*[\s\S]*?\*\//g, (comment) => ' '.repeat(comment.length));
  return extent.start + blanked.indexOf('=', from);
}

/** How it is declared: a variable with its type, a procedure with its contract, a function whole. */
export function signatureOf(definition: Definition, kind: FileKind): string {
  const { name, node, extent } = definition;
  const { source } = name.span;
  if (kind === 'occam') return lineText(source, positionAt(source, name.span.start).line).replace(/--.*/, '').trim();
  const word = OPENING_WORDS[definition.kind] ?? (node.kind ? String(node.sort ?? node.kind) : '');
  const lead = [node.ghost && 'ghost', node.private && 'private', word].filter(Boolean).join(' ');
  const isShown = ['function', 'type', 'value', 'variants'].includes(definition.kind);
  const isRoutine = definition.kind === 'proc' || definition.kind === 'lemma';
  if (!isShown && !isRoutine)
    return `${lead} ${name.text}${node.type ? ` : ${typeText(node.type as TypeSyntax)}` : ''}`.trim();
  const closing = definition.children.length > 0 && definition.kind === 'variants' ? ')' : '';
  const span = { source, start: extent.start, end: isRoutine ? endOfHeader(definition) : extent.end };
  const text = source.text.slice(span.start, span.end).trimEnd() + closing;
  return `${lead} ${text.length > LONGEST_DEFINITION ? excerpt(span, LONGEST_DEFINITION) : text}`.trim();
}

/** The lines of comment just above a definition that starts its line. */
export function commentOn({ name: { span }, scope }: Definition): string {
  const lines: string[] = [];
  for (let line = positionAt(span.source, span.start).line - 1; line > 0 && !scope; line--) {
    const [, comment] = lineText(span.source, line).match(/^\s*(?:\/\/|--)+\s?(.*)/) ?? [];
    if (comment === undefined) break;
    lines.unshift(comment);
  }
  return lines.join('\n');
}
