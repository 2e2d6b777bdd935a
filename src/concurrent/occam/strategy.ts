// The strategies for a process, in the order in which the scheduler pays for them.
import { Random } from '../../logic/random';
import type { Term } from '../../logic/term';
import { Budget } from '../../logic/work';
import type { Outcome } from '../../result/result';
import type { Evaluator } from '../../semantics/interpreter/evaluator';
import type { Network } from '../../semantics/occam/network';
import { type Strategy, schedule } from '../../solver/scheduler';
import type { Session } from '../../solver/session';
import { LIMITS } from '../../source/limits';
import { CompiledAttempts } from '../compiled/attempts';
import { Compared, type Naming } from '../compiled/data';
import type { Script } from '../compiled/search';
import { dive } from '../search/dive';
import { Explorer } from '../search/explorer';
import { type Precision, proveByInvariant } from '../search/invariants';
import type { Suspect } from '../search/renaming';
import { smallestPicks } from '../search/smallest';
import { symbolsOf } from '../search/symbols';
import type { State, System } from '../search/system';
import { CompiledProcess } from './compiled';
import { type Explaining, explained } from './explain';
import { Product, type Scripted } from './product';
import type { Fault, Label, Setting } from './setting';
import { type Against, Witness } from './witness';

export interface Question {
  readonly network: Network;
  readonly against: Against;
  /** Only a `Product` can be compiled. */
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
/** Between two interim outcomes. */
const WORK_PER_SLICE = 300;
/** For the exact search to find a shorter trace than another strategy has. */
const WORK_FOR_SHORTER = 1500;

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

class Portfolio {
  private readonly session: Session;
  private readonly explorer: Explorer<Label, Fault>;
  private readonly compiled: CompiledAttempts<Scripted>;
  private readonly random = new Random(3);
  /** The attempts at an invariant that are still to be made. One that runs out of work is made again. */
  private readonly rounds: Round[];
  private naming?: Naming;
  private proof?: Outcome;
  private narrowingFails = false;
  private hasExplored = false;

  constructor(
    private readonly setting: Setting,
    private readonly question: Question,
    private readonly evaluator: () => Evaluator,
  ) {
    this.session = setting.reasoner.session;
    this.explorer = new Explorer(question.exact, setting.reasoner, this.session.options.depth);
    this.rounds = this.session.options.infer ? [...ROUNDS] : [];
    this.compiled = new CompiledAttempts(
      this.session,
      (failure) => {
        const last = this.naming;
        this.naming = !last
          ? 'distinct'
          : failure instanceof Compared
            ? 'threshold'
            : last === 'threshold'
              ? 'ordered'
              : undefined;
        const { exact } = question;
        return this.naming && setting.compiles && exact instanceof Product
          ? new CompiledProcess(setting, exact.observer, this.naming)
          : undefined;
      },
      (method) => this.concluded(method, true),
      () => this.session.interim(this.soFar()),
    );
  }

  private get table(): Strategy<Outcome>[] {
    const { compiled, explorer, rounds, session } = this;
    const dives = (): boolean =>
      session.options.infer && session.options.depth === undefined && !this.proof && !explorer.finished;
    const again = (): boolean => true;
    const infers = (): boolean => rounds.length > 0 && !this.proof;
    return [
      compiled.briefly,
      compiled.diving,
      compiled.withFewValues,
      compiled.confirming((script, budget) => this.follow(script, budget)),
      {
        name: 'symbolic search',
        work: 1000,
        applies: () => !this.hasExplored || (!explorer.finished && (infers() || !compiled.isPromising)),
        again,
        run: (budget, turn) =>
          this.explore(budget, infers() && session.options.depth === undefined ? ROUNDS[turn] : undefined),
      },
      {
        name: 'narrowed specification',
        work: 4000,
        turns: ROUNDS.length,
        applies: infers,
        again,
        run: (budget, turn) => this.narrow(ROUNDS[turn], budget),
      },
      { name: 'invariant', work: 4000, applies: infers, again, run: (budget) => this.byInvariant(budget) },
      compiled.withinRanges,
      {
        name: 'dives',
        work: 900,
        turns: ROUNDS.length,
        applies: dives,
        again,
        run: (budget) => this.dive(true, new Budget(budget.left / 2)) ?? this.dive(false, budget),
      },
      compiled.onward,
    ];
  }

