// Carries out the lines that start with `#`: conditional compilation, and the reading of included files.
import { type Diagnostic, diagnose, InputError, reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import { joinSpans, type Source, type Span } from '../../source/source';
import { rejectNesting } from '../token-parser';
import { markKeywords } from './keywords';
import { scan, type TextLine, type Token } from './lexer';
import { parseLine } from './line';
import type { Dialect, Expression } from './tree';

/** The width of a word, unless `--word-bits` gives one. */
export const DEFAULT_BITS = 32;

export interface Compilation {
  /** The same object for the same file, or else why it cannot be read. */
  find(name: string, span: Span): Source | Diagnostic;
  readonly wordBits: number;
}

/** Of the directives, only `#INCLUDE`, `#USE`, `#ERROR` and `#PRAGMA EXTERNAL` are left. */
export interface KeptLine extends TextLine {
  /** For an `#INCLUDE` or `#USE`: the file, a warning if there is none, or an error. */
  readonly included?: Text | Diagnostic;
  /** Why it is not known whether the line is compiled. */
  readonly doubt?: Diagnostic;
}

export interface Text {
  readonly lines: readonly KeptLine[];
  readonly dialect?: Dialect;
  /** The keywords of later versions that it declares as names, so that they are names after its `#INCLUDE` too. */
  readonly freed: ReadonlySet<string>;
}

/** What each name is defined as. */
type Definitions = Map<string, readonly Token[]>;

/** An `#IF` that is open. */
interface Conditional {
  readonly span: Span;
  readonly indent: number;
  /** `sought` says that no part has been taken yet. */
  state: 'taken' | 'sought' | 'over';
  doubt?: Diagnostic;
  /** How far `#RELAX` has let its lines be indented. */
  relaxed: number;
}

function evaluated(syntax: Expression): bigint | boolean | string {
  const truth = (part: Expression): boolean => {
    const value = evaluated(part);
    return typeof value === 'boolean' ? value : reject(part.span, 'expected TRUE or FALSE');
  };
  if (syntax.kind === 'string') return syntax.bytes.join();
  if ('value' in syntax) return syntax.value;
  if (syntax.kind === 'monadic' && syntax.operator === 'NOT') return !truth(syntax.operand);
  if (syntax.kind === 'name') reject(syntax.span, `\`${syntax.text}\` has no value from a \`#DEFINE\``);
  if (syntax.kind === 'dyadic') {
    const { operator, operands } = syntax;
    if (operator === 'AND') return operands.every(truth);
    if (operator === 'OR') return operands.some(truth);
    const [a, b] = operands.map(evaluated);
    const order = a === b ? '=' : a < b ? '<' : '>';
    if (/^(=|<>|[<>]=?)$/.test(operator) && typeof a === typeof b) return operator.includes(order);
  }
  return reject(syntax.span, 'an `#IF` may use only `DEFINED`, comparisons, `NOT`, `AND` and `OR`');
}

function holds([directive, ...rest]: readonly Token[], definitions: Definitions): boolean {
  const unsure = rest.find(({ text }) => definitions.get(text)?.[0]?.kind === 'DOUBTFUL');
  if (unsure)
    reject(
      unsure.span,
      `it is not known whether \`${unsure.text}\` is defined, since an earlier \`#IF\` cannot be decided`,
    );
  const tokens: Token[] = [];
  for (let at = 0; at < rest.length; at++) {
    const token = rest[at];
    if (token.text.toUpperCase() === 'DEFINED') {
      const bracketed = rest[at + 1]?.kind === '(';
      tokens.push({ ...token, kind: definitions.has(rest[at + (bracketed ? 2 : 1)]?.text) ? 'TRUE' : 'FALSE' });
      at += bracketed ? 3 : 1;
    } else tokens.push(...replaced(token, definitions.get(token.text)));
  }
  if (tokens.length === 0) reject(directive.span, `\`${directive.text}\` needs a condition`);
  const [condition] = parseLine<Expression[]>(tokens, 'optionLine');
  const value = evaluated(condition);
  return typeof value === 'boolean' ? value : reject(condition.span, 'expected TRUE or FALSE');
}

function replaced(token: Token, value: readonly Token[] = []): Token[] {
  return value.length === 0 ? [token] : value.map((each) => ({ ...each, span: token.span }));
}

/** `##NAME` stands for what NAME is defined as. */
function finalised(token: Token, definitions: Definitions, freed: ReadonlySet<string>): Token[] {
  if (token.kind === 'MACRO') return replaced(token, definitions.get(token.text.slice(2)));
  return [token.kind === 'UNSUPPORTED' && freed.has(token.text) ? { ...token, kind: 'NAME' } : token];
}

function attempt<T>(work: () => T): T | Diagnostic {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return error.diagnostic;
    throw error;
  }
}

function fileNamedBy([{ text, span }, first, ...rest]: readonly Token[]): string {
  const last = rest.at(-1);
  if (first?.kind === 'STRING') return first.text.slice(1, -1);
  if (first?.kind === '<' && last?.kind === '>') return span.source.text.slice(first.span.end, last.span.start);
  return first?.kind === 'NAME' ? first.text : reject(span, `\`${text}\` needs the name of a file, in double quotes`);
}

