// Finds the checks that a file takes part in, by the rules of `refines batch`.
import { basename, dirname, join } from 'node:path';
import { folded, listingOf } from '../batch/listing';
import { readChecks } from '../batch/manifest';
import { isProgram, MANIFESTS, specificationNames } from '../batch/search';
import type { Request } from '../check/request';
import { DEFAULT_OPTIONS } from '../result/options';
import { type Diagnostic, InputError } from '../source/diagnostic';
import { realPath } from '../source/files';
import { commandOf } from '../source/read';

export interface Pairing {
  /** Those in which the file is the implementation. */
  readonly requests: readonly Request[];
  /** Whether other files are checked against it. */
  readonly isSpecification: boolean;
  /** The paths, present or not, that decide all this. */
  readonly definedBy: readonly string[];
  /** Why a manifest above the file could not be read. */
  readonly complaints: readonly Diagnostic[];
}

function foldersAbove(path: string): string[] {
  return path === dirname(path) ? [] : [...foldersAbove(dirname(path)), dirname(path)];
}

/** The outermost manifest that names the file decides, as it would in a batch. Without one, the file's folder does. */
export function pairingOf(path: string): Pairing {
  const [definedBy, complaints]: [string[], Diagnostic[]] = [[path], []];
  const [real, name] = [realPath(path), folded(basename(path))];
  const isThis = (other: unknown): boolean =>
    typeof other === 'string' && folded(basename(other)) === name && realPath(other) === real;
  for (const folder of foldersAbove(path)) {
    const manifest = listingOf(folder)?.first(MANIFESTS);
    if (!manifest) continue;
    definedBy.push(manifest);
    try {
      const all = readChecks(manifest, {}).checks.map(({ request }) => request);
      // Opening a file must not write anything.
      const requests = all
        .filter(({ implementation }) => isThis(implementation))
        .map((each) => ({ ...each, implementation: path, options: { ...each.options, certificate: undefined } }));
      const isSpecification = all.some(({ specification }) => isThis(specification));
      if (requests.length > 0 || isSpecification) return { requests, isSpecification, definedBy, complaints };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      complaints.push(error.diagnostic);
    }
  }
  const specification = listingOf(dirname(path))?.first(specificationNames(path));
  const isSpecification = !isProgram(path) || specification === join(path);
  const request = { command: commandOf(path), implementation: path, specification, options: DEFAULT_OPTIONS };
  return { requests: isSpecification ? [] : [request], isSpecification, definedBy, complaints };
}
