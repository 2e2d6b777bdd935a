// Path conditions for a search whose control is explicit and whose data is symbolic.
import { all, conjuncts, not } from '../../logic/boolean';
import { pairUp, substitution } from '../../logic/substitute';
import { FALSE, freeVariables, type Term, TRUE, type Var, variable } from '../../logic/term';
import { isInteger } from '../../logic/types';
import type { Solver } from '../../solver/solver';

/** The conjuncts of a path condition, in one fixed order. */
export type Facts = readonly Term[];

const MILLISECONDS = 250;

function sorted(facts: readonly Term[]): Facts {
  return facts.toSorted((a, b) => a.id - b.id);
}

/** A variable, or a fixed part of one. */
function isPlace({ op, args }: Term): boolean {
  return op === 'var' || ((op === 'field' || (op === 'index' && args[1].op === 'int')) && isPlace(args[0]));
}

/** Such facts can only clash in ways that `all` sees. */
function isSimple(fact: Term): boolean {
  const atom = fact.op === 'not' ? fact.args[0] : fact;
  if (atom.op === 'is') return atom.tag.type.constructors.length === 2 && isPlace(atom.args[0]);
  if (atom.op === 'le' || atom.op === 'eq') return isInteger(atom.args[0].sort) && isPlace(atom.args[0]);
  return isPlace(atom);
}

/** Keeps path conditions small and canonical. Whatever it cannot decide, it takes to be possible. */
export class Conditions {
  private readonly given: Facts;
  private readonly symbols = new Map<Term, readonly Var[]>();
  private readonly answers = new Map<Term, boolean>();

  /** `given` holds on every path. `fixed` are the symbols that mean the same in every state, such as initial values. */
  constructor(
    private readonly solver: Solver,
    given: Term,
    private readonly fixed: ReadonlySet<Term>,
  ) {
    this.given = conjuncts(given);
  }

  private symbolsIn(term: Term): readonly Var[] {
    const found = this.symbols.get(term) ?? freeVariables(term);
    this.symbols.set(term, found);
    return found;
  }

  /** The facts that bear on the symbols, directly or through each other. It adds their symbols to `reached`. */
  private bearingOn(reached: Set<Term>, facts: Facts): Term[] {
    const found = new Set<Term>();
    for (let size = -1; size < found.size; ) {
      size = found.size;
      for (const fact of facts) {
        const own = this.symbolsIn(fact);
        if (found.has(fact) || (own.length > 0 && !own.some((symbol) => reached.has(symbol)))) continue;
        found.add(fact);
        for (const symbol of own) reached.add(symbol);
      }
    }
    return facts.filter((fact) => found.has(fact));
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
    const slice = this.bearingOn(new Set(this.symbolsIn(guard)), [...this.given, ...facts]);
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
      ...new Set(terms.flatMap((term) => this.symbolsIn(term)).filter((symbol) => !this.fixed.has(symbol))),
    ];
    if (loose([...values, ...facts]).length === 0) return { values, facts };
    const kept = forget ? this.bearingOn(new Set([...this.fixed, ...loose(values)]), facts) : facts;
    const symbols = loose([...values, ...kept]);
    const names = symbols.map(({ sort }, at) => variable(`value!held${at}`, sort));
    const rename = substitution(pairUp(symbols, names));
    return { values: values.map(rename), facts: sorted(kept.map(rename)) };
  }
}
