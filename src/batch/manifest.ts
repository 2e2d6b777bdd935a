// The checks that a manifest describes.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import { completeOptions, flagName, OPTIONS, type Options } from '../result/options';
import { diagnose, InputError, reject } from '../source/diagnostic';
import { byName, type Check, commandFor } from './check';
import { type ManifestFile, readManifest } from './manifest-reader';
import type { Entry } from './manifest-schema';

interface Match {
  readonly file: string;
  readonly submission?: string;
}

function pathIn(folder: string, written: string): string {
  const path = written.replaceAll('\\', '/');
  const whole = (each: string): string => (isAbsolute(each) ? each : join(folder, each));
  // The manifest was read in one normal form, and the disk may use the other.
  const decomposed = whole(path.normalize('NFD'));
  return decomposed !== whole(path) && !existsSync(whole(path)) && existsSync(decomposed) ? decomposed : whole(path);
}

function optionsOf(flags: Entry['options'], folder: string): Partial<Options> {
  const entries = Object.entries(OPTIONS).flatMap(([name, { type }]) => {
    const opposite = flags?.[`no-${flagName(name)}`];
    const value = opposite === undefined ? flags?.[flagName(name)] : !opposite;
    if (value === undefined) return [];
    const list = [value].flat() as string[];
    if (type === 'names') return [[name, list.flatMap((names) => names.match(/[^\s,]+/g) ?? [])]];
    if (type === 'paths') return [[name, list.map((path) => pathIn(folder, path))]];
    return [[name, name === 'certificate' ? pathIn(folder, list[0]) : value]];
  });
  return Object.fromEntries(entries);
}

/** What is left of a path without the fixed folders at the start of its pattern, and the fixed names at the end. */
function matchedPart(pattern: string, path: string): string {
  const varying = pattern.split('/').map((part) => isDynamicPattern(part));
  const [before, after] = [varying.indexOf(true), varying.toReversed().indexOf(true)];
  const parts = path.split('/');
  return parts.slice(before, parts.length - after).join('/') || path;
}

function matchesOf(written: string, folder: string): Match[] {
  const file = pathIn(folder, written);
  const pattern = written.replaceAll('\\', '/').replace(/^(\.\/)+/, '');
  if (!isDynamicPattern(pattern) || existsSync(file)) return [{ file }];
  const anyCase = pattern.replace(/(?<=\.)[a-z]+$/i, (extension) =>
    extension.replace(/./g, (letter) => `[${letter.toLowerCase()}${letter.toUpperCase()}]`),
  );
  const settings = { cwd: folder, absolute: isAbsolute(pattern), expandDirectories: false };
  return globSync([...new Set([anyCase, anyCase.normalize('NFD')])], settings)
    .sort(byName)
    .map((path) => ({ file: isAbsolute(path) ? path : join(folder, path), submission: matchedPart(pattern, path) }));
}

function checksOf(entry: Entry, options: Options, path: string, spanAt: ManifestFile['spanAt']): Check[] {
  const { command, spec, points } = entry;
  if (command === 'equiv' && spec === undefined) reject(spanAt(['command']), '`equiv` needs a second file, as `spec`');
  if ((command === 'feasible' || command === 'laws') && spec !== undefined)
    reject(spanAt(['spec']), `\`${command}\` takes one file, as \`impl\``);
  const specification = spec && pathIn(dirname(path), spec);
  const checkOf = ({ file, submission }: Match): Check => ({
    request: {
      command: command ?? (spec === undefined ? commandFor(file) : 'check'),
      implementation: file,
      specification,
      options,
      name: entry.name?.toString(),
    },
    expectation: { expect: [entry.expect ?? 'proved'].flat(), maxPoints: points, submission },
    definedBy: [path],
  });
  const isSpecification = ({ file, submission }: Match): boolean =>
    submission !== undefined && specification !== undefined && resolve(file) === resolve(specification);
  const checks = [entry.impl].flat().flatMap((pattern) => {
    const matches = matchesOf(pattern, dirname(path)).filter((match) => !isSpecification(match));
    if (matches.length > 0) return matches.map(checkOf);
    const refusal = diagnose('error', spanAt(['impl']), `no file matches \`${pattern}\``);
    return [{ ...checkOf({ file: pathIn(dirname(path), pattern) }), refusal }];
  });
  return [...new Map(checks.map((check) => [check.request.implementation, check])).values()];
}

/** A check's own options outrank the command line, and that outranks the manifest's defaults. */
export function checksOfManifest(path: string, given: Partial<Options>): Check[] {
  const { manifest, spanAt } = readManifest(path);
  const defaults = { ...optionsOf(manifest.defaults, dirname(path)), ...given };
  return manifest.checks.flatMap((entry, at) => {
    try {
      const options = completeOptions({ ...defaults, ...optionsOf(entry.options, dirname(path)) });
      return checksOf(entry, options, path, (rest) => spanAt(['checks', at, ...rest]));
    } catch (error) {
      // Neither the options nor the matcher of globs know the line.
      if (error instanceof InputError && error.diagnostic.file !== undefined) throw error;
      return reject(spanAt(['checks', at]), (error as Error).message);
    }
  });
}
