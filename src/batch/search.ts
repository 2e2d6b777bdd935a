// Finds the checks that paths stand for.
import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, parse, resolve } from 'node:path';
import { EXPECT_PROOF } from '../result/graded';
import { completeOptions, type Options } from '../result/options';
import { type Diagnostic, rejectFile } from '../source/diagnostic';
import { languageOf } from '../source/read';
import { didYouMean } from '../source/suggest';
import { byName, type Check, commandFor, splitCheck } from './check';

const MANIFESTS = ['refines.yaml', 'refines.yml'];
const SHARED_SPECIFICATIONS = ['spec.pre', 'spec.gcl', 'spec.occ', 'spec.ocm'];

function isProgram(name: string): boolean {
  return languageOf(name) === 'gcl' || languageOf(name) === 'occam' || commandFor(name) === 'laws';
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Names that differ only in the case of their extension, or in how accents are spelt, are the same. */
function spelling(name: string): string {
  const { name: stem, ext } = parse(name);
  return stem.normalize('NFC') + ext.toLowerCase();
}

class Listing {
  readonly names: readonly string[];
  private readonly bySpelling: ReadonlyMap<string, string>;

  constructor(readonly folder: string) {
    this.names = readdirSync(folder).sort(byName);
    this.bySpelling = new Map(this.names.map((name) => [spelling(name), name]));
  }

  /** The path of the first of these that the folder holds. */
  first(wanted: readonly string[]): string | undefined {
    const name = wanted.map((each) => this.bySpelling.get(spelling(each))).find(Boolean);
    return name && join(this.folder, name);
  }
}

class Search {
  readonly checks: Check[] = [];
  readonly warnings: Diagnostic[] = [];
  /** Links may lead in a circle, and paths may overlap. */
  private readonly seen = new Set<string>();
  private readonly options: Options;

  constructor(private readonly given: Partial<Options>) {
    this.options = completeOptions(given);
  }

  async path(path: string): Promise<void> {
    if (isFolder(path)) return this.folder(path);
    if (/^\.(ya?ml|json)$/i.test(extname(path))) return this.manifest(path);
    const listing = isFolder(dirname(path)) ? new Listing(dirname(path)) : undefined;
    if (!listing?.names.includes(basename(path)))
      rejectFile(path, 'no such file or folder', didYouMean(basename(path), listing?.names ?? []));
    if (isProgram(path)) this.program(listing, basename(path));
    else if (!languageOf(path)) rejectFile(path, 'this is not a folder, a manifest or a program');
  }

  private isNew(key: string): boolean {
    return !this.seen.has(key) && Boolean(this.seen.add(key));
  }

  private async manifest(path: string): Promise<void> {
    if (!this.isNew(resolve(path))) return;
    for (const check of (await import('./manifest')).checksOfManifest(path, this.given)) this.checks.push(check);
  }

  /** `above` is the shared specification of a folder further up. */
  private async folder(folder: string, above?: string): Promise<void> {
    let listing: Listing;
    try {
      if (!this.isNew(realpathSync(folder))) return;
      listing = new Listing(folder);
    } catch (error) {
      const message = `cannot read the folder (${(error as NodeJS.ErrnoException).code})`;
      this.add(folder, undefined, [], { severity: 'error', message, file: folder, line: 1, column: 1 });
      return;
    }
    const manifest = listing.first(MANIFESTS);
    if (manifest) return this.manifest(manifest);
    const shared = listing.first(SHARED_SPECIFICATIONS) ?? above;
    for (const name of listing.names.filter((each) => !each.startsWith('.') && each !== 'node_modules')) {
      if (isFolder(join(folder, name))) await this.folder(join(folder, name), shared);
      else if (isProgram(name)) this.program(listing, name, above);
    }
  }

  private program(listing: Listing, name: string, above?: string): void {
    const file = join(listing.folder, name);
    const candidates = commandFor(name) === 'laws' ? [] : [...SHARED_SPECIFICATIONS, `${parse(name).name}.pre`];
    const specification = listing.first(candidates);
    if (specification === file || !this.isNew(resolve(file))) return;
    if (above && candidates.length > 0 && !specification) {
      const message = `this is checked alone, since ${above} serves only its own folder`;
      const help = 'to reach into subfolders, write a refines.yaml with a glob';
      this.warnings.push({ severity: 'warning', message, help, file, line: 1, column: 1 });
    }
    const places = [...MANIFESTS, ...candidates].map((each) => join(listing.folder, each));
    this.add(file, specification, places);
  }

  private add(implementation: string, specification: string | undefined, definedBy: string[], refusal?: Diagnostic) {
    const request = { command: commandFor(implementation), implementation, specification, options: this.options };
    this.checks.push({ request, expectation: EXPECT_PROOF, definedBy, refusal });
  }
}

/** Each check keeps its proof in a folder of its own. */
function withOwnCertificate(check: Check, at: number): Check {
  const { request } = check;
  const { certificate } = request.options;
  if (certificate === undefined) return check;
  const folder = join(certificate, `${at + 1}-${basename(String(request.implementation))}`);
  return { ...check, request: { ...request, options: { ...request.options, certificate: folder } } };
}

/** The checks in a fixed order. Throws an `InputError` for a bad manifest, or if there is no check. */
export async function findChecks(
  paths: readonly string[],
  given: Partial<Options>,
): Promise<{ checks: Check[]; warnings: Diagnostic[] }> {
  const search = new Search(given);
  for (const path of paths) await search.path(path);
  const { checks, warnings } = search;
  if (checks.every(({ refusal }) => refusal)) {
    const help = checks[0]?.refusal?.message ?? 'a batch takes .gcl, .occ and .laws files, or a refines.yaml';
    rejectFile(undefined, `no check was found in ${paths.join(', ')}`, help);
  }
  return { checks: checks.flatMap(splitCheck).map(withOwnCertificate), warnings };
}
