// Logs and progress, both on stderr.
import type { Observer } from '../batch/pool';
import type { Listener } from '../check/checker';
import { inertJson } from '../report/escape';
import { plural, printable } from '../report/style';
import type { Graded } from '../result/graded';
import { inputName } from '../source/read';
import type { Arguments } from './flags';

const BAR_WIDTH = 24;
const MILLISECONDS_BETWEEN_BARS = 50;
const MILLISECONDS_BETWEEN_LINES = 5000;

function hasTerminal(): boolean {
  return process.stderr.isTTY === true && process.env.TERM !== 'dumb';
}

/** Returns a function that overwrites one line of the terminal. The empty text clears it. */
function statusLine(): (text: string) => void {
  let showing = false;
  return (text) => {
    if (hasTerminal() && (showing || text))
      process.stderr.write(`\r\x1b[K${printable(text).slice(0, (process.stderr.columns || 80) - 1)}`);
    showing = text !== '';
  };
}

/** For one check. Call `done` before the result is printed. */
export async function listenerFor(argv: Arguments): Promise<Listener & { done(): void }> {
  const stream = { write: (line: string) => process.stderr.write(inertJson(line)) };
  const logger = argv.verbose ? (await import('pino')).default({ base: undefined }, stream) : undefined;
  const overwrite = statusLine();
  return {
    ...(logger && { log: (message, fields) => logger.info(fields ?? {}, message) }),
    progress: (text) => (logger ? logger.info(text) : overwrite(text)),
    done: () => overwrite(''),
  };
}

/** A bar on a terminal. Elsewhere, a line for each tenth of the way, and one whenever there has long been none. */
class Meter {
  private readonly overwrite = statusLine();
  private finished = 0;
  private failed = 0;
  private shownAt = 0;

  constructor(
    private readonly total: number,
    private readonly style: 'bar' | 'lines' | 'none',
  ) {
    this.show();
  }

  count({ passed }: Graded): void {
    const tenths = (): number => Math.floor((10 * this.finished) / this.total);
    const before = tenths();
    this.finished++;
    this.failed += Number(!passed);
    const pause = this.style === 'bar' ? MILLISECONDS_BETWEEN_BARS : MILLISECONDS_BETWEEN_LINES;
    if (tenths() > before || performance.now() - this.shownAt > pause) this.show();
  }

  clear(): void {
    this.overwrite('');
  }

  private show(): void {
    this.shownAt = performance.now();
    const failures = this.failed > 0 ? `, ${this.failed} not as expected` : '';
    const counts = `${this.finished} of ${plural(this.total, 'check')} done${failures}`;
    const filled = Math.floor((BAR_WIDTH * this.finished) / this.total);
    if (this.style === 'bar') this.overwrite(`${'█'.repeat(filled).padEnd(BAR_WIDTH, '░')}  ${counts}`);
    else if (this.style === 'lines') process.stderr.write(`${counts}\n`);
  }
}

/** For a round of `total` checks. Only a batch has plain lines. Call `done` before the report is printed. */
export async function observerFor(
  argv: Arguments,
  total: number,
  batch: boolean,
): Promise<Observer & { done(): void }> {
  const listener = await listenerFor(argv);
  if (total === 0 || (total === 1 && !batch))
    return { listenerFor: () => listener, finished() {}, done: listener.done };
  const meter = new Meter(total, hasTerminal() && !argv.verbose ? 'bar' : batch ? 'lines' : 'none');
  const { log } = listener;
  return {
    listenerFor: ({ request }) => ({
      log: log && ((message, fields) => log(message, { check: inputName(request.implementation), ...fields })),
    }),
    finished: (result) => meter.count(result),
    done: () => meter.clear(),
  };
}
