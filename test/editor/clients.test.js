// The server through a real editor, and the highlighting through VS Code's own tokeniser.
const { spawnSync } = require('node:child_process');
const { chmodSync, readFileSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const oniguruma = require('vscode-oniguruma');
const { INITIAL, Registry } = require('vscode-textmate');
const { textMateGrammars } = require('../../src/editor/textmate');
const { KEYWORDS, typesOf } = require('../../src/editor/words');
const grammar = require('../../src/syntax/gcl/grammar.ohm');
const { CLI, ROOT, folderWith, installed } = require('../support/cli');

const SESSION = `
local function wait(test) assert(vim.wait(60000, test, 20), 'waited in vain') end
local function ask(method, parameters) return select(2, next(vim.lsp.buf_request_sync(0, method, parameters, 60000))).result end
vim.cmd('edit a.gcl')
wait(function() return #vim.diagnostic.get(0) > 0 end)
local fault = vim.diagnostic.get(0)[1]
local seen = { culprit = vim.fn.getline(fault.lnum + 1):sub(fault.col + 1, fault.end_col) }
vim.fn.search('i = 1')
seen.hover = ask('textDocument/hover', vim.lsp.util.make_position_params()).contents.value
vim.cmd('%s/i = 1/i = n/')
wait(function() return #vim.diagnostic.get(0) == 0 end)
local range = vim.tbl_extend('force', vim.lsp.util.make_range_params(), { context = { diagnostics = {} } })
vim.lsp.util.apply_workspace_edit(ask('textDocument/codeAction', range)[1].edit, 'utf-16')
vim.cmd('write')
io.stdout:write(vim.fn.json_encode(seen))
`;

(installed('nvim') ? test : test.skip)(
  "Neovim, set up by the manual's lines, marks a fault and writes an invariant",
  () => {
    const cwd = folderWith({
      'init.lua': readFileSync(join(ROOT, 'docs/editors.md'), 'utf8').match(/```lua\n(.*?)```/s)[1],
      'session.lua': SESSION,
      refines: `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`,
      'a.gcl': 'const n : nat\r\ni := 0;\r\n/* 𝔹∀ */ do i < n -> i := i + 1 od;\r\n/* 𝔹∀ */ assert i = 1\r\n',
    });
    chmodSync(join(cwd, 'refines'), 0o755);
    const env = { PATH: `${cwd}${delimiter}${process.env.PATH}`, HOME: cwd };
    const args = ['--headless', '-n', '-i', 'NONE', '-u', 'init.lua', '-c', 'luafile session.lua', '-c', 'qall!'];
    const { stdout, stderr } = spawnSync('nvim', args, { cwd, env, encoding: 'utf8', timeout: 110_000 });
    expect(stderr).not.toMatch(/error/i);
    expect(JSON.parse(stdout)).toEqual({
      culprit: 'i = 1',
      hover: expect.stringMatching(/var i : int.*`0` at the end/s),
    });
    expect(readFileSync(join(cwd, 'a.gcl'), 'utf8')).toMatch(/\r\n\/\* 𝔹∀ \*\/ \{ inv .* \} \{ bound .* \} do i < n/u);
  },
);

test('every word of the grammar is highlighted and completed', () => {
  const known = new Set(
    ['gcl', 'pre', 'laws'].flatMap((kind) => [...KEYWORDS[kind], ...typesOf(kind)]).flatMap((word) => word.split('-')),
  );
  // `assume` is read only to be refused, and the other two are mostly functions.
  expect(grammar.terminals.filter((word) => /^[a-z]+$/.test(word) && !known.has(word)).sort()).toEqual([
    'assume',
    'max',
    'min',
  ]);
});

test.each([
  [
    'gcl',
    'for := 1; /* do */ ghost local s : set of int -- if',
    'constant:1 keyword:ghost keyword:local storage:set keyword:of storage:int',
  ],
  ['pre', "deadlock-free post pre' > f(x2)", 'keyword:deadlock-free keyword:post entity:f'],
  ['laws', 'law one: skip', 'keyword:law keyword:skip'],
  ['occam', `INT SEQ.a IS '"': -- PAR`, `storage:INT keyword:IS string:'"'`],
])("VS Code's tokeniser reads the grammar for %s", async (kind, line, expected) => {
  await oniguruma.loadWASM(readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm')));
  const onigLib = Promise.resolve(oniguruma);
  const loaded = await new Registry({ onigLib, loadGrammar: async () => textMateGrammars()[kind] }).loadGrammar(
    `source.${kind}`,
  );
  const coloured = loaded
    .tokenizeLine(line, INITIAL)
    .tokens.filter(({ scopes }) => !/^(source|comment|keyword.operator)/.test(scopes.at(-1)));
  expect(
    coloured
      .map(({ scopes, startIndex, endIndex }) => `${scopes[1].split('.')[0]}:${line.slice(startIndex, endIndex)}`)
      .join(' '),
  ).toBe(expected);
});
