import { BOOL } from '../../logic/types';
import { reject } from '../../source/diagnostic';
import { joinSpans, type Span } from '../../source/source';
import { type Clause, type Expression, subexpressions } from '../../syntax/gcl/tree';
import { compare, constant, design, logical, reference } from '../build';
import type { Expr, Predicate, Statement, TemporalClause, Variable } from '../core';
import { findLimits } from '../ranges';
import { mapExpr, variablesIn } from '../walk';
import type { Declarations } from './declarations';
import type { ExpressionLowering, Scope } from './expressions';

/** A `.pre` file, before the alphabet is known that its `changes` clause speaks of. */
export interface Clauses {
  readonly predicate: Predicate;
  readonly changes?: { readonly variables: readonly Variable[]; readonly span: Span };
}

const NO_LOCALS: Scope['locals'] = new Map();

function mentionsSt(expression: Expression): boolean {
  if ('binders' in expression && expression.binders.some(({ name }) => name.text === 'st')) return false;
  return expression.kind === 'name' ? expression.name.text === 'st' : subexpressions(expression).some(mentionsSt);
}

/** The formula, with `st` and `st'` given these values. */
export function withStatus(
  { formula, st }: NonNullable<Predicate['literal']>,
  started: boolean,
  stopped: boolean,
): Expr {
  return mapExpr(formula, (part) =>
    part.kind === 'variable' && part.variable === st
      ? constant(part.moment === 'after' ? stopped : started, part.span)
      : undefined,
  );
}

/** Says that some final values, or all of them, make the formula hold. */
function overFinalValues(
  kind: 'forall' | 'exists',
  formula: Expr,
  declarations: Pick<Declarations, 'variables'>,
): Expr {
  const { span } = formula;
  const bound = new Map(
    [...variablesIn([formula], 'after')].map((each) => [
      each,
      declarations.variables.create(`${each.name}'`, each.type, 'bound'),
    ]),
  );
  const body = mapExpr(logical('holds', [formula], span), (part) => {
    const variable = part.kind === 'variable' && part.moment === 'after' && bound.get(part.variable);
    return variable ? reference(variable, part.span) : undefined;
  });
  const range = constant(true, span);
  return bound.size === 0
    ? body
    : { kind, ...findLimits(kind, [...bound.values()], range, body), args: [range, body], type: BOOL, span };
}

export function lowerClauses(
  clauses: readonly Clause[],
  declarations: Declarations,
  expressions: ExpressionLowering,
): Clauses {
  const span = joinSpans(clauses[0].span, clauses[clauses.length - 1].span);
  const claim = (syntax: Expression): Expr => expressions.condition(syntax, { locals: NO_LOCALS, place: 'claim' });
  const [pre, post, temporal]: [Expr[], Expr[], TemporalClause[]] = [[], [], []];
  let changes: Clauses['changes'];
  let deadlockFree: Span | undefined;
  for (const clause of clauses) {
    switch (clause.kind) {
      case 'bare':
      case 'post':
        if (clause.kind === 'bare' && mentionsSt(clause.condition)) {
          const st = declarations.variables.create('st', BOOL, 'global');
          const formula = expressions.condition(clause.condition, { locals: new Map([['st', st]]), place: 'post' });
          return { predicate: { ...design([], [], span), preIsWritten: false, literal: { formula, st } } };
        }
        post.push(expressions.postcondition(clause.condition, NO_LOCALS));
        break;
      case 'pre':
        pre.push(claim(clause.condition));
        break;
      case 'changes':
        changes = {
          variables: [...(changes?.variables ?? []), ...clause.names.map((name) => declarations.global(name))],
          span: clause.span,
        };
        break;
      case 'always':
        temporal.push({ kind: 'always', condition: claim(clause.condition), span: clause.span });
        break;
      case 'ever': {
        const [trigger, condition, otherwise] = [clause.trigger, clause.condition, clause.otherwise].map(
          (each) => each && claim(each),
        );
        temporal.push({ kind: 'ever', trigger, condition: condition as Expr, otherwise, span: clause.span });
        break;
      }
      case 'deadlock-free':
        deadlockFree = clause.span;
        break;
      default:
        reject(clause.span, `\`${clause.kind}\` speaks of channels, so it needs an occam process`);
    }
  }
  const mustEnd = (temporal.length === 0 && !deadlockFree) || post.length > 0;
  return { predicate: { ...design(pre, post, span), temporal, deadlockFree, mustEnd }, changes };
}

/** A literal predicate constrains a start unless it holds there whatever the program does. */
function literalAsSpecification(
  predicate: Predicate,
  literal: NonNullable<Predicate['literal']>,
  declarations: Declarations,
): Predicate {
  const { span } = predicate;
  const constrains = [false, true].map((stopped) =>
    logical('not', [overFinalValues('forall', withStatus(literal, true, stopped), declarations)], span),
  );
  return { ...predicate, pre: [logical('or', constrains, span)], post: [withStatus(literal, true, true)] };
}

export function asSpecification(
  { predicate, changes }: Clauses,
  alphabet: readonly Variable[],
  declarations: Declarations,
): Predicate {
  if (predicate.literal) return literalAsSpecification(predicate, predicate.literal, declarations);
  if (!changes) return predicate;
  const { span } = changes;
  const kept = alphabet.filter((variable) => !variable.ghost && !changes.variables.includes(variable));
  return {
    ...predicate,
    post: [
      ...predicate.post,
      ...kept.map((each) => compare(reference(each, span, 'after'), '=', reference(each, span), span)),
    ],
  };
}

/** A `.pre` file as IMPL is one specification statement. A literal one fails where it allows a run not to stop. */
export function asStatement(
  { predicate, changes }: Clauses,
  assignable: readonly Variable[],
  declarations: Declarations,
): Statement {
  const { literal, temporal, pre, post, span } = predicate;
  if (temporal.length > 0) reject(temporal[0].span, 'a temporal clause cannot stand in an implementation');
  if (predicate.deadlockFree) reject(predicate.deadlockFree, '`deadlock-free` cannot stand in an implementation');
  const fixed = changes?.variables.find((variable) => !assignable.includes(variable));
  if (changes && fixed)
    reject(changes.span, `\`${fixed.name}\` is declared const, so an implementation cannot change it`);
  const frame = assignable.filter((variable) => !changes || changes.variables.includes(variable));
  if (!literal) return { kind: 'specification', frame, pre, post, span };
  const stops = logical('not', [overFinalValues('exists', withStatus(literal, true, false), declarations)], span);
  const body: Statement = { kind: 'specification', frame, pre: [], post: [withStatus(literal, true, true)], span };
  return { kind: 'if', arms: [{ guard: stops, body }], span };
}
