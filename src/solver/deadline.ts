// The clock is only the hard stop of a check. Strategies count their effort in work.
import { checkWork } from '../logic/work';

/** Unwinds a strategy when the check's time is up. The check then reports the last interim outcome. */
export class OutOfTime extends Error {}

export class Deadline {
  private readonly end: number;

  /** Another thread may set `cancelled` to 1, which brings the end forward to now. */
  constructor(
    readonly allowed: number,
    private readonly cancelled?: Int32Array,
  ) {
    this.end = performance.now() + allowed;
  }

  get isCancelled(): boolean {
    return this.cancelled !== undefined && Atomics.load(this.cancelled, 0) !== 0;
  }

  /** In milliseconds. */
  get remaining(): number {
    return this.isCancelled ? 0 : Math.max(0, this.end - performance.now());
  }

  get passed(): boolean {
    return this.remaining === 0;
  }

  /** Throws if the time is up, or the work of the strategy that is running. */
  check(): void {
    if (this.passed) throw new OutOfTime();
    checkWork();
  }
}
