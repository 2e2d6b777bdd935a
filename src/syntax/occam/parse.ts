// From the tree of lines to the syntax tree.
import { diagnose, InputError, reject } from '../../source/diagnostic';
import { positionAt, type Source } from '../../source/source';
import type { Opening } from './actions';
import { isCloser, isDeclaration, readDeclaration, spanOf, unreadable } from './declarations';
import { type Line, layOut } from './layout';
import { type TextLine, tokenize } from './lexer';
import { parseLine } from './line';
import type {
  Alternative,
  Branch,
  Choice,
  Claim,
  Construct,
  Declaration,
  Dialect,
  Expression,
  Guard,
  OccamFile,
  Process,
  Scoped,
} from './tree';

/** A line that is no declaration, with what stands before it. */
interface Item {
  readonly claims?: Line;
  readonly declarations: readonly Declaration[];
  readonly line: Line;
}

function lineNumber({ tokens: [{ span }] }: Line): number {
  return positionAt(span.source, span.start).line;
}

/** The items of a block, and the declarations after the last. */
function itemsIn(lines: readonly Line[], inProcess: boolean): [Item[], Declaration[]] {
  const items: Item[] = [];
  let declarations: Declaration[] = [];
  let claims: Line | undefined;
  const conditionals: Line[] = [];
  const aligned = lines.filter((line) => line.tokens[0].kind !== 'DIRECTIVE');
  for (const [at, line] of lines.entries()) {
    if (line.tokens[0].kind !== 'DIRECTIVE' && line.indent !== aligned[0].indent)
      reject(
        spanOf(line),
        `wrong indentation: this line does not line up with line ${lineNumber(aligned[0])}, or with any block around it`,
        'a tab reaches the next multiple of 8 columns',
      );
    const word = line.tokens[0].text.toUpperCase();
    if (word === '#IF') conditionals.push(line);
    else if (word === '#ENDIF') conditionals.pop();
    else if (isCloser(line)) {
      if (at === 0 || lines[at - 1].children.length === 0) reject(spanOf(line), 'this `:` closes no declaration');
    } else if (conditionals.length > 0) {
      const why = diagnose('error', spanOf(conditionals[0]), 'conditional compilation (`#IF`) is not supported');
      if (!isDeclaration(line, inProcess)) throw new InputError(why);
      if (line.tokens[0].kind !== 'DIRECTIVE') declarations.push(unreadable(line, why));
    } else if (isDeclaration(line, inProcess)) {
      declarations.push(...readDeclaration(line, at + 1 < lines.length && isCloser(lines[at + 1]), only));
    } else if (line.tokens[0].kind === 'USING' && !claims && declarations.length === 0) claims = leaf(line);
    else {
      items.push({ claims, declarations, line });
      [claims, declarations] = [undefined, []];
    }
  }
  if (claims) reject(spanOf(claims), 'these claims have no process after them');
  return [items, declarations];
}

function blockItems(lines: readonly Line[], inProcess: boolean): Item[] {
  const [items, [dangling]] = itemsIn(lines, inProcess);
  // What uses such a declaration may not parse either, and the declaration says better why.
  for (const each of items.flatMap(({ declarations }) => declarations))
    if (each.kind === 'unreadable' && (each.what === 'unsupported' || each.what === 'slip'))
      throw new InputError(each.why);
  return dangling
    ? reject(dangling.span, 'this declaration has no process after it', 'check the indentation of the next line')
    : items;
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

function scoped<Body>({ claims, declarations, line }: Item, read: (line: Line) => Body): Body | Scoped<Body> {
  if (claims) reject(spanOf(claims), '`USING` may stand only at the start of a branch of a PAR');
  const body = read(line);
  return declarations.length === 0 ? body : { kind: 'scoped', declarations, body, span: spanOf(line) };
}

function single<Part>([first, second]: readonly Item[], owner: Line, what: string, read: (item: Item) => Part): Part {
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
  return single(blockItems(lines, true), owner, 'a process', (item) => scoped(item, process));
}

function construct<Kind, Part>(
  opening: Opening & { kind: Kind },
  line: Line,
  read: (item: Item) => Part,
): Construct<Kind, Part> {
  const { kind, replicator, priority, span } = opening;
  if (priority && (kind === 'SEQ' || kind === 'IF')) reject(span, '`PRI` may stand only before ALT or PAR');
  const items = blockItems(line.children, kind === 'SEQ' || kind === 'PAR');
  return { ...opening, parts: replicator ? [single(items, line, 'one part', read)] : items.map(read) };
}

function branch(item: Item): Branch {
  const claims = item.claims && parseLine<Claim[]>(item.claims.tokens, 'claimsLine');
  return { claims, process: scoped({ ...item, claims: undefined }, process) };
}

function choice(line: Line): Choice {
  const head = parseLine<Opening | Expression>(line.tokens, 'choiceLine');
  if (!('priority' in head))
    return { kind: 'choice', condition: head, body: only(line.children, line), span: head.span };
  return head.kind === 'IF'
    ? (process(line) as Choice)
    : reject(head.span, 'expected a condition, since this stands directly inside an IF');
}

function alternative(line: Line): Alternative {
  const head = parseLine<Opening | Guard>(line.tokens, 'guardLine');
  if (!('priority' in head)) return { kind: 'guard', ...head, body: only(line.children, line) };
  return head.kind === 'ALT'
    ? (process(line) as Alternative)
    : reject(head.span, 'expected a guard, since this stands directly inside an ALT');
}

function process(line: Line): Process {
  const head = parseLine<Process>(line.tokens, 'processLine');
  switch (head.kind) {
    case 'SEQ':
      return construct(head, line, (item) => scoped(item, process));
    case 'PAR':
      return construct(head, line, branch);
    case 'IF':
      return construct(head, line, (item) => scoped(item, choice));
    case 'ALT':
      return construct(head, line, (item) => scoped(item, alternative));
    case 'WHILE':
      return { ...head, body: only(line.children, line) };
    default:
      leaf(line);
      return head;
  }
}

function dialectOf(lines: readonly TextLine[]): Dialect | undefined {
  const has = (test: (kinds: string) => boolean): boolean =>
    lines.some(({ tokens }) => test(tokens.map(({ kind }) => kind).join(' ')));
  if (
    has(
      (kinds) =>
        /\b(INT|BOOL|IS)\b|(^|[(,\]] |CHAN |OF |VAL )BYTE NAME.* [:)]$/.test(kinds) &&
        !/^(DEF|NAME)\b.*BYTE/.test(kinds),
    )
  )
    return 2;
  if (has((kinds) => /^(VAR|DEF|CHAN)\b|^PROC .*=$|= \[ .* FOR /.test(kinds))) return 1;
  return has((kinds) => /\bFOR\b|^PROC\b/.test(kinds)) ? 2 : undefined;
}

export function parseOccam(source: Source): OccamFile {
  const text = tokenize(source);
  const lines = layOut(text);
  const [items, after] = itemsIn(lines, true);
  const dialect = dialectOf(text);
  if (items.length === 0) return { dialect, declarations: after };
  const [main] = items;
  const read = (): Process =>
    single(items, main.line, 'a process', (item) => scoped({ ...item, declarations: [] }, process));
  if (items.length > 1) read();
  if (after.length > 0)
    reject(
      after[0].span,
      'this declaration has no process after it',
      'a declaration stands before the process that uses it',
    );
  return { dialect, declarations: main.declarations, process: read };
}
