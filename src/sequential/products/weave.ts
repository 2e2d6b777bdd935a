// Interleaves IMPL with a copy of SPEC. They share no variable, so every interleaving has the runs of both.

import { compare, logical, reference, sequence } from '../../core/build';
import type { Expr, Loop, Statement, StatementOf, Variable } from '../../core/core';
import { chooses, ownTargets, statementsIn } from '../../core/walk';
import type { Span } from '../../source/source';
import { CallPairer, type Side } from './calls';

/** How one side's loop gets out of step: it makes its first turn alone, or several turns for each of the other's, or all. */
export interface Alignment {
  readonly side: Side;
  readonly turns: 'first' | 'all' | number;
}

export interface Plan {
  /** `apart` runs one program after the other. `strict` loops end together; after `loose` ones, either may go on. */
  readonly loops: 'apart' | 'strict' | 'loose';
  /** Whether a loop makes its first turn alone where the other program has one unfolded. */
  readonly peels?: boolean;
  /** For each pair of loops, in the order in which they are met. By default they go in step. */
  readonly alignments?: readonly (Alignment | undefined)[];
  /** The side whose recursion goes two calls deep for each call of the other. */
  readonly unfolds?: Side;
  /** Whether SPEC chooses so as to stay equal to IMPL. Otherwise all its choices must do. */
  readonly follows?: boolean;
}

/** Each branch takes a copy of the other side along, so without a limit the product could grow exponentially. */
const MOST_WEAVINGS = 40;

function hasLoop(statement: Statement): boolean {
  return statementsIn(statement).some(({ kind }) => kind === 'do');
}

function flat(statements: readonly Statement[]): Statement[] {
  return statements.flatMap((each) => (each.kind === 'sequence' ? flat(each.parts) : [each]));
}

function anyGuard({ arms, span }: Loop): Expr {
  return logical(
    'or',
    arms.map(({ guard }) => guard),
    span,
  );
}

export class Weaver {
  readonly angelic = new Set<Statement>();
  /** For each pair of loops: the span of the assertions that they end together. */
  readonly pairs: Span[] = [];
  readonly calls: CallPairer;
  private readonly skip: Statement;
  private weavings = 0;

  /** `twins` has, for each variable of SPEC's copy that IMPL assigns too, the original. `span` is one of IMPL's. */
  constructor(
    private readonly plan: Plan,
    private readonly partial: boolean,
    private readonly twins: ReadonlyMap<Variable, Variable>,
    globals: ReadonlySet<Variable>,
    private readonly span: Span,
  ) {
    this.skip = sequence([], span);
    this.calls = new CallPairer({
      globals,
      mayDiverge: partial ? 'own' : 'theirs',
      unfolds: plan.unfolds,
      weave: (own, theirs) => this.weave([own], [theirs]),
    });
  }

  /** What excuses the rest comes first: a failure of SPEC, or under `--partial` an `abort` of IMPL. */
  private inOrder(own: readonly Statement[], theirs: readonly Statement[]): Statement[] {
    const { span } = this;
    const all = sequence(theirs, span);
    const isPlain = statementsIn(all).every(({ kind }) => kind !== 'do' && kind !== 'call');
    if (!this.plan.follows || !isPlain || !chooses(all))
      return this.partial ? [...own, ...theirs] : [...theirs, ...own];
    const equalities = [...new Set(statementsIn(all).flatMap(ownTargets))].flatMap((copy) => {
      const original = this.twins.get(copy);
      return original ? [compare(reference(copy, span), '=', reference(original, span), span)] : [];
    });
    const following: Statement = {
      kind: 'sequence',
      parts: [...theirs, { kind: 'assume', condition: logical('and', equalities, span), span }],
      span,
    };
    this.angelic.add(following);
    return [...own, following];
  }

  /** One turn, or with `otherwise` at most one. */
  private turnOf({ arms, span }: Loop, otherwise?: Statement): Statement {
    return { kind: 'if', arms, otherwise, span };
  }

  /** Evaluates the guards, and does nothing. */
  private probe(loop: Loop): Statement {
    return sequence(
      loop.arms.map(({ guard }) => ({
        kind: 'if',
        arms: [{ guard, body: this.skip }],
        otherwise: this.skip,
        span: loop.span,
      })),
      this.span,
    );
  }

