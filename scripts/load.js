// Loads a TypeScript module of src/ into a script.
const { join } = require('node:path');
const esbuild = require('esbuild');

function load(path) {
  const settings = {
    entryPoints: [join(__dirname, '..', path)],
    bundle: true,
    write: false,
    platform: 'node',
    packages: 'external',
  };
  const loaded = { exports: {} };
  new Function('module', 'require', esbuild.buildSync(settings).outputFiles[0].text)(loaded, require);
  return loaded.exports;
}

module.exports = { load };
