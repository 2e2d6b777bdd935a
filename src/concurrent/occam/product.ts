// IMPL beside the observer that judges it, as a system for the symbolic searches.
import { equal } from '../../logic/structures';
import { int, TRUE } from '../../logic/term';
import type { Arrival, Configuration, Offer } from '../../semantics/occam/machine';
import type { Move } from '../../semantics/occam/network';
import { sameMove } from '../../semantics/occam/run';
import type { Script } from '../compiled/search';
import { joined } from '../search/symbols';
import type { Hints, State, System } from '../search/system';
import type { Description } from './explain';
import { appearanceOf, type Memory, type Observer, type Reaction } from './observer';
import { type Fault, fault, following, type Label, type Next, pickStart, type Setting, successorsOf } from './setting';

/** A move of a script, with a value for its input that is likely to lead to the fault. */
export type Scripted = Move & { input?: number };

/** Along a script, the loops of at most this many threads are turned in every order. */
const MOST_TURNING = 3;

export class Product implements System<Label, Fault> {
  readonly endless?: Fault;
  readonly fuses = true;
  readonly constants: readonly bigint[];
  private readonly places: number;

  /** With `narrows`, the observer keeps only what is most like IMPL. That can prove, but its faults may be none. */
  constructor(
    private readonly setting: Setting,
    readonly observer: Observer,
    private readonly narrows = false,
  ) {
    this.constants = [...observer.player.constants, ...observer.constants];
    this.places = observer.player.machine.relevance.variables.length;
    if (setting.strict) this.endless = 'endless';
  }

  private unpack({ control, values }: State): [Configuration, Memory] {
    const { length } = this.observer.player.network.threads;
    return [
      { control: control.slice(0, length), store: values.slice(0, this.places) },
      { control: control.slice(length), values: values.slice(this.places) },
    ];
  }

  /** The observer reacts first, since IMPL is free to do anything once SPEC may diverge. */
  private both(reaction: Reaction, implementation: () => Arrival | undefined): Reaction {
    if (reaction?.kind !== 'state') return reaction;
    const { observer } = this;
    return following(implementation(), (here) => {
      // Until IMPL has made its own choices, there is no telling which of SPEC's will match them.
      const narrows = this.narrows && observer.player.machine.internalMoves(here.control).length === 0;
      const { control, values } = (narrows && observer.narrowed?.(reaction, here)) || reaction;
      return { kind: 'state', control: [...here.control, ...control], values: [...here.store, ...values] };
    });
  }

  start(): Next[] {
    const { setting, observer } = this;
    return successorsOf(setting, [], {}, 'idle', (picker) => {
      const initial = pickStart(setting, picker);
      return (
        initial && this.both(observer.start(initial, picker), () => observer.player.machine.start(initial, picker))
      );
    });
  }

  /** `among` chooses the moves to take, in place of the reduction. */
  successors(state: State, among?: (moves: readonly Move[]) => readonly Move[]): Next[] {
    const { setting, observer } = this;
    const { machine, reduction, pace } = observer.player;
    const { condition } = state;
    const [here, memory] = this.unpack(state);
    const internal = machine.internalMoves(here.control);
    const unfinished = observer.unfinished?.(memory);
    if (unfinished) {
      // A loop of IMPL's turns with SPEC's, so that an invariant can relate the two.
      const move = internal.find(({ resumes }) => resumes);
      return successorsOf(setting, condition, { move, catchesUp: true }, unfinished.pace, (picker) =>
        this.both(unfinished.step(picker), () => (move ? machine.take(here, move, picker) : here)),
      );
    }
    if (machine.isBroken(here.control)) return successorsOf(setting, condition, {}, 'idle', () => fault('error'));
    const offers = machine.visibleOffers(here.control);
    const every = [...internal, ...offers];
    const moves =
      among?.(every) ?? reduction.among(here.control, reduction.reach === 'all' ? every : internal) ?? every;
    const isJudged = internal.length === 0 && (offers.length === 0 || observer.seesRefusals);
    const judged = isJudged
      ? successorsOf(setting, condition, {}, 'idle', (picker) =>
          observer.stable(memory, appearanceOf(observer.player, here), picker),
        )
      : [];
    const taken = moves.flatMap((move) =>
      successorsOf(setting, condition, { move }, 'wire' in move ? 'visible' : pace, (picker) => {
        if (!('wire' in move)) return this.both({ kind: 'state', ...memory }, () => machine.take(here, move, picker));
        const offer = move as Offer;
        const word = machine.offered(here, offer) ?? picker.word(offer.port);
        return this.both(observer.event(memory, offer, word, picker), () => machine.take(here, offer, picker, word));
      }),
    );
    return [...judged, ...taken];
  }

  /**
   * The runs that follow a script of the compiled search, with the inputs that it suggests, and any others. The two count the turns of
   * a loop differently, so a script has none, and they are taken wherever its next move is not yet open.
   */
  along({ stem, lap = [] }: Script<Scripted>): System<Label, Fault> {
    const script = [...stem, ...lap];
    const at = (position: number, next: Next): Next =>
      next.effect.kind === 'state'
        ? { ...next, effect: { ...next.effect, control: [...next.effect.control, position] } }
        : next;
    const successors = (state: State): Next[] => {
      const position = state.control[state.control.length - 1];
      const isWanted = (move?: Move): boolean =>
        move !== undefined && position < script.length && sameMove(move, script[position]);
      const among = (moves: readonly Move[]): Move[] => {
        if (moves.some(isWanted)) return moves.filter(isWanted);
        const { thread, partner } = script[position] ?? {};
        const turns = moves.filter(({ resumes }) => resumes);
        const needed = turns.find((turn) => turn.thread === thread || turn.thread === partner);
        return needed ? [needed] : turns.slice(0, turns.length > MOST_TURNING ? 1 : MOST_TURNING);
      };
      const onward = position + 1 === script.length && lap.length > 0 ? stem.length : position + 1;
      return this.successors({ ...state, control: state.control.slice(0, -1) }, among).flatMap((next) => {
        if (!isWanted(next.label.move)) return at(position, next);
        const [{ input }, [word]] = [script[position], next.picks];
        const fact = input === undefined || !word ? TRUE : equal(word, int(input));
        return this.setting.reasoner.allows(next.condition, fact)
          ? at(onward, { ...next, condition: joined(next.condition, [fact]) })
          : [];
      });
    };
    return { endless: this.endless, constants: [], start: () => this.start().map((next) => at(0, next)), successors };
  }

  grows(position: number): boolean {
    return position >= this.places && (this.observer.grows?.(position - this.places) ?? false);
  }

  describe(state: State): Description {
    const { observer } = this;
    const [here, memory] = this.unpack(state);
    return {
      names: [...observer.player.names(), ...observer.names(memory)],
      span: observer.player.whereabouts(here.control),
    };
  }

  hints(state: State, rich: boolean): Hints {
    const [here, memory] = this.unpack(state);
    return this.observer.hints(memory, here, rich);
  }
}
