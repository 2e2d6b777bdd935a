// Temporal clauses of a sequential program, as problems of plain correctness. The program meets them if all these hold.
import { assignment, compare, constant, design, logical, reference, sequence } from '../core/build';
import type { Expr, Loop, Predicate, Problem, Statement, TemporalClause } from '../core/core';
import { type Demands, demandsOf, forbidsWaiting } from '../core/demands';
import { rewrite } from '../core/rewrite';
import { ownTargets, variablesIn } from '../core/walk';
import { BOOL, INT } from '../logic/types';

function holds(condition: Expr): Expr {
  return logical('holds', [condition], condition.span);
}

function negation(condition: Expr): Expr {
  return logical('not', [condition], condition.span);
}

function claim(kind: 'assert' | 'assume', condition: Expr): Statement {
  return { kind, condition, span: condition.span };
}

/** The program, with `look` in the first state and after each step that may change what the conditions say. */
function observed(program: Statement, conditions: readonly Expr[], look: Statement): Statement {
  const watched = variablesIn(conditions, 'now');
  const rest = rewrite(program, (statement) =>
    ownTargets(statement).some((variable) => watched.has(variable))
      ? sequence([statement, look], statement.span)
      : statement,
  );
  return sequence([look, rest], program.span);
}

/** Restates what `observed` has made sure of in every state, wherever a proof would otherwise have to infer it. */
function reminded(program: Statement, known: Statement): Statement {
  return rewrite(program, (statement) => {
    const { span } = statement;
    if (statement.kind === 'call') return sequence([statement, known], span);
    if (statement.kind !== 'do') return statement;
    const arms = statement.arms.map(({ guard, body }) => ({ guard, body: sequence([known, body], body.span) }));
    return sequence([{ ...statement, arms }, known], span);
  });
}

/** `ever Q else R` is wev: a run is of no more interest once it has reached Q, and any other must end in R. */
function eventually(program: Statement, { condition, otherwise, span }: TemporalClause): Statement {
  const unmet = claim('assume', negation(holds(condition)));
  const body = reminded(observed(program, [condition], unmet), unmet);
  return sequence([body, claim('assert', otherwise ?? constant(false, span))], program.span);
}

/**
 * `whenever P ever Q` is wto: at any one P a watch may begin, and from there on it is as for `ever`. That P comes
 * after some finite number of turns, so until then the loops run on fuel, of any amount.
 */
function leadsTo({ program, variables }: Problem, clause: TemporalClause, trigger: Expr): Statement {
  const { condition, otherwise, span } = clause;
  const [watch, fuel] = [variables.create('waiting', BOOL, 'local'), variables.create('fuel', INT, 'local')];
  const [watching, left] = [reference(watch, span), reference(fuel, span)];
  const [yes, no, skip] = [constant(true, span), constant(false, span), { kind: 'skip', span } as const];
  const arms = [
    { guard: holds(trigger), body: assignment([watch], [yes], span) },
    { guard: yes, body: skip },
  ];
  const unmet = claim('assume', negation(logical('and', [watching, holds(condition)], span)));
  const look = sequence([{ kind: 'if', arms, span }, unmet], span);
  const burn = [
    claim('assume', compare(left, '>', constant(0n, span), span)),
    assignment([fuel], [{ kind: '-', args: [left, constant(1n, span)], type: INT, span }], span),
  ];
  const unwatched = (loop: Loop): Loop => ({
    ...loop,
    bound: { parts: [left], span },
    arms: loop.arms.map(({ guard, body }) => ({
      guard: logical('and', [negation(watching), guard], guard.span),
      body: sequence([...burn, body], body.span),
    })),
  });
  const abort = sequence([claim('assume', watching), { kind: 'abort', span }], span);
  const body = rewrite(reminded(observed(program, [trigger, condition], look), unmet), (statement) => {
    if (statement.kind === 'abort') return abort;
    if (statement.kind === 'if') return { ...statement, otherwise: statement.otherwise ?? abort };
    if (statement.kind !== 'do') return statement;
    const watched: Statement = { kind: 'if', arms: [{ guard: watching, body: statement }], otherwise: skip, span };
    return sequence([unwatched(statement), watched], statement.span);
  });
  const end = claim('assert', logical('=>', [watching, otherwise ?? no], span));
  const whole = sequence([assignment([watch], [no], span), body, end], program.span);
  return {
    kind: 'local',
    variable: fuel,
    arbitrary: true,
    body: { kind: 'local', variable: watch, arbitrary: false, body: whole, span },
    span,
  };
}

function safety(program: Statement, { always }: Demands): Statement {
  const conditions = always.map(({ condition }) => condition);
  return observed(
    program,
    conditions,
    sequence(
      conditions.map((each) => claim('assert', each)),
      program.span,
    ),
  );
}

/** The first has the annotations, `post` and `always`, and its runs are the program's own. Each `ever` adds one. */
export function plainProblems(problem: Problem, { pre, post, span }: Predicate): Problem[] {
  const demands = demandsOf(problem);
  const plain = (program: Statement, results: readonly Expr[], mustEnd: boolean): Problem => ({
    ...problem,
    program,
    specification: design(pre, results, span),
    partial: !mustEnd,
  });
  return [
    plain(safety(problem.program, demands), post, demands.mustEnd),
    ...demands.ever.map((clause) =>
      plain(
        clause.trigger ? leadsTo(problem, clause, clause.trigger) : eventually(problem.program, clause),
        [],
        // Where the first problem shows that every run ends, no run can wait for ever.
        !demands.mustEnd && forbidsWaiting(clause, demands),
      ),
    ),
  ];
}
