// Questions about path conditions. The simplifier and a few guessed values settle most, and the solver the rest.
import { all, not } from '../../logic/boolean';
import { Random } from '../../logic/random';
import { arrayLiteral } from '../../logic/structures';
import { pairUp, substitution } from '../../logic/substitute';
import { bool, FALSE, int, subterms, type Term, TRUE } from '../../logic/term';
import type { Type } from '../../logic/types';
import { magnitude } from '../../logic/values';
import { decide } from '../../solver/decide';
import { hasFunctions } from '../../solver/query';
import type { Session } from '../../solver/session';
import type { Answer } from '../../solver/solver';
import { expanded, limitsOf } from './expand';
import { bearingOn, isSimple, joined, solved, symbolsOf } from './symbols';

const GUESSES = 8;
const WORK_PER_QUERY = 2000;

/** Reflects a guessed number into its limits. */
function within([low, high]: ReturnType<typeof limitsOf>, guess: Term | undefined): Term | undefined {
  if (guess?.op !== 'int' || ((low ?? guess.value) <= guess.value && guess.value <= (high ?? guess.value)))
    return guess;
  const distance = magnitude(guess.value);
  if (low === undefined) return int((high as bigint) - distance);
  return int(low + (high === undefined ? distance : distance % (magnitude(high - low) + 1n)));
}

export class Reasoner {
  /** The queries that came out unsatisfiable, if a certificate is wanted. */
  readonly scripts = new Set<string>();
  private readonly known = new Map<Term, boolean>();
  private readonly random = new Random(1);

  constructor(
    readonly session: Session,
    private readonly workPerQuery = WORK_PER_QUERY,
  ) {}

  /** With `guess`, a model need not be exact, since it only weakens a guess. */
  ask(facts: readonly Term[], hope: 'sat' | 'unsat' | 'guess', observe?: readonly Term[]): Answer {
    const { solver, options } = this.session;
    const work = solver.briefly(this.workPerQuery);
    const rough =
      hope === 'guess' && hasFunctions(facts)
        ? solver.solve({ facts, observe, work: work / 4, tactic: 'matching', unfoldings: 2 })
        : undefined;
    const answer =
      rough && rough.status !== 'unknown'
        ? rough
        : decide(solver, { facts, observe, hope: hope === 'sat' ? hope : 'unsat', work });
    if (answer.status === 'unsat' && options.certificate !== undefined) this.scripts.add(answer.script);
    return answer;
  }

  /** False only if `fact` is shown to contradict the condition, which is taken to be satisfiable. */
  allows(condition: readonly Term[], fact: Term): boolean {
    if (fact.op === 'bool') return fact.value;
    const facts = joined(bearingOn(symbolsOf(fact), condition), [fact]);
    if (facts.includes(FALSE)) return false;
    if (facts.every(isSimple)) return true;
    const key = all(facts);
    let possible = this.known.get(key);
    if (possible === undefined) {
      const rest = solved({ control: [], values: [], condition: facts }).condition;
      possible =
        !rest.includes(FALSE) && (this.sample(rest) !== undefined || this.ask(facts, 'unsat').status !== 'unsat');
      this.known.set(key, possible);
    }
    return possible;
  }

  implies(condition: readonly Term[], fact: Term): boolean {
    return !this.allows(condition, not(fact));
  }

  /** Evaluates terms at guessed values that meet the facts, if it finds any. `wide` lets the numbers be large. */
  sample(facts: readonly Term[], wide = false): ((term: Term) => Term) | undefined {
    const numbers = subterms(facts).flatMap((term) => (term.op === 'int' ? [term.value] : []));
    for (let attempt = 0; attempt < GUESSES; attempt++) {
      const reach = wide && attempt < GUESSES / 2 ? 2 ** this.random.below(40) : attempt + 1;
      const number = (): bigint =>
        numbers.length > 0 && this.random.chance(0.3)
          ? this.random.pick(numbers) + BigInt(this.random.below(3) - 1)
          : BigInt(this.random.below(2 * reach + 1) - (attempt % 3 === 2 ? 0 : reach));
      const guess = (type: Type): Term | undefined => {
        if (type.kind === 'data') return undefined;
        if (type.kind !== 'array') return type.kind === 'bool' ? bool(this.random.chance(0.5)) : int(number());
        const elements = Array.from({ length: this.random.below(5) }, () => guess(type.element));
        return arrayLiteral(
          type,
          elements.filter((element) => element !== undefined),
        );
      };
      // Once some symbols have values, the facts put limits on the next.
      const chosen = new Map<Term, Term>();
      let rest = facts;
      for (const symbol of new Set(facts.flatMap(symbolsOf))) {
        const value = within(limitsOf(symbol, rest), guess(symbol.sort));
        if (!value || rest.includes(FALSE)) break;
        chosen.set(symbol, value);
        rest = joined(rest.map(substitution(pairUp([symbol], [value]))));
      }
      if (!rest.every((fact) => expanded(fact) === TRUE)) continue;
      const assign = substitution({
        get: (term) => chosen.get(term) ?? (term.op === 'var' && !term.bound ? guess(term.sort) : undefined),
        values: () => [],
      });
      return (term) => expanded(assign(term));
    }
    return undefined;
  }
}
