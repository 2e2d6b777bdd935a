// Finds the checks that paths stand for, and the files there that no check would read.
import { basename, dirname, extname, join, parse, resolve } from 'node:path';
import { EXPECT_PROOF, judged, type MissingFile } from '../result/graded';
import { completeOptions, type Options } from '../result/options';
import { type Diagnostic, fileDiagnostic, omission, rejectFile } from '../source/diagnostic';
import { isFolder, liesWithin, realPath } from '../source/files';
import { commandOf, languageOf } from '../source/read';
import { didYouMean } from '../source/suggest';
import { type Check, type Found, type Scope, splitCheck, unreadableFolder } from './check';
import { inputsOf } from './inputs';
import { folded, isHidden, Listing, listingOf } from './listing';

export const MANIFESTS = ['refines.yaml', 'refines.yml'];
export const SHARED_SPECIFICATIONS = ['spec.pre', 'spec.gcl', 'spec.occ', 'spec.ocm'];

export function isManifestName(name: string): boolean {
  return MANIFESTS.includes(folded(name));
}

export function isProgram(name: string): boolean {
  return languageOf(name) === 'gcl' || languageOf(name) === 'occam' || commandOf(name) === 'laws';
}

/** The names that a program's specification may have in its folder, the best first. */
export function specificationNames(program: string): string[] {
  return commandOf(program) === 'laws' ? [] : [...SHARED_SPECIFICATIONS, `${parse(program).name}.pre`];
}

/** The innermost that holds a real path. */
export function scopeAround(scopes: readonly Scope[], path: string): Scope | undefined {
  const around = scopes.filter(({ folder }) => liesWithin(folder, path));
  return around.sort((a, b) => a.folder.length - b.folder.length).at(-1);
}

class Search {
  readonly checks: Check[] = [];
  readonly warnings: Diagnostic[] = [];
  readonly missing: MissingFile[] = [];
  readonly scopes: Scope[] = [];
  /** The specifications that were seen. One that the command line names must be used, and the others should be. */
  private readonly specifications = new Map<string, { readonly file: string; readonly isNamed: boolean }>();
  /** Links may lead in a circle, and paths may overlap. */
  private readonly seen = new Set<string>();
  private readonly options: Options;

  constructor(
    private readonly given: Partial<Options>,
    private readonly strict?: boolean,
  ) {
    this.options = completeOptions(given);
  }

  async path(path: string): Promise<void> {
    if (isFolder(path)) {
      this.scopes.push({ folder: realPath(path), strict: this.strict });
      return this.folder(path);
    }
    if (/^\.(ya?ml|json)$/i.test(extname(path))) return this.manifest(path);
    const listing = listingOf(dirname(path));
    if (!listing?.names.includes(basename(path)))
      rejectFile(path, 'no such file or folder', didYouMean(basename(path), listing?.names ?? []));
    if (!isProgram(path) && !languageOf(path)) rejectFile(path, 'this is not a folder, a manifest or a program');
    this.file(listing, basename(path), true);
  }

  accountForSpecifications(): void {
    const used = new Set<string>();
    const unused = () => [...this.specifications].filter(([real]) => !used.has(real));
    for (const { request } of this.checks)
      for (const input of [request.implementation, request.specification ?? []].flat())
        used.add(realPath(String(input)));
    // Only now is it worth reading the files, to see what they include.
    if (unused().length > 0)
      for (const { request } of this.checks) for (const path of inputsOf(request).keys()) used.add(realPath(path));
    for (const [, { file, isNamed }] of unused()) {
      const message = 'no check uses this specification';
      const help = 'name it after its program, or pair the two in a refines.yaml';
      if (isNamed) this.add(file, undefined, [], fileDiagnostic('error', file, message, help));
      else
        this.warnings.push(
          judged(omission(file, message, help), scopeAround(this.scopes, realPath(dirname(file)))?.strict),
        );
    }
  }

  /** A folder with nothing in it to check may be a slip, or a submodule that was never fetched. */
  accountForFolders(paths: readonly string[]): void {
    const files = this.checks.flatMap(({ request, definedBy }) => [String(request.implementation), ...definedBy]);
    const known = [...files, ...[...this.specifications.values()].map(({ file }) => file)].map((file) => resolve(file));
    for (const path of paths.filter(isFolder))
      if (!known.some((file) => liesWithin(resolve(path), file)))
        this.warnings.push(judged(omission(path, 'this folder has nothing to check'), this.strict));
  }

