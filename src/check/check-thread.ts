// The thread in which checks run, one after another. It has a large stack, a capped heap, and a Z3 of its own.
import { parentPort } from 'node:worker_threads';
import { Z3 } from '../solver/z3';
import type { Order } from './request';
import { runCheck } from './run-check';

const z3 = new Z3();
parentPort?.on('message', (order: Order) => runCheck(order, z3, (notice) => parentPort?.postMessage(notice)));
