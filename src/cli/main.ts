import { Checker } from '../check/checker';
import { EXIT_CODES, EXIT_FAULT } from '../result/result';
import { causeOf } from '../source/write';

const args = process.argv.slice(2);

async function main(): Promise<number> {
  const checker = new Checker();
  // The thread boots while the arguments are read.
  if (args[0] !== 'batch' && args.some((arg) => /\.(gcl|pre|oc[cm]|laws)$/i.test(arg))) checker.start();
  try {
    return await (await import('./commands')).runCommandLine(args, checker);
  } catch (error) {
    process.stderr.write(
      `a fault in refines itself: ${args.includes('--verbose') ? (error as Error).stack : (error as Error).message}\n`,
    );
    return EXIT_FAULT;
  }
}

let stdoutError: NodeJS.ErrnoException | undefined;
process.stdout.on('error', (error) => {
  stdoutError ??= error;
});
process.stderr.on('error', () => {});

function flushed(stream: NodeJS.WriteStream): Promise<void> {
  // An error is announced only after the write that met it has called back.
  return new Promise((resolve) => stream.write('', () => setImmediate(resolve)));
}

async function exit(code: number): Promise<never> {
  await flushed(process.stdout);
  // A reader that has gone away, as `head` does, changes nothing about the verdict. A full disk loses it.
  const isLost = stdoutError !== undefined && stdoutError.code !== 'EPIPE' && stdoutError.code !== 'ECONNRESET';
  if (isLost) process.stderr.write(`error: cannot write the output: ${causeOf(stdoutError)}\n`);
  await flushed(process.stderr);
  process.exit(isLost ? EXIT_CODES.error : code);
}

void main().then(exit);
