import { rejectFile } from '../../source/diagnostic';
import type { Source } from '../../source/source';
import { type Token, TokenParser } from '../token-parser';
import { gclActions } from './actions';
import { complain } from './errors';
import grammar from './grammar.ohm';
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

function parse<Tree>(source: Source, rule: string): Tree | undefined {
  const tokens = tokenize(source);
  return tokens.length === 0
    ? undefined
    : parseTokens<Tree>(
        rule === 'programFile' ? withStretches(tokens, (window) => parseTokens(window, 'stretch')) : tokens,
        rule,
      );
}

export function parseProgram(source: Source): ProgramFile {
  const parsed = parse<Parsed<Command>>(source, 'programFile');
  if (!parsed?.body) rejectFile(source.name, 'the file has no program', 'write `skip` for a program that does nothing');
  return { language: 'gcl', declarations: parsed.declarations, program: parsed.body };
}

export function parseSpecification(source: Source): SpecificationFile {
  const parsed = parse<Parsed<Clause[]>>(source, 'specificationFile');
  if (!parsed?.body)
    rejectFile(source.name, 'the file has no specification', 'write `post true` to ask only that the program ends');
  return { language: 'pre', declarations: parsed.declarations, clauses: parsed.body };
}

export function parseExpression(source: Source): Expression {
  return parse<Expression>(source, 'loneExpression') ?? rejectFile(source.name, 'expected an expression');
}
