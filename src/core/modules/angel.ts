// What some run of a statement can do, as a condition on the state before it. SPEC's choices are the proof's to make.
// Each condition implies what it stands for, and is false where one of its parts is undefined.
import { BOOL } from '../../logic/types';
import { BeyondReach } from '../../logic/values';
import { constant, logical, reference } from '../build';
import type { Expr, Statement, StatementOf, Variable, Variables } from '../core';
import { findLimits } from '../ranges';
import { argsOf, mapExpr } from '../walk';
import { elementOf, neededBy, substituted } from './failures';

const LARGEST = 20_000;

/** Its parts, one by one, since substitution can make a tree too large to list. */
function* partsOf(root: Expr): Generator<Expr> {
  const pending = [root];
  for (let [count, part] = [0, pending.pop()]; part; part = pending.pop()) {
    if (++count > LARGEST) throw new BeyondReach("the specification's choices are too many to spell out");
    yield part;
    pending.push(...argsOf(part));
  }
}

function junction(kind: 'and' | 'or', parts: readonly Expr[]): Expr {
  const decisive = parts.find((part) => part.kind === 'literal' && part.value === (kind === 'or'));
  const open = parts.filter((part) => part.kind !== 'literal');
  if (decisive || open.length <= 1) return decisive ?? open[0] ?? parts[0];
  return logical(kind, open.map(holds), parts[0].span);
}

function holds(claim: Expr): Expr {
  return claim.kind === 'literal' || claim.kind === 'holds' ? claim : logical('holds', [claim], claim.span);
}

function fails(claim: Expr): Expr {
  return claim.kind === 'literal' ? constant(!claim.value, claim.span) : logical('not', [holds(claim)], claim.span);
}

function stored(whole: Expr, [position, ...deeper]: readonly Expr[], value: Expr): Expr {
  if (!position) return value;
  const args = [whole, position, stored(elementOf(whole, position), deeper, value)];
  return { kind: 'update', args, type: whole.type, span: position.span };
}

/** For statements without loops and recursion. It throws `BeyondReach` where a condition grows too large. */
export class Angel {
  constructor(private readonly variables: Variables) {}

  /** Some run fails. */
  canFail(statement: Statement): Expr {
    return holds(this.before(statement, constant(false, statement.span), true));
  }

  /** Some run fails, or ends in a state where the goal holds. */
  canReach(statement: Statement, goal: Expr): Expr {
    return holds(this.before(statement, goal, false));
  }

  private forSome(
    like: readonly Pick<Variable, 'name' | 'type'>[],
    claim: (values: Expr[]) => Expr,
    { span }: Statement,
  ): Expr {
    const all = like.map(({ name, type }) => this.variables.create(name, type, 'bound'));
    const body = holds(claim(all.map((each) => reference(each, span))));
    const read = new Set([...partsOf(body)].flatMap((part) => (part.kind === 'variable' ? [part.variable] : [])));
    const [bound, range] = [all.filter((each) => read.has(each)), constant(true, span)];
    if (bound.length === 0) return body;
    return { kind: 'exists', ...findLimits('exists', bound, range, body), args: [range, body], type: BOOL, span };
  }

  private assigned(statement: StatementOf<'assign'>, goal: Expr): Expr {
    const { targets, values, span } = statement;
    const open = targets.filter((_, at) => !values[at]).map(({ variable, type }) => ({ name: variable.name, type }));
    const after = (chosen: Expr[]): Expr => {
      const state = new Map<Variable, Expr>();
      for (const [at, { variable, indices }] of targets.entries())
        state.set(
          variable,
          stored(state.get(variable) ?? reference(variable, span), indices, values[at] ?? (chosen.shift() as Expr)),
        );
      return substituted(goal, [...state.keys()], [...state.values()]);
    };
    return this.forSome(open, after, statement);
  }

  private specified(statement: StatementOf<'specification'>, goal: Expr): Expr {
    const { frame, post } = statement;
    const after = (values: Expr[]): Expr => {
      const met = post.map((claim) =>
        mapExpr(claim, (part) =>
          part.kind === 'variable' && part.moment === 'after'
            ? (values[frame.indexOf(part.variable)] ?? { ...part, moment: 'now' })
            : undefined,
        ),
      );
      return junction('and', [...met, substituted(goal, frame, values)]);
    };
    return this.forSome(frame, after, statement);
  }

  /** The goal may speak of an outer variable that `inner` hides. It is put aside under another name meanwhile. */
  private scoped(inner: readonly Variable[], goal: Expr, within: (goal: Expr) => Expr): Expr {
    const aside = inner.map(({ name, type }) => this.variables.create(name, type, 'local'));
    const swap = (claim: Expr, from: readonly Variable[], to: readonly Variable[]): Expr =>
      substituted(
        claim,
        from,
        to.map((each) => reference(each, goal.span)),
      );
    return swap(within(swap(goal, inner, aside)), aside, inner);
  }

  private step(statement: Statement, goal: Expr, seeksFailure: boolean): Expr {
    const through = (part: Statement, end = goal): Expr => this.before(part, end, seeksFailure);
    switch (statement.kind) {
      case 'skip':
      case 'assert':
      case 'assume':
        return goal;
      case 'abort':
        return constant(true, statement.span);
      case 'assign':
        return this.assigned(statement, goal);
      case 'specification':
        return this.specified(statement, goal);
      case 'sequence':
        return statement.parts.reduceRight((rest: Expr, part) => through(part, rest), goal);
      case 'choice':
        return junction(
          'or',
          statement.parts.map((part) => through(part)),
        );
      case 'if': {
        const { arms, otherwise } = statement;
        const rest = otherwise ? [junction('and', [...arms.map(({ guard }) => fails(guard)), through(otherwise)])] : [];
        return junction('or', [...arms.map(({ guard, body }) => junction('and', [guard, through(body)])), ...rest]);
      }
      case 'local': {
        const { variable, arbitrary, body, span } = statement;
        // One that is not arbitrary is assigned before it is read, or is the flag of `return`.
        const start = (end: Expr): Expr =>
          arbitrary || variable.type.kind !== 'bool'
            ? this.forSome([variable], (values) => substituted(through(body, end), [variable], values), statement)
            : substituted(through(body, end), [variable], [constant(false, span)]);
        return this.scoped([variable], goal, start);
      }
      case 'call': {
        const { procedure, args } = statement;
        const { parameters, body } = procedure;
        return this.scoped(parameters, goal, (end) => substituted(through(body, end), parameters, args));
      }
      default:
        throw new Error(`\`${statement.kind}\` has no condition of this kind`);
    }
  }

  /** A run that goes on past a failure is as good as the failure, so only `canFail` need ask about them. */
  private before(statement: Statement, goal: Expr, seeksFailure: boolean): Expr {
    const onward = this.step(statement, goal, seeksFailure);
    Array.from(partsOf(onward));
    return seeksFailure ? junction('or', [...neededBy(statement).map(fails), onward]) : onward;
  }
}
