// What each node does, as terms over the vocabulary's symbols for the present state.
import type { Expr, Target, Variable } from '../../core/core';
import { typeOf } from '../../core/occam/words';
import { within } from '../../logic/arithmetic';
import { all } from '../../logic/boolean';
import { assignable } from '../../logic/builtins';
import { index, length, store } from '../../logic/structures';
import { freeVariables, int, type Term, TRUE, variable } from '../../logic/term';
import type { Type } from '../../logic/types';
import type { Vocabulary } from '../predicates/vocabulary';
import type { Arm, Node } from './network';

/** A piece of work: it is a run-time error unless `needs` holds. */
export interface Rule {
  readonly needs: Term;
  /** What it computes: a condition, or the subscripts of a channel. */
  readonly results: readonly Term[];
  readonly updates: ReadonlyMap<Variable, Term>;
}

export interface ArmRule {
  readonly guard: Rule;
  /** Its updates speak of `received`. */
  readonly transfer: Rule;
  readonly value?: Term;
}

export interface NodeRules {
  readonly own: Rule;
  readonly arms: readonly ArmRule[];
}

const NOTHING: Rule = { needs: TRUE, results: [], updates: new Map() };

/** The symbol for the value that an input brings. */
function received(type: Type): Term {
  return variable('received!word', type);
}

export class Rules {
  /** By the nodes' ids. */
  readonly byNode: readonly NodeRules[];

  constructor(
    nodes: readonly Node[],
    readonly vocabulary: Vocabulary,
  ) {
    this.byNode = nodes.map((node) => ({
      own: this.own(node),
      arms: node.kind === 'wait' ? node.arms.map((arm) => this.arm(arm)) : [],
    }));
  }

  variablesIn(terms: readonly (Term | undefined)[]): Variable[] {
    const proper = terms.filter(
      (term): term is Term => term !== undefined && (term.args.length > 0 || term.op === 'var'),
    );
    return proper.length === 0
      ? []
      : freeVariables(...proper).flatMap((symbol) => this.vocabulary.standsFor(symbol)?.variable ?? []);
  }

  /** Whether the text leaves room for a run-time error. */
  get mayFail(): boolean {
    return this.byNode.some(({ own, arms }) =>
      [own, ...arms.flatMap(({ guard, transfer }) => [guard, transfer])].some(({ needs }) => needs !== TRUE),
    );
  }

  private evaluating(exprs: readonly Expr[]): Rule {
    const meanings = exprs.map((expr) => this.vocabulary.meaning(expr));
    return {
      ...NOTHING,
      needs: all(meanings.map(({ defined }) => defined)),
      results: meanings.map(({ value }) => value),
    };
  }

  /** Every subscript is evaluated first, and the values are stored from left to right. */
  private storing(targets: readonly Target[], values: readonly Term[]): Pick<Rule, 'needs' | 'updates'> {
    const needs: Term[] = [];
    const updates = new Map<Variable, Term>();
    for (const [at, { variable: target, indices, type }] of targets.entries()) {
      const subscripts = this.evaluating(indices);
      const into = (old: Term, [first, ...rest]: readonly Term[]): Term => {
        if (!first) return values[at];
        needs.push(within(int(0), first, length(old)));
        return store(old, first, into(index(old, first), rest));
      };
      needs.push(subscripts.needs, assignable(values[at], type));
      updates.set(target, into(updates.get(target) ?? this.vocabulary.symbol(target), subscripts.results));
    }
    return { needs: all(needs), updates };
  }

  private own(node: Node): Rule {
    if (node.kind === 'test') return this.evaluating([node.condition]);
    if (node.kind === 'pick') return { ...NOTHING, results: [this.vocabulary.holds(...node.post)] };
    if (node.kind !== 'assign') return NOTHING;
    const values = this.evaluating(node.values);
    const { needs, updates } = this.storing(node.targets, values.results);
    return { needs: all([values.needs, needs]), results: [], updates };
  }

  private arm({ condition, end, targets, value }: Arm): ArmRule {
    const guard = condition ? this.evaluating([condition]) : { ...NOTHING, results: [TRUE] };
    if (!end) return { guard, transfer: NOTHING };
    const [subscripts, sent] = [end.port.indices, value ? [value] : []].map((exprs) => this.evaluating(exprs));
    const word = received(typeOf({ base: end.port.channel.base, sizes: [] }));
    const { needs, updates } = this.storing(
      targets,
      targets.map(() => word),
    );
    return {
      guard,
      transfer: { needs: all([subscripts.needs, sent.needs, needs]), results: subscripts.results, updates },
      value: sent.results[0],
    };
  }
}
