// Reads declarations. One that cannot be read becomes an error only for a process that reaches it.
import { type Diagnostic, InputError, reject } from '../../source/diagnostic';
import type { Heading } from './actions/declarations';
import { type Line, once, outermost, spanOf, type ValueReader } from './layout';
import type { Token } from './lexer';
import { parseLine } from './line';
import type { CarriedSyntax, Declaration, Declared, Expression, Name, Process, TypeSyntax, ValueProcess } from './tree';
import { bundleEndIn, Unsupported, unsupported } from './unsupported';

const OPENERS = ['PROC', 'VAR', 'CHAN', 'DEF', 'PLACE', 'DIRECTIVE'];
const NAMING_WORDS = ['PROC', 'FUNCTION', 'PROTOCOL', 'TYPE'];
const TYPE_WORDS = ['INT', 'BOOL', 'BYTE', 'SIZED', 'VAL', 'INITIAL'];

export interface Readers {
  process(lines: readonly Line[], owner: Line): Process;
  readonly valueProcess: ValueReader;
}

export function isCloser({ tokens }: Line): boolean {
  return tokens.length === 1 && tokens[0].kind === ':';
}

/** The word after which a PROC, function, protocol or type is named. */
function namingWord(tokens: readonly Token[]): number {
  return tokens.findLastIndex(({ kind }) => NAMING_WORDS.includes(kind));
}

/** `inProcess` says that the line stands where no expression can, so that a type must begin a declaration. */
export function isDeclaration(line: Line, inProcess: boolean): boolean {
  const { tokens } = line;
  if (tokens[0].kind === 'USING' || isCloser(line)) return false;
  if (OPENERS.includes(tokens[0].kind) || namingWord(tokens) >= 0 || bundleEndIn(tokens)) return true;
  const has = (...marks: string[]): boolean => marks.some((mark) => outermost(tokens, mark) >= 0);
  const acts = has(':=', '!', '?') && !has('IS', 'RETYPES', 'CHAN');
  return !acts && (tokens[tokens.length - 1].kind === ':' || (inProcess && TYPE_WORDS.includes(tokens[0].kind)));
}

/**
 * A user-defined operator is known by its symbol, and by that with each type that it takes over.
 * Where it has operands of the user's own types, it leaves the built-in ones alone.
 */
function operatorNames(symbol: Token, formals: readonly Token[]): string[] {
  const types = formals.filter((_, at) => /^(NAME|VALUE)$/.test(formals[at + 1]?.kind)).filter(({ word }) => word);
  const own = types.filter(({ kind }) => kind === 'NAME');
  const taken = own.length > 0 || formals.some(({ kind }) => kind === '[') ? own : types;
  const mark = symbol.text.slice(1, -1).replace('**', '*').replace('REM', '\\');
  return [`"${mark}"`, ...taken.map(({ text }) => `"${mark}" ${text}`)];
}

function namesIn(tokens: readonly Token[]): string[] {
  const word = namingWord(tokens);
  const name = word < 0 ? undefined : tokens[word + 1];
  if (name?.kind === 'STRING') {
    const close = tokens.findIndex(({ kind }) => kind === ')');
    return operatorNames(name, tokens.slice(word + 2, close));
  }
  if (word >= 0) return name ? [name.text] : [];
  const value = tokens.findIndex(({ kind }) => kind === 'IS' || kind === 'RETYPES');
  if (value > 0)
    return tokens
      .slice(0, value)
      .filter((token) => token.word)
      .slice(-1)
      .map(({ text }) => text);
  const ends = tokens[0].kind === 'DEF' ? ['='] : [',', ':', '['];
  return tokens
    .filter(({ kind }, at) => kind === 'NAME' && ends.includes(tokens[at + 1]?.kind ?? ':'))
    .map(({ text }) => text);
}

/** The lines without the `:` that ends the last of them, if one does. */
function withoutCloser(lines: readonly Line[]): Line[] | undefined {
  const last = lines.at(-1);
  if (!last) return undefined;
  if (isCloser(last)) return lines.slice(0, -1);
  const children = withoutCloser(last.children);
  if (children) return lines.with(-1, { ...last, children });
  const closed = last.children.length === 0 && last.tokens.at(-1)?.kind === ':';
  return closed ? lines.with(-1, { ...last, tokens: last.tokens.slice(0, -1) }) : undefined;
}

export function unreadable(line: Line, why: Diagnostic, isSlip = false): Declaration {
  const word = line.tokens[namingWord(line.tokens)];
  const what = word ? (word.kind === 'PROC' ? 'proc' : 'definition') : isSlip ? 'slip' : 'unsupported';
  return { kind: 'unreadable', what, names: namesIn(line.tokens), why, span: spanOf(line) };
}

/** `#PRAGMA EXTERNAL "PROC name …"` declares something that is written in another language. */
function external(line: Line): Declaration[] {
  const [name] = line.tokens[2]?.text.match(/(?<=(PROC|FUNCTION) +)[\w.]+/) ?? [];
  const span = spanOf(line);
  const why = unsupported(span, 'code in another language').diagnostic;
  return name ? [{ kind: 'unreadable', what: 'definition', names: [name], why, span }] : [];
}

