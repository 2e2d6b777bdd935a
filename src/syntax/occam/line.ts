// Parses one logical line, and turns a failure into a cause.
import { reject } from '../../source/diagnostic';
import { closest } from '../../source/suggest';
import { TokenParser } from '../token-parser';
import { declarationActions } from './actions/declarations';
import { expressionActions } from './actions/expressions';
import { processActions } from './actions/processes';
import grammar from './grammar.ohm';
import { KEYWORDS } from './keywords';
import type { Token } from './lexer';
import { resembled, unsupportedIn } from './unsupported';

type Rule = `${
  | 'process'
  | 'choice'
  | 'guard'
  | 'variant'
  | 'option'
  | 'result'
  | 'claims'
  | 'heading'
  | 'function'
  | 'protocol'
  | 'tagged'
  | 'type'
  | 'declaration'}Line`;

let parser: TokenParser | undefined;

function wanted(expected: readonly string[]): string {
  if (expected.includes('SEQ') && expected.includes('WHILE')) return 'a process';
  if (expected.includes('NUMBER')) return 'an expression';
  if (expected.includes('BOOL') && !expected.includes(':')) return 'a type';
  const marks = [':=', '?', '!', '&', 'FOR', ')', ']', ':', 'IS'].filter(
    (mark) => expected.includes(mark) && !(/[?!]/.test(mark) && expected.includes('+')),
  );
  const options = [...(expected.includes('NAME') ? ['a name'] : []), ...marks.slice(0, 3).map((mark) => `\`${mark}\``)];
  return options.join(' or ') || (expected.includes('=') && !expected.includes('+') ? '`=`' : 'the end of the line');
}

function complain(tokens: readonly Token[], at: number, expected: readonly string[]): never {
  const [first] = tokens;
  const [before, found] = [tokens[at - 1], tokens[at]];
  const foreign = resembled(tokens, at);
  if (foreign) throw foreign;
  if (found?.kind === 'MACRO') reject(found.span, `\`${found.text.slice(2)}\` has no value from a \`#DEFINE\``);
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
  const foreign = unsupportedIn(tokens);
  if (foreign) throw foreign;
  parser ??= new TokenParser(
    grammar,
    (own) => ({ ...expressionActions(own), ...declarationActions(own), ...processActions(own) }),
    complain,
  );
  return parser.parse(tokens, rule);
}
