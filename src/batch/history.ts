// What git can show about the files, against the point where this branch left another.
import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, readlinkSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, rejectFile } from '../source/diagnostic';
import { isFolder, liesWithin, realPath } from '../source/files';
import { folded } from './listing';

const SUBMODULE_MODE = '160000';
const MOST_LINKS = 40;

/** A hook sets these for its own repository, and they would mislead git in a submodule. */
const OWN_REPOSITORY = { GIT_DIR: undefined, GIT_INDEX_FILE: undefined, GIT_WORK_TREE: undefined };

function git(folder: string, args: readonly string[], failure: string, help?: string): string {
  const env = { ...process.env, ...(existsSync(join(folder, '.git')) && OWN_REPOSITORY) };
  const { error, status, stdout, stderr } = spawnSync('git', args, {
    cwd: folder,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 30,
  });
  if (error) rejectFile(undefined, `--changed-since cannot run git (${error.message})`);
  if (status !== 0) rejectFile(undefined, failure, help ?? stderr.split('\n')[0]);
  return stdout.replace(/\n$/, '');
}

function orNothing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function checkoutAround(folder: string, question = '--show-toplevel'): string {
  const root = git(folder, ['rev-parse', question], `--changed-since needs a git repository around ${folder}`);
  return root && realPath(root);
}

function outermostCheckout(folder: string): string {
  const above = checkoutAround(folder, '--show-superproject-working-tree');
  return above ? outermostCheckout(above) : checkoutAround(folder);
}

function mergeBase(root: string, ref: string): string {
  const fetchMore = 'in CI, fetch the whole history: `fetch-depth: 0`, or `GIT_DEPTH: 0`';
  const verify = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`];
  const commit = git(root, verify, `git knows no commit \`${ref}\``, fetchMore);
  return git(root, ['merge-base', commit, 'HEAD'], `\`${ref}\` and HEAD have no commit in common`, fetchMore);
}

function statusOf(path: string): ReturnType<typeof lstatSync> {
  try {
    return lstatSync(path);
  } catch {
    return undefined;
  }
}

/** Each link that is followed on the way along an absolute path. */
function linksOn(path: string, links: string[] = []): string[] {
  if (path === dirname(path) || links.length > MOST_LINKS) return links;
  linksOn(dirname(path), links);
  if (!statusOf(path)?.isSymbolicLink()) return links;
  const folder = realPath(dirname(path));
  links.push(join(folder, basename(path)));
  return linksOn(resolve(folder, readlinkSync(path)), links);
}

export class History {
  /** Each with the place that it was moved to unchanged, if there is one. */
  readonly deleted = new Map<string, string | undefined>();
  private readonly unchanged = new Set<string>();
  private readonly changed = new Set<string>();
  /** Submodules whose earlier state is not at hand. */
  private readonly unknown: string[] = [];
  private readonly roots: readonly string[];
  private readonly answers = new Map<string, boolean>();

  /** `ref` is looked up in the current folder's repository, and for a path outside that, in the path's own. */
  constructor(ref: string, paths: readonly string[]) {
    const here = orNothing(() => checkoutAround('.'));
    const folders = new Set(paths.map((path) => realPath(isFolder(path) ? path : dirname(path))));
    const roots = [...folders].map((folder) => (here && liesWithin(here, folder) ? here : outermostCheckout(folder)));
    this.roots = [...new Set(roots)];
    for (const root of this.roots) this.compare(root, mergeBase(root, ref));
  }

  /** False only if git tracks the file and each link to it and sees no change, or if there is none and was none. */
  mayHaveChanged(path: string): boolean {
    const answer = this.answers.get(path) ?? !this.isUnchanged(path);
    this.answers.set(path, answer);
    return answer;
  }

  private isUnchanged(path: string): boolean {
    const isKept = (each: string): boolean => this.unchanged.has(each.normalize('NFC'));
    const links = linksOn(resolve(path)).filter((link) => this.roots.some((root) => liesWithin(root, link)));
    const real = realPath(path);
    if (!links.every(isKept) || this.unknown.some((folder) => liesWithin(folder, real))) return false;
    return existsSync(real) && !isFolder(real) ? isKept(real) : !this.changed.has(folded(real));
  }

  private compare(root: string, base: string): true {
    const list = (...args: string[]): string => git(root, args, 'git cannot list the changes');
    const differences = list('diff', '--name-status', '--find-renames=100%', '-z', base, '--');
    const doubtful = new Set<string>();
    for (const [, from, to, status, path = from] of differences.matchAll(/[RC]\d+\0(.*?)\0(.*?)\0|(\w)\0(.*?)\0/gs)) {
      doubtful.add(path);
      this.changed.add(folded(join(root, path)));
      if ((to || status === 'D') && !statusOf(join(root, path)))
        this.deleted.set(join(root, path), to && join(root, to));
    }
    // git does not look at a file that is marked `assume-unchanged` or `skip-worktree`.
    for (const entry of list('ls-files', '-v', '-z').split('\0')) if (entry[0] !== 'H') doubtful.add(entry.slice(2));
    for (const [, mode, commit, name] of list('ls-tree', '-r', '-z', base).matchAll(/(\d+) \w+ (\w+)\t(.*?)\0/gs)) {
      const path = join(root, name);
      if (mode === SUBMODULE_MODE) this.compareSubmodule(path, commit);
      else if (!doubtful.has(name)) this.unchanged.add(path.normalize('NFC'));
    }
    return true;
  }

  private compareSubmodule(folder: string, base: string): void {
    if (!existsSync(join(folder, '.git')) || !orNothing(() => this.compare(folder, base))) this.unknown.push(folder);
  }
}
