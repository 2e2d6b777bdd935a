// Shares the deadline between the exact search, which refutes and may close, and the search for an invariant.

import { Random } from '../../logic/random';
import type { Term } from '../../logic/term';
import type { Outcome } from '../../result/result';
import type { Evaluator } from '../../semantics/interpreter/evaluator';
import type { Network } from '../../semantics/occam/network';
import { Deadline } from '../../solver/deadline';
import type { Session } from '../../solver/session';
import { LIMITS } from '../../source/limits';
import { dive } from '../search/dive';
import { Explorer } from '../search/explorer';
import { type Precision, proveByInvariant } from '../search/invariants';
import { smallestPicks } from '../search/smallest';
import { symbolsOf } from '../search/symbols';
import type { State, System } from '../search/system';
import type { Suspect } from '../search/tree';
import { type Explaining, explained } from './explain';
import type { Fault, Label, Setting } from './setting';
import { type Against, Witness } from './witness';

export interface Question {
  readonly network: Network;
  readonly against: Against;
  readonly exact: System<Label, Fault>;
  /** The same check, in the form that an invariant can be about. */
  readonly general: System<Label, Fault> & Explaining;
  /** A harder check with fewer states. A proof of it counts, and a fault in it does not. */
  narrowed?(): System<Label, Fault> & Explaining;
  /** Turns a proof into the outcome, or says undefined while that needs more of the exact search. */
  conclude?(proof: Outcome, closed: boolean): Outcome | undefined;
}

type Round = Precision & { readonly states: number; readonly depth: number };

/** Each attempt at an invariant comes after the exact search has seen so many more states, or traces so long. */
const ROUNDS: readonly Round[] = [
  { states: 250, depth: 16, distinct: 5, products: false },
  { states: 1000, depth: 48, distinct: 5, products: true },
  { states: 4000, depth: 160, distinct: 40, products: false },
];
const SHORTEST_SLICE = 300;
const DIVES = 2;
/** How long the exact search may look for a shorter trace than a dive has found. */
const MILLISECONDS_FOR_SHORTER = 1500;

/** Where each value is one of a few numbers, an invariant could only list the same states as the search. */
function looksFinite(samples: readonly State[], distinct: number): boolean {
  const seen: Set<Term>[] = [];
  return samples.every(({ values }) =>
    values.every((value, at) => {
      seen[at] ??= new Set();
      return !value || (symbolsOf(value).length === 0 && seen[at].add(value).size <= distinct);
    }),
  );
}

function searchOf(size: number): string {
  return `a search of all ${size} symbolic state${size === 1 ? '' : 's'}`;
}

class Strategy {
  private readonly session: Session;
  private readonly explorer: Explorer<Label, Fault>;
  private readonly random = new Random(3);
  private proof?: Outcome;
  private narrowingFails = false;

  constructor(
    private readonly setting: Setting,
    private readonly question: Question,
    private readonly evaluator: () => Evaluator,
  ) {
    this.session = setting.reasoner.session;
    this.explorer = new Explorer(question.exact, setting.reasoner, this.session.options.depth);
  }

  run(): Outcome {
    const { deadline, options, solver } = this.session;
    for (const round of options.infer ? ROUNDS : []) {
      const explore = (): Outcome | undefined => this.explore(round.states, deadline.remaining / 10, round.depth);
      // If the solver has had to load, that took the round's time.
      const wasLoaded = solver.loaded;
      const outcome =
        explore() ??
        (solver.loaded === wasLoaded ? undefined : explore()) ??
        this.narrow(round) ??
        this.generalise(round, this.question.general, this.explorer) ??
        this.probe();
      if (outcome) return outcome;
    }
    const started = performance.now();
    do {
      const slice = Math.max(SHORTEST_SLICE, (performance.now() - started) / 8);
      const outcome = this.explore(Number.POSITIVE_INFINITY, Math.min(slice, deadline.remaining));
      if (outcome) return outcome;
    } while (!this.explorer.finished && !deadline.passed);
    return this.soFar();
  }

  private explore(states: number, milliseconds: number, depth?: number): Outcome | undefined {
    const { explorer, session } = this;
    const time = new Deadline(milliseconds);
    const advance = (): Suspect<Label, Fault> | undefined => explorer.advance(states, time, depth);
    for (let suspect = advance(); suspect; suspect = advance()) {
      const outcome = this.confirm(suspect);
      if (outcome) return outcome;
      explorer.leaveOpen(suspect.depth, 'the solver could not tell whether a suspect run is possible');
    }
    const { bound, size } = explorer;
    session.log('explored', { states: size, bound });
    if (bound === Number.POSITIVE_INFINITY) return this.concluded(searchOf(size), true);
    session.interim(this.soFar());
    session.progress(`${size} states, traces of up to ${Math.max(0, bound)} events`);
    return this.proof && this.question.conclude?.(this.proof, false);
  }

