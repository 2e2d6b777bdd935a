// From the tree of lines to the syntax tree.
import { diagnose, InputError, reject } from '../../source/diagnostic';
import { LIMITS } from '../../source/limits';
import { positionAt, type Source, type Span } from '../../source/source';
import type { Opening } from './actions/processes';
import { isCloser, isDeclaration, readDeclaration, unreadable } from './declarations';
import { type Compilation, DEFAULT_BITS, Preprocessor, type Text } from './directives';
import { type Line, layOut, spanOf } from './layout';
import { parseLine } from './line';
import type {
  Alternative,
  Branch,
  CaseInput,
  Choice,
  Claim,
  Construct,
  Declaration,
  Expression,
  Guard,
  OccamFile,
  Option,
  Process,
  Scoped,
  ValueProcess,
  Variant,
} from './tree';
import { Unsupported } from './unsupported';

/** A line that is no declaration, with what stands before it. */
interface Entry {
  readonly claims?: Line;
  readonly declarations: readonly Declaration[];
  readonly line: Line;
}

/** The entries of a block, and the declarations after the last. */
type Contents = readonly [readonly Entry[], readonly Declaration[]];

const contents = new WeakMap<Text, Contents>();

function contentsOf(text: Text): Contents {
  const known = contents.get(text) ?? entriesIn(layOut(text.lines, valueProcess), true);
  contents.set(text, known);
  return known;
}

/** A file that holds processes stands for its text. One of declarations is a library, whose faults wait until they are used. */
function includedBy(line: Line, included: NonNullable<Line['included']>): Contents {
  const span = spanOf(line);
  if (line.doubt) return [[], [{ kind: 'missing', why: { ...line.doubt, severity: 'warning' }, span }]];
  if ('severity' in included) {
    if (included.severity === 'error') throw new InputError(included);
    return [[], [{ kind: 'missing', why: included, span }]];
  }
  const [entries, declarations] = contentsOf(included);
  if (entries.length === 0) return [[], [{ kind: 'include', dialect: included.dialect, declarations, span }]];
  if (line.tokens[0].text.toUpperCase() === '#USE')
    reject(span, 'this file holds a process, but a library may hold only declarations');
  return [entries, declarations];
}

function lineNumber({ tokens: [{ span }] }: Line): number {
  return positionAt(span.source, span.start).line;
}

function entriesIn(lines: readonly Line[], inProcess: boolean): Contents {
  const entries: Entry[] = [];
  let declarations: Declaration[] = [];
  let claims: Line | undefined;
  const enter = (line: Line, own: readonly Declaration[] = []): void => {
    if (entries.push({ claims, declarations: [...declarations, ...own], line }) > LIMITS.constructs)
      reject(spanOf(line), `with its included files, this has more than the limit of ${LIMITS.constructs} constructs`);
    [claims, declarations] = [undefined, []];
  };
  const aligned = lines.find((line) => line.tokens[0].kind !== 'DIRECTIVE') as Line;
  for (const [at, line] of lines.entries()) {
    if (line.tokens[0].kind !== 'DIRECTIVE' && line.indent !== aligned.indent)
      reject(
        spanOf(line),
        `wrong indentation: this line does not line up with line ${lineNumber(aligned)}, or with any block around it`,
        'a tab reaches the next multiple of 8 columns',
      );
    if (isCloser(line)) {
      if (at === 0 || lines[at - 1].children.length === 0) reject(spanOf(line), 'this `:` closes no declaration');
    } else if (line.included) {
      const [inner, after] = includedBy(line, line.included);
      for (const each of inner) {
        claims ??= each.claims;
        enter(each.line, each.declarations);
      }
      declarations = declarations.concat(after);
    } else if (line.doubt) {
      if (!isDeclaration(line, inProcess)) throw new InputError(line.doubt);
      declarations.push(unreadable(line, line.doubt));
    } else if (isDeclaration(line, inProcess)) {
      const closedBelow = at + 1 < lines.length && isCloser(lines[at + 1]);
      declarations.push(...readDeclaration(line, closedBelow, { process: only, valueProcess }));
    } else if (line.tokens[0].kind === 'USING' && !claims && declarations.length === 0) claims = leaf(line);
    else enter(line);
  }
  if (claims) reject(spanOf(claims), 'these claims have no process after them');
  return [entries, declarations];
}

