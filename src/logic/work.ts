// Effort is counted in work, never in time, so that a busy machine or another time limit gives the same answer.
// A unit is about a millisecond on an ordinary idle machine.

/** Work is added up in whole millionths of a unit, so that the order of the charges does not matter. */
const PRICES = {
  /** A term that is built or looked up. */
  term: 1200,
  /** A step of the interpreter. */
  step: 600,
  /** An operator that the interpreter evaluates, or whose value is estimated. */
  evaluation: 60,
  /** A slot of a packed state that is copied or examined. */
  slot: 8,
  /** A query that is sent to Z3, and each character of it. */
  query: 1_200_000,
  character: 500,
  /** One of Z3's own count of resources. */
  resource: 1000,
} as const;
const UNIT = 1_000_000;

let done = 0;
let ceiling = Number.POSITIVE_INFINITY;

export function charge(what: keyof typeof PRICES, count = 1): void {
  done += PRICES[what] * count;
}

/** What so many of a thing cost. */
export function priceOf(what: keyof typeof PRICES, count = 1): number {
  return (PRICES[what] * count) / UNIT;
}

/** An amount of work from now on. Whoever holds it looks at it now and then, and stops when it is spent. */
export class Budget {
  private readonly start = done;
  private readonly end: number;

  constructor(work: number) {
    this.end = Math.min(done + Math.round(work * UNIT), ceiling);
  }

  get left(): number {
    return Math.max(0, this.end - done) / UNIT;
  }

  get used(): number {
    return (done - this.start) / UNIT;
  }

  get isSpent(): boolean {
    return done >= this.end;
  }
}

class OutOfWork extends Error {}

/** Unwinds to the nearest `withinWork` if its work is done. */
export function checkWork(): void {
  if (done >= ceiling) throw new OutOfWork();
}

/** Runs a whole strategy, and all that it calls, on so much work. Undefined if that does not suffice. */
export function withinWork<T>(work: number, run: () => T): T | undefined {
  const outer = ceiling;
  ceiling = Math.min(done + Math.round(work * UNIT), outer);
  try {
    return run();
  } catch (error) {
    if (!(error instanceof OutOfWork) || done >= outer) throw error;
    return undefined;
  } finally {
    ceiling = outer;
  }
}

/** For work that is done early, while a core is idle. It is charged only when its turn comes, by calling `pay`. */
export function inAdvance<T>(run: () => T): { readonly result: T; pay(): void } {
  const [before, outer] = [done, ceiling];
  ceiling = Number.POSITIVE_INFINITY;
  try {
    const result = run();
    const owed = done - before;
    return {
      result,
      pay() {
        done += owed;
      },
    };
  } finally {
    [done, ceiling] = [before, outer];
  }
}
