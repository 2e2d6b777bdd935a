import type { Variable } from '../../core/core';
import { all } from '../../logic/boolean';
import type { Estimator, Sample } from '../../logic/estimate';
import { equal, length } from '../../logic/structures';
import { substitution } from '../../logic/substitute';
import { freeVariables, subterms, type Term, type Var } from '../../logic/term';
import { isInteger } from '../../logic/types';
import type { Cut } from '../../semantics/predicates/cuts';
import type { Tense } from '../../semantics/predicates/vocabulary';
import type { ProofOutline } from '../proving/checker';

/** What guesses are made from: the states seen at one place, and the symbols that describe them. */
export interface Scene {
  /** The symbols that differ from one visit to the next. A guess about the others alone is of no use. */
  readonly moving: readonly Var[];
  readonly fixed: readonly Var[];
  readonly samples: readonly Sample[];
  readonly estimator: Estimator;
}

const MOST_SYMBOLS = 12;
const MOST_DEAR_SAMPLES = 130;

/** The integers among the symbols, and the lengths of the arrays. */
export function numbersOf(symbols: readonly Term[]): Term[] {
  return symbols.flatMap((symbol) =>
    isInteger(symbol.sort) ? [symbol] : symbol.sort.kind === 'array' ? [length(symbol)] : [],
  );
}

export function moves({ moving }: Scene, term: Term): boolean {
  return freeVariables(term).some((symbol) => moving.includes(symbol));
}

/** With at most `most` samples, evenly spread. */
export function thinned({ moving, fixed, estimator, samples }: Scene, most: number): Scene {
  const every = Math.ceil(samples.length / most);
  return { moving, fixed, estimator, samples: every > 1 ? samples.filter((_, at) => at % every === 0) : samples };
}

/** Whether no sample shows the guess to be false. */
export function survives(scene: Scene, guess: Term): boolean {
  const isDear = subterms([guess]).some(
    ({ op }) => op === 'forall' || op === 'exists' || op === 'apply' || op === 'perm',
  );
  return (isDear ? thinned(scene, MOST_DEAR_SAMPLES) : scene).samples.every(
    (sample) => scene.estimator.value(guess, sample) !== false,
  );
}

/** The comparisons, tests and boolean variables in some formulas, outside their quantifiers. */
export function atomsIn(formulas: readonly Term[]): Term[] {
  return subterms(formulas).filter(
    ({ op, sort, args, loose }) =>
      loose.length === 0 &&
      sort.kind === 'bool' &&
      (op === 'le' || op === 'is' || op === 'var' || (op === 'eq' && args[0].sort.kind !== 'bool')),
  );
}

/** A cut, seen as a scene. */
export class Site implements Scene {
  readonly moving: readonly Var[];
  readonly fixed: readonly Var[];
  /** For a loop: what each moving symbol was on entry, in the symbols of this site if it can be said. */
  readonly entryOf = new Map<Var, Term>();
  private readonly abstractions: readonly ((term: Term) => Term)[];

