// A check in which nothing communicates goes to the sequential core, which infers invariants and bounds.
import { subcheck } from '../concurrent/fork/subcheck';
import { constant, design, logical } from '../core/build';
import type { Expr, Predicate, Problem, Statement } from '../core/core';
import type { Top } from '../core/occam/lower';
import type { OccamProblem } from '../core/occam/problem';
import { processesIn } from '../core/occam/process';
import { asStatement, isSequential } from '../core/occam/statements';
import { reachableStatements } from '../core/walk';
import type { Outcome } from '../result/result';
import type { Counterexample, Step } from '../result/run';
import type { Reason } from '../result/verdict';
import type { Task } from '../sequential/task';
import { type Diagnostic, diagnose } from '../source/diagnostic';
import { positionAt, type Span } from '../source/source';
import { checkDeterminacyOf } from './determinate';
import { checkRefinement } from './refinement';

/** What each side question may cost. Where one stays open, the search of the failures model decides the check. */
const WORK = { stops: 2000, withoutStops: 3000, ends: 4000 } as const;

/** What a check forbids of a process, beside what its clauses and its SPEC say. */
export interface Forbidden {
  readonly deadlock: boolean;
  /** Endless internal activity. A run-time error is always forbidden. */
  readonly endless: boolean;
}

export function neverTerminates(post: Span): Outcome {
  const help = 'for a process that runs for ever, use `always`, `stable` and `deadlock-free`';
  return {
    verdict: 'vacuous',
    diagnostics: [diagnose('error', post, 'the process can never terminate, so any `post` would do', { help })],
  };
}

function hasPar({ process }: Top): boolean {
  return processesIn(process).some(({ kind }) => kind === 'par');
}

/** Leaves out what the lowering has added: its own variables, which have a space in their names, and its own steps. */
function asWritten(
  { steps, repeatsFrom }: Counterexample,
  { words }: OccamProblem,
): Pick<Counterexample, 'steps' | 'repeatsFrom'> {
  const placeOf = ({ line, column }: { line: number; column: number }): string => `${line}:${column}`;
  const [checks, timers] = [words.causes.keys(), words.timers].map(
    (spans) => new Set([...spans].map(({ source, start }) => placeOf(positionAt(source, start)))),
  );
  const [kept, dropped]: [Step[], number[]] = [[], []];
  for (const step of steps) {
    const all = Object.entries(step.changes);
    const own = all.filter(([name]) => !name.includes(' '));
    const isAdded = own.length === 0 && (all.length > 0 || checks.has(placeOf(step))) && !timers.has(placeOf(step));
    if (isAdded && step !== steps.at(-1)) dropped.push(step.number);
    else
      kept.push({
        ...step,
        number: step.number - dropped.length,
        changes: Object.fromEntries(own),
        statement: step.statement.replace(/^(if|do): /, ''),
      });
  }
  if (repeatsFrom === undefined) return { steps: kept };
  return { steps: kept, repeatsFrom: repeatsFrom - dropped.filter((number) => number < repeatsFrom).length };
}

/** The core speaks of aborting and of undefined expressions, where occam has deadlock and divergence. */
function inOccamTerms(outcome: Outcome, lowered: OccamProblem, strict: boolean): Outcome {
  const { words } = lowered;
  const { reason, counterexample, diagnostics } = outcome;
  if (!reason || !counterexample) return outcome;
  const reasons: Partial<Record<Reason, Reason>> = {
    abort: 'deadlock',
    assertion: 'deadlock',
    termination: 'divergence',
    undefined: strict ? 'divergence' : 'undefined',
  };
  const reworded = (diagnostic: Diagnostic, at: number): Diagnostic => {
    if (at > 0) return diagnostic;
    const { label, help: _help, ...rest } = diagnostic;
    const isHere = (span: Span): boolean => {
      const { file, line, column, endColumn } = diagnose('error', span, '');
      return file === rest.file && line === rest.line && column === rest.column && endColumn === rest.endColumn;
    };
    const known = [...words.causes].find(([span]) => isHere(span))?.[1];
    if (reasons[reason] === 'deadlock')
      return { ...rest, message: `deadlock: it has stopped${known ? `, since ${known}` : ''}` };
    if (reason !== 'undefined') return diagnostic;
    const cause = label?.endsWith('index 0 is outside an array of length 0') ? known : undefined;
    return { ...rest, message: 'this is a run-time error', label: cause ?? label };
  };
  return {
    ...outcome,
    reason: reasons[reason] ?? reason,
    counterexample: { ...counterexample, trace: [], ...asWritten(counterexample, lowered) },
    diagnostics: diagnostics.map(reworded),
  };
}

