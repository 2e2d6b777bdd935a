// What is asked of the starts, apart from any run.
import type { Expr, Predicate } from '../core/core';
import { withStatus } from '../core/lowering/predicates';
import { all, not } from '../logic/boolean';
import { wellTyped } from '../logic/builtins';
import { FALSE, type Term } from '../logic/term';
import { BeyondReach, jsonValue, showValue, type Value } from '../logic/values';
import type { Outcome } from '../result/result';
import { Evaluator, type Valuation } from '../semantics/interpreter/evaluator';
import { explainFailure } from '../semantics/interpreter/explain';
import { Failure } from '../semantics/interpreter/machine';
import { decide } from '../solver/decide';
import { diagnose } from '../source/diagnostic';
import { joinSpans } from '../source/source';
import { goalsOf } from './goal';
import { solverOracle } from './refuting/oracle';
import type { Tester } from './refuting/tester';
import { startIsTyped, startSymbols, type Task } from './task';

const WORK = 1500;

export function describeStart({ problem }: Task, initial: readonly Value[]): string {
  return problem.alphabet
    .slice(0, 12)
    .map(({ name }, at) => `${name} = ${showValue(initial[at])}`)
    .join(', ');
}

/** Warns where a condition can be undefined though `given` holds, since it then excludes states in silence. */
export function warnIfUndefined(task: Task, conditions: readonly Expr[], what: string): void {
  const { session, vocabulary } = task;
  const atStart = vocabulary.instantiation((variable) => vocabulary.symbol(variable, 'start'));
  for (const [at, condition] of conditions.entries()) {
    const undefinedHere = atStart(not(vocabulary.meaning(condition).defined));
    if (undefinedHere === FALSE) continue;
    const facts = [startIsTyped(task), atStart(vocabulary.holds(...conditions.slice(0, at))), undefinedHere];
    const answer = decide(session.solver, {
      facts,
      observe: startSymbols(task),
      hope: 'sat',
      work: WORK / 3,
    });
    if (answer.status !== 'sat' || !answer.exact) continue;
    const label = `for example where ${describeStart(
      task,
      startSymbols(task).map((symbol) => answer.values.get(symbol) as Value),
    )}`;
    session.warn(
      diagnose('warning', condition.span, `this ${what} can be undefined, and there it does not hold`, {
        label,
        help: 'say first what makes it defined',
      }),
    );
  }
}

/** `vacuous` if no start meets the written precondition. Where the solver cannot tell, it warns. */
export function emptyPrecondition(task: Task): Outcome | undefined {
  const { specification } = task.problem;
  if (specification.kind !== 'predicate' || !specification.preIsWritten || specification.pre.length === 0)
    return undefined;
  const span = joinSpans(specification.pre[0].span, (specification.pre.at(-1) as Expr).span);
  const work = WORK;
  const answer = decide(task.session.solver, { facts: [goalsOf(task, 0).proof.admits], hope: 'sat', work });
  if (answer.status === 'unsat')
    return {
      verdict: 'vacuous',
      diagnostics: [diagnose('error', span, 'no start meets this precondition, so every program would do')],
    };
  if (answer.status === 'unknown' || !answer.exact)
    task.session.warn(diagnose('warning', span, 'the solver cannot tell whether any start meets this precondition'));
  return undefined;
}

/** Where `st` is false every program is `true`, so a literal predicate must hold there whatever is observed. */
export function unstartedFailure(task: Task, literal: NonNullable<Predicate['literal']>): Outcome | undefined {
  const { problem, session, vocabulary } = task;
  const { alphabet } = problem;
  const symbols = (['now', 'after'] as const).flatMap((moment) =>
    alphabet.map((variable) => vocabulary.symbol(variable, moment)),
  );
  const typed = all(symbols.map((symbol, at) => wellTyped(symbol, alphabet[at % alphabet.length].type)));
  for (const stopped of [false, true]) {
    const broken = withStatus(literal, false, stopped);
    const atNow = vocabulary.instantiation(
      (variable, tense): Term => vocabulary.symbol(variable, tense === 'after' ? tense : 'now'),
    );
    const answer = decide(session.solver, {
      facts: [typed, not(atNow(vocabulary.holds(broken)))],
      observe: symbols,
      hope: 'sat',
      work: WORK,
    });
    if (answer.status === 'unsat') continue;
    const evaluator = new Evaluator(1_000_000, solverOracle(task).quantifier);
    const read: Valuation = (variable, moment) =>
      (answer.status === 'sat' &&
        answer.values.get(vocabulary.symbol(variable, moment === 'after' ? moment : 'now'))) as Value;
    if (answer.status === 'unknown' || evaluator.holds(broken, read))
      throw new BeyondReach('the solver cannot tell whether the predicate holds where `st` is false');
    const [initial, final] = (['now', 'after'] as const).map((moment) =>
      Object.fromEntries([
        ['st', moment === 'after' && stopped],
        ...alphabet.map((variable) => [variable.name, jsonValue(read(variable, moment))]),
      ]),
    );
    const failure = new Failure(
      'postcondition',
      broken.span,
      'this fails where `st` is false, and a program that has not started can be in any state',
      { broken, read },
    );
    const diagnostic = { ...explainFailure(failure, evaluator), help: 'start the predicate with `st =>`' };
    return {
      verdict: 'refuted',
      reason: 'postcondition',
      counterexample: { initial, final, steps: [] },
      diagnostics: [diagnostic],
    };
  }
  return undefined;
}

/** What can be settled before any run is. `tester` has had its first round, so it may know of a start that is allowed. */
export function examineStarts(task: Task, tester: Tester): Outcome | undefined {
  const { specification } = task.problem;
  if (specification.kind !== 'predicate') return undefined;
  if (specification.literal) return unstartedFailure(task, specification.literal);
  warnIfUndefined(task, specification.pre, 'precondition');
  return tester.admitted.length === 0 ? emptyPrecondition(task) : undefined;
}
