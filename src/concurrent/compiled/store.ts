// The states that a compiled search has reached, packed into typed arrays and numbered in order of arrival.
import { MOST_SLOTS, type Vector } from './model';

const PAGE_BITS = 12;
const PAGE = 1 << PAGE_BITS;
const WORD_BITS = 32;
/** States are looked up this many at a time, so that the waits for memory overlap. */
export const BATCH = 128;
/** A slot that is widened gets this much room to spare. */
const SPARE_BITS = 1;
/** In slots. */
const CHEAP_REPACKING = 100_000;

/** Where the bits of each slot lie. No slot is split between two words. */
class Packing {
  readonly words: number;
  private readonly bits: Int32Array;
  private readonly shifts: Int32Array;
  /** By word, the slot after its last. */
  private readonly ends: Int32Array;

  constructor(readonly widths: readonly number[]) {
    const ends: number[] = [];
    let used = 0;
    this.bits = Int32Array.from(widths);
    this.shifts = this.bits.map((width, slot) => {
      if (used + width > WORD_BITS) {
        ends.push(slot);
        used = 0;
      }
      used += width;
      return used - width;
    });
    this.words = ends.push(widths.length);
    this.ends = Int32Array.from(ends);
  }

  /** Says false if some value does not fit. */
  pack(state: Vector, into: Int32Array, offset: number): boolean {
    const { bits, shifts, ends, words } = this;
    let excess = 0;
    for (let word = 0, slot = 0; word < words; word++) {
      let packed = 0;
      for (const end = ends[word]; slot < end; slot++) {
        const value = state[slot];
        excess |= value >> bits[slot];
        packed |= value << shifts[slot];
      }
      into[offset + word] = packed;
    }
    return excess === 0;
  }

  unpack(page: Int32Array, offset: number, state: Vector): void {
    const { bits, shifts, ends, words } = this;
    for (let word = 0, slot = 0; word < words; word++) {
      const packed = page[offset + word];
      for (const end = ends[word]; slot < end; slot++) state[slot] = (packed >> shifts[slot]) & ~(-1 << bits[slot]);
    }
  }
}

function hashOf(keys: Int32Array, offset: number, words: number): number {
  let hash = words;
  for (let word = 0; word < words; word++) {
    hash = Math.imul(hash ^ keys[offset + word], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

export class Store {
  size = 0;
  /** How many states have been offered since the last `settle`. */
  offered = 0;
  /** After `settle`, the number of each. */
  readonly numbers = new Int32Array(BATCH);
  private packing = new Packing([]);
  private pages: Int32Array[] = [];
  /** Open addressing. Each entry is a state's hash, and then its number plus one. */
  private table = new Int32Array(2 * 256);
  private keys = new Int32Array(BATCH);
  private readonly hashes = new Int32Array(BATCH);
  private repacked = 0;

  get bytes(): number {
    return 4 * (this.size * this.packing.words + this.table.length);
  }

  /** `width` is the number of slots in use. */
  read(number: number, state: Vector, width: number): void {
    const { packing } = this;
    packing.unpack(this.pages[number >> PAGE_BITS], (number & (PAGE - 1)) * packing.words, state);
    for (let slot = packing.widths.length; slot < width; slot++) state[slot] = 0;
  }

  /** Says false if some value does not fit its slot. The store must then be settled and widened. */
  offer(state: Vector, width: number): boolean {
    const { packing, keys, offered } = this;
    const { words } = packing;
    if (width > packing.widths.length || !packing.pack(state, keys, offered * words)) return false;
    this.hashes[this.offered++] = hashOf(keys, offered * words, words);
    return true;
  }

  /** Numbers the states that have been offered. Those that are new get the next numbers, in order. */
  settle(): void {
    const { table, hashes, numbers, pages, offered } = this;
    const { words } = this.packing;
    const mask = table.length - 1;
    // These two loops only fetch what the third will need.
    for (let at = 0; at < offered; at++) numbers[at] = table[((hashes[at] << 1) & mask) + 1];
    for (let at = 0; at < offered; at++) {
      const number = numbers[at] - 1;
      if (number >= 0 && table[(hashes[at] << 1) & mask] === hashes[at])
        numbers[at] = pages[number >> PAGE_BITS][(number & (PAGE - 1)) * words];
    }
    for (let at = 0; at < offered; at++) numbers[at] = this.insert(at * words, hashes[at]);
    this.offered = 0;
  }

  private insert(key: number, hash: number): number {
    const { keys, table, pages } = this;
    const { words } = this.packing;
    const mask = table.length - 1;
    let entry = (hash << 1) & mask;
    for (; table[entry + 1] !== 0; entry = (entry + 2) & mask) {
      if (table[entry] !== hash) continue;
      const number = table[entry + 1] - 1;
      const page = pages[number >> PAGE_BITS];
      const offset = (number & (PAGE - 1)) * words;
      let word = 0;
      while (word < words && page[offset + word] === keys[key + word]) word++;
      if (word === words) return number;
    }
    const number = this.size++;
    const offset = (number & (PAGE - 1)) * words;
    if (offset === 0) pages.push(new Int32Array(PAGE * words));
    const page = pages[number >> PAGE_BITS];
    for (let word = 0; word < words; word++) page[offset + word] = keys[key + word];
    table[entry] = hash;
    table[entry + 1] = number + 1;
    if (10 * this.size > 3.5 * table.length) this.growTable();
    return number;
  }

  private growTable(): void {
    const old = this.table;
    const table = new Int32Array(2 * old.length);
    const mask = table.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let entry = (old[from] << 1) & mask;
      while (table[entry + 1] !== 0) entry = (entry + 2) & mask;
      table[entry] = old[from];
      table[entry + 1] = old[from + 1];
    }
    this.table = table;
  }

  /** Packs every state afresh, with room for this one. So no value is ever cut short. */
  widen(state: Vector, width: number): void {
    const { packing, pages, size } = this;
    this.repacked += size * width;
    // Where slots keep outgrowing their room, all get more, so that the cost stays in proportion to the search.
    const extra = this.repacked > 2 * size * width + CHEAP_REPACKING ? 1 : 0;
    if (extra > 0) this.repacked = 0;
    const widths = Array.from(
      { length: Math.max(packing.widths.length, Math.min(MOST_SLOTS, width + extra * (width >> 3))) },
      (_, slot) => {
        const [has, needs] = [packing.widths[slot] ?? SPARE_BITS, WORD_BITS - Math.clz32(state[slot])];
        return Math.min(WORD_BITS - 1, extra + (needs > has ? needs + SPARE_BITS : has));
      },
    );
    this.packing = new Packing(widths);
    this.keys = new Int32Array(BATCH * this.packing.words);
    [this.pages, this.size] = [[], 0];
    this.table.fill(0);
    const old = new Int32Array(widths.length);
    for (let number = 0; number < size; number++) {
      packing.unpack(pages[number >> PAGE_BITS], (number & (PAGE - 1)) * packing.words, old);
      this.offer(old, width);
      if (this.offered === BATCH) this.settle();
    }
    this.settle();
  }
}