function blockEntries(lines: readonly Line[], inProcess: boolean): readonly Entry[] {
  const [entries, dangling] = entriesIn(lines, inProcess);
  // What uses such a declaration may not parse either, and the declaration says better why.
  for (const each of [...entries.flatMap(({ declarations }) => declarations), ...dangling])
    if (each.kind === 'unreadable' && each.what === 'slip') throw new InputError(each.why);
  const [first] = dangling;
  if (first?.kind === 'missing') throw new InputError({ ...first.why, severity: 'error' });
  return first
    ? reject(first.span, 'this declaration has no process after it', 'check the indentation of the next line')
    : entries;
}

function leaf(line: Line): Line {
  const [child] = line.children;
  return child
    ? reject(
        spanOf(child),
        `wrong indentation: nothing can stand inside line ${lineNumber(line)}`,
        'line it up with the line above',
      )
    : line;
}

function scoped<Body>({ claims, declarations, line }: Entry, read: (line: Line) => Body): Body | Scoped<Body> {
  if (claims) reject(spanOf(claims), '`USING` may stand only at the start of a branch of a PAR');
  const body = read(line);
  return declarations.length === 0 ? body : { kind: 'scoped', declarations, body, span: spanOf(line) };
}

function single<Part>(
  [first, second]: readonly Entry[],
  owner: Line,
  what: string,
  read: (entry: Entry) => Part,
): Part {
  if (!first) reject(spanOf(owner), `wrong indentation: this needs ${what}, indented below it`);
  const part = read(first);
  if (second)
    reject(
      spanOf(second.line),
      `wrong indentation, or a missing SEQ: only one process can stand here, and line ${lineNumber(first.line)} is one`,
      'put the processes under a SEQ',
    );
  return part;
}

function only(lines: readonly Line[], owner: Line): Process {
  return single(blockEntries(lines, true), owner, 'a process', (entry) => scoped(entry, process));
}

function construct<Kind, Part>(
  opening: Opening & { kind: Kind },
  line: Line,
  read: (entry: Entry) => Part,
): Construct<Kind, Part> {
  const { kind, replicator, priority, span } = opening;
  if (priority && (kind === 'SEQ' || kind === 'IF')) reject(span, '`PRI` may stand only before ALT or PAR');
  const entries = blockEntries(line.children, kind === 'SEQ' || kind === 'PAR');
  return { ...opening, parts: replicator ? [single(entries, line, 'one part', read)] : entries.map(read) };
}

/** Which processor a branch is placed on makes no difference. */
function placement(line: Line): Process {
  const isPlaced = ['PROCESSOR', 'ALLOCATE'].includes(line.tokens[0].word ?? '');
  return isPlaced && line.children.length > 0 ? only(line.children, line) : process(line);
}

function branch(entry: Entry, placed: boolean): Branch {
  const claims = entry.claims && parseLine<Claim[]>(entry.claims.tokens, 'claimsLine');
  return { claims, process: scoped({ ...entry, claims: undefined }, placed ? placement : process) };
}

function choice(line: Line): Choice {
  const head = parseLine<Opening | Expression>(line.tokens, 'choiceLine');
  if (!('priority' in head))
    return { kind: 'choice', condition: head, body: only(line.children, line), span: head.span };
  return head.kind === 'IF'
    ? construct(head as Opening & { kind: 'IF' }, line, (entry) => scoped(entry, choice))
    : reject(head.span, 'expected a condition, since this stands directly inside an IF');
}

function option(line: Line): Option {
  const isElse = line.tokens.length === 1 && line.tokens[0].word === 'ELSE';
  const values = isElse ? undefined : parseLine<Expression[]>(line.tokens, 'optionLine');
  return { kind: 'option', values, body: only(line.children, line), span: spanOf(line) };
}

