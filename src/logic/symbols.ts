import type { SymbolSet } from '../result/calculation';

const UNICODE: Readonly<Record<string, string>> = {
  'forall ': '∀',
  'exists ': '∃',
  '<=>': '⇔',
  '=>': '⇒',
  or: '∨',
  and: '∧',
  'not ': '¬',
  '!=': '≠',
  '<=': '≤',
  '>=': '≥',
  '-': '−',
  '*': '×',
  '<|': '◁',
  '|>': '▷',
  '|~|': '⊓',
  in: '∈',
};

const LATEX: Readonly<Record<string, string>> = {
  'forall ': '\\forall ',
  'exists ': '\\exists ',
  '<=>': '\\Leftrightarrow',
  '=>': '\\Rightarrow',
  or: '\\lor',
  and: '\\land',
  'not ': '\\lnot ',
  '!=': '\\neq',
  '<=': '\\leq',
  '>=': '\\geq',
  '*': '\\times',
  '%': '\\bmod',
  '#': '\\#',
  '<|': '\\triangleleft',
  '|>': '\\triangleright',
  '|~|': '\\lor',
  'if ': '\\mathbf{if}\\ ',
  ' then ': '\\ \\mathbf{then}\\ ',
  ' else ': '\\ \\mathbf{else}\\ ',
  in: '\\in',
  '{': '\\{',
  '}': '\\}',
  '++': '\\mathbin{+\\!\\!+}',
  sum: '\\Sigma',
  count: '\\mathbf{count}\\',
  true: '\\mathit{true}',
  false: '\\mathit{false}',
  skip: '\\mathrm{II}',
  abort: '\\mathbf{true}',
};

/** An operator or a keyword, given as it is typed in ASCII. The Unicode spellings parse too. */
export function spell(symbol: string, symbols: SymbolSet): string {
  return { ascii: symbol, unicode: UNICODE[symbol], latex: LATEX[symbol] }[symbols] ?? symbol;
}

/** Text that is made of names, such as `count'`, `old(x)` or `array of int`. */
export function spellNames(text: string, symbols: SymbolSet): string {
  if (symbols !== 'latex') return symbols === 'unicode' ? text.replaceAll("'", '′') : text;
  return text.replace(/[\p{L}\p{M}\p{N}_]+| /gu, (word) => {
    if (word === ' ') return '\\ ';
    return /^[a-z]$/i.test(word) ? word : `\\mathit{${word.replaceAll('_', '\\_')}}`;
  });
}
