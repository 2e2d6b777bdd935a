// The child of a `WorkerProcess`. Its main thread only passes messages on, so it always notices when its parent has gone.
import { Checker } from '../check/checker';
import { WARM_UP } from './warm-up';
import type { Job, News } from './worker';

/** Below this limit, the loading of Z3 could cost a check its verdict. */
const SHORT_SECONDS = 5;

const checker = new Checker();
const tell = (news: News): void => void process.send?.(news, undefined, undefined, () => {});

let mayBeCold = true;

function enter(folder = '.'): void {
  try {
    process.chdir(folder);
  } catch {
    // It has gone, and a relative path must not find a file of the previous check's folder.
    process.chdir(__dirname);
  }
}

checker.start();
process.on('disconnect', () => process.exit());
process.on('message', async ({ request, logs, folder }: Job) => {
  enter(folder);
  if (mayBeCold && request.inBatch && request.options.timeout < SHORT_SECONDS) {
    await checker.run(WARM_UP);
    mayBeCold = false;
  }
  const result = await checker.run(request, logs ? { log: (message, fields) => tell({ message, fields }) } : {});
  // A check that runs out of time may take Z3 with it, and the next must not pay for that.
  mayBeCold ||= result.verdict === 'unknown' || result.verdict === 'bounded';
  tell({ result });
});
