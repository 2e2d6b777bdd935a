// The paper's determinism (§1), on two runs with the same trace: one may not refuse what the other can do, and if one
// can terminate, the other must, and in the same state.
import type { Expr, Variable } from '../../core/core';
import { variablesIn } from '../../core/walk';
import { all, iff } from '../../logic/boolean';
import { equal } from '../../logic/structures';
import type { Term } from '../../logic/term';
import type { Arrival, Configuration, Offer } from '../../semantics/occam/machine';
import type { Move, Network } from '../../semantics/occam/network';
import type { Effect, Hints, State, System } from '../search/system';
import type { Description } from './explain';
import {
  type Fault,
  fault,
  following,
  type Label,
  type Next,
  type Picker,
  Player,
  pickStart,
  type Setting,
  successorsOf,
} from './setting';

interface Pair {
  readonly first: Configuration;
  readonly second: Configuration;
  readonly starts: readonly (Term | undefined)[];
}

export class Determinism implements System<Label, Fault> {
  readonly endless = 'endless';
  readonly fuses = true;
  readonly constants: readonly bigint[];
  private readonly player: Player;
  private readonly remembered: readonly Variable[];

  /** With `post`, two final states count as the same if both meet it or neither does. */
  constructor(
    private readonly setting: Setting,
    network: Network,
    private readonly post?: readonly Expr[],
  ) {
    this.player = new Player(network, setting, { finals: setting.alphabet, sees: () => true });
    this.constants = this.player.constants;
    this.remembered = [...variablesIn(post ?? [])];
  }

  private unpack({ control, values }: State): Pair {
    const [threads, places] = [control.length / 2, this.player.machine.relevance.variables.length];
    const [first, second] = [0, 1].map((at) => ({
      control: control.slice(at * threads, (at + 1) * threads),
      store: values.slice(at * places, (at + 1) * places),
    }));
    return { first, second, starts: values.slice(2 * places) };
  }

  private pack(
    one: Arrival | undefined,
    other: Arrival | undefined,
    starts: Pair['starts'],
  ): Effect<Fault> | undefined {
    return following(one, (first) =>
      following(other, (second) => {
        const control = [...first.control, ...second.control];
        return this.player.machine.isBroken(control)
          ? fault('error')
          : { kind: 'state', control, values: [...first.store, ...second.store, ...starts] };
      }),
    );
  }

  start(): Next[] {
    return successorsOf(this.setting, [], {}, 'idle', (picker) => {
      const initial = pickStart(this.setting, picker);
      const arrival = initial && this.player.machine.start(initial, picker);
      return (
        initial &&
        this.pack(
          arrival,
          arrival,
          this.remembered.map((variable) => initial.get(variable)),
        )
      );
    });
  }

  successors(state: State): Next[] {
    const { machine, reduction, pace } = this.player;
    const { setting } = this;
    const { condition } = state;
    const pair = this.unpack(state);
    const { first, second, starts } = pair;
    const [ones, others] = [first, second].map(({ control }) => machine.internalMoves(control));
    const byFirst = (move: Move): Next[] =>
      successorsOf(setting, condition, { move }, pace, (picker) =>
        this.pack(machine.take(first, move, picker), second, starts),
      );
    const bySecond = (move: Move): Next[] =>
      successorsOf(setting, condition, { second: move }, pace, (picker) =>
        this.pack(first, machine.take(second, move, picker), starts),
      );
    const enough =
      reduction.among(first.control, ones)?.flatMap(byFirst) ??
      reduction.among(second.control, others)?.flatMap(bySecond);
    if (enough) return enough;
    const answers = machine.visibleOffers(second.control);
    const events = machine.visibleOffers(first.control).flatMap((offer) => {
      const matching = answers.filter(({ wire }) => wire === offer.wire);
      return (matching.length === 0 ? [undefined] : matching).flatMap((answer) =>
        this.event(pair, offer, answer, others.length === 0, condition),
      );
    });
    const ends = machine.isTerminated(first.control) && others.length === 0;
    return [
      ...(ends
        ? successorsOf(setting, condition, {}, 'idle', (picker) =>
            this.endAlike(pair, picker) ? undefined : fault('final'),
          )
        : []),
      ...ones.flatMap(byFirst),
      ...others.flatMap(bySecond),
      ...events,
    ];
  }

  private event(
    { first, second, starts }: Pair,
    offer: Offer,
    answer: Offer | undefined,
    stable: boolean,
    condition: readonly Term[],
  ): Next[] {
    const { machine } = this.player;
    return successorsOf(this.setting, condition, { move: offer, second: answer }, 'visible', (picker) => {
      const word = machine.offered(first, offer) ?? picker.word(offer.port);
      // The second run of `! ANY` can pick this value, and also another.
      if (stable && answer?.direction === 'out' && !machine.offered(second, answer)) return fault('nondeterminism');
      if (!answer || !picker.decide(equal(machine.offered(second, answer) ?? word, word)))
        return stable ? fault('nondeterminism') : undefined;
      return this.pack(machine.take(first, offer, picker, word), machine.take(second, answer, picker, word), starts);
    });
  }

  private endAlike({ first, second, starts }: Pair, picker: Picker): boolean {
    const { machine } = this.player;
    const { vocabulary, alphabet } = this.setting;
    if (!machine.isTerminated(second.control)) return false;
    if (!this.post)
      return picker.decide(
        all(alphabet.map((variable) => equal(machine.valueOf(first, variable), machine.valueOf(second, variable)))),
      );
    const [one, other] = [first, second].map((end) =>
      vocabulary.instantiation((variable, tense) =>
        tense === 'after' ? machine.valueOf(end, variable) : (starts[this.remembered.indexOf(variable)] as Term),
      )(vocabulary.holds(...(this.post ?? []))),
    );
    return picker.decide(iff(one, other));
  }

  describe(state: State): Description {
    const { player, remembered } = this;
    const names = [...player.names(), ...player.names('other.'), ...remembered.map(({ name }) => `old(${name})`)];
    return { names, span: player.whereabouts(this.unpack(state).first.control) };
  }

  hints(state: State): Hints {
    return { quantities: [], claims: this.player.claims(this.unpack(state).first) };
  }
}
