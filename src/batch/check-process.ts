// A worker of the pool. Its main thread only passes messages on, so it always notices when the batch has gone.
import { setFlagsFromString } from 'node:v8';
import { Checker } from '../check/checker';
import type { Job, News } from './worker';

// V8 optimises Z3 in the background, and a full pool has no core to spare for that. Now only the hottest code gets it.
setFlagsFromString('--wasm-tiering-budget=200000000');

const checker = new Checker();
const tell = (news: News): void => void process.send?.(news, undefined, undefined, () => {});

checker.start();
process.on('disconnect', () => process.exit());
process.on('message', async ({ request, logs }: Job) => {
  const result = await checker.run(request, logs ? { log: (message, fields) => tell({ message, fields }) } : {});
  tell({ result });
});
