// `fork` as a call. Where every step of a child commutes with every step that can run beside it, any run can be
// reordered, one swap at a time, into the run in which each child goes first. No swap changes the length of the run,
// its result, or what any step sees. So if those serial runs all end and meet SPEC, then all runs do.
import type { Procedure, Statement, Variable } from '../../core/core';
import { rewrite } from '../../core/rewrite';
import {
  children,
  ownExprs,
  ownTargets,
  reachableProcedures,
  reachableStatements,
  statementsIn,
} from '../../core/walk';
import { all, and, not } from '../../logic/boolean';
import { wellTyped } from '../../logic/builtins';
import { equal } from '../../logic/structures';
import { FALSE, freshVariable, type Term, TRUE } from '../../logic/term';
import type { Budget } from '../../logic/work';
import { Path } from '../../semantics/predicates/path';
import type { Certificate } from '../../sequential/discharge';
import { settingFor, type Task } from '../../sequential/task';
import { decide } from '../../solver/decide';
import { Actions } from './actions';
import { type Access, reading } from './points';

/** The first step of a statement, or the return from a procedure. */
type Atom = Statement | Procedure;

/** One of the program's runs for each of its choices: the one in which each child runs to its end at once. */
export function serialised(program: Statement): Statement {
  return rewrite(program, (statement) => {
    if (statement.kind !== 'fork' && statement.kind !== 'atomic') return statement;
    const { body, span } = statement;
    // A process that waits with no other beside it has the meaning of `abort`.
    return statement.kind === 'atomic' && statement.guard
      ? { kind: 'if', arms: [{ guard: statement.guard, body }], span }
      : body;
  });
}

/** Whether the run in which each child goes first is one of the program's, and counts. */
export function canBeSerialised(program: Statement, fair = false): boolean {
  const statements = reachableStatements(program);
  if (!statements.some(({ kind }) => kind === 'fork')) return true;
  return !fair && !statements.some(awaits);
}

export function awaits(statement: Statement): boolean {
  return statement.kind === 'atomic' && statement.guard !== undefined;
}

/**
 * Under `--partial`, a child that runs first and never ends would hide the failures of its parent. But a step that
 * fails does so whatever the steps beside it have done, so it also fails where those processes never run at all.
 */
export function withOptionalChildren(program: Statement): Statement {
  return serialised(
    rewrite(program, (statement) => {
      const { span } = statement;
      return statement.kind === 'fork'
        ? { kind: 'choice', parts: [statement.body, { kind: 'skip', span }], span }
        : statement;
    }),
  );
}

function atomsIn(root: Statement): Atom[] {
  const procedures = reachableProcedures(root);
  return [...statementsIn(root), ...procedures.flatMap(({ body }) => statementsIn(body)), ...procedures];
}

/** For each `fork`, the statements and returns that its process may go on to. */
function continuations(program: Statement): Map<Statement & { kind: 'fork' }, Set<Atom>> {
  const afterCalls = new Map(reachableProcedures(program).map((procedure) => [procedure, new Set<Atom>([procedure])]));
  const afterForks = new Map<Statement & { kind: 'fork' }, Set<Atom>>();
  function visit(statement: Statement, after: () => Iterable<Atom>): void {
    if (statement.kind === 'fork') {
      afterForks.set(statement, new Set([...(afterForks.get(statement) ?? []), ...after()]));
      visit(statement.body, () => []);
    } else if (statement.kind === 'call')
      for (const atom of [...after()]) afterCalls.get(statement.procedure)?.add(atom);
    else {
      for (const [at, child] of children(statement).entries()) {
        const own = statement.kind === 'do' ? [statement] : statement.kind === 'sequence' ? statement.parts : [];
        visit(child, () => [...own.slice(statement.kind === 'do' ? 0 : at + 1).flatMap(atomsIn), ...after()]);
      }
    }
  }
  const total = (): number => [...afterCalls.values()].reduce((sum, { size }) => sum + size, 0);
  for (let before = -1; before < total(); ) {
    before = total();
    visit(program, () => []);
    for (const [{ body }, after] of afterCalls) visit(body, () => after);
  }
  return afterForks;
}

function accessOf(atom: Atom): Access {
  return 'kind' in atom ? reading(ownExprs(atom), ownTargets(atom)) : reading(atom.post);
}

/** Whether the values of its expressions, or its update, say all that the step depends on. */
function isPlain(atom: Atom): atom is Statement {
  if (!('kind' in atom) || atom.kind === 'specification') return false;
  return atom.kind === 'assign'
    ? !atom.values.includes(undefined)
    : atom.kind !== 'call' || atom.procedure.post.length === 0;
}

