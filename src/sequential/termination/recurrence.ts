// Refutes termination by a set of states that a run reaches, and that it need never leave.
import { sequence } from '../../core/build';
import type { Loop, Procedure, Statement, Variable } from '../../core/core';
import { allExprs, claimedExprs, reachableStatements } from '../../core/walk';
import { ge, le, subtract } from '../../logic/arithmetic';
import { all, and, any, not } from '../../logic/boolean';
import { wellTyped } from '../../logic/builtins';
import { Estimator, type Sample } from '../../logic/estimate';
import { printTerm } from '../../logic/print';
import { exists } from '../../logic/quantifiers';
import { ite, literal } from '../../logic/structures';
import { pairUp, substitute, substitution } from '../../logic/substitute';
import { freeVariables, int, subterms, type Term, TRUE, type Var } from '../../logic/term';
import { magnitude, type Value } from '../../logic/values';
import type { Budget } from '../../logic/work';
import { smallValues } from '../../semantics/interpreter/small-values';
import { ChainMember } from '../../semantics/predicates/chain';
import { isImpossible } from '../../solver/decide';
import { atomsIn, numbersOf, type SampleSet, survives } from '../inference/cut-point';
import { linearGuesses } from '../inference/intervals';
import { pruneToInductive } from '../inference/prune';
import { constantsOf } from '../refuting/generator';
import { settingFor, type Task } from '../task';
import { slacks } from './bounds';

/** The way from a loop's head, or a procedure's entry, back to it. */
interface Lap {
  /** The choices that make the lap. */
  readonly unknowns: readonly Var[];
  readonly reach: Term;
  next(term: Term): Term;
}

const INNER_TURNS = 2;
const QUERY_WORK = 400;
const CONSTANT_POLICIES = 3;

export class RecurrenceSearch {
  /** The variables that a lap may read. */
  readonly variables: readonly Variable[];
  readonly symbols: readonly Var[];
  private readonly laps = new Map<number, Lap | undefined>();

  constructor(
    private readonly task: Task,
    readonly owner: Loop | Procedure,
    mentioned: Iterable<Variable>,
  ) {
    this.variables = [...mentioned];
    this.symbols = this.variables.map((variable) => task.vocabulary.symbol(variable));
  }

  private lap(stride: number): Lap | undefined {
    if (!this.laps.has(stride)) this.laps.set(stride, this.encodeLap(stride));
    return this.laps.get(stride);
  }

  private encodeLap(stride: number): Lap | undefined {
    const { owner, task, variables } = this;
    const { span } = owner;
    const program: Statement =
      'kind' in owner
        ? sequence(Array(stride).fill({ kind: 'if', arms: owner.arms, span }), span)
        : {
            kind: 'call',
            procedure: owner,
            args: owner.parameters.map((variable) => ({
              kind: 'variable',
              variable,
              moment: 'now',
              type: variable.type,
              span,
            })),
            span,
          };
    // The lap starts in mid-run, where `old` would mean something else.
    const usesOld = allExprs(
      reachableStatements(program).flatMap((each) => (each.kind === 'do' ? [] : claimedExprs(each))),
    ).some((expr) => expr.kind === 'variable' && expr.moment === 'start');
    if (usesOld) return undefined;
    const setting = {
      ...settingFor(task, program),
      alphabet: variables,
      partial: true,
      start: (variable: Variable) => task.vocabulary.symbol(variable),
    };
    const member = new ChainMember(setting, 'kind' in owner ? INNER_TURNS : stride - 1);
    const end = member.encode();
    const arrivals = 'kind' in owner ? [end] : member.cutOffs.filter((cutOff) => cutOff.owner === owner);
    if (arrivals.length === 0) return undefined;
    const after = variables.map((variable) =>
      arrivals
        .slice(1)
        .reduce(
          (rest, { reach, state }) => ite(reach, state.get(variable) as Term, rest),
          arrivals[0].state.get(variable) as Term,
        ),
    );
    return {
      unknowns: member.unknowns,
      reach: any(arrivals.map(({ reach }) => reach)),
      next: substitution(pairUp(this.symbols, after)),
    };
  }

  private get typed(): Term {
    return all(this.symbols.map((symbol, at) => wellTyped(symbol, this.variables[at].type)));
  }

