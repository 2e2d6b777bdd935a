// Turns indentation into a tree of logical lines.
import { LIMITS } from '../../source/limits';
import { rejectNesting, type Token } from '../token-parser';
import type { TextLine } from './lexer';

export interface Line {
  readonly indent: number;
  readonly tokens: readonly Token[];
  /** The lines below it that are indented further, up to the next that is not. Their indents may disagree. */
  readonly children: Line[];
}

const UNFINISHED = new Set(':= , ; & + - * / \\ /\\ \\/ >< << >> = <> < <= > >= ( [ :: AND OR NOT FOR IS'.split(' '));

/** In a lower-case file these are names, unless an operand stands before them. */
const SOFT_OPERATORS = ['PLUS', 'MINUS', 'TIMES', 'REM', 'AFTER'];
const OPERAND_ENDS = ['NAME', 'NUMBER', 'CHARACTER', ')', ']'];

function depthChange({ kind }: Token): number {
  return Number(kind === '(' || kind === '[') - Number(kind === ')' || kind === ']');
}

/** The position of the first token of this kind outside all brackets, or -1. */
export function outermost(tokens: readonly Token[], kind: string): number {
  let depth = 0;
  return tokens.findIndex((token) => {
    depth += depthChange(token);
    return depth === 0 && token.kind === kind;
  });
}

function joinContinued(lines: readonly TextLine[]): TextLine[] {
  const joined: TextLine[] = [];
  let depth = 0;
  for (const line of lines) {
    const open = joined.at(-1);
    const last = open?.tokens.at(-1)?.kind ?? '';
    const endsHeading = last === '=' && depth === 0 && open?.tokens[0].kind === 'PROC';
    const unfinished =
      UNFINISHED.has(last) || (SOFT_OPERATORS.includes(last) && OPERAND_ENDS.includes(open?.tokens.at(-2)?.kind ?? ''));
    const continues =
      open !== undefined &&
      ((unfinished && !endsHeading && line.indent >= open.indent) ||
        ((depth > 0 || last === '!' || last === '?') && line.indent > open.indent) ||
        (depth > 0 && depthChange(line.tokens[0]) < 0));
    if (continues) for (const token of line.tokens) open.tokens.push(token);
    else {
      joined.push(line);
      depth = 0;
    }
    for (const token of line.tokens) {
      depth += depthChange(token);
      if (depth > LIMITS.nesting) rejectNesting(token.span);
    }
  }
  return joined;
}

/** A declaration may share its line with what it declares for, and an occam 1 PROC with its body. */
function splitShared(line: TextLine): TextLine[] {
  const parts: TextLine[] = [];
  for (let { tokens, indent } = line; tokens.length > 0; ) {
    const heading = tokens[0].kind === 'PROC' ? outermost(tokens, '=') : -1;
    const end = heading >= 0 ? heading : outermost(tokens, ':');
    const whole = end < 0 || tokens[end + 1]?.kind === ':';
    parts.push({ indent, tokens: whole ? tokens : tokens.slice(0, end + 1) });
    tokens = whole ? [] : tokens.slice(end + 1);
    if (heading >= 0) indent += 1;
  }
  return parts;
}

export function layOut(lines: readonly TextLine[]): Line[] {
  const root: Line = { indent: -1, tokens: [], children: [] };
  const open = [root];
  for (const { indent, tokens } of joinContinued(lines).flatMap(splitShared)) {
    while (open[open.length - 1].indent >= indent) open.pop();
    const line = { indent, tokens, children: [] };
    open[open.length - 1].children.push(line);
    if (open.push(line) > LIMITS.nesting + 2) rejectNesting(tokens[0].span);
  }
  return root.children;
}
