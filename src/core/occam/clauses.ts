// A `.pre` file against occam, where a channel's name stands for the values that have passed on it.
import { arrayOf, typeName } from '../../logic/types';
import { diagnose, reject } from '../../source/diagnostic';
import { excerpt, type Span } from '../../source/source';
import { didYouMean } from '../../source/suggest';
import { type Clause, type Expression, type SpecificationFile, subexpressions } from '../../syntax/gcl/tree';
import { design } from '../build';
import type { Expr, Variable } from '../core';
import type { Scope } from '../lowering/expressions';
import type { Clauses } from '../lowering/predicates';
import type { Lowering, Side } from '../lowering/problem';
import { allExprs } from '../walk';
import type { Channel } from './process';
import type { Surroundings } from './surroundings';
import type { Tags } from './tags';
import { uniformBase } from './types';
import { typeOf } from './words';

/** A channel that a clause mentions. For an array of channels, the variables are arrays too. */
export interface Watched {
  readonly channel: Channel;
  readonly history: Variable;
  readonly refuses: Variable;
  /** This is a second history of the channel, in which each word that is not a tag is `NO_TAG`. */
  readonly tagsOnly?: true;
}

export const NO_TAG = -1n;

/** The clauses that only a process can meet. Their variables are histories, refusals and initial values. */
export interface Behaviour {
  readonly always: readonly Expr[];
  readonly stable: readonly Expr[];
  readonly deadlockFree?: Span;
  readonly divergenceFree?: Span;
  readonly deterministic?: Span;
  /** Where a `post` or a bare predicate is written. */
  readonly post?: Span;
  readonly watched: readonly Watched[];
}

function namesIn(syntax: Expression, bound: readonly string[] = []): (Expression & { kind: 'name' })[] {
  if (syntax.kind === 'name') return bound.includes(syntax.name.text) ? [] : [syntax];
  if (syntax.kind === 'call' && syntax.name.text === 'old') return [];
  const inner = 'binders' in syntax ? [...bound, ...syntax.binders.map(({ name }) => name.text)] : bound;
  return subexpressions(syntax).flatMap((part) => namesIn(part, inner));
}

export class ClauseLowering {
  private readonly watched = new Map<string, Watched>();

  constructor(
    private readonly lowering: Lowering,
    private readonly surroundings: Surroundings,
    private readonly tags: Tags,
  ) {}

  /** Gives a history to each channel that the clause names. A process need not use a channel for a clause to speak of it. */
  private watch({ kind, condition }: Clause & { condition: Expression }): void {
    const { surroundings } = this;
    const { variables, globals, applicables, constants, values } = this.lowering.declarations;
    for (const { name, span } of namesIn(condition)) {
      const declared = globals.get(name.text);
      const known = surroundings.known(name.text);
      const unused =
        !known &&
        (kind === 'always' || kind === 'stable') &&
        !applicables.has(name.text) &&
        !values.has(name.text) &&
        !(declared && (constants.has(declared) || declared.type.kind !== 'array'));
      if (this.watched.has(name.text) || !(known?.isChannel || unused)) continue;
      if (kind === 'pre')
        reject(span, `\`pre\` speaks of the start, when nothing has passed on the channel \`${name.text}\``);
      const channel = surroundings.channel(known ?? surroundings.outsider(name, true, []));
      const history = variables.create(name.text, arrayOf(typeOf(channel)), 'local');
      if (declared && typeName(declared.type) !== typeName(history.type))
        reject(span, `\`${name.text}\` is a channel, so its type here is ${typeName(history.type)}`);
      globals.delete(name.text);
      if (!known) this.warnUnused(name.text, span);
      const refuses = variables.create(`refuses(${name.text})`, typeOf({ ...channel, base: 'BOOL' }), 'local');
      this.watched.set(name.text, { channel, history, refuses });
    }
  }

  private warnUnused(name: string, span: Span): void {
    const help = didYouMean(
      name,
      [...this.surroundings.outsiders.keys()].filter((other) => other !== name),
    );
    this.lowering.declarations.warnings.push(
      diagnose('warning', span, `the process has no visible channel \`${name}\`, so nothing passes on it`, { help }),
    );
  }

  /** Rewrites `refuses(c[i])` as an element of the variable that is named `refuses(c)`. */
  private withRefusals(syntax: Expression, allowed: boolean, refused = false): Expression {
    const { span } = syntax;
    const inner = (part: Expression): Expression => this.withRefusals(part, allowed);
    if (refused) {
      if (syntax.kind === 'index')
        return { ...syntax, args: [this.withRefusals(syntax.args[0], allowed, true), inner(syntax.args[1])] };
      if (syntax.kind === 'name' && this.watched.has(syntax.name.text))
        return { ...syntax, name: { text: `refuses(${syntax.name.text})`, span } };
      return reject(span, `\`refuses\` needs a channel, but \`${excerpt(span)}\` is not one`);
    }
    if (
      syntax.kind === 'call' &&
      syntax.name.text === 'refuses' &&
      !this.lowering.declarations.applicables.has('refuses')
    ) {
      if (!allowed) reject(span, '`refuses` may stand only in a `stable` clause');
      if (syntax.args.length !== 1) reject(span, '`refuses` takes one channel');
      return { ...this.withRefusals(syntax.args[0], allowed, true), span };
    }
    if ('args' in syntax) return { ...syntax, args: syntax.args.map(inner) };
    return 'body' in syntax
      ? { ...syntax, range: syntax.range && inner(syntax.range), body: inner(syntax.body) }
      : syntax;
  }

