import type { Statement, Variable } from '../../core/core';
import { jsonValue } from '../../logic/values';
import type { JsonState, JsonValue, Step } from '../../result/run';
import { excerpt, positionAt, type Span } from '../../source/source';
import type { Choice } from './choices';
import type { Valuation } from './evaluator';
import type { Observer } from './machine';

/** A long run is shown by this many of its first steps, and as many of its last. */
const STEPS_AT_EACH_END = 100;

export function jsonState(variables: readonly Variable[], read: Valuation): JsonState {
  return Object.fromEntries(variables.map((variable) => [variable.name, jsonValue(read(variable, 'now'))]));
}

export function jsonChoice(choice: Choice): JsonValue {
  return 'branch' in choice ? choice.branch + 1 : jsonValue(choice.value);
}

function describe(statement: Statement, taken = -1): [text: string, span: Span] {
  if (statement.kind === 'choice')
    return [`choose ${excerpt(statement.parts[taken].span, 40)}`, statement.parts[taken].span];
  if (statement.kind === 'atomic')
    return statement.guard
      ? [`await ${excerpt(statement.guard.span, 40)}`, statement.guard.span]
      : ['atomic', statement.span];
  if (statement.kind !== 'if' && statement.kind !== 'do') return [excerpt(statement.span), statement.span];
  const { kind, arms, span } = statement;
  const [{ guard }] = arms;
  if (guard.kind === 'variable' && guard.variable.hidden) return [taken < 0 ? 'go on' : 'leave, after `return`', span];
  const word = ['while', 'for'].find((each) => kind === 'do' && span.source.text.startsWith(each, span.start)) ?? kind;
  if (taken < 0 && statement.kind === 'do' && (word === 'for' || statement.leftWhen))
    return [`${word}: the loop ends`, guard.span];
  if (taken >= 0) return [`${word}: ${excerpt(arms[taken].guard.span, 40)}`, arms[taken].guard.span];
  const binary = word === 'while' || (kind === 'if' && statement.otherwise);
  return binary
    ? [`${word}: not (${excerpt(arms[0].guard.span, 40)})`, arms[0].guard.span]
    : [`${word}: no guard holds`, span];
}

/** Collects the steps of a run as a counterexample shows them. */
export class StepTable {
  private readonly first: Step[] = [];
  private last: Step[] = [];
  private count = 0;

  observer(read: Valuation): Observer {
    let process: string | undefined;
    const record = (statement: string, span: Span, written: readonly Variable[]): void =>
      this.add({
        number: ++this.count,
        file: span.source.name,
        ...positionAt(span.source, span.start),
        statement,
        changes: jsonState(
          written.filter(({ hidden }) => !hidden),
          read,
        ),
        ...(process && { process }),
      });
    return {
      step: (statement, written, taken) => record(...describe(statement, taken), written),
      returns: ({ name, post }) => record(`return from ${name}`, post[0].span, []),
      schedule: (name) => {
        process = name;
      },
    };
  }

  private add(step: Step): void {
    if (this.first.length < STEPS_AT_EACH_END) this.first.push(step);
    else if (this.last.push(step) > 2 * STEPS_AT_EACH_END) this.last = this.last.slice(-STEPS_AT_EACH_END);
  }

  get steps(): Step[] {
    return [...this.first, ...this.last.slice(-STEPS_AT_EACH_END)];
  }
}

/** The names of the processes that take these steps, in order of appearance, if the program forks. */
export function processesOf(steps: readonly Step[]): { processes?: string[] } {
  const processes = [...new Set(steps.flatMap(({ process }) => process ?? []))];
  return processes.length > 0 ? { processes } : {};
}
