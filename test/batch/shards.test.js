const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');
const { mergeReports } = require('../../src/batch/merge');
const { interleave, parseShare, shardOf } = require('../../src/batch/shard');
const { folderWith, refines, reportOf, writeFiles } = require('../support/cli');
const { settings } = require('../support/property');
const { RIGHT, SPEC, WRONG, verdicts } = require('./samples');

test('shards are even, and together they are the batch in its order', () => {
  const property = fc.property(fc.nat(40), fc.integer({ min: 1, max: 9 }), (length, count) => {
    const checks = Array.from({ length }, (_, at) => ({
      expectation: {},
      request: { implementation: `${at}.gcl`, options: {} },
    }));
    const shards = Array.from({ length: count }, (_, at) => shardOf(checks, { index: at + 1, count }).checks);
    expect(interleave(shards)).toEqual(checks);
    expect(shards[0].length - shards.at(-1).length).toBeLessThanOrEqual(1);
  });
  fc.assert(property, settings(100));
});

test.each(['0/2', '3/2', '1', '1/0', 'a/b', '1.5/2'])('--shard %s is refused', (text) => {
  expect(() => parseShare(text)).toThrow('--shard takes I/N');
});

describe('merge', () => {
  const FILES = { 'spec.pre': SPEC, 'a.gcl': RIGHT, 'b.gcl': WRONG, 'c.gcl': RIGHT };
  const cwd = folderWith(FILES);
  const merged = (...files) => mergeReports(files.map((file) => join(cwd, file)));
  const altered = (file, fields) => JSON.stringify({ ...JSON.parse(readFileSync(join(cwd, file), 'utf8')), ...fields });

  beforeAll(() => {
    // The second machine keeps the files elsewhere.
    for (const [index, folder] of [
      [1, '.'],
      [2, folderWith(FILES)],
    ])
      refines(['batch', folder, '--shard', `${index}/2`, '--jobs', '1', '--output', `${index}.json`], { cwd });
    writeFiles(cwd, {
      'other.json': altered('2.json', { shard: { index: 2, count: 2, batch: 'another' } }),
      'stopped.json': altered('2.json', { results: [], unfinished: 1 }),
      'whole.json': Buffer.from(`\ufeff${altered('2.json', { shard: undefined, added: 1 })}`, 'utf16le'),
      'cut.json': altered('2.json').slice(0, 80),
      'odd.json': altered('2.json', { results: [{ verdict: 'proved' }] }),
    });
  });

  test('restores the order and the exit code of the whole batch', () => {
    const report = reportOf(['merge', '2.json', '1.json'], { cwd });
    expect(verdicts(report)).toEqual(['proved', 'refuted', 'proved']);
    expect(report).toMatchObject({ status: 1, summary: { proved: 2, refuted: 1 } });
    expect(report.shard).toBeUndefined();
  });

  test('exits with 2 when a shard is missing', () => {
    expect(refines(['merge', '1.json'], { cwd })).toMatchObject({ status: 2, stderr: 'error: shard 2/2 is missing\n' });
  });

  test.each([
    ['a program of the other shard', { 'a.gcl': WRONG }, []],
    ['the specification', { 'spec.pre': 'post true' }, []],
    ['an option', {}, ['--partial']],
  ])('refuses a shard that differs in %s', (_, files, flags) => {
    refines(['batch', folderWith({ ...FILES, ...files }), '--shard', '2/2', '--output', 'late.json', ...flags], {
      cwd,
    });
    expect(() => merged('1.json', 'late.json')).toThrow('made from other files or options');
  });

  test('fails when a shard was interrupted', () => {
    expect(reportOf(['merge', '1.json', 'stopped.json'], { cwd })).toMatchObject({ status: 1, unfinished: 1 });
  });

  test('puts whole reports one after another', () => {
    expect(verdicts(merged('whole.json', '1.json', '2.json'))).toEqual(['refuted', 'proved', 'refuted', 'proved']);
  });

  test.each([
    ['1.json', /given twice/],
    ['other.json', /shard 2\/2 is missing/],
    ['cut.json', /cut short/],
    ['odd.json', /not a report/],
    ['none.json', /no such file/],
  ])('refuses %s as the second shard', (file, message) => {
    expect(() => merged('1.json', file)).toThrow(message);
  });
});