/** occam 1 places a channel as it declares it, as in `CHAN link AT 4:`. */
function withoutAddresses(tokens: readonly Token[]): readonly Token[] {
  if (tokens[0].kind !== 'CHAN') return tokens;
  let isAddress = false;
  return tokens.filter(({ kind, word }, at) => {
    const opens =
      word === 'AT' &&
      ['NAME', ']'].includes(tokens[at - 1].kind) &&
      tokens[1].kind !== 'OF' &&
      ![',', ':', '[', '?', '!', 'IS'].includes(tokens[at + 1]?.kind);
    isAddress = (isAddress || opens) && kind !== ',' && kind !== ':';
    return !isAddress;
  });
}

/** Reads the declaration that starts on one line. `closedBelow` says that the next line is a lone `:`. */
class DeclarationReader {
  constructor(
    private readonly line: Line,
    private readonly closedBelow: boolean,
    private readonly readers: Readers,
  ) {}

  read(): Declaration[] {
    const { tokens } = this.line;
    if (tokens[0].kind === 'DIRECTIVE') return external(this.line);
    if (tokens[0].kind === 'PLACE') return [];
    if (tokens[0].kind === 'PROC') return [this.procedure()];
    if (tokens[0].kind === 'PROTOCOL') return [this.protocol()];
    if (tokens[0].kind === 'DATA') return [this.dataType()];
    if (outermost(tokens, 'FUNCTION') >= 0) return [this.function()];
    return this.alone(parseLine<Declaration[]>(withoutAddresses(tokens), 'declarationLine'));
  }

  private alone<T>(declared: T): T {
    const [child] = this.line.children;
    const message = 'wrong indentation: what follows a declaration stands directly under it';
    return child ? reject(spanOf(child), message, 'remove the extra indent') : declared;
  }

  /** What stands between a definition's first line and its `:`. */
  private below(what: string, { text, span }: Name): readonly Line[] {
    const { children } = this.line;
    const lines = this.closedBelow || children.length === 0 ? children : withoutCloser(children);
    const help = `put \`:\` on a line of its own, under \`${what}\``;
    return lines ?? reject(span, `the ${what} \`${text}\` has no closing \`:\``, help);
  }

  /** The lines under the one line below, which must be one of `words`. */
  private under(what: string, name: Name, words: readonly string[]): Line {
    const [first, second] = this.below(what, name);
    const fits = first && words.includes(first.tokens.map(({ word }) => word).join(' '));
    if (fits && !second) return first;
    const at = fits ? second : first;
    return reject(
      at ? spanOf(at) : name.span,
      `expected \`IS\` after \`${name.text}\`, or one \`${words[0]}\` indented below it`,
    );
  }

  private procedure(): Declaration {
    const { name, formals } = parseLine<Heading<never>>(this.line.tokens, 'headingLine');
    const body = once(() => this.readers.process(this.below('PROC', name), this.line));
    return { kind: 'proc', name, formals, body, span: spanOf(this.line) };
  }

  private function(): Declaration {
    const span = spanOf(this.line);
    const { name, formals, results, is } = parseLine<Heading<Expression[]>>(this.line.tokens, 'functionLine');
    const body = once(
      (): ValueProcess =>
        is
          ? { declarations: [], results: this.alone(is), span }
          : this.readers.valueProcess(this.below('FUNCTION', name), span),
    );
    return { kind: 'function', name, formals, results, body, span };
  }

  private protocol(): Declaration {
    const span = spanOf(this.line);
    const { name, is } = parseLine<Heading<CarriedSyntax[]>>(this.line.tokens, 'protocolLine');
    if (is) return { kind: 'protocol', name, items: this.alone(is), span };
    const variants = this.under('PROTOCOL', name, ['CASE']).children.map((line) => {
      const { tokens, doubt } = line;
      if (doubt) throw new InputError(doubt);
      if (tokens[0].word === 'FROM' && tokens[1]?.kind === 'NAME')
        throw unsupported(spanOf(line), "occam-pi's inheritance of protocols");
      return { tag: tokens[0], items: once(() => parseLine<CarriedSyntax[]>(tokens, 'taggedLine')) };
    });
    return { kind: 'variants', name, variants, span };
  }

  private dataType(): Declaration {
    const span = spanOf(this.line);
    const { name, is } = parseLine<Heading<TypeSyntax>>(this.line.tokens, 'typeLine');
    if (is) return { kind: 'type', name, type: this.alone(is), span };
    const foreign = this.line.children[0]?.tokens.find(({ kind }) => kind === 'UNSUPPORTED');
    if (foreign) throw unsupported(foreign.span, "occam-pi's mobile data");
    const record = this.under('DATA TYPE', name, ['RECORD', 'PACKED RECORD']);
    const fields = record.children.flatMap(({ tokens, doubt }): Declared[] => {
      if (doubt) throw new InputError(doubt);
      return parseLine<Declaration[]>(tokens, 'declarationLine').map((field) =>
        field.kind === 'new' ? field.declared : reject(field.span, 'expected a field, such as `INT x:`'),
      );
    });
    return { kind: 'record', name, fields, packed: record.tokens.length === 2, span };
  }
}

export function readDeclaration(line: Line, closedBelow: boolean, readers: Readers): Declaration[] {
  try {
    return new DeclarationReader(line, closedBelow, readers).read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [unreadable(line, error.diagnostic, !(error instanceof Unsupported))];
  }
}
