// Z3 does no induction, so each query carries ground instances of the equations and theorems of the functions in it.
// test/solver/lemmas.test.js holds every instance against the functions' real values.
import { multiply } from '../logic/arithmetic';
import { all, implies } from '../logic/boolean';
import { firstFactorLemma } from '../logic/folds';
import { equal, identical } from '../logic/structures';
import { instantiate } from '../logic/substitute';
import { type Application, subterms, type Term, TRUE } from '../logic/term';
import { typeContains } from '../logic/types';
import { deniedIn } from './skolemise';
import { bagLemmas, membershipLemma } from './theories/permutations';
import { powerPairLemma, powerProductLemmas } from './theories/powers';
import {
  comparisonLemma,
  firstSummandLemma,
  linearityLemma,
  pairLemma,
  signLemmas,
  splitLemma,
  updateLemmas,
  withoutLast,
} from './theories/sums';

const MOST_INSTANCES = 1500;
const MOST_PAIRED = 8;

/** Among the last few, since the goal comes last. */
function pairs<T>(items: readonly T[]): [T, T][] {
  const few = items.slice(-MOST_PAIRED);
  return few.flatMap((a) => few.filter((b) => b !== a).map((b): [T, T] => [a, b]));
}

function applicationsIn(terms: readonly Term[]): Application[] {
  return subterms(terms).filter((term): term is Application => term.op === 'apply' && term.loose.length === 0);
}

function sumsIn(terms: readonly Term[]): Application[] {
  return applicationsIn(terms).filter(({ definition }) => definition.summand);
}

/** The equation of a factor, multiplied by the other factors, which spares Z3 from having to regroup them. */
function unfoldedInProduct(product: Term): Term[] {
  return (product.op === 'product' ? product.args : []).flatMap((factor, at) => {
    if (factor.op !== 'apply' || !factor.definition.body) return [];
    return [
      equal(
        product,
        product.args.with(at, instantiate(factor.definition, factor.definition.body, factor.args)).reduce(multiply),
      ),
    ];
  });
}

/** Equal arrays need not be the same to the solver, so it does not know by itself that they give equal results. */
function congruenceLemma([a, b]: readonly Application[]): Term {
  const { definition } = a;
  const differ = a.args.some((arg, at) => arg !== b.args[at] && typeContains(arg.sort, ({ kind }) => kind === 'array'));
  if (definition !== b.definition || !definition.definedWhere || !differ || a.id > b.id) return TRUE;
  const areEqual = a.args.map((arg, at) => equal(arg, b.args[at]));
  return implies(all([instantiate(definition, definition.definedWhere, a.args), ...areEqual]), equal(a, b));
}

/** What is dear to state, and seldom needed: how the sums and the applications relate to each other. */
function deeperLemmas(own: readonly Application[], bags: readonly (readonly Term[])[]): Term[] {
  const closedForms = own.flatMap(({ definition, args }) =>
    definition.asSum ? instantiate(definition, definition.asSum, args) : [],
  );
  const sums = sumsIn([...own, ...closedForms]);
  const unfolded = own.flatMap(({ definition, args }) =>
    definition.definedWhere && definition.body ? instantiate(definition, definition.body, args) : [],
  );
  const related = (group: readonly Application[]): Term[] => [
    ...group.map(splitLemma),
    ...pairs(group).map(([a, b]) => pairLemma(a, b)),
  ];
  const relations = related(sums);
  return [
    ...closedForms,
    ...relations,
    // Also of what is left of one sum beside another.
    ...sumsIn([...sums, ...relations])
      .slice(0, 2 * MOST_PAIRED)
      .flatMap(signLemmas),
    ...bags.map(sumsIn).flatMap(related),
    ...pairs(sums)
      .filter(([a, b]) => a.definition !== b.definition || a.args.some((arg, at) => at > 1 && arg !== b.args[at]))
      .flatMap(([a, b]) => [comparisonLemma(withoutLast(a), b), comparisonLemma(b, withoutLast(a))]),
    ...pairs(applicationsIn([...unfolded, ...own]).filter(({ definition }) => definition.definedWhere)).map(
      congruenceLemma,
    ),
  ];
}

/** True facts about the functions in `facts`. Each equation is unfolded `depth` times, and more where no case splits. */
export function lemmasFor(
  facts: readonly Term[],
  depth: number,
  observed: readonly Term[] = [],
  mayQuantify = false,
): Term[] {
  const seen = new Set<Term>();
  const lemmas: Term[] = [];
  const pending: { application: Application; level: number }[] = [];
  const groundIn = (terms: readonly Term[]): Term[] => subterms(terms, seen).filter(({ loose }) => loose.length === 0);
  const enqueue = (terms: readonly Term[], level: number): void => {
    for (const application of terms) if (application.op === 'apply') pending.push({ application, level });
  };
  const learn = (level: number, ...learnt: Term[]): void => {
    lemmas.push(...learnt);
    enqueue(groundIn(learnt), level);
  };

  const ground = groundIn([...facts, ...observed]);
  enqueue(ground, 0);
  const own = pending.map(({ application }) => application);
  const perms = ground.filter(({ op }) => op === 'perm');
  const equations = ground.filter(({ op, args }) => op === 'eq' && args[0].sort.kind === 'array');
  const bags = perms.length > 0 ? bagLemmas(perms, deniedIn(facts, observed), equations) : [];
  learn(Math.max(1, depth - 1), ...bags.flat());
  const powers = own.filter(({ definition }) => definition.role === 'power');
  learn(1, ...pairs(powers).flatMap(([a, b]) => [powerPairLemma(a, b, depth), ...powerProductLemmas([a, b], powers)]));
  learn(1, ...ground.flatMap(unfoldedInProduct));
  learn(1, ...sumsIn(own).flatMap((sum) => [firstSummandLemma(sum), splitLemma(sum)]));
  learn(1, ...own.filter(({ definition }) => definition.role === 'product').map(firstFactorLemma));
  if (depth > 1) learn(1, ...deeperLemmas(own, bags), ...(mayQuantify ? perms.map(membershipLemma) : []));

  for (let next = 0; next < Math.min(pending.length, MOST_INSTANCES); next++) {
    const { application, level } = pending[next];
    const { definition, args } = application;
    learn(level + 1, ...definition.facts.map((fact) => instantiate(definition, fact, args)));
    if (definition.summand) learn(level, ...updateLemmas(application));
    if (definition.summand && depth > 1 && level < depth) learn(level + 1, linearityLemma(application));
    if (!definition.body) continue;
    if (definition.role === 'abbreviation') {
      learn(level, identical(application, instantiate(definition, definition.body, args)));
      continue;
    }
    const decided = args.some(({ op }) => op === 'int' || op === 'construct');
    if (level >= depth && !decided) continue;
    const body = instantiate(definition, definition.body, args);
    const splits =
      !decided ||
      subterms([body]).some((part) => part.op === 'ite' && subterms([part]).some(({ op }) => op === 'apply'));
    if (level < depth || !splits) learn(splits ? level + 1 : level, identical(application, body));
  }
  return lemmas.filter((lemma) => lemma !== TRUE);
}
