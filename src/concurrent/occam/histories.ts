// The values that have passed on the channels that a `.pre` file mentions.
//
// The exact search lists them. An invariant cannot, so there each channel has one fixed, endless stream, and the
// state only counts how much of it has passed: an event assumes that its value is the next of the stream. Every run
// agrees with some streams, so what holds for all streams holds for all runs.
import type { Variable } from '../../core/core';
import { NO_TAG, type Watched } from '../../core/occam/clauses';
import type { Channel } from '../../core/occam/process';
import { isTag, typeOf } from '../../core/occam/words';
import { plus, within } from '../../logic/arithmetic';
import { and, conjuncts, implies } from '../../logic/boolean';
import { forall } from '../../logic/quantifiers';
import { arrayLiteral, equal, index, ite, length, literal } from '../../logic/structures';
import { pairUp, substitute, substitution } from '../../logic/substitute';
import { freshVariable, int, subterms, type Term } from '../../logic/term';
import { arrayOf, elementType, INT, isInteger, type Type } from '../../logic/types';
import { defaultValue } from '../../logic/values';
import type { Offer } from '../../semantics/occam/machine';
import type { Wire, Wires } from '../../semantics/occam/network';
import type { Branch } from '../search/branching';
import { expanded } from '../search/expand';
import { anyValue, symbolsOf } from '../search/symbols';
import type { Hints } from '../search/system';
import { shiftsOf } from './shifts';

export interface Shortening {
  shorten(values: readonly Term[]): Term[];
  /** False if some history has to be kept whole. */
  readonly coversAll: boolean;
}

const WIDEST_WINDOW = 12;

/** Whether the term speaks of the array only through single elements, and so cannot tell where it ends. */
function readsOnlyElements(root: Term, array: Term): boolean {
  return subterms([root]).every((term) =>
    term.args.every((arg, at) => {
      if (arg !== array || (term.op === 'index' && at === 0)) return true;
      const definition = term.op === 'apply' ? term.definition : undefined;
      return (
        definition?.summand !== undefined && readsOnlyElements(definition.summand.value, definition.parameters[at])
      );
    }),
  );
}

/** In a state's values, each wire has two places: its count, and then its array. */
export class Histories {
  private readonly wires: readonly Wire[];
  /** For each of `wires`: the history that it is a part of. */
  private readonly owners: readonly Watched[];
  private readonly places = new Map<Wire, number[]>();
  /** Stand for a state's own, in the terms that `template` gives. */
  private readonly symbols: Term[];

  /** `extent` gives the size of an array of channels that has none declared. */
  constructor(
    private readonly watched: readonly Watched[],
    private readonly all: Wires,
    private readonly extent: (channel: Channel) => number,
    private readonly streams: boolean,
  ) {
    const parts = watched.map(({ channel }) =>
      this.nested(
        channel,
        (wire) => [wire],
        (items) => items.flat(),
      ),
    );
    this.wires = parts.flat();
    this.owners = parts.flatMap((wires, at) => wires.map(() => watched[at]));
    for (const [at, wire] of this.wires.entries()) this.places.set(wire, [...(this.places.get(wire) ?? []), 2 * at]);
    this.symbols = this.wires.flatMap((wire) => [
      freshVariable('count', INT),
      freshVariable('stream', this.typeFor(wire)),
    ]);
  }

  /** Arranges something for each wire as the channel's own array is. */
  nested<T>(
    channel: Channel,
    leaf: (wire: Wire) => T,
    list: (items: T[], depth: number) => T,
    path: readonly bigint[] = [],
  ): T {
    if (path.length === channel.sizes.length) return leaf(this.all.at(channel, path));
    const size = channel.sizes[path.length] ?? this.extent(channel);
    return list(
      Array.from({ length: size }, (_, at) => this.nested(channel, leaf, list, [...path, BigInt(at)])),
      path.length,
    );
  }

  private arranged({ type }: Variable, channel: Channel, leaf: (wire: Wire) => Term): Term {
    const typeAt = (depth: number): Type => (depth === 0 ? type : elementType(typeAt(depth - 1)));
    return this.nested(channel, leaf, (items, depth) => arrayLiteral(typeAt(depth), items));
  }

  private typeFor({ owner }: Wire): Type {
    return arrayOf(typeOf({ base: owner.base, sizes: [] }));
  }

  /** Of the places in a state's values. */
  get names(): string[] {
    return this.wires.flatMap((wire, at) => {
      const name = this.owners[at].tagsOnly ? `tags(${wire.name})` : wire.name;
      return [`#${name}`, name];
    });
  }

  isWatched(channel: Channel): boolean {
    return this.watched.some((each) => each.channel === channel);
  }

  empty(): Term[] {
    return this.wires.flatMap((wire) => [
      int(0),
      this.streams ? anyValue(this.typeFor(wire)) : arrayLiteral(this.typeFor(wire), []),
    ]);
  }

