// Bundles the playground into dist/playground/. It is the checker's own code, with a browser's files in place of Node's.
const { copyFileSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join, relative, resolve } = require('node:path');
const esbuild = require('esbuild');

const root = join(__dirname, '..');
const outdir = join(root, 'dist', 'playground');

/** All that needs Node in a check, each with what takes its place. Any other use of Node fails the build. */
const HOST = new Map([
  ['src/source/disk', 'disk.ts'],
  ['src/check/threads', 'threads.ts'],
  ['src/solver/z3-worker', 'z3-worker.ts'],
]);

const browserHost = {
  name: 'browser-host',
  setup(build) {
    build.onResolve({ filter: /\/(disk|threads|z3-worker)$/ }, ({ path, resolveDir }) => {
      const standIn = HOST.get(relative(root, resolve(resolveDir, path)).replaceAll('\\', '/'));
      return standIn && { path: join(root, 'page/playground/host', standIn) };
    });
  },
};

/** A site passes these packages on, so it must pass on their licences. */
function licencesOf(packages) {
  const texts = [...new Set(packages)].sort().map((name) => {
    const folder = join(root, 'node_modules', name);
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    const { license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return `${name}\n\n${file ? readFileSync(join(folder, file), 'utf8').trim() : license}\n`;
  });
  return texts.join(`\n${'-'.repeat(80)}\n\n`);
}

async function buildPlayground(plugins) {
  const { metafile } = await esbuild.build({
    absWorkingDir: root,
    outdir,
    entryPoints: [
      { in: 'page/playground/playground.ts', out: 'playground' },
      { in: 'page/playground/playground.css', out: 'playground' },
      { in: 'page/playground/host/check-entry.ts', out: 'check-worker' },
      { in: 'page/playground/host/z3-entry.ts', out: 'z3-worker' },
    ],
    bundle: true,
    minify: true,
    metafile: true,
    target: 'es2022',
    logLevel: 'warning',
    alias: { 'node:path': 'pathe' },
    define: { 'process.env': '{}', __dirname: '"/dist"', __filename: '"/dist/index.js"' },
    plugins: [browserHost, ...plugins],
  });
  copyFileSync(join(root, 'page/playground/index.html'), join(outdir, 'index.html'));
  copyFileSync(require.resolve('coi-serviceworker/coi-serviceworker.js'), join(outdir, 'coi-serviceworker.js'));
  const bundled = Object.keys(metafile.inputs).flatMap(
    (path) => path.match(/.*node_modules\/((?:@.*?\/)?.*?)\//)?.[1] ?? [],
  );
  writeFileSync(join(outdir, 'licenses.txt'), licencesOf([...bundled, 'coi-serviceworker', 'z3-solver']));
}

module.exports = { buildPlayground };
