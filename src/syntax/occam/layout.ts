// Turns indentation into a tree of logical lines.
import { LIMITS } from '../../source/limits';
import { joinSpans, type Span } from '../../source/source';
import { rejectNesting } from '../token-parser';
import type { KeptLine } from './directives';
import { OPERAND_ENDS } from './keywords';
import { columnOf, type Token } from './lexer';
import type { ValueProcess } from './tree';

export interface Line extends KeptLine {
  /** The lines below it that are indented further, up to the next that is not. Their indents may disagree. */
  readonly children: Line[];
}

const UNFINISHED = new Set(
  ':= , ; & + - * / \\ /\\ \\/ >< << >> = <> < <= > >= ( [ :: AND OR NOT FOR FROM IS RETYPES DEF VAR CHAN'.split(' '),
);

/** In a lower-case file these are names, unless an operand stands before them. */
const SOFT_OPERATORS = ['PLUS', 'MINUS', 'TIMES', 'REM', 'AFTER'];

export type ValueReader = (lines: readonly Line[], span: Span) => ValueProcess;

export function spanOf({ tokens }: KeptLine): Span {
  return joinSpans(tokens[0].span, tokens[tokens.length - 1].span);
}

export function once<T>(work: () => T): () => T {
  let result: T | undefined;
  return () => {
    result ??= work();
    return result;
  };
}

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

/** A `(VALOF … )` has a layout of its own, so it becomes one token of the line that it starts on. */
function foldValueProcesses(lines: readonly KeptLine[], read: ValueReader): KeptLine[] {
  const folded: KeptLine[] = [];
  const brackets: { readonly row: number; readonly at: number; holdsValof?: boolean }[] = [];
  for (const line of lines) {
    folded.push({ ...line, tokens: [] });
    for (const token of line.tokens) {
      const row = folded.length - 1;
      if (token.kind === '(') brackets.push({ row, at: folded[row].tokens.length });
      if (token.kind === 'VALOF' && brackets.length > LIMITS.nesting) rejectNesting(token.span);
      if (token.kind === 'VALOF' && brackets.length > 0) brackets[brackets.length - 1].holdsValof = true;
      const opened = token.kind === ')' ? brackets.pop() : undefined;
      if (!opened?.holdsValof) {
        folded[row].tokens.push(token);
        continue;
      }
      const { tokens } = folded[opened.row];
      const [open, ...first] = tokens.splice(opened.at);
      const inner = [{ indent: columnOf((first[0] ?? open).span), tokens: first }, ...folded.splice(opened.row + 1)];
      const span = joinSpans(open.span, token.span);
      const body = once(() => read(treeOf(inner.filter((each) => each.tokens.length > 0)), span));
      tokens.push({ kind: 'VALUE_PROCESS', text: '(VALOF …)', span, body });
    }
  }
  return folded;
}

function joinContinued(lines: readonly KeptLine[]): KeptLine[] {
  const joined: KeptLine[] = [];
  let depth = 0;
  for (const line of lines) {
    const open = joined.at(-1);
    const last = open?.tokens.at(-1)?.kind ?? '';
    const endsHeading = last === '=' && depth === 0 && open?.tokens[0].kind === 'PROC';
    const unfinished =
      UNFINISHED.has(last) || (SOFT_OPERATORS.includes(last) && OPERAND_ENDS.includes(open?.tokens.at(-2)?.kind ?? ''));
    // In `SIZE c?` the mark is the direction of the channel.
    const awaitsItem = (last === '!' || last === '?') && outermost(open?.tokens ?? [], 'SIZE') < 0;
    const continues =
      open !== undefined &&
      open.tokens[0].kind !== 'DIRECTIVE' &&
      ((unfinished && !endsHeading && line.indent >= open.indent) ||
        ((depth > 0 || awaitsItem) && line.indent > open.indent) ||
        (depth > 0 && depthChange(line.tokens[0]) < 0));
    if (continues) for (const token of line.tokens) open.tokens.push(token);
    else {
      joined.push({ ...line, tokens: [...line.tokens] });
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
function splitShared(line: KeptLine): KeptLine[] {
  const parts: KeptLine[] = [];
  for (let { tokens, indent } = line; tokens.length > 0; ) {
    const heading = tokens[0].kind === 'PROC' ? outermost(tokens, '=') : -1;
    const end = heading >= 0 ? heading : outermost(tokens, ':');
    const whole = end < 0 || tokens[0].kind === 'DIRECTIVE' || tokens[end + 1]?.kind === ':';
    parts.push({ ...line, indent, tokens: whole ? tokens : tokens.slice(0, end + 1) });
    tokens = whole ? [] : tokens.slice(end + 1);
    if (heading >= 0) indent += 1;
  }
  return parts;
}

function treeOf(lines: readonly KeptLine[]): Line[] {
  const root: Line = { indent: -1, tokens: [], children: [] };
  const open = [root];
  for (const part of joinContinued(lines).flatMap(splitShared)) {
    while (open[open.length - 1].indent >= part.indent) open.pop();
    const line = { ...part, children: [] };
    open[open.length - 1].children.push(line);
    if (open.push(line) > LIMITS.nesting + 2) rejectNesting(part.tokens[0].span);
  }
  return root.children;
}

export function layOut(lines: readonly KeptLine[], read: ValueReader): Line[] {
  return treeOf(foldValueProcesses(lines, read));
}
