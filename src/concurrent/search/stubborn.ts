// Partial-order reduction by stubborn sets (Valmari). A set of processes that nothing outside it can disturb may go
// first: its moves commute with all others. Each language says what disturbs a process, and nothing else is its own.

export interface Dependencies {
  /**
   * Includes in the set each process that must stand still if this one's moves are to stay as they are. Says false if
   * the process may not go first at all, as when the specification can see its moves.
   */
  needs(process: number, set: StubbornSet): boolean;
}

export class StubbornSet {
  /** By process: the number of its moves, the attempt that last included it, and the attempt that began with it. */
  private readonly weights: number[] = [];
  private readonly included: number[] = [];
  private readonly seeded: number[] = [];
  private readonly chosen: number[] = [];
  private readonly members: number[] = [];
  private size = 0;
  private attempt = 0;
  private best = 0;

  include(process: number): void {
    if (this.included[process] === this.attempt) return;
    this.included[process] = this.attempt;
    this.members[this.size++] = process;
  }

  has(process: number): boolean {
    return this.chosen[process] === this.best;
  }

  /** Chooses the set with the fewest moves, if there is one with fewer than `limit`. `movers` has each move's process. */
  choose(
    dependencies: Dependencies,
    processes: number,
    movers: ArrayLike<number>,
    count: number,
    limit: number,
  ): boolean {
    const { weights, seeded, members } = this;
    while (weights.length < processes) for (const list of [weights, this.included, seeded, this.chosen]) list.push(0);
    const first = this.attempt + 1;
    let fewest = limit;
    for (let move = 0; move < count; move++) weights[movers[move]]++;
    for (let move = 0; move < count && fewest > 1; move++) {
      const seed = movers[move];
      if (seeded[seed] >= first) continue;
      this.attempt++;
      this.size = 0;
      this.include(seed);
      let [moves, at] = [0, 0];
      for (; at < this.size; at++) {
        const member = members[at];
        moves += weights[member];
        // A set that holds an earlier seed holds all that it needs, and so is no better.
        if (moves >= fewest || seeded[member] >= first || !dependencies.needs(member, this)) break;
      }
      seeded[seed] = this.attempt;
      if (at < this.size) continue;
      fewest = moves;
      this.best = this.attempt;
      for (at = 0; at < this.size; at++) this.chosen[members[at]] = this.best;
    }
    for (let move = 0; move < count; move++) weights[movers[move]] = 0;
    return fewest < limit;
  }
}
