import type { Loop, Procedure, Statement, StatementOf, Variable } from '../../core/core';
import { variablesIn } from '../../core/walk';
import { and, any, not, or } from '../../logic/boolean';
import { existsByCases } from '../../logic/solutions';
import { equal, length } from '../../logic/structures';
import { FALSE, freshVariable, type Term, TRUE, type Var } from '../../logic/term';
import { BOOL, INT } from '../../logic/types';
import type { Span } from '../../source/source';
import { Encoder, type Obligation, type Setting } from './encoder';
import { Path, type State } from './path';

/** A place in the code: the runs that get there, and what a term over symbols says in the state there. */
export interface Point {
  readonly reach: Term;
  readonly instantiate: (term: Term) => Term;
}

/**
 * A place where the code is cut, and where further facts may be stated: a loop's head, or a procedure's entry or exit.
 * The facts speak of `variables` now and at the start, and of `changed` ones at the loop's entry or after the call.
 */
export interface Cut {
  readonly role: 'invariant' | 'pre' | 'post';
  readonly owner: Loop | Procedure;
  readonly variables: readonly Variable[];
  readonly changed: readonly Variable[];
  /** Where the facts are taken for granted. `flag` stands for them in every later condition. */
  readonly assumed: (Point & { readonly flag: Var })[];
  /** Where they must be shown. */
  readonly established: (Point & { readonly title: string })[];
}

/** A turn of a loop, or a call within a recursive group: a bound must fall from `before` to `after`. */
export interface Descent {
  readonly from: Cut;
  readonly to: Cut;
  readonly reach: Term;
  readonly before: Point['instantiate'];
  readonly after: Point['instantiate'];
}

export interface CutSettings {
  /** Expand every call that does not recur, even where the procedure has a contract. */
  readonly inline: boolean;
  /** The keys of the claims that are proved already, and need only be assumed. The set may grow. */
  readonly shown?: () => ReadonlySet<string>;
  /** A loop with a stride of k is cut at every k-th turn only, so its facts and its bound span k turns. */
  readonly strides?: ReadonlyMap<Loop, number>;
  /** In a product with SPEC: the failures that need not be ruled out, since the refinement holds where they happen. */
  readonly excused?: (reason: Obligation['reason'], span: Span) => boolean;
  /** In a product with SPEC: statements without loops or calls, whose choices the proof may make as it likes. */
  readonly angelic?: ReadonlySet<Statement>;
}

/** The program with each loop and each procedure cut open, so that it stands for runs of any length. */
export class CutProgram extends Encoder {
  readonly cuts: Cut[] = [];
  /** Those that no written bound covers. */
  readonly descents: Descent[] = [];
  /** The procedure from whose entry an obligation is checked, unless it is checked from the program's start. */
  readonly unitOf = new Map<Obligation, Procedure>();
  /** Numbers the stretches of code between the heads of loops and the entries of procedures. */
  readonly stretchOf = new Map<Obligation, number>();
  private stretch = 0;
  /** The runs that get to each assertion. */
  readonly arrivals = new Map<Statement, Term[]>();
  private readonly contracts = new Map<Procedure, { readonly pre: Cut; readonly post: Cut }>();
  private within?: { readonly procedure: Procedure; readonly entry: Point['instantiate'] };

  constructor(
    setting: Setting,
    private readonly cutSettings: CutSettings,
  ) {
    super(setting);
  }

  override encode(): Path {
    const end = super.encode();
    // The map grows while it is read, as bodies call further procedures.
    for (const procedure of this.contracts.keys()) this.verifyBody(procedure);
    return end;
  }

  protected override record(obligation: Obligation): void {
    super.record(obligation);
    this.stretchOf.set(obligation, this.stretch);
    if (this.within) this.unitOf.set(obligation, this.within.procedure);
  }

  private newCut(
    role: Cut['role'],
    owner: Cut['owner'],
    variables: Iterable<Variable>,
    changed: Iterable<Variable>,
  ): Cut {
    const cut = { role, owner, variables: [...variables], changed: [...changed], assumed: [], established: [] };
    this.cuts.push(cut);
    return cut;
  }

  private snapshot(now: State, other: State = now): Point['instantiate'] {
    return this.inState(new Map(now), new Map(other));
  }

  private assumeFacts(cut: Cut, path: Path, written: Term, instantiate: Point['instantiate']): void {
    const flag = freshVariable('facts', BOOL);
    if (cut.role !== 'post') this.stretch++;
    path.assume(and(flag, instantiate(written)));
    cut.assumed.push({ flag, reach: path.reach, instantiate });
  }

  /** Gives the variables any values that `by` could leave them with. */
  private forget(path: Path, variables: Iterable<Variable>, by: Statement): void {
    const replaced = this.effects.replaced(by);
    for (const variable of variables) {
      const [before, after] = [path.state.get(variable), this.unknown(path, variable.name, variable.type)];
      if (before?.sort.kind === 'array' && !replaced.has(variable)) path.assume(equal(length(after), length(before)));
      path.state.set(variable, after);
    }
  }

