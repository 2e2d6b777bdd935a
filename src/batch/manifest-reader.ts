// From the bytes of a manifest to its checked content, or to a message that names the line.
import { type Document, isMap, isNode, isScalar, isSeq, parseDocument, visit } from 'yaml';
import type { z } from 'zod';
import { encodingWarnings } from '../source/decode';
import { type Diagnostic, InputError, reject, rejectFile } from '../source/diagnostic';
import { readSource } from '../source/read';
import type { Source, Span } from '../source/source';
import { didYouMean } from '../source/suggest';
import { keysAt, MANIFEST, type Manifest } from './manifest-schema';

type Path = readonly PropertyKey[];

export interface ManifestFile {
  readonly manifest: Manifest;
  readonly warnings: readonly Diagnostic[];
  /** Where the value at a path is written, or else the nearest thing around it. */
  spanAt(path: Path): Span;
}

const QUOTE_GLOB = 'put quotes around a glob that starts with `*` or `{`';
/** A value between the curly quotes that a word processor puts in. */
const CURLY_QUOTED = /(?:“([^“”"\n]*)”|‘([^‘’'\n]*)’)(?= *(?:$|[,\]}#]))/gm;
/** YAML forbids tabs in an indent, so these are tried for their width. */
const TAB_WIDTHS = [2, 4, 8, 1];

const NAMING_KEYS = ['name', 'impl', 'spec', 'proc', 'spec-proc', 'include', 'observe', 'certificate'];

function spanOf(source: Source, [start, end]: readonly number[]): Span {
  return { source, start: Math.min(start, source.text.length), end: Math.min(end, source.text.length) };
}

function spanAt(source: Source, document: Document, path: Path, key?: string): Span {
  const node = document.getIn(path, true);
  const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && String(item.key) === key) : undefined;
  const found = pair?.key ?? node;
  if (isNode(found) && found.range) return spanOf(source, found.range);
  return path.length === 0 ? spanOf(source, [0, 0]) : spanAt(source, document, path.slice(0, -1));
}

function rejectIssue(source: Source, document: Document, issue: z.core.$ZodIssue): never {
  const { path } = issue;
  if (issue.code === 'unrecognized_keys') {
    const [key] = issue.keys;
    const { own, misplaced } = keysAt(path);
    const help = misplaced.includes(key)
      ? `put it under \`${path.length === 0 ? 'defaults' : 'options'}\``
      : (didYouMean(key, own) ?? `the keys here are ${own.filter((each) => !each.startsWith('no-')).join(', ')}`);
    reject(spanAt(source, document, path, key), `there is no key \`${key}\``, help);
  }
  const span = spanAt(source, document, path);
  const name = path.findLast((step) => typeof step === 'string');
  if (name === undefined) reject(span, `a manifest needs ${issue.message}`);
  if (name === 'checks' && path.length > 1) reject(span, `a check needs ${issue.message}`);
  reject(span, issue.input === undefined ? `\`${name}\` is missing` : `\`${name}\` takes ${issue.message}`);
}

/** YAML would read `1.10` as the number 1.1, and `007` as 7. */
function keepAsTyped(node: unknown): void {
  if (isScalar(node) && typeof node.value !== 'string' && node.value !== null) node.value = node.source;
}

function contentOf(source: Source, document: Document): unknown {
  const [error] = document.errors;
  if (error) {
    const help = error.code === 'BAD_ALIAS' || source.text[error.pos[0] - 1] === '}' ? QUOTE_GLOB : undefined;
    reject(spanOf(source, error.pos), `this is not valid YAML: ${error.message}`, help);
  }
  const anchors = new Set<string | undefined>();
  visit(document, {
    Value: (_, { anchor }) => void anchors.add(anchor),
    Pair(_, { key, value }) {
      if (isScalar(key) && NAMING_KEYS.includes(String(key.value)))
        for (const item of isSeq(value) ? value.items : [value]) keepAsTyped(item);
    },
    Alias(_, alias) {
      if (!anchors.has(alias.source))
        reject(spanOf(source, alias.range ?? [0, 0]), 'YAML reads this as a reference to an anchor', QUOTE_GLOB);
    },
  });
  return document.toJS({ maxAliasCount: 100_000 });
}

function interpret(source: Source): Omit<ManifestFile, 'warnings'> {
  let document: Document;
  let content: unknown;
  try {
    document = parseDocument(source.text, { prettyErrors: false, merge: true, logLevel: 'error' });
    content = contentOf(source, document);
  } catch (error) {
    if (error instanceof InputError) throw error;
    rejectFile(source.name, `this is not valid YAML: ${(error as Error).message}`);
  }
  const parsed = MANIFEST.safeParse(content, { reportInput: true });
  if (parsed.success) return { manifest: parsed.data, spanAt: (path) => spanAt(source, document, path) };
  // A misspelt key is also a missing one, and the slip is the better thing to show.
  const { issues } = parsed.error;
  return rejectIssue(source, document, issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]);
}

function withoutTabs(text: string, width: number): string {
  return text.replace(/^[ \t-]*\t/gm, (indent) =>
    [...indent].reduce((done, next) => done + (next === '\t' ? ' '.repeat(width - (done.length % width)) : next), ''),
  );
}

/** Curly quotes around a whole value are straightened. Those within one are part of it. */
function withStraightQuotes(text: string): string {
  if (!/[“‘]/.test(text)) return text;
  const starts = new Set<number | undefined>();
  visit(parseDocument(text, { logLevel: 'silent' }), { Scalar: (_, { range }) => void starts.add(range?.[0]) });
  return text.replace(CURLY_QUOTED, (quoted, double, single, at) => {
    if (!starts.has(at)) return quoted;
    return double === undefined ? `'${single}'` : `"${double}"`;
  });
}

export function readManifest(path: string): ManifestFile {
  const source = readSource(path);
  let complaint: InputError | undefined;
  for (const reading of new Set(TAB_WIDTHS.map((width) => withoutTabs(source.text, width)))) {
    try {
      return { ...interpret({ name: path, text: withStraightQuotes(reading) }), warnings: encodingWarnings(source) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // The reading that is at least YAML has the true complaint.
      if (!complaint || complaint.message.startsWith('this is not valid YAML')) complaint = error;
    }
  }
  throw complaint;
}
