// Packs the VS Code extension into editors/vscode/refines.vsix. It has tools of its own, which nothing else needs.
const { execSync } = require('node:child_process');
const { mkdirSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { load } = require('./load');

const folder = join(__dirname, '..', 'editors', 'vscode');

mkdirSync(join(folder, 'syntaxes'), { recursive: true });
for (const [kind, grammar] of Object.entries(load('src/editor/textmate.ts').textMateGrammars()))
  writeFileSync(join(folder, 'syntaxes', `${kind}.json`), JSON.stringify(grammar, null, 2));
execSync('npm ci --include=dev --ignore-scripts && npm run package', { cwd: folder, stdio: 'inherit' });
