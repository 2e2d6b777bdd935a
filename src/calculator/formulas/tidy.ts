// Makes a term fit to read. Nothing here changes its value where the given facts hold.
import { ge, gt, linear, lt, plus, scale, subtract } from '../../logic/arithmetic';
import { all, and, any, conjuncts, disjuncts, not } from '../../logic/boolean';
import { ite, literal } from '../../logic/structures';
import { bind, pairUp, rebuild, substitute } from '../../logic/substitute';
import { FALSE, freeVariables, freshVariable, int, subterms, type Term, TRUE } from '../../logic/term';
import { BeyondReach, defaultValue, magnitude } from '../../logic/values';
import { Budget } from '../../logic/work';
import type { Task } from '../../sequential/task';
import { Definedness } from './definedness';

/** In operators and operands, with each shared part counted as often as it would be written. */
export const LARGEST_FORMULA = 40_000;
const MOST_UNDECIDED = 20;
const WORK_FOR_A_FACT = 150;
const WORK_IN_ALL = 4500;

type Facts = readonly Term[];
type Visit = (term: Term, given: Facts) => Term;

export function writtenSize(roots: readonly Term[]): number {
  const sizes = new Map<Term, number>();
  const total = (terms: readonly Term[]): number => terms.reduce((sum, each) => sum + (sizes.get(each) as number), 0);
  for (const term of subterms(roots)) sizes.set(term, 1 + total(term.args));
  return total(roots);
}

/** `a and b or a and c` as `a and (b or c)`. */
function factored(term: Term): Term {
  const cases = disjuncts(term).map(conjuncts);
  if (cases.length < 2) return term;
  const common = cases[0].filter((part) => cases.every((parts) => parts.includes(part)));
  const rest = any(cases.map((parts) => all(parts.filter((part) => !common.includes(part)))));
  const leading = common.filter((part, at) => part === cases[0][at]);
  return common.length === 0 ? term : and(...leading, rest, ...common.slice(leading.length));
}

/** `e / 2 <= k` as `e <= 2 * k + 1`, and likewise for any positive divisor. */
function undivided(term: Term): Term {
  if (term.op !== 'le') return term;
  const difference = subtract(term.args[0], term.args[1]);
  for (const [quotient, factor] of linear(difference).monomials) {
    const [dividend, divisor] = quotient.args;
    if (quotient.op !== 'div' || divisor.op !== 'int' || divisor.value <= 0n || magnitude(factor) !== 1n) continue;
    const limit = subtract(quotient, scale(difference, factor));
    return factor > 0n ? lt(dividend, scale(plus(limit, 1), divisor.value)) : ge(dividend, scale(limit, divisor.value));
  }
  return term;
}

/** The number that one of the facts makes a variable equal to. */
function numberFor(term: Term, given: Facts): Term | undefined {
  return term.op === 'var' ? given.find(({ op, args }) => op === 'eq' && args[0] === term)?.args[1] : undefined;
}

export class Tidier {
  private readonly definedness: Definedness;
  private readonly budget: Budget;
  private undecided = 0;
  /** For each `div` and `mod` met: whether `--division` gives it the same value, wherever it stands. */
  private readonly agreement = new Map<Term, boolean>();

  constructor(private readonly task: Task) {
    this.definedness = new Definedness(task);
    this.budget = new Budget(WORK_IN_ALL);
  }

  readonly agrees = (term: Term): boolean => this.agreement.get(term) === true;

  /** After much work, or many hard questions, it goes on without the solver. */
  private get hasGivenUp(): boolean {
    return this.budget.isSpent || this.undecided >= MOST_UNDECIDED;
  }

  /** False also where the solver does not see it at once. */
  follows(claim: Term, given: Facts): boolean {
    if (claim === TRUE) return true;
    const denial = all([...given, not(claim)]);
    if (denial === FALSE || this.hasGivenUp) return denial === FALSE;
    const { status } = this.task.session.solver.solve({ facts: [denial], work: WORK_FOR_A_FACT });
    if (status === 'unknown') this.undecided++;
    return status === 'unsat';
  }

