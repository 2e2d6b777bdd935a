// Writes schemas/ from the definitions by which manifests and reports are checked.
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const esbuild = require('esbuild');
const { z } = require('zod');

const root = join(__dirname, '..');

function load(path) {
  const settings = {
    entryPoints: [join(root, path)],
    bundle: true,
    write: false,
    platform: 'node',
    packages: 'external',
  };
  const loaded = { exports: {} };
  new Function('module', 'require', esbuild.buildSync(settings).outputFiles[0].text)(loaded, require);
  return loaded.exports;
}

const schemas = {
  manifest: load('src/batch/manifest-schema.ts').MANIFEST,
  result: load('src/batch/report-schema.ts').REPORT,
};
for (const [name, schema] of Object.entries(schemas)) {
  const text = JSON.stringify(z.toJSONSchema(schema, { target: 'draft-7' }), null, 2);
  writeFileSync(join(root, 'schemas', `${name}.schema.json`), `${text}\n`);
}
