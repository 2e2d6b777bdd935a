// The compiled search as rows of a scheduler's table. Where one model turns out not to fit, it goes on to the next.
import { Budget } from '../../logic/work';
import type { Outcome } from '../../result/result';
import type { Strategy } from '../../solver/scheduler';
import type { Session } from '../../solver/session';
import { type Model, Unfit } from './model';
import { CompiledSearch, type Finding, type Script } from './search';

/** Gives the first model, and then the one to try after a model was unfit, or had a suspect that came to nothing. */
export type Models<Step> = (failure?: Unfit | 'suspect') => Model<Step> | undefined;

/** Between two interim outcomes. */
const WORK_PER_SLICE = 1000;
/** A model that takes over may never close, though it has few values, so the other strategies soon get their turn. */
const WORK_ON_TAKING_OVER = 300;

/** Each row goes on from where the search stands, so it is in the table for as long as it applies. */
const again = (): boolean => true;

export class CompiledAttempts<Step> {
  /** A run that may be a fault. */
  suspect?: Script<Step>;
  /** The states that the last search has seen with no fault. */
  private states = 0;
  private isFull = false;
  private search?: CompiledSearch<Step>;
  private failure?: Unfit | 'suspect';
  private isOver: boolean;

  /** `proved` makes the outcome of a search that closes. `interim` is called whenever more states have been seen. */
  constructor(
    private readonly session: Session,
    private readonly models: Models<Step>,
    private readonly proved: (method: string) => Outcome | undefined,
    private readonly interim: () => void,
  ) {
    // It counts neither turns nor events, so it cannot keep to a limit on them.
    this.isOver = session.options.unroll !== undefined || session.options.depth !== undefined;
  }

  /** Whether the search is under way, and likely to close soon. */
  get isPromising(): boolean {
    return this.search?.hasFewValues ?? false;
  }

  private get looksFinite(): boolean {
    return this.search?.looksFinite ?? false;
  }

  get briefly(): Strategy<Outcome> {
    const run = (budget: Budget): Outcome | undefined => this.advance(budget, () => this.looksFinite);
    return { ...this.onward, name: 'first compiled search', turns: 1, run };
  }

  get onward(): Strategy<Outcome> {
    return {
      name: 'compiled search',
      work: 100,
      applies: () => !this.isOver && !this.suspect,
      again,
      run: (budget) => this.advance(budget, () => true),
    };
  }

  get diving(): Strategy<Outcome> {
    return {
      name: 'compiled dive',
      work: 150,
      turns: 1,
      applies: () => this.isPromising,
      run: (budget) => void this.note(this.search?.dive(() => !budget.isSpent)),
    };
  }

  /** For where an invariant would be quicker, if there is one. */
  get withinRanges(): Strategy<Outcome> {
    return {
      name: 'compiled search within ranges',
      work: 3000,
      applies: () => this.looksFinite && !this.isPromising,
      again,
      run: (budget) => this.advance(budget, () => this.looksFinite),
    };
  }

  get withFewValues(): Strategy<Outcome> {
    return {
      name: 'compiled search of few values',
      work: 3000,
      applies: () => this.isPromising,
      again,
      run: (budget) => this.advance(budget, () => this.isPromising),
    };
  }

  /** `confirm` replays the suspect. */
  confirming(confirm: (script: Script<Step>, budget: Budget) => Outcome | undefined): Strategy<Outcome> {
    return {
      name: 'replay of a compiled run',
      work: 3000,
      applies: () => this.suspect !== undefined,
      again,
      run: (budget) => {
        const script = this.suspect as Script<Step>;
        [this.suspect, this.failure] = [undefined, 'suspect'];
        // The next model has its turn at once, since it takes over from one that has had its own.
        const outcome = confirm(script, budget);
        return outcome ?? this.advance(new Budget(Math.min(budget.left, WORK_ON_TAKING_OVER)), () => this.isPromising);
      },
    };
  }

  /** An undecided outcome of the other strategies, with what this one adds to it. */
  beside(outcome: Outcome): Outcome {
    const { states, isFull } = this;
    if (!(isFull || this.looksFinite) || (outcome.verdict !== 'bounded' && outcome.verdict !== 'unknown'))
      return outcome;
    const message = isFull
      ? `the compiled search filled its memory with ${states} states, and found no fault`
      : `the compiled search found no fault among its first ${states} states`;
    const diagnostics = [...outcome.diagnostics, { severity: 'note', message } as const];
    return outcome.verdict === 'bounded' && !isFull
      ? { ...outcome, diagnostics }
      : { verdict: 'bounded', bound: states, boundUnit: 'states', diagnostics };
  }

  private open(): CompiledSearch<Step> | undefined {
    try {
      const model = this.isOver ? undefined : this.models(this.failure);
      this.isOver = !model;
      return model && new CompiledSearch(model, this.session);
    } catch (error) {
      if (!(error instanceof Unfit)) throw error;
      this.isOver = true;
      return undefined;
    }
  }

  /** Any finding is the end of the search that made it. */
  private note(finding: Finding<Step> | undefined): void {
    if (finding) this.search = undefined;
    if (finding?.kind === 'suspect') this.suspect = finding.script;
    if (finding?.kind === 'unfit') this.failure = finding.error;
  }

  private advance(budget: Budget, worthwhile: () => boolean): Outcome | undefined {
    while (!budget.isSpent && !this.suspect) {
      const search = this.search ?? this.open();
      if (!search) break;
      const until = Math.max(0, budget.left - WORK_PER_SLICE);
      this.search = search;
      const finding = search.advance(() => budget.left > until && worthwhile());
      [this.states, this.isFull] = [search.size, finding?.kind === 'full'];
      this.isOver = finding?.kind === 'closed' || this.isFull;
      this.note(finding);
      if (finding?.kind === 'closed')
        return this.proved(`a compiled search of all ${search.size} state${search.size === 1 ? '' : 's'}`);
      if (this.looksFinite || this.isFull) this.interim();
      if (!finding && !worthwhile()) break;
    }
    return undefined;
  }
}
