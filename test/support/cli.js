const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { mkdirSync, mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join } = require('node:path');

const ROOT = join(__dirname, '..', '..');
const CLI = join(ROOT, 'dist', 'cli.js');

/** Where these tests run on GitHub, they must not write to its job summary. */
const ENVIRONMENT = { ...process.env, GITHUB_STEP_SUMMARY: '' };

const folders = [];
const children = [];
afterAll(() => {
  for (const child of children) child.kill('SIGKILL');
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** A scratch folder that holds these files, given by relative path. */
function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'refines-test-'));
  folders.push(folder);
  writeFiles(folder, files);
  return folder;
}

/** Runs the built command. Returns `status`, `stdout` and `stderr`. */
function refines(args, { cwd = ROOT, env = {} } = {}) {
  return spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    env: { ...ENVIRONMENT, ...env },
    encoding: 'utf8',
    timeout: 110_000,
    maxBuffer: 1 << 28,
  });
}

/** Runs it with `--format json`. Returns `status`, `stderr` and the fields of the report. */
function reportOf(args, options) {
  const { status, stdout, stderr } = refines([...args, '--format', 'json'], options);
  return { status, stderr, ...JSON.parse(stdout) };
}

/** Starts the built command. `stdout` and `stderr` grow as it prints, and `ended` resolves to its exit code. */
function started(args, { cwd }) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, env: ENVIRONMENT });
  children.push(child);
  const run = { child, stdout: '', stderr: '', ended: once(child, 'close').then(([status]) => status) };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      run[stream] += text;
    });
  }
  return run;
}

/** Resolves to the first value of `condition` that is truthy. */
async function until(condition) {
  for (const end = Date.now() + 60_000; Date.now() < end; await new Promise((resolve) => setTimeout(resolve, 20))) {
    const value = condition();
    if (value) return value;
  }
  throw new Error(`waited in vain for ${condition}`);
}

/** The path of the first of these programs that is installed. */
function installed(...names) {
  const found = names.map((name) => spawnSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8' }).stdout?.trim());
  return found.find(Boolean);
}

module.exports = { ROOT, CLI, ENVIRONMENT, folderWith, writeFiles, refines, reportOf, started, until, installed };