  private isNew(key: string): boolean {
    return !this.seen.has(key) && Boolean(this.seen.add(key));
  }

  private async manifest(path: string): Promise<void> {
    if (!this.isNew(resolve(path))) return;
    const { checks, warnings, missing, scopes } = (await import('./manifest')).readChecks(
      path,
      this.given,
      this.strict,
    );
    for (const check of checks) this.checks.push(check);
    for (const file of missing) this.missing.push(file);
    this.warnings.push(...warnings);
    this.scopes.push(...scopes);
    // Under another name, it may be one of several that share a folder.
    if (isManifestName(basename(path))) this.specificationsBelow(dirname(path));
  }

  private specificationsBelow(folder: string): void {
    if (!this.isNew(`below ${realPath(folder)}`)) return;
    for (const name of listingOf(folder)?.names.filter((each) => !isHidden(each)) ?? []) {
      if (isFolder(join(folder, name))) this.specificationsBelow(join(folder, name));
      else if (languageOf(name) === 'pre') this.specification(join(folder, name), false);
    }
  }

  /** `above` is the shared specification of a folder further up. */
  private async folder(folder: string, above?: string): Promise<void> {
    if (!this.isNew(realPath(folder))) return;
    let listing: Listing;
    try {
      listing = new Listing(folder);
    } catch (error) {
      return this.add(folder, undefined, [], unreadableFolder(folder, error));
    }
    const manifest = listing.first(MANIFESTS);
    if (manifest) return this.manifest(manifest);
    const shared = listing.first(SHARED_SPECIFICATIONS) ?? above;
    for (const name of listing.names.filter((each) => !isHidden(each))) {
      if (isFolder(join(folder, name))) await this.folder(join(folder, name), shared);
      else if (isProgram(name) || languageOf(name)) this.file(listing, name, false, above);
    }
  }

  private specification(file: string, isNamed: boolean): void {
    if (isNamed || !this.specifications.has(realPath(file))) this.specifications.set(realPath(file), { file, isNamed });
  }

  private file(listing: Listing, name: string, isNamed: boolean, above?: string): void {
    const file = join(listing.folder, name);
    const candidates = specificationNames(name);
    const specification = listing.first(candidates);
    if (specification === file || !isProgram(name)) this.specification(file, isNamed);
    else if (this.isNew(resolve(file))) {
      if (above && candidates.length > 0 && !specification) {
        const message = `this is checked alone, since ${above} serves only its own folder`;
        const help = 'to reach into subfolders, write a refines.yaml with a glob';
        this.warnings.push(fileDiagnostic('warning', file, message, help));
      }
      const places = [...MANIFESTS, ...candidates].map((each) => join(listing.folder, each));
      this.add(file, specification, places);
    }
  }

  private add(implementation: string, specification: string | undefined, definedBy: string[], refusal?: Diagnostic) {
    const request = { command: commandOf(implementation), implementation, specification, options: this.options };
    this.checks.push({ request, expectation: EXPECT_PROOF, definedBy, refusal, strict: this.strict });
  }
}

/** Each check keeps its proof in a folder of its own. */
function asPartOfBatch(check: Check, at: number): Check {
  const { implementation, options } = check.request;
  const certificate = options.certificate && join(options.certificate, `${at + 1}-${basename(String(implementation))}`);
  const request = { ...check.request, inBatch: true, ...(certificate && { options: { ...options, certificate } }) };
  return { ...check, request };
}

/** Throws an `InputError` for a bad manifest, or if there is no check. `strict` is as the command line has it. */
export async function findChecks(paths: readonly string[], given: Partial<Options>, strict?: boolean): Promise<Found> {
  const search = new Search(given, strict);
  for (const path of paths) await search.path(path);
  const { checks, warnings, missing, scopes } = search;
  if (checks.every(({ refusal }) => refusal)) {
    const help = checks[0]?.refusal?.message ?? 'a batch takes .gcl, .occ and .laws files, or a refines.yaml';
    rejectFile(undefined, `no check was found in ${paths.join(', ')}`, help);
  }
  search.accountForFolders(paths);
  search.accountForSpecifications();
  return { checks: checks.flatMap(splitCheck).map(asPartOfBatch), warnings, missing, scopes };
}
