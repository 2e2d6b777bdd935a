// Hover, go-to-definition, the outline and completion: all that goes by the names in a file.
import { resolve } from 'node:path';
import * as lsp from 'vscode-languageserver';
import { lawLines, lawNames } from '../check/split';
import { includedFiles } from '../core/lowering/includes';
import type { Definition } from '../editor/definitions';
import { commentOn, inferredTypes, signatureOf } from '../editor/reading';
import { BUILT_INS, type FileKind, KEYWORDS, namePattern, typesOf } from '../editor/words';
import { showJson } from '../report/run-text';
import type { Counterexample, JsonState } from '../result/run';
import { isFile } from '../source/files';
import { lineText, offsetAt, positionAt } from '../source/source';
import type { Document } from './document';
import type { Findings } from './findings';
import type { Workspace } from './workspace';

const { SymbolKind: Symbols, CompletionItemKind: Items } = lsp;

/** By the kind of a definition. Any other is a variable. */
const ICONS: readonly (readonly [kinds: RegExp, lsp.SymbolKind, lsp.CompletionItemKind])[] = [
  [/^(function|lemma)$/, Symbols.Function, Items.Function],
  [/^(proc|mu)$/, Symbols.Method, Items.Method],
  [/^(type|record|protocol)$/, Symbols.Struct, Items.Struct],
  [/^variants$/, Symbols.EnumMember, Items.EnumMember],
  [/^fields$/, Symbols.Field, Items.Field],
  [/^(const|value|abbreviation)$/, Symbols.Constant, Items.Constant],
  [/^/, Symbols.Variable, Items.Variable],
];

function iconsOf({ kind }: Definition): (typeof ICONS)[number] {
  return ICONS.find(([kinds]) => kinds.test(kind)) as (typeof ICONS)[number];
}

interface Word {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly line: number;
}

function valuesOf(
  name: string,
  { initial, steps, final, trace = [] }: Counterexample,
  isHere: (step: { file: string; line: number }) => boolean,
): string[] {
  const valueIn = (state: JsonState = {}): string | undefined =>
    Object.hasOwn(state, name) ? `\`${showJson(state[name])}\`` : undefined;
  let value = valueIn(initial);
  let shown = value;
  const visits = steps.flatMap((step) => {
    value = valueIn(step.changes) ?? value;
    if (value === shown || !isHere(step)) return [];
    shown = value;
    return `${value} after step ${step.number}`;
  });
  const passed = trace.filter(({ channel }) => channel === name).map((event) => event.value);
  const last = valueIn(final) ?? value;
  return [
    valueIn(initial) && `${valueIn(initial)} at the start`,
    ...(visits.length > 4 ? [...visits.slice(0, 2), '…', ...visits.slice(-2)] : visits),
    last && `${last} at the end`,
    passed.length > 0 && `\`${showJson(passed)}\` has passed on it`,
  ].filter((part) => typeof part === 'string');
}

export class Names {
  private readonly kind: FileKind;
  private others?: Document[];

  constructor(
    private readonly workspace: Workspace,
    private readonly document: Document,
    private readonly findings: Findings,
  ) {
    this.kind = document.kind ?? 'gcl';
  }

  definition(position: lsp.Position): lsp.Location | null {
    const word = this.wordAt(position);
    if (!word) return null;
    const found = this.lookUp(word);
    if (found) return { uri: found.document.uri, range: found.document.spanInReading(found.definition.name.span) };
    // A variable that is not declared comes into being where it is first mentioned.
    const mention = this.document.reading?.definitions.mentions.get(word.text);
    return mention ? { uri: this.document.uri, range: this.document.spanInReading(mention.span) } : null;
  }

  hover(position: lsp.Position): lsp.Hover | null {
    const word = this.wordAt(position);
    const { line } = positionAt(this.document.source, this.document.offsetAt(position));
    const about = word ? this.describe(word) : [];
    const sentences = this.findings.marks().find((mark) => mark.line === line)?.sentences ?? [];
    const parts = about.length > 0 ? about : sentences;
    if (parts.length === 0) return null;
    const range = word && { start: this.document.positionAt(word.start), end: this.document.positionAt(word.end) };
    return { contents: { kind: 'markdown', value: parts.join('\n\n') }, range };
  }

  outline(): lsp.DocumentSymbol[] {
    const { document, kind } = this;
    const symbolFor = (definition: Definition): lsp.DocumentSymbol[] => {
      if (/^(binders|replicator|counter)$/.test(definition.kind)) return [];
      return [
        {
          name: definition.name.text,
          detail: signatureOf(definition, kind).replace(/\s+/g, ' '),
          kind: iconsOf(definition)[1],
          range: document.spanInReading(definition.extent),
          selectionRange: document.spanInReading(definition.name.span),
          children: definition.children.flatMap(symbolFor),
        },
      ];
    };
    const file = document.reading?.file;
    const clauses = (file?.language === 'pre' ? file.clauses : []).map(({ kind: name, span }) => {
      const range = document.spanInReading(span);
      return { name: name === 'bare' ? 'predicate' : name, kind: Symbols.Boolean, range, selectionRange: range };
    });
    const lines = kind === 'laws' ? lawLines(document.source) : [];
    const laws = (kind === 'laws' ? lawNames(document.source) : []).map((name, at) => {
      const range = document.rangeOf({ line: lines[at], endLine: lines[at], endColumn: Infinity });
      return { name: name || 'law', kind: Symbols.Boolean, range, selectionRange: range };
    });
    return [...(document.reading?.definitions.outline.flatMap(symbolFor) ?? []), ...clauses, ...laws];
  }

