// Works round a fault of `npm install --global GIT-URL`. To prepare its temporary clone, npm runs a second install there,
// which inherits global mode. So it fetches no build tools, and links the clone in where the package is about to go.
// Whatever the first install had unpacked in that place is lost, which is why package.json bundles the dependencies.
const { execSync } = require('node:child_process');
const { lstatSync, mkdirSync, realpathSync, unlinkSync } = require('node:fs');
const { join } = require('node:path');
const { name } = require('../package.json');

/** Puts an empty folder back in place of the link. */
function unlinkClone(clone) {
  const { _PACOTE_NO_PREPARE_: fromGit, npm_config_global: global, npm_config_location: location } = process.env;
  if (!fromGit || (global !== 'true' && location !== 'global')) return;
  const place = join(execSync('npm root --global', { encoding: 'utf8' }).trim(), name);
  if (!lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink() || realpathSync(place) !== realpathSync(clone))
    return;
  unlinkSync(place);
  mkdirSync(place);
}

module.exports = { unlinkClone };
