// Reads the files that `include` names. None is read outside the including file's folder, the `--include` ones and the library.
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError, reject } from '../../source/diagnostic';
import { isFile, liesWithin, realPath } from '../../source/files';
import { installedFile } from '../../source/installation';
import { LIMITS } from '../../source/limits';
import { type Input, languageOf, readSource } from '../../source/read';
import type { Source } from '../../source/source';
import { tokenize } from '../../syntax/gcl/lexer';
import { parseProgram, parseSpecification } from '../../syntax/gcl/parse';
import type { GclFile, Name } from '../../syntax/gcl/tree';

const LIBRARY = installedFile('specs', 'library');

function rootsFor(includer: string, folders: readonly string[]): string[] {
  return [dirname(includer), ...folders, LIBRARY];
}

/** In the order of the search. Only the text of a path is judged, so that no answer tells what exists outside. */
function candidates(name: string, roots: readonly string[]): string[] {
  return roots
    .map((root) => (isAbsolute(name) ? name : join(root, name)))
    .filter((path) => roots.some((root) => liesWithin(resolve(root), resolve(path))));
}

/** A link may lead out of the folder that it lies in. */
function staysWithin(path: string, roots: readonly string[]): boolean {
  return roots.some((root) => liesWithin(realPath(root), realPath(path)));
}

function locate({ text, span }: Name, folders: readonly string[]): string {
  const roots = rootsFor(span.source.name, folders);
  const paths = candidates(text, roots);
  // A file named gcd.pre may well include the library's.
  const files = paths.filter(isFile);
  const found = files.find((path) => realPath(path) !== realPath(span.source.name)) ?? files.at(0);
  if (found && staysWithin(found, roots)) return found;
  const trouble = found || paths.length === 0 ? 'lies outside the folders that may be read' : 'is missing';
  return reject(span, `the included file \`${text}\` ${trouble}`, 'name its folder with --include');
}

function read(path: string, { text, span }: Name): GclFile {
  const language = languageOf(path);
  if (language !== 'gcl' && language !== 'pre')
    reject(span, `\`${text}\` cannot be included`, 'an included file is a .pre or a .gcl file');
  const file = (language === 'gcl' ? parseProgram : parseSpecification)(readSource(path));
  if (file.language === 'gcl' && file.module) reject(span, `\`${text}\` is a module, so its declarations are hidden`);
  return file;
}

/** The includes of one check, in which each file is read once. */
export class Includes {
  /** Those that have come from the library. */
  readonly library: Source[] = [];
  private readonly seen = new Set<string>();

  constructor(private readonly folders: readonly string[] = []) {}

  /** The files that this one brings in and that no earlier one has, each after those that it includes. */
  of(file: GclFile, open: readonly string[] = [realPath(file.source.name)]): GclFile[] {
    return file.includes.flatMap((name) => {
      const path = locate(name, this.folders);
      const real = realPath(path);
      if (open.includes(real))
        reject(name.span, `\`${name.text}\` includes itself`, 'move what the files share into one that both include');
      if (open.length > LIMITS.nesting)
        reject(name.span, `these includes are nested more deeply than the limit of ${LIMITS.nesting} levels`);
      if (this.seen.has(real)) return [];
      this.seen.add(real);
      const included = read(path, name);
      if (liesWithin(realPath(LIBRARY), real)) this.library.push(included.source);
      return [...this.of(included, [...open, real]), included];
    });
  }
}

/** The paths of the files that this one includes. A file that cannot be read ends the list. */
export function includedFiles(input: Input, folders: readonly string[] = []): string[] {
  const found = new Map<string, string>();
  const visit = (source: Source): void => {
    const tokens = source.text.includes('include') ? tokenize(source) : [];
    for (const [at, { kind, text, span }] of tokens.entries()) {
      if (kind !== 'STRING' || tokens[at - 1]?.kind !== 'include') continue;
      const path = locate({ text: text.slice(1, -1), span }, folders);
      if (found.has(realPath(path))) continue;
      found.set(realPath(path), path);
      visit(readSource(path));
    }
  };
  try {
    visit(readSource(input));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return [...found.values()];
}
