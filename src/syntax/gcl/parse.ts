import { InputError, rejectFile } from '../../source/diagnostic';
import type { Source } from '../../source/source';
import { type Token, TokenParser } from '../token-parser';
import { gclActions } from './actions';
import type { Parsed } from './declarations';
import { complain } from './errors';
import grammar from './grammar.ohm';
import { declaredNames, withOwnNames, withoutLateWords } from './late-words';
import { lawActions } from './law-tree';
import { tokenize } from './lexer';
import { withLaterErrors } from './recovery';
import { withStretches } from './stretches';
import type { Clause, Command, Expression, ProgramFile, SpecificationFile } from './tree';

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
    // A file that is past a limit is past it in every reading, and its refusal must be quick.
    if (!(error instanceof InputError) || error.message.includes('the limit of')) throw error;
    const earlier = otherReading(withoutLateWords(tokens));
    if (earlier) return earlier;
    throw withLaterErrors(error, tokens, (mended) => parseFile(mended, rule));
  }
}

const NOTHING = { includes: [], declarations: [] };

export function parseProgram(source: Source, others: readonly string[] = []): ProgramFile {
  const { body, ...head }: Parsed<Command> = parse(source, 'programFile', others) ?? NOTHING;
  const program = body ?? { kind: 'skip', span: head.module?.span ?? { source, start: 0, end: 0 } };
  return { language: 'gcl', source, ...head, isBare: !body, program };
}

export function parseSpecification(source: Source): SpecificationFile {
  const { body, ...head }: Parsed<Clause[]> = parse(source, 'specificationFile', []) ?? NOTHING;
  return { language: 'pre', source, ...head, isBare: !body, clauses: body ?? [] };
}

export function parseExpression(source: Source): Expression {
  const tokens = tokenize(source);
  return tokens.length > 0 ? parseTokens(tokens, 'loneExpression') : rejectFile(source.name, 'expected an expression');
}
