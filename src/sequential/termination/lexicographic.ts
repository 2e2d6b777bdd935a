// Builds a lexicographic bound from guessed parts. A part is cut off at 0, so one that falls for ever makes a phase.
import { components, cycles } from '../../core/components';
import { ge, gt, lt, plus } from '../../logic/arithmetic';
import { and, any, iff, not } from '../../logic/boolean';
import { falls } from '../../logic/builtins';
import { equal, ite, maximum } from '../../logic/structures';
import { FALSE, int, type Term } from '../../logic/term';
import type { Budget } from '../../logic/work';
import type { Solver } from '../../solver/solver';

/** A step from one place to another. `before` and `after` read a term of each place in the state there. */
export interface Edge<Place> {
  readonly from: Place;
  readonly to: Place;
  readonly when: Term;
  before(term: Term): Term;
  after(term: Term): Term;
}

/** One part of a bound: a term for each place. */
export type Measure<Place> = (place: Place) => Term;

export interface Guesses<Place> {
  readonly measures: readonly Measure<Place>[];
  /** Conditions that may stay as they are, so that each case can have a bound of its own. */
  readonly cases?: readonly Term[];
  /** Finds one more measure for these edges, where the guessed ones fail. */
  readonly synthesise?: (edges: readonly Edge<Place>[]) => readonly Measure<Place>[];
}

const QUERY_WORK = 250;
const MOST_PARTS = 8;

export class BoundSearch<Place> {
  /** For each part that is cut off at 0, the measure that it was made from. */
  private readonly uncut = new Map<Measure<Place>, Measure<Place>>();

  constructor(
    private readonly solver: Solver,
    private readonly guesses: Guesses<Place>,
    private readonly budget: Budget,
  ) {}

  private clamped(measure: Measure<Place>): Measure<Place> {
    const part: Measure<Place> = (place) => {
      const term = measure(place);
      const isFlag = term.op === 'ite' && term.args.slice(1).every((arg) => arg.op === 'int' && arg.value >= 0n);
      return isFlag ? term : maximum(plus(term, 1), int(0));
    };
    this.uncut.set(part, measure);
    return part;
  }

  private never(fact: Term): boolean {
    if (fact === FALSE || this.budget.isSpent) return fact === FALSE;
    const query = { facts: [fact], work: this.solver.briefly(QUERY_WORK) };
    const { status } = this.solver.solve({ ...query, tactic: 'matching' });
    return (
      status === 'unsat' ||
      (status === 'unknown' && this.solver.solve({ ...query, tactic: 'equations' }).status === 'unsat')
    );
  }

  private somewhere(
    edges: readonly Edge<Place>[],
    measure: Measure<Place>,
    test: (before: Term, after: Term) => Term,
  ): Term {
    return any(
      edges.map(({ from, to, when, before, after }) => and(when, test(before(measure(from)), after(measure(to))))),
    );
  }

  /** The measures for which no edge passes the test, first ones first. One model rules out many. */
  private *withoutWitness(
    edges: readonly Edge<Place>[],
    measures: readonly Measure<Place>[],
    test: (before: Term, after: Term) => Term,
  ): Generator<Measure<Place>> {
    let open = measures.map((measure) => ({ measure, witness: this.somewhere(edges, measure, test) }));
    while (open.length > 0 && !this.budget.isSpent) {
      const [{ measure, witness }, ...rest] = open;
      const observe =
        edges.length === 1
          ? rest.map((each) =>
              test(edges[0].before(each.measure(edges[0].from)), edges[0].after(each.measure(edges[0].to))),
            )
          : [];
      const answer = this.solver.solve({
        facts: [witness],
        observe,
        tactic: 'matching',
        work: this.solver.briefly(QUERY_WORK),
      });
      open = answer.status === 'sat' ? rest.filter((_, at) => !answer.values.get(observe[at])) : rest;
      if (answer.status === 'unsat' || (answer.status === 'unknown' && this.never(witness))) yield measure;
    }
  }

  private onCycles(edges: readonly Edge<Place>[]): Edge<Place>[] {
    const groups = cycles(new Set(edges.map(({ from }) => from)), (place) =>
      edges.filter(({ from }) => from === place).map(({ to }) => to),
    );
    return edges.filter(({ from, to }) => groups.some((group) => group.includes(from) && group.includes(to)));
  }

