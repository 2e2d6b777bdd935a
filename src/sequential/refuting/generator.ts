import type { Problem } from '../../core/core';
import { allExprs, ownExprs, reachableStatements } from '../../core/walk';
import type { Random } from '../../logic/random';
import { arrayOf, type Type } from '../../logic/types';
import { asSet, defaultValue, isArray, magnitude, type Value } from '../../logic/values';
import type { Chooser } from '../../semantics/interpreter/choices';

/** The integers that the two files mention. Faults cluster around them. */
export function constantsOf({ program, specification, functions }: Problem): bigint[] {
  const programs = specification.kind === 'program' ? [program, specification.program] : [program];
  const clauses = specification.kind === 'predicate' ? [...specification.pre, ...specification.post] : [];
  const exprs = allExprs([
    ...programs.flatMap(reachableStatements).flatMap(ownExprs),
    ...clauses,
    ...functions.map(({ body }) => body),
  ]);
  return [
    ...new Set(
      exprs.flatMap((expr) => (expr.kind === 'literal' && typeof expr.value === 'bigint' ? [expr.value] : [])),
    ),
  ];
}

const LONGEST_ARRAY = 200n;

/** The values and choices of one run. Each run has a style of its own, so that unlikely streaks still happen. */
export class Generator implements Chooser {
  private readonly boundary: number;
  private readonly negative: number;
  private readonly zero: number;
  private readonly sorted: boolean;
  /** How many different elements an array may have; 0 for any number. */
  private readonly distinct: number;
  private readonly length: number;
  private readonly loyalty: number;
  private readonly favourite: number;

  /** Most numbers lie within `scale`. */
  constructor(
    private readonly random: Random,
    private readonly constants: readonly bigint[],
    private readonly scale: number,
  ) {
    this.boundary = constants.length === 0 ? 0 : random.pick([0, 0.15, 0.6]);
    this.negative = random.pick([0, 0, 0.15, 0.5]);
    this.zero = random.pick([0, 0, 0.05, 0.3]);
    this.sorted = random.chance(0.4);
    const lengths = constants.filter((each) => each < LONGEST_ARRAY);
    this.length =
      lengths.length > 0 && random.chance(this.boundary / 2)
        ? Number(random.pick(lengths)) + random.below(3)
        : random.below(scale > 1000 && random.chance(0.5) ? Number(LONGEST_ARRAY) : Math.min(scale, 9) + 1);
    this.distinct = random.pick([0, 0, 0, 0, 1, 2, 2, 3]);
    this.loyalty = random.pick([0, 0, 0.8, 1]);
    this.favourite = random.below(12);
  }

  branch(enabled: readonly number[]): number {
    return this.random.chance(this.loyalty) ? enabled[this.favourite % enabled.length] : this.random.pick(enabled);
  }

  private integer(): bigint {
    const { random } = this;
    if (random.chance(this.zero)) return 0n;
    const size = random.chance(this.boundary)
      ? random.pick(this.constants) + BigInt(random.pick([0, 0, 1, 1, -1, 2]))
      : BigInt(random.below(this.scale + 1));
    return random.chance(this.negative) ? -size : size;
  }

  private items(type: Type, length: number, depth: number): Value[] {
    // Many faults and many long runs need elements that are equal.
    const palette = Array.from({ length: this.distinct }, () => this.value(type, depth));
    const items = Array.from({ length }, () =>
      this.distinct > 0 ? this.random.pick(palette) : this.value(type, depth),
    );
    return this.sorted && typeof items[0] === 'bigint' ? items.sort((a, b) => (a < b ? -1 : 1)) : items;
  }

  /** Arrays of the same lengths, with other elements. Any other value stays. */
  refilled(value: Value, type: Type): Value {
    if (type.kind !== 'array' || !isArray(value)) return value;
    const { element } = type;
    return element.kind === 'array'
      ? value.map((row) => this.refilled(row, element))
      : this.items(element, value.length, 1);
  }

  value(type: Type, depth = 0): Value {
    const { random } = this;
    switch (type.kind) {
      case 'bool':
        return this.branch([0, 1]) === 1;
      case 'int':
        return this.integer();
      case 'nat':
        return magnitude(this.integer());
      case 'array': {
        const length =
          depth > 1
            ? random.below(3)
            : random.chance(0.8) && (depth === 0 || this.length < 8)
              ? this.length
              : random.below(6);
        return this.items(type.element, length, depth + 1);
      }
      case 'set':
        return asSet(this.value(arrayOf(type.element), depth) as Value[]);
      case 'data': {
        if (depth > Math.min(this.length, 4)) return defaultValue(type);
        const tag = [random.pick(type.constructors), random.pick(type.constructors)].reduce((a, b) =>
          a.fields.length >= b.fields.length ? a : b,
        );
        return { tag, fields: tag.fields.map((field) => this.value(field.type, depth + 1)) };
      }
    }
  }
}
