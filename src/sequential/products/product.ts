// Refinement between two programs as the correctness of one: both run from one start, and must end alike.
import { assignment, compare, design, reference, sequence } from '../../core/build';
import type { ProgramSpecification, Statement } from '../../core/core';
import { Effects } from '../../core/effects';
import { mapChildren, reachableStatements } from '../../core/walk';
import { equal } from '../../logic/structures';
import type { CutSettings } from '../../semantics/predicates/cuts';
import { Prover } from '../inference/prover';
import type { Task } from '../task';
import { Renaming } from './rename';
import { chooses, type Plan, Weaver } from './weave';

const MOST_STATEMENTS = 400;

/** SPEC with each free choice made one way. Whatever refines that refines SPEC. */
function resolved(statement: Statement, side: 0 | -1): Statement {
  const inner = mapChildren(statement, (child) => resolved(child, side));
  return inner.kind === 'choice' ? (inner.parts.at(side) as Statement) : inner;
}

function productProver(
  task: Task,
  { observed }: ProgramSpecification,
  variant: Statement,
  plan: Plan,
): Prover | undefined {
  const { problem, vocabulary } = task;
  const { program, alphabet, partial } = problem;
  const { span } = program;
  const renaming = new Renaming(problem.variables);
  const copy = renaming.statement(variant);
  const copies = alphabet.map((variable) => renaming.variable(variable));
  const assigned = new Effects(program).assigned(program);
  const weaver = new Weaver(
    plan,
    partial,
    new Map(alphabet.filter((each) => assigned.has(each)).map((each) => [renaming.variable(each), each])),
    span,
  );
  const woven = weaver.weave([program], [copy]);
  if (plan.loops !== 'apart' && !weaver.joined) return undefined;
  const agree = observed.map(
    (each): Statement => ({
      kind: 'assert',
      condition: compare(reference(each, span), '=', reference(renaming.variable(each), span), span),
      span,
    }),
  );
  const body = sequence(
    [
      assignment(
        copies,
        alphabet.map((each) => reference(each, span)),
        span,
      ),
      woven,
      ...agree,
    ],
    span,
  );
  const product = copies.reduce(
    (inner: Statement, variable): Statement => ({ kind: 'local', variable, arbitrary: false, body: inner, span }),
    body,
  );
  if (reachableStatements(product).length > MOST_STATEMENTS) return undefined;
  // Where SPEC fails it allows anything. Under `--partial` it must get to an end, and IMPL need not.
  const excused: CutSettings['excused'] = (reason, at) =>
    partial && (reason === 'abort' || reason === 'termination') ? !renaming.owns(at) : renaming.owns(at);
  const hints = alphabet.map((each) => equal(vocabulary.symbol(each), vocabulary.symbol(renaming.variable(each))));
  const whole = { ...problem, program: product, specification: design([], [], span), partial: false };
  return new Prover({ ...task, problem: whole }, { inline: true, excused, angelic: weaver.angelic }, hints).prepare();
}

/** The products worth trying, the likeliest first. */
export function* productProvers(task: Task, specification: ProgramSpecification): Generator<Prover> {
  const { program } = specification;
  const statements = reachableStatements(program);
  // An assumption could leave SPEC with no run at all, and then every run of it would agree with IMPL.
  if (statements.some(({ kind }) => kind === 'assume')) return;
  const branchesFirst = [program, task.problem.program].some((side) =>
    reachableStatements(side).some(
      (each) => each.kind === 'if' && reachableStatements(each).some(({ kind }) => kind === 'do'),
    ),
  );
  const sides = statements.some(({ kind }) => kind === 'choice')
    ? ([0, -1] as const).map((side) => resolved(program, side))
    : [];
  const options: [Statement, Plan][] = [
    ...(chooses(program) ? [[program, { loops: 'strict', follows: true }] as [Statement, Plan]] : []),
    [program, { loops: 'strict' }],
    ...(branchesFirst ? [[program, { loops: 'strict', peels: true }] as [Statement, Plan]] : []),
    ...sides.flatMap((side): [Statement, Plan][] => [
      [side, { loops: 'strict' }],
      [side, { loops: 'apart' }],
    ]),
    ...(['own', 'theirs'] as const).map((ahead): [Statement, Plan] => [program, { loops: 'strict', ahead }]),
    [program, { loops: 'apart' }],
    [program, { loops: 'loose' }],
  ];
  for (const [variant, plan] of options) {
    const prover = productProver(task, specification, variant, plan);
    if (prover && !prover.isHopeless) yield prover;
  }
}
