// Writes files, and says in words why it could not.
import {
  accessSync,
  appendFileSync,
  constants,
  fstatSync,
  lstatSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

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

/** Standard output or standard error, if `path` is another name for it. */
export function standardStreamAt(path: string): NodeJS.WriteStream | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    const at = [1, 2].map((fd) => fstatSync(fd, { bigint: true })).findIndex((it) => it.dev === dev && it.ino === ino);
    return ino === 0n ? undefined : [process.stdout, process.stderr][at];
  } catch {
    return undefined;
  }
}

/** The file that a write would replace. Nothing for a device, a pipe or a descriptor, which must stay what it is. */
export function replacedBy(path: string): string | undefined {
  const status = statSync(path, { throwIfNoEntry: false });
  if (status?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
  if (status && (!status.isFile() || standardStreamAt(path))) return undefined;
  const folder = realpathSync(dirname(path));
  if (/^\/(dev|proc\/.*)\/fd$/.test(folder)) return undefined;
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? replacedBy(resolve(folder, readlinkSync(path))) : join(folder, basename(path));
}

/** Throws what a write to `path` would, as far as that can be told without writing. */
export function checkWritable(path: string): void {
  if (standardStreamAt(path)) return;
  const target = replacedBy(path);
  if (!target || statSync(target, { throwIfNoEntry: false })) accessSync(path, constants.W_OK);
  if (target) accessSync(`${dirname(target)}/`, constants.W_OK);
}

/** A reader sees the old file or the new one, never a part; and a write that fails leaves the old one as it was. */
export function writeWhole(path: string, text: string): void {
  const target = replacedBy(path);
  if (!target) {
    const stream = standardStreamAt(path);
    if (stream) stream.write(text);
    else appendFileSync(path, text);
    return;
  }
  const status = statSync(target, { throwIfNoEntry: false });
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
