// The command line within the test's own process, so that Z3 loads once for all commands.
const { Checker } = require('../../src/check/checker');
const { runCommandLine } = require('../../src/cli/commands');

const checker = new Checker();
afterAll(() => checker.close());

/** Splits a command as a POSIX shell would, without expanding anything. */
function shellWords(command) {
  const words = command.match(/(?:'[^']*'|"[^"]*"|\\.|[^\s'"\\])+/g);
  return words.map((word) => word.replace(/'([^']*)'|"([^"]*)"|\\(.)/g, (_, a, b, c) => a ?? b ?? c));
}

/** Runs `refines` in a folder. Returns `status`, `stdout` and `stderr`. */
async function refinesIn(folder, args) {
  const printed = { stdout: '', stderr: '' };
  const spies = Object.keys(printed).map((stream) =>
    jest.spyOn(process[stream], 'write').mockImplementation((text, ...rest) => {
      printed[stream] += text;
      rest.find((each) => typeof each === 'function')?.();
      return true;
    }),
  );
  // yargs prints its help through the console, which jest keeps apart from stdout.
  spies.push(jest.spyOn(console, 'log').mockImplementation((text) => process.stdout.write(`${text}\n`)));
  const [home, terminals] = [process.cwd(), [process.stdout.isTTY, process.stderr.isTTY]];
  [process.stdout.isTTY, process.stderr.isTTY] = [false, false];
  process.chdir(folder);
  try {
    const status = await runCommandLine(args, checker);
    return { status, ...printed };
  } finally {
    process.chdir(home);
    [process.stdout.isTTY, process.stderr.isTTY] = terminals;
    for (const spy of spies) spy.mockRestore();
  }
}

module.exports = { refinesIn, shellWords };
