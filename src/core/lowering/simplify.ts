// Facts about a lowered statement that spare the strategies work, and leave its meaning as it is.
import { logical, sequence } from '../build';
import type { Procedure, Statement, Variable } from '../core';
import { callees, children, ownExprs, ownTargets, statementsIn, variablesIn } from '../walk';

function touches(statement: Statement, variable: Variable): boolean {
  return statementsIn(statement).some(
    (each) => each.kind === 'call' || ownTargets(each).includes(variable) || variablesIn(ownExprs(each)).has(variable),
  );
}

/** Whether every run of `body` assigns the whole variable before anything can read it. */
export function assignsFirst(body: Statement, variable: Variable): boolean {
  switch (body.kind) {
    case 'assign': {
      const own = body.targets.filter((target) => target.variable === variable);
      return own.length === 1 && own[0].indices.length === 0 && !variablesIn(ownExprs(body)).has(variable);
    }
    case 'sequence': {
      const first = body.parts.find((part) => touches(part, variable));
      return first !== undefined && assignsFirst(first, variable);
    }
    case 'local':
      return assignsFirst(body.body, variable);
    default:
      return false;
  }
}

/**
 * Whether a run of `body` may read the variable before it has assigned all of it. `isShared` says that a callee may read
 * it, and `isExit` picks the statements that end the body.
 */
export function readsFirst(
  body: Statement,
  variable: Variable,
  isShared: boolean,
  isExit: (statement: Statement) => boolean = () => false,
): boolean {
  let reads = false;
  // Says whether a run can get past the statement with the variable still unassigned.
  const passes = (statement: Statement): boolean => {
    if (reads || isExit(statement)) return false;
    const own = statement.kind === 'assign' ? statement.targets.filter((each) => each.variable === variable) : [];
    const exprs = statement.kind === 'call' ? statement.args : ownExprs(statement);
    reads =
      variablesIn(exprs, ownTargets(statement).includes(variable) ? 'now' : undefined).has(variable) ||
      own.some(({ indices }) => indices.length > 0) ||
      (statement.kind === 'call' && isShared) ||
      statement.kind === 'fork';
    if (ownTargets(statement).includes(variable)) return false;
    if (statement.kind === 'sequence') return statement.parts.every(passes);
    const through = children(statement).map(passes);
    return statement.kind === 'do' || through.length === 0 || through.includes(true);
  };
  passes(body);
  return reads;
}

/** `mu X :: (S; X) <| b |> T end` as `while b do S end; T`, and likewise with the branches swapped. */
export function asLoop(procedure: Procedure): Statement | undefined {
  const { body, span } = procedure;
  if (body.kind !== 'if' || body.arms.length > 1 || !body.otherwise) return undefined;
  const [{ guard, body: yes }] = body.arms;
  const recurs = (statement: Statement): boolean => callees(statement).length > 0;
  const [turn, exit] = recurs(yes) ? [yes, body.otherwise] : [body.otherwise, yes];
  const parts = turn.kind === 'sequence' ? turn.parts : [turn];
  const last = parts.at(-1);
  const step = sequence(parts.slice(0, -1), turn.span);
  if (last?.kind !== 'call' || last.procedure !== procedure || recurs(step) || recurs(exit)) return undefined;
  const arms = [{ guard: turn === yes ? guard : logical('not', [guard], guard.span), body: step }];
  return sequence([{ kind: 'do', arms, invariants: [], span }, exit], span);
}