  /** `used` has every variable of the outline that anything depends on. */
  constructor(
    readonly outline: ProofOutline,
    readonly cut: Cut,
    readonly samples: readonly Sample[],
    readonly estimator: Estimator,
    used: ReadonlySet<Term>,
  ) {
    const { vocabulary, problem } = outline.task;
    const symbols = (variables: readonly Variable[], tense: Tense): Var[] =>
      variables.map((variable) => vocabulary.symbol(variable, tense));
    const { effects } = outline.program;
    const assigned = effects.assigned(problem.program);
    const own = effects.mentioned('kind' in cut.owner ? cut.owner : cut.owner.body);
    const ownFirst = cut.variables.toSorted((a, b) => Number(own.has(b)) - Number(own.has(a)));
    const varies = (variable: Variable): boolean =>
      cut.role === 'pre' ? variable.scope === 'local' || assigned.has(variable) : cut.changed.includes(variable);
    const isUsed = (symbol: Var): boolean => cut.assumed.some(({ instantiate }) => used.has(instantiate(symbol)));
    this.moving = symbols(ownFirst.filter(varies), cut.role === 'post' ? 'after' : 'now')
      .filter(isUsed)
      .slice(0, MOST_SYMBOLS);
    const first =
      cut.role === 'post'
        ? []
        : symbols(
            problem.alphabet.filter((variable) => assigned.has(variable)),
            'start',
          ).filter((symbol) => used.has(symbol));
    const present = symbols(
      ownFirst.filter((variable) => cut.role === 'post' || !varies(variable)),
      'now',
    );
    const onEntry =
      cut.role === 'invariant'
        ? this.moving.map((symbol) => vocabulary.symbol(vocabulary.standsFor(symbol)?.variable as Variable, 'entry'))
        : [];
    this.fixed =
      cut.role === 'invariant' ? this.distinct([...present, ...first, ...onEntry], used) : [...present, ...first];
    // A procedure's own tests are seen from its exit, not from its calls.
    this.abstractions = [...cut.assumed, ...(cut.role === 'post' ? cut.established : [])].map(({ instantiate }) => {
      const meant = [...this.moving, ...this.fixed].map((symbol): [Term, Term] => [instantiate(symbol), symbol]);
      return substitution(new Map(meant.filter(([term]) => term.op !== 'int' && term.op !== 'bool').reverse()));
    });
    for (const [at, symbol] of onEntry.entries())
      this.entryOf.set(this.moving[at], this.express(cut.assumed[0].instantiate(symbol))[0] ?? symbol);
  }

  /** Leaves out constants, repeats, and values that nothing depends on. */
  private distinct(symbols: readonly Var[], used: ReadonlySet<Term>): Var[] {
    const { instantiate } = this.cut.assumed[0];
    const byValue = new Map<Term, Var>();
    const named = new Set(symbols.map(instantiate));
    for (const symbol of symbols) {
      const value = instantiate(symbol);
      const isDerived =
        this.outline.task.vocabulary.standsFor(symbol)?.tense === 'entry' &&
        (value.op === 'sum' || value.op === 'length') &&
        freeVariables(value).every((each) => named.has(each));
      if (!isDerived && freeVariables(value).some((each) => used.has(each)) && !byValue.has(value))
        byValue.set(value, symbol);
    }
    return [...byValue.values()].slice(0, MOST_SYMBOLS);
  }

  /** A term of the outline in the symbols of this site, in each way that it can be said. */
  express(term: Term): Term[] {
    return [...new Set(this.abstractions.map((abstract) => abstract(term)))].filter((each) =>
      this.outline.fits(this.cut, each),
    );
  }

  /** That the loop has changed nothing yet. */
  get untouched(): Term {
    return all(
      [...this.entryOf].filter(([{ sort }]) => sort.kind !== 'array').map(([symbol, value]) => equal(symbol, value)),
    );
  }
}

/** The variables that some obligation or some test depends on, also by way of later turns. */
export function usedVariables(outline: ProofOutline): Set<Term> {
  const { vocabulary } = outline.task;
  const { cuts } = outline.program;
  const seen = new Set<Term>();
  subterms(
    [
      ...outline.safety.flatMap(({ reach, claim }) => [reach, claim]),
      ...cuts.flatMap(({ established }) => established.map(({ reach }) => reach)),
    ],
    seen,
  );
  for (let before = -1; before < seen.size; ) {
    before = seen.size;
    for (const { role, variables, changed, assumed, established } of cuts) {
      for (const variable of role === 'pre' ? variables : changed) {
        const symbol = vocabulary.symbol(variable, role === 'post' ? 'after' : 'now');
        if (assumed.some(({ instantiate }) => seen.has(instantiate(symbol))))
          subterms(
            established.map(({ instantiate }) => instantiate(symbol)),
            seen,
          );
      }
    }
  }
  return seen;
}
