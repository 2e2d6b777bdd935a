// Takes the place of src/solver/z3-worker.ts.
import type { Z3Reply, Z3Request } from '../../../src/solver/z3-protocol';
import { type Mailbox, newMailbox, type SolverOrder, take } from './mailbox';

let count = 0;

export class Z3Worker {
  private readonly id = count++;
  private readonly channel = new MessageChannel();
  private readonly mailbox: Mailbox;

  constructor(signal: Int32Array, warmUp: boolean) {
    this.mailbox = newMailbox(signal);
    const { id, mailbox, channel } = this;
    const order: SolverOrder = { kind: 'start-z3', id, mailbox, port: channel.port2, warmUp };
    if (crossOriginIsolated) postMessage(order, { transfer: [channel.port2] });
  }

  post(request: Z3Request): void {
    this.channel.port1.postMessage(request);
  }

  poll(): Z3Reply | undefined {
    return crossOriginIsolated ? take(this.mailbox) : { crash: 'this page is not isolated' };
  }

  async stop(): Promise<void> {
    postMessage({ kind: 'stop-z3', id: this.id } satisfies SolverOrder);
  }
}
