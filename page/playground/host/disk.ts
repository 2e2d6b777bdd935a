// Takes the place of src/source/disk.ts. A browser's disk is empty, so every file comes with its request as unsaved text.
import { resolve } from 'node:path';
import type { Disk } from '../../../src/source/disk';

function failing(code: string): () => never {
  return () => {
    throw Object.assign(new Error(code), { code });
  };
}

export const disk: Disk = {
  status: failing('ENOENT'),
  realPath: (path) => resolve(path),
  list: () => [],
  read: failing('ENOENT'),
  makeFolder: failing('EROFS'),
  write: failing('EROFS'),
  remove: failing('EROFS'),
};
