// Refinement between two programs as the correctness of one: both run from one start, and must end alike.

import { assignment, compare, design, reference, sequence } from '../../core/build';
import type { ProgramSpecification, Statement } from '../../core/core';
import { Effects } from '../../core/effects';
import { chooses, mapChildren, reachableStatements } from '../../core/walk';
import { equal } from '../../logic/structures';
import type { CutSettings } from '../../semantics/predicates/cuts';
import { Prover } from '../inference/prover';
import { Tester } from '../refuting/tester';
import type { Task } from '../task';
import { Renaming } from './rename';
import { type Alignment, type Plan, Weaver } from './weave';

const MOST_STATEMENTS = 400;
const MOST_ALIGNMENTS_TRIED = 40;
const TRIAL_RUNS = { runs: 60, stepsPerRun: 400, stepsInAll: 4000 };
const ALIGNMENTS = (['first', 2, 3, 4, 'all'] as const).flatMap((turns): Alignment[] => [
  { side: 'own', turns },
  { side: 'theirs', turns },
]);

/** Without a prover, runs have shown that the product fails. `outOfStep` is the first pair of loops that did not end together. */
interface Product {
  readonly prover?: Prover;
  readonly outOfStep?: number;
  readonly pairsCalls?: boolean;
}

/** SPEC with each free choice made one way. Whatever refines that refines SPEC. */
function resolved(statement: Statement, side: 0 | -1): Statement {
  const inner = mapChildren(statement, (child) => resolved(child, side));
  return inner.kind === 'choice' ? (inner.parts.at(side) as Statement) : inner;
}

function productOf(task: Task, { observed }: ProgramSpecification, variant: Statement, plan: Plan): Product {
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
    new Set([...alphabet, ...copies]),
    span,
  );
  const woven = weaver.weave([program], [copy]);
  const isWoven = weaver.pairs.length > 0 || (plan.loops === 'strict' && weaver.calls.hasPaired);
  if (plan.loops !== 'apart' && !isWoven) return {};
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
  if (reachableStatements(product).length > MOST_STATEMENTS) return {};
  // Where SPEC fails it allows anything. Under `--partial` it must get to an end, and IMPL need not.
  const excused: CutSettings['excused'] = (reason, at) =>
    partial && (reason === 'abort' || reason === 'termination') ? !renaming.owns(at) : renaming.owns(at);
  const whole = { ...problem, program: product, specification: design([], [], span), partial: false };
  const tester = new Tester(whole);
  tester.exercise(TRIAL_RUNS);
  const broken = tester.failures.filter(({ reason, span: at }) => reason === 'assertion' && !excused(reason, at));
  const spans = new Set(broken.map((each) => each.span));
  if (spans.size > 0) return { outOfStep: weaver.pairs.findIndex((pair) => spans.has(pair)) };
  const hints = alphabet.flatMap((each) =>
    (['now', 'after'] as const).map((tense) =>
      equal(vocabulary.symbol(each, tense), vocabulary.symbol(renaming.variable(each), tense)),
    ),
  );
  const prover = new Prover({ ...task, problem: whole }, { inline: true, excused, angelic: weaver.angelic }, hints);
  return prover.prepare().isHopeless ? {} : { prover, pairsCalls: weaver.calls.hasPaired };
}

/** The products of a plan. Where runs show two loops to be out of step, each other way of aligning them is tried. */
function* aligned(make: (plan: Plan) => Product, plan: Plan): Generator<Prover> {
  const pending = [plan];
  for (let tried = 0; tried < MOST_ALIGNMENTS_TRIED && pending.length > 0; tried++) {
    const next = pending.shift() as Plan;
    const { prover, outOfStep = -1, pairsCalls } = make(next);
    if (prover) yield prover;
    if (pairsCalls && !next.unfolds) pending.unshift({ ...next, unfolds: 'theirs' }, { ...next, unfolds: 'own' });
    const settled = next.alignments ?? [];
    if (outOfStep < settled.length) continue;
    const before = Array.from({ length: outOfStep }, (_, at) => settled[at]);
    pending.unshift(...ALIGNMENTS.map((alignment) => ({ ...next, alignments: [...before, alignment] })));
  }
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
    [program, { loops: 'apart' }],
    [program, { loops: 'loose' }],
  ];
  for (const [variant, plan] of options) yield* aligned((each) => productOf(task, specification, variant, each), plan);
}
