// The library as a guest in another program.
const { spawnSync } = require('node:child_process');
const { join } = require('node:path');
const { ROOT, folderWith } = require('./support/cli');
const { gcl, library, verdictOf } = require('./support/library');

const SKIP = gcl('skip');
const THROWING = {
  get name() {
    throw new Error();
  },
};

test.each([
  ['check', []],
  ['check', [SKIP, null]],
  ['check', [SKIP, { timeout: 5 }]],
  ['check', [SKIP, undefined, null]],
  ['check', [SKIP, undefined, 5]],
  ['check', [SKIP, undefined, { observe: new Array(2) }]],
  ['check', [SKIP, undefined, { timeout: 5n }]],
  ['check', [{ name: 'a.gcl', text: Buffer.from('skip') }]],
  ['check', [THROWING]],
  ['check', ['a\0.gcl']],
  ['equiv', [SKIP]],
  ['feasible', [() => {}]],
  ['determinate', [Symbol.iterator]],
  ['laws', [null]],
])('bad arguments to %s give an error, and the next call is none the worse (%#)', async (name, args) => {
  const [bad, next] = await Promise.all([library[name](...args), library.check(SKIP)]);
  expect([[bad].flat()[0].verdict, verdictOf(next)]).toEqual(['error', 'proved']);
});

test('a call takes its arguments, and the current folder, as they are when it is made', async () => {
  const [home, file] = [process.cwd(), { ...SKIP, method() {} }];
  process.chdir(folderWith({ 'a.gcl': 'abort' }));
  const results = Promise.all([library.check('a.gcl'), library.check(file)]);
  process.chdir(home);
  file.text = 'abort';
  expect((await results).map(verdictOf)).toEqual(['refuted: abort', 'proved']);
});

test("Z3 leaves the host's V8 as it was, and the host ends without close()", () => {
  const script = `const { cachedDataVersionTag: flags } = require('node:v8');
    const before = flags();
    require(process.argv[1]).check({ name: 'a.gcl', text: '{ x < y and y < z } skip { x + 1 < z }' }, undefined, { timeout: 60 })
      .then(({ verdict }) => console.log(verdict, flags() === before));`;
  const options = { encoding: 'utf8', timeout: 90_000 };
  expect(spawnSync(process.execPath, ['-e', script, join(ROOT, 'dist/index.js')], options)).toMatchObject({
    status: 0,
    stdout: 'proved true\n',
  });
});
