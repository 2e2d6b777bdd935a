// The files on which the result of a request rests.
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { Request } from '../check/request';
import { sourceFromBytes } from '../source/decode';
import { isFile, unsavedText } from '../source/files';
import { LIMITS } from '../source/limits';

export function digest(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}

/** Nothing for a path that a check could not read either. */
function bytesOf(path: string): Buffer | undefined {
  const unsaved = unsavedText(path);
  if (unsaved !== undefined) return Buffer.from(unsaved);
  try {
    const status = statSync(path);
    return status.isFile() && status.size <= LIMITS.fileBytes ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Nothing for bytes that are not text. */
export function textOf(path: string, bytes: Buffer): string | undefined {
  try {
    return sourceFromBytes(path, bytes).text;
  } catch {
    return undefined;
  }
}

/** The name may be in quotes, which may be curly, or bare. */
const OCCAM_INCLUDE = /#(?:INCLUDE|USE)\s*["“”]?((?<=["“”])[^"“”\n]+|[\p{L}\p{M}\p{N}_.]+)/giu;

const GCL_INCLUDE = /include\s*["“”]([^"“”\n]+)/g;

/** Every path at which an include of this file might be looked for. Too many do no harm. */
function includeCandidates(path: string, text: string, folders: readonly string[]): string[] {
  const names = [
    ...[...text.matchAll(OCCAM_INCLUDE)].flatMap(([, name]) => [name, `${name}.occ`]),
    ...[...text.matchAll(GCL_INCLUDE)].map(([, name]) => name),
  ];
  return [dirname(path), ...folders].flatMap((folder) =>
    names.map((name) => (isAbsolute(name) ? name : join(folder, name))),
  );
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
    if (!bytes) continue;
    for (const candidate of includeCandidates(path, textOf(path, bytes) ?? '', folders))
      if (!inputs.has(candidate) && inputs.size < MOST_INPUTS) inputs.set(candidate, bytesOf(candidate));
  }
  return inputs;
}

/** The files that one includes, at any depth. Here too many would do harm, so comments are passed over. */
export function includedFiles(path: string, folders: readonly string[]): string[] {
  const found = new Set([path]);
  for (const file of found) {
    const text = textOf(file, bytesOf(file) ?? Buffer.of())?.replace(/\/\/.*|--.*|\/\*[\s\S]*?\*\//g, '') ?? '';
    for (const candidate of includeCandidates(file, text, [dirname(path), ...folders]))
      if (isFile(candidate) && found.size < MOST_INPUTS) found.add(candidate);
  }
  return [...found].slice(1);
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
  const { resources, inBatch = false, ...question } = request;
  // Being in a batch matters only to a program that is checked alone.
  const terms = JSON.stringify([{ ...question, options }, inBatch && request.specification === undefined]);
  return { key: digest(terms, ...contents), paths: [...inputs.keys()] };
}