  private lockStep(own: Loop, theirs: Loop, span: Span, alignment?: Alignment): Statement[] {
    const further = (side: Side, loop: Loop): Statement[] =>
      alignment?.side === side && typeof alignment.turns === 'number'
        ? Array.from({ length: alignment.turns - 1 }, () => this.peeled([loop], true).slice(0, -1)).flat()
        : [];
    const must = (condition: Expr): Statement => ({ kind: 'assert', condition: { ...condition, span }, span });
    const bodyOf = (loop: Loop): Statement => (loop.arms.length === 1 ? loop.arms[0].body : this.turnOf(loop));
    const turn = (ownTurn: Statement): Statement[] => [
      this.weave([ownTurn, ...further('own', own)], [bodyOf(theirs), ...further('theirs', theirs)]),
      this.probe(theirs),
    ];
    // An endless run of the joint loop is one of both programs, which SPEC allows and `--partial` forgives.
    if (this.plan.loops === 'strict') {
      const arms = own.arms.map(({ guard, body }) => ({
        guard,
        body: sequence([must(anyGuard(theirs)), ...turn(body)], span),
      }));
      return [
        this.probe(theirs),
        { ...own, arms, mayRunForEver: true },
        must(logical('not', [anyGuard(theirs)], span)),
      ];
    }
    const arms = own.arms.map(({ guard, body }) => ({
      guard: logical('and', [guard, anyGuard(theirs)], guard.span),
      body: sequence(turn(body), span),
    }));
    return [this.probe(theirs), { ...own, arms, mayRunForEver: true }, ...this.inOrder([own], [theirs])];
  }

  /** Goes into each branch of one side's `if`, taking the whole of the other side along. */
  private intoBranches(
    branching: StatementOf<'if'>,
    rest: readonly Statement[],
    weaveWith: (side: readonly Statement[]) => Statement,
  ): Statement {
    const arms = branching.arms.map(({ guard, body }) => ({ guard, body: weaveWith([body, ...rest]) }));
    return { ...branching, arms, otherwise: branching.otherwise && weaveWith([branching.otherwise, ...rest]) };
  }

  /** A loop with a bound is left whole, since its first turn must be held against the bound too. */
  private peeled(side: readonly Statement[], wanted = this.plan.peels): readonly Statement[] {
    const [loop] = side;
    if (!wanted || loop?.kind !== 'do' || loop.bound || loop.invariants.length > 0 || hasLoop(this.turnOf(loop)))
      return side;
    return [this.turnOf(loop, this.skip), ...side];
  }

  weave(ownSide: readonly Statement[], theirSide: readonly Statement[]): Statement {
    const { span } = this;
    const [own, theirs] = [flat(ownSide), flat(theirSide)];
    const repeats = (part: Statement): boolean =>
      statementsIn(part).some((each) => each.kind === 'do' || this.calls.canPair(each));
    const [mine, yours] = [own.findIndex(repeats), theirs.findIndex(repeats)];
    if (this.plan.loops === 'apart' || mine < 0 || yours < 0 || this.weavings++ > MOST_WEAVINGS)
      return sequence(this.inOrder(own, theirs), span);
    const before = this.inOrder(own.slice(0, mine), theirs.slice(0, yours));
    return sequence([...before, ...this.fromRepeating(own.slice(mine), theirs.slice(yours))], span);
  }

  /** Both sides start with a statement that holds a loop or a recursion. A local may outlive its scope, since no other has its variable. */
  private fromRepeating(own: readonly Statement[], theirs: readonly Statement[]): Statement[] {
    const [[first, ...rest], [second, ...others]] = [own, theirs];
    if (second.kind === 'local') return [{ ...second, body: this.weave(own, [second.body, ...others]) }];
    if (first.kind === 'local') return [{ ...first, body: this.weave([first.body, ...rest], theirs) }];
    if (first.kind === 'do' && second.kind === 'do') {
      const [alignment, span] = [this.plan.alignments?.[this.pairs.length], { ...this.span }];
      this.pairs.push(span);
      if (alignment?.turns === 'all')
        return alignment.side === 'own' ? [first, this.weave(rest, theirs)] : [second, this.weave(own, others)];
      const ahead = alignment?.turns === 'first' && alignment.side;
      const [mine, yours] = [this.peeled([first], ahead === 'own'), this.peeled([second], ahead === 'theirs')];
      return [
        ...this.inOrder(mine.slice(0, -1), yours.slice(0, -1)),
        ...this.lockStep(first, second, span, alignment),
        this.weave(rest, others),
      ];
    }
    if (this.calls.canPair(first) && this.calls.canPair(second))
      return [this.calls.pair(first, second), this.weave(rest, others)];
    if (second.kind === 'if') return [this.intoBranches(second, others, (side) => this.weave(this.peeled(own), side))];
    if (first.kind === 'if') return [this.intoBranches(first, rest, (side) => this.weave(side, this.peeled(theirs)))];
    return [...this.inOrder([first], [second]), this.weave(rest, others)];
  }
}
