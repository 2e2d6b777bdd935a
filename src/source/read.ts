// From a path, or a name with its text, to a source.
import { basename, dirname, extname } from 'node:path';
import { checkSize, sourceFromBytes, sourceFromText } from './decode';
import { InputError, rejectFile } from './diagnostic';
import { disk } from './disk';
import { unsavedText } from './files';
import type { Source } from './source';
import { didYouMean } from './suggest';

/** A path, or text with a name whose extension tells its language. */
export type Input = string | { readonly name: string; readonly text: string };

export type Language = 'gcl' | 'pre' | 'occam';

const LANGUAGES = new Map<string, Language>([
  ['.gcl', 'gcl'],
  ['.pre', 'pre'],
  ['.occ', 'occam'],
  ['.ocm', 'occam'],
]);

export function inputName(input: Input): string {
  return typeof input === 'string' ? input : input.name;
}

export function languageOf(name: string): Language | undefined {
  return LANGUAGES.get(extname(name).toLowerCase());
}

/** The command that a file calls for, unless a manifest names another. */
export function commandOf(name: string): 'check' | 'laws' {
  return extname(name).toLowerCase() === '.laws' ? 'laws' : 'check';
}

function neighbours(path: string): string[] {
  try {
    return disk.list(dirname(path));
  } catch {
    return [];
  }
}

export function readSource(input: Input): Source {
  if (typeof input !== 'string') return sourceFromText(input.name, input.text);
  const unsaved = unsavedText(input);
  if (unsaved !== undefined) return sourceFromText(input, unsaved);
  try {
    const status = disk.status(input);
    if (status.isDirectory())
      rejectFile(input, 'this is a folder, not a file', 'to check a folder, use `refines batch`');
    if (!status.isFile()) rejectFile(input, 'this is not a regular file');
    checkSize(input, status.size);
    return sourceFromBytes(input, disk.read(input));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') rejectFile(input, 'no such file', didYouMean(basename(input), neighbours(input)));
    return rejectFile(input, `cannot read the file (${code === 'EACCES' ? 'permission denied' : code})`);
  }
}