  /** Falls along the edges that are on no cycle, and stays level along the others. */
  private order(edges: readonly Edge<Place>[]): Measure<Place> {
    const groups = components(
      edges.map(({ from }) => from),
      (place) => edges.filter(({ from }) => from === place).map(({ to }) => to),
    );
    return (place) => int(groups.findIndex((group) => group.includes(place)) + 1);
  }

  /** The parts of a bound that falls along every edge. */
  find(
    given: readonly Edge<Place>[],
    splits = 1,
    measures = this.guesses.measures,
    room = MOST_PARTS,
  ): Measure<Place>[] | undefined {
    const live = given.filter(({ when }) => !this.never(when));
    const edges = this.onCycles(live);
    const parts = edges.length === 0 ? [] : room > 0 && this.findOnCycles(edges, splits, measures, room);
    return parts ? [...(edges.length < live.length ? [this.order(live)] : []), ...parts] : undefined;
  }

  private findOnCycles(
    edges: readonly Edge<Place>[],
    splits: number,
    measures: readonly Measure<Place>[],
    room: number,
  ): Measure<Place>[] | undefined {
    const [whole] = this.withoutWitness(edges, measures, (before, after) =>
      not(and(lt(after, before), ge(before, int(0)))),
    );
    if (whole) return [whole];
    const parts = new Map(measures.map((measure) => [this.clamped(measure), measure]));
    for (const part of this.withoutWitness(edges, [...parts.keys()], (before, after) => gt(after, before))) {
      if (this.never(this.somewhere(edges, part, (before, after) => lt(after, before)))) continue;
      // A part that never rises can do no harm, so there is no need to try another in its place.
      const rest = this.find(
        this.level(edges, [part]),
        splits,
        measures.filter((measure) => measure !== parts.get(part)),
        room - 1,
      );
      return rest && [part, ...rest];
    }
    const made = this.budget.isSpent
      ? []
      : (this.guesses.synthesise?.(edges) ?? []).map((measure) => this.clamped(measure));
    const rest = made.length > 0 && this.find(this.level(edges, made), splits, measures, room - 1);
    return rest ? [...made, ...rest] : splits > 0 ? this.byCases(edges, splits, room) : undefined;
  }

  /** The edges, where the parts do not change. */
  private level(edges: readonly Edge<Place>[], parts: readonly Measure<Place>[]): Edge<Place>[] {
    return edges.map((edge) => ({
      ...edge,
      when: and(edge.when, ...parts.map((part) => equal(edge.before(part(edge.from)), edge.after(part(edge.to))))),
    }));
  }

  private byCases(edges: readonly Edge<Place>[], splits: number, room: number): Measure<Place>[] | undefined {
    for (const condition of this.guesses.cases ?? []) {
      const cases = [condition, not(condition)].map((side) =>
        edges.map((edge) => ({ ...edge, when: and(edge.when, edge.before(side)) })),
      );
      if (
        !this.never(
          this.somewhere(
            edges,
            () => condition,
            (before, after) => not(iff(before, after)),
          ),
        )
      )
        continue;
      if (cases.some((own) => this.never(any(own.map(({ when }) => when))))) continue;
      const yes = this.find(cases[0], splits - 1, this.guesses.measures, room);
      const no = yes && this.find(cases[1], splits - 1, this.guesses.measures, room);
      if (yes && no)
        return Array.from(
          { length: Math.max(yes.length, no.length) },
          (_, at) => (place) => ite(condition, yes[at]?.(place) ?? int(0), no[at]?.(place) ?? int(0)),
        );
    }
    return undefined;
  }

  /** The same bound without the parts, and the cut-offs, that it turns out not to need. */
  simplified(edges: readonly Edge<Place>[], bound: readonly Measure<Place>[]): readonly Measure<Place>[] {
    let parts = bound;
    for (const part of bound.length > 1 ? bound : []) {
      const plainer = [
        parts.filter((other) => other !== part),
        parts.map((other) => (other === part && this.uncut.get(part)) || other),
      ];
      parts = plainer.find((each) => this.confirms(edges, each)) ?? parts;
    }
    return parts;
  }

  /** Whether the bound, as a whole, falls along every edge. */
  confirms(edges: readonly Edge<Place>[], parts: readonly Measure<Place>[]): boolean {
    return edges.every(({ from, to, when, before, after }) =>
      this.never(
        and(
          when,
          not(
            falls(
              parts.map((part) => before(part(from))),
              parts.map((part) => after(part(to))),
            ),
          ),
        ),
      ),
    );
  }
}