  completions(position: lsp.Position): lsp.CompletionItem[] {
    const { document, kind } = this;
    const word = this.wordAt(position);
    const offset = document.inReading(word?.start ?? document.offsetAt(position));
    const items = new Map<string, lsp.CompletionItem>();
    const offer = (label: string, icon: lsp.CompletionItemKind, detail?: string): void => {
      if (!items.has(label)) items.set(label, { label, kind: icon, detail });
    };
    for (const each of [document, ...this.related()]) {
      const { reading } = each;
      if (!reading) continue;
      const { all, mentions, source } = reading.definitions;
      // What is being typed lies just past the end of the scope that it is meant for.
      const holds = ({ scope }: Definition): boolean =>
        !scope || (each === document && scope.start <= offset && /^[\s;]*$/.test(source.text.slice(scope.end, offset)));
      for (const definition of all.filter(holds).reverse())
        offer(definition.name.text, iconsOf(definition)[2], signatureOf(definition, reading.kind).replace(/\s+/g, ' '));
      const known = new Set([...all.map(({ name }) => name.text), ...typesOf(reading.kind), ...BUILT_INS.keys()]);
      const isName = new RegExp(`^${namePattern(kind)}$`, 'u');
      for (const [name, { span }] of mentions)
        if (!known.has(name) && isName.test(name) && (each !== document || span.start !== offset))
          offer(name, Items.Variable);
    }
    if (kind !== 'occam') for (const [name, [form]] of BUILT_INS) offer(name, Items.Function, form);
    for (const type of typesOf(kind)) offer(type, Items.TypeParameter);
    for (const keyword of KEYWORDS[kind]) offer(keyword, Items.Keyword);
    return [...items.values()];
  }

  private wordAt(position: lsp.Position): Word | undefined {
    const { source } = this.document;
    const offset = this.document.offsetAt(position);
    const { line } = positionAt(source, offset);
    const lineStart = offsetAt(source, { line, column: 1 });
    for (const { 0: text, index } of lineText(source, line).matchAll(new RegExp(namePattern(this.kind), 'gu'))) {
      const start = lineStart + index;
      if (start <= offset && offset <= start + text.length) return { text, start, end: start + text.length, line };
    }
    return undefined;
  }

  /** The other files of its checks, and all that any of them includes. */
  private related(): Document[] {
    if (this.others) return this.others;
    const { jobs, results } = this.findings;
    const paths = [this.document.path, ...jobs.flatMap((job) => job.paths).filter(isFile)];
    const folders = jobs[0]?.request.options.include;
    const included = paths.filter((path) => /\.(gcl|pre)$/i.test(path)).flatMap((path) => includedFiles(path, folders));
    const all = [...paths, ...included, ...results.flatMap(({ includes = [] }) => includes)].map((path) =>
      resolve(path),
    );
    this.others = [...new Set(all)].slice(1).flatMap((path) => this.workspace.documentAt(path) ?? []);
    return this.others;
  }

  private lookUp({ text, start }: Word): { document: Document; definition: Definition } | undefined {
    const { document } = this;
    const own = document.reading?.definitions.visibleAt(text, document.inReading(start));
    if (own) return { document, definition: own };
    for (const other of this.related()) {
      const definition = other.reading?.definitions.visibleAt(text, -1);
      if (definition) return { document: other, definition };
    }
    return undefined;
  }

  /** The types that a check gives to a variable that is declared with none. */
  private typesOf(name: string, isGlobal: boolean): string[] {
    const pair = this.findings.pair();
    return pair ? inferredTypes(name, isGlobal, pair) : [];
  }

  private describe(word: Word): string[] {
    const code = (text: string, kind = this.kind): string => `\`\`\`${kind}\n${text}\n\`\`\``;
    const { definition, document } = this.lookUp(word) ?? {};
    const builtIn = this.kind !== 'occam' && BUILT_INS.get(word.text);
    const isUntyped = !definition || (/^(local|binders|counter)$/.test(definition.kind) && !definition.node.type);
    const isMentioned = this.document.reading?.definitions.mentions.has(word.text);
    const types = isUntyped && isMentioned && this.kind !== 'occam' ? this.typesOf(word.text, !definition) : [];
    const signature = definition ? signatureOf(definition, document?.reading?.kind ?? this.kind) : `var ${word.text}`;
    const counterexample = this.findings.results.find((result) => result.counterexample)?.counterexample;
    const isHere = ({ file, line }: { file: string; line: number }): boolean =>
      line === word.line && resolve(file) === this.document.path;
    const values = counterexample && definition?.kind !== 'binders' ? valuesOf(word.text, counterexample, isHere) : [];
    if (!definition && types.length === 0 && values.length === 0) return builtIn ? [code(builtIn[0]), builtIn[1]] : [];
    return [
      definition || types.length > 0 ? code(signature + (types.length > 0 ? ` : ${types.join(' or ')}` : '')) : '',
      definition ? commentOn(definition) : '',
      values.length > 0 ? `In the counterexample: ${values.join(', ')}.` : '',
    ].filter(Boolean);
  }
}
