// A cut as the guessers see it: the symbols that matter there, and the states that runs had there.
import type { Loop, Variable } from '../../core/core';
import { ownExprs, statementsIn } from '../../core/walk';
import { all } from '../../logic/boolean';
import type { Estimator, Sample } from '../../logic/estimate';
import { equal, index, length } from '../../logic/structures';
import { substitute, substitution } from '../../logic/substitute';
import { freeVariables, subterms, type Term, type Var } from '../../logic/term';
import { isInteger } from '../../logic/types';
import type { Cut } from '../../semantics/predicates/cuts';
import type { Tense } from '../../semantics/predicates/vocabulary';
import type { ProofOutline } from '../proving/checker';

/** What guesses are made from: the states seen at one place, and the symbols that describe them. */
export interface SampleSet {
  /** The symbols that differ from one visit to the next. A guess about the others alone is of no use. */
  readonly moving: readonly Var[];
  readonly fixed: readonly Var[];
  /** Elements of arrays at indices that stay the same. They are treated as variables. */
  readonly cells?: readonly Term[];
  /** The lengths of the moving arrays that are only ever updated in place. */
  readonly steadyLengths?: readonly Term[];
  readonly samples: readonly Sample[];
  readonly estimator: Estimator;
}

const MOST_SYMBOLS = 12;
const MOST_CELLS = 4;
const MOST_DEAR_SAMPLES = 130;
const LARGEST_GUESS = 120;

export function isSmall(term: Term): boolean {
  return subterms([term]).length <= LARGEST_GUESS;
}

/** The integers among the symbols, and the lengths of the arrays. */
export function numbersOf(symbols: readonly Term[]): Term[] {
  return symbols.flatMap((symbol) =>
    isInteger(symbol.sort) ? [symbol] : symbol.sort.kind === 'array' ? [length(symbol)] : [],
  );
}

export function moves({ moving }: SampleSet, term: Term): boolean {
  return freeVariables(term).some((symbol) => moving.includes(symbol));
}

function changes(seen: SampleSet, number: Term): boolean {
  return moves(seen, number) && !seen.steadyLengths?.includes(number);
}

/** Leaves out each length that is always the same, or always equal to an earlier number. */
function withoutKnownLengths({ samples, estimator }: SampleSet, numbers: readonly Term[]): Term[] {
  if (samples.length === 0 || numbers.every(({ op }) => op !== 'length')) return [...numbers];
  const ordered = numbers.toSorted((a, b) => Number(a.op === 'length') - Number(b.op === 'length'));
  const columns = ordered.map((number) => samples.map((sample) => estimator.value(number, sample)));
  const isKnown = (own: readonly unknown[], at: number): boolean =>
    own.every((value) => value === own[0]) ||
    columns.slice(0, at).some((other) => other.every((value, row) => value === own[row]));
  return numbers.filter(
    (number) => number.op !== 'length' || !isKnown(columns[ordered.indexOf(number)], ordered.indexOf(number)),
  );
}

export function movingNumbers(seen: SampleSet): Term[] {
  return [...numbersOf(seen.moving), ...(seen.cells ?? [])].filter((number) => changes(seen, number));
}

export function fixedNumbers(seen: SampleSet): Term[] {
  const numbers = [...numbersOf([...seen.fixed, ...seen.moving]), ...(seen.cells ?? [])];
  return withoutKnownLengths(
    seen,
    numbers.filter((number) => !changes(seen, number)),
  );
}

export function allNumbers(seen: SampleSet): Term[] {
  return [...fixedNumbers(seen), ...movingNumbers(seen)];
}

export function withSamples(
  { moving, fixed, cells, steadyLengths, estimator }: SampleSet,
  samples: readonly Sample[],
): SampleSet {
  return { moving, fixed, cells, steadyLengths, estimator, samples };
}

/** With at most `most` samples, evenly spread. */
export function thinned(seen: SampleSet, most: number): SampleSet {
  const every = Math.ceil(seen.samples.length / most);
  return every > 1
    ? withSamples(
        seen,
        seen.samples.filter((_, at) => at % every === 0),
      )
    : seen;
}

/** Whether no sample shows the guess to be false. */
export function survives(seen: SampleSet, guess: Term): boolean {
  const isDear = subterms([guess]).some(
    ({ op }) => op === 'forall' || op === 'exists' || op === 'apply' || op === 'perm',
  );
  return (isDear ? thinned(seen, MOST_DEAR_SAMPLES) : seen).samples.every(
    (sample) => seen.estimator.value(guess, sample) !== false,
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

export class CutPoint implements SampleSet {
  readonly moving: readonly Var[];
  readonly fixed: readonly Var[];
  readonly cells: readonly Term[];
  readonly steadyLengths: readonly Term[];
  /** The sampler fills this. */
  samples: readonly Sample[] = [];
  /** For a loop: what each moving symbol was on entry, in the symbols of this point if it can be said. */
  readonly entryOf = new Map<Var, Term>();
  private readonly abstractions: readonly ((term: Term) => Term)[];

  /** `used` has every variable of the outline that anything depends on. */
  constructor(
    readonly outline: ProofOutline,
    readonly cut: Cut,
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
    const replaced = 'kind' in cut.owner ? effects.replaced(cut.owner) : undefined;
    const inPlace = cut.changed.filter(
      (variable) => variable.type.kind === 'array' && replaced?.has(variable) === false,
    );
    this.steadyLengths = symbols(inPlace, 'now').map(length);
    this.cells = 'kind' in cut.owner ? this.cellsOf(cut.owner) : [];
  }

  /** The elements that the loop uses as accumulators, with their values on entry, and those that it reads beside them. */
  private cellsOf(loop: Loop): Term[] {
    const { vocabulary } = this.outline.task;
    const changed: Term[] = this.cut.changed.map((variable) => vocabulary.symbol(variable));
    const isCell = (cell: Term): boolean =>
      cell.op === 'index' &&
      isInteger(cell.sort) &&
      this.outline.fits(this.cut, cell) &&
      !freeVariables(cell.args[1]).some((symbol) => changed.includes(symbol));
    const statements = statementsIn(loop);
    const written = statements
      .flatMap((each) => (each.kind === 'assign' ? each.targets : []))
      .filter(({ indices }) => indices.length === 1)
      .map(({ variable, indices }) => index(vocabulary.symbol(variable), vocabulary.meaning(indices[0]).value))
      .filter((cell) => isCell(cell) && moves(this, cell));
    const read = subterms(statements.flatMap(ownExprs).map((expr) => vocabulary.meaning(expr).value)).filter(
      (cell) => isCell(cell) && !moves(this, cell) && (written.length > 0 || cell.args[1].op === 'int'),
    );
    return [...new Set([...written, ...written.map((cell) => this.onEntry(cell)).filter(isCell), ...read])].slice(
      0,
      MOST_CELLS,
    );
  }

  /** For a loop: the value that the term had when the loop was reached. */
  onEntry(term: Term): Term {
    const { instantiate } = this.cut.established[0];
    const known = this.express(instantiate(term)).find((value) => !moves(this, value));
    return known ?? substitute(term, this.entryOf);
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

  /** A term of the outline in the symbols of this point, in each way that it can be said. */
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
      // The precondition may name the place at which a search must stop.
      ...subterms([outline.admits]).flatMap(({ op, args }) => (op === 'index' ? [args[1]] : [])),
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
