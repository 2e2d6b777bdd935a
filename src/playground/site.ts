// The files of a playground. Serving it and exporting it use the same ones.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { libraryFiles } from '../batch/listing';
import { readZ3Binary } from '../solver/z3-binary';
import { type Diagnostic, rejectFile } from '../source/diagnostic';
import { isFolder } from '../source/files';
import { installedFile } from '../source/installation';
import { readSource } from '../source/read';
import { causeOf } from '../source/write';
import { Exercises } from './exercises';
import { type Exercise, SITE_FILE, type SiteData, Z3_FILE } from './site-data';

export type Site = ReadonlyMap<string, Uint8Array>;

/** The corpus tests its own solutions, with more time than anyone would wait and without inference. */
function forStudents({ work: { options, ...work }, ...exercise }: Exercise): Exercise {
  const { timeout, infer, ...kept } = options;
  return { ...exercise, work: { ...work, options: kept } };
}

function scratchPad(isFirst: boolean): Exercise {
  const program = 'q, r := 0, x;\ndo y <= r ->\n  q, r := q + 1, r - y\nod\n';
  const specification = "const x, y : int\npre  0 <= x and 0 < y\npost x = q' * y + r' and 0 <= r' < y\n";
  const texts = isFirst ? { program, specification } : { program: '', specification: '' };
  return {
    title: 'Scratch pad',
    statement: isFirst
      ? 'This program divides `x` by `y`. Change `<=` to `<` to see a fault, or choose an exercise.'
      : '',
    work: {
      exercise: ':scratch',
      ...texts,
      programKind: 'gcl',
      specificationKind: 'pre',
      command: 'check',
      options: {},
    },
    files: {},
  };
}

/** In the browser, the package's folder is the root. */
function library(): SiteData['library'] {
  return Object.fromEntries(libraryFiles().map((path) => [`/specs/library/${basename(path)}`, readSource(path).text]));
}

/** Without a folder of exercises, it has those of the corpus. `level` is gzip's, for Z3. */
export function buildSite(
  folder: string | undefined,
  level: number,
): { site: Site; titles: string[]; warnings: Diagnostic[] } {
  if (folder !== undefined && !isFolder(folder)) rejectFile(folder, 'this is not a folder');
  const { all, warnings } = new Exercises(folder ?? installedFile('corpus'));
  if (all.length === 0) {
    const help = warnings[0]?.message ?? 'an exercise is a specification, or a check in a refines.yaml';
    rejectFile(undefined, `no exercise was found in ${folder}`, help);
  }
  const byTitle = (a: Exercise, b: Exercise): number => a.title.localeCompare(b.title, 'en');
  const exercises = folder ? [...all, scratchPad(false)] : [scratchPad(true), ...all.map(forStudents).sort(byTitle)];
  const z3 = readZ3Binary();
  const data: SiteData = { exercises, library: library(), z3Bytes: z3.byteLength };
  const built = installedFile('dist', 'playground');
  const site = new Map<string, Uint8Array>([
    ...readdirSync(built).map((name) => [name, readFileSync(join(built, name))] as const),
    ['z3-built.js', readFileSync(require.resolve('z3-solver/build/z3-built.js'))],
    [Z3_FILE, gzipSync(z3, { level })],
    [SITE_FILE, Buffer.from(JSON.stringify(data))],
  ]);
  return { site, titles: all.map(({ title }) => title), warnings };
}

/** It replaces an earlier export, and nothing else. */
export function exportSite(site: Site, folder: string): void {
  const taken = [...site.keys()].find((name) => existsSync(join(folder, name)));
  if (taken && !existsSync(join(folder, Z3_FILE)))
    rejectFile(undefined, `${join(folder, taken)} is there already`, 'export to a folder of its own');
  try {
    mkdirSync(folder, { recursive: true });
    for (const [name, bytes] of site) writeFileSync(join(folder, name), bytes);
  } catch (error) {
    rejectFile(undefined, `cannot write ${folder}: ${causeOf(error)}`);
  }
}
