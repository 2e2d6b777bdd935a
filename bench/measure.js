const { spawnSync } = require('node:child_process');
const { mkdirSync, mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join } = require('node:path');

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

module.exports = { ROOT, CLI, folderWith, seconds, refines, medians, isInstalled, ratio, skipped };
