// The order in which proofs are looked for.
import type { Loop } from '../../core/core';
import { repeats } from '../../core/effects';
import { productProvers } from '../products/product';
import type { Proof } from '../proving/written';
import type { Task } from '../task';
import { Prover } from './prover';

/**
 * At a `pause` the search for faults has a turn. A `glance` is only to have some bound in hand.
 * `unbounded` says that all is shown but that the runs end, so perhaps they do not.
 */
export type Attempt = Proof | undefined | 'pause' | 'glance' | 'unbounded';

/** A share of the time that is left, within limits, so that a long deadline is not spent on one hopeless try. */
function share({ session }: Task, fraction: number): number {
  return Math.min(session.deadline.remaining * fraction, 20_000);
}

function* alone(task: Task): Generator<Attempt> {
  const prover = new Prover(task, { inline: true }).prepare();
  yield prover.attempt('linear', share(task, 0.25));
  if (prover.isSafe) yield 'unbounded';
  yield prover.conclude(share(task, 0.1), true);
  yield 'glance';
  if (!prover.isSafe) yield prover.attempt('shaped', share(task, 0.7));
  yield 'pause';
  yield prover.conclude(share(task, 0.2), true);
  yield prover.attempt('horn', share(task, 0.3));
  const unbounded = prover.outline.descents.flatMap(({ from: { owner } }): Loop[] => ('kind' in owner ? [owner] : []));
  if (prover.isSafe) {
    const doubled = new Prover(task, { inline: true, strides: new Map(unbounded.map((loop) => [loop, 2])) }).prepare();
    yield doubled.attempt('linear', share(task, 0.2));
    yield doubled.conclude(share(task, 0.3), true);
  }
  yield prover.attempt('cases', share(task, 0.6));
  yield 'pause';
  if (prover.isSafe) yield prover.attempt('shaped', share(task, 0.3));
}

function* against(task: Task, provers: Iterable<Prover>): Generator<Attempt> {
  const tried: Prover[] = [];
  for (const prover of provers) {
    if (tried.length === 0) yield prover.attempt('hints', share(task, 0.1));
    yield prover.attempt('linear', share(task, 0.2));
    if (tried.push(prover) === 1) yield 'pause';
  }
  for (const stage of ['shaped', 'horn', 'cases'] as const) {
    for (const [at, prover] of tried.entries())
      yield prover.attempt(stage, share(task, stage === 'shaped' ? Math.max(0.3, 0.8 / (tried.length - at)) : 0.2));
    yield 'pause';
  }
}

export function attemptsAt(task: Task): Generator<Attempt> {
  const { specification } = task.problem;
  return specification.kind === 'program' && repeats(specification.program)
    ? against(task, productProvers(task, specification))
    : alone(task);
}
