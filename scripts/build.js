// Bundles each entry point into dist/, since one file loads much faster than hundreds. `--types` adds the declarations.
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const esbuild = require('esbuild');
const { dependencies } = require('../package.json');
const { buildPlayground } = require('./build-playground');
const { saveBytecode } = require('./bytecode');
const { compileGrammar } = require('./compile-grammar');

const root = join(__dirname, '..');

/** Every check needs these, so they are bundled. The other packages load from node_modules when they are first used. */
const BUNDLED = ['ohm-js'];

const grammars = {
  name: 'grammars',
  setup(build) {
    build.onLoad({ filter: /\.ohm$/ }, ({ path }) => ({ contents: compileGrammar(readFileSync(path, 'utf8')) }));
  },
};

const COMMON = { absWorkingDir: root, outdir: 'dist', bundle: true, logLevel: 'warning' };
const FOR_NODE = {
  ...COMMON,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  conditions: ['require'],
  supported: { 'dynamic-import': false },
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  plugins: [grammars],
};

async function build() {
  await Promise.all([
    esbuild.build({
      ...FOR_NODE,
      entryPoints: {
        cli: 'scripts/launcher.js',
        'check-thread': 'scripts/launcher.js',
        index: 'src/index.ts',
        lsp: 'src/lsp/main.ts',
        'check-process': 'src/batch/check-process.ts',
        'z3-thread': 'src/solver/z3-thread.ts',
      },
    }),
    esbuild.build({
      ...FOR_NODE,
      entryPoints: { 'cli.bundle': 'src/cli/main.ts', 'check-thread.bundle': 'src/check/check-thread.ts' },
      banner: { js: '(function (require, __filename, __dirname) {' },
      footer: { js: '})' },
      minifyWhitespace: true,
      lineLimit: 200,
    }),
    esbuild.build({ ...COMMON, entryPoints: ['page/page.ts', 'page/page.css'], minify: true, target: 'es2022' }),
    buildPlayground([grammars]),
  ]);
  for (const name of ['cli', 'check-thread']) saveBytecode(name);
  if (process.argv.includes('--types')) {
    const tsc = join(dirname(require.resolve('typescript/package.json')), 'bin', 'tsc');
    execFileSync(process.execPath, [tsc, '--declaration', '--emitDeclarationOnly'], { cwd: root, stdio: 'inherit' });
  }
}

build().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
