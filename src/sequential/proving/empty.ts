// Warns of claims that are proved for an empty reason: an assertion that no run reaches, and a `pre` that nothing meets.
import type { Procedure, Statement } from '../../core/core';
import { reachableStatements, variablesIn } from '../../core/walk';
import { all, any } from '../../logic/boolean';
import { wellTyped } from '../../logic/builtins';
import type { Term } from '../../logic/term';
import { type Diagnostic, diagnose } from '../../source/diagnostic';
import { joinSpans } from '../../source/source';
import type { Facts, ProofOutline } from './checker';

const WORK = 40;
const MOST_ASKED = 200;

/** Not one that the lowering made, nor `{ false }`, which says that it is not reached. */
function isWrittenAssertion(statement: Statement): boolean {
  if (statement.kind !== 'assert') return false;
  const { condition, span } = statement;
  const isFalse = condition.kind === 'literal' && condition.value === false;
  return !isFalse && /^(\{|assert\b)/.test(span.source.text.slice(span.start, span.start + 7));
}

/** The outline must be proved under the facts. Runs have already been seen to get to what is in `reached`. */
export function warnOfEmptyProofs(
  outline: ProofOutline,
  facts: Facts,
  reached: ReadonlySet<Statement | Procedure>,
): void {
  const { task, program, admits } = outline;
  const { vocabulary, session, problem } = task;
  const assume = outline.assuming(facts);
  // The instances of a procedure have their places in common.
  const seen = new Set([...reached].map(({ span }) => span));
  const suspects = new Map<unknown, { readonly ways: Term[]; readonly warning: Diagnostic }>();
  const suspect = (place: unknown, way: Term, warning: Diagnostic): void => {
    suspects.set(place, { ways: [...(suspects.get(place)?.ways ?? []), way], warning });
  };
  for (const statement of reachableStatements(problem.program)) {
    if (!isWrittenAssertion(statement) || seen.has(statement.span)) continue;
    const help = 'look at the guards and the preconditions before it; write `{ false }` if that is what you mean';
    const warning = diagnose('warning', statement.span, 'no run reaches this assertion, so it proves nothing', {
      help,
    });
    suspect(statement.span, all([admits, assume(any(program.arrivals.get(statement) ?? []))]), warning);
  }
  for (const { pre, name, span } of program.effects.procedures) {
    if (pre.length === 0 || seen.has(span)) continue;
    const typed = [...variablesIn(pre)].map((variable) => wellTyped(vocabulary.symbol(variable), variable.type));
    const message = `no call can meet the precondition of \`${name}\`, so its contract proves nothing`;
    const warning = diagnose('warning', joinSpans(pre[0].span, pre[pre.length - 1].span), message);
    suspect(span, all([...typed, vocabulary.holds(...pre)]), warning);
  }
  const asked = [...suspects.values()].slice(0, MOST_ASKED);
  const isEmpty: boolean[] = [];
  session.solver.solveAll(
    asked.map(({ ways }) => ({ facts: [any(ways)], tactic: 'matching', fuel: 1, work: WORK })),
    (at, { status }) => {
      isEmpty[at] = status === 'unsat';
    },
  );
  for (const [at, { warning }] of asked.entries()) if (isEmpty[at]) session.warn(warning);
}
