// Finds files by names that may be spelt a little differently on the disk.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { plainText } from '../source/decode';
import { unsavedNamesIn } from '../source/files';
import { installedFile } from '../source/installation';
import { byName } from './check';

/** What a search passes over. */
export function isHidden(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules';
}

/** The same for names that differ only in the case of their extension, or in how accents and spaces are spelt. */
function spelling(name: string): string {
  const { name: stem, ext } = parse(name);
  return plainText(stem) + ext.toLowerCase();
}

/** The same for names that also differ in letter case. */
export function folded(name: string): string {
  return plainText(name).toLowerCase();
}

export function groupedBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export class Listing {
  readonly names: readonly string[];
  private readonly alike: ReadonlyMap<string, readonly string[]>;

  constructor(readonly folder: string) {
    this.names = [...new Set([...readdirSync(folder), ...unsavedNamesIn(folder)])].sort(byName);
    this.alike = groupedBy(this.names, folded);
  }

  /** The path of the first of these that the folder holds. Another letter case will do where just one name fits. */
  first(wanted: readonly string[]): string | undefined {
    const fitting = wanted.map((name) => ({ name, alike: this.alike.get(folded(name)) ?? [] }));
    const spelt = fitting.map(
      ({ name, alike }) =>
        alike.find((each) => each === name) ?? alike.find((each) => spelling(each) === spelling(name)),
    );
    const found = spelt.find(Boolean) ?? fitting.find(({ alike }) => alike.length === 1)?.alike[0];
    return found && join(this.folder, found);
  }
}

/** Nothing for a folder that cannot be read. */
export function listingOf(folder: string): Listing | undefined {
  try {
    return new Listing(folder);
  } catch {
    return undefined;
  }
}

/** The path as the disk spells it, or as it is if nothing fits. */
export function onDisk(path: string): string {
  if (existsSync(path) || path === dirname(path)) return path;
  const folder = onDisk(dirname(path));
  return listingOf(folder)?.first([basename(path)]) ?? join(folder, basename(path));
}

/** The files that come with the package, and that any file may include. */
export function libraryFiles(): string[] {
  const folder = installedFile('specs', 'library');
  return listingOf(folder)?.names.map((name) => join(folder, name)) ?? [];
}
