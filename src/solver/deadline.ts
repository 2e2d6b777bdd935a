/** Unwinds a strategy when the check's time is up. The check then reports the last interim outcome. */
export class OutOfTime extends Error {}

export class Deadline {
  private readonly end: number;

  constructor(readonly allowed: number) {
    this.end = performance.now() + allowed;
  }

  /** In milliseconds. */
  get remaining(): number {
    return Math.max(0, this.end - performance.now());
  }

  get passed(): boolean {
    return this.remaining === 0;
  }

  check(): void {
    if (this.passed) throw new OutOfTime();
  }
}