/** Keeps the check to the starts that the types of occam allow. */
function typed(problem: Problem, typing: readonly Expr[], comparesStates: boolean): Problem {
  const { program, specification, partial } = problem;
  if (typing.length === 0) return problem;

  const guarded = (body: Statement): Statement => ({
    kind: 'if',
    arms: [{ guard: logical('and', typing, body.span), body }],
    span: body.span,
  });
  if (comparesStates || (partial && specification.kind === 'program')) return { ...problem, program: guarded(program) };
  const narrowed =
    specification.kind === 'program'
      ? { ...specification, program: guarded(specification.program) }
      : { ...specification, pre: [...typing, ...specification.pre] };
  return { ...problem, specification: narrowed };
}

const abort = (span: Span): Statement => ({ kind: 'abort', span });
/** Unlike `abort`, this is not forgiven where endless runs are. */
const fail = (span: Span): Statement => ({ kind: 'assert', condition: constant(false, span), span });
const miracle = (span: Span): Statement => ({ kind: 'assume', condition: constant(false, span), span });

function suitsTheCore(
  { implementation, specification: { core, top, behaviour } }: OccamProblem,
  { endless, deadlock }: Forbidden,
  partial: boolean,
): boolean {
  const tops = [...('uses' in implementation ? [implementation] : []), ...(top ? [top] : [])];
  const { always = [], stable = [], watched = [], deterministic } = behaviour ?? {};
  if (
    always.length + stable.length + watched.length > 0 ||
    deterministic ||
    !tops.every(({ process }) => isSequential(process))
  )
    return false;
  // An endless run that is forgiven could hide what the next branch of a PAR does.
  // And in the core an error in SPEC allows anything, which it does not in the weaker models.
  return endless ? deadlock : !tops.some(hasPar) && (core.kind === 'predicate' || partial);
}

/** The core has no deadlock, so it can take SPEC as it stands only if that never stops. */
function mayStop({ process }: Top, { typing }: OccamProblem, task: Task): boolean {
  const program = asStatement(process, fail);
  if (!reachableStatements(program).some(({ kind }) => kind === 'assert')) return false;
  const problem = { ...task.problem, program, specification: design(typing, [], process.span), partial: true };
  return subcheck(task, problem, WORK.stops, checkRefinement).outcome?.verdict !== 'proved';
}

/** Where endless runs are ignored, a `post` may hold only because no run ends. */
function unlessVacuous(proof: Outcome, task: Task, post: Span): Outcome | undefined {
  const specification = { ...(task.problem.specification as Predicate), post: [constant(false, post)] };
  const { outcome } = subcheck(task, { ...task.problem, specification }, WORK.ends, checkRefinement);
  return outcome?.verdict === 'refuted' ? proof : outcome?.verdict === 'proved' ? neverTerminates(post) : undefined;
}

/** Undefined if the check needs the failures model after all. */
export function checkSequentially(
  lowered: OccamProblem,
  task: Task,
  forbidden: Forbidden,
  determinate: boolean,
): Outcome | undefined {
  const { implementation, typing } = lowered;
  const { core, top, behaviour } = lowered.specification;
  const { session } = task;
  if (!suitsTheCore(lowered, forbidden, session.options.partial)) return undefined;
  const partial = !forbidden.endless;
  const stops = top !== undefined && !partial && mayStop(top, lowered, task);
  const specification =
    top && core.kind === 'program' ? { ...core, program: asStatement(top.process, stops ? miracle : abort) } : core;
  const program =
    'uses' in implementation
      ? asStatement(implementation.process, partial && forbidden.deadlock ? fail : abort)
      : implementation;
  const alone = core.kind === 'predicate' && !behaviour;
  const problem = typed({ ...task.problem, program, specification, partial }, typing, determinate && alone);
  const translate = (outcome: Outcome): Outcome =>
    'uses' in implementation ? inOccamTerms(outcome, lowered, forbidden.endless) : outcome;
  if (stops) {
    // Leaving out the runs in which SPEC stops only makes it harder to meet, so a proof stands.
    const { outcome, certificates = [] } = determinate
      ? {}
      : subcheck(task, problem, WORK.withoutStops, checkRefinement);
    if (outcome?.verdict !== 'proved') return undefined;
    for (const { title, script } of certificates) session.certify(title, script);
    return outcome;
  }
  const own = {
    ...task,
    problem,
    session: { ...session, interim: (outcome: Outcome) => session.interim(translate(outcome)) },
  };
  const outcome = translate(determinate ? checkDeterminacyOf(own, !alone) : checkRefinement(own));
  const ignoresEndless = partial && !session.options.partial && !determinate;
  return outcome.verdict === 'proved' && ignoresEndless && behaviour?.post
    ? unlessVacuous(outcome, own, behaviour.post)
    : outcome;
}
