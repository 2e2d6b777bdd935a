// Makes a fresh clone runnable: installs from the lockfile if need be, then builds.
const { execSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');
// Standard output is kept for results.
const options = { cwd: root, stdio: ['ignore', 2, 2] };

if (!existsSync(join(root, 'node_modules', 'esbuild'))) execSync('npm ci --include=dev', options);
execSync('node scripts/build.js', options);
