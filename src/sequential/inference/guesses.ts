// The kinds of guess, from the cheapest to the dearest.
import { le, mod, plus } from '../../logic/arithmetic';
import { not, or } from '../../logic/boolean';
import { size } from '../../logic/builtins';
import { equal } from '../../logic/structures';
import { FALSE, int, subterms, type Term, TRUE } from '../../logic/term';
import { isInteger, typeName } from '../../logic/types';
import { fitEquations, type Monomial, monomials, triangular } from './equations';
import { linearGuesses, proportions } from './intervals';
import {
  applicationVariants,
  clauses,
  type Demand,
  flagMeanings,
  isSmall,
  keptPreconditions,
  type Needs,
  needsAt,
  sameRemainders,
  weakenings,
} from './needs';
import { isLinear } from './prune';
import { RangeGuesser } from './ranges';
import { atomsIn, moves, numbersOf, type Scene, type Site, survives, thinned } from './site';
import { summaries } from './summaries';

const MOST_ATOMS = 40;
const MOST_OF_A_KIND = 40;
const MOST_APPLICATIONS = 24;
const MOST_EQUATIONS = 6;
const MOST_APPLIED_SAMPLES = 90;
const MOST_CASES = 6;

/** Such an equation mostly says no more than that the factor is 0 in most samples. */
function hasCommonFactor({ args: [polynomial, constant] }: Term): boolean {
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
  private needs: Needs = { claims: [], guarded: new Map() };
  /** The tests that the program makes, as far as they can be said here. */
  readonly tests: readonly Term[];
  /** The values that a turn or a call passes on. */
  private readonly updates: readonly Term[];

  constructor(
    readonly site: Site,
    private readonly constants: readonly bigint[],
  ) {
    const { outline, cut, moving } = site;
    const reaches = [
      ...cut.established.toReversed(),
      ...outline.program.cuts.flatMap(({ established }) => established),
      ...outline.safety,
    ].map(({ reach }) => reach);
    const updates = cut.established.flatMap(({ instantiate }) => moving.map(instantiate));
    this.updates = updates
      .filter(isSmall)
      .flatMap((update) => subterms([update]).filter(({ op, loose }) => op === 'store' && loose.length === 0))
      .flatMap((update) => site.express(update));
    this.tests = [
      ...new Set(
        atomsIn([...reaches, ...updates])
          .slice(0, 400)
          .filter(isSmall)
          .flatMap((atom) => site.express(atom))
          // In other symbols the same comparison may come out negated.
          .map((test) => (test.op === 'not' ? test.args[0] : test)),
      ),
    ]
      .filter(({ op }) => op !== 'bool')
      .slice(0, MOST_ATOMS);
  }

  /** `given` are further claims, in the symbols of the site. */
  demand(demands: readonly Demand[], given: readonly Term[]): void {
    const { claims, guarded } = needsAt(this.site, demands);
    this.needs = { claims: [...given, ...claims], guarded };
  }

  /** Forgets the needs that are met already, whose weakenings would only crowd out others. */
  forget(isMet: (claim: Term) => boolean): void {
    this.needs = { ...this.needs, claims: this.needs.claims.filter((claim) => !isMet(claim)) };
  }

  private sifted(guesses: readonly Term[], scene: Scene = this.site): Term[] {
    const kept: Term[] = [];
    for (const guess of new Set(guesses)) {
      if (
        kept.length < MOST_OF_A_KIND &&
        guess !== TRUE &&
        (guess === FALSE || moves(scene, guess)) &&
        survives(scene, guess)
      )
        kept.push(guess);
    }
    return kept;
  }

  private get atoms(): Term[] {
    return [...new Set([...this.tests, ...atomsIn(this.needs.claims)])];
  }

  /** Those that come straight from what is needed later. */
  private directed(): Term[] {
    const { claims } = this.needs;
    const stated = this.sifted(this.stated().filter((claim) => !isLinear(claim)));
    const isOpen = (claim: Term): boolean =>
      !stated.includes(claim) || subterms([claim]).some(({ op }) => op === 'exists');
    return [
      ...stated,
      ...this.sifted(
        weakenings(
          this.site,
          claims.filter((claim) => !isLinear(claim) && isOpen(claim)),
          this.tests,
        ),
      ),
    ];
  }

  /** Each need as it stands, or if the samples break that, under the tests that lead to it. */
  private stated(): Term[] {
    const { claims, guarded } = this.needs;
    return claims.map((claim) => (survives(this.site, claim) ? claim : (guarded.get(claim) ?? claim)));
  }

  /** Guesses that hold wherever `condition` does, and not everywhere. */
  private under(condition: Term, guess: (scene: Scene) => Term[]): Term[] {
    const { site } = this;
    const { moving, fixed, estimator } = site;
    const samples = site.samples.filter((sample) => estimator.value(condition, sample) === true);
    if (samples.length === 0 || samples.length === site.samples.length) return [];
    return guess({ moving, fixed, estimator, samples })
      .filter((each) => !survives(site, each))
      .map((each) => or(not(condition), each))
      .filter((each) => each !== TRUE);
  }

  linear(): Term[] {
    const { site, constants } = this;
    const atoms = this.atoms.filter(isLinear);
    const unreached = site.samples.length === 0 ? [FALSE] : [];
    const afterATurn =
      site.cut.role === 'invariant'
        ? this.under(not(site.untouched), (scene) => linearGuesses(scene, atoms, constants))
        : [];
    const data = [...site.moving, ...site.fixed].filter(({ sort }) => sort.kind === 'data');
    const amongData = data.flatMap((a, at) =>
      data
        .slice(at + 1)
        .filter((b) => b.sort === a.sort && site.moving.includes(a))
        .flatMap((b) => [equal(a, b), le(size(a), size(b))]),
    );
    return [
      ...unreached,
      ...linearGuesses(site, atoms, constants),
      ...this.sifted([...this.needs.claims, ...this.needs.guarded.values()].filter(isLinear)),
      ...this.sifted(amongData),
      ...afterATurn.slice(0, 2 * MOST_OF_A_KIND),
    ];
  }

  private polynomials(scene: Scene, degree: number): Term[] {
    const numbers = numbersOf([...scene.fixed, ...scene.moving]);
    return triangular(
      scene,
      fitEquations(scene, numbers, monomials(numbers.length, degree)).filter((equation) => !isLinear(equation)),
    ).filter(isSmall);
  }

  /** Equations in which one or two applications of the needed functions stand beside the variables. */
  private applications(whole: Scene): Term[] {
    const { site } = this;
    const offered = applicationVariants(site, this.needs.claims).filter(({ sort }) => isInteger(sort));
    // Long runs give most of the samples, and in those a recursive function is often too costly to work out.
    const cheap = thinned(whole, offered.length === 0 ? 1 : 3 * MOST_APPLIED_SAMPLES).samples.filter((sample) =>
      offered.slice(0, 2).every((term) => site.estimator.value(term, sample) !== undefined),
    );
    const scene = thinned({ ...thinned(whole, 1), samples: cheap }, MOST_APPLIED_SAMPLES);
    const numbers = numbersOf([...site.fixed, ...site.moving]);
    const isKnown = (term: Term): boolean => {
      const values = scene.samples.map((sample) => site.estimator.value(term, sample));
      const known = values.filter((value) => value !== undefined);
      return known.length >= values.length / 2 && (new Set(known).size > 1 || !moves(site, term));
    };
    const variants = offered.filter(isKnown);
    const settled = variants.filter((variant) => !moves(site, variant) && site.cut.role !== 'post').slice(0, 4);
    const fitWith = (own: readonly Term[]): Term[] => {
      const features = [...numbers, ...own];
      const scaled = own.flatMap((_, at) => numbers.map((_number, factor): Monomial => [factor, numbers.length + at]));
      const squares = [...monomials(numbers.length, 2)].slice(numbers.length);
      return fitEquations(scene, features, [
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

  /** For functions whose values are not numbers: that two applications are equal, or one and a variable. */
  private equalApplications(): Term[] {
    const { site } = this;
    const variants = applicationVariants(site, this.needs.claims)
      .filter(({ sort }) => !isInteger(sort))
      .slice(0, MOST_APPLICATIONS);
    const others = [...variants.filter((variant) => !moves(site, variant)), ...site.moving];
    return variants.flatMap((variant) =>
      others.filter(({ sort }) => typeName(sort) === typeName(variant.sort)).map((other) => equal(variant, other)),
    );
  }

  /** The likeliest guesses, which the cuts before this one must in turn provide for. */
  get expected(): Term[] {
    return [...this.sifted(this.applications(this.site)).slice(0, 3), ...this.directed()].slice(0, 12);
  }

  /** Polynomials, functions and quantifiers. */
  shaped(): Term[] {
    const { site, needs } = this;
    const degree =
      numbersOf([...site.fixed, ...site.moving]).length <= 3
        ? 6
        : numbersOf([...site.fixed, ...site.moving]).length <= 5
          ? 4
          : 3;
    const isNonLinear = !site.outline.safety.every(({ reach, claim }) =>
      subterms([reach, claim]).every(({ op }) => op !== 'product' && op !== 'div' && op !== 'mod' && op !== 'apply'),
    );
    const parities = numbersOf([...site.fixed, ...site.moving]).map((number) => equal(mod(number, int(2)), int(0)));
    const directed = this.directed();
    return [
      ...directed,
      ...this.sifted(keptPreconditions(site)),
      ...this.sifted(subterms(needs.claims).some(({ op }) => op === 'apply') ? summaries(site) : []),
      ...this.sifted(sameRemainders(site, needs.claims)),
      ...this.sifted(this.equalApplications()),
      ...this.sifted(this.applications(site)).slice(0, 2 * MOST_EQUATIONS),
      ...this.sifted(this.polynomials(site, isNonLinear ? degree : 2)).slice(0, MOST_EQUATIONS),
      ...this.sifted(flagMeanings(site, [...this.atoms, ...parities])),
      ...this.sifted(new RangeGuesser(site, [...needs.claims, ...this.tests, ...this.updates]).guesses()),
      ...(site.fixed.some(({ sort }) => sort.kind === 'array') ? proportions(site, this.constants) : []),
    ];
  }

  /** Guesses that hold only in one case. */
  byCases(): Term[] {
    const { site, constants } = this;
    const atoms = this.atoms.filter(isLinear);
    const flags = [...site.moving, ...site.fixed].filter(({ sort }) => sort.kind === 'bool');
    const conditions = [...new Set([...flags, ...atoms])]
      .filter((atom) => !survives(site, atom) && !survives(site, not(atom)))
      .slice(0, MOST_CASES);
    const shapes = weakenings(
      site,
      this.needs.claims.filter((claim) => !isLinear(claim)),
      this.tests,
    );
    const inCase = (scene: Scene): Term[] => [
      ...this.sifted(shapes, scene).slice(0, 6),
      ...this.sifted(this.applications(scene), scene).slice(0, 4),
      ...this.polynomials(scene, 2).slice(0, 3),
      ...linearGuesses(scene, atoms, constants),
    ];
    const cases = [
      ...conditions.flatMap((atom) => [atom, not(atom)]),
      ...(site.cut.role === 'invariant' ? [not(site.untouched)] : []),
    ];
    const pairs = clauses(this.atoms.slice(0, 16)).filter(
      ({ op, args }) => op === 'or' && !args.some((literal) => survives(site, literal)),
    );
    return [
      ...cases.flatMap((condition) => this.under(condition, inCase).slice(0, MOST_OF_A_KIND)),
      ...this.sifted(pairs),
    ];
  }
}
