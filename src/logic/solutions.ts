// Helps the solver to see that a value exists.
import { all, and, conjuncts, implies, or } from './boolean';
import { exists, forall, solveFor } from './quantifiers';
import { equal, length } from './structures';
import { pairUp, substitute } from './substitute';
import { FALSE, freeVariables, freshVariable, mentions, subterms, type Term, TRUE, type Var } from './term';
import { elementType, INT } from './types';

type Solution = ReadonlyMap<Var, Term>;

const MOST_SOLUTIONS = 16;
const MOST_SPLITS = 4;

/** The values that the equations of each case give to the variables. */
function solutionsIn(variables: readonly Var[], root: Term): Solution[] {
  const known = new Map<Term, Solution[]>();
  function solve(term: Term): Solution[] {
    if (term.op === 'or' || term.op === 'ite') {
      const cases = term.args.flatMap(visit).filter(({ size }) => size > 0);
      return cases.length > 0 ? cases : [new Map()];
    }
    if (term.op === 'and') {
      const merge = (left: Solution[], part: Term): Solution[] =>
        left.flatMap((some) => visit(part).map((more) => new Map([...more, ...some]))).slice(0, MOST_SOLUTIONS);
      return term.args.reduce(merge, [new Map()]);
    }
    const [only, ...others] = freeVariables(term).filter((each) => variables.includes(each));
    const value = only && others.length === 0 && solveFor(only, term);
    return [new Map(value ? [[only, value]] : [])];
  }
  function visit(term: Term): Solution[] {
    if (!known.has(term)) known.set(term, solve(term).slice(0, MOST_SOLUTIONS));
    return known.get(term) as Solution[];
  }
  return visit(root).filter(({ size }) => size > 0);
}

/** What one conjunct asks of the element at `position`, if it reads the array at no more than one place. */
function demandAt(array: Var, part: Term, position: Var, element: Var): Term | undefined {
  const own = part.op === 'forall' && part.variables.length === 1 ? part.variables[0] : undefined;
  const body = own ? part.args[0] : part;
  const [read, ...others] = subterms([body]).filter(({ args }) => args.includes(array));
  if (!read) return part;
  const place = read.args[1];
  if (others.length > 0 || read.op !== 'index' || mentions(place, array) || (!own && place.loose.length > 0))
    return undefined;
  const asked = substitute(body, pairUp([read], [element]));
  if (!own) return implies(equal(position, place), asked);
  const solution = place.loose.length === 1 && solveFor(own, equal(place, position));
  return solution ? substitute(asked, pairUp([own], [solution])) : undefined;
}

/** An array of a given length, whose elements do not depend on each other, exists if each of its elements does. */
function elementwise(array: Var, body: Term): Term[] {
  const size = freshVariable('size', INT);
  const parts = conjuncts(substitute(body, pairUp([length(array)], [size])));
  const wanted = parts.map((part) => solveFor(size, part)).find((value) => value && !mentions(value, array));
  if (!wanted) return [];
  const [position, element] = [freshVariable('k', INT), freshVariable('element', elementType(array.sort))];
  const known = parts.map((part) => substitute(part, pairUp([size], [wanted]))).flatMap(conjuncts);
  // That a conjunct is defined may be conditional on those before it, which hold.
  const others = (part: Term): Map<Term, Term> =>
    new Map(known.flatMap((other) => (other === part ? [] : [[other, TRUE]])));
  const demands = known.map((part) => demandAt(array, substitute(part, others(part)), position, element));
  if (!demands.every((demand) => demand !== undefined)) return [];
  const [open, fixed] = [true, false].map((reads) =>
    all(demands.filter((demand) => mentions(demand, element) === reads)),
  );
  const values = subterms([open]).flatMap((part) => (part.loose.length === 0 && solveFor(element, part)) || []);
  const instances = values.slice(0, MOST_SOLUTIONS).map((value) => substitute(open, pairUp([element], [value])));
  return [forall([position], and(fixed, instances.length > 0 ? or(...instances) : exists([element], open)))];
}

/**
 * The same as `exists` on free variables, with the instances that the body's equations suggest spelt out beside it.
 * Z3 seldom finds an array or a value of a data type by itself.
 */
export function existsWithHints(variables: readonly Var[], body: Term): Term {
  const hinted = solutionsIn(variables, body).map((solution) =>
    exists(
      variables.filter((each) => !solution.has(each)),
      substitute(body, pairUp([...solution.keys()], [...solution.values()])),
    ),
  );
  const [array, ...others] = variables.filter(({ sort }) => sort.kind === 'array');
  const built = array && others.length === 0 ? elementwise(array, body) : [];
  const rest = variables.filter((each) => each !== array);
  return or(...hinted, ...built.map((each) => exists(rest, each)), exists(variables, body));
}

/** The same as `exists`, with the first few booleans spelt out. In each case the equations may then fix the rest. */
export function existsByCases(variables: readonly Var[], body: Term, room = MOST_SPLITS): Term {
  const present = freeVariables(body);
  const flag = variables.find((each) => each.sort.kind === 'bool' && present.includes(each));
  if (!flag || room === 0) return exists(variables, body);
  return or(
    ...[TRUE, FALSE].map((value) => existsByCases(variables, substitute(body, pairUp([flag], [value])), room - 1)),
  );
}
