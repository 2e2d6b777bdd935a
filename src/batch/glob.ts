// The files that a manifest's glob stands for, and the students whom they belong to.
import { readdirSync, realpathSync } from 'node:fs';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { type GlobOptions, globSync, isDynamicPattern } from 'tinyglobby';
import { type Diagnostic, fileDiagnostic } from '../source/diagnostic';
import { byName, unreadableFolder } from './check';
import { folded, groupedBy, onDisk } from './listing';

export interface Match {
  readonly file: string;
  readonly submission?: string;
  readonly student?: string;
  readonly refusal?: Diagnostic;
}

const ABSENT = ['ENOENT', 'ENOTDIR', 'ELOOP'];

export class Glob {
  /** The fixed folders at the start. */
  readonly base: string;
  /** The rest, whose first part varies. */
  private readonly parts: readonly string[];
  /** How many parts at the end are fixed. */
  private readonly fixed: number;
  /** How many parts at the start are the folders that tell a student. With none, the file's name tells. */
  private readonly depth: number;

  constructor(pattern: string, folder: string) {
    // Braces may hold slashes.
    const parts = pattern.split(/\/(?![^{]*\})/);
    const start = Math.max(0, parts.findIndex(varies));
    const lead = parts.slice(0, start).map((part) => `${part}/`);
    this.base = onDisk(isAbsolute(pattern) ? join(...lead) : join(folder, ...lead));
    this.parts = parts.slice(start);
    this.fixed = Math.max(0, this.parts.toReversed().findIndex(varies));
    const folders = this.parts.slice(0, -1);
    const known = folders.includes('**') ? folders.slice(0, Math.max(1, folders.indexOf('**'))) : folders;
    this.depth = known.findLastIndex(varies) + 1;
  }

  /** In order. A folder that cannot be read is a match with a refusal, since it may hold some. */
  matches(): Match[] {
    const unread = new Map<string, Match>();
    const noting = <Read extends (path: string, ...rest: never[]) => unknown>(read: Read): Read =>
      ((folder, ...rest) => {
        try {
          return read(folder, ...rest);
        } catch (error) {
          const path = relative(resolve(this.base), folder).replaceAll('\\', '/');
          const file = join(this.base, path);
          const owner = path && { submission: path, student: path.split('/').slice(0, this.depth).join('/') };
          if (!ABSENT.includes((error as NodeJS.ErrnoException).code ?? ''))
            unread.set(file, { file, ...owner, refusal: unreadableFolder(file, error) });
          throw error;
        }
      }) as Read;
    // The matcher passes over what it cannot read or follow.
    const fs = { readdirSync: noting(readdirSync), realpathSync: noting(realpathSync) };
    const pattern = this.parts.join('/');
    const anyExtension = pattern.replace(/(?<=\.)[a-z]+$/i, (extension) =>
      extension.replace(/./g, (letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`),
    );
    const exact = new Set(this.find(anyExtension));
    const loose = this.find(pattern, { caseSensitiveMatch: false, fs });
    const groups = groupedBy(new Set([...exact, ...loose]), (path) => this.likeness(path));
    const found = [...groups.values()].flatMap((paths) => {
      const spelt = paths.filter((path) => exact.has(path));
      if (spelt.length > 0 || paths.length === 1) return (spelt.length > 0 ? spelt : paths).map(this.matchAt);
      const match = this.matchAt(paths[0]);
      const message = `${paths.join(' and ')} differ only in letter case, and none is spelt as the glob is`;
      return { ...match, refusal: fileDiagnostic('error', match.file, message, 'keep just one') };
    });
    return [...found, ...unread.values()].sort((a, b) => byName(a.file, b.file));
  }

  /** Those who have a folder here, whatever is in it. */
  studentsWithFolders(): string[] {
    if (this.depth === 0 || this.parts[0] === '**') return [];
    const folders = this.find(this.parts.slice(0, this.depth).join('/'), { onlyDirectories: true });
    return folders.map((folder) => folder.replace(/\/$/, ''));
  }

  /** Where a student's file would be. */
  placeFor(student: string): string {
    if (this.depth > 0) return join(this.base, student, ...this.parts.slice(this.depth));
    return join(this.base, this.parts[0].split('*').join(student));
  }

  private find(pattern: string, options: GlobOptions = {}): string[] {
    // The manifest was read in one normal form, and the disk may use the other.
    const patterns = [...new Set([pattern, pattern.normalize('NFD')])];
    return globSync(patterns, { cwd: this.base, expandDirectories: false, ...options }).sort(byName);
  }

  /** The same for two paths that are one student's file in different letter cases. */
  private likeness(path: string): string {
    const [steps, named] = [path.split('/'), Math.max(1, this.fixed)];
    return [...steps.slice(0, -named), ...steps.slice(-named).map(folded)].join('/');
  }

  private readonly matchAt = (path: string): Match => {
    const steps = path.split('/');
    const submission = steps.slice(0, steps.length - this.fixed).join('/') || path;
    return { file: join(this.base, path), submission, student: this.studentAt(steps) };
  };

  private studentAt(steps: readonly string[]): string {
    const folders = steps.slice(0, -1);
    if (this.depth > 0 && folders.length > 0)
      return (this.parts[0] === '**' ? folders : folders.slice(0, this.depth)).join('/');
    // For `*-sort.gcl`, it is what the star stands for.
    const [, before = '', after = ''] = this.parts[0].match(/^([^*?[{(]*)\*([^*?[{(]*)$/) ?? [];
    const name = steps.join('/').normalize('NFC');
    return name.slice(before.length, name.length - after.length) || name;
  }
}

function varies(part: string): boolean {
  return isDynamicPattern(part);
}
