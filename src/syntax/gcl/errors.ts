// Turns the parser's furthest failure into a cause and a likely fix.
import { reject } from '../../source/diagnostic';
import { positionAt, type Span } from '../../source/source';
import { closest } from '../../source/suggest';
import type { Token } from '../token-parser';
import { foreignSpelling, foreignStatement } from './foreign';
import { RESERVED } from './lexer';

const CLOSERS = ['od', 'fi', 'end', ')', ']', '}', '|>', '⟩'];
const PAIRS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}', '<|': '|>', '⟨': '⟩', do: 'od' };
const DECLARING = ['var', 'const', 'type', 'function', 'proc'];
const KEYWORDS = [
  ...RESERVED,
  ...`always assert atomic await bound changes const coupling ever for function ghost include inv lemma local module post
  pre proc return returns type var whenever`.split(/\s+/),
];
/** One of these is a near miss of too many names. */
const SHORTEST_GUESSED = 4;

export function rejectAssume(span: Span): never {
  return reject(
    span,
    'there is no `assume`: an assumption belongs in the `pre` of the specification',
    'to make a claim, use `assert`',
  );
}

/** The innermost token before `at` that still waits for `closer`. */
function opener(tokens: readonly Token[], at: number, closer: string): Token | undefined {
  const open: { token: Token; closer: string }[] = [];
  for (const [place, token] of tokens.slice(0, at).entries()) {
    const top = open.at(-1);
    const ownDo = token.kind === 'do' && top?.closer === '';
    if (ownDo || (token.kind === 'then' && top?.token.kind === 'if')) top.closer = 'end';
    else if (
      token.kind === 'while' ||
      token.kind === 'if' ||
      (token.kind === 'for' && tokens[place + 2]?.kind === 'in')
    )
      open.push({ token, closer: token.kind === 'if' ? 'fi' : '' });
    else if (Object.hasOwn(PAIRS, token.kind)) open.push({ token, closer: PAIRS[token.kind] });
    else if (['mu', 'proc', 'atomic'].includes(token.kind)) open.push({ token, closer: 'end' });
    else if (CLOSERS.includes(token.kind)) {
      const matching = open.findLastIndex((each) => each.closer === token.kind);
      open.length = Math.max(0, matching < 0 ? open.length - 1 : matching);
    }
  }
  return open.findLast((each) => each.closer === closer)?.token;
}

function describe(expected: readonly string[]): string {
  const wants = (kind: string): boolean => expected.includes(kind);
  if (wants('NUMBER')) return 'an expression';
  const afterOperand = wants('<=>');
  const marks = [
    'then',
    '->',
    ':=',
    '::',
    ...CLOSERS,
    'do',
    // These can also be names, so they are expected only where a name is not.
    ...(wants('NAME') ? [] : ['ever', 'of', 'in']).filter((word) => word !== 'in' || !afterOperand),
    ...(wants(']') ? [] : ['..']),
    ...(afterOperand ? [] : ['=', ':', '(', '[']),
  ].filter(wants);
  const options = [
    ...(wants('skip') ? ['a statement'] : wants('NAME') ? ['a name'] : []),
    ...marks.slice(0, 3).map((mark) => `\`${mark}\``),
  ];
  if (options.length > 0) return options.join(' or ');
  return afterOperand ? 'an operator' : expected.length > 0 ? `\`${expected[0]}\`` : 'the end of the file';
}

/** A name on the failing line that is nearly a keyword, such as `whlie` or `IF`. */
function misspeltKeyword(tokens: readonly Token[], at: number): { token: Token; keyword: string } | undefined {
  const last = Math.min(at, tokens.length - 1);
  const lineOf = ({ span }: Token): number => positionAt(span.source, span.start).line;
  for (let place = last; place >= Math.max(0, last - 12) && lineOf(tokens[place]) === lineOf(tokens[last]); place--) {
    const token = tokens[place];
    const standsAlone = ![':=', ',', '(', '[', "'", ')', '=', '<', '>', '+'].includes(tokens[place + 1]?.kind);
    const keyword = token.kind === 'NAME' && standsAlone && closest(token.text, KEYWORDS);
    if (!keyword) continue;
    const isCertain = keyword === token.text.toLowerCase();
    // A slip makes the parser fail at the word, or at the one after it. A keyword in capitals may be further back.
    if (isCertain || (place >= at - 1 && Math.max(keyword.length, token.text.length) >= SHORTEST_GUESSED))
      return { token, keyword };
  }
  return undefined;
}

