// Finds the files that `#INCLUDE` and `#USE` name. None is read outside the source's own folder and the `--include` ones.
import { realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { type Diagnostic, diagnose, InputError, reject } from '../../source/diagnostic';
import { readSource } from '../../source/read';
import type { Source, Span } from '../../source/source';
import { parseOccam } from '../../syntax/occam/parse';
import type { OccamFile } from '../../syntax/occam/tree';

function realPath(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

function liesWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** An occam file, with the means to read those that it includes. */
export class Library {
  readonly main: OccamFile;
  /** The files that have been read, by the paths that they were found at. */
  readonly read = new Map<string, OccamFile>();
  private readonly roots: readonly string[];
  private readonly open: (string | undefined)[];

  constructor(
    readonly source: Source,
    folders: readonly string[] = [],
  ) {
    this.main = parseOccam(source);
    this.roots = [dirname(source.name), ...folders];
    this.open = [realPath(source.name)];
  }

  private locate(name: string, span: Span): string | Diagnostic {
    const candidates = [dirname(span.source.name), ...this.roots].flatMap((folder) =>
      [name, `${name}.occ`].map((file) => (isAbsolute(file) ? file : join(folder, file))),
    );
    // The text of the path is judged first, so that the answer does not tell what exists outside.
    const allowed = candidates.filter((path) => this.roots.some((root) => liesWithin(resolve(root), resolve(path))));
    const found = allowed.find((path) => realPath(path) !== undefined && statSync(path).isFile());
    if (
      found &&
      this.roots.some((root) => realPath(root) && liesWithin(realPath(root) as string, realPath(found) as string))
    )
      return found;
    const message =
      found || allowed.length === 0
        ? `the included file \`${name}\` lies outside the folders that may be read`
        : `the included file \`${name}\` is missing`;
    return diagnose('warning', span, message, { help: 'name its folder with --include' });
  }

  /** Calls `use` with the file, or returns why there is none. */
  including(name: string, span: Span, use: (file: OccamFile) => void): Diagnostic | undefined {
    const path = this.locate(name, span);
    if (typeof path !== 'string') return path;
    if (this.open.includes(realPath(path))) reject(span, `\`${name}\` includes itself`);
    let file = this.read.get(path);
    if (!file) {
      let source: Source;
      try {
        source = readSource(path);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return diagnose('warning', span, `the included file \`${name}\` is no source file: ${error.message}`);
      }
      file = parseOccam(source);
      this.read.set(path, file);
    }
    if (file.process) reject(span, `\`${name}\` holds a process, but an included file may hold only declarations`);
    this.open.push(realPath(path));
    try {
      use(file);
    } finally {
      this.open.pop();
    }
    return undefined;
  }
}
