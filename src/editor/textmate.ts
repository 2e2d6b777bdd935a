// Grammars for highlighting in VS Code, made from the same words as the playground's and as completion.
import { type FileKind, KEYWORDS, typesOf } from './words';

function anyOf(words: readonly string[], inner: string): string {
  return `(?<![\\w${inner}])(?:${words.join('|')})(?![\\w${inner}])`;
}

function patternsFor(kind: FileKind): object[] {
  if (kind === 'occam')
    return [
      { name: 'comment.line.double-dash', match: '--.*' },
      { name: 'string.quoted.double', match: '"(?:\\*.|[^"])*"' },
      { name: 'string.quoted.single', match: "'(?:\\*.|[^'])+'" },
      { name: 'constant.numeric', match: '(?<![\\w.])\\d+|#[\\dA-F]+\\b' },
      { name: 'keyword.control.directive', match: '#[A-Z]+' },
      { name: 'keyword.control', match: anyOf(KEYWORDS.occam, '.') },
      { name: 'storage.type', match: anyOf(typesOf(kind), '.') },
      { name: 'keyword.operator', match: ':=|[?!]' },
    ];
  // Most keywords may also be names.
  const unlessName = "(?!['′’]|\\s*:=)";
  return [
    { name: 'comment.line', match: '(?://|--+(?=\\s|$)).*' },
    { name: 'comment.block', begin: '/\\*', end: '\\*/' },
    { name: 'string.quoted.double', match: '"[^"]*"' },
    { name: 'constant.numeric', match: '(?<!\\w)\\d+' },
    { name: 'keyword.control', match: `${anyOf(KEYWORDS[kind], '')}${unlessName}|[∀∃∧∨¬]` },
    { name: 'storage.type', match: anyOf(typesOf(kind), '') + unlessName },
    { name: 'entity.name.function', match: '\\b[^\\W\\d]\\w*(?=\\()' },
    { name: 'keyword.operator', match: ':=|->|\\[\\]|\\|~\\||[→□▯⊓◁▷]' },
  ];
}

export function textMateGrammars(): Record<string, object> {
  const kinds = Object.keys(KEYWORDS) as FileKind[];
  return Object.fromEntries(kinds.map((kind) => [kind, { scopeName: `source.${kind}`, patterns: patternsFor(kind) }]));
}
