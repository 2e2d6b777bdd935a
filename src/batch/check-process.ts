// A worker of the pool. Its main thread only passes messages on, so it always notices when the batch has gone.
import { Checker } from '../check/checker';
import type { Job, News } from './worker';

const checker = new Checker();
const tell = (news: News): void => void process.send?.(news, undefined, undefined, () => {});

checker.start();
process.on('disconnect', () => process.exit());
process.on('message', async ({ request, logs }: Job) => {
  const result = await checker.run(request, logs ? { log: (message, fields) => tell({ message, fields }) } : {});
  tell({ result });
});