export class Preprocessor {
  private readonly open: Source[] = [];
  /** By file, and by what was defined before it. */
  private readonly known = new Map<Source, Map<string, { text: Text; after: Definitions }>>();

  constructor(private readonly compilation: Compilation) {}

  /** What the compiler defines before any file is read. */
  private predefined(source: Source): Definitions {
    const { wordBits } = this.compilation;
    const number = (value: number): Token[] => [
      { kind: 'NUMBER', text: `${value}`, span: { source, start: 0, end: 0 } },
    ];
    return new Map([
      ['TARGET.BITS.PER.WORD', number(wordBits)],
      ['TARGET.BYTES.PER.WORD', number(Math.ceil(wordBits / 8))],
    ]);
  }

  /** Changes `definitions` as the file does. */
  read(source: Source, definitions = this.predefined(source)): Text {
    const key = JSON.stringify([...definitions].map(([name, value]) => [name, value.map(({ text }) => text)]));
    const versions = this.known.get(source) ?? new Map<string, { text: Text; after: Definitions }>();
    this.known.set(source, versions);
    let version = versions.get(key);
    if (!version) {
      const lines = scan(source);
      const [{ dialect, freed }, after] = [markKeywords(lines), new Map(definitions)];
      this.open.push(source);
      try {
        version = { text: { dialect, freed, lines: this.kept(lines, after, freed) }, after };
      } finally {
        this.open.pop();
      }
      versions.set(key, version);
    }
    definitions.clear();
    for (const [name, value] of version.after) definitions.set(name, value);
    return version.text;
  }

  /** A `#USE` names something that was compiled by itself, so it shares no definitions. */
  private include(tokens: readonly Token[], definitions: Definitions | undefined): Text | Diagnostic {
    const span = joinSpans(tokens[0].span, tokens[tokens.length - 1].span);
    const name = fileNamedBy(tokens);
    const source = this.compilation.find(name, span);
    if ('severity' in source) return source;
    return this.open.includes(source) ? reject(span, `\`${name}\` includes itself`) : this.read(source, definitions);
  }

  private kept(lines: readonly TextLine[], definitions: Definitions, freed: Set<string>): KeptLine[] {
    const kept: KeptLine[] = [];
    const open: Conditional[] = [];
    const isActive = (): boolean => open.every(({ state }) => state === 'taken');
    const test = (conditional: Conditional, tokens: readonly Token[]): void => {
      const value = attempt(() => holds(tokens, definitions));
      if (typeof value !== 'boolean') conditional.doubt = value;
      conditional.state = value ? 'taken' : 'sought';
    };
    for (const { tokens, indent: written } of lines) {
      const [{ kind, text, span }, name, ...value] = tokens;
      const word = kind === 'DIRECTIVE' ? text.toUpperCase() : undefined;
      if (word === '#IF') {
        const conditional: Conditional = { span, indent: written, state: 'over', relaxed: 0 };
        if (isActive()) test(conditional, tokens);
        if (open.push(conditional) > LIMITS.nesting) rejectNesting(span);
      } else if (word === '#ELIF' || word === '#ELSE' || word === '#ENDIF') {
        const last = open.at(-1) ?? reject(span, `this \`${text}\` belongs to no \`#IF\``);
        last.relaxed = 0;
        if (word === '#ENDIF') open.pop();
        else if (last.state !== 'sought') last.state = last.doubt ? 'taken' : 'over';
        else if (word === '#ELSE') last.state = 'taken';
        else test(last, tokens);
      } else if (isActive()) {
        const indent = Math.max(0, written - open.reduce((sum, { relaxed }) => sum + relaxed, 0));
        const doubt = open.find((each) => each.doubt)?.doubt;
        const last = open.at(-1);
        if (word === '#RELAX' && last) last.relaxed = written - last.indent;
        else if (doubt && name && (word === '#DEFINE' || word === '#UNDEF'))
          definitions.set(name.text, [{ ...name, kind: 'DOUBTFUL' }]);
        else if (word === '#DEFINE' && name) definitions.set(name.text, value);
        else if (word === '#UNDEF' && name) definitions.delete(name.text);
        else if (word === '#INCLUDE' || word === '#USE') {
          const included = attempt(() => this.include(tokens, word === '#USE' ? undefined : definitions));
          for (const each of 'freed' in included ? included.freed : []) freed.add(each);
          kept.push({ indent, tokens, included, doubt });
        } else if (word === '#ERROR') {
          const message = `the file stops its own compilation: ${span.source.text.slice(span.end, tokens.at(-1)?.span.end).trim()}`;
          kept.push({ indent, tokens, included: diagnose('error', span, message), doubt });
        } else if (word === '#PRAGMA' && name?.text === 'EXTERNAL') kept.push({ indent, tokens, doubt });
        else if (!word)
          kept.push({ indent, doubt, tokens: tokens.flatMap((token) => finalised(token, definitions, freed)) });
      }
    }
    return open.length > 0 ? reject(open[0].span, 'this `#IF` has no `#ENDIF`') : kept;
  }
}
