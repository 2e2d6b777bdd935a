// Shares the deadline between the exact search, which refutes and may close, and the search for an invariant.
import type { Outcome } from '../../result/result';
import type { Evaluator } from '../../semantics/interpreter/evaluator';
import type { Network } from '../../semantics/occam/network';
import { Deadline } from '../../solver/deadline';
import type { Session } from '../../solver/session';
import { Explorer, type Suspect } from '../search/explorer';
import { type Precision, proveByInvariant } from '../search/invariants';
import { smallestPicks } from '../search/smallest';
import type { System } from '../search/system';
import type { Fault, Label, Setting } from './setting';
import { type Against, Witness } from './witness';

export interface Question {
  readonly network: Network;
  readonly against: Against;
  readonly exact: System<Label, Fault>;
  /** The same check, in the form that an invariant can be about. */
  readonly general: System<Label, Fault>;
  /** Turns a proof into the outcome, or says undefined while that needs more of the exact search. */
  conclude?(proof: Outcome, closed: boolean): Outcome | undefined;
}

/** Each attempt at an invariant comes after the exact search has seen so many more states. */
const ROUNDS: readonly (Precision & { readonly states: number })[] = [
  { states: 250, distinct: 5, products: false },
  { states: 1000, distinct: 5, products: true },
  { states: 4000, distinct: 40, products: false },
];
const SHORTEST_SLICE = 300;

class Strategy {
  private readonly session: Session;
  private readonly explorer: Explorer<Label, Fault>;
  private proof?: Outcome;

  constructor(
    private readonly setting: Setting,
    private readonly question: Question,
    private readonly evaluator: () => Evaluator,
  ) {
    this.session = setting.reasoner.session;
    this.explorer = new Explorer(question.exact, setting.reasoner, this.session.options.depth);
  }

  run(): Outcome {
    const { deadline, options } = this.session;
    for (const round of options.infer ? ROUNDS : []) {
      const outcome = this.explore(round.states, deadline.remaining / 10) ?? this.generalise(round);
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

  private explore(states: number, milliseconds: number): Outcome | undefined {
    const { explorer, session } = this;
    const time = new Deadline(milliseconds);
    for (let suspect = explorer.advance(states, time); suspect; suspect = explorer.advance(states, time)) {
      const outcome = this.confirm(suspect);
      if (outcome) return outcome;
      explorer.leaveOpen(suspect.depth, 'the solver could not tell whether a suspect run is possible');
    }
    const { bound, size } = explorer;
    session.log('explored', { states: size, bound });
    if (bound === Number.POSITIVE_INFINITY)
      return this.concluded(`a search of all ${size} symbolic state${size === 1 ? '' : 's'}`, true);
    session.interim(this.soFar());
    session.progress(`${size} states, traces of up to ${Math.max(0, bound)} events`);
    return this.proof && this.question.conclude?.(this.proof, false);
  }

  private confirm(suspect: Suspect<Label, Fault>): Outcome | undefined {
    const { setting, question } = this;
    const picks = smallestPicks(setting.reasoner, suspect.path);
    return (
      picks && new Witness(setting, question.network, question.against, this.evaluator(), suspect, picks).confirm()
    );
  }

  private generalise(precision: Precision): Outcome | undefined {
    const { explorer, question, setting } = this;
    // Without data, an invariant could only list the same states.
    if (this.proof || explorer.samples.every(({ values }) => values.every((value) => !value || value.op === 'bool')))
      return undefined;
    const time = new Deadline(this.session.deadline.remaining * 0.45);
    const points = proveByInvariant(question.general, setting.reasoner, explorer.samples, precision, time);
    return points === undefined
      ? undefined
      : this.concluded(`an inductive invariant over ${points} control point${points === 1 ? '' : 's'}`, false);
  }

  private concluded(method: string, closed: boolean): Outcome | undefined {
    const { conclude = (proof) => proof } = this.question;
    this.proof = { verdict: 'proved', method, inferred: [], diagnostics: [] };
    for (const script of this.setting.reasoner.scripts) this.session.certify('a step of the search', script);
    this.setting.reasoner.scripts.clear();
    return conclude(this.proof, closed);
  }

  private soFar(): Outcome {
    const { bound, obstacle } = this.explorer;
    const message = this.proof ? 'the rest holds, but no run has been seen to terminate' : obstacle;
    if (bound >= 0)
      return {
        verdict: 'bounded',
        bound,
        boundUnit: 'events of a trace',
        diagnostics: message ? [{ severity: 'note', message }] : [],
      };
    return {
      verdict: 'unknown',
      diagnostics: [
        { severity: 'note', message: message ?? 'the search did not get past the internal activity at the start' },
      ],
    };
  }
}

/** `evaluator` makes one for each replay. */
export function decideProcess(setting: Setting, question: Question, evaluator: () => Evaluator): Outcome {
  return new Strategy(setting, question, evaluator).run();
}