function variant(line: Line): Variant {
  return { ...parseLine<Variant>(line.tokens, 'variantLine'), body: only(line.children, line) };
}

function withVariants(head: CaseInput, line: Line): CaseInput {
  return { ...head, variants: blockEntries(line.children, false).map((entry) => scoped(entry, variant)) };
}

function alternative(line: Line): Alternative {
  const head = parseLine<Opening | Guard>(line.tokens, 'guardLine');
  if ('priority' in head)
    return head.kind === 'ALT'
      ? construct(head as Opening & { kind: 'ALT' }, line, (entry) => scoped(entry, alternative))
      : reject(head.span, 'expected a guard, since this stands directly inside an ALT');
  const { input, span } = head;
  if (input?.kind === 'caseInput' && input.variants.length === 0)
    return { kind: 'guard', ...head, input: withVariants(input, line), body: { kind: 'SKIP', span } };
  return { kind: 'guard', ...head, body: only(line.children, line) };
}

function supported(line: Line): Process {
  const head = parseLine<Process & Pick<Opening, 'placed'>>(line.tokens, 'processLine');
  switch (head.kind) {
    case 'SEQ':
      return construct(head, line, (entry) => scoped(entry, process));
    case 'PAR':
      return construct(head, line, (entry) => branch(entry, head.placed));
    case 'IF':
      return construct(head, line, (entry) => scoped(entry, choice));
    case 'ALT':
      return construct(head, line, (entry) => scoped(entry, alternative));
    case 'CASE':
      return { ...head, options: blockEntries(line.children, false).map((entry) => scoped(entry, option)) };
    case 'WHILE':
      return { ...head, body: only(line.children, line) };
    default:
      if (head.kind === 'caseInput' && head.variants.length === 0) return withVariants(head, line);
      leaf(line);
      return head;
  }
}

/** What is not supported is reported in its turn, since a declaration before it may say better what is missing. */
function process(line: Line): Process {
  try {
    return supported(line);
  } catch (error) {
    if (error instanceof Unsupported) return { kind: 'unsupported', why: error.diagnostic, span: spanOf(line) };
    throw error;
  }
}

function valueProcess(lines: readonly Line[], span: Span): ValueProcess {
  const [head, extra] = blockEntries(lines, true);
  if (head?.line.tokens[0].kind !== 'VALOF' || extra)
    reject(head ? spanOf((extra ?? head).line) : span, 'expected one `VALOF` here, with only declarations before it');
  const entries = blockEntries(head.line.children, true);
  const last = entries.at(-1);
  if (last?.line.tokens[0].kind !== 'RESULT')
    reject(
      spanOf(head.line),
      'this `VALOF` has no `RESULT`',
      'it holds one process, and then `RESULT` in line with that',
    );
  const body = single(entries.slice(0, -1), head.line, 'a process', (entry) => scoped(entry, process));
  const results = parseLine<Expression[]>(leaf(last.line).tokens, 'resultLine');
  const valof = { process: body, declarations: last.declarations };
  return { declarations: head.declarations, valof, results, span: spanOf(last.line) };
}

/** For reading one file by itself. */
const ALONE: Compilation = {
  find: (name, span) => diagnose('warning', span, `the included file \`${name}\` is not read`),
  wordBits: DEFAULT_BITS,
};

export function parseOccam(source: Source, compilation = ALONE): OccamFile {
  const text = new Preprocessor(compilation).read(source);
  const [entries, after] = contentsOf(text);
  const { dialect } = text;
  if (entries.length === 0) return { dialect, declarations: after };
  const [main] = entries;
  const read = (): Process =>
    single(entries, main.line, 'a process', (entry) => scoped({ ...entry, declarations: [] }, process));
  if (entries.length > 1) read();
  if (after.length > 0)
    reject(
      after[0].span,
      'this declaration has no process after it',
      'a declaration stands before the process that uses it',
    );
  return { dialect, declarations: main.declarations, process: read };
}
