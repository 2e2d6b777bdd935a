import { or } from './boolean';
import { exists, solveFor } from './quantifiers';
import { pairUp, substitute } from './substitute';
import { FALSE, freeVariables, type Term, TRUE, type Var } from './term';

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
  return or(...hinted, exists(variables, body));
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