  run(): Outcome {
    return (
      schedule(this.session, this.table, (why) => this.explorer.leaveOpen(Math.max(0, this.explorer.bound + 1), why)) ??
      this.soFar()
    );
  }

  private explore(budget: Budget, round?: Round): Outcome | undefined {
    const { explorer, session } = this;
    this.hasExplored = true;
    do {
      const slice = round ? budget : new Budget(Math.min(budget.left, WORK_PER_SLICE));
      const advance = (): Suspect<Label, Fault> | undefined =>
        explorer.advance(round?.states ?? Number.POSITIVE_INFINITY, slice, round?.depth);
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
      const outcome = this.proof && this.question.conclude?.(this.proof, false);
      if (outcome) return outcome;
    } while (!round && !explorer.finished && !budget.isSpent);
    return undefined;
  }

  private dive(fair: boolean, budget: Budget): Outcome | undefined {
    return this.confirmOrShorten(dive(this.question.exact, this.random, fair, budget));
  }

  /** The symbolic search finds the values that a compiled run needs. */
  private follow(script: Script<Scripted>, budget: Budget): Outcome | undefined {
    const guided = new Explorer((this.question.exact as Product).along(script), this.setting.reasoner);
    return this.confirmOrShorten(guided.advance(Number.POSITIVE_INFINITY, budget));
  }

  /** For a suspect that need not have the shortest trace. */
  private confirmOrShorten(suspect: Suspect<Label, Fault> | undefined): Outcome | undefined {
    const { explorer, session } = this;
    const outcome = suspect && this.confirm(suspect);
    if (!outcome) return undefined;
    session.interim(outcome);
    const budget = new Budget(WORK_FOR_SHORTER);
    while (explorer.bound < suspect.depth - 1 && !explorer.finished && !budget.isSpent) {
      const shorter = explorer.advance(ROUNDS[0].states, budget);
      if (shorter) return (shorter.depth < suspect.depth && this.confirm(shorter)) || outcome;
    }
    return outcome;
  }

  private confirm(suspect: Suspect<Label, Fault>): Outcome | undefined {
    const { setting, question } = this;
    const picks = smallestPicks(setting.reasoner, suspect.path);
    return (
      picks && new Witness(setting, question.network, question.against, this.evaluator(), suspect, picks).confirm()
    );
  }

  private narrow(round: Round, budget: Budget): Outcome | undefined {
    const { question, session, setting } = this;
    // A state grows only when SPEC's set does. Without that there is nothing to narrow.
    const sizes = new Set(this.explorer.samples.map(({ control }) => control.length));
    if (!question.narrowed || this.narrowingFails || sizes.size < 2) return undefined;
    const system = question.narrowed();
    const explorer = new Explorer(system, setting.reasoner, session.options.depth);
    this.narrowingFails = explorer.advance(round.states, new Budget(budget.left / 4), round.depth) !== undefined;
    session.log('narrowed', { states: explorer.size, bound: explorer.bound, fails: this.narrowingFails });
    if (this.narrowingFails) return undefined;
    return explorer.bound === Number.POSITIVE_INFINITY
      ? this.concluded(searchOf(explorer.size), true)
      : this.generalise(round, system, explorer, budget);
  }

  private byInvariant(budget: Budget): Outcome | undefined {
    const round = this.rounds.shift() as Round;
    const outcome = this.generalise(round, this.question.general, this.explorer, budget);
    if (budget.isSpent) this.rounds.push(round);
    return outcome;
  }

  private generalise(
    precision: Precision,
    system: Question['general'],
    { samples }: Explorer<Label, Fault>,
    budget: Budget,
  ): Outcome | undefined {
    if (this.proof || looksFinite(samples, precision.distinct)) return undefined;
    const points = proveByInvariant(system, this.setting.reasoner, samples, precision, budget);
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
    if (bound >= 0)
      return this.compiled.beside({ verdict: 'bounded', bound, boundUnit: 'events of a trace', diagnostics });
    if (this.compiled.isPromising || (finished && size < LIMITS.states))
      return this.compiled.beside({ verdict: 'unknown', diagnostics });
    return this.compiled.beside({ verdict: 'bounded', bound: size, boundUnit: 'states', diagnostics });
  }
}

/** `evaluator` makes one for each replay. */
export function decideProcess(setting: Setting, question: Question, evaluator: () => Evaluator): Outcome {
  return new Portfolio(setting, question, evaluator).run();
}
