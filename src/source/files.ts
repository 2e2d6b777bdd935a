// The files as a check sees them: those on the disk, under the text that an editor has not saved.
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { disk } from './disk';

/** Text by absolute path. */
export type Unsaved = Readonly<Record<string, string>>;

let unsaved: ReadonlyMap<string, string> = new Map();

/** Holds for this thread, until the next call. */
export function useUnsaved(texts: Unsaved = {}): void {
  unsaved = new Map(Object.entries(texts).map(([path, text]) => [resolve(path), text]));
}

export function unsavedText(path: string): string | undefined {
  return unsaved.size === 0 ? undefined : unsaved.get(resolve(path));
}

export function unsavedNamesIn(folder: string): string[] {
  return [...unsaved.keys()].filter((path) => dirname(path) === resolve(folder)).map((path) => basename(path));
}

function statusOf(path: string): ReturnType<typeof disk.status> | undefined {
  try {
    return disk.status(path);
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return unsavedText(path) !== undefined || statusOf(path)?.isFile() === true;
}

export function isFolder(path: string): boolean {
  return statusOf(path)?.isDirectory() === true;
}

/** The absolute path with its links followed, as far as it exists. */
export function realPath(path: string): string {
  try {
    return disk.realPath(path);
  } catch {
    const whole = resolve(path);
    return whole === dirname(whole) ? whole : join(realPath(dirname(whole)), basename(whole));
  }
}

/** By the text of the two paths alone. */
export function liesWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}
