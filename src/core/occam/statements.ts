// Between occam and guarded commands: a process that never communicates is a statement, and a statement is such a process.
import type { Span } from '../../source/source';
import { assignment, constant, logical, reference, sequence } from '../build';
import type { Arm, Expr, Procedure, Statement, Variable, Variables } from '../core';
import { variablesIn } from '../walk';
import { inSequence, type Process, processesIn, whole } from './process';
import type { Words } from './words';

export function isSequential(root: Process): boolean {
  return processesIn(root).every(
    (process) =>
      process.kind !== 'send' &&
      process.kind !== 'beyond' &&
      (process.kind !== 'alt' || process.guards.every(({ input }) => !input)),
  );
}

function isTrue(condition: Expr | undefined): boolean {
  return !condition || (condition.kind === 'literal' && condition.value === true);
}

/** For a sequential process. The branches of a PAR share nothing, so they may run in turn. */
export function asStatement(process: Process, stop: (span: Span) => Statement): Statement {
  const { span } = process;
  const convert = (part: Process): Statement => asStatement(part, stop);
  switch (process.kind) {
    case 'skip':
      return { kind: 'skip', span };
    case 'stop':
      return stop(span);
    case 'assign':
      return { kind: 'assign', targets: process.targets, values: process.values, span };
    case 'sequence':
    case 'par': {
      const parts = process.kind === 'par' ? process.branches.map(({ body }) => body) : process.parts;
      return parts.length === 0 ? { kind: 'skip', span } : sequence(parts.map(convert), span);
    }
    case 'if':
      if (isTrue(process.condition)) return convert(process.yes);
      return {
        kind: 'if',
        arms: [{ guard: process.condition, body: convert(process.yes) }],
        otherwise: convert(process.no),
        span,
      };
    case 'while':
      return { kind: 'do', arms: [{ guard: process.condition, body: convert(process.body) }], invariants: [], span };
    case 'alt': {
      const arms = process.guards.map(({ condition, body, span: own }) => ({
        guard: condition ?? constant(true, own),
        body: convert(body),
      }));
      if (arms.length === 0) return stop(span);
      return {
        kind: 'if',
        arms,
        ...(!process.guards.some(({ condition }) => isTrue(condition)) && { otherwise: stop(span) }),
        span,
      };
    }
    case 'pick':
      return process.post.length === 0
        ? assignment(
            process.frame,
            process.frame.map(() => undefined),
            span,
          )
        : { kind: 'specification', frame: process.frame, pre: [], post: process.post, span };
    case 'local':
      return process.locals.reduceRight<Statement>(
        (body, { variable }) => ({ kind: 'local', variable, arbitrary: false, body, span }),
        convert(process.body),
      );
    default:
      throw new Error(`\`${process.kind}\` is not sequential`);
  }
}

/** `checksAnnotations` is for IMPL, whose annotations are claims. Aborting is a run-time error. */
export function asProcess(root: Statement, variables: Variables, words: Words, checksAnnotations: boolean): Process {
  const running: Procedure[] = [];
  const failing = (cause: string, span: Span): Process => ({
    kind: 'if',
    condition: words.failure(cause, span),
    yes: { kind: 'skip', span },
    no: { kind: 'skip', span },
    span,
  });
  const required = (claims: readonly Expr[]): Process[] =>
    claims.map((claim) => {
      const { span } = claim;
      return {
        kind: 'if',
        condition: logical('holds', [claim], span),
        yes: { kind: 'skip', span },
        no: failing('this claim fails', span),
        span,
      };
    });
  const beyond = (what: string, span: Span): Process => ({
    kind: 'beyond',
    why: `${what} is not followed in a check against a process that communicates`,
    span,
  });
  const anyGuard = (arms: readonly Arm[], span: Span): Expr =>
    logical(
      'or',
      arms.map(({ guard }) => guard),
      span,
    );
  const choosing = (arms: readonly Arm[], span: Span): Process =>
    arms.length === 1
      ? convert(arms[0].body)
      : { kind: 'alt', guards: arms.map(({ guard, body }) => ({ condition: guard, body: convert(body), span })), span };
  const mentionsStart = (claims: readonly Expr[]): boolean =>
    claims.some((claim) => variablesIn([claim], 'start').size > 0);
  const annotated = (claims: readonly Expr[], span: Span): Process[] => {
    if (!checksAnnotations) return [];
    return mentionsStart(claims) ? [beyond('an annotation with `old`', span)] : required(claims);
  };

  function convert(statement: Statement): Process {
    const { span } = statement;
    switch (statement.kind) {
      case 'skip':
        return { kind: 'skip', span };
      case 'abort':
        return failing('the program aborts', span);
      case 'assign': {
        const picked = statement.targets.map(({ type }, at): Variable | undefined =>
          statement.values[at] ? undefined : variables.create('?', type, 'local'),
        );
        const frame = picked.filter((variable) => variable !== undefined);
        const values = statement.values.map((value, at) => value ?? reference(picked[at] as Variable, span));
        const store: Process = { kind: 'assign', targets: statement.targets, values, span };
        return frame.length === 0 ? store : inSequence([{ kind: 'pick', frame, post: [], span }, store], span);
      }
      case 'sequence':
        return inSequence(statement.parts.map(convert), span);
      case 'choice':
        return { kind: 'alt', guards: statement.parts.map((part) => ({ body: convert(part), span: part.span })), span };
      case 'if': {
        const no = statement.otherwise
          ? convert(statement.otherwise)
          : failing('no guard holds, so the program aborts', span);
        return { kind: 'if', condition: anyGuard(statement.arms, span), yes: choosing(statement.arms, span), no, span };
      }
      case 'do': {
        if (statement.bound && checksAnnotations) return beyond('a written bound', span);
        const invariants = annotated(statement.invariants, span);
        const body = inSequence([choosing(statement.arms, span), ...invariants], span);
        return inSequence(
          [...invariants, { kind: 'while', condition: anyGuard(statement.arms, span), body, span }],
          span,
        );
      }
      case 'assert':
        return mentionsStart([statement.condition])
          ? beyond('an annotation with `old`', span)
          : inSequence(required([statement.condition]), span);
      case 'specification':
        if (mentionsStart([...statement.pre, ...statement.post])) return beyond('a specification with `old`', span);
        return inSequence(
          [...required(statement.pre), { kind: 'pick', frame: statement.frame, post: statement.post, span }],
          span,
        );
      case 'local':
        return inSequence(
          [
            ...(statement.arbitrary ? [{ kind: 'pick', frame: [statement.variable], post: [], span } as const] : []),
            convert(statement.body),
          ],
          span,
        );
      case 'call': {
        const { procedure, args } = statement;
        if (running.includes(procedure)) return beyond('recursion', span);
        if (checksAnnotations && procedure.post.length > 0) return beyond('the `post` of a procedure', span);
        running.push(procedure);
        const targets = procedure.parameters.map((parameter) => whole(parameter, span));
        const parts: Process[] = [
          { kind: 'assign', targets, values: args, span },
          ...annotated(procedure.pre, span),
          convert(procedure.body),
        ];
        running.pop();
        return inSequence(parts, span);
      }
      default:
        return beyond(`\`${statement.kind}\``, span);
    }
  }
  return convert(root);
}