  /** Some run of an angelic statement must get through it, or fail in a way that is excused. */
  protected override execute(statement: Statement, path: Path): void {
    const { angelic, excused } = this.cutSettings;
    if (statement.kind === 'assert')
      this.arrivals.set(statement, [...(this.arrivals.get(statement) ?? []), path.reach]);
    if (!angelic?.has(statement)) {
      super.execute(statement, path);
      return;
    }
    const [known, owed] = [this.unknowns.length, this.obligations.length];
    const inner = new Path(new Map(path.state), TRUE);
    super.execute(statement, inner);
    const failures = this.obligations
      .splice(owed)
      .filter(({ reason, span }) => reason !== 'feasible' && excused?.(reason, span));
    const possible = or(inner.reach, ...failures.map(({ reach, claim }) => and(reach, not(claim))));
    this.require(
      path,
      'postcondition',
      statement.span,
      'the specification can follow this step',
      existsByCases(this.unknowns.slice(known), possible),
    );
    path.assume(inner.reach);
    path.state = inner.state;
  }

  protected loop(loop: Loop, path: Path): void {
    // The runs that return go from their turn straight to the exit, so at the head their flag is still as it was.
    const flag = loop.leftWhen;
    const hasLeft = ({ state }: Path): Term => (flag && state.get(flag)) ?? FALSE;
    if (flag && hasLeft(path) !== FALSE) {
      const [left, inner] = [hasLeft(path), path.split(not(hasLeft(path)))];
      inner.state.set(flag, FALSE);
      this.loop(loop, inner);
      path.join(
        [
          [not(left), inner],
          [left, path.split(left)],
        ],
        true,
      );
      return;
    }
    this.arrive(loop, path, true);
    const entry = new Map(path.state);
    const changed = [...this.effects.assigned(loop)].filter((variable) => variable !== flag);
    const cut = this.newCut('invariant', loop, entry.keys(), changed);
    cut.established.push({ title: 'on entry', reach: path.reach, instantiate: this.snapshot(entry) });
    this.forget(path, cut.changed, loop);
    const before = this.snapshot(path.state, entry);
    this.assumeFacts(cut, path, this.setting.vocabulary.holds(...loop.invariants), before);

    const turns = (from: Path, left: number): void => {
      const guards = this.guards(loop, from);
      const inner = from.split(any(guards));
      this.turn(loop, inner, guards);
      if (left > 1) turns(inner, left - 1);
      else {
        const [after, reach] = [this.snapshot(inner.state, entry), and(inner.reach, not(hasLeft(inner)))];
        cut.established.push({ title: 'after a turn', reach, instantiate: after });
        if (!loop.bound && !loop.mayRunForEver) this.descents.push({ from: cut, to: cut, reach, before, after });
        inner.assume(hasLeft(inner));
      }
      from.join(
        [
          [any(guards), inner],
          [not(any(guards)), from.split(not(any(guards)))],
        ],
        false,
      );
    };
    turns(path, this.cutSettings.strides?.get(loop) ?? 1);
  }

  private contractOf(procedure: Procedure): { readonly pre: Cut; readonly post: Cut } {
    let contract = this.contracts.get(procedure);
    if (!contract) {
      const { body, parameters, pre, post, bound } = procedure;
      const claims = variablesIn([...pre, ...post, ...(bound?.parts ?? [])]);
      const variables = new Set([...this.setting.alphabet, ...parameters, ...this.effects.mentioned(body), ...claims]);
      const changed = this.effects.assigned(body);
      contract = {
        pre: this.newCut('pre', procedure, variables, []),
        post: this.newCut('post', procedure, variables, changed),
      };
      this.contracts.set(procedure, contract);
    }
    return contract;
  }

  protected callee({ procedure }: StatementOf<'call'>, path: Path): void {
    const group = this.effects.recursiveGroup(procedure);
    if (!group && (this.cutSettings.inline || procedure.post.length === 0)) {
      this.body(procedure, path);
      return;
    }
    const { pre, post } = this.contractOf(procedure);
    const before = new Map(path.state);
    const after = this.snapshot(before);
    pre.established.push({ title: 'at a call', reach: path.reach, instantiate: after });
    if (this.within && group?.includes(this.within.procedure) && !group.every(({ bound }) => bound)) {
      this.descents.push({
        from: this.contractOf(this.within.procedure).pre,
        to: pre,
        reach: path.reach,
        before: this.within.entry,
        after,
      });
    }
    this.forget(path, post.changed, procedure.body);
    this.assumeFacts(post, path, this.setting.vocabulary.holds(...procedure.post), this.snapshot(before, path.state));
  }

  /** From any state that meets the precondition, in which the globals that nothing assigns have their first values. */
  private verifyBody(procedure: Procedure): void {
    const { pre, post } = this.contractOf(procedure);
    const assigned = this.effects.assigned(this.setting.program);
    const path = new Path(new Map(this.setting.alphabet.map((variable) => [variable, this.startOf(variable)])), TRUE);
    this.forget(
      path,
      pre.variables.filter((variable) => variable.scope === 'local' || assigned.has(variable)),
      this.setting.program,
    );
    const before = new Map(path.state);
    const entry = this.snapshot(before);
    this.assumeFacts(pre, path, this.setting.vocabulary.holds(...procedure.pre), entry);
    this.within = { procedure, entry };
    const group = this.effects.boundGroup(procedure);
    // Without a bound of its own, nothing is known of the one that a nested call must fall below.
    this.measures = new Map(
      group ? [[group, this.measure(path, procedure.bound) ?? [this.unknown(path, 'bound', INT)]]] : [],
    );
    this.body(procedure, path);
    post.established.push({ title: 'on return', reach: path.reach, instantiate: this.snapshot(before, path.state) });
  }
}
