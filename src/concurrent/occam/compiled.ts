// A process and its observer, as a model for the compiled search. A state has a slot for the local state of each
// thread, one for the observer's memory, and slots for the inputs that they hold.
import type { Offer } from '../../semantics/occam/machine';
import { Data, type Naming } from '../compiled/data';
import { type Choices, type Model, type Moves, NO_SUCCESSOR, Unfit, type Vector } from '../compiled/model';
import { type Change, NOWHERE, Part, Routine, Routines, type Step } from '../compiled/routines';
import { Trie } from '../compiled/table';
import type { StubbornSet } from '../search/stubborn';
import { isExistential, symbolsOf } from '../search/symbols';
import { type Action, type ThreadState, Threads } from './local-states';
import { appearanceOf, type Memory, type Observer, type Reaction } from './observer';
import type { Scripted } from './product';
import { Reduction } from './reduction';
import { type Picker, pickStart, type Setting } from './setting';

class ObserverState {
  /** By event, and then by word. */
  readonly events = new Trie<Routine>();
  /** By the appearances of the threads. */
  readonly judgements = new Trie<Routine>();
  catchUp: Routine | undefined = undefined;

  constructor(readonly memory: Memory) {}
}

/** The actions that are not among those of a thread's local state. */
const [START, CATCH_UP, JOIN, JUDGE] = [-1, -2, -3, -4];
/** The kinds of move. */
const [SILENT, OBSERVER_ALONE] = [1, 2];
/** One move goes on through at most this many states that need not be kept, and until it has made so many choices. */
const [LONGEST_CHAIN, MOST_CHOICES] = [64, 2];

export class CompiledProcess implements Model<Scripted> {
  readonly reduction: Model<Scripted>['reduction'];
  readonly mayClose: boolean;
  readonly fair = false;
  readonly forbidden: number;
  readonly processes: number;
  log: Scripted[] | undefined = undefined;
  private readonly data: Data;
  private readonly routines: Routines;
  private readonly threads: Threads;
  /** By thread. A thread's slot is its number. */
  private readonly tables: readonly (readonly ThreadState[])[];
  private readonly watching: Part<ObserverState>;
  private readonly dependencies: Reduction;
  private readonly start: Routine;
  /** The stances of the state that was listed last. */
  private readonly control: number[];
  /** Each comparison under a threshold may go both ways, and the two mostly meet again at once. */
  private readonly mostChoices: number;

  constructor(
    setting: Setting,
    private readonly observer: Observer,
    naming: Naming,
  ) {
    const { player } = observer;
    const reach = setting.reduces ? player.reachWithProviso : 'none';
    this.reduction = reach === 'none' ? reach : reach === player.reduction.reach ? 'plain' : 'proviso';
    this.forbidden = setting.strict ? (player.pace === 'silent' ? SILENT : 0) : OBSERVER_ALONE;
    this.mayClose =
      !observer.keepsGrowing || !player.network.nodes.some((node) => node.kind === 'test' && node.loop === 'while');
    this.dependencies = new Reduction(player.machine, player.wiring, reach);
    this.data = new Data(naming, setting.reasoner);
    this.threads = new Threads(setting, player, this.data, reach === 'all');
    this.tables = this.threads.parts.map(({ states }) => states);
    this.processes = this.tables.length;
    this.control = this.tables.map(() => 0);
    this.watching = new Part(this.data.reserve(), (memory) => {
      const state = new ObserverState(memory ?? { control: [], values: [] });
      const unfinished = memory && observer.unfinished?.(memory);
      state.catchUp = unfinished && new Routine(this.reacting(unfinished.step));
      return state;
    });
    this.routines = new Routines(this.data, setting.reasoner);
    this.mostChoices = naming === 'threshold' ? 1 : MOST_CHOICES;
    this.start = new Routine((tracer) => {
      const picker = this.threads.pickerOf(tracer);
      const initial = pickStart(setting, picker);
      const watched = initial && this.changeOf(observer.start(initial, picker));
      if (!initial || typeof watched !== 'object') return watched;
      const started = this.threads.changeOf({ control: [] }, player.machine.start(initial, picker));
      return typeof started === 'object' ? { locals: [...watched.locals, ...started.locals] } : started;
    });
  }

