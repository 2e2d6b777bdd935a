// Saves V8's bytecode beside a bundle, for scripts/launcher.js. V8 compiles a function only when it is first called, so
// the check thread's bundle first runs two small checks, and its bytecode then holds what most checks call.
const { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } = require('node:fs');
const { createRequire } = require('node:module');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');
const threads = require('node:worker_threads');
const { load } = require('./load');

const SPECIFICATION = "const x, y : int pre 0 <= x and 0 < y post x = q' * y + r' and 0 <= r' < y";
const PROGRAMS = [
  'q, r := 0, x; { inv x = q * y + r and 0 <= r } { bound r } do y <= r -> r := r - y; q := q + 1 od',
  'q, r := 0, x; while y < r do if r > 0 then q, r := q + 1, r - y else skip end end',
];

/** Neither check needs Z3. Should one come to ask for it, this makes it give up. */
class NoWorker {
  constructor() {
    throw new Error('no thread is started during the build');
  }
}

function rehearse(script, bundle) {
  let serve;
  const parentPort = {
    on(_, handler) {
      serve = handler;
    },
    postMessage() {},
  };
  const real = createRequire(bundle);
  const standIn = (name) =>
    name === 'node:worker_threads' ? { ...threads, parentPort, Worker: NoWorker } : real(name);
  script.runInThisContext()(Object.assign(standIn, real), bundle, dirname(bundle));
  const { DEFAULT_OPTIONS: options } = load('src/result/options.ts');
  for (const text of PROGRAMS) {
    const files = { implementation: { name: 'a.gcl', text }, specification: { name: 'a.pre', text: SPECIFICATION } };
    serve({ request: { command: 'check', ...files, options }, endsAt: Date.now() + 10_000, logs: false, solvers: 1 });
  }
}

/** V8 would not notice that bytecode is from an earlier build, so that of other versions of Node goes. */
function saveBytecode(name) {
  const bundle = join(__dirname, '..', 'dist', `${name}.bundle.js`);
  const own = `${bundle}.${process.version}-${process.arch}`;
  const present = readdirSync(dirname(bundle)).map((file) => join(dirname(bundle), file));
  for (const path of present) if (path.startsWith(`${bundle}.v`) && path !== own) rmSync(path, { force: true });
  // ASCII is read several times as fast. esbuild leaves only patterns unescaped, where an escape means the same.
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const text = readFileSync(bundle, 'utf8').replace(/[\x80-\uffff]/g, escaped);
  writeFileSync(bundle, text);
  const script = new Script(text, { filename: bundle });
  if (name === 'check-thread') rehearse(script, bundle);
  // Another run may be starting.
  const draft = `${bundle}.${process.pid}`;
  writeFileSync(draft, script.createCachedData());
  renameSync(draft, own);
}

module.exports = { saveBytecode };
