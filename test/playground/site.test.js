// What a playground's site holds.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Exercises } = require('../../src/playground/exercises');
const { serveSite } = require('../../src/playground/serve');
const { ROOT, folderWith } = require('../support/cli');
const { refinesIn } = require('../support/warm-cli');

const SECRET = 'the_solution := 1';
const COURSE = {
  'pairs/max.pre': 'include "lib/shared.pre"\n// include "max.gcl"\npost true',
  'pairs/max.md': '# The larger\n\nFind it.',
  'pairs/max.gcl': SECRET,
  'pairs/min.pre': 'include "words.pre" post true',
  'pairs/words.pre': 'const N = 1',
  'pairs/min.starter.gcl': '// Begin here.',
  'pairs/lib/shared.pre': 'const M = 2',
  'copy/spec.occ': 'SKIP',
  'copy/README.md': 'Copy *it*.',
  'copy/ann.occ': SECRET,
  'week/refines.yaml': `defaults: { code-only: true, certificate: proofs }
checks:
  - { name: sum, impl: in/*/sum.gcl, spec: sum.pre, options: { no-infer: true } }
  - { name: sum in part, impl: in/*/sum.gcl, spec: sum.pre, options: { partial: true } }
  - { name: race, command: determinate, impl: in/*/race.gcl }
  - { name: same, impl: in/*/same.gcl, spec: solution.gcl }`,
  'week/sum.pre': 'post true',
  'week/solution.gcl': SECRET,
  'week/in/ann/sum.gcl': SECRET,
};

test("a teacher's folder gives statements, specifications, starters and options, and no solution", () => {
  const { all, warnings } = new Exercises(folderWith(COURSE));
  expect(all).toMatchObject([
    { title: 'copy', statement: 'Copy *it*.', work: { programKind: 'occ', specificationKind: 'occ', program: '' } },
    { title: 'The larger', statement: 'Find it.', files: { '/lib/shared.pre': 'const M = 2' } },
    { title: 'pairs: min', work: { program: '// Begin here.' } },
    { title: 'week: sum', work: { options: { codeOnly: true, infer: false } } },
    { title: 'week: race', work: { command: 'determinate', specification: '' } },
  ]);
  expect(JSON.stringify(all)).not.toMatch(/the_solution|proofs|refines-test/);
  expect(warnings).toMatchObject([{ file: expect.stringMatching(/solution\.gcl$/) }]);
});

test('every exercise of the corpus has a statement and an empty program', () => {
  const { all, warnings } = new Exercises(join(ROOT, 'corpus'));
  expect([all.length > 70, new Set(all.map(({ title }) => title)).size, warnings]).toEqual([true, all.length, []]);
  expect(all.filter(({ statement, work }) => statement === '' || work.program !== '')).toEqual([]);
});

test.each([
  [['--export', 'site', 'nowhere'], /not a folder/],
  [['--export', 'site', 'empty'], /no exercise was found/],
  [['--export', 'home', 'copy'], /index.html is there already/],
  [['--port', '65536'], /--port takes a whole number/],
])('%j is refused', async (args, message) => {
  const cwd = folderWith({ ...COURSE, 'empty/a.txt': '', 'home/index.html': 'mine' });
  expect(await refinesIn(cwd, ['playground', ...args])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
  expect(readFileSync(join(cwd, 'home/index.html'), 'utf8')).toBe('mine');
});

test('the server listens on the loopback address, isolates the page, and has only its own files', async () => {
  const server = await serveSite(new Map([['index.html', Buffer.from('page')]]), 0);
  const { address, port } = server.address();
  const [page, other] = await Promise.all(
    ['?a', 'package.json'].map((path) => fetch(`http://${address}:${port}/${path}`)),
  );
  expect([address, await page.text(), page.headers.get('cross-origin-embedder-policy'), other.status]).toEqual([
    '127.0.0.1',
    'page',
    'require-corp',
    404,
  ]);
  server.close().closeAllConnections();
});