  get width(): number {
    return this.data.width;
  }

  get constants(): readonly bigint[] {
    return [...this.observer.player.constants, ...this.observer.constants];
  }

  get values(): number {
    return this.routines.constants.size;
  }

  private changeOf(reaction: Reaction): Change | 'violation' | undefined {
    if (reaction?.kind === 'cutoff') throw new Unfit(reaction.why);
    if (reaction?.kind !== 'state') return reaction && 'violation';
    if (reaction.values.some((value) => value && symbolsOf(value).some(isExistential)))
      throw new Unfit('the specification holds a value that it picked');
    return { locals: [[this.watching, this.observer.shortened?.(reaction) ?? reaction]] };
  }

  private reacting(react: (picker: Picker) => Reaction): Step {
    return (tracer) => this.changeOf(react(this.threads.pickerOf(tracer)));
  }

  /** The thread that is ready to output to this input, or -1. */
  private partnerOf({ wire, partners }: Action, state: Vector): number {
    for (let at = 0; at < partners.length; at++)
      if (this.tables[partners[at]][state[partners[at]]].wire === wire) return partners[at];
    return -1;
  }

  private haveEnded(branches: readonly number[], state: Vector): boolean {
    for (let at = 0; at < branches.length; at++)
      if (!this.tables[branches[at]][state[branches[at]]].hasEnded) return false;
    return true;
  }

  list(state: Vector, moves: Moves): void {
    const { tables, control, watching } = this;
    if (state[watching.slot] === 0 || watching.states[state[watching.slot]].catchUp) {
      moves.add(0, state[watching.slot] === 0 ? START : CATCH_UP);
      return;
    }
    let events = 0;
    for (let thread = 0; thread < tables.length; thread++) {
      const { stance, actions, branches } = tables[thread][state[thread]];
      control[thread] = stance.id;
      if (branches && this.haveEnded(branches, state)) moves.add(thread, JOIN);
      for (let at = 0; at < actions.length; at++) {
        const action = actions[at];
        if (action.event >= 0) events++;
        if (action.wire < 0 || this.partnerOf(action, state) >= 0) moves.add(thread, at);
      }
    }
    // A stable state has no stubborn set but the whole, unless only the states with no moves are judged.
    if (moves.count === events && (events === 0 || this.observer.seesRefusals))
      moves.add(events === 0 ? 0 : moves.processes[0], JUDGE);
  }

  needs(thread: number, set: StubbornSet): boolean {
    return this.dependencies.needsAt(this.control, thread, set);
  }

  take(state: Vector, thread: number, action: number, choices: Choices): number {
    const { routines, watching, tables } = this;
    if (action === JUDGE) return this.judge(state, choices);
    let kinds = action === CATCH_UP ? OBSERVER_ALONE : 0;
    if (action === START && routines.run(this.start, state, choices) === NOWHERE) return NO_SUCCESSOR;
    if (action >= 0 || action === JOIN) kinds = this.move(state, thread, action, choices);
    // The moves that are a stubborn set by themselves follow at once. A search among them begins where the last ended.
    let next = thread;
    const before = choices.depth;
    for (
      let left = LONGEST_CHAIN;
      kinds !== NO_SUCCESSOR && left > 0 && choices.depth - before < this.mostChoices;
      left--
    ) {
      const { catchUp } = watching.states[state[watching.slot]];
      if (catchUp) {
        if (routines.run(catchUp, state, choices) === NOWHERE) return NO_SUCCESSOR;
        continue;
      }
      next = this.urgentFrom(next, state);
      if (next < 0) break;
      const { actions, branches } = tables[next][state[next]];
      const own = this.move(state, next, branches ? JOIN : choices.choose(actions.length), choices);
      kinds = own === NO_SUCCESSOR ? own : kinds & own;
    }
    return kinds;
  }

