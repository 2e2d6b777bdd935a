// What statements mean as predicates (Hoare §3 and §4). Branches are merged at once, so formulas grow linearly.
import type { Bound, Expr, Loop, Procedure, Statement, StatementOf, Variable } from '../../core/core';
import { Effects } from '../../core/effects';
import { conjunctsOf } from '../../core/walk';
import { within } from '../../logic/arithmetic';
import { all, and, any, not, or } from '../../logic/boolean';
import { assignable, falls, wellTyped } from '../../logic/builtins';
import { existsWithHints } from '../../logic/solutions';
import { index, ite, length, literal, store } from '../../logic/structures';
import { FALSE, freshVariable, int, type Term, TRUE, type Var } from '../../logic/term';
import { BOOL, type Type } from '../../logic/types';
import { BeyondReach, defaultValue } from '../../logic/values';
import type { Reason } from '../../result/verdict';
import { positionAt, type Span } from '../../source/source';
import { Path, type State } from './path';
import type { Reader, Vocabulary } from './vocabulary';

/** A way to go wrong. `feasible` is a specification statement that no result can meet. */
export interface Obligation {
  readonly reason: Reason | 'feasible';
  readonly span: Span;
  /** What must be shown, such as "the invariant holds on entry". */
  readonly title: string;
  /** For a procedure's precondition: the call. */
  readonly site?: Span;
  /** The runs that get here. */
  readonly reach: Term;
  readonly claim: Term;
}

/** The titles of what is claimed in writing. */
export const TITLES = {
  assertion: 'this assertion holds',
  statement: 'this precondition holds',
  entry: 'the invariant holds on entry',
  preserved: 'the invariant is preserved',
  falls: 'the bound falls, from 0 or more',
  exit: 'the postcondition holds at the exit',
  pre: ({ procedure, span }: StatementOf<'call'>): string =>
    `the precondition of \`${procedure.name}\` holds at the call on line ${positionAt(span.source, span.start).line}`,
  post: ({ name }: Procedure): string => `the postcondition of \`${name}\` holds`,
} as const;

/** A choice that the run makes wherever `when` holds. For a branch, `value` is its position. */
export interface ChoicePoint {
  readonly when: Term;
  readonly value: Term;
  readonly type?: Type;
}

export interface Setting {
  readonly vocabulary: Vocabulary;
  readonly program: Statement;
  readonly alphabet: readonly Variable[];
  readonly partial: boolean;
  /** False for SPEC, whose invariants and bounds are no part of its meaning. */
  readonly checksAnnotations: boolean;
  /** The initial values. By default they are the symbols for `old`. */
  readonly start?: (variable: Variable) => Term;
  /** Called for each statement; it throws to stop an encoding that takes too long. */
  readonly tick?: () => void;
}

const MOST_STATEMENTS = 400_000;

/** Encodes every construct but loops and calls, which a subclass either unrolls or cuts. */
export abstract class Encoder {
  readonly obligations: Obligation[] = [];
  readonly choices: ChoicePoint[] = [];
  /** Every variable made for a choice or an unknown value. */
  readonly unknowns: Var[] = [];
  readonly effects: Effects;
  /** For each recursive group, the bound of its innermost open call. */
  protected measures: ReadonlyMap<object, readonly Term[]> = new Map();
  private statements = 0;

  constructor(protected readonly setting: Setting) {
    this.effects = new Effects(setting.program);
  }

  protected abstract loop(loop: Loop, path: Path): void;

  /** The body of a call whose parameters are bound and whose precondition is checked. */
  protected abstract callee(statement: StatementOf<'call'>, path: Path): void;

  protected startOf(variable: Variable): Term {
    return this.setting.start?.(variable) ?? this.setting.vocabulary.symbol(variable, 'start');
  }

  /** Encodes the program. The path that it returns has the final state, for the runs that end. */
  encode(): Path {
    const path = new Path(new Map(this.setting.alphabet.map((variable) => [variable, this.startOf(variable)])), TRUE);
    this.execute(this.setting.program, path);
    return path;
  }

  protected reader(now: State, other: State = now): Reader {
    return (variable, tense) =>
      tense === 'start' ? this.startOf(variable) : ((tense === 'now' ? now : other).get(variable) as Term);
  }

  protected inState(now: State, other?: State): (term: Term) => Term {
    return this.setting.vocabulary.instantiation(this.reader(now, other));
  }

  protected require(
    path: Path,
    reason: Obligation['reason'],
    span: Span,
    title: string,
    claim: Term,
    site?: Span,
  ): void {
    if (claim === TRUE || path.reach === FALSE) return;
    this.record({ reason, span, title, site, reach: path.reach, claim });
    if (reason !== 'feasible') path.assume(claim);
  }

  protected record(obligation: Obligation): void {
    this.obligations.push(obligation);
  }

