// The kinds of guess, from the cheapest to the dearest.

import { le, mod, plus } from '../../logic/arithmetic';
import { not, or } from '../../logic/boolean';
import { size } from '../../logic/builtins';
import { equal } from '../../logic/structures';
import { FALSE, int, subterms, type Term, TRUE } from '../../logic/term';
import { isInteger, typeName } from '../../logic/types';
import { hasFunctions } from '../../solver/query';
import { Accelerator } from './acceleration';
import {
  allNumbers,
  atomsIn,
  type CutPoint,
  fixedNumbers,
  isSmall,
  moves,
  movingNumbers,
  type SampleSet,
  survives,
  thinned,
  withSamples,
} from './cut-point';
import { fitEquations, fitFunction, type Monomial, monomials, triangular } from './equations';
import { congruences, fewValues, linearGuesses, proportions, steps } from './intervals';
import {
  applicationsAt,
  applicationVariants,
  clauses,
  flagMeanings,
  keptPreconditions,
  positionsIn,
  runningExtremes,
  sameRemainders,
  standIns,
  weakenings,
  witnessed,
} from './mutations';
import { powerGuesses } from './powers';
import { isLinear } from './prune';
import { RangeGuesser } from './ranges';
import { type Demand, type Requirements, requirementsAt } from './requirements';

const MOST_ATOMS = 40;
const MOST_OF_A_KIND = 40;
const MOST_APPLICATIONS = 24;
const MOST_EQUATIONS = 6;
const MOST_APPLIED_SAMPLES = 90;
const MOST_POSITIONS = 6;
const MOST_PER_FLAG = 6;
const MOST_CASES = 6;

/** Such an equation mostly says no more than that the factor is 0 in most samples. */
function hasCommonFactor({ args: [polynomial, constant] }: Term): boolean {
  if (polynomial?.op === 'product') return constant === int(0);
  if (polynomial?.op !== 'sum' || constant !== int(0)) return false;
  const [first, ...others] = polynomial.args.map((part) => (part.op === 'product' ? part.args : [part]));
  return first.some((factor) => others.every((factors) => factors.includes(factor)));
}

function goTogether(first: Term, second: Term): boolean {
  const isAlike = first.op === 'apply' && second.op === 'apply' && first.definition === second.definition;
  if (!isAlike || first.args.length !== 1) return false;
  const [[a], [b]] = [first.args, second.args];
  return isInteger(a.sort) ? b === plus(a, 1) : a.id < b.id;
}

export class Guesser {
  private required: Requirements = { claims: [], guarded: new Map() };
  /** The tests that the program makes, as far as they can be said here. */
  readonly tests: readonly Term[];
  readonly accelerator: Accelerator;
  /** The values that a turn or a call passes on. */
  private readonly updates: readonly Term[];

  constructor(
    readonly point: CutPoint,
    private readonly constants: readonly bigint[],
  ) {
    const { outline, cut, moving } = point;
    this.accelerator = new Accelerator(point);
    const reaches = [
      ...cut.established.toReversed(),
      ...outline.program.cuts.flatMap(({ established }) => established),
      ...outline.safety,
    ].map(({ reach }) => reach);
    const updates = cut.established.flatMap(({ instantiate }) => moving.map(instantiate));
    this.updates = updates
      .filter(isSmall)
      .flatMap((update) => subterms([update]).filter(({ op, loose }) => op === 'store' && loose.length === 0))
      .flatMap((update) => point.express(update));
    this.tests = [
      ...new Set(
        atomsIn([...reaches, ...updates])
          .slice(0, 400)
          .filter(isSmall)
          .flatMap((atom) => point.express(atom))
          // In other symbols the same comparison may come out negated.
          .map((test) => (test.op === 'not' ? test.args[0] : test)),
      ),
    ]
      .filter(({ op }) => op !== 'bool')
      .slice(0, MOST_ATOMS);
  }

  /** `given` are further claims, in the symbols of the point. */
  demand(demands: readonly Demand[], given: readonly Term[]): void {
    const { claims, guarded } = requirementsAt(this.point, demands);
    this.required = { claims: [...given, ...claims], guarded };
  }

  /** Forgets the requirements that are met already, whose weakenings would only crowd out others. */
  forget(isMet: (claim: Term) => boolean): void {
    this.required = { ...this.required, claims: this.required.claims.filter((claim) => !isMet(claim)) };
  }

