// Runs the examples of README.md and docs/*.md, each page in a scratch folder that also has examples/, specs/ and corpus/.
//   ```gcl file=max.gcl     writes that file, for the rest of the page
//   ```console              runs each `$ refines …` line, and compares what it prints with the lines below it
// In those lines `...` stands for any text, and alone on a line for any lines. `console unchecked` is not run.
const { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { ROOT, folderWith } = require('./support/cli');
const { refinesIn, shellWords } = require('./support/warm-cli');

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && existsSync(join(ROOT, page)),
);

/** Each command of a page, with the files that the page has shown before it. */
function examplesOf(page) {
  const files = {};
  const examples = [];
  for (const [, , info, body] of readFileSync(join(ROOT, page), 'utf8').matchAll(/^(`{3,})(.*)\n([\s\S]*?)^\1$/gm)) {
    const name = /\bfile=(\S+)/.exec(info)?.[1];
    if (name) files[name] = body;
    if (info.trim() !== 'console') continue;
    for (const entry of body.split(/^\$ /m).slice(1)) {
      const [command, ...shown] = entry.split('\n');
      examples.push({ command, shown: shown.join('\n'), files: { ...files } });
    }
  }
  return examples;
}

function tidy(text) {
  return `${text.replace(/[ \t]+$/gm, '').trim()}\n`;
}

function patternFor(shown) {
  const literally = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const lines = tidy(shown).split('\n').slice(0, -1);
  const parts = lines.map((line) =>
    line.trim() === '...' ? '(?:.*\\n)*?' : `${line.split('...').map(literally).join('.*')}\\n`,
  );
  return new RegExp(`^${parts.join('')}$`);
}

test('the comparison accepts only what the page shows', () => {
  const pattern = patternFor('proved  a (...)\n...\nend');
  expect('proved  a (3 ms)\nx\ny\nend\n').toMatch(pattern);
  expect('refuted  a (3 ms)\nend\n').not.toMatch(pattern);
  expect('proved  a (3 ms)\nend\nmore\n').not.toMatch(pattern);
});

for (const page of PAGES) {
  const examples = examplesOf(page);
  if (examples.length === 0) continue;
  describe(page, () => {
    let folder;
    beforeAll(() => {
      folder = folderWith();
      for (const name of ['examples', 'specs', 'corpus'].filter((each) => existsSync(join(ROOT, each))))
        cpSync(join(ROOT, name), join(folder, name), { recursive: true });
    });

    test.each(examples.map((example) => [example.command, example]))('%s', async (_, { command, shown, files }) => {
      for (const [name, text] of Object.entries(files)) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), text);
      }
      const words = shellWords(command);
      expect(words.slice(0, 2)).toContain('refines');
      const redirect = words.at(-2) === '>' ? words.splice(-2)[1] : undefined;
      const { stdout, stderr } = await refinesIn(folder, words.slice(words.indexOf('refines') + 1));
      if (redirect) writeFileSync(join(folder, redirect), stdout);
      const printed = tidy(redirect ? stderr : stdout + stderr);
      // Where they differ, comparing the texts gives a diff that can be read.
      expect(printed).toBe(patternFor(shown).test(printed) ? printed : tidy(shown));
    });
  });
}
