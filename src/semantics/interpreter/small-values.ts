import { arrayOf, type Type } from '../../logic/types';
import { asSet, showValue, type Value } from '../../logic/values';

const MOST_LISTED = 48;

/** The first `most` ways of taking one item from each list, those with early items first. */
export function earliestCombinations<T>(lists: readonly (readonly T[])[], most: number): T[][] {
  const found: T[][] = [];
  // `room[i]` is the largest total of positions that the lists from `i` on can make up.
  const room = [0];
  for (const { length } of lists.toReversed()) room.push(room[room.length - 1] + length - 1);
  room.reverse();
  const chosen: T[] = [];
  function extend(at: number, weight: number): void {
    if (at === lists.length) found.push([...chosen]);
    else {
      for (
        let position = Math.min(weight, lists[at].length - 1);
        position >= Math.max(0, weight - room[at + 1]) && found.length < most;
        position--
      ) {
        chosen[at] = lists[at][position];
        extend(at + 1, weight - position);
      }
    }
  }
  if (lists.some(({ length }) => length === 0)) return [];
  for (let weight = 0; weight <= room[0] && found.length < most; weight++) extend(0, weight);
  return found;
}

function listed(type: Type, depth: number): Value[] {
  switch (type.kind) {
    case 'bool':
      return [false, true];
    case 'nat':
      return [0n, 1n, 2n, 3n, 4n, 5n, 6n, 7n, 8n];
    case 'int':
      return [0n, 1n, -1n, 2n, -2n, 3n, -3n, 4n, -4n, 5n, -5n, 6n, 7n, 8n];
    case 'array': {
      const items = depth === 0 ? [] : listed(type.element, depth - 1);
      return [0, 1, 2, 3].flatMap((length) =>
        earliestCombinations<Value>(Array(length).fill(items), [1, 3, 6, 10][length]),
      );
    }
    case 'set': {
      const sets = listed(arrayOf(type.element), depth).map((items) => asSet(items as Value[]));
      return [...new Map(sets.map((set) => [showValue(set), set])).values()];
    }
    case 'data':
      return type.constructors
        .toSorted((a, b) => a.fields.length - b.fields.length)
        .flatMap((tag) => {
          const choices = tag.fields.map((field) => (depth === 0 ? [] : listed(field.type, depth - 1)));
          return earliestCombinations(choices, MOST_LISTED >> 2).map((fields) => ({ tag, fields }));
        });
  }
}

const known = new WeakMap<Type, [readonly Value[], boolean]>();

/** Some small values of the type, smallest first, and whether they are all its values. */
export function smallValues(type: Type): [readonly Value[], boolean] {
  let found = known.get(type);
  if (!found) {
    const enumerated = type.kind === 'data' && type.constructors.every(({ fields }) => fields.length === 0);
    found = [listed(type, 3), type.kind === 'bool' || enumerated];
    known.set(type, found);
  }
  return found;
}