  /** The runs in which `condition` holds stop here for good. Only total correctness minds that. */
  protected diverge(path: Path, reason: 'abort' | 'termination', span: Span, title: string, condition: Term): void {
    if (this.setting.partial) path.assume(not(condition));
    else this.require(path, reason, span, title, not(condition));
  }

  protected claim(
    path: Path,
    reason: Reason,
    title: string,
    claims: readonly Expr[],
    instantiate = this.inState(path.state),
    site?: Span,
  ): void {
    for (const each of claims.flatMap(conjunctsOf))
      this.require(path, reason, each.span, title, instantiate(this.setting.vocabulary.holds(each)), site);
  }

  protected values(path: Path, exprs: readonly Expr[], reason: Reason = 'undefined'): Term[] {
    const instantiate = this.inState(path.state);
    return exprs.map((expr) => {
      const { value, defined } = this.setting.vocabulary.meaning(expr);
      this.require(path, reason, expr.span, 'this expression is defined', instantiate(defined));
      return instantiate(value);
    });
  }

  protected unknown(path: Path, name: string, type: Type): Var {
    const made = freshVariable(name, type);
    this.unknowns.push(made);
    path.assume(wellTyped(made, type));
    return made;
  }

  private chosen(path: Path, name: string, type: Type): Term {
    const when = path.reach;
    const value = this.unknown(path, name, type);
    this.choices.push({ when, value, type });
    return value;
  }

  protected execute(statement: Statement, path: Path): void {
    if (path.reach === FALSE) return;
    this.setting.tick?.();
    if (++this.statements > MOST_STATEMENTS) throw new BeyondReach('the unrolled program is too large');
    switch (statement.kind) {
      case 'skip':
        break;
      case 'abort':
        this.diverge(path, 'abort', statement.span, 'this `abort` is never reached', TRUE);
        break;
      case 'assign':
        this.assign(statement, path);
        break;
      case 'sequence':
        for (const part of statement.parts) this.execute(part, path);
        break;
      case 'choice':
        this.branch(
          path,
          statement.parts.map(() => TRUE),
          statement.parts,
        );
        break;
      case 'if': {
        const { arms, otherwise, span } = statement;
        const guards = this.values(
          path,
          arms.map(({ guard }) => guard),
        );
        const bodies = arms.map(({ body }) => body);
        if (!otherwise) this.diverge(path, 'abort', span, 'a guard of this `if` holds', not(any(guards)));
        this.branch(path, guards, bodies, otherwise);
        break;
      }
      case 'do':
        this.loop(statement, path);
        break;
      case 'assert':
        this.claim(path, 'assertion', TITLES.assertion, [statement.condition]);
        break;
      case 'assume':
        path.assume(this.inState(path.state)(this.setting.vocabulary.holds(statement.condition)));
        break;
      case 'specification':
        this.specification(statement, path);
        break;
      case 'local': {
        const { variable, arbitrary, body } = statement;
        const value = arbitrary
          ? this.chosen(path, variable.name, variable.type)
          : literal(defaultValue(variable.type), variable.type);
        this.scoped(path, [variable], [value], () => this.execute(body, path));
        break;
      }
      case 'call':
        this.call(statement, path);
        break;
      case 'fork':
        throw new Error('a sequential encoding has met `fork`');
    }
  }

  private scoped(path: Path, variables: readonly Variable[], values: readonly Term[], work: () => void): void {
    const outer = variables.map((variable) => path.state.get(variable));
    for (const [at, variable] of variables.entries()) path.state.set(variable, values[at]);
    work();
    for (const [at, variable] of variables.entries()) {
      const saved = outer[at];
      if (saved) path.state.set(variable, saved);
      else path.state.delete(variable);
    }
  }

  private fitted(path: Path, expr: Expr, type: Type): Term {
    const [value] = this.values(path, [expr]);
    this.require(path, 'undefined', expr.span, 'this value is not negative', assignable(value, type));
    return value;
  }

  private assign({ targets, values }: StatementOf<'assign'>, path: Path): void {
    const positions = targets.map(({ indices }) => this.values(path, indices));
    const results = values.map((value, at) =>
      value
        ? this.fitted(path, value, targets[at].type)
        : this.chosen(path, targets[at].variable.name, targets[at].type),
    );
    for (const [at, { variable, span }] of targets.entries()) {
      const stored = (whole: Term, [position, ...deeper]: readonly Term[]): Term => {
        if (!position) return results[at];
        this.require(path, 'undefined', span, 'this index is in range', within(int(0), position, length(whole)));
        return store(whole, position, stored(index(whole, position), deeper));
      };
      path.state.set(variable, stored(path.state.get(variable) as Term, positions[at]));
    }
  }

