// Gets refines in each way that a user can, from the last commit and in empty folders, and runs it there.
// An argument is a pattern for the ways to try.
const assert = require('node:assert/strict');
const { execSync } = require('node:child_process');
const {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} = require('node:fs');
const { tmpdir } = require('node:os');
const { basename, join } = require('node:path');
const { Client } = require('../test/support/lsp-client');
const { follow, servePlayground } = require('../test/support/playground');

const scratch = mkdtempSync(join(tmpdir(), 'refines-packaging-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const env = { ...process.env, npm_config_prefer_offline: 'true', npm_config_audit: 'false' };

function shell(command, cwd) {
  return execSync(command, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}

function folder(...path) {
  mkdirSync(join(scratch, ...path), { recursive: true });
  return join(scratch, ...path);
}

function clone(name) {
  shell(`git clone --quiet . "${folder(name)}"`, join(__dirname, '..'));
  return folder(name);
}

/** A manifest, a glob, the pool, Z3, the cache, the log and the page: everything that is loaded late. */
function tryOut(refines, cwd) {
  for (const part of ['specs', 'corpus/division']) cpSync(join(source, part), join(cwd, part), { recursive: true });
  const printed = shell(`${refines} batch corpus --cache cache --verbose --report html=report.html`, cwd);
  assert.match(printed, /1 proved, 1 refuted\. All as expected/);
  assert.match(readFileSync(join(cwd, 'report.html'), 'utf8'), /wrong-strict-guard/);
  assert.match(shell(`${refines} playground --export site`, cwd), /with \d\d+ exercises/);
}

const NEEDS_Z3 = '{ x < y and y < z } skip { x + 1 < z }';

/** The language server and the playground, each on a proof that needs Z3. */
async function tryEditors(refines, cwd) {
  const client = await Client.start({ command: [refines] });
  const { verdicts } = await client.check(join(cwd, 'typed.gcl'), NEEDS_Z3);
  assert.deepEqual([verdicts, await client.stop()], [['proved'], 0]);
  const executablePath = shell('command -v chromium', cwd).trim();
  const [server, browser] = [
    await servePlayground([refines]),
    await require('playwright-core').chromium.launch({ executablePath }),
  ];
  try {
    const page = await browser.newPage();
    await page.goto(server.url);
    await page.locator('#download').waitFor({ state: 'hidden', timeout: 100_000 });
    assert.deepEqual(await follow(page, { program: NEEDS_Z3 }), ['proved']);
  } finally {
    server.child.kill();
    await browser.close();
  }
}

function install(name, what) {
  const cwd = folder(name);
  writeFileSync(join(cwd, 'package.json'), '{}');
  shell(`npm install "${what}"`, cwd);
  tryOut('npx --no-install refines', cwd);
  const call = "require('refines').check('corpus/division/right.gcl', 'specs/division.pre').then(console.log)";
  assert.match(shell(`node -e "${call}"`, cwd), /verdict: 'proved'/);
  for (const file of ['dist/types/index.d.ts', 'schemas/result.schema.json', 'specs/sort.pre'])
    assert.ok(existsSync(join(cwd, 'node_modules/refines', file)), `${file} is in the package`);
  return tryEditors(join(cwd, 'node_modules/.bin/refines'), cwd);
}

/** Follows the Dockerfile with a folder for each stage. It leaves out what needs the base image: apt and the user. */
function followDockerfile() {
  const lines = readFileSync(join(source, 'Dockerfile'), 'utf8').replaceAll('\\\n', '').split('\n');
  let [stage, cwd] = ['', ''];
  for (const [instruction, ...words] of lines.map((line) => line.split(/\s+/))) {
    if (instruction === 'FROM') stage = `stage-${words[2] ?? 'last'}`;
    else if (instruction === 'WORKDIR') cwd = folder(stage, words[0]);
    else if (instruction === 'COPY') {
      const from = words[0].startsWith('--from=') ? folder(`stage-${words.shift().slice('--from='.length)}`) : source;
      const target = words.pop();
      for (const path of words.map((word) => join(from, word))) {
        const intoFolder = target.endsWith('/') && statSync(path).isFile();
        cpSync(path, join(cwd, target, intoFolder ? basename(path) : ''), { recursive: true, verbatimSymlinks: true });
      }
    } else if (instruction === 'RUN' && words[0] !== 'apt-get') {
      folder(stage, 'usr/local/bin');
      shell(words.map((word) => (word.startsWith('/') ? join(scratch, stage, word) : word)).join(' '), cwd);
    } else if (instruction === 'ENTRYPOINT') tryOut(join(folder(stage, 'usr/local/bin'), ...JSON.parse(words[0])), cwd);
  }
  assert.ok(existsSync(join(cwd, 'report.html')), 'the entry point ran');
}

const source = clone('source');
const fresh = clone('fresh');
const WAYS = {
  'npm start in a fresh clone': () => assert.match(shell('npm start', fresh), /^proved/m),
  'npm test in a fresh clone': () => shell('npm test -- test/batch/search.test.js', clone('tested')),
  'npm pack': () => install('packed', join(fresh, shell('npm pack --silent', fresh).trim())),
  'a git URL': () => install('from-git', `git+file://${source}`),
  'a git URL, globally': () => {
    shell(`npm install --global --prefix "${folder('global')}" "git+file://${source}"`, folder('elsewhere'));
    tryOut(join(folder('global'), 'bin', 'refines'), folder('elsewhere'));
  },
  'the VS Code extension': () => assert.match(shell('npm run vsix', fresh), /Packaged: refines\.vsix/),
  'the commands of the Dockerfile': followDockerfile,
};

async function main() {
  const wanted = new RegExp(process.argv[2] ?? '');
  for (const [way, attempt] of Object.entries(WAYS).filter(([name]) => wanted.test(name))) {
    await attempt();
    console.log(`works: ${way}`);
  }
}

main();
