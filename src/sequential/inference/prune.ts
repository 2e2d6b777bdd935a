// Houdini: drops guesses until those that remain keep each other true.

import { all, not } from '../../logic/boolean';
import { subterms, type Term, TRUE } from '../../logic/term';
import type { Budget } from '../../logic/work';
import { type Configuration, hasFunctions } from '../../solver/query';
import type { Solver } from '../../solver/solver';
import { dividesByUnknown } from '../../solver/theories/divisions';
import { isNonLinear } from '../../solver/theories/products';

/** Wherever `given` holds, the guesses at `place` must hold as `instantiate` reads them. */
export interface Step<Place> {
  readonly place: Place;
  /** It may rely on the guesses as they stand. */
  given(guesses: ReadonlyMap<Place, readonly Term[]>): readonly Term[];
  instantiate(guess: Term): Term;
}

const JOINT_WORK = 400;
const SINGLE_WORK = 200;

export function isLinear(term: Term): boolean {
  return subterms([term]).every(
    (part) => !['forall', 'exists', 'product', 'apply', 'perm'].includes(part.op) && !dividesByUnknown(part),
  );
}

/** Substitutes the equations into each other, which proves most identities. It gives no core. */
export const BY_EQUATIONS: Configuration = { tactic: 'equations' };

export function isPolynomial(claim: Term): boolean {
  const parts = subterms([claim]);
  return claim.op === 'eq' && parts.some(isNonLinear) && parts.every(({ loose }) => loose.length === 0);
}

/** The quick ways of proving a claim, the likeliest first. Each gives up soon on a false one. */
export function quickWays(claim: Term): Configuration[] {
  const multiplies = subterms([claim]).some(isNonLinear) && !isPolynomial(claim);
  return [
    { tactic: 'matching', fuel: 1 },
    ...(hasFunctions([claim]) ? [{ tactic: 'matching', fuel: 2, unfoldings: 2 } as const] : []),
    ...(multiplies ? [{ tactic: 'matching', fuel: 1, products: 'exact' } as const] : []),
  ];
}

function isShown(solver: Solver, given: readonly Term[], claim: Term, budget: Budget): boolean {
  const facts = [...given, not(claim)];
  for (const way of [...quickWays(claim), ...(isPolynomial(claim) ? [BY_EQUATIONS] : [])]) {
    const answer = budget.isSpent ? undefined : solver.solve({ facts, ...way, work: solver.briefly(SINGLE_WORK) });
    if (!answer || answer.status === 'unsat' || (answer.status === 'sat' && answer.exact))
      return answer?.status === 'unsat';
  }
  return false;
}

/** The guesses that the step does not keep. One model can do away with many linear ones at once. */
function broken<Place>(
  solver: Solver,
  step: Step<Place>,
  guesses: ReadonlyMap<Place, readonly Term[]>,
  budget: Budget,
): Term[] {
  const claims = new Map((guesses.get(step.place) ?? []).map((guess) => [guess, step.instantiate(guess)]));
  const select = (wanted: (claim: Term) => boolean): Term[] =>
    [...claims].filter(([, claim]) => wanted(claim)).map(([guess]) => guess);
  const given = step.given(guesses);
  const linear = [...new Set(claims.values())].filter((claim) => claim !== TRUE && isLinear(claim));
  const joint = solver.solve({
    facts: [...given, not(all(linear))],
    observe: linear,
    tactic: 'matching',
    fuel: 1,
    work: solver.briefly(JOINT_WORK),
  });
  const refuted = joint.status === 'sat' ? select((claim) => joint.values.get(claim) === false) : [];
  if (refuted.length > 0) return refuted;
  const open = (claim: Term): boolean => claim !== TRUE && (joint.status !== 'unsat' || !linear.includes(claim));
  const rest = [...claims.values()].filter(open);
  if (
    rest.length > 3 &&
    solver.solve({
      facts: [...given, not(all(rest))],
      tactic: 'matching',
      fuel: 1,
      work: solver.briefly(SINGLE_WORK),
    }).status === 'unsat'
  )
    return [];
  return select((claim) => open(claim) && !isShown(solver, given, claim, budget));
}

/** The largest inductive subset that the solver can confirm. Undefined if the time runs out first. */
export function pruneToInductive<Place>(
  solver: Solver,
  steps: readonly Step<Place>[],
  candidates: ReadonlyMap<Place, readonly Term[]>,
  budget: Budget,
): Map<Place, readonly Term[]> | undefined {
  const guesses = new Map(candidates);
  const confirmed = new Map<Step<Place>, Term>();
  for (let [at, unchanged] = [0, 0]; unchanged < steps.length; ) {
    if (budget.isSpent) return undefined;
    const step = steps[at];
    const grounds = all(step.given(guesses));
    const dropped = confirmed.get(step) === grounds ? [] : broken(solver, step, guesses, budget);
    if (dropped.length > 0) {
      guesses.set(
        step.place,
        (guesses.get(step.place) ?? []).filter((guess) => !dropped.includes(guess)),
      );
      unchanged = 0;
    } else {
      confirmed.set(step, grounds);
      [at, unchanged] = [(at + 1) % steps.length, unchanged + 1];
    }
  }
  return guesses;
}
