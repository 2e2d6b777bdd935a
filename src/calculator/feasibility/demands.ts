// What it takes for each kind of specification to have a result.
import type { Predicate, Statement, StatementOf, TemporalClause, Variable } from '../../core/core';
import { withStatus } from '../../core/lowering/predicates';
import { all, and, any, implies, or } from '../../logic/boolean';
import { wellTyped } from '../../logic/builtins';
import { FALSE, freeVariables, freshVariable, type Term, TRUE, type Var } from '../../logic/term';
import { ChainMember } from '../../semantics/predicates/chain';
import { goalsOf } from '../../sequential/goal';
import { settingFor, startIsTyped, startSymbols, type Task } from '../../sequential/task';
import type { Demand } from '../../sequential/witnesses';

type State = ReadonlyMap<Variable, Term>;

/** Makes the states that may follow the start. */
class Futures {
  readonly start: State;
  private readonly unknowns: Var[] = [];
  private readonly typing: Term[] = [];

  constructor(
    private readonly task: Task,
    private readonly constants: ReadonlySet<Variable>,
  ) {
    this.start = new Map(task.problem.alphabet.map((each) => [each, task.vocabulary.symbol(each, 'start')]));
  }

  next(): State {
    const state = new Map(this.start);
    for (const variable of state.keys()) {
      if (this.constants.has(variable)) continue;
      const value = freshVariable(variable.name, variable.type);
      this.unknowns.push(value);
      this.typing.push(wellTyped(value, variable.type));
      state.set(variable, value);
    }
    return state;
  }

  holds(claims: Predicate['post'], now: State, after: State = now): Term {
    const { vocabulary } = this.task;
    const read = vocabulary.instantiation(
      (variable, tense) => (tense === 'now' ? now : tense === 'after' ? after : this.start).get(variable) as Term,
    );
    return read(vocabulary.holds(...claims));
  }

  demand(admits: Term, allows: Term): Demand {
    return { starts: startSymbols(this.task), admits, unknowns: this.unknowns, allows: and(...this.typing, allows) };
  }
}

/** For a run that ends with its last state, or else repeats its states from `cycle` on for ever. */
function meetsClause(futures: Futures, clause: TemporalClause, run: readonly State[], cycle?: number): Term {
  const { kind, trigger, condition, otherwise } = clause;
  const met = run.map((state) => futures.holds([condition], state));
  if (kind === 'always') return all(met);
  const excused = otherwise && cycle === undefined ? futures.holds([otherwise], run[run.length - 1]) : FALSE;
  const from = (at: number): Term => or(any(met.slice(Math.min(at, cycle ?? at))), excused);
  return trigger ? all(run.map((state, at) => implies(futures.holds([trigger], state), from(at)))) : from(0);
}

/**
 * A run that meets the clauses still does when it keeps only its first and last state, and for each `ever` the last
 * state that meets it, or one that recurs. So a few states stand for runs of any length.
 */
export function predicateDemand(task: Task, predicate: Predicate, constants: ReadonlySet<Variable>): Demand {
  const { temporal, post, mustEnd } = predicate;
  const futures = new Futures(task, constants);
  const evers = temporal.filter(({ kind }) => kind === 'ever');
  const stem = [futures.start, ...evers.map(() => futures.next())];
  const last = futures.next();
  const meets = (run: readonly State[], cycle?: number): Term =>
    all(temporal.map((clause) => meetsClause(futures, clause, run, cycle)));
  const ends = and(meets([...stem, last]), futures.holds(post, futures.start, last));
  const endless = mustEnd ? FALSE : meets([...stem, last, ...evers.slice(1).map(() => futures.next())], stem.length);
  return futures.demand(goalsOf(task, 0).proof.admits, or(ends, endless));
}

/** A literal predicate also speaks of the starts where `st` is false. */
export function unstartedDemand(task: Task, literal: NonNullable<Predicate['literal']>): Demand {
  const futures = new Futures(task, new Set());
  const last = futures.next();
  const cases = [false, true].map((stopped) =>
    futures.holds([withStatus(literal, false, stopped)], futures.start, last),
  );
  return futures.demand(startIsTyped(task), any(cases));
}

/** A program that goes wrong allows anything. `lenient` also counts the runs that go beyond the depth. */
export function programDemands(task: Task, program: Statement, depth: number): { strict: Demand; lenient: Demand } {
  const member = new ChainMember(settingFor(task, program), depth);
  const allows = or(member.encode().reach, member.fails);
  const strict = { starts: startSymbols(task), admits: startIsTyped(task), unknowns: member.unknowns, allows };
  return { strict, lenient: member.cutOff === FALSE ? strict : { ...strict, allows: or(allows, member.cutOff) } };
}

/** From every state, whether or not a run can reach the statement in it. */
export function statementDemand({ vocabulary }: Task, { frame, pre, post }: StatementOf<'specification'>): Demand {
  const unknowns = frame.map((variable) => vocabulary.symbol(variable, 'after'));
  const framed = vocabulary.instantiation((variable, tense) =>
    vocabulary.symbol(variable, tense === 'after' && !frame.includes(variable) ? 'now' : tense),
  );
  const typed = (symbols: readonly Var[]): Term =>
    all(
      symbols.map((symbol) => {
        const variable = vocabulary.standsFor(symbol)?.variable;
        return variable ? wellTyped(symbol, variable.type) : TRUE;
      }),
    );
  const [needs, gives] = [pre, post].map((claims) => framed(vocabulary.holds(...claims)));
  const starts = freeVariables(needs, gives).filter((symbol) => !unknowns.includes(symbol));
  return { starts, admits: and(typed(starts), needs), unknowns, allows: and(typed(unknowns), gives) };
}
