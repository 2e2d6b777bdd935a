// Starts `refines lsp` for the files of its four languages.
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { workspace } = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

const LANGUAGES = ['gcl', 'pre', 'laws', 'occam'];
const ARGUMENTS = ['lsp', '--stdio'];

let client;

function server() {
  const installed = (workspace.workspaceFolders ?? []).map(({ uri }) =>
    join(uri.fsPath, 'node_modules/refines/dist/cli.js'),
  );
  const path = workspace.getConfiguration('refines').get('path') || installed.find(existsSync) || 'refines';
  if (path.endsWith('.js')) return { command: 'node', args: [path, ...ARGUMENTS] };
  // On Windows, npm installs a command as a batch file, which only a shell can run.
  const shell = process.platform === 'win32';
  return { command: shell && path.includes(' ') ? `"${path}"` : path, args: ARGUMENTS, options: { shell } };
}

function activate() {
  const documentSelector = LANGUAGES.flatMap((language) =>
    ['file', 'untitled'].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient('refines', 'refines', server(), { documentSelector });
  return client.start();
}

function deactivate() {
  return client?.stop();
}

module.exports = { activate, deactivate };
