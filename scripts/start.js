// `npm start` checks an example; `npm start -- ARGS` runs `refines ARGS` in the folder where npm was called.
if (process.argv.length > 2) process.chdir(process.env.INIT_CWD ?? '.');
else process.argv.push('examples/divide.gcl', 'examples/divide.pre');
require('../dist/cli.js');
