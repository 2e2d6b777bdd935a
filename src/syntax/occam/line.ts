// Parses one logical line, and turns a failure into a cause.
import { reject } from '../../source/diagnostic';
import { closest } from '../../source/suggest';
import { type Token, TokenParser } from '../token-parser';
import { occamActions } from './actions';
import grammar from './grammar.ohm';
import { KEYWORDS } from './lexer';
import { UNSUPPORTED } from './unsupported';

type Rule = 'processLine' | 'choiceLine' | 'guardLine' | 'claimsLine' | 'headingLine' | 'declarationLine';

const BY_MARK: ReadonlyMap<string, string> = new Map([
  ['REAL', 'a floating-point number'],
  ['::', 'a counted array protocol'],
  ['??', 'an extended input'],
]);

let parser: TokenParser | undefined;

function rejectUnsupported({ text, span }: Token, construct: string | undefined): never {
  return reject(span, `${construct} (\`${text}\`) is not supported`, 'to check another PROC of the file, use --proc');
}

function wanted(expected: readonly string[]): string {
  if (expected.includes('SEQ') && expected.includes('WHILE')) return 'a process';
  if (expected.includes('NUMBER')) return 'an expression';
  const marks = [':=', '?', '!', '&', 'FOR', ')', ']', ':', 'IS'].filter((mark) => expected.includes(mark));
  const options = [...(expected.includes('NAME') ? ['a name'] : []), ...marks.slice(0, 3).map((mark) => `\`${mark}\``)];
  return options.join(' or ') || (expected.includes('=') && !expected.includes('+') ? '`=`' : 'the end of the line');
}

function complain(tokens: readonly Token[], at: number, expected: readonly string[]): never {
  const [first] = tokens;
  const [before, found] = [tokens[at - 1], tokens[at]];
  if (before?.kind === 'AFTER' && tokens[at - 2]?.kind === '?') rejectUnsupported(before, 'a timer');
  if (found?.kind === '(' && before?.kind === 'NAME' && at > 1) rejectUnsupported(before, 'a function call');
  if (found?.kind === 'FOR' && !['SEQ', 'PAR', 'ALT', 'IF', 'PRI'].includes(first.kind))
    rejectUnsupported(found, 'an array slice');
  if (found?.kind === ';' && tokens.some(({ kind }) => kind === 'CHAN'))
    rejectUnsupported(found, 'a sequential protocol');
  if (found?.kind === '[' && ['CHAN', 'OF'].includes(before?.kind)) rejectUnsupported(found, 'an array protocol');
  if (found && /^["“”'‘’]$/.test(found.kind)) reject(found.span, 'this quotation mark is never closed');
  const keyword = first.kind === 'NAME' && at <= 1 && closest(first.text, KEYWORDS);
  const help =
    found?.kind === '=' && expected.includes(':=')
      ? 'an assignment is written `:=`'
      : keyword
        ? `did you mean \`${keyword}\`?`
        : undefined;
  if (found) reject(found.span, `expected ${wanted(expected)}, but found \`${found.text}\``, help);
  return reject(before.span, `expected ${wanted(expected)} after \`${before.text}\`, but the line ends`, help);
}

export function parseLine<Tree>(tokens: readonly Token[], rule: Rule): Tree {
  // A timer says more than the `INT` or `CASE` beside it, so the table's order decides.
  const words = tokens.filter(({ kind }) => kind === 'UNSUPPORTED');
  for (const [word, construct] of words.length > 0 ? UNSUPPORTED : []) {
    const token = words.find(({ text }) => text.toUpperCase() === word);
    if (token) rejectUnsupported(token, construct);
  }
  const foreign = tokens.find(({ kind }) => BY_MARK.has(kind));
  if (foreign) rejectUnsupported(foreign, BY_MARK.get(foreign.kind));
  parser ??= new TokenParser(grammar, occamActions, complain);
  return parser.parse(tokens, rule);
}