class Commutation {
  readonly certificates: Certificate[] = [];
  private readonly actions: Actions;

  constructor(
    private readonly task: Task,
    private readonly budget: Budget,
  ) {
    this.actions = new Actions(settingFor(task));
  }

  get effects(): Actions['effects'] {
    return this.actions.effects;
  }

  /** Takes the step. Returns the globals after it, and all else that it finds out or does. */
  private take(
    statement: Statement,
    globals: ReadonlyMap<Variable, Term>,
    locals: ReadonlyMap<Variable, Term>,
  ): { after: Map<Variable, Term>; sees: Term[] } {
    const path = new Path(new Map([...globals, ...locals]), TRUE);
    const sees: Term[] = [];
    if (statement.kind === 'assign') {
      this.actions.perform(statement, path);
      sees.push(path.reach, ...[...locals.keys()].map((variable) => path.state.get(variable) as Term));
    } else sees.push(...ownExprs(statement).flatMap((expr) => this.actions.meaningOf(expr, path)));
    this.actions.drain();
    return {
      after: new Map([...globals.keys()].map((variable) => [variable, path.state.get(variable) as Term])),
      sees,
    };
  }

  /** In every state, reachable or not. Each step has its own copy of the locals, which covers those that they share. */
  commute(a: Statement, b: Statement): boolean {
    const [first, second] = [a, b].map((each) => [...accessOf(each).mentioned]);
    const anyValues = (variables: readonly Variable[], scope: Variable['scope']): Map<Variable, Term> =>
      new Map(
        variables.filter((each) => each.scope === scope).map((each) => [each, freshVariable(each.name, each.type)]),
      );
    const [globals, ofA, ofB] = [
      anyValues([...first, ...second], 'global'),
      anyValues(first, 'local'),
      anyValues(second, 'local'),
    ];
    const [aFirst, bFirst] = [this.take(a, globals, ofA), this.take(b, globals, ofB)];
    const [aSecond, bSecond] = [this.take(a, bFirst.after, ofA), this.take(b, aFirst.after, ofB)];
    const same = (left: readonly Term[], right: readonly Term[]): Term =>
      all(left.map((term, at) => equal(term, right[at])));
    const differ = not(
      and(
        same(aFirst.sees, aSecond.sees),
        same(bFirst.sees, bSecond.sees),
        same([...aSecond.after.values()], [...bSecond.after.values()]),
      ),
    );
    if (differ === FALSE) return true;
    const typed = [...globals, ...ofA, ...ofB].map(([{ type }, value]) => wellTyped(value, type));
    const answer = decide(this.task.session.solver, {
      facts: [...typed, differ],
      hope: 'unsat',
      work: this.budget.left,
    });
    if (answer.status === 'unsat') this.certificates.push({ title: 'two steps commute', script: answer.script });
    return answer.status === 'unsat';
  }
}

/** Shows that IMPL's forks may be taken as calls, and returns the proof. It ignores temporal clauses. */
export function forksCommute(task: Task, budget: Budget): readonly Certificate[] | undefined {
  if (!canBeSerialised(task.problem.program)) return undefined;
  const commutation = new Commutation(task, budget);
  const pairs = new Map<Statement, Set<Statement>>();
  for (const [{ body }, after] of continuations(task.problem.program)) {
    // The arguments of a forked call are the parent's to evaluate.
    const shared = commutation.effects.mentioned(body.kind === 'call' ? { ...body, args: [] } : body);
    const others = [...after].map((atom) => ({ atom, access: accessOf(atom) }));
    for (const own of atomsIn(body)) {
      const { mentioned, written } = accessOf(own);
      for (const { atom, access } of others) {
        const conflicts = [...mentioned].filter(
          (variable) => shared.has(variable) && access[written.has(variable) ? 'mentioned' : 'written'].has(variable),
        );
        if (conflicts.length === 0) continue;
        if (conflicts.some(({ scope }) => scope === 'local') || !isPlain(own) || !isPlain(atom)) return undefined;
        pairs.set(own, (pairs.get(own) ?? new Set<Statement>()).add(atom));
      }
      if (budget.isSpent) return undefined;
    }
  }
  const commutes = [...pairs].every(([a, others]) =>
    [...others].every((b) => !budget.isSpent && commutation.commute(a, b)),
  );
  return commutes ? commutation.certificates : undefined;
}