  /** The one check that the verdict rests on: from every state of the set, some lap leads back into it. */
  private isRecurrent({ unknowns, reach, next }: Lap, set: readonly Term[]): boolean {
    const stuck = not(exists(unknowns, and(reach, next(all(set)))));
    return isImpossible(
      this.task.session.solver,
      [this.typed, all(set), stuck],
      this.task.session.solver.briefly(QUERY_WORK),
    );
  }

  private guesses(seen: SampleSet, lap: Lap, guard: Term): Term[] {
    const isOwn = (term: Term): boolean => freeVariables(term).every((symbol) => this.symbols.includes(symbol));
    const atoms = atomsIn([guard, lap.reach, ...this.symbols.map(lap.next)])
      .filter(isOwn)
      .slice(0, 30);
    const gainOf = (term: Term): Term => subtract(lap.next(term), term);
    const gains = [...slacks(atomsIn([guard])), ...numbersOf(this.symbols)].map(gainOf).filter(isOwn);
    const trends = [...gains, ...gains.map(gainOf).filter(isOwn)].flatMap((gain) => [
      ge(gain, int(0)),
      le(gain, int(0)),
    ]);
    const plain = (guess: Term): boolean =>
      subterms([guess]).every((part) => part.op !== 'int' || magnitude(part.value) < 10n ** 12n);
    return [
      ...new Set([
        guard,
        ...linearGuesses(seen, atoms, constantsOf(this.task.problem)).filter(plain),
        ...trends.filter((trend) => survives(seen, trend)),
      ]),
    ];
  }

  private smallest(lap: Lap, set: readonly Term[], budget: Budget): Term {
    const cost = (term: Term): number => printTerm(term).length;
    let kept = set.toSorted((a, b) => cost(a) - cost(b));
    for (let chunk = kept.length >> 1; chunk >= 1; chunk >>= 1) {
      for (let end = kept.length; end > 0 && !budget.isSpent; end -= chunk) {
        const fewer = kept.toSpliced(Math.max(0, end - chunk), Math.min(chunk, end));
        if (this.isRecurrent(lap, fewer)) kept = fewer;
      }
    }
    return all(kept);
  }

  /** A recurrent set that holds the states, which a run went through at every `stride`-th visit. */
  around(states: readonly (readonly Value[])[], stride: number, budget: Budget): Term | undefined {
    const { owner, task, symbols } = this;
    const lap = this.lap(stride);
    if (!lap) return undefined;
    const guard = 'kind' in owner ? any(owner.arms.map((arm) => task.vocabulary.holds(arm.guard))) : TRUE;
    const samples = states.map((state): Sample => new Map(symbols.map((symbol, at) => [symbol, state[at]])));
    const guesses = this.guesses({ moving: symbols, fixed: [], samples, estimator: new Estimator() }, lap, guard);
    if (this.isRecurrent(lap, [guard])) return guard;
    // The set is pruned for all choices that stay in the loop, and then for each of a few fixed ones.
    const policies = Array.from({ length: lap.unknowns.length === 0 ? 0 : CONSTANT_POLICIES }, (_, at) =>
      pairUp(
        lap.unknowns,
        lap.unknowns.map(({ sort }) => literal(smallValues(sort)[0][at] ?? smallValues(sort)[0][0], sort)),
      ),
    );
    for (const policy of [new Map<Term, Term>(), ...policies]) {
      const instantiate = (guess: Term): Term => substitute(lap.next(guess), policy);
      const stays = lap.unknowns.length > 0 && policy.size === 0 ? instantiate(guard) : TRUE;
      const step = {
        place: owner,
        instantiate,
        given: (kept: ReadonlyMap<unknown, readonly Term[]>) => [
          this.typed,
          all(kept.get(owner) ?? []),
          substitute(lap.reach, policy),
          stays,
        ],
      };
      const set = pruneToInductive(task.session.solver, [step], new Map([[owner, guesses]]), budget)?.get(owner);
      if (set && this.isRecurrent(lap, set)) return this.smallest(lap, set, budget);
    }
    return undefined;
  }

  /** By exact evaluation, not by estimate. */
  contains(set: Term, state: readonly Value[]): boolean {
    return (
      substitute(
        set,
        pairUp(
          this.symbols,
          state.map((value, at) => literal(value, this.variables[at].type)),
        ),
      ) === TRUE
    );
  }
}
