jest.mock('../../src/source/versions', () => ({
  productVersion: jest.fn(() => '1'),
  solverVersion: jest.fn(() => '1'),
}));

const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { globSync } = require('tinyglobby');
const { DiskCache, Remembering } = require('../../src/batch/cache');
const { DEFAULT_OPTIONS } = require('../../src/result/options');
const versions = require('../../src/source/versions');
const { folderWith, reportOf, started, writeFiles } = require('../support/cli');
const { BROKEN, RIGHT, SPEC, WRONG, verdicts } = require('./samples');

describe('the cache, over a runner that says what it is told to', () => {
  let folder;
  const entries = () => globSync('cache/**', { cwd: folder, absolute: true });

  /** Whether the answer came from the cache. */
  async function isHit({ files = ['a.gcl', 'a.pre'], options, command = 'check', outcome, during } = {}) {
    const [implementation, specification] = files.map((file) => join(folder, file));
    const runner = {
      async run() {
        during?.();
        return { verdict: 'proved', diagnostics: [], ...outcome };
      },
    };
    const request = { command, implementation, specification, options: { ...DEFAULT_OPTIONS, ...options } };
    return (await new Remembering(runner, new DiskCache(join(folder, 'cache'), () => {})).run(request)).cached === true;
  }

  beforeEach(() => {
    folder = folderWith({ 'a.gcl': RIGHT, 'a.pre': SPEC });
  });

  test.each([
    ['the program', () => writeFiles(folder, { 'a.gcl': WRONG })],
    ['the specification', () => writeFiles(folder, { 'a.pre': 'post false' })],
    ['an option', () => ({ options: { partial: true } })],
    ['the command', () => ({ command: 'equiv' })],
    ['the order of the files', () => ({ files: ['a.pre', 'a.gcl'] })],
    ['the version of refines', () => void versions.productVersion.mockReturnValueOnce('2')],
    ['the version of Z3', () => void versions.solverVersion.mockReturnValueOnce('2')],
  ])('misses after a change to %s', async (_, change) => {
    expect([await isHit(), await isHit()]).toEqual([false, true]);
    expect(await isHit(change())).toBe(false);
  });

  test('misses when an include changes, or when another comes to shadow it', async () => {
    writeFiles(folder, { 'p.occ': '#use one -- bare\nSKIP', 'lib/one.occ': '#INCLUDE “two.inc”', 'lib/two.inc': '' });
    const check = { files: ['p.occ'], options: { include: [join(folder, 'lib')] } };
    expect([await isHit(check), await isHit(check)]).toEqual([false, true]);
    writeFiles(folder, { 'lib/two.inc': 'DEF n = 1:' });
    expect([await isHit(check), await isHit(check)]).toEqual([false, true]);
    writeFiles(folder, { 'one.occ': '' });
    expect(await isHit(check)).toBe(false);
  });

  test.each([
    ...['bounded', 'unknown', 'vacuous', 'error'].map((verdict) => [verdict, { outcome: { verdict } }]),
    ['a result that rests on a file outside its key', { outcome: { includes: ['elsewhere.occ'] } }],
    ['a result whose file was saved meanwhile', { during: () => writeFiles(folder, { 'a.gcl': WRONG }) }],
  ])('does not store %s', async (_, check) => {
    await isHit(check);
    expect(entries()).toEqual([]);
  });

  test('is passed over when a certificate is wanted', async () => {
    const check = { options: { certificate: 'proof' } };
    expect([await isHit(check), await isHit(check)]).toEqual([false, false]);
  });

  test.each([
    ['empty', () => ''],
    ['cut short', (text) => text.slice(0, -9)],
    ['altered', (text) => text.replace('proved', 'refuted')],
  ])('ignores and repairs an entry that is %s', async (_, damage) => {
    await isHit();
    const [entry] = entries();
    writeFileSync(entry, damage(readFileSync(entry, 'utf8')));
    expect([await isHit(), await isHit()]).toEqual([false, true]);
  });
});

const FILES = { 'spec.pre': SPEC, 'a.gcl': RIGHT, 'b.gcl': WRONG, 'c.gcl': BROKEN };

test('two runs at once fill one cache, which a batch and a single check then use', async () => {
  const cwd = folderWith(FILES);
  const args = ['batch', '.', '--cache', 'cache', '--jobs', '1'];
  const runs = [1, 2].map(() => started([...args, '--format', 'json'], { cwd }));
  expect(await Promise.all(runs.map(({ ended }) => ended))).toEqual([1, 1]);
  const again = reportOf(args, { cwd });
  expect(again.results.map(({ cached }) => cached)).toEqual([true, true, undefined]);
  expect(again.results[1].counterexample).toEqual(JSON.parse(runs[0].stdout).results[1].counterexample);
  expect(reportOf(['b.gcl', 'spec.pre', '--cache', 'cache'], { cwd })).toMatchObject({
    status: 1,
    results: [{ cached: true }],
  });
});

test('a cache that cannot be written costs one warning', () => {
  const report = reportOf(['batch', '.', '--cache', 'a.gcl', '--jobs', '1'], { cwd: folderWith(FILES) });
  expect(verdicts(report)).toEqual(['proved', 'refuted', 'error']);
  expect(report.stderr.match(/cannot write to the cache/g)).toHaveLength(1);
});