  /** Undefined if the wire lies beyond the extent of its array. */
  after(values: readonly Term[], { wire, port }: Offer, word: Term, branch: Branch): readonly Term[] | undefined {
    const places = this.places.get(wire);
    if (!places) return this.isWatched(wire.owner) ? undefined : values;
    return places.reduce((before, place) => {
      const [count, array] = before.slice(place);
      const seen = this.owners[place / 2].tagsOnly && !isTag(port) ? int(NO_TAG) : word;
      if (this.streams) branch.assume(equal(index(array, count), seen));
      return before.toSpliced(
        place,
        2,
        plus(count, 1),
        this.streams ? array : arrayLiteral(array.sort, [...array.args, seen]),
      );
    }, values);
  }

  /** What a history or a refusal stands for, in a template. */
  meaningOf(variable: Variable, refuses: (wire: Wire) => Term): Term | undefined {
    const own = this.watched.find((each) => variable === each.history || variable === each.refuses);
    if (!own) return undefined;
    const placeOf = (wire: Wire): number => this.places.get(wire)?.find((at) => this.owners[at / 2] === own) as number;
    return this.arranged(variable, own.channel, (wire) =>
      variable === own.history ? this.symbols[placeOf(wire) + 1] : refuses(wire),
    );
  }

  /** Whether a template speaks of a history that differs between two states' values. */
  hasChanged(template: Term, before: readonly Term[], after: readonly Term[]): boolean {
    const symbols: readonly Term[] = symbolsOf(template);
    return this.symbols.some(
      (symbol, at) => at % 2 === 1 && before[at - 1] !== after[at - 1] && symbols.includes(symbol),
    );
  }

  /** How to drop from listed histories what the templates of the clauses can never depend on. */
  shortening(always: Term, others: readonly Term[]): Shortening {
    const histories = this.symbols.filter((_, at) => at % 2 === 1);
    const { groups, counted } = shiftsOf(histories, always, others);
    const places = groups.map((group) => group.map((history) => histories.indexOf(history)));
    const shorten = (values: readonly Term[]): Term[] => {
      const lists = histories.map((_, at) => values[2 * at + 1].args);
      for (const group of places) {
        const common = Math.min(...group.map((at) => lists[at].length));
        for (const at of group) lists[at] = lists[at].slice(common);
      }
      return histories.flatMap((history, at) => {
        const items = lists[at].map((item) =>
          counted.has(history) ? literal(defaultValue(item.sort), item.sort) : item,
        );
        return [int(items.length), arrayLiteral(history.sort, items)];
      });
    };
    return { shorten, coversAll: places.flat().length === histories.length };
  }

  /** A template for a state's values. Undefined if it needs the end of a stream in some way other than its length. */
  instance(template: Term, values: readonly Term[]): Term | undefined {
    const { symbols } = this;
    if (!this.streams) return expanded(substitute(template, pairUp(symbols, values)));
    const streams = symbols.filter((_, at) => at % 2 === 1);
    const counted: (term: Term) => Term = substitution({
      get: (term) => {
        const [a, b] = term.args;
        if (term.op === 'length' && streams.includes(a)) return symbols[symbols.indexOf(a) - 1];
        if (term.op !== 'eq' || !(streams.includes(a) || streams.includes(b))) return undefined;
        const k = freshVariable('k', INT, true);
        return counted(
          and(
            equal(length(a), length(b)),
            forall([k], implies(within(int(0), k, length(a)), equal(index(a, k), index(b, k)))),
          ),
        );
      },
      values: () => [],
    });
    const term = counted(expanded(template));
    return streams.every((stream) => readsOnlyElements(term, stream))
      ? substitute(term, pairUp(symbols, values))
      : undefined;
  }

  /** A process that holds `held` values most likely holds the last few that passed, or a total that a clause names. */
  hints(values: readonly Term[], clauses: readonly Term[], held: number): Hints {
    const counts = values.filter((_, at) => at % 2 === 0);
    const recent = counts.flatMap((count, at) =>
      Array.from({ length: Math.min(held, WIDEST_WINDOW) }, (_, back) =>
        index(values[2 * at + 1], plus(count, -1 - back)),
      ),
    );
    const named = subterms(clauses)
      .filter(
        ({ op, loose, sort }) => ['apply', 'index', 'product'].includes(op) && loose.length <= 1 && isInteger(sort),
      )
      .flatMap((term) =>
        term.loose.length === 0
          ? [term]
          : counts.flatMap((count) =>
              [-1, 0, 1].map((offset) => substitute(term, pairUp(term.loose, [plus(count, offset)]))),
            ),
      );
    const quantities = [...recent, ...named].map((term) => (isInteger(term.sort) ? term : ite(term, int(1), int(0))));
    return { quantities, claims: clauses.flatMap(conjuncts) };
  }
}
