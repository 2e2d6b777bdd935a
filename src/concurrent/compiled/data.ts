// Data independence (Wolper; Lazić). A value from outside that is only moved about, tested by itself, or compared with
// other such values need not be known. Its slot holds a token, which says only what can make a difference.
import { all, conjuncts, not } from '../../logic/boolean';
import { pairUp, substitute } from '../../logic/substitute';
import { type Term, TRUE, variable } from '../../logic/term';
import { INT } from '../../logic/types';
import type { Reasoner } from '../search/reasoner';
import { type Choices, MOST_SLOTS, Unfit, type Vector, Violation } from './model';

/**
 * What a token's name says of its value.
 * - `distinct`: which input it is. That is all there is to know while no two inputs are compared.
 * - `threshold`: whether it is above some number, which may be any. Two on one side may compare either way. Values that
 *   are on one side for every such number are equal, which is the zero-one principle.
 * - `ordered`: its rank among the values that are held. Equal values have one name.
 */
export type Naming = 'distinct' | 'threshold' | 'ordered';

/** Thrown where `distinct` does not say enough. */
export class Compared extends Unfit {
  constructor() {
    super('two inputs are compared');
  }
}

export type Test = (state: Vector, choices: Choices) => boolean;

/** A token has its name in the low bits. Above them is its zone: the number of what tests have shown of it alone. */
const NAME_BITS = 10;
const NAME = (1 << NAME_BITS) - 1;
const MOST_ZONES = 4000;

export class Data {
  /** The number of slots of a vector, for tokens or for anything else. */
  width = 0;
  private readonly slots: number[] = [];
  private readonly bySymbol = new Map<Term, number>();
  private readonly symbols = new Map<string, Term>();
  /** Facts about `subject`. */
  private readonly zones: Term[] = [TRUE];
  private readonly subject = variable('datum!zone', INT);
  private readonly tests = new Map<Term, (readonly [yes: number, no: number] | undefined)[]>();
  private readonly names = new Int32Array(NAME + 1);

  constructor(
    readonly naming: Naming,
    private readonly reasoner: Reasoner,
  ) {}

  reserve(): number {
    if (this.width >= MOST_SLOTS) throw new Unfit('a state has too many values');
    return this.width++;
  }

  /** The symbol for one of the slots that belong to `owner`. */
  symbol(owner: string, position: number): Term {
    const name = `datum!${owner}.${position}`;
    let symbol = this.symbols.get(name);
    if (!symbol) {
      if (this.slots.length + 1 >= NAME) throw new Unfit('a state holds too many inputs');
      symbol = variable(name, INT);
      this.symbols.set(name, symbol);
      this.bySymbol.set(symbol, this.width);
      this.slots.push(this.reserve());
    }
    return symbol;
  }

  slotOf(symbol: Term): number | undefined {
    return this.bySymbol.get(symbol);
  }

  /** The zone of the values of `symbol` that meet the fact. */
  zoneOf(symbol: Term, fact: Term): number {
    const zone = substitute(fact, pairUp([symbol], [this.subject]));
    if (this.zones.length >= MOST_ZONES) throw new Unfit('inputs are tested in too many ways');
    return this.zones.includes(zone) ? this.zones.indexOf(zone) : this.zones.push(zone) - 1;
  }

  /** Renames the tokens from 1 up, and returns their number. */
  normalise(state: Vector): number {
    const { slots, names, naming } = this;
    if (naming === 'threshold') return 2;
    let [count, highest] = [0, 0];
    for (let at = 0; at < slots.length; at++) {
      const name = state[slots[at]] & NAME;
      if (name > highest) highest = name;
      if (name !== 0 && names[name] === 0) names[name] = ++count;
    }
    if (naming === 'ordered')
      for (let name = 1, rank = 0; name <= highest; name++) if (names[name] !== 0) names[name] = ++rank;
    for (let at = 0; at < slots.length; at++) {
      const token = state[slots[at]];
      state[slots[at]] = (token & ~NAME) | names[token & NAME];
    }
    for (let name = 1; name <= highest; name++) names[name] = 0;
    return count;
  }

