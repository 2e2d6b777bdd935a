// Makes a fresh clone runnable: installs from the lockfile if need be, then builds. Its arguments go to the build.
const { execFileSync, execSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { unlinkClone } = require('./global-install');

const root = join(__dirname, '..');
// Standard output is kept for results.
const options = { cwd: root, stdio: ['ignore', 2, 2] };

unlinkClone(root);
// The settings of an npm that runs this script would send the tools elsewhere.
const HERE = '--global=false --location=project --prefix=. --dry-run=false';
if (!['esbuild', 'typescript'].every((tool) => existsSync(join(root, 'node_modules', tool))))
  execSync(`npm ci --include=dev --include=optional --ignore-scripts ${HERE}`, options);
execFileSync(process.execPath, ['scripts/build.js', ...process.argv.slice(2)], options);
