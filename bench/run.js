// Runs each bench/*.bench.js, or those named on the command line. Each exports a function that returns its rows.
const { readdirSync } = require('node:fs');

async function main() {
  const wanted = process.argv.slice(2);
  const names = readdirSync(__dirname).flatMap((file) => file.match(/^(.*)\.bench\.js$/)?.[1] ?? []);
  for (const name of names.filter((each) => wanted.length === 0 || wanted.includes(each))) {
    for (const { title, figure, target, met } of await require(`./${name}.bench.js`)()) {
      const status = met === undefined ? 'skipped' : met ? 'met' : 'MISSED';
      console.log(`${status.padEnd(8)}${title.padEnd(70)}${figure.padEnd(30)}${target}`);
      if (met === false) process.exitCode = 1;
    }
  }
}

main();
