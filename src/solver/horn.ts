// Asks Spacer for relations that satisfy Horn clauses. Its answer is only a guess, for the plain checker to confirm.
import { add, div, ge, gt, le, lt, mod, multiply, negate, subtract } from '../logic/arithmetic';
import { all, any, implies, not } from '../logic/boolean';
import { equal, ite } from '../logic/structures';
import { bind, pairUp, substitute } from '../logic/substitute';
import { type Definition, FALSE, freeVariables, freshVariable, int, type Term, TRUE } from '../logic/term';
import { integerOf, type SExpression } from './s-expression';
import { Script } from './script';
import type { Solver } from './solver';

/** Inlining and slicing would leave some relations without a plain formula. */
const SETTINGS = ['xform.inline_linear', 'xform.inline_eager', 'xform.slice', 'xform.subsumption_checker']
  .map((name) => `(set-option :fp.${name} false)`)
  .join('');

const OPERATORS: Readonly<Record<string, (args: Term[]) => Term>> = {
  and: all,
  or: any,
  not: ([a]) => not(a),
  '=>': ([a, b]) => implies(a, b),
  ite: ([a, b, c]) => ite(a, b, c),
  '=': ([a, b]) => equal(a, b),
  '<=': ([a, b]) => le(a, b),
  '<': ([a, b]) => lt(a, b),
  '>=': ([a, b]) => ge(a, b),
  '>': ([a, b]) => gt(a, b),
  '+': (args) => add(...args),
  '-': ([a, ...rest]) => (rest.length === 0 ? negate(a) : subtract(a, add(...rest))),
  '*': (args) => args.reduce(multiply),
  div: ([a, b]) => div(a, b),
  mod: ([a, b]) => mod(a, b),
};

function termOf(expression: SExpression, names: ReadonlyMap<SExpression, Term | undefined>): Term | undefined {
  if (typeof expression === 'string') {
    const number = integerOf(expression);
    return number === undefined ? names.get(expression) : int(number);
  }
  const [head, ...rest] = expression;
  if (head === '!') return termOf(rest[0], names);
  if (head === 'let')
    return termOf(
      rest[1],
      new Map([
        ...names,
        ...(rest[0] as SExpression[][]).map(([name, value]) => [name, termOf(value, names)] as const),
      ]),
    );
  const args = rest.map((each) => termOf(each, names));
  return typeof head === 'string' && Object.hasOwn(OPERATORS, head) && args.every((arg) => arg !== undefined)
    ? OPERATORS[head](args)
    : undefined;
}

export interface HornClause {
  readonly body: Term;
  /** An application of a relation, or FALSE. */
  readonly head: Term;
}

/** A formula over its parameters for each relation. `unsat` means that there are none. */
export function solveHorn(
  solver: Solver,
  relations: readonly Definition[],
  clauses: readonly HornClause[],
  work: number,
): Term[] | 'unsat' | 'unknown' {
  const script = new Script();
  script.assert(
    clauses.map(({ body, head }) => {
      const free = freeVariables(body, head);
      const bound = free.map(({ name, sort }) => freshVariable(name, sort, true));
      return bind('forall', bound, substitute(implies(body, head), pairUp(free, bound)));
    }),
  );
  const answer = solver.guess(`${SETTINGS}(set-logic HORN)\n${script.finish().text}`, '(get-model)', work, true);
  if (typeof answer === 'string') return answer;
  return relations.map((relation) => {
    const name = script.signature.nameOf(relation, relation.name);
    const [, , parameters = [], , body = 'true'] = ((answer[0] as SExpression[]).find((entry) => entry[1] === name) ??
      []) as SExpression[];
    const named = (parameters as SExpression[]).map(
      (parameter, at) => [parameter[0], relation.parameters[at]] as const,
    );
    return termOf(body, new Map<SExpression, Term>([['true', TRUE], ['false', FALSE], ...named])) ?? TRUE;
  });
}
