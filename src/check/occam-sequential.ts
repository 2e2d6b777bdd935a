// A check in which nothing communicates goes to the sequential core, which infers invariants and bounds.
import { constant, logical } from '../core/build';
import type { Expr, Problem, Specification, Statement } from '../core/core';
import type { Top } from '../core/occam/lower';
import type { OccamProblem } from '../core/occam/problem';
import { processesIn } from '../core/occam/process';
import { asStatement, isSequential } from '../core/occam/statements';
import type { JsonState, Outcome, Reason } from '../result/result';
import type { Task } from '../sequential/task';
import { type Diagnostic, diagnose } from '../source/diagnostic';
import type { Span } from '../source/source';
import { checkDeterminacyOf } from './determinate';
import { checkRefinement } from './refinement';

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

/** The lowering's own variables have a space in their names. */
function withoutHelpers(state: JsonState): JsonState {
  return Object.fromEntries(Object.entries(state).filter(([name]) => !name.includes(' ')));
}

/** The core speaks of aborting and of undefined expressions, where occam has deadlock and divergence. */
function inOccamTerms(outcome: Outcome, { words }: OccamProblem, strict: boolean): Outcome {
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
    if (reasons[reason] === 'deadlock')
      return {
        ...rest,
        message: `deadlock: it has stopped${/^\s*stop/i.test(rest.sourceLine ?? '') ? '' : ', since no condition is true'}`,
      };
    if (reason !== 'undefined') return diagnostic;
    const isHere = (span: Span): boolean => {
      const { file, line, column, endColumn } = diagnose('error', span, '');
      return file === rest.file && line === rest.line && column === rest.column && endColumn === rest.endColumn;
    };
    const cause = label?.endsWith('index 0 is outside an array of length 0')
      ? [...words.causes].find(([span]) => isHere(span))?.[1]
      : undefined;
    return { ...rest, message: 'this is a run-time error', label: cause ?? label };
  };
  const steps = counterexample.steps.map((step) => ({
    ...step,
    changes: withoutHelpers(step.changes),
    statement: step.statement.replace(/^(if|do): /, ''),
  }));
  return {
    ...outcome,
    reason: reasons[reason] ?? reason,
    counterexample: { ...counterexample, trace: [], steps },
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

/** Undefined if the check needs the failures model after all. */
export function checkSequentially(
  lowered: OccamProblem,
  task: Task,
  forbidden: Forbidden,
  determinate: boolean,
): Outcome | undefined {
  const {
    implementation,
    specification: { core, top, behaviour },
  } = lowered;
  const { options } = task.session;
  const own = 'uses' in implementation ? implementation : undefined;
  const tops = [own, top].filter((each) => each !== undefined);
  const partial = !forbidden.endless;
  const speaksOfChannels =
    behaviour &&
    (behaviour.always.length + behaviour.stable.length + behaviour.watched.length > 0 || behaviour.deterministic);
  if (
    speaksOfChannels ||
    !tops.every(({ process }) => isSequential(process)) ||
    (forbidden.endless && !forbidden.deadlock)
  )
    return undefined;
  // Where an endless run is forgiven, it could hide what the next branch of a PAR does. Only --partial forgives in SPEC as the core does.
  if (partial && (tops.some(hasPar) || (core.kind === 'program' && !options.partial))) return undefined;

  const abort = (span: Span): Statement => ({ kind: 'abort', span });
  const stop =
    partial && forbidden.deadlock
      ? (span: Span): Statement => ({ kind: 'assert', condition: constant(false, span), span })
      : abort;
  // Leaving out the runs in which SPEC stops only makes it harder to meet.
  let specificationStops = false;
  const miracle = (span: Span): Statement => {
    specificationStops = true;
    return { kind: 'assume', condition: constant(false, span), span };
  };
  const specification: Specification =
    top && core.kind === 'program' ? { ...core, program: asStatement(top.process, partial ? abort : miracle) } : core;
  const program = own ? asStatement(own.process, stop) : (implementation as Statement);
  const alone = core.kind === 'predicate' && !behaviour;
  const problem = typed({ ...task.problem, program, specification, partial }, lowered.typing, determinate && alone);

  const translate = (outcome: Outcome): Outcome | undefined => {
    if (outcome.verdict === 'refuted' && specificationStops && (outcome.reason === 'abort' || hasPar(top as Top)))
      return undefined;
    return own ? inOccamTerms(outcome, lowered, forbidden.endless) : outcome;
  };
  const interim = (outcome: Outcome): void => {
    const known = translate(outcome);
    if (known) task.session.interim(known);
  };
  const sequential = { ...task, problem, session: { ...task.session, interim } };
  if (determinate) return specificationStops ? undefined : translate(checkDeterminacyOf(sequential, !alone));
  const outcome = translate(checkRefinement(sequential));
  if (
    outcome?.verdict !== 'proved' ||
    !partial ||
    options.partial ||
    !behaviour?.post ||
    problem.specification.kind !== 'predicate'
  )
    return outcome;
  const never = { ...problem, specification: { ...problem.specification, post: [constant(false, behaviour.post)] } };
  const { verdict } = checkRefinement({
    ...task,
    problem: never,
    session: { ...task.session, interim: () => {}, certify: () => {} },
  });
  return verdict === 'refuted' ? outcome : verdict === 'proved' ? neverTerminates(behaviour.post) : undefined;
}
