// From the solver's models to runs that the interpreter can replay.
import { add, le, within } from '../../logic/arithmetic';
import { all } from '../../logic/boolean';
import { index, length } from '../../logic/structures';
import { int, subterms, type Term, TRUE } from '../../logic/term';
import { isInteger } from '../../logic/types';
import type { Value } from '../../logic/values';
import { Budget } from '../../logic/work';
import type { Choice } from '../../semantics/interpreter/choices';
import type { Trial } from '../../semantics/interpreter/judge';
import type { ChoicePoint } from '../../semantics/predicates/encoder';
import { decide } from '../../solver/decide';
import { expanded } from '../../solver/query';
import { isQuantified } from '../../solver/slicing';
import { startSymbols, type Task } from '../task';
import type { Refuter } from './refuter';
import { isSmaller, sizeOf } from './shrink';
import { isSmall, spelledOut } from './window';

const WORK_FOR_SMALLER = 1200;
const SMALL_SIZES = [3, 6];

/** The runs of an encoded program that meet some facts. */
export class Models {
  constructor(
    private readonly task: Task,
    private readonly points: readonly ChoicePoint[],
  ) {}

  /** The terms that a model must give values to. */
  get observed(): Term[] {
    return [...new Set([...startSymbols(this.task), ...this.points.flatMap(({ when, value }) => [when, value])])];
  }

  trialIn(values: ReadonlyMap<Term, Value>): Trial {
    const choices = this.points
      .filter(({ when }) => values.get(when))
      .map(
        ({ value, type }): Choice =>
          type ? { type, value: values.get(value) as Value } : { branch: Number(values.get(value)) },
      );
    return { initial: startSymbols(this.task).map((symbol) => values.get(symbol) as Value), choices };
  }

  private get inputs(): Term[] {
    return [...startSymbols(this.task), ...this.points.flatMap(({ type, value }) => (type ? [value] : []))];
  }

  /** Says that the arrays hold at most `elements` in all, and that no number is beyond `largest`. */
  limits(elements: number, largest?: bigint): Term {
    const arrays = this.inputs.filter(({ sort }) => sort.kind === 'array');
    const items = arrays.flatMap((array) =>
      Array.from({ length: Math.min(elements, 20) }, (_, at) => index(array, int(at))),
    );
    const small = (term: Term): Term =>
      largest !== undefined && isInteger(term.sort) ? within(int(-largest), term, int(largest + 1n)) : TRUE;
    return all([le(add(...arrays.map(length)), int(elements)), ...[...this.inputs, ...items].map(small)]);
  }

  find(facts: readonly Term[], work: number): Trial | undefined {
    const answer = decide(this.task.session.solver, { facts, observe: this.observed, hope: 'sat', work });
    return answer.status === 'sat' ? this.trialIn(answer.values) : undefined;
  }

  /** Suspect runs, from ever wider ranges of values. The facts need not hold of them. */
  *smallFirst(facts: readonly Term[], work: number): Generator<Trial> {
    const [{ solver }, plain] = [this.task.session, expanded(facts)];
    for (const size of SMALL_SIZES) {
      const within = [...spelledOut(plain, size), ...this.inputs.map((input) => isSmall(input, size))];
      const query = { facts: within, observe: this.observed, work: work / SMALL_SIZES.length };
      const exact = solver.solve({ ...query, unfoldings: 'all' });
      const answer =
        exact.status === 'unknown' ? solver.solve({ ...query, tactic: 'matching', fuel: 2, unfoldings: 3 }) : exact;
      if (answer.status === 'sat') yield this.trialIn(answer.values);
      if (answer.status === 'unknown' || !subterms(plain).some(isQuantified)) break;
    }
    const found = this.find(facts, work / 2);
    if (found) yield found;
  }

  /** Asks for shorter arrays, and then for smaller numbers, where changing one value at a time is stuck. */
  smallest(start: Trial, facts: readonly Term[], refuter: Refuter): Trial {
    const budget = new Budget(WORK_FOR_SMALLER);
    let best = start;
    const improves = (limits: Term): boolean => {
      const found = budget.isSpent ? undefined : this.find([...facts, limits], budget.left / 3);
      const judgement = found && refuter.replay(found);
      if (!found || judgement?.kind !== 'violation') return false;
      const small = refuter.shrink(found, judgement.execution.steps);
      if (!isSmaller(small, best)) return false;
      best = small;
      return true;
    };
    while (sizeOf(best)[0] > 0 && improves(this.limits(sizeOf(best)[0] - 1)));
    // One query settles the common case, in which the largest number cannot be made smaller at all.
    for (let low = 0n; low < sizeOf(best)[1] && improves(this.limits(sizeOf(best)[0], sizeOf(best)[1] - 1n)); ) {
      const middle = (low + sizeOf(best)[1]) / 2n;
      if (!improves(this.limits(sizeOf(best)[0], middle))) low = middle + 1n;
    }
    return best;
  }
}
