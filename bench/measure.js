const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { mkdirSync, mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join } = require('node:path');
const { createInterface } = require('node:readline');

const ROOT = join(__dirname, '..');
const CLI = join(ROOT, 'dist', 'cli.js');

const scratch = mkdtempSync(join(tmpdir(), 'refines-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A scratch folder that holds these files. It goes when the process ends. */
function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, 'case-'));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** The seconds that a command takes. It throws unless the command exits with `status`. */
function seconds(command, args, { cwd = ROOT, status = 0 } = {}) {
  const start = performance.now();
  const run = spawnSync(command, args, { cwd, encoding: 'utf8', maxBuffer: 1 << 30 });
  if (run.status !== status)
    throw new Error(
      `${command} ${args.join(' ')} gave ${run.status ?? run.error}\n${run.stdout?.slice(-2000)}${run.stderr}`,
    );
  return (performance.now() - start) / 1000;
}

function refines(args, options) {
  return seconds(process.execPath, [CLI, ...args], options);
}

/** The median of each timing, taken in turn so that a change in the machine's load hits all alike. */
function medians(rounds, ...timings) {
  const samples = Array.from({ length: rounds }, () => timings.map((timing) => timing()));
  return timings.map((_, at) => samples.map((sample) => sample[at]).sort((a, b) => a - b)[rounds >> 1]);
}

/** Under --watch, the median seconds from a save of impl.gcl to its proof, each time with a text that has not been seen. */
async function recheck(cwd, edited) {
  const child = spawn(process.execPath, [CLI, 'impl.gcl', 'spec.pre', '--watch'], {
    cwd,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const lines = createInterface({ input: child.stdout });
  lines.on('line', (line) => /^\w/.test(line) && lines.emit('verdict', line));
  const rechecks = [];
  try {
    await once(lines, 'verdict');
    for (let edit = 1; edit <= 7; edit++) {
      await new Promise((resolve) => setTimeout(resolve, 300));
      const start = performance.now();
      writeFileSync(join(cwd, 'impl.gcl'), edited(edit));
      const [verdict] = await once(lines, 'verdict', { signal: AbortSignal.timeout(20_000) });
      if (!verdict.startsWith('proved')) throw new Error(`a recheck gave ${verdict}`);
      rechecks.push((performance.now() - start) / 1000);
    }
  } finally {
    child.kill();
  }
  return rechecks.sort((a, b) => a - b)[3];
}

function isInstalled(command) {
  return spawnSync('sh', ['-c', `command -v ${command}`]).status === 0;
}

/** A row of the report: `ours` may take at most `most` times as long as `theirs`. */
function ratio(title, ours, theirs, most) {
  return {
    title,
    figure: `${(ours / theirs).toFixed(2)} (${ours.toFixed(2)} s / ${theirs.toFixed(2)} s)`,
    target: `<= ${most}`,
    met: ours / theirs <= most,
  };
}

/** The row for a comparison whose peer is missing. */
function skipped(title, peer) {
  return { title, figure: `needs ${peer}`, target: '' };
}

module.exports = { ROOT, CLI, folderWith, seconds, refines, medians, recheck, isInstalled, ratio, skipped };