  private urgentFrom(first: number, state: Vector): number {
    const { tables } = this;
    const reduces = this.reduction !== 'none';
    for (
      let left = tables.length, thread = first;
      left > 0;
      left--, thread = thread + 1 < tables.length ? thread + 1 : 0
    ) {
      const { isCommitted, actions, branches } = tables[thread][state[thread]];
      if (
        isCommitted && reduces
          ? actions[0].wire < 0 || this.partnerOf(actions[0], state) >= 0
          : branches && this.haveEnded(branches, state)
      )
        return thread;
    }
    return -1;
  }

  private move(state: Vector, thread: number, at: number, choices: Choices): number {
    const { routines, tables } = this;
    const local = tables[thread][state[thread]];
    if (at === JOIN) return routines.run(this.joinOf(local, state), state, choices) === NOWHERE ? NO_SUCCESSOR : SILENT;
    const action = local.actions[at];
    const { move, event } = action;
    const partner = action.wire < 0 ? -1 : this.partnerOf(action, state);
    if (!move.resumes) this.log?.push({ thread, arm: move.arm, partner: partner < 0 ? undefined : partner });
    const word = routines.run((action.routine ?? tables[partner][state[partner]].output) as Routine, state, choices);
    if (this.log && word === 0 && event >= 0 && action.takesWord)
      this.log[this.log.length - 1].input = routines.sampleOfWord(state);
    if (word === NOWHERE || (event >= 0 && !this.observe(state, action, word, choices))) return NO_SUCCESSOR;
    if (action.takesWord) {
      const input =
        action.inputs.get(word) ??
        action.inputs.set(word, new Routine(this.threads.step(local, move, routines.words[word])));
      if (routines.run(input, state, choices) === NOWHERE) return NO_SUCCESSOR;
    }
    return event < 0 ? SILENT : 0;
  }

  private joinOf(local: ThreadState, state: Vector): Routine {
    const branches = local.branches as readonly number[];
    let trie = local.joins;
    for (let at = 0; at < branches.length; at++) trie = trie.at(state[branches[at]]);
    trie.entry ??= new Routine(
      this.threads.join(
        local,
        branches.map((branch) => this.tables[branch][state[branch]]),
      ),
    );
    return trie.entry;
  }

  /** Says false if anything is allowed after the event. */
  private observe(state: Vector, { move, event }: Action, word: number, choices: Choices): boolean {
    const { observer, routines, watching } = this;
    const offer = move as Offer;
    if (!observer.sees(offer.wire.owner)) return true;
    const { events, memory } = watching.states[state[watching.slot]];
    const trie = events.at(event).at(word);
    trie.entry ??= new Routine(this.reacting((picker) => observer.event(memory, offer, routines.words[word], picker)));
    return routines.run(trie.entry, state, choices) !== NOWHERE;
  }

  private judge(state: Vector, choices: Choices): number {
    const { observer, tables, watching } = this;
    const { judgements, memory } = watching.states[state[watching.slot]];
    let trie = judgements;
    for (let thread = 0; thread < tables.length; thread++) {
      const { appearance } = tables[thread][state[thread]];
      if (appearance !== 0) trie = trie.at(appearance);
    }
    if (!trie.entry) {
      const shown = tables.map((states, thread) => states[state[thread]]).filter(({ appearance }) => appearance !== 0);
      const appearances = shown.map((local) => appearanceOf(observer.player, this.threads.configurationOf([local])));
      const whole = {
        ...appearanceOf(observer.player, this.threads.configurationOf(shown.slice(0, 1))),
        offers: appearances.flatMap(({ offers }) => offers),
      };
      trie.entry = new Routine(this.reacting((picker) => observer.stable(memory, whole, picker)));
    }
    this.routines.run(trie.entry, state, choices);
    return NO_SUCCESSOR;
  }

  normalise(state: Vector): void {
    this.routines.normalise(state);
  }
}
