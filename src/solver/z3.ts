import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { installedFile } from '../source/installation';
import { type Deadline, OutOfTime } from './deadline';
import { readZ3Binary } from './z3-binary';
import type { Z3Link, Z3Reply, Z3Request, Z3Start } from './z3-protocol';

/** Z3 cannot run here at all. */
export class SolverUnavailable extends Error {}

/** How long past its own timeout Z3 may run before its thread is stopped. It covers the start of Z3's timer. */
const GRACE_MILLISECONDS = 1200;

interface Thread extends Z3Link {
  readonly worker: Worker;
  ready: boolean;
}

/** Z3 in a thread of its own, behind calls that block. A stuck or crashed thread is replaced at the next call. */
export class Z3 {
  private thread?: Thread;
  /** Goes up each time the thread is lost, and its context with it. */
  generation = 0;

  /** Begins loading, which goes on in the other thread. */
  start(warmUp = false): void {
    if (this.thread) return;
    const { port1, port2 } = new MessageChannel();
    const signal = new Int32Array(new SharedArrayBuffer(4));
    const worker = new Worker(installedFile('dist', 'z3-thread.js'), {
      workerData: { port: port2, signal } satisfies Z3Link,
      transferList: [port2],
      execArgv: [],
      resourceLimits: { stackSizeMb: 64 },
    });
    // A thread that dies is noticed by its silence.
    worker.on('error', () => {}).unref();
    // Reading the binary takes as long as the thread does to boot, so this one does it meanwhile.
    const binary = readZ3Binary();
    port1.postMessage({ binary, warmUp } satisfies Z3Start, [binary]);
    this.thread = { worker, port: port1, signal, ready: false };
  }

  get loaded(): boolean {
    return this.thread !== undefined && (this.thread.ready || Atomics.load(this.thread.signal, 0) === 1);
  }

  async stop(): Promise<void> {
    const thread = this.thread;
    this.thread = undefined;
    this.generation++;
    thread?.port.close();
    await thread?.worker.terminate();
  }

  private receive(thread: Thread, milliseconds: number): Z3Reply | undefined {
    if (Atomics.wait(thread.signal, 0, 0, milliseconds) === 'timed-out') return undefined;
    Atomics.store(thread.signal, 0, 0);
    return receiveMessageOnPort(thread.port)?.message;
  }

  waitUntilLoaded(deadline: Deadline): void {
    this.start();
    const thread = this.thread as Thread;
    if (thread.ready) return;
    const reply = this.receive(thread, deadline.remaining);
    if (!reply) throw new OutOfTime();
    if ('crash' in reply) {
      void this.stop();
      const hint = /memory|alloc/i.test(reply.crash) ? ': it needs 10 GB of address space, so raise `ulimit -v`' : '';
      throw new SolverUnavailable(`Z3 could not start${hint} (${reply.crash.split('\n')[0]})`);
    }
    thread.ready = true;
  }

  /** Z3's output, or why there is none. */
  ask(request: Z3Request, deadline: Deadline): Z3Reply {
    this.waitUntilLoaded(deadline);
    const thread = this.thread as Thread;
    thread.port.postMessage(request);
    // Reading a script is not under Z3's timeout, and takes about a millisecond for each 100 characters at worst.
    const allowed = (request.search?.milliseconds ?? 1000) + GRACE_MILLISECONDS + request.script.length / 100;
    const reply = this.receive(thread, Math.min(allowed, deadline.remaining + 50));
    if (reply && 'output' in reply) return reply;
    void this.stop();
    deadline.check();
    this.start();
    return reply ?? { crash: 'it did not stop at its time limit' };
  }
}
