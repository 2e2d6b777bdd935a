import { requireCodeOnly } from '../core/lowering/code-only';
import { lowerAsEquals } from '../core/lowering/problem';
import { forgetTerms } from '../logic/term';
import { BeyondReach } from '../logic/values';
import { withinWork } from '../logic/work';
import type { Outcome } from '../result/result';
import type { Verdict } from '../result/verdict';
import { type Strategy, schedule } from '../solver/scheduler';
import type { Session } from '../solver/session';
import { type InputFile, parseGcl } from './files';
import { checkRefinement, prepare } from './refinement';
import { unknownBecause } from './request';

/** One half of an equivalence. `check` may be called more than once, and must keep no term between calls. */
export interface Direction {
  readonly implementation: string;
  readonly specification: string;
  check(session: Session): Outcome;
}

/** The verdict of the whole is the first of these that a direction has. */
const PRECEDENCE: readonly Verdict[] = ['error', 'refuted', 'unknown', 'bounded', 'vacuous', 'proved'];
/** Each direction first gets this much work, so that a hard one cannot hide a fault in the other. */
const FIRST_WORK = 700;

function isOpen({ verdict }: Outcome): boolean {
  return verdict === 'unknown' || verdict === 'bounded';
}

function standing({ implementation, specification }: Direction, { verdict }: Outcome): string {
  if (verdict === 'refuted') return `${implementation} does not refine ${specification}`;
  const claim = `${implementation} refines ${specification}`;
  if (verdict === 'vacuous') return `${claim} for an empty reason`;
  return verdict === 'proved' ? claim : `it is open whether ${claim}`;
}

function combine(directions: readonly Direction[], outcomes: readonly Outcome[]): Outcome {
  const [forward, backward] = outcomes;
  const calculation = { kind: 'equivalence', forward: forward.verdict, backward: backward.verdict } as const;
  const rank = ({ verdict }: Outcome): number => PRECEDENCE.indexOf(verdict);
  const lead = (rank(backward) - rank(forward) || (backward.bound ?? 0) - (forward.bound ?? 0)) < 0 ? 1 : 0;
  const worst = outcomes[lead];
  if (worst.verdict === 'error') return worst;
  const obligations = worst.obligations && { obligations: outcomes.flatMap((each) => each.obligations ?? []) };
  if (worst.verdict === 'proved') {
    const method =
      forward.method === backward.method
        ? `${forward.method}, both ways`
        : `${forward.method} one way, and ${backward.method} the other`;
    const inferred = outcomes.flatMap((each) => each.inferred ?? []);
    return {
      ...worst,
      ...obligations,
      method,
      inferred,
      calculation,
      diagnostics: outcomes.flatMap((each) => each.diagnostics),
    };
  }
  const message = [lead, 1 - lead].map((at) => standing(directions[at], outcomes[at])).join('; ');
  return { ...worst, ...obligations, calculation, diagnostics: [...worst.diagnostics, { severity: 'note', message }] };
}

/** Gives the two directions their turns, and says how each stands. */
export function bothWays(directions: readonly [Direction, Direction], session: Session): Outcome {
  const outcomes = directions.map(() => unknownBecause('the time ran out', 'allow more with --timeout'));

  function note(at: number, outcome: Outcome): void {
    // A second try starts afresh, and must not take back what the first established.
    const known = outcomes[at];
    if (isOpen(outcome) && (!isOpen(known) || (outcome.bound ?? -1) < (known.bound ?? -1))) return;
    outcomes[at] = outcome;
    session.interim(combine(directions, outcomes));
  }

  const isFinished = directions.map(() => false);
  const table = directions.map(
    (direction, at): Strategy<true> => ({
      name: `${direction.implementation} against ${direction.specification}`,
      work: FIRST_WORK,
      again: () => !isFinished[at],
      run({ left }, turn) {
        // Each direction has its own data types, whose terms must not be taken for the other's.
        forgetTerms();
        try {
          const outcome = withinWork(left, () => direction.check({ ...session, interim: (soFar) => note(at, soFar) }));
          isFinished[at] = outcome !== undefined;
          if (outcome) note(at, outcome);
        } catch (error) {
          if (!(error instanceof BeyondReach)) throw error;
          isFinished[at] = true;
          note(at, unknownBecause(error.message));
        }
        // The other direction still has its first turn, so that the result can say how both stand.
        return (at > 0 || turn > 0) && outcomes.some(({ verdict }) => verdict === 'refuted') ? true : undefined;
      },
    }),
  );
  schedule(session, table);
  return combine(directions, outcomes);
}

/** Between `.gcl` and `.pre` files. */
export function checkEquivalence(first: InputFile, second: InputFile, session: Session): Outcome {
  const { options } = session;
  const files = [first, second];
  const trees = files.map(parseGcl);
  const direction = (from: number, to: number): Direction => {
    const lowered = lowerAsEquals(trees[from], trees[to], options);
    if (options.codeOnly && files[from].language === 'gcl') requireCodeOnly(lowered.problem.program, undefined);
    return {
      implementation: files[from].source.name,
      specification: files[to].source.name,
      check: (own) => checkRefinement(prepare(lowered, own)),
    };
  };
  return bothWays([direction(0, 1), direction(1, 0)], session);
}