  /** In a message whose items differ in type, a truth value is 0 or 1. `c[i] = true` means that too. */
  private withTruths(syntax: Expression): Expression {
    const isMixed = (part: Expression): boolean => {
      if (part.kind === 'index') return isMixed(part.args[0]);
      const protocol =
        part.kind === 'name' && this.watched.has(part.name.text) && this.surroundings.known(part.name.text)?.protocol;
      return !!protocol && !uniformBase(protocol);
    };
    const numbered = (part: Expression): Expression => {
      if (part.kind === 'list') return { ...part, args: part.args.map(numbered) };
      return part.kind === 'literal' && typeof part.value === 'boolean' ? { ...part, value: BigInt(part.value) } : part;
    };
    if ('body' in syntax)
      return { ...syntax, range: syntax.range && this.withTruths(syntax.range), body: this.withTruths(syntax.body) };
    if (!('args' in syntax)) return syntax;
    const compares = (syntax.kind === 'chain' || syntax.kind === 'call') && syntax.args.some(isMixed);
    const takesWords = compares && (syntax.kind !== 'call' || syntax.name.text === 'prefix');
    return { ...syntax, args: syntax.args.map((arg) => this.withTruths(takesWords ? numbered(arg) : arg)) };
  }

  private claim({ kind, condition }: Clause & { condition: Expression }, locals: Scope['locals']): Expr {
    const { declarations, expressions } = this.lowering;
    const claim = expressions.condition(this.withRefusals(this.withTruths(condition), kind === 'stable'), {
      locals,
      place: 'claim',
    });
    for (const part of allExprs([claim])) {
      if (part.kind !== 'variable' || part.variable.scope !== 'global' || part.moment !== 'now') continue;
      const { name } = part.variable;
      if (!declarations.constants.has(part.variable) && !this.surroundings.known(name)?.constant)
        reject(
          part.span,
          `\`${kind}\` mentions only channels, constants and \`old(${name})\`, but \`${name}\` is a variable`,
          `write \`old(${name})\` for its first value`,
        );
    }
    return this.tags.resolve(claim, [...this.watched.values()]);
  }

  /** The file must have been declared. */
  lower(file: SpecificationFile): { side: Side; behaviour: Behaviour } {
    const { expressions } = this.lowering;
    const spanOf = (...kinds: Clause['kind'][]): Span | undefined =>
      file.clauses.find(({ kind }) => kinds.includes(kind))?.span;
    const ever = spanOf('ever');
    if (ever)
      reject(
        ever,
        '`ever` speaks of the states of a run, which an occam process does not show',
        'use `stable` to say what it must be ready to do',
      );
    const written = file.clauses.filter(
      (clause): clause is Clause & { condition: Expression } => 'condition' in clause,
    );
    for (const clause of written.toSorted((a, b) => Number(a.kind === 'pre') - Number(b.kind === 'pre')))
      this.watch(clause);
    const locals = new Map(
      [...this.watched.values()].flatMap(({ history, refuses }) => [history, refuses]).map((each) => [each.name, each]),
    );
    const claims = (kind: Clause['kind']): Expr[] =>
      written.filter((clause) => clause.kind === kind).map((clause) => this.claim(clause, locals));
    const [always, stable] = [claims('always'), claims('stable')];
    const onChannels = written.filter(
      ({ kind, condition }) =>
        (kind === 'post' || kind === 'bare') && namesIn(condition).some(({ name }) => locals.has(name.text)),
    );
    const histories = onChannels.map(({ condition }) =>
      this.tags.resolve(expressions.condition(this.withTruths(condition), { locals, place: 'post' }), [
        ...this.watched.values(),
      ]),
    );
    this.tags.warnOfNumbers([...this.lowering.declarations.functions.keys()].map(({ body }) => body));
    const plain = file.clauses.filter(
      (clause) => ['pre', 'post', 'bare', 'changes'].includes(clause.kind) && !onChannels.includes(clause as never),
    );
    const { span } = file.clauses[0];
    const nothing: Clauses = { predicate: design([], [], span) };
    const side =
      plain.length > 0
        ? (this.lowering.side({ ...file, clauses: plain }) as Side & { clauses: Clauses })
        : { clauses: nothing, constants: this.lowering.declarations.constants };
    const predicate = { ...side.clauses.predicate, post: [...side.clauses.predicate.post, ...histories] };
    const behaviour = {
      always,
      stable,
      deadlockFree: spanOf('deadlock-free'),
      divergenceFree: spanOf('divergence-free'),
      deterministic: spanOf('deterministic'),
      post: spanOf('post', 'bare'),
      watched: [...this.watched.values(), ...this.tags.watched.values()],
    };
    return { side: { ...side, clauses: { ...side.clauses, predicate } }, behaviour };
  }
}
