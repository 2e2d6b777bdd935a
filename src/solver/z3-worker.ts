// The near end of one thread that holds Z3. All that the solvers need of Node's threads is here.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { installedFile } from '../source/installation';
import { readZ3Binary } from './z3-binary';
import type { Z3Link, Z3Reply, Z3Request, Z3Start } from './z3-protocol';

export class Z3Worker {
  private readonly worker: Worker;
  private readonly port: MessagePort;

  /** Begins loading. The first reply says that it is done. With a `module`, the threads share Z3's compiled code. */
  constructor(signal: Int32Array, warmUp: boolean, module?: object) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    this.worker = new Worker(installedFile('dist', 'z3-thread.js'), {
      workerData: { port: port2, signal } satisfies Z3Link,
      transferList: [port2],
      execArgv: [],
      resourceLimits: { stackSizeMb: 64 },
    });
    // A thread that dies is noticed by its silence.
    this.worker.on('error', () => {}).unref();
    // Reading the binary takes as long as the thread does to boot, so this one does it meanwhile.
    const code = module ?? readZ3Binary();
    port1.postMessage({ code, warmUp } satisfies Z3Start, code instanceof ArrayBuffer ? [code] : []);
  }

  post(request: Z3Request): void {
    this.port.postMessage(request);
  }

  /** The next reply, if one has come. */
  poll(): Z3Reply | undefined {
    return receiveMessageOnPort(this.port)?.message;
  }

  async stop(): Promise<void> {
    this.port.close();
    await this.worker.terminate();
  }
}
