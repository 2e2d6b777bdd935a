// The checks that a manifest describes.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { isDynamicPattern } from 'tinyglobby';
import type { MissingFile } from '../result/graded';
import { completeOptions, flagName, OPTIONS, type Options } from '../result/options';
import { diagnose, InputError, reject } from '../source/diagnostic';
import { realPath } from '../source/files';
import { commandOf } from '../source/read';
import { byName, type Check, type Found } from './check';
import { Glob, type Match } from './glob';
import { onDisk } from './listing';
import { type ManifestFile, readManifest } from './manifest-reader';
import type { Entry } from './manifest-schema';

/** One item of `checks`, with what it stands for. */
interface Exercise {
  readonly entry: Entry;
  readonly checks: readonly Check[];
  readonly globs: readonly Glob[];
}

function pathIn(folder: string, written: string): string {
  const path = written.replaceAll('\\', '/');
  return isAbsolute(path) ? path : join(folder, path);
}

function switchOf(flags: Entry['options'], flag: string): unknown {
  const opposite = flags?.[`no-${flag}`];
  return opposite === undefined ? flags?.[flag] : !opposite;
}

function optionsOf(flags: Entry['options'], folder: string): Partial<Options> {
  const entries = Object.entries(OPTIONS).flatMap(([name, { type }]) => {
    const value = switchOf(flags, flagName(name));
    if (value === undefined) return [];
    const list = [value].flat() as string[];
    if (type === 'names') return [[name, list.flatMap((names) => names.match(/[^\s,]+/g) ?? [])]];
    if (type === 'paths') return [[name, list.map((path) => onDisk(pathIn(folder, path)))]];
    return [[name, name === 'certificate' ? pathIn(folder, list[0]) : value]];
  });
  return Object.fromEntries(entries);
}

function globOf(written: string, folder: string): Glob | undefined {
  const pattern = written.replaceAll('\\', '/').replace(/^(\.\/)+/, '');
  const isName = !isDynamicPattern(pattern) || existsSync(onDisk(pathIn(folder, written)));
  return isName ? undefined : new Glob(pattern, folder);
}

function exerciseOf(entry: Entry, options: Options, path: string, spanAt: ManifestFile['spanAt']): Exercise {
  const { command, spec, points } = entry;
  if (command === 'equiv' && spec === undefined) reject(spanAt(['command']), '`equiv` needs a second file, as `spec`');
  if ((command === 'feasible' || command === 'laws') && spec !== undefined)
    reject(spanAt(['spec']), `\`${command}\` takes one file, as \`impl\``);
  const folder = dirname(path);
  const specification = spec && onDisk(pathIn(folder, spec));
  const checkOf = ({ file, submission, student, refusal }: Match): Check => ({
    request: {
      command: command ?? (spec === undefined ? commandOf(file) : 'check'),
      implementation: file,
      specification,
      options,
      name: entry.name?.toString(),
    },
    expectation: { expect: [entry.expect ?? 'proved'].flat(), maxPoints: points, submission, student },
    definedBy: [path],
    refusal,
  });
  const globs: Glob[] = [];
  const checks = [entry.impl].flat().flatMap((pattern) => {
    const glob = globOf(pattern, folder);
    if (!glob) return checkOf({ file: onDisk(pathIn(folder, pattern)) });
    globs.push(glob);
    const matches = glob.matches().filter(({ file }) => !specification || resolve(file) !== resolve(specification));
    if (matches.length > 0) return matches.map(checkOf);
    const refusal = diagnose('error', spanAt(['impl']), `no file matches \`${pattern}\``);
    return checkOf({ file: pathIn(folder, pattern), refusal });
  });
  return { entry, globs, checks: [...new Map(checks.map((check) => [check.request.implementation, check])).values()] };
}

/** A student is asked for each exercise that has a folder of theirs. One who has any with points is asked for all. */
function missingFiles(exercises: readonly Exercise[]): MissingFile[] {
  const handedIn = exercises.map(
    ({ checks }) => new Set(checks.flatMap(({ expectation }) => expectation.student ?? [])),
  );
  const known = exercises.map(({ globs }, at) => [
    ...handedIn[at],
    ...globs.flatMap((glob) => glob.studentsWithFolders()),
  ]);
  const marked = known.filter((_, at) => exercises[at].entry.points !== undefined).flat();
  return exercises.flatMap(({ entry: { name, points }, globs: [glob] }, at) => {
    const asked = glob ? [...new Set(points === undefined ? known[at] : marked)] : [];
    return asked
      .filter((student) => !handedIn[at].has(student))
      .sort(byName)
      .map((student) => {
        const file = glob.placeFor(student);
        return { name: name?.toString() ?? file, student, file, maxPoints: points };
      });
  });
}

/** The items of a manifest as it stands, with no search for their files. */
export function readEntries(path: string): { entry: Entry; options: Partial<Options>; specification?: string }[] {
  const [{ defaults, checks }, folder] = [readManifest(path).manifest, dirname(path)];
  return checks.map((entry) => ({
    entry,
    options: { ...optionsOf(defaults, folder), ...optionsOf(entry.options, folder) },
    specification: entry.spec && onDisk(pathIn(folder, entry.spec)),
  }));
}

/** A check's own options outrank the command line, and that outranks the manifest's defaults. */
export function readChecks(path: string, given: Partial<Options>, givenStrict?: boolean): Found {
  const { manifest, spanAt, warnings } = readManifest(path);
  const folder = dirname(path);
  const defaults = { ...optionsOf(manifest.defaults, folder), ...given };
  const strict = givenStrict ?? manifest.strict ?? (switchOf(manifest.defaults, 'strict') as boolean | undefined);
  const exercises = manifest.checks.map((entry, at) => {
    try {
      const options = completeOptions({ ...defaults, ...optionsOf(entry.options, folder) });
      return exerciseOf(entry, options, path, (rest) => spanAt(['checks', at, ...rest]));
    } catch (error) {
      // Neither the options nor the matcher of globs know the line.
      if (error instanceof InputError && error.diagnostic.file !== undefined) throw error;
      return reject(spanAt(['checks', at]), (error as Error).message);
    }
  });
  const folders = new Set([folder, ...exercises.flatMap(({ globs }) => globs.map(({ base }) => base))]);
  return {
    checks: exercises.flatMap(({ entry, checks }) => {
      const own = switchOf(entry.options, 'strict') as boolean | undefined;
      return checks.map((check) => ({ ...check, strict: own ?? strict }));
    }),
    warnings,
    missing: missingFiles(exercises),
    scopes: [...folders].map((each) => ({ folder: realPath(each), strict })),
  };
}
