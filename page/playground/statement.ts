// An exercise's statement, from Markdown to elements. Markup in it stays text, and links and pictures lead nowhere.
import { Lexer, type Token, type Tokens } from 'marked';
import { element, list } from '../dom';

const TAGS = { paragraph: 'p', heading: 'h2', blockquote: 'blockquote', strong: 'b', em: 'i', del: 's' } as const;

function nodesOf(tokens: readonly Token[]): Node[] {
  return tokens.flatMap((token): Node | Node[] => {
    const inner = (): Node[] =>
      'tokens' in token && token.tokens ? nodesOf(token.tokens) : [new Text('text' in token ? token.text : '')];
    if (token.type in TAGS) return list(TAGS[token.type as keyof typeof TAGS], '', inner());
    if (token.type === 'codespan') return element('code', '', token.text);
    if (token.type === 'code' || token.type === 'table')
      return element('pre', '', 'text' in token ? token.text : token.raw);
    if (token.type === 'br') return element('br');
    if (token.type !== 'list') return inner();
    const items = (token as Tokens.List).items.map((item) => list('li', '', nodesOf(item.tokens)));
    return list(token.ordered ? 'ol' : 'ul', '', items);
  });
}

export function statementOf(markdown: string): Node[] {
  return nodesOf(Lexer.lex(markdown));
}
