// The stages of inference, each building on those before it. The table in portfolio.ts orders and pays for them.

import type { Loop } from '../../core/core';
import { repeats } from '../../core/effects';
import { reachableProcedures, statementsIn } from '../../core/walk';
import type { Budget } from '../../logic/work';
import type { Trial } from '../../semantics/interpreter/judge';
import { productProvers } from '../products/product';
import type { Proof } from '../proving/checker';
import type { Task } from '../task';
import { Prover, type Stage } from './prover';

export class Inference {
  /** Whether SPEC has loops too, so that proofs are sought on products of the two programs. */
  readonly needsProducts: boolean;
  /** Whether some procedure has both a contract and a loop. Its loop then gets one invariant, and not one for each call. */
  readonly isModular: boolean;
  private own?: Prover;
  private readonly products: Prover[] = [];
  private readonly unmade: Iterator<Prover>;

  /** `shown` gives the keys of the claims that are proved as they are written. Nothing is inferred for those. */
  constructor(
    private readonly task: Task,
    private readonly shown: () => ReadonlySet<string>,
  ) {
    const { specification } = task.problem;
    this.needsProducts = specification.kind === 'program' && repeats(specification.program);
    this.isModular = reachableProcedures(task.problem.program).some(
      ({ post, body }) => post.length > 0 && statementsIn(body).some(({ kind }) => kind === 'do'),
    );
    this.unmade = specification.kind === 'program' ? productProvers(task, specification) : [].values();
  }

  private get prover(): Prover {
    this.own ??= new Prover(this.task, { inline: !this.isModular, shown: this.shown }).prepare();
    return this.own;
  }

  get suspect(): Trial | undefined {
    return this.prover.suspect;
  }

  get isLinear(): boolean {
    return this.own?.isLinear ?? false;
  }

  get hasArrays(): boolean {
    return this.task.problem.variables.all.some(({ type }) => type.kind === 'array');
  }

  /** Whether all is shown but that the runs end. */
  get isSafe(): boolean {
    return this.own?.isSafe ?? false;
  }

  attempt(stage: Stage, budget: Budget): Proof | undefined {
    return this.prover.attempt(stage, budget.left);
  }

  bounds(budget: Budget): Proof | undefined {
    return this.prover.conclude(budget.left, true);
  }

  /** A bound may fall only over two turns. */
  doubled(budget: Budget): Proof | undefined {
    const unbounded = this.prover.outline.descents.flatMap(({ from: { owner } }): Loop[] =>
      'kind' in owner ? [owner] : [],
    );
    const strides = new Map(unbounded.map((loop) => [loop, 2]));
    const prover = new Prover(this.task, { inline: !this.isModular, shown: this.shown, strides }).prepare();
    return prover.attempt('linear', budget.left * 0.4) ?? prover.conclude(budget.left, true);
  }

  /** Contracts may be too weak to prove the callers by, and then the bodies must stand in for them. */
  inlined(budget: Budget): Proof | undefined {
    const prover = new Prover(this.task, { inline: true, shown: this.shown }).prepare();
    return prover.attempt('linear', budget.left / 2) ?? prover.attempt('shaped', budget.left);
  }

  /** The cheap stages, on each of the next `count` products. */
  nextProducts(count: number, work: number): Proof | undefined {
    for (let made = 0; made < count; made++) {
      const next = this.unmade.next();
      if (next.done) break;
      const isFirst = this.products.push(next.value) === 1;
      const proof = (isFirst ? next.value.attempt('hints', work / 2) : undefined) ?? next.value.attempt('linear', work);
      if (proof) return proof;
    }
    return undefined;
  }

  onProducts(stage: Stage, work: number): Proof | undefined {
    for (const prover of this.products) {
      const proof = prover.attempt(stage, work);
      if (proof) return proof;
    }
    return undefined;
  }
}
