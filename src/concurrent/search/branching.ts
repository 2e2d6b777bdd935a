// Lets a step be written as plain code that tests symbolic conditions: the code runs once for each way they can fall.
import { not } from '../../logic/boolean';
import { FALSE, type Term } from '../../logic/term';
import type { Reasoner } from './reasoner';
import { joined } from './symbols';

/** What hangs on a test. If a `claim` fails, that is a fault. If a `match` holds, that can only help IMPL. */
export type Stake = 'claim' | 'match';

export interface Branch {
  /** Whether the test holds on this branch. */
  decide(test: Term, stake?: Stake): boolean;
  /** Narrows the branch. The fact must be one that the condition allows. */
  assume(fact: Term): void;
}

/** One run of the code. It follows a trail of earlier decisions, and extends it. */
export class Fork implements Branch {
  private next = 0;
  private decided?: Map<Term, boolean>;

  constructor(
    private readonly reasoner: Reasoner,
    public condition: readonly Term[],
    private readonly trail: boolean[],
  ) {}

  decide(test: Term): boolean {
    if (test.op === 'bool') return test.value;
    this.decided ??= new Map();
    const outcome = this.decided.get(test) ?? this.split(test);
    this.decided.set(test, outcome);
    return outcome;
  }

  assume(fact: Term): void {
    if (fact.op !== 'bool' || fact === FALSE) this.condition = joined(this.condition, [fact]);
  }

  private split(test: Term): boolean {
    this.reasoner.session.deadline.check();
    // Most tests that cannot go both ways are claims, which hold. So this order mostly saves a query.
    if (!this.reasoner.allows(this.condition, not(test))) return true;
    if (!this.reasoner.allows(this.condition, test)) return false;
    this.trail[this.next] ??= true;
    const outcome = this.trail[this.next++];
    this.assume(outcome ? test : not(test));
    return outcome;
  }
}

/** Turns the last decision that was true into false. Says false once every way has been taken. */
export function nextTrail(trail: boolean[]): boolean {
  while (trail.at(-1) === false) trail.pop();
  if (trail.length > 0) trail[trail.length - 1] = false;
  return trail.length > 0;
}

/** Calls `run` for each branch. It must ask the same questions whenever it gets the same answers. */
export function eachBranch(reasoner: Reasoner, condition: readonly Term[], run: (fork: Fork) => void): void {
  const trail: boolean[] = [];
  do run(new Fork(reasoner, condition, trail));
  while (nextTrail(trail));
}