  private sifted(guesses: readonly Term[], seen: SampleSet = this.point): Term[] {
    const kept: Term[] = [];
    for (const guess of new Set(guesses)) {
      if (
        kept.length < MOST_OF_A_KIND &&
        guess !== TRUE &&
        (guess === FALSE || moves(seen, guess)) &&
        survives(seen, guess)
      )
        kept.push(guess);
    }
    return kept;
  }

  private get atoms(): Term[] {
    return [...new Set([...this.tests, ...atomsIn(this.required.claims)])];
  }

  /** The required claims that are not linear. One that only puts a condition on another is left out. */
  private get shapes(): Term[] {
    const { claims } = this.required;
    const isConditional = ({ op, args }: Term): boolean =>
      op === 'or' && args.some((option) => option.op === 'forall' && claims.includes(option));
    return claims.filter((claim) => !isLinear(claim) && !isConditional(claim));
  }

  /** Those that come straight from what is required later. */
  private directed(): Term[] {
    const { point } = this;
    return this.sifted(weakenings(point, point, this.shapes, this.tests)).map((guess) => witnessed(point, guess));
  }

  /** Each required claim as it stands, or if the samples break that, under the tests that lead to it. */
  private stated(): Term[] {
    const { claims, guarded } = this.required;
    const stated = claims.map((claim) => (survives(this.point, claim) ? claim : (guarded.get(claim) ?? claim)));
    return this.sifted(stated.filter((claim) => !isLinear(claim)));
  }

  /** Guesses that hold wherever `condition` does, and not everywhere. */
  private under(condition: Term, guess: (seen: SampleSet) => Term[]): Term[] {
    const { point } = this;
    const { estimator } = point;
    const samples = point.samples.filter((sample) => estimator.value(condition, sample) === true);
    if (samples.length === 0 || samples.length === point.samples.length) return [];
    return guess(withSamples(point, samples))
      .filter((each) => !survives(point, each))
      .map((each) => or(not(condition), each))
      .filter((each) => each !== TRUE);
  }

  linear(): Term[] {
    const { point, constants } = this;
    const atoms = this.atoms.filter(isLinear);
    const unreached = point.samples.length === 0 ? [FALSE] : [];
    const afterATurn =
      point.cut.role === 'invariant'
        ? this.under(not(point.untouched), (seen) => linearGuesses(seen, atoms, constants))
        : [];
    const data = [...point.moving, ...point.fixed].filter(({ sort }) => sort.kind === 'data');
    const amongData = data.flatMap((a, at) =>
      data
        .slice(at + 1)
        .filter((b) => b.sort === a.sort && point.moving.includes(a))
        .flatMap((b) => [equal(a, b), le(size(a), size(b))]),
    );
    return [
      ...unreached,
      ...linearGuesses(point, atoms, constants),
      ...this.sifted([...this.required.claims, ...this.required.guarded.values()].filter(isLinear)),
      ...this.sifted(amongData),
      ...afterATurn.slice(0, 2 * MOST_OF_A_KIND),
    ];
  }

  private polynomials(seen: SampleSet, degree: number): Term[] {
    const numbers = allNumbers(seen);
    return triangular(
      seen,
      fitEquations(seen, numbers, monomials(numbers.length, degree)).filter((equation) => !isLinear(equation)),
    ).filter(isSmall);
  }

  /** Equations in which one or two applications of the needed functions stand beside the variables. */
  private applications(whole: SampleSet): Term[] {
    const { point } = this;
    const offered = applicationVariants(point, this.required.claims).filter(({ sort }) => isInteger(sort));
    // Long runs give most of the samples, and in those a recursive function is often too costly to work out.
    const cheap = thinned(whole, offered.length === 0 ? 1 : 3 * MOST_APPLIED_SAMPLES).samples.filter((sample) =>
      offered.slice(0, 2).every((term) => point.estimator.value(term, sample) !== undefined),
    );
    const seen = thinned(withSamples(whole, cheap), MOST_APPLIED_SAMPLES);
    const numbers = allNumbers(point);
    const isKnown = (term: Term): boolean => {
      const values = seen.samples.map((sample) => point.estimator.value(term, sample));
      const known = values.filter((value) => value !== undefined);
      return known.length >= values.length / 2 && (new Set(known).size > 1 || !moves(point, term));
    };
    const variants = offered.filter(isKnown);
    const settled = variants.filter((variant) => !moves(point, variant) && point.cut.role !== 'post').slice(0, 4);
    const fitWith = (own: readonly Term[]): Term[] => {
      const features = [...numbers, ...own];
      const scaled = own.flatMap((_, at) => numbers.map((_number, factor): Monomial => [factor, numbers.length + at]));
      const squares = [...monomials(numbers.length, 2)].slice(numbers.length);
      return fitEquations(seen, features, [
        ...monomials(features.length, 1),
        ...scaled,
        ...(numbers.length < 6 ? squares : []),
      ]);
    };
    const found: Term[] = [];
    const others = variants.filter((variant) => !settled.includes(variant)).slice(0, MOST_APPLICATIONS);
    // Two are needed at once where one value is moved into another, or a function calls itself twice.
    const couples = others.flatMap((first) =>
      others.filter((second) => goTogether(first, second)).map((second) => [first, second]),
    );
    for (const more of [[], ...others.map((variant) => [variant]), ...couples]) {
      if (more.length === 2 && found.length > 0) break;
      const own = [...settled, ...more];
      const equations = (own.length === 0 ? [] : fitWith(own)).filter(
        (equation) =>
          subterms([equation]).includes(own.at(-1) as Term) && isSmall(equation) && !hasCommonFactor(equation),
      );
      const [simplest] = equations.sort((a, b) => subterms([a]).length - subterms([b]).length);
      // With many terms it is most likely an accident of the few values that the function takes on small samples.
      if (simplest && subterms([simplest]).filter(({ op }) => op === 'product').length <= 2) found.push(simplest);
    }
    return found;
  }