  private probe(): Outcome | undefined {
    const { explorer, session } = this;
    if (this.proof || explorer.finished || session.options.depth !== undefined) return undefined;
    for (let count = 0; count < DIVES; count++) {
      const suspect = dive(
        this.question.exact,
        this.random,
        count === 0,
        new Deadline(session.deadline.remaining / 20),
      );
      const outcome = suspect && this.confirm(suspect);
      if (!outcome) continue;
      session.interim(outcome);
      const time = new Deadline(Math.min(MILLISECONDS_FOR_SHORTER, session.deadline.remaining / 2));
      while (explorer.bound < suspect.depth - 1 && !explorer.finished && !time.passed) {
        const shorter = explorer.advance(ROUNDS[0].states, time);
        if (shorter) return (shorter.depth < suspect.depth && this.confirm(shorter)) || outcome;
      }
      return outcome;
    }
    return undefined;
  }

  private confirm(suspect: Suspect<Label, Fault>): Outcome | undefined {
    const { setting, question } = this;
    const picks = smallestPicks(setting.reasoner, suspect.path);
    return (
      picks && new Witness(setting, question.network, question.against, this.evaluator(), suspect, picks).confirm()
    );
  }

  private narrow(round: Round): Outcome | undefined {
    const { question, session, setting } = this;
    // A state grows only when SPEC's set does. Without that there is nothing to narrow.
    const sizes = new Set(this.explorer.samples.map(({ control }) => control.length));
    if (!question.narrowed || this.narrowingFails || sizes.size < 2) return undefined;
    const system = question.narrowed();
    const explorer = new Explorer(system, setting.reasoner, session.options.depth);
    this.narrowingFails =
      explorer.advance(round.states, new Deadline(session.deadline.remaining / 10), round.depth) !== undefined;
    session.log('narrowed', { states: explorer.size, bound: explorer.bound, fails: this.narrowingFails });
    if (this.narrowingFails) return undefined;
    return explorer.bound === Number.POSITIVE_INFINITY
      ? this.concluded(searchOf(explorer.size), true)
      : this.generalise(round, system, explorer);
  }

  private generalise(
    precision: Precision,
    system: Question['general'],
    { samples }: Explorer<Label, Fault>,
  ): Outcome | undefined {
    if (this.proof || looksFinite(samples, precision.distinct)) return undefined;
    const time = new Deadline(this.session.deadline.remaining * 0.45);
    const points = proveByInvariant(system, this.setting.reasoner, samples, precision, time);
    if (!points) return undefined;
    const method = `an inductive invariant over ${points.length} control point${points.length === 1 ? '' : 's'}`;
    return this.concluded(method, false, explained(points, system));
  }

  private concluded(method: string, closed: boolean, inferred: Outcome['inferred'] = []): Outcome | undefined {
    const { conclude = (proof) => proof, against } = this.question;
    // Against a process, there is also no state where that diverges at once.
    if (this.explorer.size === 0 && !('comparison' in against))
      return { verdict: 'vacuous', diagnostics: [{ severity: 'error', message: 'no start meets the precondition' }] };
    this.proof = { verdict: 'proved', method, inferred, diagnostics: [] };
    for (const script of this.setting.reasoner.scripts) this.session.certify('a step of the search', script);
    this.setting.reasoner.scripts.clear();
    return conclude(this.proof, closed);
  }

  private soFar(): Outcome {
    const { bound, obstacle, size, finished } = this.explorer;
    const message = this.proof ? 'the rest holds, but no run has been seen to terminate' : obstacle;
    const diagnostics = message ? [{ severity: 'note', message } as const] : [];
    if (bound >= 0) return { verdict: 'bounded', bound, boundUnit: 'events of a trace', diagnostics };
    if (finished && size < LIMITS.states) return { verdict: 'unknown', diagnostics };
    return { verdict: 'bounded', bound: size, boundUnit: 'states', diagnostics };
  }
}

/** `evaluator` makes one for each replay. */
export function decideProcess(setting: Setting, question: Question, evaluator: () => Evaluator): Outcome {
  return new Strategy(setting, question, evaluator).run();
}
