// Covers a formula with conjunctions of linear inequalities. Anything that is not linear is an unknown of its own.
import { add, div, le, lt, mod, plus, scale, subtract } from '../../logic/arithmetic';
import { all, not } from '../../logic/boolean';
import { rebuild } from '../../logic/substitute';
import { int, subterms, type Term } from '../../logic/term';
import { isInteger } from '../../logic/types';
import { magnitude, type Value } from '../../logic/values';
import type { Budget } from '../../logic/work';
import type { Solver } from '../../solver/solver';

export interface Polyhedron {
  /** Each is at most 0. */
  readonly constraints: readonly Term[];
  /** The terms that were asked about, without conditionals. */
  readonly values: readonly Term[];
}

const MOST_POLYHEDRA = 40;

function isIntegerAtom({ op, args, loose }: Term): boolean {
  return (op === 'le' || op === 'eq') && isInteger(args[0].sort) && loose.length === 0;
}

/** The literals of one model that make a formula true. */
class Implicant {
  readonly literals = new Set<Term>();
  readonly constraints = new Set<Term>();
  private readonly resolved = new Map<Term, Term>();
  private readonly visited = new Set<Term>();

  constructor(private readonly model: ReadonlyMap<Term, Value>) {}

  private truth(term: Term): boolean {
    return term.op === 'bool'
      ? term.value
      : term.op === 'not'
        ? !this.truth(term.args[0])
        : this.model.get(term) === true;
  }

  /** Records why the formula has the value that it has. */
  justify(term: Term): void {
    if (this.visited.has(term)) return;
    this.visited.add(term);
    const value = this.truth(term);
    if (term.op === 'and' || term.op === 'or') {
      const deciding = term.args.filter((arg) => this.truth(arg) === value);
      for (const arg of value === (term.op === 'and') ? deciding : deciding.slice(0, 1)) this.justify(arg);
    } else if (term.op === 'ite')
      for (const arg of [term.args[0], term.args[this.truth(term.args[0]) ? 1 : 2]]) this.justify(arg);
    else if (term.op === 'not' || (term.op === 'eq' && term.args[0].sort.kind === 'bool'))
      for (const arg of term.args) this.justify(arg);
    else if (isIntegerAtom(term)) this.compare(term, value);
    else if (term.op === 'var') this.literals.add(value ? term : not(term));
  }

  private compare(atom: Term, value: boolean): void {
    const [left, right] = atom.args;
    const excess = subtract(this.resolve(left), right);
    const below = atom.op === 'le' ? value : this.truth(le(left, right));
    const strict = atom.op === 'eq' && !value;
    this.literals.add(strict ? (below ? lt(left, right) : lt(right, left)) : value ? atom : not(atom));
    if (atom.op === 'eq' && value) this.constraints.add(scale(excess, -1n));
    this.constraints.add(below ? plus(excess, strict ? 1 : 0) : plus(scale(excess, -1n), 1));
  }

  resolve(term: Term): Term {
    let result = this.resolved.get(term);
    if (!result) {
      if (term.op === 'ite') this.justify(term.args[0]);
      const arithmetic = term.op === 'sum' || term.op === 'product' || term.op === 'div' || term.op === 'mod';
      result =
        term.op === 'ite'
          ? this.resolve(term.args[this.truth(term.args[0]) ? 1 : 2])
          : arithmetic
            ? rebuild(
                term,
                term.args.map((arg) => this.resolve(arg)),
              )
            : term;
      this.resolved.set(term, result);
    }
    return result;
  }
}

/** What is linear about squares, and about division by a constant. */
function sideConstraints(terms: readonly Term[]): Term[] {
  return subterms(terms).flatMap((term) => {
    const [a, b] = term.args;
    if (term.op === 'product' && term.args.length === 2 && a === b)
      return [scale(term, -1n), subtract(a, term), subtract(scale(a, -1n), term)];
    if ((term.op !== 'div' && term.op !== 'mod') || b.op !== 'int' || b.value === 0n) return [];
    const excess = subtract(add(scale(div(a, b), b.value), mod(a, b)), a);
    return [excess, scale(excess, -1n), scale(mod(a, b), -1n), subtract(mod(a, b), int(magnitude(b.value) - 1n))];
  });
}

/** Undefined if there are too many. */
export function polyhedraOf(
  solver: Solver,
  formula: Term,
  asked: readonly Term[],
  budget: Budget,
): Polyhedron[] | undefined {
  const parts = subterms([formula, ...asked]).filter(
    ({ op, sort, loose }) => sort.kind === 'bool' && loose.length === 0 && op !== 'not' && op !== 'bool',
  );
  const sides = parts.filter((part) => part.op === 'eq' && isIntegerAtom(part)).map(({ args }) => le(args[0], args[1]));
  const observe = [...new Set([...parts, ...sides.map((side) => (side.op === 'not' ? side.args[0] : side))])];
  const [found, covered]: [Polyhedron[], Term[]] = [[], []];
  while (found.length <= MOST_POLYHEDRA && !budget.isSpent) {
    const answer = solver.solve({ facts: [formula, ...covered], observe, tactic: 'matching', work: 300 });
    if (answer.status !== 'sat') return answer.status === 'unsat' ? found : undefined;
    const implicant = new Implicant(answer.values);
    implicant.justify(formula);
    const values = asked.map((term) => implicant.resolve(term));
    found.push({
      values,
      constraints: [...new Set([...implicant.constraints, ...sideConstraints([...implicant.constraints, ...values])])],
    });
    covered.push(not(all([...implicant.literals])));
  }
  return undefined;
}
