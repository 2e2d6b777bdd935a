import { join } from 'node:path';

/** The package's folder. This file runs from src/source/ under jest, and from dist/ once it is bundled. */
const root: string = join(__dirname, __filename.endsWith('.ts') ? '../..' : '..');

export function installedFile(...path: string[]): string {
  return join(root, ...path);
}
