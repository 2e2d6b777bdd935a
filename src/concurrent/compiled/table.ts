// A map from small numbers. An array alone would take room for every number below the largest.

const DENSE = 48;

export class Table<Entry> {
  private readonly dense: (Entry | undefined)[] = [];
  private sparse: Map<number, Entry> | undefined = undefined;

  get(number: number): Entry | undefined {
    return number < this.dense.length ? this.dense[number] : this.sparse?.get(number);
  }

  set(number: number, entry: Entry): Entry {
    if (number < DENSE) {
      while (this.dense.length <= number) this.dense.push(undefined);
      this.dense[number] = entry;
    } else this.sparse = (this.sparse ?? new Map<number, Entry>()).set(number, entry);
    return entry;
  }
}

/** A map from lists of small numbers. */
export class Trie<Entry> {
  entry: Entry | undefined = undefined;
  private branches: Table<Trie<Entry>> | undefined = undefined;

  at(number: number): Trie<Entry> {
    this.branches ??= new Table();
    return this.branches.get(number) ?? this.branches.set(number, new Trie());
  }
}
