// Path conditions for a search whose control is explicit and whose data is symbolic.
import { all, conjuncts, not } from '../../logic/boolean';
import { equal } from '../../logic/structures';
import { pairUp, substitution } from '../../logic/substitute';
import { FALSE, subterms, type Term, TRUE, type Var, variable } from '../../logic/term';
import type { Solver } from '../../solver/solver';
import { bearingOn, fewValuesOf, isSimple, symbolsOf, tidied } from '../search/symbols';

/** The conjuncts of a path condition, in one fixed order. */
export type Facts = readonly Term[];

/** Values, with what is known of their symbols. */
export interface Case {
  readonly values: readonly Term[];
  readonly facts: Facts;
}

const WORK = 250;
const MOST_CASES = 16n;
const MOST_CHOSEN = 2;
const TANGLING: readonly Term['op'][] = ['div', 'mod', 'product', 'ite', 'apply'];

function sorted(facts: readonly Term[]): Facts {
  return facts.toSorted((a, b) => a.id - b.id);
}

/** Keeps path conditions small and canonical. Whatever it cannot decide, it takes to be possible. */
export class Conditions {
  private readonly given: Facts;
  private readonly tangles = new Map<Term, readonly Var[]>();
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
      this.answers.get(question) ?? this.solver.solve({ facts: [question], work: WORK }).status !== 'unsat';
    this.answers.set(question, answer);
    return answer;
  }

  /** The facts with the guard, unless they are shown to clash. */
  narrowed(facts: Facts, guard: Term): Facts | undefined {
    const more = this.extend(facts, guard);
    return more && (more === facts || this.possible(more, guard)) ? more : undefined;
  }

  /** A case for each way in which the tests can fall. */
  splitBy(whole: Case, [test, ...others]: readonly Term[]): Case[] {
    if (!test) return [whole];
    const [yes, no] = [test, not(test)].map((fact) => this.narrowed(whole.facts, fact));
    const cases = yes && no ? [yes, no].map((facts) => ({ ...whole, facts })) : [whole];
    return cases.flatMap((each) => this.splitBy(each, others));
  }

  /** The symbols in those parts of a value that the builders cannot simplify, and that would pile up in a loop. */
  private tangledIn(value: Term): readonly Var[] {
    if (value.args.length === 0) return [];
    let symbols = this.tangles.get(value);
    if (!symbols) {
      const parts = subterms([value]).flatMap((part) =>
        part.op === 'store' || part.op === 'index' ? [part.args[1]] : TANGLING.includes(part.op) ? [part] : [],
      );
      symbols = [...new Set(parts.flatMap(symbolsOf))];
      this.tangles.set(value, symbols);
    }
    return symbols;
  }

  /**
   * Splits by each symbol that has few values and would pile up, so that a program with few states has few nodes.
   * With `exact` it splits by chosen values too, since only a cycle of single states shows that a run need not end.
   */
  cases(whole: Case, exact: boolean): Case[] {
    const { values, facts } = whole;
    const live = this.looseIn(values);
    const gone = this.looseIn(facts.filter((fact) => !isSimple(fact))).filter((symbol) => !live.includes(symbol));
    const chosen = exact && live.length <= MOST_CHOSEN ? live : [];
    for (const symbol of new Set([...values.flatMap((value) => this.tangledIn(value)), ...gone, ...chosen])) {
      const split = fewValuesOf(symbol, [...this.given, ...facts], MOST_CASES)?.flatMap((value) => {
        const assign = substitution(pairUp([symbol], [value]));
        const rest = conjuncts(all(facts.map(assign)));
        if (rest.includes(FALSE)) return [];
        const known = this.extend(sorted(rest), this.fixed.has(symbol) ? equal(symbol, value) : TRUE);
        return known ? this.cases({ values: values.map(assign), facts: known }, exact) : [];
      });
      if (split) return split;
    }
    return [whole];
  }

  /** The symbols that are not fixed, in order of appearance. */
  looseIn(terms: readonly Term[]): Var[] {
    return [...new Set(terms.flatMap((term) => symbolsOf(term)).filter((symbol) => !this.fixed.has(symbol)))];
  }

  /**
   * Names the loose symbols in order, so that states which differ only in those names are one. It drops the facts about
   * symbols that no longer matter if they can plainly be met, and with `forget` also if not, which can only add runs.
   */
  canonical({ values: untidy, facts }: Case, forget: boolean): Case {
    const values = untidy.map(tidied);
    if (this.looseIn([...values, ...facts]).length === 0) return { values, facts };
    const live = bearingOn([...this.fixed, ...this.looseIn(values)], facts);
    const kept = forget || facts.every((fact) => live.includes(fact) || isSimple(fact)) ? live : facts;
    const symbols = this.looseIn([...values, ...kept]);
    const names = symbols.map(({ sort }, at) => variable(`value!held${at}`, sort));
    const rename = substitution(pairUp(symbols, names));
    return { values: values.map(rename), facts: sorted(kept.map(rename)) };
  }
}
