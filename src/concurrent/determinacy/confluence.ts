// Determinacy from the text: wherever a sequential program has a choice, the choice makes no difference.
import { constant, sequence } from '../../core/build';
import type { Arm, Statement, Variable } from '../../core/core';
import { Effects, repeats } from '../../core/effects';
import { mayBeUndefined } from '../../core/ranges';
import { claimedExprs, reachableStatements, variablesIn } from '../../core/walk';
import { all, and, iff, implies, not } from '../../logic/boolean';
import { wellTyped } from '../../logic/builtins';
import { equal } from '../../logic/structures';
import { FALSE, type Term } from '../../logic/term';
import type { Budget } from '../../logic/work';
import { ChainMember } from '../../semantics/predicates/chain';
import type { Path } from '../../semantics/predicates/path';
import type { Certificate } from '../../sequential/discharge';
import { settingFor, type Task } from '../../sequential/task';
import { decide } from '../../solver/decide';

function pairsOf<T>(items: readonly T[]): [T, T][] {
  return items.flatMap((second, at) => items.slice(0, at).map((first): [T, T] => [first, second]));
}

/** Whether the statement itself picks a value. */
function picks(statement: Statement): boolean {
  if (statement.kind === 'assign') return statement.values.includes(undefined);
  return statement.kind === 'specification' || (statement.kind === 'local' && statement.arbitrary);
}

/** What makes the choices of one statement harmless, in every state of the variables that it mentions. */
class Choices {
  readonly typed: Term;
  private readonly variables: readonly Variable[];

  constructor(
    private readonly task: Task,
    private readonly statement: Statement,
    effects: Effects,
  ) {
    this.variables = [...effects.mentioned(statement)];
    this.typed = all(this.variables.map((variable) => wellTyped(task.vocabulary.symbol(variable), variable.type)));
  }

  /** The path's `reach` says that the run ends, and that nothing goes wrong on the way. */
  private outcome(program: Statement): Path {
    const { task, variables } = this;
    const start = (variable: Variable): Term => task.vocabulary.symbol(variable);
    return new ChainMember({ ...settingFor(task), program, alphabet: variables, partial: false, start }, 0).encode();
  }

  private agree(a: Path, b: Path): Term {
    return all(this.variables.map((variable) => equal(a.state.get(variable) as Term, b.state.get(variable) as Term)));
  }

  sameEffect(first: Statement, second: Statement): Term {
    if (!isPlain(first) || !isPlain(second)) return FALSE;
    const [a, b] = [this.outcome(first), this.outcome(second)];
    return and(iff(a.reach, b.reach), implies(a.reach, this.agree(a, b)));
  }

  /** Each arm of a loop can follow the other, with one result. All runs then have one length and one end (Newman). */
  diamond(first: Arm, second: Arm): Term {
    const { statement } = this;
    const annotated = statement.kind !== 'do' || statement.invariants.length > 0 || statement.bound;
    if (annotated || statement.arms.some(({ guard }) => mayBeUndefined(guard))) return FALSE;
    if (!isPlain(first.body) || !isPlain(second.body)) return FALSE;
    const { span } = statement;
    const then = (one: Arm, other: Arm): Path =>
      this.outcome(sequence([one.body, { kind: 'if', arms: [other], span }], span));
    const [a, b] = [then(first, second), then(second, first)];
    return and(a.reach, b.reach, this.agree(a, b));
  }
}

/** It can be encoded exactly from a state in mid-run: it has no loop, no pick, and no `old`. */
function isPlain(program: Statement): boolean {
  const statements = reachableStatements(program);
  const usesOld = variablesIn(statements.flatMap(claimedExprs), 'start').size > 0;
  return !usesOld && !repeats(program) && !statements.some(picks);
}

/**
 * Shows that all runs from one start have the same outcome, and returns the proof. With `stepForStep` they must be
 * one and the same run, as a temporal clause needs.
 */
export function isConfluent(
  task: Task,
  program: Statement,
  stepForStep: boolean,
  budget: Budget,
): Certificate[] | undefined {
  const { vocabulary, session } = task;
  const statements = reachableStatements(program);
  if (statements.some(picks)) return undefined;
  const effects = new Effects(program);
  const certificates: Certificate[] = [];
  const never = (...facts: Term[]): boolean => {
    if (all(facts) === FALSE) return true;
    if (budget.isSpent) return false;
    const answer = decide(session.solver, { facts, hope: 'unsat', work: budget.left });
    if (answer.status === 'unsat') certificates.push({ title: 'a choice makes no difference', script: answer.script });
    return answer.status === 'unsat';
  };
  const isHarmless = (statement: Statement): boolean => {
    if (statement.kind !== 'choice' && !('arms' in statement && statement.arms.length > 1)) return true;
    const choices = new Choices(task, statement, effects);
    const arms =
      'arms' in statement
        ? statement.arms
        : statement.parts.map((body) => ({ guard: constant(true, body.span), body }));
    return pairsOf(arms).every(([first, second]) => {
      const both = vocabulary.holds(first.guard, second.guard);
      if (both === FALSE || stepForStep) return never(choices.typed, both);
      return never(
        choices.typed,
        both,
        not(choices.sameEffect(first.body, second.body)),
        not(choices.diamond(first, second)),
      );
    });
  };
  return statements.every(isHarmless) ? certificates : undefined;
}
