// Terms over the slots of a vector, compiled to decision diagrams. A node reads one slot, and has a branch for each
// value that has been met there: the term with that value put in, and simplified. So a branch is worked out once, by
// the same builders as on the symbolic path, and is then one lookup. A slot holds the number of a value, which may be
// of any type and size, so nothing can overflow.
import { arrayLiteral } from '../../logic/structures';
import { pairUp, substitute } from '../../logic/substitute';
import { FALSE, freshVariable, subterms, type Term, TRUE } from '../../logic/term';
import { elementType, type Type } from '../../logic/types';
import { charge } from '../../logic/work';
import { expanded } from '../search/expand';
import { symbolsOf, tidied } from '../search/symbols';
import { MOST_SLOTS, Unfit, type Vector } from './model';
import { Table } from './table';

/** Beyond this the tables save no work, and fill the heap. */
const MOST_NODES = 600_000;
/** What it costs to work out a branch, apart from its terms, in steps of the interpreter. */
const STEPS_PER_BRANCH = 20;

/** A place for one value. A listed array has its length here, and a slot of its own for each element. */
export class Slot {
  readonly elements: Slot[] = [];

  constructor(
    readonly index: number,
    readonly symbol: Term,
  ) {}
}

/** How to give a slot a listed array: its length, and the elements that change. */
interface Listing {
  readonly target: Slot;
  readonly length: number;
  readonly changes: readonly Write[];
}

export class Diagram {
  readonly branches = new Table<Diagram>();
  listing: Listing | undefined = undefined;

  /** A leaf reads no slot, so it has -1 for that, and the number of its value. */
  constructor(
    readonly term: Term,
    readonly slot: number,
    public value: number,
    readonly isListed: boolean,
  ) {}
}

export interface Write {
  readonly target: Slot;
  readonly value: Diagram;
}

export class Diagrams {
  /** By their numbers. A number stands for a listed array of that length. */
  readonly values: (Term | number)[] = [FALSE, TRUE];
  private readonly numbers = new Map(this.values.map((value, at) => [value, at]));
  private readonly slots: (Slot | undefined)[] = [];
  private readonly bySymbol = new Map<Term, Slot>();
  private readonly nodes = new Map<Term, Diagram>();
  /** Pairs of a slot and a value, which `commit` stores. */
  private readonly pending: number[] = [];
  private written = 0;

  get width(): number {
    return this.slots.length;
  }

  /** A slot that no term speaks of. */
  reserve(): number {
    if (this.width >= MOST_SLOTS) throw new Unfit('a state has too many values');
    return this.slots.push(undefined) - 1;
  }

  slot(type: Type): Slot {
    const slot = new Slot(this.reserve(), freshVariable('slot', type));
    this.slots[slot.index] = slot;
    this.bySymbol.set(slot.symbol, slot);
    return slot;
  }

  numberOf(value: Term | number): number {
    if (!this.numbers.has(value)) this.numbers.set(value, this.values.push(value) - 1);
    return this.numbers.get(value) as number;
  }

  /** The slot whose symbol this is, if it is one. */
  slotOf(term: Term): Slot | undefined {
    return this.bySymbol.get(term);
  }

  private reads(term: Term): boolean {
    return symbolsOf(term).some((symbol) => this.bySymbol.has(symbol));
  }

  /** The slot to read first. A subscript comes before its array, so that only the element that it picks is read. */
  private firstSlot(root: Term): Slot | undefined {
    for (let term: Term | undefined = root; term; ) {
      if (term.op === 'var') return this.bySymbol.get(term);
      const args: readonly Term[] =
        term.op === 'index' || term.op === 'store' ? [term.args[1], ...term.args] : term.args;
      term = args.find((arg) => this.reads(arg));
    }
    return undefined;
  }

  of(given: Term): Diagram {
    let node = this.nodes.get(given);
    if (node) return node;
    if (this.nodes.size >= MOST_NODES) throw new Unfit('the steps take too many different values');
    const unfolds = subterms([given]).some(({ op }) => op === 'apply' || op === 'forall' || op === 'exists');
    const term = unfolds ? expanded(given) : given;
    const slot = this.firstSlot(term);
    node = new Diagram(term, slot?.index ?? -1, -1, term.op === 'array');
    this.nodes.set(given, node);
    return node;
  }

  private elementsOf(slot: Slot, length: number): Slot[] {
    while (slot.elements.length < length) slot.elements.push(this.slot(elementType(slot.symbol.sort)));
    return slot.elements.slice(0, length);
  }

  private branch(node: Diagram, number: number): Diagram {
    const [slot, held] = [this.slots[node.slot] as Slot, this.values[number]];
    const symbols = typeof held === 'number' ? this.elementsOf(slot, held).map(({ symbol }) => symbol) : [];
    const value = typeof held === 'number' ? arrayLiteral(slot.symbol.sort, symbols) : held;
    charge('step', STEPS_PER_BRANCH);
    return node.branches.set(number, this.of(substitute(node.term, pairUp([slot.symbol], [value]))));
  }

  /** The number of the term's value. It is 0 for `false` and 1 for `true`. */
  evaluate(root: Diagram, state: Vector): number {
    let node = root;
    while (node.slot >= 0) node = node.branches.get(state[node.slot]) ?? this.branch(node, state[node.slot]);
    return this.valueOf(node);
  }

  valueOf(leaf: Diagram): number {
    if (leaf.value < 0) leaf.value = this.numberOf(tidied(leaf.term));
    return leaf.value;
  }

  private defer(slot: number, value: number): void {
    this.pending[this.written++] = slot;
    this.pending[this.written++] = value;
  }

  private clear({ elements }: Slot, from: number): void {
    for (const element of elements.slice(from)) {
      this.defer(element.index, 0);
      this.clear(element, 0);
    }
  }

  /** Works out a write. All those of one step read the state before it. */
  write({ target, value }: Write, state: Vector): void {
    let node = value;
    while (node.slot >= 0 && !node.isListed)
      node = node.branches.get(state[node.slot]) ?? this.branch(node, state[node.slot]);
    if (!node.isListed) {
      this.defer(target.index, this.evaluate(node, state));
      if (target.elements.length > 0) this.clear(target, 0);
      return;
    }
    if (node.listing?.target !== target) node.listing = this.listingOf(target, node.term.args);
    const { length, changes } = node.listing;
    if (state[target.index] !== length) {
      this.defer(target.index, length);
      this.clear(target, node.term.args.length);
    }
    for (let at = 0; at < changes.length; at++) this.write(changes[at], state);
  }

  private listingOf(target: Slot, items: readonly Term[]): Listing {
    const changes = this.elementsOf(target, items.length).flatMap((element, at) =>
      items[at] === element.symbol ? [] : { target: element, value: this.of(items[at]) },
    );
    return { target, length: this.numberOf(items.length), changes };
  }

  commit(state: Vector): void {
    const { pending, written } = this;
    for (let at = 0; at < written; at += 2) state[pending[at]] = pending[at + 1];
    this.written = 0;
  }
}
