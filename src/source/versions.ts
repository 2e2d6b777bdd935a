// The versions of refines and of Z3.
import { disk } from './disk';
import { installedFile } from './installation';

function versionIn(manifest: string): string {
  return JSON.parse(new TextDecoder().decode(disk.read(manifest))).version;
}

export function productVersion(): string {
  return versionIn(installedFile('package.json'));
}

export function solverVersion(): string {
  return versionIn(require.resolve('z3-solver/package.json'));
}
