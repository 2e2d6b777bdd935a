import { accessSync, constants, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder is a file',
  EISDIR: 'it is a folder',
  EEXIST: 'it is a file',
  EACCES: 'permission denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
};

/** Why a write failed, in words. */
export function causeOf(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}

/** Throws what a write to `path` would, as far as that can be told without writing. */
export function checkWritable(path: string): void {
  const status = statSync(path, { throwIfNoEntry: false });
  if (status?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
  if (status) accessSync(path, constants.W_OK);
  if (!status || status.isFile()) accessSync(`${dirname(status ? realpathSync(path) : path)}/`, constants.W_OK);
}

/** A reader sees the old file or the new one, never a part; and a write that fails leaves the old one as it was. */
export function writeWhole(path: string, text: string): void {
  const status = statSync(path, { throwIfNoEntry: false });
  // A device or a pipe must stay what it is.
  if (status && !status.isFile()) {
    writeFileSync(path, text);
    return;
  }
  const target = status ? realpathSync(path) : path;
  // Containers that share a folder may have the same process id.
  const draft = join(dirname(target), `.${basename(target).slice(0, 80)}.${Math.random().toString(36).slice(2)}.tmp`);
  try {
    writeFileSync(draft, text, { mode: status?.mode, flag: 'wx' });
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
