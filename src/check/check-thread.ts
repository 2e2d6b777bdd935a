// The thread in which checks run, one after another. It has a large stack, a capped heap, and a Z3 of its own.
import { parentPort } from 'node:worker_threads';
import { serveOrders } from './serve-orders';

const serve = serveOrders((notice) => parentPort?.postMessage(notice));
parentPort?.on('message', serve);
