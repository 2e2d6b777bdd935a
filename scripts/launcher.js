#!/usr/bin/env node
// The build turns this into dist/cli.js and dist/check-thread.js. Each runs the bundle of its name from V8's bytecode,
// which saves parsing it at every start. Another Node has no bytecode here, and compiles.
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const bundle = __filename.replace(/js$/, 'bundle.js');
const bytecode = `${bundle}.${process.version}-${process.arch}`;
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
new Script(readFileSync(bundle, 'latin1'), { filename: bundle, cachedData }).runInThisContext()(
  require,
  __filename,
  __dirname,
);
