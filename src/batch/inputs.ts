// The files on which the result of a request rests.
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { Request } from '../check/request';
import { sourceFromBytes } from '../source/decode';
import { LIMITS } from '../source/limits';
import { languageOf } from '../source/read';

export function digest(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}

/** Nothing for a path that a check could not read either. */
function bytesOf(path: string): Buffer | undefined {
  try {
    const status = statSync(path);
    return status.isFile() && status.size <= LIMITS.fileBytes ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** The name may be in quotes, which may be curly, or bare. */
const DIRECTIVE = /#(?:INCLUDE|USE)\s*["“”]?((?<=["“”])[^"“”\n]+|[\p{L}\p{M}\p{N}_.]+)/giu;

/** Every path at which an include of this file might be looked for. Too many do no harm. */
function includeCandidates(path: string, bytes: Buffer, folders: readonly string[]): string[] {
  try {
    const directives = sourceFromBytes(path, bytes).text.matchAll(DIRECTIVE);
    return [...directives].flatMap(([, name]) =>
      [dirname(path), ...folders].flatMap((folder) =>
        [name, `${name}.occ`].map((file) => (isAbsolute(file) ? file : join(folder, file))),
      ),
    );
  } catch {
    return [];
  }
}

/** A link from a folder to itself gives one file endlessly many paths. */
const MOST_INPUTS = 10_000;

/**
 * Each path that the check may read, with its content if it is there. This is told from the text alone, since it must
 * be known before the check runs, and since a file that appears earlier on the search path changes the result too.
 */
export function inputsOf({ implementation, specification, options }: Request): Map<string, Buffer | undefined> {
  const named = [implementation, specification].filter((input) => typeof input === 'string');
  const inputs = new Map(named.map((path) => [path, bytesOf(path)]));
  const folders = [...named.map(dirname), ...(options.include ?? [])];
  // The loop also visits the entries that it adds.
  for (const [path, bytes] of inputs) {
    if (!bytes || (named.includes(path) && languageOf(path) !== 'occam')) continue;
    for (const candidate of includeCandidates(path, bytes, folders))
      if (!inputs.has(candidate) && inputs.size < MOST_INPUTS) inputs.set(candidate, bytesOf(candidate));
  }
  return inputs;
}

export interface Fingerprint {
  /** Changes with anything in the request or its files that could change the result. */
  readonly key: string;
  readonly paths: readonly string[];
}

export function fingerprint(request: Request): Fingerprint {
  const inputs = inputsOf(request);
  const options = Object.entries(request.options).sort(([a], [b]) => (a < b ? -1 : 1));
  const contents = [...inputs].flatMap(([path, bytes]) => (bytes ? [path, bytes] : []));
  return { key: digest(JSON.stringify({ ...request, options }), ...contents), paths: [...inputs.keys()] };
}
