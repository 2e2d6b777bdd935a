const { symlinkSync } = require('node:fs');
const { join, relative } = require('node:path');
const { findChecks } = require('../../src/batch/search');
const { folderWith } = require('../support/cli');

const empty = (...names) => folderWith(Object.fromEntries(names.map((name) => [name, ''])));

async function pairs(folder, paths = ['.']) {
  const { checks } = await findChecks(
    paths.map((path) => join(folder, path)),
    {},
  );
  return checks.map(({ request: { implementation, specification } }) =>
    [implementation, specification]
      .filter(Boolean)
      .map((file) => relative(folder, file))
      .join(' '),
  );
}

test('a program goes with the .pre of its name, or alone', async () => {
  const folder = empty(
    'b.gcl',
    'a.gcl',
    'a.pre',
    'c.occ',
    'c.pre',
    'd.ocm',
    'unused.pre',
    'notes.txt',
    'deep/er/e.gcl',
  );
  expect(await pairs(folder)).toEqual(['a.gcl a.pre', 'b.gcl', 'c.occ c.pre', 'd.ocm', 'deep/er/e.gcl']);
});

test.each(['spec.pre', 'spec.gcl', 'spec.occ'])('%s serves every other program in its folder', async (spec) => {
  expect(await pairs(empty(spec, 'a.gcl', 'a.pre', 'z.occ'))).toEqual([`a.gcl ${spec}`, `z.occ ${spec}`]);
});

test('spec.pre outranks spec.gcl, which is then checked too', async () => {
  expect(await pairs(empty('spec.pre', 'spec.gcl', 'a.gcl'))).toEqual(['a.gcl spec.pre', 'spec.gcl spec.pre']);
});

test('a program below a shared specification is checked alone, with a warning', async () => {
  const folder = empty('spec.pre', 'ann/a.gcl', 'bob/b.gcl', 'bob/b.pre');
  expect(await pairs(folder)).toEqual(['ann/a.gcl', 'bob/b.gcl bob/b.pre']);
  expect((await findChecks([folder], {})).warnings).toMatchObject([
    { file: join(folder, 'ann/a.gcl') },
    { file: join(folder, 'spec.pre') },
  ]);
});

test('the case of an extension and the spelling of accents do not matter', async () => {
  const folder = empty('a.GCL', 'a.Pre', 'caf\u00e9.gcl', 'cafe\u0301.pre', 'x/spec.PRE', 'x/b.gcl');
  expect(await pairs(folder)).toEqual(['a.GCL a.Pre', 'caf\u00e9.gcl cafe\u0301.pre', 'x/b.gcl x/spec.PRE']);
});

test('names that differ in letter case are paired where just one fits', async () => {
  const folder = empty(
    'Inc.gcl',
    'inc.pre',
    'ab.gcl',
    'Ab.pre',
    'AB.pre',
    'c.gcl',
    'C.pre',
    'c.pre',
    'x/Spec.pre',
    'x/d.gcl',
  );
  expect(await pairs(folder)).toEqual(['Inc.gcl inc.pre', 'ab.gcl', 'c.gcl c.pre', 'x/d.gcl x/Spec.pre']);
});

test('a specification that nothing uses or includes gets a warning, and an error if it was named', async () => {
  const folder = folderWith({
    'a.gcl': 'include "lib/used.pre" skip',
    'lib/used.pre': '',
    'lost.pre': '',
    'lonely/spec.gcl': '',
    'm/refines.yaml': 'checks: [{ impl: b.gcl, spec: b.pre }, { command: feasible, impl: c.pre }]',
    ...Object.fromEntries(['b.gcl', 'b.pre', 'c.pre', 'deep/d.pre'].map((name) => [`m/${name}`, ''])),
  });
  const { warnings } = await findChecks([folder], {});
  expect(warnings.map(({ file }) => relative(folder, file))).toEqual(['lonely/spec.gcl', 'lost.pre', 'm/deep/d.pre']);
  const { checks } = await findChecks([join(folder, 'a.gcl'), join(folder, 'lost.pre')], {});
  expect(checks.map(({ refusal }) => refusal?.message)).toEqual([undefined, 'no check uses this specification']);
});

test('a folder that is named and has nothing to check gets a warning', async () => {
  const folder = empty('full/a.gcl', 'bare/notes.txt');
  const { warnings } = await findChecks([join(folder, 'full'), join(folder, 'bare')], {});
  expect(warnings).toMatchObject([{ file: join(folder, 'bare'), unchecked: true }]);
});

test.each([
  ['strict: true', undefined, 'error'],
  ['defaults: { strict: true }', undefined, 'error'],
  ['strict: true', false, 'warning'],
  ['', true, 'error'],
])('with %j in the manifest and %s as the flag, an omission is a %s', async (key, flag, severity) => {
  const folder = folderWith({ 'refines.yaml': `${key}\nchecks: [{ impl: a.gcl }]`, 'a.pre': '' });
  const { warnings, checks } = await findChecks([folder], {}, flag);
  expect([warnings[0].severity, checks[0].strict]).toEqual([severity, severity === 'error']);
});

test('hidden files, node_modules, circular links and repeated paths add nothing', async () => {
  const folder = empty('a.gcl', '._a.gcl', '.git/b.gcl', 'node_modules/c.gcl', 'sub/d.gcl');
  symlinkSync(folder, join(folder, 'sub/loop'));
  expect(await pairs(folder, ['.', 'sub', 'a.gcl'])).toEqual(['a.gcl', 'sub/d.gcl']);
});

test('a program that is named by itself still gets the specification of its folder', async () => {
  expect(await pairs(empty('spec.pre', 'a.gcl', 'b.gcl'), ['b.gcl', 'spec.pre'])).toEqual(['b.gcl spec.pre']);
});

test('a manifest stands for its whole folder, and one below it is not read', async () => {
  const folder = folderWith({
    'a.gcl': '',
    'm/refines.yaml': 'checks: [{ impl: ann/b.gcl }]',
    'm/other.gcl': '',
    'm/ann/b.gcl': '',
    'm/ann/refines.yaml': 'checks: [{ impl: b.gcl, expect: refuted }]',
  });
  expect(await pairs(folder)).toEqual(['a.gcl', 'm/ann/b.gcl']);
});

test('a law file is checked by `laws`, never against a specification', async () => {
  const { checks } = await findChecks([empty('spec.pre', 'a.laws')], {});
  expect(checks.map(({ request }) => [request.command, request.specification])).toEqual([['laws', undefined]]);
});

test('each law of a file is a check, and each check has a folder of its own for a certificate', async () => {
  const folder = folderWith({ 'a.laws': 'law one: skip = skip\nlaw two: abort = abort' });
  const { checks } = await findChecks([folder], { certificate: 'proofs' });
  expect(checks.map(({ request }) => [relative(folder, request.name), request.options.certificate])).toEqual([
    ['a.laws: one', join('proofs', '1-a.laws')],
    ['a.laws: two', join('proofs', '2-a.laws')],
  ]);
});

test.each([
  ['.', /no check was found/],
  ['notes.txt', /not a folder, a manifest or a program/],
  ['missing', /no such file or folder/],
])('%s is refused', async (path, message) => {
  await expect(pairs(empty('notes.txt', 'a.pre'), [path])).rejects.toThrow(message);
});