  /** Runs a body whose guard holds, or else `otherwise`. Without that, some guard must be known to hold. */
  protected branch(path: Path, guards: readonly Term[], bodies: readonly Statement[], otherwise?: Statement): void {
    const later = [FALSE];
    for (const guard of guards.toReversed()) later.push(or(guard, later[later.length - 1]));
    later.reverse();
    let untaken = TRUE;
    const overlaps = guards.map((guard, at) => and(guard, later[at + 1]));
    const taken = guards.map((guard, at) => {
      const preferred = overlaps[at] === FALSE ? TRUE : or(this.unknown(path, 'choice', BOOL), not(later[at + 1]));
      const takes = and(untaken, guard, preferred);
      untaken = and(untaken, not(and(guard, preferred)));
      return takes;
    });
    if (any(overlaps) !== FALSE) {
      const value = taken.reduceRight((rest, takes, at) => ite(takes, int(at), rest), int(0));
      this.choices.push({ when: and(path.reach, any(overlaps)), value });
    }
    const cases = [
      ...taken.map((takes, at) => [takes, bodies[at]] as const),
      ...(otherwise ? [[not(later[0]), otherwise] as const] : []),
    ];
    const certain = cases.find(([when]) => when === TRUE);
    if (certain) {
      this.execute(certain[1], path);
      return;
    }
    const branches = cases.map(([when, body]) => {
      const inner = path.split(when);
      this.execute(body, inner);
      return [when, inner] as const;
    });
    path.join(branches, true);
  }

  private specification({ frame, pre, post, span }: StatementOf<'specification'>, path: Path): void {
    const { vocabulary } = this.setting;
    this.claim(path, 'assertion', TITLES.statement, pre);
    const result = (values: readonly Term[]): State =>
      new Map([...path.state, ...frame.map((variable, at) => [variable, values[at]] as const)]);
    const met = (values: readonly Term[]): Term => this.inState(path.state, result(values))(vocabulary.holds(...post));
    if (this.setting.checksAnnotations) {
      const some = frame.map(({ name, type }) => freshVariable(name, type));
      const typed = all(some.map((value, at) => wellTyped(value, frame[at].type)));
      this.require(
        path,
        'feasible',
        span,
        'some result meets this specification',
        existsWithHints(some, and(typed, met(some))),
      );
    }
    const values = frame.map(({ name, type }) => this.chosen(path, name, type));
    path.assume(met(values));
    path.state = result(values);
  }

  protected measure(path: Path, bound: Bound | undefined): Term[] | undefined {
    return bound && this.setting.checksAnnotations ? this.values(path, bound.parts, 'bound') : undefined;
  }

  /** The checks at a loop's head, where `before` is the bound at the start of the turn that has just ended. */
  protected arrive(loop: Loop, path: Path, first: boolean, before?: readonly Term[]): void {
    if (!this.setting.checksAnnotations) return;
    this.claim(path, 'invariant', first ? TITLES.entry : TITLES.preserved, loop.invariants);
    if (before && loop.bound)
      this.require(
        path,
        'bound',
        loop.bound.span,
        TITLES.falls,
        falls(before, this.measure(path, loop.bound) as Term[]),
      );
  }

  /** One turn, on a path where some guard holds, with the checks at the head after it. */
  protected turn(loop: Loop, path: Path, guards: readonly Term[]): void {
    const before = this.measure(path, loop.bound);
    this.branch(
      path,
      guards,
      loop.arms.map(({ body }) => body),
    );
    this.arrive(loop, path, false, before);
  }

  protected guards(loop: Loop, path: Path): Term[] {
    return this.values(
      path,
      loop.arms.map(({ guard }) => guard),
    );
  }

  private call(statement: StatementOf<'call'>, path: Path): void {
    const { procedure, args } = statement;
    const values = args.map((arg, at) => this.fitted(path, arg, procedure.parameters[at].type));
    this.scoped(path, procedure.parameters, values, () => {
      this.claim(path, 'assertion', TITLES.pre(statement), procedure.pre, undefined, statement.span);
      const outer = this.measures;
      const group = procedure.bound && this.effects.boundGroup(procedure);
      const measure = group && this.measure(path, procedure.bound);
      if (group && measure) {
        const above = outer.get(group);
        if (above) this.require(path, 'bound', (procedure.bound as Bound).span, TITLES.falls, falls(above, measure));
        this.measures = new Map(outer).set(group, measure);
      }
      if (path.reach !== FALSE) this.callee(statement, path);
      this.measures = outer;
    });
  }

  /** The body of a procedure, and then its postcondition. */
  protected body(procedure: Procedure, path: Path): void {
    const before = new Map(path.state);
    this.execute(procedure.body, path);
    this.claim(path, 'assertion', TITLES.post(procedure), procedure.post, this.inState(before, path.state));
  }
}
