import { spawnSync } from 'node:child_process';
import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { rejectFile } from '../source/diagnostic';
import type { Check } from './check';
import { inputsOf } from './inputs';

function git(folder: string, args: readonly string[], failure: string, help?: string): string {
  const { error, status, stdout, stderr } = spawnSync('git', args, {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 1 << 30,
  });
  if (error) rejectFile(undefined, `--changed-since cannot run git (${error.message})`);
  if (status !== 0) rejectFile(undefined, failure, help ?? stderr.split('\n')[0]);
  return stdout.replace(/\n$/, '');
}

/** What differs from the point where this branch left `ref`: committed, edited, deleted or new. */
function changedFiles(root: string, ref: string): string[] {
  const fetchMore = 'in CI, fetch the whole history: `fetch-depth: 0`, or `GIT_DEPTH: 0`';
  const verify = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`];
  const commit = git(root, verify, `git knows no commit \`${ref}\``, fetchMore);
  const base = git(root, ['merge-base', commit, 'HEAD'], `\`${ref}\` and HEAD have no commit in common`, fetchMore);
  return [
    ['diff', '--name-only', '--no-renames', '-z', base, '--'],
    ['ls-files', '--others', '--exclude-standard', '-z'],
  ]
    .flatMap((args) => git(root, args, 'git cannot list the changes').split('\0'))
    .filter(Boolean)
    .map((path) => join(root, path));
}

/** The path with its links followed, as far as it exists. */
function real(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path === dirname(path) ? path : join(real(dirname(path)), basename(path));
  }
}

/** A path changes with the file that it leads to, and with each link or submodule on the way. */
function routesTo(path: string): string[] {
  const routes = [real(path)];
  for (let step = path; step !== dirname(step); step = dirname(step))
    routes.push(join(real(dirname(step)), basename(step)));
  return routes;
}

/** The search takes `a.PRE` for `a.pre`, and so must this. */
function folded(path: string): string {
  return path.normalize('NFC').replace(/\.\w+$/, (extension) => extension.toLowerCase());
}

/** The checks that the changes since `ref` touch. `paths` are those of the batch, and tell the repositories. */
export function changedSince(ref: string, checks: readonly Check[], paths: readonly string[]): Check[] {
  const folders = new Set(paths.map((path) => (statSync(path).isDirectory() ? path : dirname(path))));
  const roots = [...folders].map((folder) =>
    git(folder, ['rev-parse', '--show-toplevel'], `--changed-since needs a git repository around ${folder}`),
  );
  const changed = new Set([...new Set(roots)].flatMap((root) => changedFiles(root, ref)).map(folded));
  const answers = new Map<string, boolean>();
  function isChanged(path: string): boolean {
    const answer = answers.get(path) ?? routesTo(resolve(path)).some((route) => changed.has(folded(route)));
    answers.set(path, answer);
    return answer;
  }
  // A glob that matches nothing may have lost its files to this very change.
  return checks.filter(
    ({ request, definedBy, refusal }) => refusal || [...definedBy, ...inputsOf(request).keys()].some(isChanged),
  );
}
