// A pool of Z3s in threads of their own, behind calls that block. A stuck or crashed thread is replaced.
import { priceOf } from '../logic/work';
import { type Deadline, OutOfTime } from './deadline';
import type { Z3Reply, Z3Request } from './z3-protocol';
import { Z3Worker } from './z3-worker';

/** Z3 cannot run here at all. */
export class SolverUnavailable extends Error {}

/** Z3 does not count all that it does. A thread is taken to be stuck once it is this far over its price in time. */
const STUCK = { times: 6, plusMilliseconds: 2000 };
/** Another thread costs some tenths of a second to start, so requests must have waited this long for one. */
const MILLISECONDS_BEFORE_ANOTHER = 150;
/** How often a waiting check looks up, and how long a query that is no longer wanted may go on to spare its thread. */
const MILLISECONDS_PER_LOOK = 20;
const MILLISECONDS_TO_FINISH = 200;

interface Job {
  readonly request: Z3Request;
  settle(reply: Z3Reply): void;
}

interface Thread {
  readonly worker: Z3Worker;
  ready: boolean;
  running?: { readonly job: Job; readonly stuckAt: number };
}

export interface Batch {
  readonly requests: readonly Z3Request[];
  /** How many threads may work on them. */
  readonly solvers: number;
  settle(at: number, reply: Z3Reply): void;
  /** Work for the asking thread. It must call `isDone` often, since that also keeps the solvers fed. */
  meanwhile?(isDone: () => boolean): void;
}

function patienceFor({ script, search }: Z3Request): number {
  const price = priceOf('resource', search?.resources ?? 0);
  // Reading a script is under no limit, and takes about a millisecond for each 100 characters at worst.
  return (search?.milliseconds ?? STUCK.times * price) + STUCK.plusMilliseconds + script.length / 100;
}

export class Z3 {
  /** Only the first keeps a context from one request to the next. */
  private readonly threads: (Thread | undefined)[] = [];
  private readonly signal = new Int32Array(new SharedArrayBuffer(4));
  private module?: object;
  /** How many threads there is room for. */
  private most = Number.POSITIVE_INFINITY;
  /** Goes up each time the first thread is lost, and its contexts with it. */
  generation = 0;

  /** Begins loading, which goes on in the other thread. */
  start(warmUp = false, at = 0): Thread {
    this.threads[at] ??= { worker: new Z3Worker(this.signal, warmUp, this.module), ready: false };
    return this.threads[at];
  }

  async stop(): Promise<void> {
    await Promise.all([...this.threads.keys()].map((at) => this.drop(at)));
  }

  private async drop(at: number): Promise<void> {
    const thread = this.threads[at];
    this.threads[at] = undefined;
    if (at === 0) this.generation++;
    await thread?.worker.stop();
  }

  /** Takes a thread's reply, if there is one, or gives up on the thread. */
  private collect(at: number): void {
    const thread = this.threads[at];
    if (!thread) return;
    const { running } = thread;
    const isStuck = running !== undefined && performance.now() > running.stuckAt;
    const reply = thread.worker.poll() ?? (isStuck ? { crash: 'it did not stop at its limit' } : undefined);
    if (!reply) return;
    thread.running = undefined;
    if ('crash' in reply) void this.drop(at);
    if (thread.ready) running?.job.settle(reply);
    else if ('crash' in reply) {
      const hint = /memory|alloc/i.test(reply.crash) ? ': it needs 10 GB of address space, so raise `ulimit -v`' : '';
      if (at === 0) throw new SolverUnavailable(`Z3 could not start${hint} (${reply.crash.split('\n')[0]})`);
      this.most = at;
    } else [thread.ready, this.module] = [true, reply.module];
  }

  private run(jobs: readonly Job[], solvers: number, deadline: Deadline, meanwhile?: Batch['meanwhile']): void {
    const [waiting, own] = [jobs.toReversed(), new Set(jobs)];
    let since: number | undefined;
    const isDone = (): boolean => {
      for (let at = 0; at < Math.min(solvers, this.most); at++) {
        this.collect(at);
        const isWanted =
          at === 0 || (since !== undefined && performance.now() > since + at * MILLISECONDS_BEFORE_ANOTHER);
        const thread = waiting.length > 0 && isWanted ? this.start(false, at) : this.threads[at];
        const job = thread?.ready && !thread.running ? waiting.pop() : undefined;
        if (!thread || !job) continue;
        since ??= performance.now();
        thread.running = { job, stuckAt: performance.now() + patienceFor(job.request) };
        thread.worker.post(job.request);
      }
      return waiting.length === 0 && !this.threads.some((thread) => thread?.running && own.has(thread.running.job));
    };
    try {
      if (!isDone()) meanwhile?.(isDone);
      for (let seen = Atomics.load(this.signal, 0); !isDone(); seen = Atomics.load(this.signal, 0)) {
        if (deadline.passed) throw new OutOfTime();
        Atomics.wait(this.signal, 0, seen, Math.min(deadline.remaining, MILLISECONDS_PER_LOOK));
      }
    } finally {
      // A late reply must never be taken for the answer to another request.
      for (const [at, thread] of this.threads.entries()) {
        if (!thread?.running || !own.has(thread.running.job)) continue;
        if (deadline.passed && !deadline.isCancelled) void this.drop(at);
        const job = { request: thread.running.job.request, settle: () => {} };
        thread.running = { job, stuckAt: performance.now() + MILLISECONDS_TO_FINISH };
      }
    }
  }

  /** The first thread's output, or why there is none. */
  ask(request: Z3Request, deadline: Deadline): Z3Reply {
    const replies: Z3Reply[] = [];
    this.run([{ request, settle: (reply) => replies.push(reply) }], 1, deadline);
    return replies[0];
  }

  /** For requests that each renew their context, so that it makes no difference which thread answers. */
  askAll({ requests, solvers, settle, meanwhile }: Batch, deadline: Deadline): void {
    const jobs = requests.map((request, at): Job => ({ request, settle: (reply) => settle(at, reply) }));
    this.run(jobs, solvers, deadline, meanwhile);
  }
}
