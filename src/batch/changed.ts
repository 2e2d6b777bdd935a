// Narrows a batch to the checks that git cannot show to be unchanged, and tells what was deleted from it.
import { existsSync } from 'node:fs';
import { basename, relative, sep } from 'node:path';
import { judged } from '../result/graded';
import { type Diagnostic, omission } from '../source/diagnostic';
import { realPath } from '../source/files';
import { commandOf, languageOf } from '../source/read';
import type { Check, Found } from './check';
import { History } from './history';
import { inputsOf } from './inputs';
import { folded, isHidden } from './listing';
import { isManifestName, scopeAround } from './search';

function isTouched({ request, definedBy, refusal }: Check, history: History): boolean {
  const named = [request.implementation, request.specification].filter((input) => typeof input === 'string');
  // A glob that matches nothing may have lost its files to this very change.
  if (refusal || !named.every((path) => existsSync(path))) return true;
  return [...definedBy, ...inputsOf(request).keys()].some((path) => history.mayHaveChanged(path));
}

function deletions({ checks, scopes }: Found, history: History): Diagnostic[] {
  if (history.deleted.size === 0) return [];
  const places = new Map(checks.flatMap((check) => check.definedBy.map((path) => [folded(realPath(path)), check])));
  const read = new Set(checks.flatMap(({ request }) => [...inputsOf(request).keys()].map(realPath)));
  return [...history.deleted].flatMap(([path, movedTo]) => {
    if (!languageOf(path) && commandOf(path) !== 'laws' && !isManifestName(basename(path))) return [];
    const [scope, bereft] = [scopeAround(scopes, path), places.get(folded(path))];
    const isSearched = scope && !relative(scope.folder, path).split(sep).some(isHidden);
    if (!bereft && (!isSearched || (movedTo !== undefined && read.has(movedTo)))) return [];
    const file = relative(realPath('.'), path);
    const warning = omission(file, 'this file has been deleted or renamed, so what it stood for may go unchecked');
    return [judged(warning, bereft?.strict ?? scope?.strict)];
  });
}

/** `paths` are those of the batch, and tell the repositories. */
export function changedSince(ref: string, found: Found, paths: readonly string[]): Found {
  const history = new History(ref, paths);
  return {
    ...found,
    checks: found.checks.filter((check) => isTouched(check, history)),
    warnings: [...found.warnings, ...deletions(found, history)],
    missing: [],
  };
}
