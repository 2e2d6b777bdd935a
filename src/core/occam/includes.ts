// Finds the files that `#INCLUDE` and `#USE` name. None is read outside the source's own folder and the `--include` ones.
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { Options } from '../../result/options';
import { type Diagnostic, diagnose, InputError } from '../../source/diagnostic';
import { isFile, liesWithin, realPath } from '../../source/files';
import { readSource } from '../../source/read';
import type { Source, Span } from '../../source/source';
import { DEFAULT_BITS } from '../../syntax/occam/directives';
import { parseOccam } from '../../syntax/occam/parse';
import type { OccamFile } from '../../syntax/occam/tree';

/** What KRoC and the INMOS toolset make from source files. */
const BUILT = /\.(lib|module|tce|tco|so)$/;

/** An occam file, with the means to read those that it includes. */
export class Library {
  /** The paths that files have been found at. */
  readonly read = new Set<string>();
  private readonly roots: readonly string[];
  private readonly sources: Map<string, Source>;
  private parsed?: OccamFile;

  constructor(
    readonly source: Source,
    private readonly options: Pick<Options, 'include' | 'wordBits'>,
  ) {
    this.roots = [dirname(source.name), ...(options.include ?? [])];
    this.sources = new Map([[realPath(source.name), source]]);
  }

  get main(): OccamFile {
    const wordBits = this.options.wordBits ?? DEFAULT_BITS;
    this.parsed ??= parseOccam(this.source, { find: (name, span) => this.find(name, span), wordBits });
    return this.parsed;
  }

  private locate(name: string, span: Span): string | Diagnostic {
    const compiled = /\.tc[eo]$/.test(name) ? [name.replace(BUILT, '.occ')] : [];
    const candidates = [dirname(span.source.name), ...this.roots].flatMap((folder) =>
      [...compiled, name, `${name}.occ`].map((file) => (isAbsolute(file) ? file : join(folder, file))),
    );
    // The text of the path is judged first, so that the answer does not tell what exists outside.
    const allowed = candidates.filter((path) => this.roots.some((root) => liesWithin(resolve(root), resolve(path))));
    const found = allowed.find(isFile);
    if (found && this.roots.some((root) => liesWithin(realPath(root), realPath(found)))) return found;
    const warn = (cause: string, help = 'name its folder with --include'): Diagnostic =>
      diagnose('warning', span, `the included file \`${name}\` ${cause}`, { help });
    if (found || allowed.length === 0) return warn('lies outside the folders that may be read');
    if (!BUILT.test(name)) return warn('is missing');
    return warn(
      'is missing: it is made by a build, and only source files can be read',
      `write a file \`${name}\` with a line \`#USE "NAME.occ"\` for each of its sources, and name the folders of all these with --include`,
    );
  }

  private find(name: string, span: Span): Source | Diagnostic {
    const path = this.locate(name, span);
    if (typeof path !== 'string') return path;
    try {
      const source = this.sources.get(realPath(path)) ?? readSource(path);
      this.sources.set(realPath(path), source);
      if (source !== this.source) this.read.add(path);
      return source;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const help = 'if a build made it, `#USE` its sources instead, and name their folder with --include';
      return diagnose('warning', span, `the included file \`${name}\` is no source file: ${error.message}`, { help });
    }
  }
}
