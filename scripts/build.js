// Bundles each entry point into dist/, since one file loads much faster than hundreds. `--types` adds the declarations.
const { execFileSync } = require('node:child_process');
const { readFileSync, rmSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');
const esbuild = require('esbuild');
const { dependencies } = require('../package.json');
const { compileGrammar } = require('./compile-grammar');

const root = join(__dirname, '..');

/** Every run needs these, so they are bundled. The other packages load from node_modules when they are first used. */
const BUNDLED = ['ohm-js', 'yargs'];

const grammars = {
  name: 'grammars',
  setup(build) {
    build.onLoad({ filter: /\.ohm$/ }, ({ path }) => ({ contents: compileGrammar(readFileSync(path, 'utf8')) }));
  },
};

/** Puts launcher.js in the place of a bundle, and beside it the bundle, as a function, with its bytecode. */
function precompile(name) {
  const entry = join(root, 'dist', `${name}.js`);
  const bundle = join(root, 'dist', `${name}.bundle.js`);
  const text = `(function (require, module, __filename, __dirname) {${readFileSync(entry, 'utf8')}\n})`;
  writeFileSync(bundle, text);
  writeFileSync(
    `${bundle}.${process.version}-${process.arch}`,
    new Script(text, { filename: bundle }).createCachedData(),
  );
  rmSync(entry);
  writeFileSync(entry, `#!/usr/bin/env node\n${readFileSync(join(__dirname, 'launcher.js'))}`, { mode: 0o755 });
}

async function build() {
  // V8 would not notice that bytecode is from an earlier build.
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  await esbuild.build({
    absWorkingDir: root,
    entryPoints: {
      cli: 'src/cli/main.ts',
      index: 'src/index.ts',
      'check-thread': 'src/check/check-thread.ts',
      'check-process': 'src/batch/check-process.ts',
      'z3-thread': 'src/solver/z3-thread.ts',
    },
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    conditions: ['require'],
    supported: { 'dynamic-import': false },
    external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
    plugins: [grammars],
    logLevel: 'warning',
  });
  for (const name of ['cli', 'check-thread']) precompile(name);
  await esbuild.build({
    absWorkingDir: root,
    entryPoints: ['page/page.ts', 'page/page.css'],
    outdir: 'dist',
    bundle: true,
    minify: true,
    target: 'es2022',
    logLevel: 'warning',
  });
  if (process.argv.includes('--types')) {
    const tsc = join(dirname(require.resolve('typescript/package.json')), 'bin', 'tsc');
    execFileSync(process.execPath, [tsc, '--declaration', '--emitDeclarationOnly'], { cwd: root, stdio: 'inherit' });
  }
}

build().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