export function complain(tokens: readonly Token[], at: number, possible: readonly string[]): never {
  // Where a statement may start, `do` is only one of those.
  const expected = possible.includes('skip') ? possible.filter((kind) => kind !== 'do') : possible;
  const [found, previous, next] = [tokens.at(at), at > 0 ? tokens[at - 1] : undefined, tokens.at(at + 1)];
  const wants = (kind: string): boolean => expected.includes(kind);
  const span = found?.span ?? tokens[at - 1].span;
  const foreign = foreignSpelling({ tokens, at, expected });
  if (foreign) reject(foreign.span, foreign.message, foreign.help);
  const statement =
    previous?.kind === 'NAME' && (wants(':=') || wants('(')) && !wants('<=>') && foreignStatement(previous.text);
  if (previous && statement && found?.kind !== '=') reject(previous.span, statement.message, statement.help);
  if (found?.kind === 'STRAY' || (found?.kind === 'STRING' && !wants('STRING'))) rejectCharacter(found);
  if (found?.kind === '=' && wants(':='))
    reject(span, 'an assignment is written `:=`, not `=`', 'replace `=` with `:=`');
  if (found?.kind === ':=' && previous && RESERVED.has(previous.kind)) rejectReserved(previous);
  if (found && RESERVED.has(found.kind) && wants('NAME') && [':=', ',', "'", ':'].includes(next?.kind ?? ''))
    rejectReserved(found);
  if (found?.kind === ':=' && wants('<=>'))
    reject(span, '`:=` cannot stand in an expression', 'to compare, write `=`; a program belongs in a .gcl file');
  if (found?.kind === "'" && wants(':='))
    reject(span, 'a program assigns to `x`, without a prime', 'primes belong in specifications');
  const misspelt = misspeltKeyword(tokens, at);
  if (misspelt)
    reject(misspelt.token.span, `\`${misspelt.token.text}\` is not a keyword`, `did you mean \`${misspelt.keyword}\`?`);
  // In mid-program the start of a declaration reads as something else, and fails a few tokens on.
  const declares = tokens
    .slice(Math.max(0, at - 7), at)
    .findLast((token, place, near) => DECLARING.includes(token.kind) && near[place + 1]?.kind === 'NAME');
  if (declares && (wants('skip') ? declares === tokens[at - 2] : wants('[') && previous?.kind === ':')) {
    reject(declares.span, 'declarations come first in a file', 'move this up, or use `local`');
  }
  const closer = wants('od') && wants('end') ? 'end' : CLOSERS.find(wants);
  const seen = found ? `\`${found.text}\`` : 'the end of the file';
  if (closer && !wants('NUMBER') && (!found || CLOSERS.includes(found.kind) || closer.length === 1)) {
    const open = opener(tokens, at, closer);
    const owner = open ? ` to close the \`${open.text}\` on line ${positionAt(span.source, open.span.start).line}` : '';
    reject(span, `expected \`${closer}\`${owner}, but found ${seen}`, `add the missing \`${closer}\``);
  }
  if (found && CLOSERS.includes(found.kind) && !closer && wants('skip') && !opener(tokens, at, found.kind)) {
    reject(span, `this \`${found.text}\` closes nothing`, 'remove it, or add what should open it');
  }
  const help =
    found?.kind === '=>' && wants('->')
      ? 'a guard ends in `->`'
      : wants('skip') && CLOSERS.includes(found?.kind ?? '')
        ? 'write `skip` to do nothing'
        : undefined;
  return reject(span, `expected ${describe(expected)}, but found ${seen}`, help);
}

function rejectReserved({ span, text }: Token): never {
  return reject(span, `\`${text}\` is a reserved word, so it cannot be a name`, 'choose another name');
}

function rejectCharacter({ span, text }: Token): never {
  const code = text.codePointAt(0) as number;
  const character = String.fromCodePoint(code);
  const shown = /[\p{C}\p{Z}]/u.test(character)
    ? `U+${code.toString(16).toUpperCase().padStart(4, '0')}`
    : `\`${character}\``;
  const help = /["“”]/.test(character)
    ? 'the language has no strings, but for the name of a file after `include`'
    : undefined;
  return reject({ ...span, end: span.start + character.length }, `the character ${shown} has no meaning here`, help);
}
