import type { Options as Flag } from 'yargs';
import type { Listener } from '../check/checker';
import { printable, wantsColour } from '../report/style';
import { resultText } from '../report/text';
import { type Result, reportOf } from '../result/result';
import { type Arguments, last } from './flags';

export const OUTPUT_FLAGS: Record<string, Flag> = {
  format: {
    type: 'string',
    requiresArg: true,
    choices: ['text', 'json'],
    defaultDescription: 'text',
    describe: 'How to print the result',
    group: 'Output:',
  },
  explain: { type: 'boolean', describe: 'Show the invariants and bounds that were inferred', group: 'Output:' },
  verbose: { type: 'boolean', describe: 'Log each step of the work to stderr', group: 'Output:' },
};

export function printResults(results: readonly Result[], argv: Arguments): void {
  const settings = { colour: wantsColour(process.stdout), explain: argv.explain === true };
  const text =
    last(argv.format) === 'json'
      ? `${JSON.stringify(reportOf(results), null, 2)}\n`
      : results.map((result) => resultText(result, settings)).join('\n');
  process.stdout.write(text);
}

/** Logs and progress, both on stderr. Call `done` before the result is printed. */
export async function listenerFor(argv: Arguments): Promise<Listener & { done(): void }> {
  const logger = argv.verbose ? (await import('pino')).default({ base: undefined }, process.stderr) : undefined;
  let showing = false;
  const overwrite = (text: string): void => {
    if (process.stderr.isTTY && (showing || text))
      process.stderr.write(`\r\x1b[K${printable(text).slice(0, process.stderr.columns - 1)}`);
    showing = text !== '';
  };
  return {
    ...(logger && { log: (message, fields) => logger.info(fields ?? {}, message) }),
    progress: (text) => (logger ? logger.info(text) : overwrite(text)),
    done: () => overwrite(''),
  };
}