  /** That a variable holds the value of a function near the counters, or that two values that are not numbers are equal. */
  private equalApplications(): Term[] {
    const { point, required } = this;
    const variants = applicationVariants(point, required.claims)
      .filter(({ sort }) => !isInteger(sort))
      .slice(0, MOST_APPLICATIONS);
    const others = [...variants.filter((variant) => !moves(point, variant)), ...point.moving];
    const near = standIns(positionsIn(point, [...point.moving, ...point.fixed]).slice(0, MOST_POSITIONS), int(0));
    const entries = near
      .flatMap((at) => applicationsAt(required.claims, at, near))
      .filter(({ args }) => args.length > 2);
    return [...variants, ...entries].flatMap((variant) =>
      others.filter(({ sort }) => typeName(sort) === typeName(variant.sort)).map((other) => equal(variant, other)),
    );
  }

  /** What loops over arrays have done so far, in closed form. */
  accelerated(): Term[] {
    const { point, accelerator, constants } = this;
    if (point.cut.role !== 'invariant') return [];
    const fitted = (seen: SampleSet): Term[] =>
      movingNumbers(seen).flatMap((number) => {
        const inputs = [...fixedNumbers(seen), ...accelerator.counters];
        return inputs.includes(number) || number.op === 'length' ? [] : (fitFunction(seen, inputs, number) ?? []);
      });
    const afterATurn = (guess: (seen: SampleSet) => Term[]): Term[] => [
      ...guess(point),
      ...this.under(not(point.untouched), guess),
    ];
    const closed = afterATurn(fitted);
    const loose =
      closed.length > 0
        ? []
        : [...accelerator.totals(), ...afterATurn((seen) => proportions(seen, accelerator.counters, constants))];
    return [...accelerator.ranges(), ...accelerator.arrays(), ...closed, ...loose].filter(
      (guess) => guess !== TRUE && survives(point, guess),
    );
  }

  /** The likeliest guesses, which the cuts before this one must in turn provide for. */
  get expected(): Term[] {
    return [...this.sifted(this.applications(this.point)).slice(0, 3), ...this.directed()].slice(0, 12);
  }