  /** The shortest form found, whose text has a value wherever `given` holds. */
  tidy(term: Term, given: Facts): Term {
    if (writtenSize([term]) > LARGEST_FORMULA)
      throw new BeyondReach(`the formula would have more than the limit of ${LARGEST_FORMULA} symbols`);
    return this.guarded(this.simplified(this.simplified(term, given), given), given);
  }

  /** Applies `visit` to each argument, with what is known when evaluation gets there. */
  private within(term: Term, given: Facts, visit: Visit): Term {
    this.task.session.deadline.check();
    if (term.op === 'forall' || term.op === 'exists') {
      const free = term.variables.map(({ name, sort }) => freshVariable(name, sort));
      const body = visit(substitute(term.args[0], pairUp(term.variables, free)), given);
      return bind(term.op, term.variables, substitute(body, pairUp(free, term.variables)));
    }
    if (term.op === 'ite') {
      const condition = visit(term.args[0], given);
      if (condition.op === 'bool') return visit(term.args[condition.value ? 1 : 2], given);
      return ite(
        condition,
        visit(term.args[1], [...given, condition]),
        visit(term.args[2], [...given, not(condition)]),
      );
    }
    const known = [...given];
    const args = term.args.map((arg) => {
      const part = visit(arg, known);
      if (term.op === 'and' || term.op === 'or') known.push(term.op === 'and' ? part : not(part));
      return part;
    });
    return rebuild(term, args);
  }

  /** Drops each conjunct that the others imply, but for one that a later conjunct may need in order to be defined. */
  private pruned(conjunction: Term, given: Facts): Term {
    const parts = conjuncts(conjunction);
    const isPartial = (part: Term): boolean => subterms([part]).some((each) => this.definedness.needs(each) !== TRUE);
    const first = parts.findLastIndex(isPartial);
    for (let at = Math.max(0, first); at < parts.length - 1 && !this.hasGivenUp; at++) {
      if (this.follows(parts[at], [...given, ...parts.toSpliced(at, 1)])) parts[at] = TRUE;
    }
    return parts.includes(TRUE) ? all(parts) : conjunction;
  }

  /** What is said of initial values comes first, and then the final values in the order of the alphabet. */
  private ordered(conjunction: Term): Term {
    const lastFinal = (part: Term): number =>
      freeVariables(part).reduce((last, symbol) => {
        const meant = this.task.vocabulary.standsFor(symbol);
        return meant?.tense === 'after' ? Math.max(last, meant.variable.slot) : last;
      }, -1);
    const parts = conjuncts(conjunction).map((part) => ({ part, rank: lastFinal(part) }));
    return all(parts.sort((a, b) => a.rank - b.rank).map(({ part }) => part));
  }

  private readonly simplified: Visit = (term, given) => {
    if (term.op === 'apply' && term.definition.role === 'typing') return TRUE;
    if (term.op === 'sum' && term.args.some((arg) => numberFor(arg, given)))
      return this.simplified(
        rebuild(
          term,
          term.args.map((arg) => numberFor(arg, given) ?? arg),
        ),
        given,
      );
    if (term.sort.kind !== 'bool' || term.op === 'not') return this.within(term, given, this.simplified);
    if (term.op === 'bool') return term;
    if (this.follows(not(term), given)) return FALSE;
    if (this.follows(term, given)) return TRUE;
    const inner = this.within(term, given, this.simplified);
    if (inner.op === 'and') return this.ordered(this.pruned(inner, given));
    return inner.op === 'or' ? this.ordered(factored(not(this.pruned(not(inner), given)))) : undivided(inner);
  };

  /** Simplifying may move an operator ahead of the test that made it defined. It then gets a test of its own. */
  private readonly guarded: Visit = (term, given) => {
    const inner = this.within(term, given, this.guarded);
    const need = this.definedness.needs(inner);
    if (inner.op === 'div' || inner.op === 'mod') this.noteDivision(inner, [...given, need]);
    if (this.follows(need, given)) return inner;
    return ite(need, inner, literal(defaultValue(inner.sort), inner.sort));
  };

  private noteDivision(term: Term, given: Facts): void {
    const { division } = this.task.session.options;
    if (division === 'euclidean') return;
    const [a, b] = term.args;
    const alike = division === 'floor' ? gt(b, int(0)) : ge(a, int(0));
    this.agreement.set(term, this.agreement.get(term) !== false && this.follows(alike, given));
  }
}
