// Path conditions for a search whose control is explicit and whose data is symbolic.
import { all, conjuncts, not } from '../../logic/boolean';
import { pairUp, substitution } from '../../logic/substitute';
import { FALSE, type Term, TRUE, type Var, variable } from '../../logic/term';
import type { Solver } from '../../solver/solver';
import { bearingOn, isSimple, symbolsOf } from './symbols';

/** The conjuncts of a path condition, in one fixed order. */
export type Facts = readonly Term[];

const MILLISECONDS = 250;

function sorted(facts: readonly Term[]): Facts {
  return facts.toSorted((a, b) => a.id - b.id);
}

/** Keeps path conditions small and canonical. Whatever it cannot decide, it takes to be possible. */
export class Conditions {
  private readonly given: Facts;
  private readonly answers = new Map<Term, boolean>();

  /** `given` holds on every path. `fixed` are the symbols that mean the same in every state, such as initial values. */
  constructor(
    private readonly solver: Solver,
    given: Term,
    private readonly fixed: ReadonlySet<Term>,
  ) {
    this.given = conjuncts(given);
  }

  /** The facts with the guard, or undefined if they plainly clash. It is the same array if they plainly imply it. */
  extend(facts: Facts, guard: Term): Facts | undefined {
    if (guard === TRUE) return facts;
    const known = [...this.given, ...facts];
    const parts = conjuncts(guard);
    if (all([...known, ...parts]) === FALSE) return undefined;
    const news = parts.filter((part) => all([...known, not(part)]) !== FALSE);
    return news.length === 0 ? facts : sorted(conjuncts(all([...facts, ...news])));
  }

  /** For facts that have just been extended by the guard. It asks the solver only where it must. */
  possible(facts: Facts, guard: Term): boolean {
    const slice = bearingOn(symbolsOf(guard), [...this.given, ...facts]);
    if (slice.every(isSimple)) return true;
    const question = all(slice);
    const answer =
      this.answers.get(question) ??
      this.solver.solve({ facts: [question], milliseconds: MILLISECONDS }).status !== 'unsat';
    this.answers.set(question, answer);
    return answer;
  }

  /**
   * Names the other symbols in order of appearance, so that states which differ only in those names are one.
   * With `forget`, it drops the facts about symbols that no longer matter, which can only add runs.
   */
  canonical(values: readonly Term[], facts: Facts, forget: boolean): { values: readonly Term[]; facts: Facts } {
    const loose = (terms: readonly Term[]): Var[] => [
      ...new Set(terms.flatMap((term) => symbolsOf(term)).filter((symbol) => !this.fixed.has(symbol))),
    ];
    if (loose([...values, ...facts]).length === 0) return { values, facts };
    const kept = forget ? bearingOn([...this.fixed, ...loose(values)], facts) : facts;
    const symbols = loose([...values, ...kept]);
    const names = symbols.map(({ sort }, at) => variable(`value!held${at}`, sort));
    const rename = substitution(pairUp(symbols, names));
    return { values: values.map(rename), facts: sorted(kept.map(rename)) };
  }
}
