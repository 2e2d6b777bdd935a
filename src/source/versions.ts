import { readFileSync } from 'node:fs';
import { installedFile } from './installation';

export function productVersion(): string {
  return JSON.parse(readFileSync(installedFile('package.json'), 'utf8')).version;
}

export function solverVersion(): string {
  return JSON.parse(readFileSync(require.resolve('z3-solver/package.json'), 'utf8')).version;
}