  /** Polynomials, functions and quantifiers, in ranks. Each further guess slows every query, so the likeliest go first. */
  shaped(closedForms: readonly Term[]): Term[][] {
    const { point, required, accelerator } = this;
    const numbers = allNumbers(point);
    const claimed = subterms(point.outline.safety.flatMap(({ reach, claim }) => [reach, claim]));
    const [isOnArrays, multiplies] = ['index', 'product'].map((op) => claimed.some((part) => part.op === op));
    const isNonLinear = claimed.some(({ op }) => ['product', 'div', 'mod', 'apply'].includes(op));
    const degree = !isNonLinear ? 2 : numbers.length <= 3 ? 6 : numbers.length <= 5 ? 4 : 3;
    const parities = numbers.map((number) => equal(mod(number, int(2)), int(0)));
    const isPast = (array: Term): boolean =>
      ['start', 'entry'].includes(point.outline.task.vocabulary.standsFor(array)?.tense ?? '');
    const code = [...required.claims, ...this.tests, ...this.updates];
    const ranges = new RangeGuesser(point, code).guesses(isPast);
    const likeliest = (seen: SampleSet): Term[] => new RangeGuesser(seen, code).guesses(isPast).slice(0, 2).flat();
    const flagged = (isOnArrays ? this.flags : []).flatMap((flag) =>
      this.under(flag, likeliest).slice(0, MOST_PER_FLAG),
    );
    const directed = this.directed();
    const stated = this.stated();
    const oneTurnOn = directed
      .filter(({ op }) => op === 'forall')
      .flatMap((guess) => accelerator.oneTurnEarlier(guess));
    return [
      [
        ...directed,
        ...stated.filter((claim) => subterms([claim]).every(({ op }) => op !== 'forall' && op !== 'exists')),
        ...this.sifted(keptPreconditions(point)),
        ...this.sifted(subterms(required.claims).some(({ op }) => op === 'apply') ? accelerator.totals() : []),
        ...this.sifted(sameRemainders(point, required.claims)),
        ...this.sifted(this.equalApplications()),
        ...this.sifted(this.applications(point)).slice(0, 2 * MOST_EQUATIONS),
        ...this.sifted(isOnArrays && !multiplies ? [] : this.polynomials(point, degree)).slice(0, MOST_EQUATIONS),
        ...this.sifted(flagMeanings(point, [...this.atoms, ...parities])),
        ...runningExtremes(point, required.claims, accelerator.counters),
        ...this.sifted(ranges[0]),
        ...closedForms.filter((form) => !hasFunctions([form])),
      ],
      [...this.sifted(ranges[1]), ...(isOnArrays ? flagged : powerGuesses(point, accelerator.counters))],
      [...stated, ...closedForms, ...this.sifted(ranges[2]), ...this.sifted(oneTurnOn.slice(0, 2))],
    ];
  }

  /** The tests and flags that come out both ways, with each outcome, and that the loop has begun. */
  private get outcomes(): Term[] {
    const { point } = this;
    const flags = [...point.moving, ...point.fixed].filter(({ sort }) => sort.kind === 'bool');
    const conditions = [...new Set([...flags, ...this.atoms.filter(isLinear)])]
      .filter((atom) => !survives(point, atom) && !survives(point, not(atom)))
      .slice(0, MOST_CASES);
    return [
      ...conditions.flatMap((atom) => [atom, not(atom)]),
      ...(point.cut.role === 'invariant' ? [not(point.untouched)] : []),
    ];
  }

  /** The outcomes of boolean variables, and of numbers that are used as such. */
  private get flags(): Term[] {
    const { point, accelerator } = this;
    const numbers = movingNumbers(point).filter((number) => !accelerator.counters.includes(number));
    return this.outcomes.filter((outcome) => {
      const atom = outcome.op === 'not' ? outcome.args[0] : outcome;
      return atom.op === 'var' || (atom.op === 'eq' && numbers.includes(atom.args[0]));
    });
  }

  /** That each number stays within a multiple of each other one. */
  ratios(): Term[] {
    return proportions(this.point, movingNumbers(this.point), this.constants);
  }

  /** Linear guesses for each outcome of a test, and for each value of a number that `known` confines to a few. */
  phases(known: readonly Term[]): Term[] {
    const { point, constants } = this;
    const atoms = this.atoms.filter(isLinear);
    const values = allNumbers(point).flatMap((number) =>
      fewValues(number, known).map((value) => equal(number, int(value))),
    );
    const exactly = (seen: SampleSet): Term[] => [...fitEquations(seen, allNumbers(seen)), ...congruences(seen)];
    const pairs = clauses(atoms.slice(0, 16)).filter(
      ({ op, args }) => op === 'or' && !args.some((literal) => survives(point, literal)),
    );
    return [
      ...this.outcomes.flatMap((outcome) =>
        this.under(outcome, (seen) => linearGuesses(seen, atoms, constants)).slice(0, MOST_OF_A_KIND),
      ),
      ...values.slice(0, 2 * MOST_OF_A_KIND).flatMap((value) => this.under(value, exactly)),
      ...this.sifted(pairs),
      ...(point.cut.role === 'post' && values.length === 0 ? steps(point) : []),
    ];
  }

  /** Polynomials, functions and quantifiers that hold only in one case. */
  cases(): Term[] {
    const inCase = (seen: SampleSet): Term[] => [
      ...this.sifted(weakenings(this.point, seen, this.shapes, this.tests), seen).slice(0, 6),
      ...this.sifted(this.applications(seen), seen).slice(0, 4),
      ...this.polynomials(seen, 2).slice(0, 3),
    ];
    return this.outcomes.flatMap((outcome) => this.under(outcome, inCase));
  }
}
