import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';

/** The checkout that holds the current folder, and otherwise that folder. */
export function repositoryRoot(): string {
  for (let folder = process.cwd(); folder !== dirname(folder); folder = dirname(folder))
    if (existsSync(join(folder, '.git'))) return folder;
  return process.cwd();
}

/** The path by which a code host knows a file, if that lies within `root`. */
export function pathWithin(root: string, file: string): string | undefined {
  const path = relative(root, file);
  return path.split(sep)[0] === '..' || isAbsolute(path) ? undefined : path.replaceAll(sep, '/');
}
