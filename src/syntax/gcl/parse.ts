import { InputError, rejectFile } from '../../source/diagnostic';
import type { Source } from '../../source/source';
import { type Token, TokenParser } from '../token-parser';
import { gclActions } from './actions';
import { complain } from './errors';
import grammar from './grammar.ohm';
import { declaredNames, withOwnNames, withoutLateWords } from './late-words';
import { lawActions } from './law-tree';
import { tokenize } from './lexer';
import { withStretches } from './stretches';
import type { Clause, Command, Declaration, Expression, ProgramFile, SpecificationFile } from './tree';

interface Parsed<Body> {
  readonly declarations: readonly Declaration[];
  readonly body?: Body;
}

let parser: TokenParser | undefined;

/** `tokens` is not empty. */
export function parseTokens<Tree>(tokens: readonly Token[], rule: string): Tree {
  parser ??= new TokenParser(grammar, (each) => ({ ...gclActions(each), ...lawActions(each) }), complain);
  return parser.parse<Tree>(tokens, rule);
}

function parseFile<Body>(tokens: readonly Token[], rule: string): Parsed<Body> {
  const shorter = rule === 'programFile' ? withStretches(tokens, (window) => parseTokens(window, 'stretch')) : tokens;
  return parseTokens(shorter, rule);
}

/** `others` are the names that the other files of the check declare. */
function parse<Body>(source: Source, rule: string, others: readonly string[]): Parsed<Body> | undefined {
  const tokens = tokenize(source);
  if (tokens.length === 0) return undefined;
  const otherReading = (reading: readonly Token[]): Parsed<Body> | undefined => {
    try {
      return reading === tokens ? undefined : parseFile(reading, rule);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  try {
    const parsed = parseFile<Body>(tokens, rule);
    return otherReading(withOwnNames(tokens, [...others, ...declaredNames(parsed.declarations)])) ?? parsed;
  } catch (error) {
    const earlier = error instanceof InputError && otherReading(withoutLateWords(tokens));
    if (earlier) return earlier;
    throw error;
  }
}

export function parseProgram(source: Source, others: readonly string[] = []): ProgramFile {
  const parsed = parse<Command>(source, 'programFile', others);
  if (!parsed?.body) rejectFile(source.name, 'the file has no program', 'write `skip` for a program that does nothing');
  return { language: 'gcl', declarations: parsed.declarations, program: parsed.body };
}

export function parseSpecification(source: Source): SpecificationFile {
  const parsed = parse<Clause[]>(source, 'specificationFile', []);
  if (!parsed?.body)
    rejectFile(source.name, 'the file has no specification', 'write `post true` to ask only that the program ends');
  return { language: 'pre', declarations: parsed.declarations, clauses: parsed.body };
}

export function parseExpression(source: Source): Expression {
  const tokens = tokenize(source);
  return tokens.length > 0 ? parseTokens(tokens, 'loneExpression') : rejectFile(source.name, 'expected an expression');
}
