const { execFileSync } = require('node:child_process');
const { rmSync, symlinkSync } = require('node:fs');
const { join, relative } = require('node:path');
const { changedSince } = require('../../src/batch/changed');
const { findChecks } = require('../../src/batch/search');
const { folderWith, refines, reportOf, writeFiles } = require('../support/cli');
const { RIGHT, SPEC, WRONG } = require('./samples');

let cwd;
const IDENTITY = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
const git = (...args) => execFileSync('git', [...IDENTITY, ...args], { cwd, stdio: 'pipe' });

function commit(files) {
  writeFiles(cwd, files);
  git('add', '--all');
  git('commit', '--message', 'A change');
}

async function narrowed(ref = 'trunk', path = cwd) {
  return changedSince(ref, await findChecks([path], {}), [path]);
}

async function touched(ref, path) {
  return (await narrowed(ref, path)).checks.map(({ request }) => relative(cwd, request.implementation));
}

beforeEach(() => {
  cwd = folderWith();
  git('init', '--initial-branch', 'trunk');
  symlinkSync('lib/linked.txt', join(cwd, 'link.gcl'));
  commit({
    'pair/ä b.gcl': RIGHT,
    'pair/ä b.pre': SPEC,
    'class/spec.pre': SPEC,
    'class/ann.gcl': RIGHT,
    'class/bob.gcl': WRONG,
    'listed/refines.yaml': 'checks: [{ impl: p.occ, options: { include: ../lib } }]',
    'listed/p.occ': '#INCLUDE "one.inc"\nSKIP',
    'lib/one.inc': '',
    'lib/linked.txt': 'skip',
  });
  git('checkout', '-b', 'topic');
});

test.each([
  ['pair/ä b.gcl', ['pair/ä b.gcl']],
  ['pair/ä b.pre', ['pair/ä b.gcl']],
  ['class/spec.pre', ['class/ann.gcl', 'class/bob.gcl']],
  ['lib/one.inc', ['listed/p.occ']],
  ['lib/linked.txt', ['link.gcl']],
  ['README.md', []],
])('a commit to %s touches %j', async (file, expected) => {
  commit({ [file]: '\n' });
  expect(await touched()).toEqual(expected);
});

test('edits, new files and deletions count before they are committed', async () => {
  writeFiles(cwd, { 'class/cy.gcl': RIGHT, 'listed/refines.yaml': 'checks: [{ impl: p.occ }]' });
  rmSync(join(cwd, 'pair/ä b.pre'));
  expect(await touched()).toEqual(['class/cy.gcl', 'listed/p.occ', 'pair/ä b.gcl']);
});

test('what git ignores, or is told not to look at, runs', async () => {
  git('update-index', '--assume-unchanged', 'class/ann.gcl');
  writeFiles(cwd, { '.git/info/exclude': 'made/\n*.inc', 'made/a.gcl': RIGHT, 'listed/one.inc': '' });
  expect(await touched()).toEqual(['class/ann.gcl', 'listed/p.occ', 'made/a.gcl']);
});

test('a file outside the repository runs, and so does a link in the middle of a chain', async () => {
  symlinkSync(join(folderWith({ 'a.gcl': '' }), 'a.gcl'), join(cwd, 'outside.gcl'));
  symlinkSync('middle', join(cwd, 'chain.gcl'));
  symlinkSync('class/ann.gcl', join(cwd, 'middle'));
  commit({});
  rmSync(join(cwd, 'middle'));
  symlinkSync('class/bob.gcl', join(cwd, 'middle'));
  expect(await touched('HEAD')).toEqual(['chain.gcl', 'outside.gcl']);
});

test('a submodule is held against the commit that the base had for it', async () => {
  const top = cwd;
  cwd = folderWith();
  git('init', '--initial-branch', 'trunk');
  commit({ 'a.gcl': RIGHT, 'b.gcl': RIGHT });
  const origin = cwd;
  cwd = top;
  git('-c', 'protocol.file.allow=always', 'submodule', 'add', origin, 'sub');
  commit({});
  expect(await touched('HEAD', join(cwd, 'sub'))).toEqual([]);
  writeFiles(cwd, { 'sub/b.gcl': WRONG });
  git('-C', 'sub', 'commit', '--all', '--message', 'A change');
  commit({});
  expect(await touched('HEAD~', join(cwd, 'sub'))).toEqual(['sub/b.gcl']);
  expect(await touched('trunk')).toEqual(['sub/a.gcl', 'sub/b.gcl']);
});

test('a deleted file gets a warning, unless it has only moved with its check', async () => {
  git('mv', 'pair', 'moved');
  git('rm', 'class/bob.gcl', 'lib/one.inc');
  const { warnings } = await narrowed();
  expect(warnings).toMatchObject([{ file: expect.stringMatching(/class.bob\.gcl$/), unchecked: true }]);
  expect((await narrowed('trunk', join(cwd, 'moved'))).warnings).toEqual([]);
});

test('what happened on the other branch meanwhile does not count', async () => {
  git('checkout', 'trunk');
  commit({ 'class/ann.gcl': WRONG });
  git('checkout', 'topic');
  expect(await touched()).toEqual([]);
});

test('with nothing touched it says so and exits with 0, also from a subfolder', () => {
  const [args, options] = [['batch', '.', '--changed-since', 'trunk'], { cwd: join(cwd, 'class') }];
  expect(refines(args, options)).toMatchObject({ status: 0, stderr: expect.stringMatching(/no check has changed/) });
  commit({ 'class/bob.gcl': 'skip' });
  expect(reportOf(args, options)).toMatchObject({ status: 1, results: [{ name: 'bob.gcl' }] });
});

test('an unknown commit, a flag in its place, and a folder outside git are errors', async () => {
  await expect(touched('nowhere')).rejects.toThrow('git knows no commit `nowhere`');
  await expect(touched('--output=x')).rejects.toThrow('git knows no commit');
  cwd = folderWith({ 'a.gcl': '' });
  await expect(touched()).rejects.toThrow('needs a git repository');
});
