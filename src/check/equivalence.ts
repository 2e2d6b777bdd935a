import { requireCodeOnly } from '../core/lowering/code-only';
import { lowerAsEquals } from '../core/lowering/problem';
import { forgetTerms } from '../logic/term';
import { BeyondReach } from '../logic/values';
import type { Outcome } from '../result/result';
import type { Verdict } from '../result/verdict';
import { Deadline, OutOfTime } from '../solver/deadline';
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
/** Each direction first gets this share of the time, so that a hard one cannot hide a fault in the other. */
const FIRST_SHARE = 1 / 8;
const LONGEST_FIRST_TRY = 2500;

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
  if (worst.verdict === 'proved') {
    const method =
      forward.method === backward.method
        ? `${forward.method}, both ways`
        : `${forward.method} one way, and ${backward.method} the other`;
    const inferred = outcomes.flatMap((each) => each.inferred ?? []);
    return { ...worst, method, inferred, calculation, diagnostics: outcomes.flatMap((each) => each.diagnostics) };
  }
  const message = [lead, 1 - lead].map((at) => standing(directions[at], outcomes[at])).join('; ');
  return { ...worst, calculation, diagnostics: [...worst.diagnostics, { severity: 'note', message }] };
}

/** Shares the deadline between the two directions, and says how each stands. */
export function bothWays(directions: readonly [Direction, Direction], session: Session): Outcome {
  const outcomes = directions.map(() => unknownBecause('the time ran out', 'allow more with --timeout'));

  function note(at: number, outcome: Outcome): void {
    // A second try starts afresh, and must not take back what the first established.
    const known = outcomes[at];
    if (isOpen(outcome) && (!isOpen(known) || (outcome.bound ?? -1) < (known.bound ?? -1))) return;
    outcomes[at] = outcome;
    session.interim(combine(directions, outcomes));
  }

  function attempt(at: number, milliseconds: number): void {
    // Each direction has its own data types, whose terms must not be taken for the other's.
    forgetTerms();
    const interim = (outcome: Outcome): void => note(at, outcome);
    try {
      note(at, directions[at].check({ ...session, deadline: new Deadline(milliseconds), interim }));
    } catch (error) {
      if (error instanceof BeyondReach) note(at, unknownBecause(error.message));
      else if (!(error instanceof OutOfTime)) throw error;
    }
  }

  // Loading Z3 would take most of the first share.
  session.solver.waitUntilLoaded();
  const firstTry = Math.min(LONGEST_FIRST_TRY, session.deadline.remaining * FIRST_SHARE);
  for (const at of directions.keys()) attempt(at, Math.min(firstTry, session.deadline.remaining));
  // A miracle may be found before a fault, which outranks it.
  const open = [...directions.keys()].filter((at) => isOpen(outcomes[at]) || outcomes[at].verdict === 'vacuous');
  for (const [turn, at] of open.entries()) {
    if (outcomes.some(({ verdict }) => verdict === 'refuted')) break;
    attempt(at, session.deadline.remaining / (open.length - turn));
  }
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
      // Whether the functions end decides between a verdict and an error, so it is not left to a share of the time.
      check: (share) => checkRefinement({ ...prepare(lowered, session), session: share }),
    };
  };
  return bothWays([direction(0, 1), direction(1, 0)], session);
}
