// How Z3's replies reach a check. A check blocks while it waits, so it gets no messages, and must read shared memory.
import type { Z3Reply } from '../../../src/solver/z3-protocol';

// A page that is not isolated has no shared memory. Z3 cannot run there, but all else can.
globalThis.SharedArrayBuffer ??= ArrayBuffer as unknown as SharedArrayBufferConstructor;

const CAPACITY = 16 << 20;
const HEAD_BYTES = 4;

export interface Mailbox {
  /** The length of a reply, or 0, and then its JSON. */
  readonly memory: SharedArrayBuffer;
  /** Counts the replies of all the mailboxes. */
  readonly signal: Int32Array;
}

/** What a check asks of the page. A worker that is blocked cannot start another itself. */
export type SolverOrder =
  | {
      readonly kind: 'start-z3';
      readonly id: number;
      readonly mailbox: Mailbox;
      readonly port: MessagePort;
      readonly warmUp: boolean;
    }
  | { readonly kind: 'stop-z3'; readonly id: number };

export function newMailbox(signal: Int32Array): Mailbox {
  return { memory: new SharedArrayBuffer(HEAD_BYTES + CAPACITY), signal };
}

export function put(mailbox: Mailbox, reply: Z3Reply): void {
  const bytes = new TextEncoder().encode(JSON.stringify(reply));
  if (bytes.length > CAPACITY) {
    put(mailbox, { crash: 'its answer is too long' });
    return;
  }
  new Uint8Array(mailbox.memory, HEAD_BYTES).set(bytes);
  Atomics.store(new Int32Array(mailbox.memory), 0, bytes.length);
  Atomics.add(mailbox.signal, 0, 1);
  Atomics.notify(mailbox.signal, 0);
}

export function take({ memory }: Mailbox): Z3Reply | undefined {
  const length = Atomics.exchange(new Int32Array(memory), 0, 0);
  if (length === 0) return undefined;
  return JSON.parse(new TextDecoder().decode(new Uint8Array(memory, HEAD_BYTES, length).slice()));
}
