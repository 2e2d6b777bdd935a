// All that a check needs of a file system. In a browser, page/playground/host/disk.ts takes this file's place.
import { mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { writeWhole } from './write';

/** Each method throws an error with one of Node's codes, such as `ENOENT`, where it fails. */
export interface Disk {
  status(path: string): { readonly size: number; isFile(): boolean; isDirectory(): boolean };
  /** The absolute path, with its links followed. */
  realPath(path: string): string;
  list(folder: string): string[];
  read(path: string): Uint8Array;
  makeFolder(path: string): void;
  /** A reader never sees a part of the text. */
  write(path: string, text: string): void;
  remove(path: string): void;
}

export const disk: Disk = {
  status: (path) => statSync(path),
  realPath: (path) => realpathSync(path),
  list: (folder) => readdirSync(folder),
  read: (path) => readFileSync(path),
  makeFolder: (path) => void mkdirSync(path, { recursive: true }),
  write: writeWhole,
  remove: (path) => rmSync(path),
};