  /** A value that the token in the slot can stand for, if its name alone says so. */
  sampleOf(state: Vector, slot: number): number | undefined {
    return this.naming === 'threshold' && state[slot] <= NAME ? state[slot] - 1 : undefined;
  }

  /** Puts a new value in the slot. */
  input(state: Vector, slot: number, zone: number, choices: Choices): void {
    const { slots, naming } = this;
    state[slot] = 0;
    const count = this.normalise(state);
    let name = naming === 'threshold' ? 1 + choices.choose(2) : count + 1;
    if (naming === 'ordered') {
      const place = choices.choose(2 * count + 1);
      name = (place >> 1) + 1;
      for (let at = 0; at < slots.length; at++) {
        const token = state[slots[at]];
        if (place % 2 === 0 && (token & NAME) >= name) state[slots[at]]++;
        if (place % 2 === 0 || (token & NAME) !== name) continue;
        state[slot] = token;
        return;
      }
    }
    state[slot] = (zone << NAME_BITS) | name;
  }

  /** For a fact about one symbol. Where the zone leaves it open, the test chooses, and narrows the zone. */
  testOf(symbol: Term, given: Term): Test {
    const { zones, reasoner, subject, slots, naming } = this;
    const [slot, fact] = [this.slotOf(symbol) as number, substitute(given, pairUp([symbol], [subject]))];
    const outcomes = this.tests.get(fact) ?? [];
    this.tests.set(fact, outcomes);
    const split = (zone: Term): [number, number] => {
      const [yes, no] = [fact, not(fact)].map((each) => reasoner.allows(conjuncts(zone), each));
      if (!yes || !no) return yes ? [0, -1] : [-1, 0];
      return [this.zoneOf(subject, all([zone, fact])), this.zoneOf(subject, all([zone, not(fact)]))];
    };
    return (state, choices) => {
      const token = state[slot];
      outcomes[token >> NAME_BITS] ??= split(zones[token >> NAME_BITS]);
      const [yes, no] = outcomes[token >> NAME_BITS] as [number, number];
      if (yes < 0 || no < 0) return no < 0;
      const holds = choices.choose(2) === 0;
      const narrowed = ((holds ? yes : no) << NAME_BITS) | (token & NAME);
      // The solver may be unable to tell what a zone implies, even where it says it outright.
      outcomes[narrowed >> NAME_BITS] ??= holds ? [0, -1] : [-1, 0];
      state[slot] = narrowed;
      if (naming !== 'threshold') for (const other of slots) if (state[other] === token) state[other] = narrowed;
      return holds;
    };
  }

  /**
   * Whether one value is less than another. A test that is `claimed` is one whose other outcome is a fault: it is then
   * enough that it comes out right for every threshold, with values on one side taken as equal.
   */
  lessOf(a: Term, b: Term, claimed: boolean): Test {
    const [left, right] = [a, b].map((symbol) => this.slotOf(symbol) as number);
    const { naming } = this;
    return (state, choices) => {
      const difference = (state[left] & NAME) - (state[right] & NAME);
      if (naming === 'distinct' && difference !== 0) throw new Compared();
      return difference === 0 ? naming === 'threshold' && !claimed && choices.choose(2) === 1 : difference < 0;
    };
  }

  /**
   * Whether two values are equal, where that can only help IMPL. Two inputs may be equal by chance, so taking them to
   * differ asks more of it. Under a threshold, equality is known only if the test never fails.
   */
  matchOf(a: Term, b: Term): Test {
    const [left, right] = [a, b].map((symbol) => this.slotOf(symbol) as number);
    return (state) => {
      const same = (state[left] & NAME) === (state[right] & NAME);
      if (!same && this.naming === 'threshold') throw new Violation();
      return same;
    };
  }

  /** For a claim that two lists have the same values, each as often. */
  permutationOf(a: readonly Term[], b: readonly Term[]): Test {
    const sides = [a, b].map((symbols) => symbols.map((symbol) => this.slotOf(symbol) as number));
    return (state) => {
      const [left, right] = sides.map((slots) => slots.map((slot) => state[slot] & NAME).sort((x, y) => x - y));
      return left.length === right.length && left.every((name, at) => name === right[at]);
    };
  }
}
