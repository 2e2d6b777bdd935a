// Writes schemas/ from the definitions by which manifests and reports are checked.
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { z } = require('zod');
const { load } = require('./load');

const root = join(__dirname, '..');

const schemas = {
  manifest: load('src/batch/manifest-schema.ts').MANIFEST,
  result: load('src/batch/report-schema.ts').REPORT,
};
for (const [name, schema] of Object.entries(schemas)) {
  const text = JSON.stringify(z.toJSONSchema(schema, { target: 'draft-7' }), null, 2);
  writeFileSync(join(root, 'schemas', `${name}.schema.json`), `${text}\n`);
}
